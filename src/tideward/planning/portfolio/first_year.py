"""A tighter bound for small portfolios, from the fact that the first year's jobs are done whole or not at all.

Only the later years' money is priced. Each asset is bounded for each first-year choice, and the best combination of
choices that fits the first year's budget is a small integer programme.
"""

from itertools import product

import numpy as np

from tideward.arrays import Floats
from tideward.planning.portfolio.choice import choose
from tideward.planning.portfolio.offers import Offers
from tideward.planning.portfolio.recursion import BARRED

MOST_NODES = 200


def first_year_bound(offers: Offers, prices: Floats) -> float:
    budget, later = offers.portfolio.budget, offers.by_pot(prices).copy()
    later[:, 0] = 0
    columns, offset = [], 0
    for pricer in offers.pricers:
        cohort, dynamics = pricer.cohort, pricer.cohort.dynamics
        assets, charges = np.arange(len(cohort)), pricer.charges(cohort, later)
        first_work, first_inspection = charges.work[:, 0].copy(), charges.inspection[:, 0].copy()
        paid_now = dynamics.phasing[:, 0] if offers.portfolio.years > 1 else np.ones(len(dynamics.works))
        for work, tier in product(range(len(dynamics.works)), range(len(dynamics.inspections))):
            for part, every, only in ((charges.work, first_work, work), (charges.inspection, first_inspection, tier)):
                part[:, 0] = BARRED
                part[:, 0, only] = every[:, only]
            bound = pricer.imagined(assets, charges)[0].bound
            spend = (cohort.work_cost[:, work] * paid_now[work])[:, None] * cohort.work_pots[:, work]
            spend = spend + cohort.inspection_cost[:, tier, None] * cohort.inspection_pots[:, tier]
            allowed = np.isfinite(bound)
            columns.append((offset + assets[allowed], bound[allowed], spend[allowed]))
        offset += len(cohort)
    asset, bound, spend = map(np.concatenate, zip(*columns, strict=True))
    least = choose(asset, bound, spend, budget[:, 0] * (1 + 1e-9), MOST_NODES).bound
    return float(least * (1 - 1e-8) - (later * budget).sum()) if np.isfinite(least) else 0.0
