"""A gate, flap or outfall that does not close."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tideward.arrays import Floats
from tideward.mechanisms.mechanism import WATER_LEVEL, Input, Mechanism, Values


@dataclass(frozen=True)
class Gate(Mechanism):
    """Fails when the water passes the level at which an open gate floods the land, and the gate does not close.

    The default chances are assumed, not published: give your own from the record of test closures. A storm, or a year
    where the site gives yearly maxima, counts as one demand unless `demands` says more.
    """

    name = "gate"

    def inputs(self) -> Sequence[Input]:
        return (
            Input("flooding_level_m", "m", "water level above datum at which an open gate floods the land"),
            Input(
                "failure_on_demand",
                "",
                "chance that it does not close when called on, by grade",
                default=(0.001, 0.003, 0.01, 0.03, 0.1),
                possible=(0.0, 1.0),
            ),
            Input("demands", "", "independent closures needed each time that level is passed", 1.0, positive=True),
        )

    def critical_level(self, values: Values) -> Floats:
        return values["flooding_level_m"]

    def margin(self, values: Values) -> Floats:
        return values["flooding_level_m"] - values[WATER_LEVEL]

    def chance(self, values: Values) -> Floats:
        closes = 1 - np.clip(values["failure_on_demand"], 0.0, 1.0)
        return 1 - closes ** np.maximum(values["demands"], 0.0)
