"""Writes waves.csv, a synthetic stand-in for the SWAN runs that Mai and Zimmermann do not print.

It uses Young and Verhagen's growth curves for shallow water, with an assumed fetch and bed level.
"""

from itertools import product
from math import tanh
from pathlib import Path

GRAVITY = 9.81
BED_LEVEL_M = 1.5
FETCH_M = {240: 3_000, 270: 8_000, 300: 15_000, 330: 25_000, 0: 20_000}
PEAK_TO_SPECTRAL_PERIOD = 1.1


def waves(depth_m: float, speed_m_s: float, fetch_m: float) -> tuple[float, float]:
    if speed_m_s == 0:
        return 0.0, 0.0
    depth, fetch = (GRAVITY * length / speed_m_s**2 for length in (depth_m, fetch_m))
    energy_limit, frequency_limit = tanh(0.493 * depth**0.75), tanh(0.331 * depth**1.01)
    energy = 3.64e-3 * (energy_limit * tanh(3.13e-3 * fetch**0.57 / energy_limit)) ** 1.74
    frequency = 0.133 * (frequency_limit * tanh(5.215e-4 * fetch**0.73 / frequency_limit)) ** -0.37
    return 4 * energy**0.5 * speed_m_s**2 / GRAVITY, speed_m_s / (GRAVITY * frequency) / PEAK_TO_SPECTRAL_PERIOD


if __name__ == "__main__":
    lines = ["wind_direction_deg,water_level_m,wind_speed_m_s,wave_height_m,wave_period_s"]
    for direction, level, speed in product(FETCH_M, (2, 3, 4, 5, 7, 9), (0, 5, 10, 20, 30, 45)):
        height, period = waves(level - BED_LEVEL_M, speed, FETCH_M[direction])
        lines.append(f"{direction},{level},{speed},{height:.2f},{period:.2f}")
    Path(__file__).with_name("waves.csv").write_text("\n".join(lines) + "\n")
