"""The renewal plan, where failures are mended or assets share an area.

The search of `programme` is exact only for an asset that stands alone and is never mended. Elsewhere its answers are
candidates, which are scored exactly. Never renewing is always among them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from tideward.arrays import Bools, Floats, Ints
from tideward.planning.areas.risk import marginal_risk
from tideward.planning.baselines.renewal.programme import Renewals, best_renewals, renewal_policies
from tideward.planning.evaluate import ASSETS_AT_ONCE, evaluate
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
    chosen = _each_alone(with_neighbours_as_new(portfolio), with_ages=True)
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


def _each_alone(portfolio: Portfolio, with_ages: bool = False) -> Choice:
    def best(cohort: Cohort) -> Renewals:
        found = best_renewals(cohort, portfolio.discount, with_ages)
        return _with_mending(portfolio, cohort, found) if cohort.dynamics.after_failure else found

    return tuple(in_threads(best, portfolio.cohorts))


def _with_mending(portfolio: Portfolio, cohort: Cohort, best: Renewals) -> Renewals:
    """A pattern search, from the dates that would be best if failures were not mended."""
    years, renewed = portfolio.years, np.flatnonzero(best.work > 0)
    best, least = _take(best, np.arange(len(cohort))), np.full(len(cohort), np.inf)

    def keep_the_best(assets: Ints, trials: Renewals) -> Ints:
        """`assets` has a row for each trial, and may repeat. Returns those that gain."""
        total = _totals(portfolio, cohort, assets, trials)
        order = np.lexsort((total, assets))
        winners = order[np.unique(assets[order], return_index=True)[1]]
        winners = winners[total[winners] < least[assets[winners]]]
        least[assets[winners]] = total[winners]
        for kept, tried in zip(vars(best).values(), vars(trials).values(), strict=True):
            kept[assets[winners]] = tried[winners]
        return np.asarray(assets[winners])

    keep_the_best(renewed, _take(best, renewed))
    for step in STEPS_YEARS:
        searching: Ints = renewed
        while len(searching):
            assets, (later, longer) = (
                np.repeat(searching, len(DIRECTIONS)),
                np.tile(step * DIRECTIONS.T, len(searching)),
            )
            held = _take(best, assets)
            trials = _moved(held, later, longer, years)
            changed = (trials.first_year != held.first_year) | (trials.interval_years != held.interval_years)
            possible = (trials.first_year >= 0) & (trials.first_year < years) & (trials.interval_years >= 1)
            rows = np.flatnonzero(changed & possible)
            searching = keep_the_best(assets[rows], _take(trials, rows))
    keep_the_best(renewed, _never(_take(best, renewed)))
    return best


def _totals(portfolio: Portfolio, cohort: Cohort, assets: Ints, trials: Renewals) -> Floats:
    """Infinite for a trial that is not allowed."""
    totals = [np.zeros(0)]
    for start in range(0, len(assets), ASSETS_AT_ONCE):
        rows = np.arange(start, min(start + ASSETS_AT_ONCE, len(assets)))
        part = cohort.take(assets[rows])
        policies = renewal_policies(part, _take(trials, rows))
        allowed = np.take_along_axis(part.work_allowed, policies.work.reshape(len(part), -1, 1), 2).all(axis=(1, 2))
        score = evaluate(replace(portfolio, cohorts=(part,)), (policies,))
        totals.append(np.where(allowed, score.asset_total, np.inf))
    return np.concatenate(totals)


def _moved(renewals: Renewals, later: Ints, longer: Ints, years: int) -> Renewals:
    first, interval = renewals.first_year + later, renewals.interval_years
    interval = np.where(longer, np.minimum(interval, np.maximum(years - first, 0)) + longer, interval)
    return replace(renewals, first_year=first, interval_years=np.where(interval >= years - first, np.inf, interval))


def _take(renewals: Renewals, rows: Ints) -> Renewals:
    return Renewals(*(column[rows] for column in vars(renewals).values()))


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
