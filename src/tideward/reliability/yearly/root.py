"""The level at which each of many samples fails."""

from collections.abc import Callable

import numpy as np

from tideward.arrays import Bools, Floats, Ints

MOST_STEPS = 70
SECANT_STEPS = 8

Margin = Callable[[Floats, Ints | None], Floats]
"""The margin at levels: for every sample, or for those with the given flat indices."""


def falling_root(
    margin: Margin, start: Floats, slope: Floats, ends: tuple[float, float], tolerance: Floats, floors: Floats
) -> tuple[Floats, Floats]:
    """Where each margin falls through zero, and its slope there, by secants kept inside a bracket.

    The root is -inf for a sample that has failed at the lower end, and +inf for one that holds at the upper.
    `start` and `slope` are guesses. No sample's answer depends on any other's. A search downwards stops at each of the
    rising `floors`, so that it cannot leap over the levels that hold to some freak of the lowest.
    """
    shape, floors = start.shape, np.r_[ends[0], floors]
    level = np.clip(start, *ends).ravel()
    slope, tolerance = (np.broadcast_to(given, shape).ravel() for given in (slope, tolerance))
    root, root_slope = np.empty(level.size), np.empty(level.size)
    safe, failed = np.full(level.size, -np.inf), np.full(level.size, np.inf)
    active, closing = np.arange(level.size), np.ones(level.size, bool)
    last_level = last_value = everywhere = level.copy()
    for step in range(MOST_STEPS):
        value = _evaluate(margin, level, active, everywhere, shape)
        holds = value > 0
        safe, failed = np.where(holds, level, safe), np.where(holds, failed, level)
        with np.errstate(all="ignore"):
            last_slope, slope = slope, (value - last_value) / (level - last_level) if step else slope
            move, bend = -value / slope, np.abs(slope / last_slope - 1)
        usable = (slope < 0) & (slope > -np.inf)
        closing &= (np.abs(value) < np.abs(last_value)) | (step == 0)
        found = usable & _settled(np.abs(move), np.abs(level - last_level), bend, closing, tolerance) & (step > 0)
        target = level + np.copysign(np.maximum(np.abs(move), 0.01 * tolerance), move)
        inside = usable & (target > safe) & (target < failed) & (step < SECANT_STEPS or step % 2 == 0)
        outside = np.flatnonzero(~(inside | found))
        target[outside] = _bisected(safe[outside], failed[outside], ends)
        target[found] = (level + move)[found]
        never, always = safe >= ends[1], failed <= ends[0]
        done = found | never | always | (failed - safe < tolerance) | (step == MOST_STEPS - 1)
        target = np.clip(target, *ends)
        falls = np.flatnonzero(np.isinf(safe) & (target < floors[-1]) & ~done)
        target[falls] = np.maximum(target[falls], floors[np.searchsorted(floors, level[falls]) - 1])
        root[active] = np.where(never, np.inf, np.where(always, -np.inf, target))
        root_slope[active] = np.where(usable, slope, -1.0)
        last_level, last_value, level = level, value, target
        if done.all():
            break
        if done.any():
            going = np.flatnonzero(~done)
            active, level, last_level, last_value = active[going], level[going], last_level[going], last_value[going]
            safe, failed, tolerance, slope = safe[going], failed[going], tolerance[going], slope[going]
            closing = closing[going]
    return root.reshape(shape), root_slope.reshape(shape)


def _settled(move: Floats, last_move: Floats, bend: Floats, closing: Bools, tolerance: Floats) -> Bools:
    """A secant through far points can be tiny far from the root, unless the steps have closed in on a steady slope."""
    straight = closing & (bend < 0.3) & (move * np.maximum(bend, 0.025) < tolerance / 4)
    return straight | ((move < tolerance) & (last_move < 40 * tolerance))


def _evaluate(margin: Margin, level: Floats, active: Ints, everywhere: Floats, shape: tuple[int, ...]) -> Floats:
    """Gathering every input costs more than it saves until most samples are done."""
    if 2 * len(active) < everywhere.size:
        return margin(level, active)
    everywhere[active] = level
    return margin(everywhere.reshape(shape), None).ravel()[active]


def _bisected(safe: Floats, failed: Floats, ends: tuple[float, float]) -> Floats:
    return np.where(np.isinf(safe), ends[0], np.where(np.isinf(failed), ends[1], (safe + failed) / 2))
