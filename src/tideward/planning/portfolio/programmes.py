"""Lists every dated programme that could be part of the best plan, for portfolios small enough.

At any prices, a plan's total is at least the priced bound plus each asset's excess over its own bound. So a programme
whose excess is above the gap of a plan in hand cannot be part of a better one.
"""

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.planning.portfolio.pricing import ClassPricer

WIDEST = 20_000


def programmes_under(pricer: ClassPricer, asset: int, prices: Floats, limit: float) -> Ints | None:
    """(programmes, years) of works: all whose priced cost is at most `limit`. None if there are too many to list."""
    dynamics, assets = pricer.cohort.dynamics, np.array([asset])
    charges = pricer.charges(pricer.cohort.take(assets), prices)
    # A corner's bound holds for its state however the asset came there, and cost is concave in the belief.
    corners = pricer.imagined(assets, charges)[1].value[:, : dynamics.states, 0]
    work_cost, inspection_cost, risk = (part[0, :, :, 0] for part in charges[:3])
    beliefs, costs, works = pricer.cohort.belief[assets], np.zeros(1), np.zeros((1, 0), np.uint8)
    for year in range(len(risk)):
        worked = np.einsum("ns,wst->nwt", beliefs, dynamics.effect, optimize=True)
        costs = costs[:, None] + work_cost[year] + inspection_cost[year].min() + worked @ risk[year, dynamics.level]
        beliefs = worked @ dynamics.deterioration
        parent, work = np.nonzero(costs + beliefs @ corners[year + 1] <= limit * (1 + 1e-9))
        if len(parent) > WIDEST:
            return None
        beliefs, costs = beliefs[parent, work], costs[parent, work]
        works = np.column_stack([works[parent], work.astype(np.uint8)])
    return works
