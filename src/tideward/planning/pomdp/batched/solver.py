"""A class's assets at given prices of money: each one's lower bound, and a policy that comes near it.

Each asset's problem is a POMDP: the least of its discounted risk, its terminal cost, and its spend charged at the
discount factor plus the year's price. `recursion` bounds it from below, and `controller` gives the policy.
"""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from tideward.arrays import Bools, Floats, Ints, last_summed
from tideward.planning.evaluate import Forecast
from tideward.planning.forward import follow, steps_of
from tideward.planning.lanes import LANES, aligned_zeros
from tideward.planning.model import Cohort
from tideward.planning.payments import pot_spend
from tideward.planning.policy import Policies
from tideward.planning.pomdp.batched.charges import Charges, Prices, by_asset, charges_of
from tideward.planning.pomdp.batched.controller import (
    back_up,
    blank_policies,
    controllers_for,
    transitions_of,
    without_unreached,
)
from tideward.planning.pomdp.batched.graph import Layout, distinct, features, interpolated, lay_out
from tideward.planning.pomdp.batched.points import add_reached_points, clustered, points_for, pool_points
from tideward.planning.pomdp.batched.recursion import Recursed, place_starts, recurse, recursed_for
from tideward.planning.pomdp.batched.visits import Visits, visit, visits_for
from tideward.planning.proof import ROUNDING
from tideward.planning.sparse import Rows

# Deterministic time is counted from these nanoseconds, measured once, so that a search repeats on any machine.
NANOSECONDS_A_CALL, NANOSECONDS_A_WEIGHT = 1_200_000, 0.3
NANOSECONDS_A_BACKUP, NANOSECONDS_A_BACKUP_STATE = 300, 40


class Effort(NamedTuple):
    """How many beliefs each year of a policy is backed up at, and how many times."""

    points: int
    passes: int


class Relaxed(NamedTuple):
    """For each asset: the `bound` on its cost at the prices, and what the choices behind it lead to."""

    bound: Floats
    total: Floats  # at face value
    own_total: Floats  # without the cohort's `area_risk`
    spend: Floats  # (assets, pots × years)
    strength: Floats  # (assets, years, strengths), or empty in a cohort with no `area_risk`


@dataclass(frozen=True, eq=False)
class Priced:
    """As `Relaxed`, for real policies."""

    bound: Floats
    total: Floats
    own_total: Floats
    spend: Floats
    strength: Floats
    failure: Floats  # (assets, years), or empty in a cohort with no ceilings
    policies: Policies

    def take(self, assets: Ints) -> "Priced":
        return Priced(**{name: getattr(self, name)[assets] for name in ARRAYS}, policies=self.policies.take(assets))

    @staticmethod
    def join(parts: Sequence["Priced"]) -> "Priced":
        arrays = {name: np.concatenate([getattr(part, name) for part in parts]) for name in ARRAYS}
        return Priced(**arrays, policies=Policies.join([part.policies for part in parts]))

    def with_rows(self, assets: Ints, other: "Priced") -> "Priced":
        """With the other's entries, in order, in place of those of some assets."""
        order = np.arange(len(self.total))
        order[assets] = len(order) + np.arange(len(assets))
        return Priced.join([self, other]).take(order)

    def where(self, chosen: Bools, other: "Priced") -> "Priced":
        """These assets' entries, with the other's where `chosen`."""
        if chosen.all() or not chosen.any():
            return other if chosen.any() else self
        return Priced.join([self, other]).take(np.arange(len(chosen)) + len(chosen) * chosen)


ARRAYS = (*Relaxed._fields, "failure")


@dataclass(frozen=True)
class _Placed:
    """A graph with the starting beliefs placed on it. The two change together, so an interruption cannot part them."""

    layout: Layout
    starts: Rows
    clusters: dict[int, Ints] = field(default_factory=dict)


class ClassSolver:
    """`failure_price` (assets, years), where it is given, is added to the discounted cost of failing.

    A `dated` solver's policies do not heed failures.
    """

    def __init__(self, cohort: Cohort, discount: Floats, layout: Layout | None = None, dated: bool = False) -> None:
        self.cohort, self.discount, self.years = cohort, discount, len(discount) - 1
        self.has_ceilings = cohort.has_ceilings
        self.nanoseconds: list[int] = []
        self.steps = steps_of(cohort.dynamics)
        self.transitions = transitions_of(cohort.dynamics, cohort.dynamics.after_failure > 0 and not dated)
        self.start_beliefs, self.start_of = distinct(cohort.belief)
        self._graphs: list[_Placed] = []
        self.use(layout or lay_out(cohort.dynamics, cohort.strengths, np.eye(cohort.dynamics.states)))

    def with_area_risk(self, area_risk: Floats | None) -> "ClassSolver":
        """A solver for the same assets, which shares this one's graph as it grows."""
        other = copy.copy(self)
        other.cohort = replace(self.cohort, area_risk=area_risk)
        return other

    @property
    def _placed(self) -> _Placed:
        return self._graphs[0]

    @property
    def layout(self) -> Layout:
        return self._placed.layout

    def use(self, layout: Layout) -> None:
        self.nanoseconds.append(layout.successors.belief.size * len(layout.graph.belief))
        self._graphs[:] = [_Placed(layout, interpolated(self.start_beliefs, layout.graph.belief, layout.gain))]

    def charges(self, part: Cohort, prices: Prices, failure_price: Floats | None = None) -> Charges:
        return charges_of(part, self.discount, prices, failure_price)

    def _recursions(self, assets: Ints, charges: Charges, visits: Visits | None) -> Iterator[tuple[Floats, Recursed]]:
        """For each group in turn: its assets' bounds, and its recursion. `visits` then has the group's own."""
        placed = self._placed
        graph = placed.layout.graph
        recursed = recursed_for(graph, self.years)
        bounds, starts = np.empty(len(assets)), self.start_of[assets]
        at_start = np.empty((len(graph.belief), LANES)) if visits is None else visits.node[0]
        for group, start in enumerate(range(0, len(assets), LANES)):
            own = slice(start, start + LANES)
            recurse(graph, charges, group, recursed)
            place_starts(placed.starts, starts[own], recursed.value[0], at_start, bounds[own])
            if visits is not None:
                visit(graph, charges, group, recursed, visits)
            yield bounds[own], recursed

    def relax(self, assets: Ints, charges: Charges, visits: Visits | None = None) -> tuple[Floats, Recursed]:
        """The bounds, before any allowance for rounding, and the last group's recursion."""
        self._count(len(assets))
        bounds, recursions = zip(*self._recursions(assets, charges, visits), strict=True)
        return np.concatenate(bounds), recursions[-1]

    def bounds(self, assets: Ints, prices: Floats) -> Floats:
        return self.relax(assets, self.charges(self.cohort.take(assets), prices))[0] * (1 - ROUNDING)

    def bounded(self, assets: Ints, prices: Floats) -> Relaxed:
        part = self.cohort.take(assets)
        charges = self.charges(part, prices)
        visits = visits_for(self.layout.graph, charges)
        bound, _ = self.relax(assets, charges, visits)
        strength = by_asset(visits.strength[:, : self.years * (part.area_risk is not None)], len(assets))
        relaxed = Forecast(part, by_asset(visits.chance, len(assets)), strength, np.zeros(part.belief.shape))
        spend = _by_row(pot_spend(part, relaxed.work_spend, relaxed.inspection_spend))
        total = bound - spend @ prices.ravel()
        return Relaxed(bound * (1 - ROUNDING), total, total - self.area_total(assets, strength), spend, strength)

    def area_total(self, assets: Ints, strength: Floats) -> Floats:
        """The discounted `area_risk` of some assets with these chances of each strength."""
        if self.cohort.area_risk is None:
            return np.zeros(len(assets))
        return np.asarray(np.einsum("atl,atl->at", strength, self.cohort.area_risk[assets]) @ self.discount[:-1])

    def solve(self, assets: Ints, prices: Prices, effort: Effort, failure_price: Floats | None = None) -> Priced:
        """Each asset's bound, and a policy from backups at the beliefs that its relaxation visits."""
        part, placed = self.cohort.take(assets), self._placed
        graph, dynamics, charges = placed.layout.graph, part.dynamics, self.charges(part, prices, failure_price)
        if effort.points not in placed.clusters:
            placed.clusters[effort.points] = clustered(features(dynamics, graph.belief), effort.points)
        self._count(len(assets), effort.points * effort.passes**2)
        # A cluster gives a point for each work that is taken in it. A later pass adds the last policy's own beliefs.
        cluster, most_pooled = placed.clusters[effort.points], effort.points * 3 // 2
        width = most_pooled * min(effort.passes, 2)
        points, space = points_for(self.years, width, dynamics.states), controllers_for(dynamics.states, width)
        pools = aligned_zeros((cluster.max() + 1) * len(dynamics.works), dynamics.states + 2, LANES)
        visits, bounds, start = visits_for(graph, charges), [], part.belief[:, None]
        first, choices = blank_policies(len(part), self.years, width, self.transitions.branches)
        for group, (bound, recursed) in enumerate(self._recursions(assets, charges, visits)):
            own = slice(group * LANES, (group + 1) * LANES)
            bounds.append(bound)
            pool_points(graph, cluster, recursed.work, visits.node, most_pooled, pools, points)
            points.belief[0, 0, :, : len(bound)] = part.belief[own].T
            for done in range(effort.passes):
                if done:
                    followed = follow(self.steps, part.take(own), choices, first[own], start[own], keeps="mass")
                    add_reached_points(first[own], followed, points)
                back_up(self.transitions, charges, group, points, space, first[own], choices)
        followed = follow(self.steps, part, choices, first, start, keeps="reached")
        first, choices = without_unreached(first, choices, followed.reached)
        seen = Forecast(part, followed.chance, followed.strength, followed.final[:, 0])
        return self.scored(seen, Policies(first, *choices), np.concatenate(bounds))

    def scored(self, seen: Forecast, policies: Policies, bound: Floats) -> Priced:
        part, failure = seen.cohort, seen.failure
        works, inspections = seen.work_spend, seen.inspection_spend
        by_year = last_summed(works) + last_summed(inspections)
        by_year += failure * part.consequence[:, None] * part.consequence_growth
        total = own_total = by_year @ self.discount[:-1] + self.discount[-1] * seen.terminal_cost
        strength = np.zeros((len(part), 0, part.strengths))
        if part.area_risk is not None:
            strength = seen.strength
            total = own_total + np.einsum("atl,atl->at", strength, part.area_risk) @ self.discount[:-1]
        spend = _by_row(pot_spend(part, works, inspections))
        return Priced(
            bound, total, own_total, spend, strength, failure[:, : self.years * self.has_ceilings].copy(), policies
        )

    def _count(self, assets: int, points: int = 0) -> None:
        recursion = NANOSECONDS_A_WEIGHT * len(self.layout.graph.onward.value) * (assets + LANES / 2)
        backups = points * assets * (NANOSECONDS_A_BACKUP + NANOSECONDS_A_BACKUP_STATE * self.cohort.dynamics.states)
        self.nanoseconds.append(int(NANOSECONDS_A_CALL + self.years * (recursion + backups)))


def _by_row(spend: Floats) -> Floats:
    assets, pots, years = spend.shape
    return spend.reshape(assets, pots * years)
