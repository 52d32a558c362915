"""One slip circle: where it lies, its slices, and its factor of safety by Bishop's simplified method.

A circle is (entry, exit, bulge, floor), measured against the section so that it keeps its kind when the section
changes. Entry and exit are 0 at the top of the landward slope and 1 at its toe, and count dike heights beyond those.
Bulge is the share of the deepest arc that stays above the base of soil number `floor`. Toe circles and circles that
follow a weak layer thus lie along the axes, where a simple search finds them.

Shapes: a `section` is (9 + 5 soils,), a `circle` is (4,), and `slices` is scratch space of (SLICES, SLICE_SIZE).
"""

import math

import numpy as np

from tideward.arrays import Floats
from tideward.kernels import compiled
from tideward.mechanisms.slope import section as at
from tideward.mechanisms.slope.section import phreatic, soil, soil_count, surface, toe_x, waterline

SLICES = 32
STRENGTH, COSINE, FRICTION, SLICE_SIZE = range(4)
LARGEST_FACTOR = 1000.0
"""The factor of a circle that cannot slide."""
LEAST_FACTOR = 1e-6


@compiled()
def _position(section: Floats, place: float) -> float:
    """The x of a circle's entry or exit."""
    on_slope = min(max(place, 0.0), 1.0)
    return float(on_slope * toe_x(section) + (place - on_slope) * (section[at.CREST] - section[at.GROUND]))


@compiled(error_model="numpy")
def arc(section: Floats, circle: Floats) -> tuple[float, float, float, float, float]:
    """A `circle` (4,) as its centre's x and level, its radius, and its inclinations at entry and exit.

    The radius is 0 if there is no such arc.
    """
    entry_x, exit_x = _position(section, circle[0]), _position(section, circle[1])
    entry_z, exit_z = surface(section, entry_x), surface(section, exit_x)
    if entry_z <= exit_z or exit_x <= entry_x:
        return 0.0, 0.0, 0.0, 0.0, 0.0
    half_chord = 0.5 * math.hypot(exit_x - entry_x, entry_z - exit_z)
    tilt = math.atan2(entry_z - exit_z, exit_x - entry_x)
    room = (0.5 * (entry_z + exit_z) - soil(section, int(circle[3]), at.BASE)) / half_chord
    deepest = math.atan2(room, math.cos(tilt)) + math.acos(min(1 / math.hypot(room, math.cos(tilt)), 1.0))
    half_angle = circle[2] * min(deepest, 0.5 * math.pi - tilt)
    if half_angle < 1e-6:
        return 0.0, 0.0, 0.0, 0.0, 0.0
    radius = half_chord / math.sin(half_angle)
    centre_x = entry_x + radius * math.sin(tilt + half_angle)
    centre_z = entry_z + radius * math.cos(tilt + half_angle)
    if circle[1] > 1 and math.hypot(toe_x(section) - centre_x, section[at.GROUND] - centre_z) > radius * (1 + 1e-12):
        radius = 0.0
    return centre_x, centre_z, radius, tilt + half_angle, tilt - half_angle


@compiled(error_model="numpy", inline="always")
def _column_weight(section: Floats, base: float, ground: float, water: float) -> float:
    """The soil and free water over a point, in kPa."""
    weight, top = at.WATER_WEIGHT * max(water - ground, 0.0), ground
    for index in range(soil_count(section)):
        bottom = max(soil(section, index, at.BASE), base)
        if bottom < top:
            wet = max(min(water, top) - bottom, 0.0)
            weight += (top - bottom - wet) * soil(section, index, at.WEIGHT)
            weight += wet * soil(section, index, at.SATURATED_WEIGHT)
            top = bottom
    return weight


@compiled(error_model="numpy", inline="always")
def _base_strength(section: Floats, one_end: float, other_end: float) -> tuple[float, float]:
    """c and tan φ of a slice's base, shared between the soils that it crosses, so that they change smoothly."""
    low, high = min(one_end, other_end) + 1e-7, max(one_end, other_end) + 2e-7
    cohesion, friction, counted = 0.0, 0.0, 0.0
    for index in range(soil_count(section)):
        above_base = min(max((high - soil(section, index, at.BASE)) / (high - low), counted), 1.0)
        cohesion += (above_base - counted) * soil(section, index, at.COHESION)
        friction += (above_base - counted) * soil(section, index, at.TAN_FRICTION)
        counted = above_base
    return cohesion, friction


@compiled(error_model="numpy")
def cut_slices(section: Floats, circle: Floats, slices: Floats) -> float:
    """Fills the columns of `slices` (SLICES, 3), and returns the driving force Σ W sin α.

    They are c b + (W − u b) tan φ, cos α and sin α tan φ, for a slice of width b and weight W, whose base has the
    inclination α, the pore pressure u, the cohesion c and the friction angle φ.
    """
    centre_x, centre_z, radius, entry_angle, exit_angle = arc(section, circle)
    if radius == 0:
        return 0.0
    start_x, start_level = waterline(section)
    half_step = 0.5 * (exit_angle - entry_angle) / len(slices)
    turn_sin, turn_cos = math.sin(half_step), math.cos(half_step)
    sine, cosine = math.sin(entry_angle), math.cos(entry_angle)
    left, left_z = centre_x - radius * sine, centre_z - radius * cosine
    flooded = max(start_level - left_z, 0.0) if left < start_x else 0.0
    driving = 0.5 * at.WATER_WEIGHT * flooded**2 * (centre_z - left_z - flooded / 3) / radius
    for row in range(len(slices)):
        mid_sin, mid_cos = sine * turn_cos + cosine * turn_sin, cosine * turn_cos - sine * turn_sin
        sine, cosine = mid_sin * turn_cos + mid_cos * turn_sin, mid_cos * turn_cos - mid_sin * turn_sin
        right, right_z = centre_x - radius * sine, centre_z - radius * cosine
        x, base, width = centre_x - radius * mid_sin, centre_z - radius * mid_cos, right - left
        ground = surface(section, x)
        water = phreatic(section, start_x, start_level, x, ground)
        weight = width * _column_weight(section, base, ground, water)
        weight += section[at.CREST_LOAD] * max(min(right, 0.0) - max(left, -section[at.WIDTH]), 0.0)
        effective = max(weight - width * at.WATER_WEIGHT * max(water - base, 0.0), 0.0)
        cohesion, friction = _base_strength(section, left_z, right_z)
        slices[row, STRENGTH] = cohesion * width + effective * friction
        slices[row, COSINE], slices[row, FRICTION] = mid_cos, mid_sin * friction
        driving += weight * mid_sin
        left, left_z = right, right_z
    return float(driving)


@compiled(error_model="numpy")
def resistance(slices: Floats, factor: float) -> tuple[float, float]:
    """The shear force on `slices` (SLICES, 3) with strength divided by `factor`, and how fast that force falls."""
    force, fall = 0.0, 0.0
    for row in range(len(slices)):
        cosine = slices[row, COSINE]
        divisor = factor * cosine + slices[row, FRICTION]
        # A steep base near the exit would otherwise take an endless normal force.
        if divisor < 0.2 * factor * cosine:
            divisor, cosine = 0.2 * factor * cosine, 0.2 * cosine
        share = slices[row, STRENGTH] / divisor
        force += share
        fall += share * cosine / divisor
    return force, fall


@compiled(error_model="numpy")
def factor_below(section: Floats, circle: Floats, ceiling: float, slices: Floats) -> float:
    """The factor of safety of a `circle` (4,), at which resistance equals driving force, or `ceiling` if less."""
    driving = cut_slices(section, circle, slices)
    if driving <= 0:
        return ceiling
    force, fall = resistance(slices, ceiling)
    if force >= driving:
        return ceiling
    factor, low, high = ceiling, 0.0, ceiling
    for _ in range(60):
        if force <= 0 or high <= LEAST_FACTOR:
            return LEAST_FACTOR
        # Newton's step on 1 / force, which is nearly straight in the factor.
        step = (force - driving) * force / (driving * fall)
        if abs(step) < 1e-7 * factor:
            return float(factor + step)
        factor = factor + step if low < factor + step < high else 0.5 * (low + high)
        force, fall = resistance(slices, factor)
        low, high = (factor, high) if force > driving else (low, factor)
    return factor


def arc_points(section: Floats, circle: Floats) -> tuple[Floats, Floats]:
    centre_x, centre_z, radius, entry_angle, exit_angle = arc(section, circle)
    angles = np.linspace(entry_angle, exit_angle, 41)
    return centre_x - radius * np.sin(angles), centre_z - radius * np.cos(angles)
