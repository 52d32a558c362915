"""Design the other way round: the crest raise for a target probability, and the one of least cost plus risk."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from tideward.arrays import Floats

STEP_M = 0.01


def by_centimetre(raises_m: Floats, probability: Floats) -> tuple[Floats, Floats]:
    """Probabilities (raises, years) at every centimetre between the raises that were worked out."""
    steps = np.arange(np.ceil(raises_m[0] / STEP_M - 1e-6), np.floor(raises_m[-1] / STEP_M + 1e-6) + 1)
    fine_m = np.round(steps * STEP_M, 2) + 0.0
    smooth = PchipInterpolator(raises_m, np.log(np.maximum(probability, 1e-30)))
    fine: Floats = np.minimum(np.exp(smooth(fine_m)), 1.0)
    return fine_m, np.where(fine < 2e-30, 0.0, fine)


def lowest_meeting(probability: Floats, target: float) -> int | None:
    """The first of the rising raises that keeps the probability within the target in every year."""
    meets = probability.max(axis=1) <= target * (1 + 1e-9)
    return int(meets.argmax()) if meets.any() else None


def raising_cost(raises_m: Floats, to_start: float, per_metre: float) -> Floats:
    """Van Dantzig's cost: a sum to do anything at all, and then in proportion to the raise."""
    return np.where(raises_m > 0, to_start + per_metre * raises_m, 0.0)
