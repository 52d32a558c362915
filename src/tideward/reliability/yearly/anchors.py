"""The few years in which the waves are worked out, and how the years between are read from them."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from tideward.arrays import Floats
from tideward.reliability.yearly.hazard import Hazard

WIDEST = 0.08
STRAYEST = 0.002


@dataclass(frozen=True)
class Anchors:
    """`weights` is (anchors, years)."""

    years: tuple[int, ...]
    weights: Floats

    def blend(self, by_anchor: Floats) -> Floats:
        """From (anchors, ..., years) to (..., years), on the scale on which a Gumbel tail is straight."""
        if len(self.years) == 1:
            only: Floats = by_anchor[0]
            return only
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
    return Anchors(tuple(years), weights)


def _signature(hazard: Hazard) -> Floats:
    """(years, values): the median waves at a few fixed levels, as shares of their largest."""
    levels = hazard.at_normal(np.array([1.5, 3.0, 4.5]), hazard.years // 2)
    normals = [np.zeros(3)] * hazard.dimensions
    loads = [hazard.companions(levels, normals, year).values() for year in range(hazard.years)]
    waves = np.array([[np.broadcast_to(load, 3) for load in year] for year in loads])
    scaled: Floats = waves / np.maximum(np.abs(waves).max(axis=(0, 2), keepdims=True), 1e-12)
    return scaled.reshape(hazard.years, -1)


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
