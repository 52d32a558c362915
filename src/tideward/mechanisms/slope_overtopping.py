"""The form that EurOtop and TAW share for a slope: breaking waves, capped by non-breaking ones."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from tideward.arrays import Bools, Floats
from tideward.mechanisms import sea_state as sea
from tideward.mechanisms.mechanism import WATER_LEVEL, Input, Values
from tideward.mechanisms.overtopping import Decay, DecayingOvertopping
from tideward.mechanisms.run_up import Approach, two_percent_run_up

BERM_GEOMETRY = (
    Input("berm_width_m", "m", "width of the berm", possible=(0.0, np.inf)),
    Input("berm_level_m", "m", "level of the middle of the berm above datum"),
)


@dataclass(frozen=True)
class SlopeOvertopping(DecayingOvertopping):
    approach: Approach = "mean"
    """`mean` has the published scatter. `design` has none, and lies about one standard deviation on the safe side."""
    berm: Literal["factor", "geometry"] = "factor"
    """Whether γb is given as `berm_factor`, or follows at each water level from `berm_width_m` and `berm_level_m`."""

    power: ClassVar[float]

    @abstractmethod
    def coefficients(self) -> Sequence[Input]:
        """`breaking_a`, `breaking_b`, `non_breaking_a` and `non_breaking_b`."""

    def formula_inputs(self) -> Sequence[Input]:
        berm = (sea.BERM_FACTOR,) if self.berm == "factor" else BERM_GEOMETRY
        return (sea.slope_input(1, 8), *berm, sea.ROUGHNESS, sea.WAVE_ANGLE, *self.coefficients())

    def berm_factor(self, values: Values) -> Floats:
        """γb = 1 − rB (1 − rdb), at least 0.6: EurOtop 2018, section 5.4.6."""
        if self.berm == "factor":
            return sea.above_zero(values[sea.BERM_FACTOR.name])
        height, width = sea.wave_height(values), np.maximum(values["berm_width_m"], 0.0)
        depth = values[WATER_LEVEL] - values["berm_level_m"]
        reach = np.where(depth > 0, 2 * height, two_percent_run_up(values, np.ones(()), self.approach))
        out_of_reach = 0.5 - 0.5 * np.cos(np.pi * np.minimum(np.abs(depth) / reach, 1.0))
        share = width / (width + 2 * height * sea.slope_cot(values))
        return np.maximum(1 - share * (1 - out_of_reach), 0.6)

    def decays(self, values: Values) -> Sequence[Decay]:
        height = sea.wave_height(values)
        scale = np.sqrt(sea.GRAVITY * height) * height
        reach = height * (sea.above_zero(values[sea.ROUGHNESS.name]) * sea.angle_factor(values, 0.0033))
        breaker = self.berm_factor(values) * sea.breaker_parameter(values)
        a, b, cap_a, cap_b = (
            sea.above_zero(values[name]) for name in ("breaking_a", "breaking_b", "non_breaking_a", "non_breaking_b")
        )
        return (
            Decay(a * np.sqrt(sea.slope_cot(values)) * breaker * scale, breaker * reach / b, self.power),
            Decay(cap_a * scale, reach / cap_b, self.power),
        )

    def critical_level(self, values: Values) -> Floats | None:
        return super().critical_level(values) if self.berm == "factor" else None

    def outside_range(self, values: Values) -> Mapping[str, Bools]:
        return sea.outside_breaker_range(sea.breaker_parameter(values))
