"""A tighter bound for small portfolios, from the fact that the first year's jobs are done whole or not at all.

Only the later years' money is priced. Each asset is bounded for each first-year choice, and the best combination of
choices that fits the first year's budget is a small integer programme.
"""

from itertools import product

import numpy as np

from tideward.arrays import Floats
from tideward.planning.payments import paid_shares
from tideward.planning.pomdp.batched.charges import BARRED
from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.small.integer_programme import Candidates, choose
from tideward.planning.portfolio.solution import Watch
from tideward.planning.portfolio.subproblems import Subproblems
from tideward.planning.proof import TOLERANCE, rounded_down


def first_year_bound(subproblems: Subproblems, prices: Floats, watch: Watch) -> float:
    budget, later = subproblems.portfolio.budget, subproblems.by_pot(prices).copy()
    later[:, 0] = 0
    columns, offset = [], 0
    for solver in subproblems.solvers:
        cohort, dynamics = solver.cohort, solver.cohort.dynamics
        assets, charges = np.arange(len(cohort)), solver.charges(cohort, later)
        first_work, first_inspection = charges.work[:, 0].copy(), charges.inspection[:, 0].copy()
        paid_now = paid_shares(dynamics.phasing, subproblems.portfolio.years)[0, 0]
        for work, tier in product(range(len(dynamics.works)), range(len(dynamics.inspections))):
            for part, every, only in ((charges.work, first_work, work), (charges.inspection, first_inspection, tier)):
                part[:, 0] = BARRED
                part[:, 0, only] = every[:, only]
            bound = solver.relax(assets, charges)[0]
            spend = (cohort.work_cost[:, work] * paid_now[work])[:, None] * cohort.work_pots[:, work]
            spend = spend + cohort.inspection_cost[:, tier, None] * cohort.inspection_pots[:, tier]
            allowed = np.isfinite(bound)
            columns.append((offset + assets[allowed], bound[allowed], spend[allowed]))
        offset += len(cohort)
    candidates = Candidates(*map(np.concatenate, zip(*columns, strict=True)))
    least = choose(candidates, budget[:, 0] * (1 + TOLERANCE), tuning.QUICK_BRANCHES, watch).bound
    return (
        float(rounded_down(subproblems.constant) + least - (later * budget).sum() * (1 + TOLERANCE))
        if np.isfinite(least)
        else 0.0
    )
