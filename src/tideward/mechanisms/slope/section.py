"""A dike's cross-section as one row of numbers, so that compiled code can take many of them.

x runs landward from the landward edge of the crest. The row starts with the items named below, and then has five for
each soil from the top down. The soils lie level, and the lowest rests on a firm base.
"""

import numpy as np

from tideward.arrays import Floats
from tideward.kernels import compiled

CREST, GROUND, WIDTH, OUTER_COT, INNER_COT, POLDER, RESPONSE, LEVEL, CREST_LOAD, SOILS = range(10)
BASE, COHESION, TAN_FRICTION, WEIGHT, SATURATED_WEIGHT, SOIL_SIZE = range(6)

WATER_WEIGHT = 9.81


@compiled(inline="always")
def soil_count(section: Floats) -> int:
    """How many soils a `section` (9 + 5 soils,) has."""
    return (len(section) - SOILS) // SOIL_SIZE


@compiled(inline="always")
def soil(section: Floats, index: int, item: int) -> float:
    """One item, such as `BASE`, of soil number `index` in a `section` (9 + 5 soils,)."""
    return float(section[SOILS + index * SOIL_SIZE + item])


@compiled(inline="always")
def toe_x(section: Floats) -> float:
    """The x of the landward toe of a `section` (9 + 5 soils,)."""
    return float((section[CREST] - section[GROUND]) * section[INNER_COT])


@compiled(error_model="numpy")
def surface(section: Floats, x: float) -> float:
    """The level of the ground or the dike at x, for a `section` (9 + 5 soils,)."""
    drop = max(x, 0.0) / section[INNER_COT] + max(-x - section[WIDTH], 0.0) / section[OUTER_COT]
    return float(max(section[CREST] - drop, section[GROUND]))


@compiled()
def waterline(section: Floats) -> tuple[float, float]:
    """Where the phreatic line of a `section` (9 + 5 soils,) starts on the seaward slope: x, and its level."""
    head = max(min(section[LEVEL], section[CREST]) - section[POLDER], 0.0)
    level = section[POLDER] + section[RESPONSE] * head
    return -section[WIDTH] - (section[CREST] - max(level, section[GROUND])) * section[OUTER_COT], level


@compiled(error_model="numpy")
def phreatic(section: Floats, start_x: float, start_level: float, x: float, ground: float) -> float:
    """The phreatic level at x, for a `section` (9 + 5 soils,) and its `waterline`.

    It runs straight to the polder level at the landward toe, and never above `ground`, the surface at x.
    """
    if x <= start_x:
        return start_level
    along = min((x - start_x) / (toe_x(section) - start_x), 1.0)
    return float(min(start_level + along * (section[POLDER] - start_level), ground))


def outline(section: Floats, x: Floats) -> tuple[Floats, Floats]:
    """The surface and the phreatic line at each x."""
    start_x, start_level = waterline(section)
    top = [surface(section, at) for at in x]
    water = [phreatic(section, start_x, start_level, at, ground) for at, ground in zip(x, top, strict=True)]
    return np.array(top), np.array(water)
