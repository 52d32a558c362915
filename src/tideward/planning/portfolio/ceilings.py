"""Keeps an asset's chance of failure p_t under its ceiling c, by a Lagrange multiplier on each year's limit.

A *failure price* ν_t ≥ 0 adds ν_t p_t to the asset's cost. The least such cost, less Σ_t ν_t c, is a lower bound for
any ν, and raising ν in the years that pass the ceiling leads to a policy that keeps it. See Altman, "Constrained Markov
decision processes".
"""

from dataclasses import replace

import numpy as np

from tideward.arrays import Bools, Floats, Ints
from tideward.planning.pomdp.batched.charges import Prices
from tideward.planning.pomdp.batched.solver import ClassSolver, Effort, Priced
from tideward.planning.portfolio import tuning
from tideward.planning.proof import ROUNDING, TOLERANCE

# A failure price, in the unit of `_unit`, at which nothing else counts.
SAFEST = 1e6


def over_ceiling(solver: ClassSolver, assets: Ints, priced: Priced) -> Bools:
    """(assets, years), with no years in a cohort that has no ceilings."""
    return np.asarray(priced.failure > solver.cohort.ceiling[assets, None] * (1 + 1e-12))


def _unit(solver: ClassSolver, assets: Ints) -> Floats:
    """(assets, years): the failure price at which a year at the ceiling costs as much as the most expensive work."""
    cohort = solver.cohort
    largest_cost = cohort.work_cost[assets].max(axis=1) + 1e-9 * (1 + cohort.consequence[assets])
    return np.asarray((largest_cost / cohort.ceiling[assets])[:, None] * solver.discount[:-1])


def safest(solver: ClassSolver, assets: Ints) -> Priced:
    free = np.zeros((solver.cohort.work_pots.shape[2], solver.years))
    return solver.solve(assets, free, tuning.THOROUGH, SAFEST * _unit(solver, assets))


def solve_under_ceilings(
    solver: ClassSolver, assets: Ints, prices: Prices, effort: Effort, failure_price: Floats
) -> Priced:
    """`failure_price` (assets, years) is kept between calls. An asset left over its ceiling gets an infinite total."""
    unit = _unit(solver, assets)
    own = failure_price[assets] * tuning.FAILURE_PRICE_DECAY
    priced = solver.solve(assets, prices, effort, own)
    for attempt, growth in enumerate(tuning.FAILURE_PRICE_GROWTHS):
        over = over_ceiling(solver, assets, priced)
        if not over.any():
            break
        least = tuning.FIRST_FAILURE_PRICE * unit * tuning.FIRST_FAILURE_PRICE_GROWTH**attempt
        own = np.where(over, np.maximum(own * growth, least), own)
        priced = priced.where(np.asarray(over.any(axis=1)), solver.solve(assets, prices, effort, own))
    failure_price[assets] = np.minimum(own, SAFEST * unit)
    excluded = np.where(over_ceiling(solver, assets, priced).any(axis=1), np.inf, 0)
    return replace(priced, total=priced.total + excluded, own_total=priced.own_total + excluded)


def bounds_under_ceilings(
    solver: ClassSolver, assets: Ints, prices: Floats, failure_price: Floats, steps: int
) -> Floats:
    """The best bound over some subgradient steps. They start at half the prices that the policies needed."""
    ceiling, unit = solver.cohort.ceiling[assets, None], _unit(solver, assets)
    best, own = solver.bounds(assets, prices), failure_price[assets] / 2
    for step in range(steps):
        priced = solver.solve(assets, prices, tuning.QUICK, own)
        best = np.maximum(best, priced.bound * (1 - ROUNDING) - (own * ceiling).sum(axis=1) * (1 + TOLERANCE))
        excess = np.clip(priced.failure / ceiling - 1, -1, 1)
        own = np.maximum(own + excess * (own + tuning.FIRST_FAILURE_PRICE * unit) / np.sqrt(step + 2), 0)
    return best
