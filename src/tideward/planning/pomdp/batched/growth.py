"""Grows a class's graph where its bound is weakest, as seen on a few representative assets.

Interpolating a belief b′ loses about (the discounted chance of reaching b′) × (the variance of its nodes about b′). The
beliefs that lose most become nodes. This is a variable-resolution grid. Any graph gives a true bound, so nothing here
bears on the proof.
"""

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.planning.lanes import LANES
from tideward.planning.model import Cohort, Dynamics
from tideward.planning.pomdp.batched.charges import CUT, Charges
from tideward.planning.pomdp.batched.graph import Layout, distinct, features, interpolated, lay_out
from tideward.planning.pomdp.batched.recursion import Recursed
from tideward.planning.pomdp.batched.solver import ClassSolver
from tideward.planning.pomdp.batched.visits import visits_for
from tideward.planning.sparse import Rows

# One group of lanes costs the same as one asset.
REPRESENTATIVES = LANES
# Each step adds this share of nodes. Smaller steps place them better, and lay the graph out more often.
GROWTH, FEWEST_ADDED = 0.3, 8
# How many of the commonest starting beliefs may become nodes.
MOST_STARTS = 400
# The weight of an inspection that is not chosen now, but may be once the graph is finer.
UNCHOSEN = 0.05
NEGLIGIBLE_LOSS = 1e-13


def grow(solver: ClassSolver, prices: Floats, size: int, failure_price: Floats | None = None) -> None:
    """Adds nodes until there are `size` beside the vertices, or the bound loses nothing."""
    cohort, dynamics, states = solver.cohort, solver.cohort.dynamics, solver.cohort.dynamics.states
    chosen, weight = _representatives(cohort)
    trial = ClassSolver(cohort.take(chosen), solver.discount, solver.layout)
    charges = trial.charges(trial.cohort, prices, None if failure_price is None else failure_price[chosen])
    start_share = np.bincount(solver.start_of, rough_sizes(cohort)) / rough_sizes(cohort).sum()
    commonest = np.argsort(-start_share, kind="stable")[:MOST_STARTS]
    starts, start_share = solver.start_beliefs[commonest], start_share[commonest]
    while True:
        layout, nodes = trial.layout, trial.layout.graph.belief
        visited = visits_for(layout.graph, charges)
        bound, recursed = trial.relax(np.arange(len(chosen)), charges, visited)
        visits = np.moveaxis(visited.node, 2, 0)[: len(chosen)]
        value = recursed.value[:-1, :, : len(chosen)].sum(axis=0) @ (weight / np.maximum(bound, 1e-300))
        gain = np.maximum(value - nodes @ value[:states], 0)
        room = size + states - len(nodes)
        if room <= 0:
            break
        successors = layout.successors.belief
        flow, cut_flow = _flows(layout, recursed, charges, visits * weight[:, None, None], solver.discount)
        loss = np.concatenate([
            flow * _variance(dynamics, nodes, successors, layout.interpolations),
            cut_flow * _variance(dynamics, nodes, layout.cuts.belief, layout.cuts.interpolations),
            start_share * _variance(dynamics, nodes, starts, interpolated(starts, nodes, layout.gain)),
        ])  # fmt: skip
        wanted = min(room, max(FEWEST_ADDED, int((len(nodes) - states) * GROWTH)))
        added = _worst(dynamics, nodes, np.vstack([successors, layout.cuts.belief, starts]), loss, wanted)
        added = _with_drift(dynamics, nodes, added, room)
        if not len(added):
            break
        gain = np.concatenate([gain, _weighted(interpolated(added, nodes, layout.gain), gain)])
        trial.use(lay_out(dynamics, cohort.strengths, np.vstack([nodes, added]), gain))
    solver.nanoseconds += trial.nanoseconds
    solver.use(lay_out(dynamics, cohort.strengths, nodes, gain))


def _with_drift(dynamics: Dynamics, nodes: Floats, added: Floats, room: int) -> Floats:
    """Adds what the most urgent new nodes become if they are left alone, so that long chains need few rounds."""
    drifted = [added[: max(len(added) // 4, 1)]]
    for _ in range(1 if dynamics.is_observed else 4):
        drifted.append(drifted[-1] @ dynamics.deterioration)
    every = np.vstack([nodes, added, *drifted[1:]])
    firsts = np.sort(np.unique(distinct(every)[1], return_index=True)[1])
    return every[firsts[firsts >= len(nodes)][:room]]


def rough_sizes(cohort: Cohort) -> Floats:
    """A rough measure of each asset's share of the total."""
    risk = cohort.consequence * cohort.failure[:, 0, 2][cohort.profile]
    if cohort.area_risk is not None:
        risk = risk + cohort.area_risk[:, 0, 2]
    return np.asarray(np.sqrt(risk * cohort.work_cost.max(axis=1)) + 0.1 * risk + 1e-9)


def _representatives(cohort: Cohort) -> tuple[Ints, Floats]:
    """Assets spread over the range of risk for money, each standing for an equal share of the class."""
    size = rough_sizes(cohort)
    if len(cohort) <= REPRESENTATIVES:
        return np.arange(len(cohort)), size / size.sum()
    order = np.argsort(size / (cohort.work_cost.max(axis=1) + 1e-9), kind="stable")
    places = np.searchsorted(np.cumsum(size[order]) / size.sum(), (np.arange(REPRESENTATIVES) + 0.5) / REPRESENTATIVES)
    chosen, counts = np.unique(order[places], return_counts=True)
    return chosen, counts / REPRESENTATIVES


def _flows(
    layout: Layout, recursed: Recursed, charges: Charges, visits: Floats, discount: Floats
) -> tuple[Floats, Floats]:
    """The discounted chance of reaching each successor and each cut, over the years that have a next one."""
    graph, successors = layout.graph, layout.successors
    rows = len(graph.onward.first) - 1
    tiers = rows // (len(graph.strength.first) - 1)
    lane, year, node = np.nonzero(visits[:, :-1] > 1e-7)
    outcome = graph.outcome[node, recursed.work[year, node, lane]].astype(np.int64)
    row = outcome * tiers + recursed.inspection[year, outcome, lane]
    through = np.bincount(row, visits[lane, year, node] * discount[year], rows)
    at_outcome, cuts = through.reshape(-1, tiers).sum(axis=1), layout.cuts
    to_successors = (through + UNCHOSEN * np.repeat(at_outcome, tiers))[successors.row] * successors.chance
    cut_share = charges.chances[0, :, CUT, :, : len(visits)].sum(axis=(0, 2)) / visits[:, :, 0].size
    return to_successors, at_outcome[cuts.outcome] * cuts.chance * cut_share[cuts.strength]


def _variance(dynamics: Dynamics, nodes: Floats, beliefs: Floats, interpolations: Rows) -> Floats:
    """How much each interpolation tells for free: the variance of its nodes about the belief."""
    square = (features(dynamics, nodes) ** 2).sum(axis=1)
    own = (features(dynamics, beliefs) ** 2).sum(axis=1)
    return np.asarray(np.maximum(_weighted(interpolations, square) - own, 0))


def _weighted(interpolations: Rows, values: Floats) -> Floats:
    first, node, weight = interpolations
    return np.add.reduceat(weight * values[node], first[:-1].astype(np.int64))


def _worst(dynamics: Dynamics, nodes: Floats, beliefs: Floats, loss: Floats, count: int) -> Floats:
    """The beliefs that lose most. Each one chosen makes those beside it less urgent."""
    losing = loss > NEGLIGIBLE_LOSS
    if not losing.any():
        return beliefs[:0]
    beliefs, which = distinct(beliefs[losing])
    loss = np.bincount(which, loss[losing], len(beliefs)).astype(float)
    places, chosen = features(dynamics, beliefs), list[int]()
    nodes = features(dynamics, nodes)
    apart = (places**2).sum(axis=1)[:, None] + (nodes**2).sum(axis=1) - 2 * places @ nodes.T
    reach = np.maximum(apart.min(axis=1), 1e-15)
    while len(chosen) < count and loss.max(initial=0) > 0:
        chosen.append(int(loss.argmax()))
        nearer = np.minimum(((places - places[chosen[-1]]) ** 2).sum(axis=1), reach)
        loss *= np.sqrt(nearer / reach)
        reach = np.maximum(nearer, 1e-15)
    return beliefs[chosen]
