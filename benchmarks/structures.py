"""Seepage fragility from 100,000 samples, checked against direct solves; and ten records at six water levels."""

import time
from dataclasses import replace

import numpy as np
from scipy.stats import truncnorm

from tideward.mechanisms.seepage.flow import solve_flow
from tideward.mechanisms.seepage.foundation import Foundation
from tideward.mechanisms.seepage.response import SOLVES, gradient_table, over_anisotropy
from tideward.mechanisms.shaking.coupled import couple
from tideward.mechanisms.shaking.records import synthetic_records
from tideward.mechanisms.shaking.response import lognormal_drift, shake
from tideward.mechanisms.shaking.wall import Wall

SAMPLES, CHECKED = 100_000, 20


def seepage(weir):
    start, random = time.perf_counter(), np.random.default_rng(0)
    ratios = truncnorm.rvs((0.025 - 0.5) / 0.18, np.inf, 0.5, 0.18, SAMPLES, random_state=random)
    critical = (random.normal(2.66, 0.01, SAMPLES) - 1) * (1 - random.normal(0.46, 0.05, SAMPLES))
    gradients = over_anisotropy(weir, ratios)
    curve = np.searchsorted(np.sort(critical / gradients), np.linspace(0, 11, 45)) / SAMPLES
    middle = time.perf_counter()
    checked = np.argsort(ratios)[np.linspace(100, SAMPLES - 100, CHECKED, dtype=int)]
    direct = [solve_flow(replace(weir, anisotropy=ratio)).exit_gradient for ratio in ratios[checked]]
    each = (time.perf_counter() - middle) / CHECKED
    print(f"Scour {weir.scour_width_m:g} m by {weir.scour_depth_m:g} m, {SAMPLES:,} samples from {SOLVES} solves:")
    print(
        f"  {middle - start:.2f} s (target 5 s); a solve for each sample would take {each * SAMPLES / 3600:.1f} hours"
    )
    print(f"  worst error against {CHECKED} direct solves {np.abs(gradients[checked] / direct - 1).max():.2%}")
    print(f"  chance of rupture at 11 m {curve[-1]:.4f}")


def earthquake():
    start, records = time.perf_counter(), synthetic_records(10)
    for depth in range(6):
        wall = Wall(5.0, 0.47, water_depth_m=depth)
        lognormal_drift(wall, shake(couple(wall), records))
    print(f"Ten records of 20 s at six levels, with pressures: {time.perf_counter() - start:.2f} s (target 60 s)")


if __name__ == "__main__":
    seepage(Foundation(40, 2, 10, scour_width_m=5, scour_depth_m=2))
    seepage(Foundation(40, 2, 10, scour_width_m=2, scour_depth_m=1.5))
    start = time.perf_counter()
    gradient_table(Foundation(40, 2, 10, scour_width_m=4))
    print(f"A plan's table of every anisotropy and depth of scour: {time.perf_counter() - start:.2f} s")
    earthquake()
