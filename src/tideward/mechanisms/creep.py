"""Piping by the creep rules of Bligh and Lane, which need only the seepage path and the kind of soil."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tideward.arrays import Floats
from tideward.mechanisms.blanket import PIPING_LENGTH_EFFECT, POLDER_LEVEL
from tideward.mechanisms.mechanism import WATER_LEVEL, Input, Mechanism, Values
from tideward.mechanisms.sea_state import above_zero
from tideward.mechanisms.sellmeijer import SEEPAGE_LENGTH

BLIGH_RATIOS = {"fine_sand": 18.0, "medium_sand": 15.0, "coarse_sand": 12.0}
LANE_RATIOS = {
    "silt": 8.5,
    "fine_sand": 7.0,
    "medium_sand": 6.0,
    "coarse_sand": 5.0,
    "fine_gravel": 4.0,
    "medium_gravel": 3.5,
    "coarse_gravel": 3.0,
}


def _ratio(name: str, default: float | None, valid: tuple[float, float]) -> Input:
    meaning = "length of path needed for each metre of head; the option `soil` gives a published one"
    return Input(name, "", meaning, default, valid=valid, positive=True, published=True)


def _remaining_length(values: Values) -> Floats:
    return np.maximum(values[SEEPAGE_LENGTH.name] - values["seepage_loss_m"], 0.0)


@dataclass(frozen=True)
class Bligh(Mechanism):
    """Piping when L < C (h − h_exit) (Bligh 1910).

    It is a design rule with its own safety margin and no published scatter: give `bligh_creep_ratio` a spread.
    """

    soil: Literal["fine_sand", "medium_sand", "coarse_sand"] | None = None
    """Gives the default of `bligh_creep_ratio`: 18, 15 or 12."""

    name = "bligh"
    damage = ("seepage_loss_m",)
    length_effect = PIPING_LENGTH_EFFECT

    def inputs(self) -> Sequence[Input]:
        default = None if self.soil is None else BLIGH_RATIOS[self.soil]
        return (POLDER_LEVEL, SEEPAGE_LENGTH, _ratio("bligh_creep_ratio", default, (4.0, 18.0)))

    def critical_level(self, values: Values) -> Floats:
        return values[POLDER_LEVEL.name] + _remaining_length(values) / above_zero(values["bligh_creep_ratio"])

    def margin(self, values: Values) -> Floats:
        return self.critical_level(values) - values[WATER_LEVEL]


@dataclass(frozen=True)
class Lane(Mechanism):
    """Piping when Lv + Lh / 3 < Cw (h − h_exit) (Lane 1935). `seepage_length_m` is Lh, the horizontal part.

    It is a design rule with its own safety margin and no published scatter: give `lane_creep_ratio` a spread.
    """

    soil: (
        Literal["silt", "fine_sand", "medium_sand", "coarse_sand", "fine_gravel", "medium_gravel", "coarse_gravel"]
        | None
    ) = None
    """Gives the default of `lane_creep_ratio`: 8.5, 7, 6, 5, 4, 3.5 or 3."""

    name = "lane"
    damage = ("seepage_loss_m",)
    length_effect = PIPING_LENGTH_EFFECT

    def inputs(self) -> Sequence[Input]:
        default = None if self.soil is None else LANE_RATIOS[self.soil]
        vertical = Input(
            "vertical_seepage_length_m", "m", "Lv, counting both faces of each cut-off", 0.0, possible=(0.0, np.inf)
        )
        return (POLDER_LEVEL, SEEPAGE_LENGTH, vertical, _ratio("lane_creep_ratio", default, (1.6, 8.5)))

    def critical_level(self, values: Values) -> Floats:
        weighted = np.maximum(values["vertical_seepage_length_m"], 0.0) + _remaining_length(values) / 3
        return values[POLDER_LEVEL.name] + weighted / above_zero(values["lane_creep_ratio"])

    def margin(self, values: Values) -> Floats:
        return self.critical_level(values) - values[WATER_LEVEL]
