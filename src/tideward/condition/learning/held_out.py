"""How well a fit forecasts the next grade of assets that it has not seen."""

from dataclasses import dataclass, replace

import numpy as np

from tideward.arrays import GRADES, Floats, Ints
from tideward.condition.learning.likelihood import Chances, likelihood
from tideward.condition.learning.panel import Panel
from tideward.condition.learning.parameters import Family
from tideward.condition.learning.search import Peak, climbed

SHARE = 0.2
FEWEST_ASSETS = 25
MOST_REFITTED = 200_000


@dataclass(frozen=True)
class Score:
    log_loss: float | None  # None if something happened that was given no chance
    brier: float
    right: float  # the share in which the likeliest grade was the one reported
    rms_error_grades: float  # of the mean forecast


@dataclass(frozen=True)
class HeldOut:
    assets: int
    forecasts: int
    fitted: Score
    curve: Score
    unchanged: Score


def held_out(panel: Panel, peak: Peak) -> HeldOut | None:
    """Refits without a fifth of the assets, and forecasts each of their inspections from the ones before it."""
    if len(np.unique(panel.asset[panel.length > 1])) < FEWEST_ASSETS:
        return None
    apart = panel.drawn(SHARE, seed=0)
    test, family = panel.only(apart), peak.family
    if not test.follows.any():
        return None
    rest = panel.only(~apart).sample(MOST_REFITTED)
    values = climbed(rest, replace(peak, information=peak.information * len(rest.grade) / len(panel.grade))).values
    # The curve gets the fitted starting grades, so that it is judged on its deterioration alone.
    usual, start = family.mean.copy(), family.places["start"]
    usual[start] = values[start]
    said, before = test.grade[test.follows], test.grade[np.roll(test.follows, -1)]
    forecasts = _forecasts(test, family, values), _forecasts(test, family, usual), np.eye(GRADES)[before]
    return HeldOut(len(np.unique(test.asset)), len(said), *(score(forecast, said) for forecast in forecasts))


def _forecasts(panel: Panel, family: Family, values: Floats) -> Floats:
    chances = Chances(*(table[0] for table in family.chances(values[None])))
    return likelihood(panel, family.clocks, chances, forecast=True).forecasts[panel.follows]


def score(forecasts: Floats, said: Ints) -> Score:
    given = forecasts[np.arange(len(said)), said]
    return Score(
        float(-np.log(given).mean()) if given.all() else None,
        float(((forecasts - np.eye(GRADES)[said]) ** 2).sum(axis=1).mean()),
        float((forecasts.argmax(axis=1) == said).mean()),
        float(np.sqrt(((forecasts @ np.arange(GRADES) - said) ** 2).mean())),
    )
