"""One graph of beliefs for a whole class, on which a backward recursion bounds each of its assets from below.

Every belief b′ that can follow a node is written as a convex interpolation of nodes, b′ = Σ_m λ_m node_m. That is as if
the owner were told, for free, which m holds. So the recursion can only understate the cost, whichever weights are used,
and good ones make it tight. This is the grid-based bound of Hauskrecht, "Value-function approximations for partially
observable Markov decision processes".
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tideward.arrays import GRADES, Floats, Ints
from tideward.kernels import lean_kernel
from tideward.planning.model import Dynamics
from tideward.planning.pomdp.interpolation import Nodes, Tableau, interpolate, nodes_from, tableau_for
from tideward.planning.sparse import Rows, sparse_rows

# The weight of nearness beside `gain` in choosing an interpolation. At 0 it would suit one asset and year alone.
NEARNESS = 0.5
# Beliefs are compared by where they would drift in this many years.
YEARS_AHEAD = (0, 4, 12)
# A better interpolation is not sought for less gain than this.
TOLERANCE = 1e-5


class Mending(NamedTuple):
    """What the recursion needs to tell failure from survival. In a class that mends nothing, it has no outcomes.

    A *cut* is an outcome with the grades above some strength's left out. It is interpolated like a successor.
    """

    state: Rows  # for each outcome, its chance of each state
    cut: Rows  # for each outcome, the weight of other outcomes in its cuts
    cut_strength: Ints  # for each entry of `cut`, the strength at which it was cut
    effect: Rows  # of the mending work
    strength: Ints  # (states,)


class Graph(NamedTuple):
    """An *outcome* is a distinct belief after a work. The first nodes are the vertices, one for each state."""

    belief: Floats  # (nodes, states)
    outcome: Ints  # (nodes, works)
    strength: Rows  # for each outcome, its chance of each strength
    onward: Rows  # for each outcome and inspection, the weight of each of next year's nodes
    mending: Mending


class Successors(NamedTuple):
    """The beliefs that follow each outcome and inspection."""

    row: Ints  # outcome × inspections + inspection
    chance: Floats
    belief: Floats


class Cuts(NamedTuple):
    """The cuts that differ from their outcomes."""

    outcome: Ints
    strength: Ints
    chance: Floats
    belief: Floats
    interpolations: Rows


class Layout(NamedTuple):
    """A graph, with what is needed to improve it."""

    graph: Graph
    successors: Successors
    interpolations: Rows  # for each successor
    cuts: Cuts
    gain: Floats  # (nodes,)


def lay_out(dynamics: Dynamics, strengths: int, nodes: Floats, gain: Floats | None = None) -> Layout:
    """`gain` is each node's bound less the vertices' bound at its belief.

    Interpolations keep all of it that they can.
    """
    worked = (nodes @ dynamics.effect).swapaxes(0, 1).reshape(-1, dynamics.states)
    outcomes, outcome = distinct(worked)
    aged = outcomes @ dynamics.deterioration
    chance = (aged @ dynamics.observation).swapaxes(0, 1).reshape(-1, GRADES)
    row, seen = np.nonzero(chance > 0)
    which, tier = np.divmod(row, len(dynamics.inspections))
    beliefs = aged[which] * dynamics.observation[tier, :, seen] / chance[row, seen, None]
    successors = Successors(row, chance[row, seen], beliefs)
    gain = _with_nearness(nodes, dynamics, gain)
    interpolations = interpolated(beliefs, nodes, gain)
    entry = np.repeat(np.arange(len(row)), np.diff(interpolations.first))
    weights = successors.chance[entry] * interpolations.value
    onward = np.bincount(row[entry] * len(nodes) + interpolations.column, weights, len(chance) * len(nodes))
    outcome_of = outcome.reshape(len(nodes), -1).astype(np.uint32)
    mending, cuts = _mending(dynamics, outcomes, nodes, outcome_of[:, 0], gain)
    graph = Graph(
        nodes,
        outcome_of,
        sparse_rows(outcomes @ np.eye(strengths)[dynamics.strength]),
        sparse_rows(np.asarray(onward, float).reshape(len(chance), -1)),
        mending,
    )
    return Layout(graph, successors, interpolations, cuts, gain)


def _mending(dynamics: Dynamics, outcomes: Floats, nodes: Floats, unworked: Ints, gain: Floats) -> tuple[Mending, Cuts]:
    """`unworked` (nodes,) is the outcome that each node is with no work."""
    outcomes, strength = outcomes[: len(outcomes) if dynamics.after_failure else 0], dynamics.strength
    cut_at = np.arange(GRADES * (strength.max() // GRADES + 1))[:, None]
    is_kept = (strength // GRADES == cut_at // GRADES) & (strength <= cut_at)
    chance = outcomes @ is_kept.T
    is_whole = outcomes @ ~is_kept.T == 0
    outcome, cut = np.nonzero((chance > 0) & ~is_whole)
    beliefs = outcomes[outcome] * is_kept[cut] / chance[outcome, cut, None]
    cuts = Cuts(outcome, cut, chance[outcome, cut], beliefs, interpolated(beliefs, nodes, gain))
    entry = np.repeat(np.arange(len(cut)), np.diff(cuts.interpolations.first))
    whole, whole_cut = np.nonzero(is_whole)
    row = np.concatenate([whole, outcome[entry]])
    order = np.argsort(row, kind="stable")
    rows = Rows(
        np.searchsorted(row[order], np.arange(len(outcomes) + 1)).astype(np.uint32),
        np.concatenate([whole, unworked[cuts.interpolations.column]])[order].astype(np.uint32),
        np.concatenate([np.ones(len(whole)), cuts.chance[entry] * cuts.interpolations.value])[order],
    )
    cut_strength = np.concatenate([whole_cut, cut[entry]])[order].astype(np.uint32)
    effect = sparse_rows(dynamics.effect[dynamics.after_failure])
    return Mending(sparse_rows(outcomes), rows, cut_strength, effect, strength.astype(np.uint32)), cuts


def distinct(beliefs: Floats) -> tuple[Floats, Ints]:
    """The different rows, and which of them each row is. Rows that differ only by rounding count as one."""
    rounded = np.ascontiguousarray(beliefs.round(14) + 0.0)
    keys = rounded.view(np.dtype((np.void, rounded.strides[0]))).ravel()
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return beliefs[first], which


def features(dynamics: Dynamics, beliefs: Floats) -> Floats:
    """Where a belief lies, as the chances of being past each grade now and some years on."""
    return np.asarray(beliefs @ _features_of_states(dynamics))


@lru_cache(maxsize=256)
def _features_of_states(dynamics: Dynamics) -> Floats:
    past = (dynamics.grade[:, None] >= np.arange(1, GRADES)).astype(float)
    ahead = [np.linalg.matrix_power(dynamics.deterioration, years) @ past for years in YEARS_AHEAD]
    crest = (dynamics.strength // GRADES)[:, None] * 2.0
    return np.hstack([*ahead, crest])


def _with_nearness(nodes: Floats, dynamics: Dynamics, gain: Floats | None) -> Floats:
    """One interpolation serves every asset and year, so it does better if it also prefers nodes that are near."""
    grades = nodes @ np.eye(GRADES)[dynamics.grade]
    uncertainty = np.maximum(2 - (nodes**2).sum(axis=1) - (grades**2).sum(axis=1), 0)
    uncertainty /= uncertainty.max() + 1e-300
    if gain is None or gain.sum() <= 0:
        return np.asarray(uncertainty)
    return np.asarray(gain * uncertainty.sum() / gain.sum() + NEARNESS * uncertainty)


def interpolated(beliefs: Floats, nodes: Floats, gain: Floats) -> Rows:
    """Each belief as an interpolation of the nodes."""
    count, states = beliefs.shape
    first = np.zeros(count + 1, np.int64)
    node, weight = np.empty(2 * count * states, np.int32), np.empty(2 * count * states)
    _interpolate_each(
        np.ascontiguousarray(beliefs), nodes_from(nodes), gain, tableau_for(states, len(nodes)), first, node, weight
    )
    return Rows(first.astype(np.uint32), node[: first[-1]].astype(np.uint32), weight[: first[-1]].copy())


@lean_kernel()
def _interpolate_each(
    beliefs: Floats, nodes: Nodes, gain: Floats, lp: Tableau, first: Ints, node: Ints, weight: Floats
) -> None:
    """Writes row r of `beliefs` (rows, states) as the entries `first[r]:first[r + 1]` of `node` and `weight`."""
    none = np.int64(0)
    for row in range(len(beliefs)):
        first[row + 1] = interpolate(beliefs[row], nodes, gain, TOLERANCE, lp, node, weight, none, none, first[row])
