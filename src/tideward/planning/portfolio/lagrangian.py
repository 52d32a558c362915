"""The augmented Lagrangian of the budget: prices that answer to the running spend.

A *row* is one pot in one year. With price μ, penalty ρ and target B, spending x on a row is charged

    max(0, μ + ρ (x − B))² / (2 ρ),

whose slope is μ at the target and rises beyond it. Assets take turns, so they do not all move in step. See Bertsekas,
"Constrained optimization and Lagrange multiplier methods".
"""

from dataclasses import dataclass

import numpy as np

from tideward.arrays import Floats
from tideward.kernels import lean_kernel
from tideward.planning.model import Portfolio
from tideward.planning.portfolio import tuning


def face_values(portfolio: Portfolio) -> Floats:
    """(rows,): what a unit of money costs with no premium, which is its year's discount factor."""
    return np.tile(portfolio.discount[:-1], len(portfolio.pots))


def base_penalty(portfolio: Portfolio) -> Floats:
    """(rows,): the penalty at which spending twice a year's budget doubles the cost of money."""
    budget = portfolio.budget
    costs = sum(cohort.work_cost.sum() + cohort.inspection_cost.sum() for cohort in portfolio.cohorts)
    # A year with little or no money would have a penalty out of all scale with the others.
    least = np.maximum(tuning.LEAN_YEAR * budget.mean(axis=1, keepdims=True), 1e-6 * costs + 1e-9)
    return np.asarray(portfolio.discount[:-1] / np.maximum(budget, least)).ravel()


@dataclass
class AugmentedLagrangian:
    """Each field is (rows,)."""

    price: Floats
    penalty: Floats
    target: Floats
    spend: Floats

    @property
    def slope(self) -> Floats:
        return self.price + self.penalty * (self.spend - self.target)

    def update_prices(self, step_size: float, face: Floats) -> None:
        """The multiplier step: towards the slope, by a limited share of the cost of money."""
        most = tuning.LARGEST_PRICE_MOVE * (face + self.price)
        step = step_size * np.clip(np.maximum(self.slope, 0) - self.price, -most, most)
        self.price = np.maximum(self.price + step, 0)

    def move(self, total: Floats, spend: Floats, new_total: Floats, new_spend: Floats, whole: bool) -> Floats:
        """Moves each asset towards its new solution as far as pays, in place, and returns how far, from 0 to 1.

        With `whole` it goes all the way or stays. An asset whose total is infinite always goes.
        """
        rows, steps = (self.price, self.penalty, self.target, self.spend), np.zeros(len(total))
        _move(*rows, total, spend, new_total, np.ascontiguousarray(new_spend), whole, steps)
        return steps


@lean_kernel(fastmath={"reassoc", "contract"})
def _move(
    price: Floats, penalty: Floats, target: Floats, running: Floats,
    total: Floats, spend: Floats, new_total: Floats, new_spend: Floats, whole: bool, steps: Floats,
) -> None:  # fmt: skip
    """The first four are (rows,), the totals (assets,) and the spends (assets, rows). A part step is Newton's."""
    for asset in range(len(total)):
        change = incline = new_total[asset] - total[asset]
        curvature = 0.0
        for row in range(len(price)):
            more = new_spend[asset, row] - spend[asset, row]
            before = price[row] + penalty[row] * (running[row] - target[row])
            low, high = max(before, 0.0), max(before + penalty[row] * more, 0.0)
            change += (high - low) * (high + low) / (2 * penalty[row])
            incline += low * more
            curvature += penalty[row] * more * more if low + high > 0 else 0.0
        if total[asset] == np.inf:
            step = 1.0
        elif whole:
            step = 1.0 if change < -1e-12 * total[asset] else 0.0
        else:
            step = 0.0 if incline >= 0 else 1.0 if -incline >= curvature else -incline / curvature
        if step > 0:
            steps[asset] = step
            total[asset] = new_total[asset] if step == 1 else total[asset] + step * (new_total[asset] - total[asset])
            for row in range(len(price)):
                more = step * (new_spend[asset, row] - spend[asset, row])
                running[row] += more
                spend[asset, row] = new_spend[asset, row] if step == 1 else spend[asset, row] + more


@dataclass(frozen=True)
class MarginalPrices:
    """What each of some assets would be charged for a payment, given what the others spend.

    `likelihood` (years,) is a guess at the chance with which a payment is made, which sets how far it moves the price.
    """

    slope: Floats  # (assets, pots, years): with the asset's own spend taken out
    penalty: Floats  # (pots, years)
    likelihood: Floats
    floor: Floats | None = None  # (pots, years): a premium on top

    def premium(self, cost: Floats, pots: Floats) -> Floats:
        """The mean premium over a payment, as (years, activities, assets), for `cost` (assets, activities)."""
        premium = np.zeros((len(self.likelihood), *cost.shape[::-1]))
        _premium(self.slope, self.penalty * self.likelihood, np.ascontiguousarray(cost), pots, premium)
        return premium if self.floor is None else premium + np.tensordot(self.floor.T, pots.T, 1)


@lean_kernel()
def _premium(slope: Floats, penalty: Floats, cost: Floats, pots: Floats, premium: Floats) -> None:
    """Adds the mean of max(0, slope + penalty × x) for x from 0 to the cost, summed over `pots` (assets, activities,
    pots).
    """
    assets, rows, years = slope.shape
    for asset in range(assets):
        for activity in range(cost.shape[1]):
            for pot in range(rows):
                if pots[asset, activity, pot] and cost[asset, activity] > 0:
                    for year in range(years):
                        low, rise = slope[asset, pot, year], penalty[pot, year] * cost[asset, activity]
                        high = max(low + rise, 0.0)
                        premium[year, activity, asset] += (
                            low + rise / 2 if low >= 0 else high * high / (2 * rise + 1e-300)
                        )
