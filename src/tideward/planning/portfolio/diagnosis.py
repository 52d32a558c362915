"""Why no plan keeps all the limits, and the least budget that would do."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from tideward.arrays import Floats
from tideward.planning.model import Portfolio
from tideward.planning.portfolio.ceilings import over_ceiling, safest
from tideward.planning.portfolio.clash import ClashError
from tideward.planning.portfolio.offers import Offers
from tideward.planning.portfolio.pricing import Effort

HALVINGS = 5


def has_choices(portfolio: Portfolio) -> bool:
    return all(c.work_allowed.any(axis=2).all() and c.inspection_allowed.any(axis=2).all() for c in portfolio.cohorts)


def ceiling_clash(portfolio: Portfolio) -> ClashError | None:
    """The assets that pass their ceiling even under their safest policy, with money no object."""
    offers = Offers(portfolio)
    over = np.zeros((portfolio.assets, portfolio.years), bool)
    for block in offers.blocks:
        pricer = offers.pricers[block.cohort]
        over[block.place] = over_ceiling(pricer, block.assets, safest(pricer, block.assets, Effort(16, 2)))
    return ClashError(_listed(over.any(axis=1)), _listed(over.any(axis=0))) if over.any() else None


def budget_clash(portfolio: Portfolio, keeps: Callable[[Floats], bool] | None) -> ClashError:
    """With no ceilings, the mandatory spend settles it. With them, `keeps` searches for a plan within a budget."""
    offers, budget = Offers(portfolio), portfolio.budget
    mandatory = offers.by_pot(np.concatenate([offers.least(block).spend for block in offers.blocks]))
    needed = mandatory.sum(axis=0)
    short, floor = needed > budget * (1 + 1e-10), np.maximum(needed, budget)
    clashes = [
        ClashError(_listed(mandatory[:, pot, short[pot]].any(axis=1)), _listed(short[pot]), pot, tuple(floor[pot]))
        for pot in _listed(short.any(axis=1))
    ]
    if keeps is not None and not (clashes and keeps(np.ceil(floor))):
        enough = _enough_for_ceilings(floor, keeps)
        held = _listed(np.concatenate([cohort.ceiling < 1 for cohort in portfolio.cohorts]))
        raised = _listed((enough > floor).any(axis=1)) or (() if clashes else (0,))
        clashes += [ClashError(held, (), pot, tuple(enough[pot]), proven=False) for pot in raised]
    first, *others = clashes
    return replace(first, others=tuple(others))


def _enough_for_ceilings(budget: Floats, keeps: Callable[[Floats], bool]) -> Floats:
    """Raises every pot in proportion until a plan is found, then puts back each pot that did not need it."""
    trial = np.where(budget > 0, budget, max(budget.max(), 1.0))
    low, high = 1.0, 1.5
    while not keeps(trial * high) and high < 1e12:
        low, high = high, high * high
    for _ in range(HALVINGS):
        middle = float(np.sqrt(low * high))
        low, high = (low, middle) if keeps(trial * middle) else (middle, high)
    enough = trial * high
    for pot in range(len(budget)):
        less = enough.copy()
        less[pot] = budget[pot]
        if (less > budget).any() and keeps(less):
            enough = less
    return enough


def _listed(flags: ArrayLike) -> tuple[int, ...]:
    return tuple(np.flatnonzero(flags).tolist())
