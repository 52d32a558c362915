"""Overtopping of a slope, by EurOtop 2018."""

from collections.abc import Sequence
from dataclasses import dataclass

from tideward.mechanisms.mechanism import Input
from tideward.mechanisms.overtopping import coefficient
from tideward.mechanisms.slope_overtopping import SlopeOvertopping


@dataclass(frozen=True)
class Eurotop(SlopeOvertopping):
    """Overtopping and overflow of a slope (Van der Meer and others, EurOtop 2018, equations 5.10 to 5.13).

    q / √(g H³) is the lesser of a / √tan α · γb ξ exp(−(b Rc / (ξ H γb γf γβ))^1.3), for breaking waves, and
    a exp(−(b Rc / (H γf γβ))^1.3), for non-breaking ones. γβ = 1 − 0.0033 |β|. It holds for 0.5 < ξ < 5.
    """

    name = "eurotop"
    power = 1.3

    def coefficients(self) -> Sequence[Input]:
        mean = self.approach == "mean"
        return (
            coefficient("breaking_a", "a for breaking waves", *((0.023, 0.003) if mean else (0.026,))),
            coefficient("breaking_b", "b for breaking waves", *((2.7, 0.2) if mean else (2.5,))),
            coefficient("non_breaking_a", "a for non-breaking waves", *((0.09, 0.0135) if mean else (0.1035,))),
            coefficient("non_breaking_b", "b for non-breaking waves", *((1.5, 0.15) if mean else (1.35,))),
        )
