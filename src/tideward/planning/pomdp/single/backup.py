"""The point-based backup: the best policy node for each of some beliefs, given the nodes of the next step.

For belief b it is the least b · c(a) + Σ_o min_n (b T_a ∘ O_a(·, o)) · α_n. See Pineau, Gordon and Thrun, "Point-based
value iteration: an anytime algorithm for POMDPs".
"""

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.kernels import kernel
from tideward.planning.pomdp.single.process import Layer, Process


def back_up(process: Process, cost: Floats, later: Floats, beliefs: Floats, floor: Floats, slack: Floats) -> Layer:
    """A layer that serves these beliefs, from the step's `cost` (actions, states) and the `later` cost vectors.

    `floor` is a lower bound for each belief and action, which spares most actions a trial; inf forbids one. A belief
    gets no node of its own if an earlier one's is within its `slack`.
    """
    count, (_, states, observations) = len(beliefs), process.observation.shape
    action, following = np.empty(count, np.int64), np.empty((count, observations), np.int64)
    vectors = np.empty((states, count))
    made = _back_up(
        process.transition, process.observation, cost, later.T.copy(), beliefs, floor, np.argsort(floor, axis=1), slack,
        action, following, vectors,
    )  # fmt: skip
    return Layer(action[:made], following[:made], vectors[:, :made].T.copy())


@kernel(fastmath={"contract"}, inline="always")
def _cheapest(mass: Floats, vectors: Floats, count: int, totals: Floats) -> tuple[int, float]:
    """Which of the first `count` of `vectors` (states, nodes) costs least for `mass` (states,), and that cost."""
    for node in range(count):
        totals[node] = 0.0
    for state in range(len(mass)):
        share = mass[state]
        if share != 0:
            for node in range(count):
                totals[node] += share * vectors[state, node]
    best, least = 0, np.inf
    for node in range(count):
        if totals[node] < least:
            best, least = node, totals[node]
    return best, least


@kernel(fastmath={"reassoc", "contract"})
def _back_up(
    transition: Floats, observation: Floats, cost: Floats, later: Floats, beliefs: Floats, floor: Floats, order: Ints,
    slack: Floats, actions: Ints, following: Ints, vectors: Floats,
) -> int:  # fmt: skip
    """Writes the new nodes' `actions`, `following` (nodes, observations) and `vectors` (states, nodes), and counts
    them.

    `later` is (states, later nodes). `floor` and `order` are (beliefs, actions): lower bounds, and actions by rising
    bound.
    """
    _, states, observations = observation.shape
    moved, mass, totals = np.empty(states), np.empty(states), np.empty(max(later.shape[1], len(beliefs)))
    trial = np.empty(observations, np.int64)
    made = 0
    for index in range(len(beliefs)):
        to_beat, chosen = _cheapest(beliefs[index], vectors, made, totals)[1] - slack[index], -1
        for action in order[index]:
            if floor[index, action] >= to_beat:
                break
            total = 0.0
            for state in range(states):
                moved[state] = 0.0
            for state in range(states):
                share = beliefs[index, state]
                if share != 0:
                    total += share * cost[action, state]
                    for new in range(states):
                        moved[new] += share * transition[action, state, new]
            for seen in range(observations):
                chance = 0.0
                for state in range(states):
                    mass[state] = moved[state] * observation[action, state, seen]
                    chance += mass[state]
                trial[seen] = -1
                if chance > 0:
                    trial[seen], least = _cheapest(mass, later, later.shape[1], totals)
                    total += least
            if total < to_beat:
                to_beat, chosen = total, action
                for seen in range(observations):
                    following[made, seen] = trial[seen]
        if chosen >= 0:
            actions[made] = chosen
            _finish_node(transition[chosen], observation[chosen], cost[chosen], later, following[made], moved)
            for state in range(states):
                vectors[state, made] = moved[state]
            made += 1
    return made


@kernel(fastmath={"reassoc", "contract"})
def _finish_node(
    transition: Floats, observation: Floats, cost: Floats, later: Floats, following: Ints, vector: Floats
) -> None:
    """Choose where the observations that the belief ruled out lead, and write the node's cost from each state."""
    states, observations = observation.shape
    onward, mass, totals = np.zeros(states), np.empty(states), np.empty(later.shape[1])
    for seen in range(observations):
        if following[seen] < 0:
            for state in range(states):
                mass[state] = observation[state, seen]
            following[seen] = _cheapest(mass, later, later.shape[1], totals)[0]
        for state in range(states):
            onward[state] += observation[state, seen] * later[state, following[seen]]
    for state in range(states):
        total = cost[state]
        for new in range(states):
            total += transition[state, new] * onward[new]
        vector[state] = total


def pass_on(process: Process, layer: Layer, mass: Floats, nodes: int) -> Floats:
    """The chance of each of the next step's `nodes` and states, from that of this layer's."""
    later = np.zeros((nodes, mass.shape[1]))
    _pass_on(process.transition, process.observation, layer.action, layer.next, mass, later)
    return later


@kernel()
def _pass_on(
    transition: Floats, observation: Floats, action: Ints, following: Ints, mass: Floats, later: Floats
) -> None:
    """Adds to `later` (later nodes, states) what follows from `mass` (nodes, states), in a process of any shape."""
    _, states, observations = observation.shape
    for node in range(len(mass)):
        for new in range(states):
            moved = 0.0
            for state in range(states):
                moved += mass[node, state] * transition[action[node], state, new]
            for seen in range(observations):
                later[following[node, seen], new] += moved * observation[action[node], new, seen]
