"""One asset of a cohort as a POMDP. Its actions are pairs: work × inspections + inspection.

In a class that mends failures, the states and the observations come twice: for a year without a failure, then with one.
"""

from dataclasses import dataclass

import numpy as np

from tideward.arrays import Floats
from tideward.planning.model import Cohort, Dynamics
from tideward.planning.payments import payment_factors
from tideward.planning.policy import Policies, narrowed
from tideward.planning.pomdp.single.finite import solve_finite
from tideward.planning.pomdp.single.mended import solve_mended
from tideward.planning.pomdp.single.process import AssetSolution, Costs, FiniteSolution, Process


@dataclass(frozen=True)
class Prices:
    """Factors on what is paid in a year, on top of discounting. Each broadcasts to the shape beside it."""

    work: Floats | float = 1.0  # (years, works): by the year in which an instalment is paid
    inspection: Floats | float = 1.0  # (years, inspections)


FACE_VALUE = Prices()


def solve_asset(
    cohort: Cohort,
    asset: int,
    discount: Floats,
    prices: Prices = FACE_VALUE,
    *,
    gap: float = 1e-3,
    seconds: float | None = None,
    most_nodes: int = 3000,
) -> AssetSolution:
    """The asset's best policy, to a proven `gap`. It repeats exactly unless `seconds` is given."""
    if (dynamics := cohort.dynamics).after_failure:
        years = len(discount) - 1
        work = np.broadcast_to(prices.work, (years, len(dynamics.works)))
        factors = np.hstack([work, np.broadcast_to(prices.inspection, (years, len(dynamics.inspections)))])
        return solve_mended(cohort.take(slice(asset, asset + 1)), discount, factors, gap, seconds, most_nodes)
    costs = asset_costs(cohort, asset, discount, prices)
    solution = solve_finite(asset_process(cohort, asset), costs, gap, seconds, most_nodes)
    return AssetSolution(_policies(solution, cohort.dynamics), solution.cost, solution.bound, solution.stopped)


def budget_prices(cohort: Cohort, asset: int, discount: Floats, saved: Floats | None) -> Prices:
    """The asset's prices, from the discounted total that one more unit of money saves, by pot and year."""
    if saved is None:
        return FACE_VALUE
    premium = saved.T / discount[:-1, None]
    return Prices(1 + premium @ cohort.work_pots[asset].T, 1 + premium @ cohort.inspection_pots[asset].T)


def asset_process(cohort: Cohort, asset: int, year: int = 0) -> Process:
    """The year matters only in a class that mends failures."""
    dynamics, start = cohort.dynamics, np.array(cohort.belief[asset])
    ageing, observation = dynamics.deterioration, dynamics.observation
    effect = dynamics.effect
    if dynamics.after_failure:
        failing = cohort.failure[cohort.profile[asset], year, dynamics.strength][:, None]
        ageing = np.hstack([(1 - failing) * ageing, failing * (dynamics.effect[dynamics.after_failure] @ ageing)])
        effect, start = np.tile(effect, (1, 2, 1)), np.pad(start, (0, len(start)))
        observation = np.array([np.kron(np.eye(2), each) for each in observation])
    transition = np.repeat(effect @ ageing, len(dynamics.inspections), axis=0)
    return Process(transition, np.tile(observation, (len(dynamics.works), 1, 1)), start)


def asset_costs(cohort: Cohort, asset: int, discount: Floats, prices: Prices = FACE_VALUE) -> Costs:
    dynamics, years = cohort.dynamics, len(discount) - 1
    work = cohort.work_cost[asset] * payment_factors(dynamics.phasing, discount[:years, None] * prices.work)
    inspection = cohort.inspection_cost[asset] * discount[:years, None] * prices.inspection
    risk = discount[:years, None] * cohort.risk(asset)
    after_work = np.einsum("wsn,tn->tws", dynamics.effect, risk)
    step = (work[:, :, None] + after_work)[:, :, None, :] + inspection[:, None, :, None]
    allowed = cohort.work_allowed[asset][:, :, None] & cohort.inspection_allowed[asset][:, None, :]
    end = discount[years] * cohort.terminal_cost[asset]
    copies = 2 if dynamics.after_failure else 1
    step = np.tile(step.reshape(years, -1, dynamics.states), copies)
    return Costs(step, allowed.reshape(years, -1), np.tile(end, copies))


def fully_observed_cost(cohort: Cohort, asset: int, discount: Floats) -> float:
    """The least cost if the state were always known, free: the fully observed Markov decision process."""
    costs = asset_costs(cohort, asset, discount)
    least = costs.end
    for year in reversed(range(len(costs.step))):
        process = asset_process(cohort, asset, year)
        least = (costs.step[year] + process.transition @ least)[costs.allowed[year]].min(axis=0)
    return float(process.start @ least)


def _policies(solution: FiniteSolution, dynamics: Dynamics) -> Policies:
    layers = solution.layers
    work, inspection = np.divmod(np.concatenate([layer.action for layer in layers]), len(dynamics.inspections))
    first = np.cumsum([0] + [len(layer.action) for layer in layers], dtype=np.int64)[None]
    following = narrowed(np.concatenate([layer.next for layer in layers]))
    return Policies(first, work.astype(np.uint8), inspection.astype(np.uint8), following)
