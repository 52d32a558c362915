"""When a work is paid for, and which payments a budget bars.

`phasing[work, lag]` is the share of a work's cost that is paid `lag` years after it. There are two rules:

- An instalment that would fall after the horizon is paid in the last year (`due_years`).
- No single payment may be larger than the whole budget of its year and pot (`payable`).
"""

from dataclasses import replace

import numpy as np

from tideward.arrays import Bools, Floats, Ints
from tideward.planning.model import Cohort, Portfolio

# A payment that equals the budget must fit, however each was rounded.
ROUNDING = 1e-12


def due_years(years: int, lags: int) -> Ints:
    """(years, lags): the year in which each instalment of a work begun in each year is paid."""
    return np.asarray(np.minimum(np.arange(years)[:, None] + np.arange(lags), years - 1))


def paid_shares(phasing: Floats, years: int) -> Floats:
    """(year begun, year paid, works): the share of each work's cost."""
    shares = np.zeros((years, years, len(phasing)))
    for due, share in zip(due_years(years, phasing.shape[1]).T, phasing.T, strict=True):
        shares[np.arange(years), due] += share
    return shares


def instalments(begun: Floats, phasing: Floats) -> Floats:
    """From the cost of the works begun in each year to what is paid in each, both (assets, years, works)."""
    if phasing.shape[1] == 1:
        return begun
    shares = paid_shares(phasing, begun.shape[1])
    return np.asarray(begun.transpose(2, 0, 1) @ shares.transpose(2, 0, 1)).transpose(1, 2, 0)


def pot_spend(cohort: Cohort, works: Floats, inspections: Floats) -> Floats:
    """(assets, pots, years), from what is paid for each activity, (assets, years, activities)."""
    by_pot = works @ cohort.work_pots.astype(float) + inspections @ cohort.inspection_pots.astype(float)
    return np.asarray(by_pot.transpose(0, 2, 1))


def upkeep_by_pot(portfolio: Portfolio) -> Floats:
    """(pots, 1): what routine upkeep takes from each pot in every year."""
    paid = [c.upkeep_cost @ c.work_pots[:, 0] for c in portfolio.cohorts if c.upkeep_cost is not None]
    return np.asarray(sum(paid, np.zeros(len(portfolio.budget))))[:, None]


def yearly_upkeep(portfolio: Portfolio) -> float:
    return sum(float(cohort.upkeep_cost.sum()) for cohort in portfolio.cohorts if cohort.upkeep_cost is not None)


def payment_factors(phasing: Floats, factor: Floats) -> Floats:
    """What a unit of each work's cost comes to if it is begun in each year, where a unit paid counts as `factor`.

    `factor` broadcasts to (years, works, ...), which is the shape of the answer.
    """
    years, (works, lags) = len(factor), phasing.shape
    by_work = np.broadcast_to(factor, (years, works, *factor.shape[2:]))
    if lags == 1:
        return by_work
    return np.asarray(np.einsum("tlw...,wl->tw...", by_work[due_years(years, lags)], phasing))


def affordable(portfolio: Portfolio) -> Portfolio:
    """The portfolio with every activity barred that it could not pay for."""
    if not portfolio.pots:
        return portfolio
    return replace(portfolio, cohorts=tuple(_barred(cohort, portfolio.budget) for cohort in portfolio.cohorts))


def _barred(cohort: Cohort, budget: Floats) -> Cohort:
    if can_pay_for_all(cohort, budget):
        return cohort
    works, inspections = payable(cohort, budget)
    return replace(
        cohort, work_allowed=cohort.work_allowed & works, inspection_allowed=cohort.inspection_allowed & inspections
    )


def can_pay_for_all(cohort: Cohort, budget: Floats) -> bool:
    """Whether even the leanest year could pay the whole of the largest cost. It is quick, and usually so."""
    largest = max(cohort.work_cost.max(initial=0), cohort.inspection_cost.max(initial=0))
    return bool((largest <= budget).all())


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
    shares = paid_shares(phasing, years)
    fits = np.ones((len(cost), years, cost.shape[1]), bool)
    for pot, limits in enumerate(budget):
        largest_cost = np.divide(limits[:, None], shares, out=np.full(shares.shape, np.inf), where=shares > 0)
        fits &= (cost[:, None] <= largest_cost.min(axis=1) * (1 + ROUNDING)) | ~pots[:, None, :, pot]
    return fits
