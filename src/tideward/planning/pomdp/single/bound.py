"""One step of the lower bound on a belief graph, and the flow under the choices that give it.

V_t(n) = min_a [n · c_t(a) + Σ_o P(o | n, a) Σ_m λ_m V_{t+1}(m)], where λ interpolates the belief that follows
(Hauskrecht, "Value-function approximations for partially observable Markov decision processes").
"""

from typing import NamedTuple

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.kernels import kernel
from tideward.planning.pomdp.interpolation import Nodes, Tableau, interpolate, tableau_for
from tideward.planning.pomdp.single.belief_graph import BeliefGraph, Interpolations, Points


class BoundStep(NamedTuple):
    """Lower bounds at each node, and the action and interpolations that gave the least."""

    by_action: Floats  # (nodes, actions)
    least: Floats  # (nodes,)
    action: Ints  # (nodes,)
    interpolation: Ints  # (nodes, observations)


def bound_step(
    graph: BeliefGraph, cost: Floats, later: Floats, since: Ints, tolerance: float, nearness: float = 0.0
) -> BoundStep:
    """Bounds now, from each node's `cost` by action and its bound a step `later`.

    An interpolation is improved only if it decides a node's bound and is older than that node's `since`. One that
    must serve other steps too does better if it keeps to near nodes: `nearness` weighs that against this bound.
    """
    count, actions, observations = graph.child.shape
    states = graph.nodes.belief.shape[1]
    step = BoundStep(
        np.empty((count, actions)),
        np.empty(count),
        np.empty(count, np.int64),
        np.empty((count, observations), np.int64),
    )
    gain = later - graph.nodes.belief @ later[:states]
    if nearness and count > states:
        blend = 1 - np.einsum("ns,ns->n", graph.nodes.belief, graph.nodes.belief)
        gain += nearness * blend * max(gain.sum(), 0.0) / (blend.sum() + 1e-300)
    known, lp = np.full(len(graph.points.interpolation), np.nan), tableau_for(states, count)
    done = 0
    while done < count:
        graph.reserve(actions * observations, 2 * states * actions * observations)
        done = _bound_nodes(
            done, graph.nodes, graph.points, graph.interpolations, graph.child, graph.chance,
            cost, later, gain, since, graph.clock, tolerance, known, lp, step,
        )  # fmt: skip
    graph.clock += 1
    return step


@kernel()
def _bound_nodes(
    done: int, nodes: Nodes, points: Points, interpolations: Interpolations, child: Ints, chance: Floats, cost: Floats,
    later: Floats, gain: Floats, since: Ints, clock: int, tolerance: float, known: Floats, lp: Tableau, step: BoundStep,
) -> int:  # fmt: skip
    """Bound the nodes from `done` on, until the store of interpolations is full. Return how many are done.

    `child` and `chance` are (nodes, actions, observations), `cost` is (nodes, actions), and `later`, `gain` and `since`
    are (nodes,). `known` (points,) keeps each point's interpolated bound, and is NaN until that is needed.
    """
    count, actions, observations = child.shape
    first, member, weight, used = interpolations
    beliefs, interpolation_of, solved_at = points
    bounds, room = step.by_action, actions * observations
    for node in range(done, count):
        if used[0] + room >= len(first) or first[used[0]] + 2 * room * beliefs.shape[1] > len(member):
            return node
        # Bound the actions in low:high, which at first is all of them. Then improve the best one's old interpolations
        # and bound it again, until the best has none left.
        low, high, best = 0, actions, 0
        while low < high:
            for action in range(low, high):
                total = cost[node, action]
                for seen in range(observations):
                    if chance[node, action, seen] > 0:
                        point = child[node, action, seen]
                        if np.isnan(known[point]):
                            mixed = 0.0
                            for at in range(first[interpolation_of[point]], first[interpolation_of[point] + 1]):
                                mixed += weight[np.uint64(at)] * later[np.uint32(member[np.uint64(at)])]
                            known[point] = mixed
                        total += chance[node, action, seen] * known[point]
                bounds[node, action] = total
            for action in range(actions):
                if bounds[node, action] < bounds[node, best]:
                    best = action
            low, high = best, best
            for seen in range(observations):
                point = child[node, best, seen]
                if chance[node, best, seen] > 0 and solved_at[point] < since[node]:
                    old, new = interpolation_of[point], used[0]
                    first[new + 1] = interpolate(
                        beliefs[point], nodes, gain, tolerance / np.sqrt(chance[node, best, seen]), lp,
                        member, weight, first[old], first[old + 1], first[new],
                    )  # fmt: skip
                    interpolation_of[point], solved_at[point], known[point] = new, clock, np.nan
                    used[0] += 1
                    high = best + 1
        step.least[node], step.action[node] = bounds[node, best], best
        for seen in range(observations):
            step.interpolation[node, seen] = interpolation_of[child[node, best, seen]]
    return len(child)


@kernel()
def flow_on(visits: Floats, chance: Floats, step: BoundStep, interpolations: Interpolations) -> Floats:
    """The chance of each node a step later, from `visits` (nodes,). `chance` is (nodes, actions, observations)."""
    first, member, weight, _ = interpolations
    later = np.zeros(len(visits))
    for node in range(len(visits)):
        for seen in range(chance.shape[2]):
            flow = visits[node] * chance[node, step.action[node], seen]
            if flow > 0:
                for at in range(first[step.interpolation[node, seen]], first[step.interpolation[node, seen] + 1]):
                    later[member[at]] += flow * weight[at]
    return later


@kernel()
def weighted(which: Ints, interpolations: Interpolations, values: Floats) -> Floats:
    """The weighted sum of `values` (nodes,) under each of the interpolations `which`."""
    first, member, weight, _ = interpolations
    mixed = np.zeros(len(which))
    for index in range(len(which)):
        for at in range(first[which[index]], first[which[index] + 1]):
            mixed[index] += weight[at] * values[member[at]]
    return mixed


def interpolation_loss(
    graph: BeliefGraph, step: BoundStep, visits: Floats, later: Floats, least_flow: float
) -> tuple[Ints, Floats, Floats]:
    """The points that this step interpolates, the flow into each, and what the bound loses there.

    Interpolation tells the decision maker something for free. `later` holds the cost vectors of the next step's policy
    nodes, and the loss is what that news is worth to them. Over all steps, the losses add up to the gap or more.
    """
    every = np.arange(len(graph))
    flow, points = visits[:, None] * graph.chance[every, step.action], graph.child[every, step.action]
    mixed = (flow > least_flow) & (graph.points.solved_at[points] <= graph.clock)
    flow, points = flow[mixed], points[mixed]
    told = weighted(step.interpolation[mixed], graph.interpolations, (later @ graph.nodes.by_state).min(axis=0))
    return points, flow, flow * ((later @ graph.points.belief[points].T).min(axis=0) - told)
