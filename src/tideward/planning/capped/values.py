"""A policy's own values, and what they say of doing a work now against waiting a year.

For a node n, β(n, s) is the cost of following the policy from state s once the year's work is done: the year's risk
and inspection, and all that follows. Money counts at its discounted face value plus the budget's price. Any work w may
be put before any of the year's nodes, so with a belief b, and E and P as in `forward`, what follows w costs at most

    U(b, w) = min( min_n b E_w · β(n),   b E_w · risk + min over next year's v and m of [cost(v) + b E_w P E_v · β(m)]
    ).

The second term lets a work slip a year, which the policy may have no node for. A work's *gain* is U(b, none) − U(b, w).
This is one step of lookahead on a base policy, known as rollout.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tideward.arrays import GRADES, Bools, Floats, Ints
from tideward.kernels import lean_kernel
from tideward.planning.forward import DETERIORATION, FIRST_EFFECT, Choices, Steps, move, moved
from tideward.planning.lanes import LANES, load, spread, store

Singles = NDArray[np.float32]


class Costs(NamedTuple):
    """Discounted, and with money at its price."""

    work: Floats  # (assets, years, works)
    inspection: Floats  # (assets, years, inspections)
    risk: Singles  # (assets, years, strengths)


@lean_kernel()
def fill_values(
    backwards: Steps, choices: Choices, first: Ints, costs: Costs, failure: Floats, profile: Ints, terminal: Floats,
    values: Singles, before_work: Floats, space: Floats,
) -> None:  # fmt: skip
    """Fills `values` (nodes, states) with β, from the discounted `terminal` cost (assets, states).

    `before_work` (2, the most nodes in a year, padded states) and `space` (5, padded states) are working space.
    """
    years, states, if_failed = first.shape[1] - 1, values.shape[1], choices.next.shape[1] - GRADES
    after_work, fails, risk = 2, 3, 4
    for asset in range(len(first)):
        for state in range(states):
            before_work[years % 2, 0, state] = terminal[asset, state]
        for year in range(years - 1, -1, -1):
            for state in range(states):
                space[fails, state] = backwards.mends * failure[profile[asset], year, backwards.strength[state]]
                space[risk, state] = costs.risk[asset, year, backwards.strength[state]]
            for node in range(first[asset, year], first[asset, year + 1]):
                work, inspection = choices.work[node], choices.inspection[node]
                for start in range(0, space.shape[1], LANES):
                    for branch in range(1 + backwards.mends):
                        onward = spread(0.0)
                        for seen in range(backwards.reports[inspection]):
                            later = load(
                                before_work, (1 - year % 2, choices.next[node, branch * if_failed + seen], start)
                            )
                            onward += later * load(backwards.observation, (inspection, seen, start))
                        store(space, (branch, start), onward)
                for start in range(0, space.shape[1], LANES):
                    whole = load(space, (risk, start)) + costs.inspection[asset, year, inspection]
                    chance = load(space, (fails, start))
                    for branch in range(1 + backwards.mends):
                        whole += (chance if branch else 1 - chance) * moved(backwards, branch, start, space, branch)
                    store(space, (after_work, start), whole)
                for state in range(states):
                    values[node, state] = space[after_work, state]
                for start in range(0, space.shape[1], LANES):
                    whole = (
                        moved(backwards, FIRST_EFFECT + work, start, space, after_work) + costs.work[asset, year, work]
                    )
                    store(before_work, (year % 2, node - first[asset, year], start), whole)


@lean_kernel(inline="always")
def _costs_from(values: Floats, belief: Floats, row: int, start: int) -> Any:
    """The costs of sixteen nodes from the belief in a `row`. `values` is (states, nodes)."""
    cost = spread(0.0)
    for state in range(len(values)):
        cost += belief[row, state] * load(values, (state, start))
    return cost


@lean_kernel()
def weigh_works(
    steps: Steps, values: Singles, first: Ints, costs: Costs, allowed: Bools, year: int, belief: Floats, node: Ints,
    replans: Bools, onward: Floats, by_node: Floats, arrival: Floats, works_of: NDArray[np.uint8], space: Floats,
    at_hand: Floats, node_costs: Floats,
) -> None:  # fmt: skip
    """Fills `onward` (futures, assets, works) with U, or infinity for a work that is not `allowed`.

    `arrival` (futures, assets) is set to the cost of following the policy from `node`. Where an asset `replans`, its
    `node` then becomes the best for its belief. `by_node` is set to b E_w · β of that node, for each work.

    The last three are working space: (4, padded states); (2, states, padded nodes), for β of this year's nodes and the
    next's; and (works + 1, padded nodes).
    """
    (futures, assets, states), (years, works) = belief.shape, allowed.shape[1:]
    now, worked, aged, later = 0, 1, 2, 3
    for asset in range(assets):
        start, end = first[asset, year], first[asset, year + 1]
        count, later_count = end - start, first[asset, year + 2] - end if year + 1 < years else 0
        for each in range(count + later_count):
            for state in range(states):
                at_hand[int(each >= count), state, each - count * (each >= count)] = values[start + each, state]
        for future in range(futures):
            for state in range(states):
                space[now, state] = belief[future, asset, state]
            least, own, best = np.inf, node[future, asset], start
            for work in range(works):
                onward[future, asset, work] = np.inf
                if not allowed[asset, year, work] and work != works_of[own]:
                    continue
                move(steps, FIRST_EFFECT + work, space, now, worked)
                for strip in range(0, count, LANES):
                    store(node_costs, (work, strip), _costs_from(at_hand[0], space, worked, strip))
                cost, cheapest, risk = np.inf, 0, 0.0
                for each in range(count):
                    cheapest, cost = (
                        each if node_costs[work, each] < cost else cheapest,
                        min(cost, node_costs[work, each]),
                    )
                for state in range(states):
                    risk += space[worked, state] * costs.risk[asset, year, steps.strength[state]]
                move(steps, DETERIORATION, space, worked, aged)
                for slipped in range(works if later_count else 0):
                    if allowed[asset, year + 1, slipped]:
                        move(steps, FIRST_EFFECT + slipped, space, aged, later)
                        for strip in range(0, later_count, LANES):
                            store(node_costs, (works, strip), _costs_from(at_hand[1], space, later, strip))
                        for each in range(later_count):
                            cost = min(cost, risk + costs.work[asset, year + 1, slipped] + node_costs[works, each])
                onward[future, asset, work] = cost
                if cost + costs.work[asset, year, work] < least:
                    least, best = cost + costs.work[asset, year, work], start + cheapest
            arrival[future, asset] = costs.work[asset, year, works_of[own]] + node_costs[works_of[own], own - start]
            if replans[future, asset]:
                node[future, asset] = best
            for work in range(works):
                if onward[future, asset, work] < np.inf:
                    by_node[future, asset, work] = node_costs[work, node[future, asset] - start]
