"""Seeded futures in which no year's actual spend passes any pot's budget.

Commitments and routine inspections are set aside first. Then, each year, a *manager* for each class says what its
assets call for. Inspections are paid before works, each in the manager's order, and a call that does not fit is passed
over. A phased work fits only if all its instalments do. Each future's risk in a flood area is the exact figure for
that future's beliefs.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from tideward.arrays import Bools, Floats, Ints
from tideward.planning.areas.risk import area_risk
from tideward.planning.capped.beliefs import Stakes, live_year
from tideward.planning.evaluate import Forecast, Score, summarise
from tideward.planning.forward import steps_of
from tideward.planning.funding import Calls, fund, mandatory_spend
from tideward.planning.lanes import aligned_zeros, padded
from tideward.planning.linearised import strength_shares
from tideward.planning.model import Cohort, Portfolio
from tideward.planning.payments import instalments, payment_factors, pot_spend
from tideward.planning.policy import Plan
from tideward.threads import side_by_side_if

# A batch of futures holds at most this many chances of a strength, at four bytes each.
SHARES_AT_ONCE = 20_000_000
FEWEST_FUTURES = 3


class Wishes(NamedTuple):
    """What one class calls for in a year. The highest priority is paid first, and a work with none is not wanted."""

    inspection: Ints  # (futures, assets)
    inspection_priority: Floats  # (assets,) or (futures, assets)
    work_priority: Floats  # (futures, assets, works): 0 for none


class Manager(Protocol):
    """Runs one class through a batch of futures."""

    def wishes(self, year: int, belief: Floats) -> Wishes: ...

    def learn(self, year: int, work: Ints, inspection: Ints, strength: Floats, outcome: Ints) -> None:
        """Hears what was done, and what `live_year` gave."""

    def luck(self, final_belief: Floats) -> Floats:
        """(futures,): a control variate with a mean of 0, which is taken off the totals."""


Managers = Callable[[Ints], Sequence[Manager]]
"""From the numbers of a batch's futures to a new manager for each simulated cohort."""


class Futures(NamedTuple):
    total: Floats  # (futures,): discounted, and less the luck
    luck: Floats  # (futures,)
    pot_spend: Floats  # (futures, pots, years)


@dataclass(frozen=True)
class Estimate:
    """Of the total. `budget_used` is the mean share of the fullest pot's money that is spent."""

    mean: float
    standard_error: float
    futures: int
    budget_used: float

    @staticmethod
    def of(totals: Floats, pot_spend: Floats, budget: Floats) -> "Estimate":
        """With a single total, nothing was left to chance."""
        error = totals.std(ddof=1) / np.sqrt(len(totals)) if len(totals) > 1 else 0.0
        used = pot_spend.mean(axis=0).sum(axis=1) / np.maximum(budget.sum(axis=1), 1e-9)
        return Estimate(float(totals.mean()), float(error), len(totals), float(used.max(initial=0)))


class Simulation:
    """Only the `chosen` assets of each cohort are simulated, and `part` has those, without their areas.

    The others must spend what is certain. They add what they add to the `score` of the `plan`.
    """

    def __init__(self, portfolio: Portfolio, plan: Plan, score: Score, chosen: Sequence[Ints]) -> None:
        self.portfolio, self.chosen = portfolio, [(index, own) for index, own in enumerate(chosen) if len(own)]
        cohorts = tuple(portfolio.cohorts[index].take(own) for index, own in self.chosen)
        self.part = Portfolio(cohorts, portfolio.discount, portfolio.pots, portfolio.budget)
        self.plan = tuple(plan[index].take(own) for index, own in self.chosen)
        simulated_total, simulated_spend = _expected(self.part, self.plan)
        in_areas = 0.0 if score.areas is None else score.areas.damage.sum(axis=0) @ portfolio.discount[:-1]
        self.rest = score.total - in_areas - simulated_total
        set_aside = score.pot_spend - simulated_spend + sum(map(mandatory_spend, cohorts))
        # A plan that fills a year's budget to the last digit must still fit, however the sums were rounded.
        self.money = portfolio.budget * (1 + 1e-12) - set_aside
        self.shares = None if portfolio.areas is None else strength_shares(portfolio, portfolio.areas, plan)

    def run(self, managers: Managers, streams: Ints, seed: int) -> Futures:
        """A future for each of `streams`. Those with the same stream meet the same random numbers."""
        size = sum(len(cohort) * cohort.strengths for cohort in self.part.cohorts) * self.part.years
        batches = np.array_split(np.arange(len(streams)), min(-(-len(streams) * size // SHARES_AT_ONCE), len(streams)))
        found = [self._batch(managers(batch), streams[batch], seed) for batch in batches]
        return Futures(*map(np.concatenate, zip(*found, strict=True)))

    def _batch(self, managers: Sequence[Manager], streams: Ints, seed: int) -> Futures:
        part, futures = self.part, len(streams)
        starts = np.cumsum([0, *map(len, part.cohorts)])
        classes = [
            _Class(cohort, manager, part.discount, futures, start, self._is_in_areas(index))
            for cohort, manager, start, (index, _) in zip(part.cohorts, managers, starts, self.chosen, strict=False)
        ]
        each_class = side_by_side_if(part.assets * futures)
        money = np.repeat(self.money[None], futures, axis=0)
        distinct, stream = np.unique(streams, return_inverse=True)
        generators = [np.random.default_rng([seed, each]) for each in distinct.tolist()]
        for year in range(part.years):
            calls = list(each_class(partial(_Class.calls, year=year), classes))
            inspected, worked = (fund(each, year, money) for each in zip(*calls, strict=True))
            draws = np.array([generator.random(starts[-1]) for generator in generators])[stream]
            list(each_class(partial(_live, year, draws), zip(classes, inspected, worked, strict=True)))
        total = self.rest + sum(own.final_total() for own in classes) + self._area_risk(classes)
        luck = np.sum([own.manager.luck(own.belief) for own in classes], axis=0)
        return Futures(total - luck, luck, part.budget * (1 + 1e-12) - money)

    def _is_in_areas(self, cohort: int) -> bool:
        return self.portfolio.areas is not None and self.portfolio.areas.responses[cohort] is not None

    def _area_risk(self, classes: Sequence["_Class"]) -> Floats:
        areas, risk = self.portfolio.areas, np.zeros(len(classes[0].belief))
        if areas is None or self.shares is None:
            return risk
        shares = self.shares.copy()
        by_cohort = areas.by_cohort(shares)
        for future in range(len(risk)):
            for (index, assets), own in zip(self.chosen, classes, strict=True):
                if (rows := by_cohort[index]) is not None:
                    rows[assets] = own.shares[future]
            risk[future] = area_risk(areas.cells, shares).damage.sum(axis=0) @ self.part.discount[:-1]
        return risk


def _expected(part: Portfolio, plan: Plan) -> tuple[float, Floats]:
    """The plan's total and its spend by pot and year, counting only what `_Class` counts, at its listed cost.

    So whatever else the evaluator counts, which is certain, is carried over to every future as it stands.
    """

    def sums(seen: Forecast) -> tuple[float, Floats]:
        cohort, inspections = seen.cohort, seen.inspection_spend
        works = instalments(seen.work_chance * cohort.work_cost[:, None], cohort.dynamics.phasing)
        by_year = np.einsum("atw->t", works) + np.einsum("ati->t", inspections) + seen.risk.sum(axis=0)
        total = by_year @ part.discount[:-1] + seen.terminal_cost.sum() * part.discount[-1]
        return total, pot_spend(cohort, works, inspections).sum(axis=0)

    totals, spends = zip(*summarise(part, plan, sums), strict=True)
    return float(sum(totals)), np.sum(spends, axis=0)


class _Class:
    """One cohort's beliefs and costs in a batch of futures. Its assets are numbered from `start` among all."""

    def __init__(
        self, cohort: Cohort, manager: Manager, discount: Floats, futures: int, start: int, is_in_areas: bool
    ) -> None:
        self.manager = manager
        self.cohort, self.discount, self.start, years = cohort, discount, start, len(discount) - 1
        self.steps, self.space = steps_of(cohort.dynamics), aligned_zeros(2, padded(cohort.dynamics.states))
        self.belief = np.repeat(np.array(cohort.belief, float)[None], futures, axis=0)
        self.total = np.zeros(futures)
        self.shares = np.zeros((futures, len(cohort), years * is_in_areas, cohort.strengths), np.float32)
        self.present_value = payment_factors(cohort.dynamics.phasing, discount[:-1, None])

    def calls(self, year: int) -> tuple[Calls, Calls]:
        wishes = self.manager.wishes(year, self.belief)
        return self._inspection_calls(year, wishes), self._work_calls(year, wishes)

    def _inspection_calls(self, year: int, wishes: Wishes) -> Calls:
        cohort = self.cohort
        future, asset = np.nonzero(wishes.inspection * cohort.inspection_allowed[:, year, 0])
        tier = wishes.inspection[future, asset]
        self.inspections_called = future, asset, tier
        priority = np.broadcast_to(wishes.inspection_priority, wishes.inspection.shape)[future, asset]
        cost, pots = cohort.inspection_cost[asset, tier], cohort.inspection_pots[asset, tier]
        return Calls(future, self.start + asset, priority, cost, pots, np.ones((len(cost), 1)))

    def _work_calls(self, year: int, wishes: Wishes) -> Calls:
        cohort, allowed = self.cohort, self.cohort.work_allowed[:, year]
        is_called = (wishes.work_priority > 0) & (allowed & allowed[:, :1])
        future, asset, work = np.unravel_index(np.flatnonzero(is_called), is_called.shape)
        self.works_called = future, asset, work
        priority, cost = wishes.work_priority[future, asset, work], cohort.work_cost[asset, work]
        pots, phasing = cohort.work_pots[asset, work], cohort.dynamics.phasing[work]
        return Calls(future, self.start + asset, priority, cost, pots, phasing)

    def live(self, year: int, inspected: Bools, worked: Bools, draws: Floats) -> None:
        """Does what is mandatory and what was paid for, and tells the manager."""
        cohort, (futures, assets, _), discount = self.cohort, self.belief.shape, self.discount[year]
        work = _done(cohort.work_allowed[:, year], futures, self.works_called, worked)
        inspection = _done(cohort.inspection_allowed[:, year], futures, self.inspections_called, inspected)
        stakes = Stakes(
            failure=np.array(cohort.failure[:, year][cohort.profile], float),
            loss=discount * cohort.consequence_growth[year] * cohort.consequence,
            work=np.multiply(cohort.work_cost, self.present_value[year], order="C"),
            inspection=np.multiply(cohort.inspection_cost, discount, order="C"),
        )
        strength, outcome = np.zeros((futures, assets, cohort.strengths)), np.zeros((futures, assets), np.int64)
        draw = np.array(draws[:, self.start : self.start + assets], order="C")
        live_year(self.steps, stakes, self.belief, work, inspection, draw, strength, outcome, self.total, self.space)
        if self.shares.size:
            self.shares[:, :, year] = strength
        self.manager.learn(year, work, inspection, strength, outcome)

    def final_total(self) -> Floats:
        return np.asarray(
            self.total + self.discount[-1] * np.einsum("fas,as->f", self.belief, self.cohort.terminal_cost)
        )


def _live(year: int, draws: Floats, funded: tuple[_Class, Bools, Bools]) -> None:
    own, inspected, worked = funded
    own.live(year, inspected, worked, draws)


def _done(allowed: Bools, futures: int, called: tuple[Ints, Ints, Ints], paid: Bools) -> Ints:
    """(futures, assets): the activity that is mandatory, or else the one that was paid for."""
    done = np.repeat(allowed.argmax(axis=1)[None], futures, axis=0)
    future, asset, activity = (each[paid] for each in called)
    done[future, asset] = activity
    return done


def futures_for(asset_years: int, effort: float, most: int) -> int:
    """As many futures as `effort`, in asset-years, pays for. A large portfolio's luck evens out, so it needs few."""
    return int(np.clip(effort // max(asset_years, 1), FEWEST_FUTURES, most))
