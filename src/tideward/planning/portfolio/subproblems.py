"""The subproblems of the Lagrangian: at given prices of money, each asset is a POMDP of its own.

They are solved in blocks of neighbouring assets of one class. Prices here are flat, with a *row* for each pot and year.
"""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tideward.arrays import GRADES, Bools, Floats, Ints
from tideward.planning.evaluate import forecast
from tideward.planning.lanes import LANES
from tideward.planning.model import Cohort, Portfolio
from tideward.planning.policy import Plan, Policies
from tideward.planning.pomdp.batched.charges import Prices
from tideward.planning.pomdp.batched.graph import Layout
from tideward.planning.pomdp.batched.growth import grow, rough_sizes
from tideward.planning.pomdp.batched.solver import ClassSolver, Effort, Priced, Relaxed
from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.ceilings import bounds_under_ceilings, solve_under_ceilings
from tideward.threads import in_threads


class Block(NamedTuple):
    """Neighbouring assets of one cohort. `place` is where they stand among all the portfolio's."""

    cohort: int
    assets: Ints
    place: slice


def waves(blocks: Sequence[int], random: np.random.Generator) -> list[list[int]]:
    """The blocks in a random order, in groups that are solved side by side at the same prices."""
    order = random.permutation(blocks).tolist()
    size = tuning.WAVE * max(len(order) // tuning.WAVE // tuning.FEWEST_LARGE_WAVES, 1)
    return [order[start : start + size] for start in range(0, len(order), size)]


def mandatory_policies(cohort: Cohort, assets: Ints) -> Policies:
    """The policies that do only what they must."""
    return Policies.dated(cohort.work_allowed[assets].argmax(axis=2), cohort.inspection_allowed[assets].argmax(axis=2))


def breaks_rules(cohort: Cohort, policies: Policies) -> Bools:
    """(assets,): whether any node makes a choice that is not allowed. The nodes must lie in order, with no gaps."""
    asset, year = np.divmod(
        np.repeat(np.arange(policies.first[:, 1:].size), np.diff(policies.first).ravel()), policies.years
    )
    is_allowed = (
        cohort.work_allowed[asset, year, policies.work] & cohort.inspection_allowed[asset, year, policies.inspection]
    )
    return np.bincount(asset[~is_allowed], minlength=len(cohort)) > 0


class Subproblems:
    """`layouts` are graphs that were grown already, one for each cohort. `constant` is added to every total."""

    def __init__(
        self, portfolio: Portfolio, layouts: Sequence[Layout] = (), dated: bool = False, constant: float = 0.0
    ) -> None:
        self.portfolio, self.constant, cohorts = portfolio, constant, portfolio.cohorts
        self.solvers = [
            ClassSolver(cohort, portfolio.discount, layouts[index] if layouts else None, dated)
            for index, cohort in enumerate(cohorts)
        ]
        self.failure_prices = [
            np.zeros((len(cohort), portfolio.years)) if cohort.has_ceilings else None for cohort in cohorts
        ]
        groups = np.clip(portfolio.assets // tuning.BLOCKS_WANTED // LANES, 1, tuning.LARGEST_BLOCK // LANES)
        size, offset = int(groups) * LANES, 0
        self.blocks: list[Block] = []
        for index, cohort in enumerate(cohorts):
            for start in range(0, len(cohort), size):
                end = min(start + size, len(cohort))
                self.blocks.append(Block(index, np.arange(start, end), slice(offset + start, offset + end)))
            offset += len(cohort)

    def with_area_risk(self, by_cohort: Sequence[Floats | None], constant: float = 0.0) -> "Subproblems":
        """The same subproblems, on the same graphs, with another linear risk and this much more in every total."""
        other = copy.copy(self)
        other.solvers = [solver.with_area_risk(own) for solver, own in zip(self.solvers, by_cohort, strict=True)]
        other.portfolio = replace(self.portfolio, cohorts=tuple(solver.cohort for solver in other.solvers))
        other.constant = self.constant + constant
        return other

    @property
    def sizes(self) -> Floats:
        return np.concatenate([rough_sizes(cohort) for cohort in self.portfolio.cohorts])

    @property
    def deterministic_seconds(self) -> float:
        """The work done so far. It is counted, not timed, so that a search repeats on any machine."""
        return 1e-9 * sum(sum(solver.nanoseconds) for solver in self.solvers)

    def by_pot(self, rows: Floats) -> Floats:
        return rows.reshape(rows.shape[:-1] + self.portfolio.budget.shape)

    def grow(self, prices: Floats, nodes: int) -> None:
        """Grows each class's graph. `nodes` is for a class of five states and an average share of the total."""

        def grow_one(index: int) -> None:
            cohort = self.portfolio.cohorts[index]
            share = len(self.solvers) * rough_sizes(cohort).sum() / self.sizes.sum()
            factor = (cohort.dynamics.states / GRADES) ** tuning.NODES_BY_STATES
            factor *= np.clip(np.sqrt(share), *tuning.NODES_BY_SHARE)
            factor *= 1 if cohort.dynamics.is_observed else tuning.NODES_IF_UNOBSERVED
            grow(self.solvers[index], self.by_pot(prices), int(nodes * factor), self.failure_prices[index])

        in_threads(grow_one, range(len(self.solvers)))

    def policies(self, block: Block, prices: Prices, effort: Effort) -> Priced:
        solver, failure_price = self.solvers[block.cohort], self.failure_prices[block.cohort]
        prices = self.by_pot(prices) if isinstance(prices, np.ndarray) else prices
        if failure_price is None:
            return solver.solve(block.assets, prices, effort)
        return solve_under_ceilings(solver, block.assets, prices, effort, failure_price)

    def relaxed(self, block: Block, prices: Floats) -> Relaxed | Priced:
        """The choices behind each asset's bound: quicker than a policy, and much like one."""
        cohort = self.portfolio.cohorts[block.cohort]
        # The bound knows nothing of ceilings, and is too hopeful where nothing is ever learned.
        if cohort.has_ceilings or not cohort.dynamics.is_observed:
            effort = tuning.QUICK if cohort.dynamics.is_observed else tuning.QUICK_UNOBSERVED
            return self.policies(block, prices, effort)
        return self.bounded(block, prices)

    def bounds(self, block: Block, prices: Floats) -> Floats:
        return self.solvers[block.cohort].bounds(block.assets, self.by_pot(prices))

    def bounded(self, block: Block, prices: Floats) -> Relaxed:
        return self.solvers[block.cohort].bounded(block.assets, self.by_pot(prices))

    def asset_bounds(self, prices: Floats) -> Floats:
        """No policy of an asset costs less than this, with its spend charged at the prices."""
        steps = tuning.CEILING_STEPS_IF_FEW if self.portfolio.assets <= tuning.FEW else tuning.CEILING_STEPS

        def bounds(block: Block) -> Floats:
            solver, failure_price = self.solvers[block.cohort], self.failure_prices[block.cohort]
            if failure_price is None:
                return self.bounds(block, prices)
            return bounds_under_ceilings(solver, block.assets, self.by_pot(prices), failure_price, steps)

        return np.concatenate(in_threads(bounds, self.blocks))

    def scored(self, block: Block, policies: Policies) -> Priced:
        """`policies` are the block's own."""
        solver = self.solvers[block.cohort]
        seen = forecast(solver.cohort.take(block.assets), policies)
        return solver.scored(seen, policies, np.zeros(len(policies)))

    def reprice(self, block: Block, priced: Priced) -> Priced:
        """With its totals under these subproblems' linear risk."""
        solver = self.solvers[block.cohort]
        return replace(priced, total=priced.own_total + solver.area_total(block.assets, priced.strength))

    def repriced(self, held: Sequence[Priced]) -> list[Priced]:
        return list(map(self.reprice, self.blocks, held))

    def split(self, plan: Plan) -> list[Priced]:
        return in_threads(lambda block: self.scored(block, plan[block.cohort].take(block.assets)), self.blocks)

    def joined(self, held: Sequence[Priced]) -> Plan:
        by_cohort: list[list[Policies]] = [[] for _ in self.solvers]
        for block, priced in zip(self.blocks, held, strict=True):
            by_cohort[block.cohort].append(priced.policies)
        return tuple(map(Policies.join, by_cohort))

    def mandatory(self, block: Block) -> Priced:
        return self.scored(block, mandatory_policies(self.portfolio.cohorts[block.cohort], block.assets))
