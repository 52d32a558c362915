"""The highest waves that the water at the toe can carry."""

from dataclasses import dataclass

import numpy as np

from tideward.arrays import Floats
from tideward.loads.distributions import floats

GRAVITY = 9.81


def deep_wave_length(period_s: Floats) -> Floats:
    return GRAVITY / (2 * np.pi) * period_s * period_s


def shoaling_coefficient(relative_depth: Floats) -> Floats:
    """Ks of linear wave theory at h / L0, with Guo's explicit wave number (within 0.8%)."""
    x = 2 * np.pi * np.clip(relative_depth, 1e-6, 3.0)
    kh = x * (-np.expm1(-(x**1.25))) ** -0.4
    tanh = np.tanh(kh)
    return floats(1 / np.sqrt(tanh + kh * (1 - tanh * tanh)))


def goda_height(
    offshore_height_m: Floats, period_s: Floats, depth_m: Floats, bed_slope: float, shoaling: float | None = None
) -> Floats:
    """Hs = min(β0 H0 + β1 h, βmax H0, Ks H0) where h / L0 < 0.2, and Ks H0 in deeper water (Goda, Random Seas).

    With s = H0 / L0 and m the bed slope: β0 = 0.028 s^−0.38 exp(20 m^1.5), β1 = 0.52 exp(4.2 m) and
    βmax = max(0.92, 0.32 s^−0.29 exp(2.4 m)). Ks is linear theory's unless it is given.
    """
    length = np.maximum(deep_wave_length(period_s), 1e-9)
    log_steepness = np.log(np.maximum(offshore_height_m / length, 1e-12))
    shoaled = offshore_height_m * (shoaling_coefficient(depth_m / length) if shoaling is None else shoaling)
    at_shoreline = 0.028 * np.exp(20 * bed_slope**1.5 - 0.38 * log_steepness) * offshore_height_m
    broken = np.maximum(at_shoreline + 0.52 * np.exp(4.2 * bed_slope) * depth_m, 0.0)
    peak = np.maximum(0.92, 0.32 * np.exp(2.4 * bed_slope - 0.29 * log_steepness)) * offshore_height_m
    return np.where(depth_m < 0.2 * length, np.minimum(np.minimum(broken, peak), shoaled), shoaled)


@dataclass(frozen=True)
class GodaLimit:
    bed_level_m: float
    bed_slope: float

    def height(self, height_m: Floats, period_s: Floats, level_m: Floats) -> Floats:
        return goda_height(height_m, period_s, level_m - self.bed_level_m, self.bed_slope)


@dataclass(frozen=True)
class RatioLimit:
    """Hs is at most a share of the depth."""

    bed_level_m: float
    height_to_depth: float

    def height(self, height_m: Floats, period_s: Floats, level_m: Floats) -> Floats:
        return np.minimum(height_m, self.height_to_depth * np.maximum(level_m - self.bed_level_m, 0.0))


DepthLimit = GodaLimit | RatioLimit
