"""Keeps an asset's chance of failure under its ceiling, by adding to the cost of failing in the years that pass it."""

import numpy as np

from tideward.arrays import Bools, Floats, Ints
from tideward.planning.portfolio.market import Quote
from tideward.planning.portfolio.pricing import ClassPricer, Effort, Priced

TRIES = 10
RELAXATION = 0.7
SAFEST = 1e6


def over_ceiling(pricer: ClassPricer, assets: Ints, priced: Priced) -> Bools:
    """(assets, years)."""
    return np.asarray(priced.failure > pricer.cohort.ceiling[assets, None] * (1 + 1e-12))


def _unit(pricer: ClassPricer, assets: Ints) -> Floats:
    """(assets, years): the penalty at which a year at the ceiling costs as much as the dearest work."""
    cohort = pricer.cohort
    dearest = cohort.work_cost[assets].max(axis=1) + 1e-9 * (1 + cohort.consequence[assets])
    return np.asarray((dearest / cohort.ceiling[assets])[:, None] * pricer.discount[:-1])


def safest(pricer: ClassPricer, assets: Ints, effort: Effort) -> Priced:
    free = np.zeros((pricer.cohort.work_pots.shape[2], len(pricer.discount) - 1))
    return pricer.solve(assets, free, effort, SAFEST * _unit(pricer, assets))


def solve_under_ceilings(
    pricer: ClassPricer, assets: Ints, prices: Floats | Quote, effort: Effort, penalty: Floats
) -> Priced:
    """`penalty` (assets, years) is kept between calls. An asset left over its ceiling gets an infinite total."""
    unit = _unit(pricer, assets)
    own = penalty[assets] * RELAXATION
    priced = pricer.solve(assets, prices, effort, own)
    for attempt in range(TRIES):
        over = over_ceiling(pricer, assets, priced)
        if not over.any():
            break
        own = np.where(over, np.maximum(own * (1.4 + 0.3 * attempt), 0.01 * unit * 1.5**attempt), own)
        priced = priced.where(np.asarray(over.any(axis=1)), pricer.solve(assets, prices, effort, own))
    penalty[assets] = np.minimum(own, SAFEST * unit)
    priced.total[over_ceiling(pricer, assets, priced).any(axis=1)] = np.inf
    return priced


def bounds_under_ceilings(pricer: ClassPricer, assets: Ints, prices: Floats, penalty: Floats, steps: int) -> Floats:
    """Any penalty gives a bound, once its charge at the ceiling is given back. This climbs towards the best."""
    ceiling, unit = pricer.cohort.ceiling[assets, None], _unit(pricer, assets)
    best, own = pricer.bounds(assets, prices)[0], penalty[assets] * 0.5
    for step in range(steps):
        priced = pricer.solve(assets, prices, Effort(8, 1), own)
        best = np.maximum(best, priced.bound - (own * ceiling).sum(axis=1))
        excess = np.clip(priced.failure / ceiling - 1, -1, 1)
        own = np.maximum(own + excess * (own + 0.01 * unit) / np.sqrt(step + 2), 0)
    return best
