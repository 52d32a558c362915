"""Roughly where failure is likeliest, for many assets at once. It steers the sampling, and is never the answer."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from tideward.arrays import Floats
from tideward.reliability.yearly.fault_tree import FailureModel, Leaf, Tree
from tideward.reliability.yearly.hazard import Hazard
from tideward.reliability.yearly.limit_state import Case, Draw, dimensions

MOST_STEPS = 14
LONGEST_STEP = 2.5
FARTHEST = 6.0
SETTLED = 0.12
# Wide enough to see both sides of a crease.
DIFFERENCE = 0.6


def design_point(model: FailureModel, tree: Tree, cut: Sequence[Leaf], hazard: Hazard, case: Case) -> Floats:
    """(assets, 1 + dimensions) standard normals, the level's first, by damped Hasofer-Lind steps."""
    size = 1 + dimensions(model, tree, hazard)
    point = np.zeros((model.count, size))
    offsets = DIFFERENCE * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
    active = np.arange(model.count)
    for step in range(MOST_STEPS):
        here = point[active]
        normals = np.ascontiguousarray((here[:, None] + offsets).transpose(2, 0, 1))
        draw = Draw(model.take(active), tree, hazard, normals[1:])
        level = hazard.at_normal(normals[0], case.year)
        margins = (draw.limit_state(leaf, case).margin(level) for leaf in cut)
        move = _move(here, reduce(np.maximum, margins))
        moved = _shortened(here + _shortened(move, LONGEST_STEP) * (1.0 if step < 4 else 0.5), FARTHEST)
        point[active] = moved
        active = active[np.linalg.norm(moved - here, axis=1) > SETTLED]
        if not len(active):
            break
    return point


def _move(point: Floats, margin: Floats) -> Floats:
    above, below = np.split(margin[:, 1:], 2, axis=1)
    gradient = (above - below) / (2 * DIFFERENCE)
    steepness = (gradient**2).sum(axis=1, keepdims=True)
    reach = (gradient * point).sum(axis=1, keepdims=True) - margin[:, :1]
    # Where nothing moves the margin, as with the water below the toe, try a higher level.
    upward = np.eye(1, point.shape[1]) * np.where(margin[:, :1] > 0, 1.0, 0.0)
    return np.where(steepness > 1e-200, gradient * (reach / np.maximum(steepness, 1e-200)) - point, upward)


def _shortened(vector: Floats, longest: float) -> Floats:
    vector = np.clip(vector, -1e100, 1e100)
    shortened: Floats = vector * longest / np.maximum(np.linalg.norm(vector, axis=1, keepdims=True), longest)
    return shortened
