"""Gives each subproblem to the one-asset solver, which is slower and tighter than the class's shared graph."""

from functools import partial

import numpy as np

from tideward.arrays import Floats
from tideward.planning.model import Cohort
from tideward.planning.policy import Policies
from tideward.planning.pomdp.batched.solver import Priced
from tideward.planning.pomdp.single.asset import budget_prices, solve_asset
from tideward.planning.pomdp.single.process import AssetSolution
from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.solution import Watch
from tideward.planning.portfolio.subproblems import Subproblems
from tideward.threads import in_threads


def solve_singly(subproblems: Subproblems, prices: Floats, gap: float, watch: Watch) -> tuple[list[Priced], Floats]:
    """Each block's policies, and each asset's bound."""
    discount = subproblems.portfolio.discount

    def solve(cohort: Cohort, asset: int) -> AssetSolution:
        watch.check()
        own_prices = budget_prices(cohort, asset, discount, subproblems.by_pot(prices))
        return solve_asset(cohort, asset, discount, own_prices, gap=gap, most_nodes=tuning.MOST_SINGLE_NODES)

    found, bounds = [], []
    for block in subproblems.blocks:
        solver = subproblems.solvers[block.cohort]
        if solver.transitions.branches > 1:
            found.append(subproblems.policies(block, prices, tuning.THOROUGH))
            bounds += subproblems.bounded(block, prices).bound.tolist()
            continue
        solutions = in_threads(partial(solve, solver.cohort), block.assets.tolist())
        found.append(subproblems.scored(block, Policies.join([solution.policies for solution in solutions])))
        bounds += [solution.bound for solution in solutions]
    return found, np.array(bounds)
