"""A local search among policies that are already solved and scored, where a move costs almost nothing.

It goes in cycles. In each, the augmented Lagrangian's penalty starts low, so that large jobs can change places, and
grows until the budget is kept. Then each asset takes the cheapest of its candidates that still fit. This is strategic
oscillation: see Glover and Kochenberger, "Critical event tabu search for multidimensional knapsack problems".
"""

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.kernels import kernel, lean_kernel
from tideward.planning.portfolio.small.integer_programme import Candidates

# A cycle's steps, of which the last few treat the budget as a wall. More steps cool more slowly, in fewer cycles.
STEPS, HARD_STEPS, HARD = 40, 3, 1e12
# The penalty, as a multiple of the base: a cycle starts at random between the first two, and ends at the third.
SOFTEST, SOFT, STIFFEST = 0.3, 30.0, 3_000.0
STEP_SIZE = 0.15
# The spread of the random factor on each cycle's starting prices, without which the cycles would all end alike.
PRICE_SCATTER = 0.1


@lean_kernel(fastmath={"reassoc", "contract"})
def _move(
    asset: int, first: Ints, total: Floats, spend: Floats, chosen: Ints, left: Floats, shift: Floats, penalty: Floats
) -> None:
    """Gives the asset its best candidate on the augmented Lagrangian, in `chosen` (assets,).

    Its candidates are the rows `first[asset]:first[asset + 1]` of `total` and `spend` (candidates, rows). `left`
    (rows,) is the budget less the spend, and `shift` the price over the penalty.
    """
    rows, least, best = len(left), np.inf, chosen[asset]
    for row in range(rows):
        left[row] += spend[best, row]
    for candidate in range(first[asset], first[asset + 1]):
        charge = 0.0
        for row in range(rows):
            over = max(spend[candidate, row] - left[row] + shift[row], 0.0)
            charge += penalty[row] * over * over
        if total[candidate] + charge / 2 < least:
            least, best = total[candidate] + charge / 2, candidate
    chosen[asset] = best
    for row in range(rows):
        left[row] -= spend[best, row]


@kernel()
def _cycle(
    first: Ints, total: Floats, spend: Floats, budget: Floats, prices: Floats, base: Floats, chosen: Ints, orders: Ints,
    softest: float,
) -> float:  # fmt: skip
    """Moves the assets in each of `orders` (steps, assets).

    Returns the total, or infinity if the budget is not kept.
    """
    rows, steps = len(budget), len(orders)
    left, price, penalty, shift = budget.copy(), prices.copy(), np.empty(rows), np.empty(rows)
    for candidate in chosen:
        for row in range(rows):
            left[row] -= spend[candidate, row]
    for step in range(steps):
        hard = step >= steps - HARD_STEPS
        factor = HARD if hard else softest * (STIFFEST / softest) ** (step / (steps - HARD_STEPS - 1))
        for row in range(rows):
            penalty[row] = factor * base[row]
            shift[row] = 0.0 if hard else price[row] / penalty[row]
        for asset in orders[step]:
            _move(asset, first, total, spend, chosen, left, shift, penalty)
        for row in range(rows):
            price[row] = max(price[row] - STEP_SIZE * min(factor, SOFT) * base[row] * left[row], 0.0)
    summed = 0.0
    for row in range(rows):
        if left[row] < -1e-11 * budget[row] - 1e-12 * base[row] ** -1:
            return np.inf
    for candidate in chosen:
        summed += total[candidate]
    return summed


def local_search(
    candidates: Candidates, budget: Floats, prices: Floats, base: Floats, start: Ints, cycles: int,
    random: np.random.Generator,
) -> Ints | None:  # fmt: skip
    """The best choice found within the budget. `base` (rows,) is the base penalty."""
    asset, total, spend = candidates
    first = np.searchsorted(asset, np.arange(len(start) + 1))
    best, least = None, np.inf
    for _ in range(cycles):
        chosen = (start if best is None else best).astype(np.int64)
        orders = random.permuted(np.tile(np.arange(len(start)), (STEPS, 1)), axis=1)
        softest, jolted = (
            SOFTEST * (SOFT / SOFTEST) ** random.random(),
            prices * random.lognormal(0, PRICE_SCATTER, len(prices)),
        )
        if (found := _cycle(first, total, spend, budget, jolted, base, chosen, orders, softest)) < least:
            best, least = chosen, found
    return best
