"""The renewal plan, where failures are mended or assets share an area.

The search of `programme` is exact only for an asset that stands alone and is never mended. Elsewhere its answers are
candidates, which are scored exactly. Never renewing is always among them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from tideward.arrays import Bools, Floats
from tideward.planning.areas.risk import marginal_risk
from tideward.planning.baselines.renewal.programme import Renewals, best_renewals, renewal_policies
from tideward.planning.evaluate import evaluate
from tideward.planning.linearised import linearised, with_area_risk, with_neighbours_as_new
from tideward.planning.model import Cohort, Portfolio
from tideward.planning.policy import Plan
from tideward.threads import in_threads

# The years by which a mended asset's first renewal and its interval are moved, in turn, while that pays.
STEPS_YEARS = (8, 3, 1)
DIRECTIONS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1)])
# How often every asset answers its neighbours' renewals.
RESPONSES = 2

Choice = tuple[Renewals, ...]


@dataclass(frozen=True)
class RenewalPlan:
    plan: Plan
    cohorts: Choice


def plan_renewal(portfolio: Portfolio) -> RenewalPlan:
    """Committed works and mandatory inspections are made, and closed years avoided. The budgets are not heeded."""
    chosen = _each_alone(with_neighbours_as_new(portfolio))
    if (areas := portfolio.areas) is not None:
        ages = [each.classic_age_years for each in chosen]
        # As if the others always held: this finds the crests that are worth raising only together.
        stakes = marginal_risk(areas.cells, areas.blank(), standard=np.zeros(areas.ceiling.shape))
        others = _each_alone(with_area_risk(portfolio, areas, stakes)), tuple(map(_never, chosen))
        chosen = _best_by_area(portfolio, [chosen, *others])
        for _ in range(RESPONSES):
            response = _each_alone(linearised(portfolio, _plan(portfolio, chosen)))
            chosen = _best_by_area(portfolio, [chosen, response])
        chosen = tuple(replace(each, classic_age_years=age) for each, age in zip(chosen, ages, strict=True))
    return RenewalPlan(_plan(portfolio, chosen), chosen)


def _plan(portfolio: Portfolio, chosen: Choice) -> Plan:
    return tuple(map(renewal_policies, portfolio.cohorts, chosen))


def _each_alone(portfolio: Portfolio) -> Choice:
    def best(cohort: Cohort) -> Renewals:
        found = best_renewals(cohort, portfolio.discount)
        return _with_mending(portfolio, cohort, found) if cohort.dynamics.after_failure else found

    return tuple(in_threads(best, portfolio.cohorts))


def _with_mending(portfolio: Portfolio, cohort: Cohort, best: Renewals) -> Renewals:
    """A pattern search, from the dates that would be best if failures were not mended."""
    years, least = portfolio.years, np.full(len(cohort), np.inf)

    def keep_if_better(trial: Renewals, changed: Bools) -> Renewals:
        assets, total = np.flatnonzero(changed), np.full(len(cohort), np.inf)
        if len(assets):
            part = cohort.take(assets)
            policies = renewal_policies(part, Renewals(*(column[assets] for column in vars(trial).values())))
            work = policies.work.reshape(len(part), years, 1)
            allowed = np.take_along_axis(part.work_allowed, work, 2).all(axis=(1, 2))
            score = evaluate(replace(portfolio, cohorts=(part,)), (policies,))
            total[assets] = np.where(allowed, score.asset_total, np.inf)
        better = total < least
        least[better] = total[better]
        return _where(better, trial, best)

    renewed = best.work > 0
    best = keep_if_better(best, renewed)
    for step in STEPS_YEARS:
        searching = renewed
        while searching.any():
            before = least.copy()
            for later, longer in step * DIRECTIONS:
                trial = _moved(best, later, longer, years)
                changed = (trial.first_year != best.first_year) | (trial.interval_years != best.interval_years)
                possible = (trial.first_year >= 0) & (trial.first_year < years) & (trial.interval_years >= 1)
                best = keep_if_better(trial, searching & changed & possible)
            searching = least < before
    return keep_if_better(_never(best), renewed)


def _moved(renewals: Renewals, later: int, longer: int, years: int) -> Renewals:
    first, interval = renewals.first_year + later, renewals.interval_years
    if longer:
        interval = np.minimum(interval, np.maximum(years - first, 0)) + longer
    return replace(renewals, first_year=first, interval_years=np.where(interval >= years - first, np.inf, interval))


def _best_by_area(portfolio: Portfolio, candidates: Sequence[Choice]) -> Choice:
    """For each area, and each asset in none, the candidate with the least exact total."""
    assert portfolio.areas is not None
    area = portfolio.areas.area_of
    group = np.where(area >= 0, area, len(portfolio.areas) + np.arange(len(area)))
    totals: list[Floats] = [evaluate(portfolio, _plan(portfolio, each)).asset_total for each in candidates]
    winner = np.argmin([np.bincount(group, total) for total in totals], axis=0)[group]
    winners = np.split(winner, np.cumsum(portfolio.areas.cohort_sizes)[:-1])
    chosen = candidates[0]
    for number, candidate in enumerate(candidates):
        chosen = tuple(map(_where, (own == number for own in winners), candidate, chosen))
    return chosen


def _never(renewals: Renewals) -> Renewals:
    never = np.full(len(renewals.work), np.inf)
    return replace(renewals, work=np.zeros_like(renewals.work), first_year=never, interval_years=never)


def _where(chosen: Bools, one: Renewals, other: Renewals) -> Renewals:
    return Renewals(*(np.where(chosen, getattr(one, f.name), getattr(other, f.name)) for f in fields(Renewals)))
