"""A dike's cross-section as one row of numbers, so that compiled code can take many of them.

x runs landward from the landward edge of the crest. The row starts with the items named below, and then has five for
each soil from the top down. The soils lie level, and the lowest rests on a firm base.
"""

import numpy as np
from numba import njit

from tideward.arrays import Floats

CREST, GROUND, WIDTH, OUTER_COT, INNER_COT, POLDER, RESPONSE, LEVEL, CREST_LOAD, SOILS = range(10)
BASE, COHESION, TAN_FRICTION, WEIGHT, SATURATED_WEIGHT, SOIL_SIZE = range(6)

WATER_WEIGHT = 9.81


@njit(cache=True, inline="always")
def soil_count(section: Floats) -> int:
    return (len(section) - SOILS) // SOIL_SIZE


@njit(cache=True, inline="always")
def soil(section: Floats, index: int, item: int) -> float:
    return float(section[SOILS + index * SOIL_SIZE + item])


@njit(cache=True, inline="always")
def toe_x(section: Floats) -> float:
    return float((section[CREST] - section[GROUND]) * section[INNER_COT])


@njit(cache=True, error_model="numpy")
def surface(section: Floats, x: float) -> float:
    drop = max(x, 0.0) / section[INNER_COT] + max(-x - section[WIDTH], 0.0) / section[OUTER_COT]
    return float(max(section[CREST] - drop, section[GROUND]))


@njit(cache=True)
def waterline(section: Floats) -> tuple[float, float]:
    """Where the phreatic line starts on the seaward slope: x, and its level."""
    head = max(min(section[LEVEL], section[CREST]) - section[POLDER], 0.0)
    level = section[POLDER] + section[RESPONSE] * head
    return -section[WIDTH] - (section[CREST] - max(level, section[GROUND])) * section[OUTER_COT], level


@njit(cache=True, error_model="numpy")
def phreatic(section: Floats, start_x: float, start_level: float, x: float, ground: float) -> float:
    """Straight from the waterline to the polder level at the landward toe, and never above the landward `ground`."""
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
