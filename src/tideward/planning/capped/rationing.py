"""The rule for following a plan under a hard cap, and the total that it comes to.

Inspections are paid first. The works that the policies call for follow, by their gain over waiting a year for each unit
of money (see `values`), those of assets under a ceiling before the rest. In a year whose money has a price, what is
left goes to other works whose gain is more than their cost, in the same order. An asset that has left its policy calls,
from then on, for whatever the policy's values say is best for its belief. The values know nothing of ceilings, so an
asset under one keeps to its policy, and a call of its that is passed over stands until it is paid.

The estimate has a control variate. After each draw, the policy's value from the node that is reached, less what was
expected of it, is *luck*: its mean is 0 whatever the rule did. Where the cap never binds, it is all of the scatter.
"""

from dataclasses import replace

import numpy as np

from tideward.arrays import GRADES, Bools, Floats, Ints
from tideward.planning.capped.simulation import Estimate, Futures, Simulation, Wishes, futures_for
from tideward.planning.capped.values import Costs, fill_values, weigh_works
from tideward.planning.evaluate import ASSETS_AT_ONCE, Score
from tideward.planning.forward import Choices, steps_of
from tideward.planning.lanes import aligned_zeros, padded
from tideward.planning.linearised import linearised
from tideward.planning.model import Cohort, Portfolio
from tideward.planning.payments import paid_shares, payment_factors
from tideward.planning.policy import Plan, Policies
from tideward.threads import in_threads

# Asset-years in all the futures together. It trades time against the standard error, which is about 0.3% with this.
EFFORT, MOST_FUTURES = 200_000, 400
# Where money has no price the cap seldom binds, and leaves little scatter.
EFFORT_WITH_NO_PRICE = 30_000
# A work's priority is its rank, plus a share of 1 that grows with its gain for each unit of money.
SPARE, CALLED, UNDER_CEILING = 1, 2, 3


def capped_total(portfolio: Portfolio, plan: Plan, score: Score, prices: Floats, seed: int) -> Estimate:
    """Of a plan that keeps its budgets in expectation. A work that may not slip must be the only one allowed."""
    chosen = [_that_call(cohort, policies) for cohort, policies in zip(portfolio.cohorts, plan, strict=True)]
    if not portfolio.pots or not any(map(len, chosen)):
        return Estimate.of(np.array([score.total]), score.pot_spend[None], portfolio.budget)
    effort = EFFORT if prices.any() else EFFORT_WITH_NO_PRICE
    futures = futures_for(sum(map(len, chosen)) * portfolio.years, effort, MOST_FUTURES)
    found = rationed_futures(portfolio, plan, score, prices, futures, seed)
    return Estimate.of(found.total, found.pot_spend, portfolio.budget)


def rationed_futures(
    portfolio: Portfolio, plan: Plan, score: Score, prices: Floats, futures: int, seed: int
) -> Futures:
    chosen = [_that_call(cohort, policies) for cohort, policies in zip(portfolio.cohorts, plan, strict=True)]
    alone = linearised(portfolio, plan).take(chosen).cohorts
    risks = [discounted_risk(cohort, portfolio.discount) for cohort in alone]
    del alone
    simulation = Simulation(portfolio, plan, score, chosen)
    ceilings = [_under_ceiling(portfolio, index)[own] for index, own in simulation.chosen]
    classes = zip(simulation.part.cohorts, simulation.plan, risks, strict=True)
    valued = in_threads(lambda own: PolicyValues(*own, portfolio.discount, prices), classes)

    def managers(batch: Ints) -> list[_Rationing]:
        return [_Rationing(own, held, len(batch)) for own, held in zip(valued, ceilings, strict=True)]

    return simulation.run(managers, np.arange(futures), seed)


def _that_call(cohort: Cohort, policies: Policies) -> Ints:
    """The assets whose policies have a work that could wait, or an inspection. An assessed section's are certain."""
    if cohort.is_assessed:
        return np.zeros(0, np.int64)
    before = np.concatenate([[0], np.cumsum((policies.work > 0) | (policies.inspection > 0))])
    calls = np.diff(before[policies.first], axis=1) > 0
    has_choice = (cohort.work_allowed.sum(axis=2) > 1).any(axis=1)
    return np.flatnonzero(calls.any(axis=1) & has_choice)


def _under_ceiling(portfolio: Portfolio, index: int) -> Bools:
    limited, areas = portfolio.cohorts[index].ceiling < 1, portfolio.areas
    if areas is not None and (response := areas.responses[index]) is not None:
        limited = limited | np.append((areas.ceiling < 1).any(axis=1), False)[response.area]
    return limited


def discounted_risk(alone: Cohort, discount: Floats) -> Floats:
    runs = (slice(start, start + ASSETS_AT_ONCE) for start in range(0, len(alone), ASSETS_AT_ONCE))
    return np.concatenate([(alone.risk_by_strength(run) * discount[:-1, None]).astype(np.float32) for run in runs])


class PolicyValues:
    """One cohort's policies with their values. `risk` is discounted, and includes what an asset adds to its area."""

    def __init__(self, cohort: Cohort, policies: Policies, risk: Floats, discount: Floats, prices: Floats) -> None:
        dynamics, years = cohort.dynamics, policies.years
        self.cohort, self.steps = cohort, steps_of(dynamics)
        self.policies = replace(policies, first=np.ascontiguousarray(policies.first))
        self.allowed, self.prices = np.array(cohort.work_allowed, order="C"), prices
        self.present_value = payment_factors(dynamics.phasing, discount[:-1, None])
        self.paid_at_once = np.diagonal(paid_shares(dynamics.phasing, years)).T
        premium = np.einsum("twp,awp->atw", payment_factors(dynamics.phasing, prices.T[:, None]), cohort.work_pots)
        inspection = discount[:-1, None] + np.einsum("pt,aip->ati", prices, cohort.inspection_pots)
        self.costs = Costs(
            np.ascontiguousarray((self.present_value + premium) * cohort.work_cost[:, None]),
            np.ascontiguousarray(inspection * cohort.inspection_cost[:, None]),
            np.ascontiguousarray(risk, np.float32),
        )
        self.terminal = np.ascontiguousarray(discount[-1] * cohort.terminal_cost)
        self.values = np.zeros((len(policies.work), dynamics.states), np.float32)
        choices, first = Choices(policies.work, policies.inspection, policies.next), self.policies.first
        widest, states = int(np.diff(first).max()), dynamics.states
        failure, profile = np.require(cohort.failure, float, ["C", "W"]), np.array(cohort.profile, np.int64)
        space = aligned_zeros(2, widest, padded(states)), aligned_zeros(5, padded(states))
        backwards = steps_of(dynamics, backwards=True)
        fill_values(backwards, choices, first, self.costs, failure, profile, self.terminal, self.values, *space)
        at_hand, node_costs = (
            aligned_zeros(2, states, padded(widest)),
            aligned_zeros(len(dynamics.works) + 1, padded(widest)),
        )
        self._space = aligned_zeros(4, padded(states)), at_hand, node_costs

    def weigh(self, year: int, belief: Floats, node: Ints, replans: Bools) -> tuple[Floats, Floats, Floats]:
        """The `onward`, `by_node` and `arrival` of `weigh_works`, which also moves the `node` of one that `replans`."""
        works, policies = self.allowed.shape[2], self.policies
        onward, by_node, arrival = np.zeros((*node.shape, works)), np.zeros((*node.shape, works)), np.zeros(node.shape)
        weigh_works(
            self.steps, self.values, policies.first, self.costs, self.allowed, year, belief, node, replans,
            onward, by_node, arrival, policies.work, *self._space,
        )  # fmt: skip
        return onward, by_node, arrival

    def gain_per_unit(self, year: int, onward: Floats) -> Floats:
        """(futures, assets, works): the gain over waiting a year, over the work's discounted cost."""
        could_wait = np.isfinite(onward) & np.isfinite(onward[:, :, :1])
        gain = np.subtract(onward[:, :, :1], onward, out=np.zeros(onward.shape), where=could_wait)
        return np.asarray(gain / np.maximum(self.cohort.work_cost * self.present_value[year], 1e-12))


class _Rationing:
    """The `Manager` that follows the rule. `under_ceiling` is (assets,)."""

    def __init__(self, valued: PolicyValues, under_ceiling: Bools, futures: int) -> None:
        self.valued, self.under_ceiling, self.assets = valued, under_ceiling, np.arange(len(under_ceiling))
        self.node = np.repeat(valued.policies.first[None, :, 0], futures, axis=0)
        self.has_left = np.zeros(self.node.shape, bool)
        self.owed = np.zeros(self.node.shape, np.int64)
        self.luck_so_far, self.expected = np.zeros(futures), np.full(self.node.shape, np.nan)

    def wishes(self, year: int, belief: Floats) -> Wishes:
        valued, cohort = self.valued, self.valued.cohort
        replans = self.has_left & ~self.under_ceiling
        onward, self.by_node, arrival = valued.weigh(year, belief, self.node, replans)
        self.luck_so_far += np.nansum(arrival - self.expected, axis=1)
        price = valued.costs.work[:, year]
        call = np.where(replans, (onward + price).argmin(axis=2), valued.policies.work[self.node])
        self.call = np.where(call > 0, call, self.owed)

        ratio = valued.gain_per_unit(year, onward)
        # Money that is left over has no other use, so only a work's later instalments bear a price.
        waived = cohort.work_cost * valued.paid_at_once[year] * (cohort.work_pots @ valued.prices[:, year])
        could_use_spare = (waived > 0) & ~self.under_ceiling[:, None] & (year > 0)
        pays = onward + (price - waived) < onward[:, :, :1]
        is_called = self.call[:, :, None] == np.arange(ratio.shape[2])
        rank = np.where(
            is_called, np.where(self.under_ceiling, UNDER_CEILING, CALLED)[:, None], SPARE * (pays & could_use_spare)
        )
        rank[:, :, 0] = 0
        priority = np.where(rank > 0, rank + 0.5 + 0.5 * ratio / (1 + np.abs(ratio)), 0)
        self.inspection = valued.policies.inspection[self.node].astype(np.int64)
        return Wishes(self.inspection, -cohort.inspection_cost[self.assets, self.inspection], priority)

    def learn(self, year: int, work: Ints, inspection: Ints, strength: Floats, outcome: Ints) -> None:
        policies, costs = self.valued.policies, self.valued.costs
        as_called = inspection == self.inspection
        self.has_left |= (work != self.call) | ~as_called
        self.owed = np.where(self.under_ceiling & (work == 0), self.call, 0)
        this_year = (
            np.einsum("fal,al->fa", strength, costs.risk[:, year]) + costs.inspection[self.assets, year, inspection]
        )
        expected = np.take_along_axis(self.by_node, work[:, :, None], 2)[:, :, 0] - this_year
        self.expected = np.where(as_called, expected, np.nan)
        column = outcome if policies.heeds_failures else outcome % GRADES
        self.node = policies.first[:, year + 1] + policies.next[self.node, column]

    def luck(self, final_belief: Floats) -> Floats:
        arrival = np.einsum("fas,as->fa", final_belief, self.valued.terminal)
        return np.asarray(self.luck_so_far + np.nansum(arrival - self.expected, axis=1))
