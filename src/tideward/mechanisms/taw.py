"""Overtopping of a slope, by TAW 2002."""

from collections.abc import Sequence
from dataclasses import dataclass

from tideward.mechanisms.mechanism import Input
from tideward.mechanisms.overtopping import coefficient
from tideward.mechanisms.slope_overtopping import SlopeOvertopping


@dataclass(frozen=True)
class Taw(SlopeOvertopping):
    """Overtopping and overflow of a slope (TAW 2002, Wave Run-up and Wave Overtopping at Dikes).

    q / √(g H³) is the lesser of a / √tan α · γb ξ exp(−b Rc / (ξ H γb γf γβ)), for breaking waves, and
    a exp(−b Rc / (H γf γβ)), for non-breaking ones. It holds for 0.5 < ξ < 5, and overstates q at low freeboards.
    """

    name = "taw"
    power = 1.0

    def coefficients(self) -> Sequence[Input]:
        mean = self.approach == "mean"
        return (
            coefficient("breaking_a", "a for breaking waves", 0.067),
            coefficient("breaking_b", "b for breaking waves", *((4.75, 0.5) if mean else (4.3,))),
            coefficient("non_breaking_a", "a for non-breaking waves", 0.2),
            coefficient("non_breaking_b", "b for non-breaking waves", *((2.6, 0.35) if mean else (2.3,))),
        )
