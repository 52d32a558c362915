"""The level that 2% of waves run up to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tideward.arrays import Bools, Floats
from tideward.mechanisms import sea_state as sea
from tideward.mechanisms.mechanism import WATER_LEVEL, Input, Mechanism, Scatter, Values

Approach = Literal["mean", "design"]
COEFFICIENTS = {"mean": (1.65, 4.0, 1.5), "design": (1.75, 4.3, 1.6)}


def two_percent_run_up(values: Values, berm_factor: Floats, approach: Approach) -> Floats:
    breaking, surging, reduction = COEFFICIENTS[approach]
    breaker = sea.breaker_parameter(values)
    # The second branch is a cap for surging waves. Far below its range it would turn negative and take over.
    cap = surging - reduction / np.sqrt(np.maximum(breaker, 1.0))
    factors = sea.above_zero(values[sea.ROUGHNESS.name]) * sea.angle_factor(values, 0.0022)
    return sea.wave_height(values) * factors * np.minimum(breaking * berm_factor * breaker, cap)


@dataclass(frozen=True)
class RunUp(Mechanism):
    """Fails when more than 2% of waves reach the crest (TAW 2002, Wave Run-up and Wave Overtopping at Dikes).

    Ru / H = min(1.65 γb γf γβ ξ, γf γβ (4.0 − 1.5 / √ξ)), with γβ = 1 − 0.0022 |β|. The design coefficients are 1.75,
    4.3 and 1.6. It holds for 0.5 < γb ξ < 10.
    """

    approach: Approach = "mean"
    """`mean` has the published scatter. `design` has none, and lies about one standard deviation on the safe side."""

    name = "run_up"
    loads = sea.WAVE_LOADS
    damage = sea.SLOPE_DAMAGE

    def inputs(self) -> Sequence[Input]:
        scatter = Scatter("normal", std=0.07) if self.approach == "mean" else None
        model = Input("run_up_model_factor", "", "multiplies the run-up", 1.0, scatter, positive=True, published=True)
        return (sea.CREST, sea.slope_input(1, 8), sea.BERM_FACTOR, sea.ROUGHNESS, sea.WAVE_ANGLE, model)

    def run_up_m(self, values: Values) -> Floats:
        return values["run_up_model_factor"] * two_percent_run_up(values, values["berm_factor"], self.approach)

    def critical_level(self, values: Values) -> Floats:
        return sea.crest_level(values) - self.run_up_m(values)

    def margin(self, values: Values) -> Floats:
        return self.critical_level(values) - values[WATER_LEVEL]

    def outside_range(self, values: Values) -> Mapping[str, Bools]:
        return sea.outside_breaker_range(values["berm_factor"] * sea.breaker_parameter(values), most=10.0)
