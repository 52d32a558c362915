"""The one evaluator: every plan's spend, risk and terminal cost, exactly, from the forward pass."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from tideward.arrays import GRADES, Floats, Ints, last_summed
from tideward.planning.areas.risk import AreaRisk, area_risk
from tideward.planning.assessed import fill_shares, follow_options, hazards_under
from tideward.planning.forward import Choices, follow, steps_of
from tideward.planning.model import Cohort, Portfolio
from tideward.planning.payments import can_pay_for_all, instalments, payable, pot_spend
from tideward.planning.policy import Plan, Policies
from tideward.planning.proof import TOLERANCE
from tideward.threads import in_threads

ASSETS_AT_ONCE = 1024

Summary = TypeVar("Summary")


@dataclass(frozen=True)
class Forecast:
    """What some assets of one cohort can expect under their policies. Sums are undiscounted."""

    cohort: Cohort
    chance: Floats  # (assets, years, works, inspections)
    strength: Floats  # (assets, years, strengths): the chance of each grade and crest, after the year's work
    final: Floats  # (assets, states)
    cost_share: Floats | None = None  # as in `Policies`

    @property
    def work_cost(self) -> Floats:
        """(assets, years, works): the whole cost of a work that is begun in each year."""
        cost = np.broadcast_to(self.cohort.work_cost[:, None], self.chance.shape[:3])
        if self.cost_share is not None:
            cost = cost.copy()
            cost[:, : self.cost_share.shape[1]] *= self.cost_share[:, :, None]
        return cost

    @cached_property
    def failure(self) -> Floats:
        """(assets, years): the chance of failure."""
        return np.asarray(np.einsum("atl,atl->at", self.strength, self.cohort.failure[self.cohort.profile]))

    @property
    def risk(self) -> Floats:
        """(assets, years). Of an area's risk it holds only what a linearised cohort has: see `Score.areas`."""
        cohort = self.cohort
        own = self.failure * cohort.consequence[:, None] * cohort.consequence_growth
        return own if cohort.area_risk is None else own + np.einsum("atl,atl->at", self.strength, cohort.area_risk)

    @property
    def grade_shares(self) -> Floats:
        """(assets, years, grades). An assessed section is in none."""
        if self.cohort.is_assessed:
            return np.zeros((*self.strength.shape[:2], GRADES))
        return last_summed(self.strength.reshape(*self.strength.shape[:2], -1, GRADES).swapaxes(2, 3))

    @cached_property
    def work_chance(self) -> Floats:
        return last_summed(self.chance)

    @cached_property
    def inspection_chance(self) -> Floats:
        return last_summed(self.chance.swapaxes(2, 3))

    @property
    def work_spend(self) -> Floats:
        """(assets, years, works), by the year in which it is paid. Upkeep stands in the place of work 0."""
        paid = instalments(self.work_chance * self.work_cost, self.cohort.dynamics.phasing)
        if self.cohort.upkeep_cost is not None:
            paid[:, :, 0] = self.cohort.upkeep_cost[:, None]
        return paid

    @property
    def inspection_spend(self) -> Floats:
        return self.inspection_chance * self.cohort.inspection_cost[:, None]

    @property
    def terminal_cost(self) -> Floats:
        return np.asarray(np.einsum("as,as->a", self.final, self.cohort.terminal_cost))


@dataclass(frozen=True)
class Score:
    """The lists by year are undiscounted. Those by asset are discounted, and in the order of the cohorts.

    An asset's risk includes its share of its area's.
    """

    spend_by_year: Floats
    risk_by_year: Floats
    pot_spend: Floats  # (pots, years)
    asset_spend: Floats
    asset_risk: Floats
    asset_after_horizon: Floats
    within_budget: bool
    within_ceilings: bool
    areas: AreaRisk | None = None

    @property
    def asset_total(self) -> Floats:
        return self.asset_spend + self.asset_risk + self.asset_after_horizon

    @property
    def spend(self) -> float:
        return float(self.asset_spend.sum())

    @property
    def risk(self) -> float:
        return float(self.asset_risk.sum())

    @property
    def after_horizon(self) -> float:
        return float(self.asset_after_horizon.sum())

    @property
    def total(self) -> float:
        return self.spend + self.risk + self.after_horizon


def evaluate(portfolio: Portfolio, plan: Plan) -> Score:
    discount, areas = portfolio.discount, portfolio.areas

    def sums(seen: Forecast) -> tuple[Floats, ...]:
        cohort, works, inspections, risk = seen.cohort, seen.work_spend, seen.inspection_spend, seen.risk
        spend = last_summed(works) + last_summed(inspections)
        pots = pot_spend(cohort, works, inspections).sum(axis=0)
        excess = seen.failure.max(axis=1) / cohort.ceiling if cohort.has_ceilings else np.zeros(1)
        by_asset = (
            spend @ discount[:-1],
            risk @ discount[:-1],
            seen.terminal_cost * discount[-1],
            excess,
            np.array([_pays_too_much(seen, portfolio.budget)]),
        )
        return spend.sum(axis=0), risk.sum(axis=0), pots, *by_asset

    shares = None if areas is None else areas.blank()
    parts = list(zip(*summarise(portfolio, plan, sums, shares), strict=True))
    spend, risk, pots = (np.sum(part, axis=0) for part in parts[:3])
    asset_spend, asset_risk, asset_end, excess, too_large = map(np.concatenate, parts[3:])
    within_budget = bool((pots <= portfolio.budget * (1 + TOLERANCE)).all() and not too_large.any())
    within_ceilings, of_areas = bool(excess.max() <= 1 + TOLERANCE), None
    if areas is not None and shares is not None:
        of_areas = area_risk(areas.cells, shares, (portfolio.assets, discount[:-1]))
        risk, asset_risk = risk + of_areas.damage.sum(axis=0), asset_risk + of_areas.by_asset
        within_ceilings &= bool((of_areas.flood_chance <= areas.ceiling * (1 + TOLERANCE)).all())
    return Score(spend, risk, pots, asset_spend, asset_risk, asset_end, within_budget, within_ceilings, of_areas)


def _pays_too_much(seen: Forecast, budget: Floats) -> bool:
    """Whether any single payment may be larger than its year's whole budget."""
    if can_pay_for_all(seen.cohort, budget):
        return False
    can_work, can_inspect = payable(seen.cohort, budget)
    if seen.cost_share is not None:
        # A certain payment is whole in the expected spend, so that shows whether it fits.
        can_work[:, : seen.cost_share.shape[1]] |= seen.cost_share[:, :, None] != 1
    return bool(seen.work_chance[~can_work].any() or seen.inspection_spend[~can_inspect].any())


def summarise(
    portfolio: Portfolio, plan: Plan, summary: Callable[[Forecast], Summary], shares: Floats | None = None
) -> list[Summary]:
    """`summary` of the forecast of each run of assets, in order. Memory stays small however many assets there are.

    `shares`, a flat array of the portfolio's areas, is filled with the chance of each strength.
    """
    kept = [] if shares is None or portfolio.areas is None else portfolio.areas.by_cohort(shares)

    def of_run(run: tuple[int, slice]) -> Summary:
        index, assets = run
        seen = forecast(portfolio.cohorts[index], plan[index], assets)
        if kept and not seen.cohort.is_assessed and (own := kept[index]) is not None:
            own[assets] = seen.strength
        return summary(seen)

    runs = [
        (index, slice(start, start + ASSETS_AT_ONCE))
        for index, cohort in enumerate(portfolio.cohorts)
        for start in range(0, len(cohort), ASSETS_AT_ONCE)
    ]
    if shares is not None and portfolio.areas is not None:
        fill_shares(portfolio.areas, hazards_under(portfolio, plan), shares)
    return in_threads(of_run, runs)


def forecast(cohort: Cohort, policies: Policies, assets: Ints | slice = slice(None)) -> Forecast:
    cohort = cohort if policies.mends else cohort.abandoned()
    cohort, first = cohort.take(assets), np.ascontiguousarray(policies.first[assets])
    cost_share = None if policies.cost_share is None else policies.cost_share[assets]
    if cohort.is_assessed:
        return Forecast(cohort, *follow_options(cohort, replace(policies, first=first)), cost_share)
    choices = Choices(policies.work, policies.inspection, policies.next)
    followed = follow(steps_of(cohort.dynamics, policies.mends), cohort, choices, first, cohort.belief[:, None])
    return Forecast(cohort, followed.chance, followed.strength, followed.final[:, 0], cost_share)
