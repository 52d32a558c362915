"""The standard damage of each grade, as inputs of a mechanism."""

from itertools import pairwise

from scipy.special import ndtri

from tideward.reliability.yearly.spread import Spread

IN_BAND = 0.92
BANDS = {
    "crest_loss_m": (0.0, 0.05, 0.10, 0.20, 0.40, 0.70),
    "seepage_loss_m": (0.0, 0.05, 0.15, 0.30, 0.60, 1.10),
    "slope_loss": (0.0, 0.02, 0.05, 0.10, 0.20, 0.35),
    "cover_loss": (0.0, 0.05, 0.10, 0.20, 0.40, 0.70),
    "scour_depth_m": (0.0, 0.10, 0.30, 0.60, 1.20, 2.00),
    "section_loss": (0.0, 0.02, 0.05, 0.10, 0.20, 0.35),
}


def standard_damage(name: str, scatter: bool) -> tuple[Spread, ...] | None:
    """Five spreads, or their means without `scatter`."""
    if name not in BANDS:
        return None
    share = scatter / (2 * float(ndtri((1 + IN_BAND) / 2)))
    return tuple(Spread.of((low + high) / 2, (high - low) * share, "lognormal") for low, high in pairwise(BANDS[name]))
