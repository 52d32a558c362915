"""The search for the worst circle, and the few circles that stand in for that search when sampling.

Shapes are as in `circle`. Each soil's base has its own searches, since a weak layer makes a minimum of its own.
"""

import numpy as np

from tideward.arrays import Floats
from tideward.kernels import compiled
from tideward.mechanisms.slope import section as at
from tideward.mechanisms.slope.circle import (
    LARGEST_FACTOR,
    SLICE_SIZE,
    SLICES,
    cut_slices,
    factor_below,
    resistance,
)
from tideward.mechanisms.slope.section import soil, soil_count

ENTRIES = (-3.0, -1.8, -1.0, -0.5, -0.15, 0.25)
BULGES = (0.1, 0.4, 0.7, 1.0)
EXITS = np.array([[0.6, 0.8, 1.0], [1.5, 2.25, 3.5]])
"""Slips that come out on the slope and slips that come out beyond the toe have separate minima: a row for each."""
# A slip that starts in the lower half of the slope leaves the crest standing.
LOWER = np.array([-12.0, 0.6, 0.05])
UPPER = np.array([0.5, 12.0, 1.0])


@compiled()
def _descend(section: Floats, circle: Floats, factor: float, slices: Floats) -> float:
    """Compass search, which moves `circle` (4,) from `factor` to the nearest least factor, and returns that."""
    step = 0.25
    while step > 0.003:
        before = factor
        for move in range(6):
            axis = move // 2
            kept = circle[axis]
            circle[axis] = min(max(kept + (step if move % 2 else -step), LOWER[axis]), UPPER[axis])
            trial = factor if circle[axis] == kept else factor_below(section, circle, factor, slices)
            if trial < factor:
                factor = trial
            else:
                circle[axis] = kept
        if factor > before * (1 - 1e-6):
            step *= 0.5
    return factor


@compiled()
def _best_on_grid(section: Floats, exits: Floats, circle: Floats, slices: Floats) -> float:
    """Moves `circle` (4,) to the worst of the grid `ENTRIES` × `exits` × `BULGES` on its floor. Returns its factor."""
    factor, best = LARGEST_FACTOR, (ENTRIES[0], exits[0], BULGES[0])
    for entry in ENTRIES:
        for leave in exits:
            for bulge in BULGES:
                circle[0], circle[1], circle[2] = entry, leave, bulge
                trial = factor_below(section, circle, factor, slices)
                if trial < factor:
                    factor, best = trial, (entry, leave, bulge)
    circle[0], circle[1], circle[2] = best
    return factor


@compiled(error_model="numpy")
def _search(section: Floats, worst: Floats, circle: Floats, slices: Floats) -> float:
    """The least factor of one section. Its circle goes to `worst` (4,), and `circle` (4,) is scratch."""
    least = np.inf
    for floor in range(soil_count(section)):
        circle[3] = floor
        # Where the soil's base comes out on the slope, which is under 1 for a layer within the dike.
        outcrop = (section[at.CREST] - soil(section, floor, at.BASE)) / (section[at.CREST] - section[at.GROUND])
        if outcrop <= 0:
            continue
        for exits in np.full((1, 1), max(outcrop, LOWER[1])) if outcrop < 1 else EXITS.copy():
            factor = _descend(section, circle, _best_on_grid(section, exits, circle, slices), slices)
            if factor < least:
                least = factor
                worst[0], worst[1], worst[2], worst[3] = circle[0], circle[1], circle[2], circle[3]
    return least


def worst_circles(sections: Floats) -> tuple[Floats, Floats]:
    """Each section's least factor of safety, and the circle that has it."""
    circles, trial, slices = np.empty((len(sections), 4)), np.empty(4), _slices()
    factors = [_search(section, worst, trial, slices) for section, worst in zip(sections, circles, strict=True)]
    return np.array(factors), circles


@compiled()
def _fill_least(sections: Floats, circles: Floats, slices: Floats, factors: Floats) -> None:
    """Lowers `factors` (n,) to the least that each of `sections` (n, 9 + 5 soils) has on `circles` (m, 4)."""
    for row in range(len(sections)):
        for index in range(len(circles)):
            factors[row] = factor_below(sections[row], circles[index], factors[row], slices)


def least_factors(sections: Floats, circles: Floats) -> Floats:
    """Each section's least factor of safety over the given circles."""
    factors = np.full(len(sections), LARGEST_FACTOR)
    _fill_least(sections, circles, _slices(), factors)
    return factors


def covering_circles(sections: Floats, tolerances: Floats) -> Floats:
    """A few circles that between them come within a relative tolerance of each section's least factor."""
    least, circles = worst_circles(sections)
    covers = np.array([least_factors(sections, circle[None]) <= least * (1 + tolerances) for circle in circles])
    chosen = []
    while covers.any():
        chosen.append(int(covers.sum(axis=1).argmax()))
        covers = covers[:, ~covers[chosen[-1]]]
    return circles[chosen]


@compiled()
def _spare_force(section: Floats, level: float, circle: Floats, factor: float, slices: Floats) -> float:
    """Resistance over driving force, less 1, on a `circle` (4,). It sets the water in `section` to `level`."""
    section[at.LEVEL] = level
    driving = cut_slices(section, circle, slices)
    return 1.0 if driving <= 0 else resistance(slices, factor)[0] / driving - 1


@compiled(error_model="numpy")
def _sliding_level(section: Floats, circles: Floats, factor: float, slices: Floats) -> float:
    """The lowest water level at which one of `circles` (m, 4) falls to `factor`: inf if never, and −inf if always."""
    lowest = np.inf
    for index in range(len(circles)):
        low, high = section[at.POLDER], min(lowest, section[at.CREST])
        at_high = _spare_force(section, high, circles[index], factor, slices)
        if at_high > 0:
            continue
        at_low = _spare_force(section, low, circles[index], factor, slices)
        if at_low <= 0:
            return -np.inf
        # The Illinois form of false position.
        for _ in range(40):
            level = high - at_high * (high - low) / (at_high - at_low)
            spare = _spare_force(section, level, circles[index], factor, slices)
            low, at_low = (high, at_high) if spare * at_high < 0 else (low, 0.5 * at_low)
            high, at_high = level, spare
            if abs(spare) < 1e-7:
                break
        lowest = high
    return lowest


@compiled()
def _fill_levels(sections: Floats, circles: Floats, factors: Floats, slices: Floats, levels: Floats) -> None:
    """Fills `levels` (n,) for `sections` (n, 9 + 5 soils), which it overwrites, `circles` (m, 4) and `factors` (n,)."""
    for row in range(len(sections)):
        levels[row] = _sliding_level(sections[row], circles, factors[row], slices)


def sliding_levels(sections: Floats, circles: Floats, factors: Floats) -> Floats:
    """The lowest water level at which a circle's factor of safety falls to that section's one of `factors`."""
    levels = np.empty(len(sections))
    _fill_levels(sections.copy(), circles, factors, _slices(), levels)
    return levels


def _slices() -> Floats:
    return np.empty((SLICES, SLICE_SIZE))
