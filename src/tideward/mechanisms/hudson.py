"""Loss of the armour on a slope, by Hudson's formula."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tideward.arrays import Floats
from tideward.mechanisms import sea_state as sea
from tideward.mechanisms.mechanism import WATER_LEVEL, Input, Mechanism, Scatter, Values


@dataclass(frozen=True)
class Hudson(Mechanism):
    """The armour moves when Hs passes Δ D (K_D cot α)^(1/3) (Hudson 1959).

    The margin is that height less Hs, in metres. The water level acts only through the waves that come with it. The
    scatter is Van der Meer's estimate, as the Coastal Engineering Manual gives it.
    """

    name = "hudson"
    loads = (WATER_LEVEL, "wave_height_m")
    damage = ("cover_loss", "slope_loss")

    def inputs(self) -> Sequence[Input]:
        scatter = Scatter("lognormal", cov=0.18)
        return (
            sea.slope_input(1.5, 5),
            Input("armour_size_m", "m", "D, the nominal diameter or the thickness of a unit", positive=True),
            Input("armour_relative_density", "", "Δ = ρs / ρw − 1", 1.65, valid=(1.0, 2.2), positive=True),
            Input("stability_coefficient", "", "K_D: about 3 for rock, 10 for interlocking units", 3.0, positive=True),
            Input("hudson_model_factor", "", "multiplies the critical Hs", 1.0, scatter, positive=True, published=True),
        )

    def critical_wave_height_m(self, values: Values) -> Floats:
        size = np.maximum(values["armour_size_m"] * (1 - values["cover_loss"]), 0.0)
        stability = np.cbrt(sea.above_zero(values["stability_coefficient"]) * sea.slope_cot(values))
        return values["hudson_model_factor"] * values["armour_relative_density"] * size * stability

    def margin(self, values: Values) -> Floats:
        return self.critical_wave_height_m(values) - values["wave_height_m"]

    def critical_level(self, values: Values) -> Floats:
        return np.where(self.margin(values) > 0, np.inf, -np.inf)
