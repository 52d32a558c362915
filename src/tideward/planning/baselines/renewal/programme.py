"""For every asset, the first year and the interval of renewal with the least total.

A renewal forgets the past, so a programme's total is a sum of stretches from one renewal to the next. Each stretch is
costed once, and then every first year and interval is tried. It is a batched twin of the forward pass, and is tested
against it.
"""

from dataclasses import dataclass

import numpy as np

from tideward.arrays import Bools, Floats, Ints
from tideward.kernels import kernel
from tideward.planning.baselines.renewal.lifetime import as_new, classic_ages, first_year_rate, renewing_works
from tideward.planning.model import Cohort, Dynamics
from tideward.planning.payments import payment_factors
from tideward.planning.policy import Policies

ASSETS_AT_ONCE = 4096


@dataclass(frozen=True)
class Renewals:
    """One cohort's choices. Years count from 0."""

    work: Ints  # 0 where the asset is never renewed
    first_year: Floats  # inf: never
    interval_years: Floats  # inf: not again within the horizon
    classic_age_years: Floats  # inf: run to failure; NaN: not asked for, or no work renews


def cheapest_allowed(allowed: Bools, cost: Floats) -> Ints:
    """For each asset and year: `none` where that is allowed, or else the cheapest choice that is."""
    choice = np.zeros(allowed.shape[:2], np.min_scalar_type(allowed.shape[2] - 1))
    assets, years = np.nonzero(~allowed[:, :, 0])
    choice[assets, years] = np.where(allowed[assets, years], cost[assets], np.inf).argmin(axis=1)
    return choice


def best_renewals(cohort: Cohort, discount: Floats, with_ages: bool = True) -> Renewals:
    count, works = len(cohort), [] if cohort.is_assessed else renewing_works(cohort.dynamics)
    saving, chosen, dates = np.zeros(count), np.zeros(count, np.int64), np.full((2, count), np.inf)
    committed = cheapest_allowed(cohort.work_allowed, cohort.work_cost)
    for group in _alike(committed):
        for work in works:
            stretches = _stretches(cohort.dynamics, committed[group[0]], work)
            for assets in np.split(group, range(ASSETS_AT_ONCE, len(group), ASSETS_AT_ONCE)):
                found = _search(cohort.take(assets), discount, committed[group[0]], work, stretches)
                better = found[0] > saving[assets]
                saving[assets[better]], dates[:, assets[better]] = found[0, better], found[1:, better]
                chosen[assets[better]] = work
    classic = np.full(count, np.nan)
    if works and with_ages:
        ages = [classic_ages(cohort, work, first_year_rate(discount)) for work in works]
        classic = np.array([age.age_years for age in ages])[np.argmin([age.cost for age in ages], 0), np.arange(count)]
    return Renewals(chosen, dates[0], dates[1], classic)


def _alike(committed: Ints) -> list[Ints]:
    """Groups of assets with the same committed works."""
    busy = committed.any(axis=1)
    groups: dict[bytes, list[int]] = {}
    for asset in np.flatnonzero(busy).tolist():
        groups.setdefault(committed[asset].tobytes(), []).append(asset)
    return [group for group in (np.flatnonzero(~busy), *map(np.array, groups.values())) if len(group)]


@dataclass(frozen=True)
class _Stretches:
    """What follows the start, and each renewal, if only committed works are done.

    Renewals that also raise the crest differ until it can rise no more, so each of those has its own `turn`.
    """

    unrenewed: Floats  # (states at the start, years, strengths)
    unrenewed_end: Floats  # (states at the start, states)
    renewed: Floats  # (turns, years, strengths, year of renewal)
    renewed_end: Floats  # (turns, year of renewal, states)


def _stretches(dynamics: Dynamics, committed: Ints, work: int) -> _Stretches:
    years, to_strength = len(committed), np.eye(dynamics.strength.max() + 1)[dynamics.strength]
    worn = np.eye(dynamics.states)[np.argmax(dynamics.grade)]
    turns = _turns(dynamics, work)
    reach, unrenewed = np.eye(dynamics.states), np.empty((dynamics.states, years, len(to_strength.T)))
    since, renewed = np.zeros((turns, years, dynamics.states)), np.empty((turns, years, len(to_strength.T), years))
    for year, due in enumerate(committed):
        reach, since, new = reach @ dynamics.effect[due], since @ dynamics.effect[due], worn
        for turn in range(turns):
            since[turn, year] = new = new @ dynamics.effect[work]
        unrenewed[:, year], renewed[:, year] = reach @ to_strength, (since @ to_strength).transpose(0, 2, 1)
        reach, since = reach @ dynamics.deterioration, since @ dynamics.deterioration
        worn = _worn_out(dynamics, worn @ dynamics.effect[due])
    return _Stretches(unrenewed, reach, renewed, since)


def _turns(dynamics: Dynamics, work: int) -> int:
    """How many different crest levels the work reaches when it is repeated."""
    strengths, new = set(), as_new(dynamics, work)
    while (strength := int(dynamics.strength[new.argmax()])) not in strengths:
        strengths.add(strength)
        new = new @ dynamics.effect[work]
    return len(strengths)


def _worn_out(dynamics: Dynamics, chances: Floats) -> Floats:
    """The last grade, at the crest level that these chances have."""
    crest = dynamics.strength - dynamics.grade
    state = np.argmax(np.where(crest == crest[np.argmax(chances)], dynamics.grade, -1))
    return np.asarray(np.eye(dynamics.states)[state])


def _search(cohort: Cohort, discount: Floats, committed: Ints, work: int, stretches: _Stretches) -> Floats:
    """Rows of each asset's greatest saving over never renewing, and that programme's first year and interval."""
    years, strengths = len(committed), stretches.unrenewed.shape[2]
    risk = np.ascontiguousarray(cohort.risk_by_strength()[:, :, :strengths] * discount[:years, None])
    end = cohort.terminal_cost * discount[years]
    before = np.einsum("atl,atl->at", np.tensordot(cohort.belief, stretches.unrenewed, 1), risk)
    before = np.hstack([np.zeros((len(cohort), 1)), np.cumsum(before, axis=1)])
    before[:, years] += np.einsum("as,as->a", cohort.belief @ stretches.unrenewed_end, end)
    factor = payment_factors(cohort.dynamics.phasing, discount[:years, None])[:, work] * (committed != work)
    possible = cohort.work_allowed[:, :, work] & np.isin(committed, (0, work))
    price = np.ascontiguousarray(np.where(possible, cohort.work_cost[:, work, None] * factor, np.inf))
    found = np.empty((3, len(cohort)))
    _best_dates(before, price, risk, stretches.renewed, np.tensordot(end, stretches.renewed_end, (1, 2)), found)
    return found


@kernel()
def _best_dates(before: Floats, price: Floats, risk: Floats, renewed: Floats, end: Floats, found: Floats) -> None:
    """Fills `found` (3, assets) as `_search` returns it.

    `before` (assets, years + 1) is the cost up to a first renewal, `price` (assets, years) that of a renewal, `risk` is
    (assets, years, strengths) and `end` (assets, turns, years). `renewed` is as in `_Stretches`.
    """
    turns, years, _, _ = renewed.shape
    stretch, onward = np.zeros((turns, years + 1, years)), np.zeros((turns, years))
    for asset in range(len(price)):
        for turn in range(turns):
            _cost_stretches(price[asset], risk[asset], renewed[turn], stretch[turn])
            for start in range(years):
                onward[turn, start] = stretch[turn, years, start] + end[asset, turn, start]
        least, first, every = before[asset, years], np.inf, np.inf
        for start in range(years - 1, -1, -1):
            if before[asset, start] + onward[0, start] < least:
                least, first = before[asset, start] + onward[0, start], start
        # Longest first, so that `onward` still holds a last renewal's cost for the years too late for another.
        for interval in range(years - 1, 0, -1):
            for turn in range(turns - 1, -1, -1):
                later = onward[min(turn + 1, turns - 1)]
                for start in range(years - interval - 1, -1, -1):
                    onward[turn, start] = stretch[turn, start + interval, start] + later[start + interval]
            for start in range(years - interval):
                if before[asset, start] + onward[0, start] < least:
                    least, first, every = before[asset, start] + onward[0, start], start, interval
        found[0, asset], found[1, asset], found[2, asset] = before[asset, years] - least, first, every


@kernel(fastmath={"contract"})
def _cost_stretches(price: Floats, risk: Floats, renewed: Floats, stretch: Floats) -> None:
    """Write stretch[stop, start]: a renewal in year `start`, and the risk from then until year `stop`."""
    for year in range(len(price)):
        so_far, longer = stretch[year], stretch[year + 1]
        so_far[year] = price[year]
        for start in range(year + 1):
            longer[start] = so_far[start]
        for strength in range(risk.shape[1]):
            at_risk, share = risk[year, strength], renewed[year, strength]
            for start in range(year + 1):
                longer[start] += share[start] * at_risk


def renewal_policies(cohort: Cohort, renewals: Renewals) -> Policies:
    work = cheapest_allowed(cohort.work_allowed, cohort.work_cost)
    years = work.shape[1]
    first, interval = (
        np.minimum(dates, years).astype(np.int16) for dates in (renewals.first_year, renewals.interval_years)
    )
    elapsed = np.arange(years, dtype=np.int16) - first[:, None]
    due = (elapsed >= 0) & (elapsed % interval[:, None] == 0)
    work = np.where(due, renewals.work.astype(np.uint8)[:, None], work)
    return Policies.dated(work, cheapest_allowed(cohort.inspection_allowed, cohort.inspection_cost))
