"""Uplift and heave of the clay blanket behind a dike, which must both happen before a pipe can grow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tideward.arrays import Floats
from tideward.mechanisms.mechanism import WATER_LEVEL, Input, Mechanism, Scatter, Values
from tideward.mechanisms.sea_state import above_zero

WATER_WEIGHT_KN_M3 = 9.81
PIPING_LENGTH_EFFECT = (0.4, 300.0)

POLDER_LEVEL = Input("polder_level_m", "m", "water level at the exit point above datum, or the ground level if dry")
THICKNESS = Input(
    "blanket_thickness_m", "m", "d, of the clay over the sand at the exit point", 0.0, possible=(0.0, np.inf)
)
RESPONSE = Input(
    "response_factor", "", "r, the share of the head left at the exit point", 1.0, possible=(0.0, 1.0), positive=True
)
UPLIFT_INPUTS = (
    Input("blanket_weight_kn_m3", "kN/m³", "γsat, of the blanket", 17.0, valid=(10.0, 22.0), positive=True),
    Input(
        "uplift_model_factor",
        "",
        "multiplies the blanket's weight under water",
        default=1.0,
        scatter=Scatter("lognormal", std=0.1),
        positive=True,
        published=True,
    ),
)
HEAVE_GRADIENT = Input(
    "critical_heave_gradient",
    "",
    "ic, the upward gradient that carries sand out",
    default=0.5,
    scatter=Scatter("lognormal", std=0.1),
    positive=True,
    published=True,
)


def thickness(values: Values) -> Floats:
    return np.maximum(values[THICKNESS.name], 0.0)


def uplift_level(values: Values) -> Floats:
    buoyant = np.maximum(values["blanket_weight_kn_m3"] / WATER_WEIGHT_KN_M3 - 1, 0.0)
    return _level_for_gradient(values, values["uplift_model_factor"] * buoyant)


def heave_level(values: Values) -> Floats:
    return _level_for_gradient(values, values[HEAVE_GRADIENT.name])


def _level_for_gradient(values: Values, gradient: Floats) -> Floats:
    return values[POLDER_LEVEL.name] + gradient * thickness(values) / above_zero(values[RESPONSE.name])


@dataclass(frozen=True)
class Uplift(Mechanism):
    """The blanket lifts when the head under it, r (h − h_exit), passes d (γsat − γw) / γw.

    Alone it is no breach: `sellmeijer` includes it. The scatter is that of the Dutch assessment rules (WBI 2017).
    """

    name = "uplift"
    length_effect = PIPING_LENGTH_EFFECT

    def inputs(self) -> Sequence[Input]:
        return (POLDER_LEVEL, THICKNESS, RESPONSE, *UPLIFT_INPUTS)

    def critical_level(self, values: Values) -> Floats:
        return uplift_level(values)

    def margin(self, values: Values) -> Floats:
        return uplift_level(values) - values[WATER_LEVEL]


@dataclass(frozen=True)
class Heave(Mechanism):
    """Sand is carried up through the blanket when the gradient r (h − h_exit) / d passes ic.

    Alone it is no breach: `sellmeijer` includes it. The scatter is that of the Dutch assessment rules (WBI 2017).
    """

    name = "heave"
    length_effect = PIPING_LENGTH_EFFECT

    def inputs(self) -> Sequence[Input]:
        return (POLDER_LEVEL, THICKNESS, RESPONSE, HEAVE_GRADIENT)

    def critical_level(self, values: Values) -> Floats:
        return heave_level(values)

    def margin(self, values: Values) -> Floats:
        return heave_level(values) - values[WATER_LEVEL]
