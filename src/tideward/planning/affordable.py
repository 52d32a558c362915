"""No plan may call for a single payment larger than that year's whole budget."""

from dataclasses import replace

import numpy as np

from tideward.arrays import Bools, Floats
from tideward.planning.model import Cohort, Portfolio


def affordable(portfolio: Portfolio) -> Portfolio:
    """The portfolio with every such payment barred."""
    if not portfolio.pots:
        return portfolio
    return replace(portfolio, cohorts=tuple(_barred(cohort, portfolio.budget) for cohort in portfolio.cohorts))


def _barred(cohort: Cohort, budget: Floats) -> Cohort:
    works, inspections = payable(cohort, budget)
    return replace(
        cohort, work_allowed=cohort.work_allowed & works, inspection_allowed=cohort.inspection_allowed & inspections
    )


def payable(cohort: Cohort, budget: Floats) -> tuple[Bools, Bools]:
    """The works and the inspections that each asset could pay for in each year."""
    at_once = np.ones((len(cohort.dynamics.inspections), 1))
    return (
        _fits(cohort.work_cost, cohort.dynamics.phasing, cohort.work_pots, budget),
        _fits(cohort.inspection_cost, at_once, cohort.inspection_pots, budget),
    )


def _fits(cost: Floats, phasing: Floats, pots: Bools, budget: Floats) -> Bools:
    """(assets, years, activities): whether every instalment of an activity begun in that year can be paid."""
    years = budget.shape[1]
    shares = np.zeros((years, years, len(phasing)))
    for lag, share in enumerate(phasing.T):
        shares[np.arange(years), np.minimum(np.arange(years) + lag, years - 1)] += share
    fits = np.ones((len(cost), years, cost.shape[1]), bool)
    for pot, limits in enumerate(budget):
        dearest = np.divide(limits[:, None], shares, out=np.full(shares.shape, np.inf), where=shares > 0).min(axis=1)
        fits &= (cost[:, None] <= dearest * (1 + 1e-12)) | ~pots[:, None, :, pot]
    return fits
