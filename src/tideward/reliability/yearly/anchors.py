"""The few years in which the waves are worked out, and how the years between are read from them."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from tideward.arrays import Floats
from tideward.reliability.yearly.hazard import Hazard

NORMALS = np.array([1.0, 2.0, 4.5])
WIDEST = 0.045
STRAYEST = 0.002
WIDEST_RISE = 0.4
"""As a share of the height between the levels at standard normals of 1 and 2."""


@dataclass(frozen=True)
class Anchors:
    """`weights` is (anchors, years). If `own_levels`, an anchor's waves make sense with no other year's levels."""

    years: tuple[int, ...]
    weights: Floats
    own_levels: bool = False

    def blend(self, by_anchor: Floats) -> Floats:
        """From (anchors, ..., years) to (..., years), on the scale on which a Gumbel tail is straight."""
        if len(self.years) == 1:
            only: Floats = by_anchor[0]
            return only
        if self.own_levels:
            by_anchor = np.array([part[..., [year]] for part, year in zip(by_anchor, self.years, strict=True)])
        straight = np.log(-np.log1p(-np.clip(by_anchor, 1e-300, 1 - 1e-16)))
        blended: Floats = -np.expm1(-np.exp(sum(w * part for w, part in zip(self.weights, straight, strict=True))))
        return np.where(blended < 1e-290, 0.0, blended)


@lru_cache(maxsize=8)
def anchors(hazard: Hazard, reads_waves: bool) -> Anchors:
    """Neighbouring anchors' waves differ by at most `WIDEST`, and those between stray from a blend by `STRAYEST`."""
    waves = _signature(hazard) if reads_waves else np.zeros((hazard.years, 1))
    if np.ptp(waves, axis=0).max() < 1e-9:
        return Anchors((0,), np.ones((1, hazard.years)))
    years = [0]
    while years[-1] < hazard.years - 1:
        end = years[-1] + 1
        while end + 1 < hazard.years and _fits(waves[years[-1] : end + 2]):
            end += 1
        years.append(end)
    weights = np.zeros((len(years), hazard.years))
    for place, (start, end) in enumerate(pairwise(years)):
        share = _shares(waves[start : end + 1])
        weights[place : place + 2, start : end + 1] = 1 - share, share
    return Anchors(tuple(years), weights, hazard.companions_follow_rarity)


def _signature(hazard: Hazard) -> Floats:
    """(years, values): the median waves at a few levels, as shares of their largest.

    Where they go with the level's rarity, the levels are each year's own, and the sea's rise is one of the values.
    """
    own = hazard.companions_follow_rarity
    levels = [hazard.at_normal(NORMALS, year if own else hazard.years // 2) for year in range(hazard.years)]
    normals = [np.zeros(len(NORMALS))] * hazard.dimensions
    loads = [hazard.companions(level, normals, year).values() for year, level in enumerate(levels)]
    waves = np.array([[np.broadcast_to(load, len(NORMALS)) for load in year] for year in loads])
    scaled = waves / np.maximum(np.abs(waves).max(axis=(0, 2), keepdims=True), 1e-12)
    widest_rise = max(WIDEST_RISE * float(levels[0][1] - levels[0][0]), 1e-3)
    return np.column_stack([scaled.reshape(hazard.years, -1), np.array(levels)[:, 0] * WIDEST / widest_rise])


def _shares(waves: Floats) -> Floats:
    change = waves[-1] - waves[0]
    if change @ change < 1e-18:
        return np.linspace(0, 1, len(waves))
    shares: Floats = np.clip((waves - waves[0]) @ change / (change @ change), 0.0, 1.0)
    return shares


def _fits(waves: Floats) -> bool:
    change = waves[-1] - waves[0]
    strays = np.abs(waves - waves[0] - _shares(waves)[:, None] * change).max()
    return bool(np.abs(change).max() <= WIDEST and strays <= STRAYEST)
