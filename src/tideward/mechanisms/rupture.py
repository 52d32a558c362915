"""Rupture of the soil where seepage comes up behind a wall or a weir."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tideward.arrays import Bools, Floats
from tideward.mechanisms.blanket import POLDER_LEVEL
from tideward.mechanisms.mechanism import WATER_LEVEL, Input, Mechanism, Scatter, Values
from tideward.mechanisms.seepage.foundation import PARABOLA, Foundation, check_profile

NOT_NEGATIVE = (0.0, np.inf)
LEAST_ANISOTROPY = 1e-4

SHAPE = (
    Input("floor_width_m", "m", "width of the floor or footing along the flow", possible=NOT_NEGATIVE),
    Input("floor_depth_m", "m", "depth of the floor's underside below the ground", possible=NOT_NEGATIVE),
    Input("upstream_cutoff_m", "m", "depth below the ground of a cut-off at the heel", 0.0, possible=NOT_NEGATIVE),
    Input("downstream_cutoff_m", "m", "depth below the ground of a cut-off at the toe", 0.0, possible=NOT_NEGATIVE),
    Input("soil_depth_m", "m", "depth of the permeable soil", 1000.0, positive=True),
    Input("scour_width_m", "m", "width of the scour hole, from the toe", 3.0, positive=True),
    Input("exit_depth_m", "m", "depth of soil over which the exit gradient is averaged", 0.1, positive=True),
)
ANISOTROPY = Input(
    "anisotropy",
    "",
    "ky / kx, vertical over horizontal permeability",
    0.5,
    Scatter("normal", std=0.18, low=0.025),
    valid=(0.025, 2.5),
    positive=True,
)
POROSITY = Input(
    "porosity",
    "",
    "n, of the soil",
    0.46,
    Scatter("normal", std=0.05, low=0.0, high=1.0),
    valid=(0.2, 0.65),
    possible=(0.0, 0.95),
)
SPECIFIC_GRAVITY = Input(
    "specific_gravity", "", "Gs, of the soil's grains", 2.66, Scatter("normal", std=0.01), possible=(1.0, 6.0)
)


def critical_gradient(values: Values) -> Floats:
    """Terzaghi's (Gs − 1)(1 − n), which is also the soil's weight under water over that of water."""
    return np.maximum(values[SPECIFIC_GRAVITY.name] - 1, 0.0) * np.maximum(1 - values[POROSITY.name], 0.0)


@dataclass(frozen=True)
class Rupture(Mechanism):
    """The exit gradient passes Terzaghi's (Gs − 1)(1 − n) (Bodda 2018, Multi-Hazard Risk Assessment).

    The gradient comes from finite elements, for steady flow under the floor and its cut-offs to a bed with a scour
    hole. It is the greatest mean upward gradient in the top `exit_depth_m` of soil. `polder_level_m` is the tailwater.
    The soil's defaults are Bodda's, for silty sand.
    """

    scour_profile: tuple[float, ...] = PARABOLA
    """The hole's relative depths at even steps from the toe to its far edge, joined by a spline. 0 at both ends."""

    name = "rupture"
    damage = ("scour_depth_m",)
    geometry = tuple(item.name for item in SHAPE)

    def __post_init__(self) -> None:
        check_profile(self.scour_profile)

    def inputs(self) -> Sequence[Input]:
        return (*SHAPE, POLDER_LEVEL, ANISOTROPY, POROSITY, SPECIFIC_GRAVITY)

    def foundation(self, values: Values | Mapping[str, float]) -> Foundation:
        width, depth, heel, toe, soil, scour, exit_m = (float(np.ravel(values[name])[0]) for name in self.geometry)
        return Foundation(width, depth, heel, toe, soil, scour, exit_m, scour_profile=self.scour_profile)

    def check_geometry(self, geometry: Mapping[str, float]) -> None:
        self.foundation(geometry)

    def prepare(self, geometry: Mapping[str, float]) -> Mechanism:
        from tideward.mechanisms.seepage.response import gradient_table

        gradient_table(self.foundation(geometry))
        return self

    def critical_level(self, values: Values) -> Floats:
        from tideward.mechanisms.seepage.response import gradient_table

        anisotropy = np.maximum(values[ANISOTROPY.name], LEAST_ANISOTROPY)
        per_metre = gradient_table(self.foundation(values))(anisotropy, np.maximum(values["scour_depth_m"], 0.0))
        return values[POLDER_LEVEL.name] + critical_gradient(values) / per_metre

    def margin(self, values: Values) -> Floats:
        return self.critical_level(values) - values[WATER_LEVEL]

    def outside_range(self, values: Values) -> Mapping[str, Bools]:
        from tideward.mechanisms.seepage.response import deepest_scour_m

        phrase = "the scour is deeper than its width, or than 80% of the soil, so the exit gradient is extrapolated"
        return {phrase: values["scour_depth_m"] > deepest_scour_m(self.foundation(values))}
