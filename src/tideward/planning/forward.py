"""The forward pass: the joint chance of each policy node and hidden state, from one year to the next.

With m(n, s) that chance, E the effect of node n's work, P the year's deterioration and O its inspection's observation
matrix, the mass m(n, ·) E P ∘ O(·, g) goes to the node that n names for the reported grade g. This is the exact
evaluation of a finite-state controller (Hansen, "Solving POMDPs by searching in policy space"). In a class that mends
failures, the share p of m E that fails takes the mending work's effect before P, and may go to other nodes.

`pass_forward` is the only statement of that step. The evaluator, the baselines and the policy search all call it. It
takes sixteen states at once, so its axes of states are padded with zeros to a whole number of lanes.
"""

from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tideward.arrays import GRADES, Bools, Floats, Ints
from tideward.kernels import lean_kernel
from tideward.planning.lanes import LANES, add_to, aligned_zeros, anywhere, load, padded, spread, store
from tideward.planning.model import Cohort, Dynamics

DETERIORATION, MENDED, FIRST_EFFECT = 0, 1, 2


class Steps(NamedTuple):
    """A class's `Dynamics`, as a stack of matrices cut into strips of sixteen columns, without their rows of zeros.

    They are the deterioration, the mending work's effect followed by deterioration, and then each work's effect.
    """

    first: Ints  # (matrices × strips + 1,): the entries of each strip
    source: Ints  # (entries,): the row's state
    weight: Floats  # (entries, lanes)
    observation: Floats  # (inspections, reported grades, padded states)
    reports: Ints
    strength: Ints  # (states,)
    mends: bool


class Choices(NamedTuple):
    """What each of a list of policy nodes does."""

    work: NDArray[Any]  # (nodes,)
    inspection: NDArray[Any]  # (nodes,)
    next: NDArray[Any]  # (nodes, 5 or 10)


class Followed(NamedTuple):
    """What policies lead to."""

    chance: Floats  # (assets, years, works, inspections)
    strength: Floats  # (assets, years, strengths): after the year's work
    final: Floats  # (assets, final nodes, states)
    reached: Bools  # (nodes,): whether each has any mass. It and the next are empty unless they were asked for
    mass: Floats  # (nodes, states): the chance of each state and node, where the node is reached


def reports_of(dynamics: Dynamics) -> Ints:
    """(inspections,): how many of the grades, from the first, each can report."""
    is_possible = np.asarray(dynamics.observation.any(axis=1))
    return np.asarray(GRADES - is_possible[:, ::-1].argmax(axis=1))


@lru_cache(maxsize=256)
def steps_of(dynamics: Dynamics, mends: bool = True, backwards: bool = False) -> Steps:
    """`backwards`, the matrices are transposed, and take costs from the later states to the earlier."""
    states = dynamics.states
    mended = dynamics.effect[dynamics.after_failure] @ dynamics.deterioration
    matrices = np.array([dynamics.deterioration, mended, *dynamics.effect])
    stack = np.zeros((len(matrices), states, padded(states)))
    stack[:, :, :states] = matrices.swapaxes(1, 2) if backwards else matrices
    strips = stack.reshape(len(stack), states, -1, LANES).swapaxes(1, 2).reshape(-1, states, LANES)
    strip, source = np.nonzero(strips.any(axis=2))
    weight, observation = (
        aligned_zeros(len(strip), LANES),
        aligned_zeros(len(dynamics.inspections), GRADES, padded(states)),
    )
    weight[:], observation[:, :, :states] = strips[strip, source], dynamics.observation.swapaxes(1, 2)
    return Steps(
        first=np.searchsorted(strip, np.arange(len(strips) + 1)).astype(np.uint32),
        source=source.astype(np.uint32),
        weight=weight,
        observation=observation,
        reports=reports_of(dynamics),
        strength=dynamics.strength.astype(np.uint32),
        mends=mends and dynamics.after_failure > 0,
    )


@lean_kernel(inline="always")
def moved(steps: Steps, matrix: int, start: int, vectors: Floats, row: int) -> Any:
    """The states from `start` of one row of `vectors` times one of the matrices."""
    strip, total = np.uint64((matrix * vectors.shape[1] + start) // LANES), spread(0.0)
    for at in range(steps.first[strip], steps.first[strip + np.uint64(1)]):
        total += vectors[row, steps.source[at]] * load(steps.weight, (at,))
    return total


@lean_kernel(inline="always")
def move(steps: Steps, matrix: int, vectors: Floats, source: int, target: int) -> None:
    """Sets one row of `vectors` to another times one of the matrices."""
    for start in range(0, vectors.shape[1], LANES):
        store(vectors, (target, start), moved(steps, matrix, start, vectors, source))


def follow(
    steps: Steps,
    cohort: Cohort,
    choices: Choices,
    first: Ints,
    start: Floats,
    year: int = 0,
    keeps: Literal["reached", "mass"] | None = None,
) -> Followed:
    """Follows policies from their `start` (assets, nodes, states) in this `year`. `first` is as in `Policies`.

    The last year's nodes lead to as many final nodes as there are starting ones.
    """
    dynamics, (assets, ends, states), years = cohort.dynamics, start.shape, first.shape[1] - 1
    found = Followed(
        np.zeros((assets, years, len(dynamics.works), len(dynamics.inspections))),
        np.zeros((assets, years, cohort.strengths)),
        np.array(start, float, order="C"),
        np.zeros(len(choices.work) * (keeps is not None), bool),
        np.empty((len(choices.work) * (keeps == "mass"), states)),
    )
    failure = np.zeros((1, 1, 1))
    if steps.mends:
        failure = np.array(cohort.failure[:, year : year + years][cohort.profile], float, order="C", copy=None)
    widest = max(int(np.diff(first).max(initial=0)), ends)
    space = aligned_zeros(2 * widest, padded(states)), aligned_zeros(4, padded(states))
    pass_forward(steps, choices, first, failure, found, *space)
    return found


@lean_kernel()
def pass_forward(
    steps: Steps, choices: Choices, first: Ints, failure: Floats, found: Followed, mass: Floats, space: Floats
) -> None:
    """Fills `found`, whose `final` comes as the start. `failure` is (assets, years, strengths).

    `mass` (2 × nodes, padded states) has this year's nodes in one half and the next year's in the other. It comes and
    is left full of zeros. `space` has four rows like it.
    """
    chance, strength, final, reached, kept = found
    years, (assets, ends, states), (width, padded_states) = first.shape[1] - 1, final.shape, mass.shape
    holding, failing, fails, in_all = 0, 1, 2, 3
    if_failed = choices.next.shape[1] - GRADES
    for asset in range(assets):
        now, later = 0, width // 2
        for node in range(ends):
            for state in range(states):
                mass[node, state] = final[asset, node, state]
        for year in range(years):
            for state in range(states if steps.mends else 0):
                space[fails, state] = failure[asset, year, steps.strength[state]]
            for node in range(first[asset, year], first[asset, year + 1]):
                row, held = now + node - first[asset, year], 0.0
                for state in range(states):
                    held += mass[row, state]
                if held == 0:
                    continue
                work, inspection = choices.work[node], choices.inspection[node]
                chance[asset, year, work, inspection] += held
                if len(reached):
                    reached[node] = True
                for state in range(states if len(kept) else 0):
                    kept[node, state] = mass[row, state]
                for start in range(0, padded_states, LANES):
                    worked = moved(steps, FIRST_EFFECT + work, start, mass, row) if work else load(mass, (row, start))
                    failed = worked * load(space, (fails, start))
                    add_to(space, (in_all, start), worked)
                    store(space, (failing, start), failed)
                    store(space, (holding, start), worked - failed)
                for start in range(0, padded_states, LANES):
                    store(mass, (row, start), 0.0)
                    for branch in range(1 + steps.mends):
                        aged = moved(steps, branch, start, space, branch)
                        for seen in range(steps.reports[inspection] if anywhere(aged > 0) else 0):
                            following = later + choices.next[node, branch * if_failed + seen]
                            add_to(mass, (following, start), aged * load(steps.observation, (inspection, seen, start)))
            for state in range(states):
                strength[asset, year, steps.strength[state]] += space[in_all, state]
            for start in range(0, padded_states, LANES):
                store(space, (in_all, start), 0.0)
            now, later = later, now
        for node in range(ends):
            for state in range(states):
                final[asset, node, state], mass[now + node, state] = mass[now + node, state], 0.0
