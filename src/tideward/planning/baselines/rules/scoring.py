"""What a simple rule does, and its exact cost.

A tier with interval k inspects at the end of every k-th year but the last, and of two that fall due the dearer is
made. A work is done in the year after a report of its threshold grade or worse. Of several, the one with the highest
threshold is done, and then the dearest. The first year acts on the asset's likeliest grade. Committed works and
mandatory inspections come first, and what falls in a closed year is dropped.
"""

from dataclasses import dataclass

import numpy as np

from tideward.arrays import GRADES, Floats, Ints
from tideward.planning.baselines.renewal.programme import cheapest_allowed
from tideward.planning.evaluate import forecast
from tideward.planning.model import Cohort
from tideward.planning.policy import Policies


@dataclass(frozen=True)
class Rules:
    """Columns follow the class's inspections and works, after `none`."""

    interval_years: Ints  # (rules, tiers): 0 for a tier that is not used
    threshold: Ints  # (rules, works): a grade from 0, or GRADES for a work that is not used

    def __len__(self) -> int:
        return len(self.interval_years)

    def take(self, rules: Ints) -> "Rules":
        return Rules(self.interval_years[rules], self.threshold[rules])


@dataclass(frozen=True)
class RuleScores:
    """Discounted, but for `inspection_outlay`, which is the plain sum over the horizon."""

    spend: Floats
    risk: Floats
    after_horizon: Floats
    inspection_outlay: Floats

    @property
    def total(self) -> Floats:
        return self.spend + self.risk + self.after_horizon


def score_rules(cohort: Cohort, asset: int, discount: Floats, rules: Rules) -> RuleScores:
    policies = rule_policies(cohort, asset, rules)
    seen = forecast(cohort.take(np.full(len(rules), asset)), policies)
    inspections = cohort.inspection_cost[asset][policies.inspection[policies.first[:, :-1]]]
    spend = seen.work_spend.sum(axis=2) + inspections
    return RuleScores(
        spend @ discount[:-1], seen.risk @ discount[:-1], seen.terminal_cost * discount[-1], inspections.sum(axis=1)
    )


def rule_policies(cohort: Cohort, asset: int, rules: Rules) -> Policies:
    """A rule remembers only the last report, so its policy has a node for each grade in each year."""
    work, inspection = choices(cohort, asset, rules)
    years = inspection.shape[1]
    first = GRADES * (years * np.arange(len(rules))[:, None] + np.arange(years + 1))
    is_read = np.repeat(((inspection > 0) & (np.arange(years) < years - 1)).ravel(), GRADES)
    following = is_read[:, None] * np.arange(GRADES, dtype=np.uint8)
    return Policies(first, work.astype(np.uint8).ravel(), np.repeat(inspection.astype(np.uint8), GRADES), following)


def choices(cohort: Cohort, asset: int, rules: Rules) -> tuple[Ints, Ints]:
    """The work for each rule, year and grade just reported, and the inspection for each rule and year."""
    one = cohort.take(slice(asset, asset + 1))
    year = np.arange(one.work_allowed.shape[1])
    inspection = np.tile(cheapest_allowed(one.inspection_allowed, one.inspection_cost).astype(int), (len(rules), 1))
    for tier in np.argsort(one.inspection_cost[0, 1:], kind="stable"):
        interval = rules.interval_years[:, tier, None]
        due = (interval > 0) & ((year + 1) % np.maximum(interval, 1) == 0) & (year < year[-1])
        inspection[due & one.inspection_allowed[0, :, tier + 1]] = tier + 1
    seen = np.where(np.roll(inspection, 1, axis=1)[:, :, None] > 0, np.arange(GRADES), -1)
    seen[:, 0] = np.bincount(one.dynamics.grade, one.belief[0], GRADES).argmax()
    work = np.broadcast_to(cheapest_allowed(one.work_allowed, one.work_cost)[:, :, None], seen.shape).astype(int)
    highest = np.zeros(seen.shape, int)
    for option in np.argsort(one.work_cost[0, 1:], kind="stable"):
        threshold = rules.threshold[:, option, None, None]
        due = (seen >= threshold) & (threshold >= highest) & one.work_allowed[0, :, option + 1, None]
        work[due], highest = option + 1, np.where(due, threshold, highest)
    return work, inspection
