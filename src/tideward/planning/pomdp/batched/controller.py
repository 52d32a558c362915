"""Each asset's policy, as a finite-state controller, by point-based backups. A group's assets take a lane each.

A node n of year t has a cost vector α(n, s): the exact cost from state s of following the policy from n. For a belief
b, the backup finds the work w, the inspection i and a next node n(g) for each reported grade g that give the least

    cost(w) + cost(i) + b E_w · risk + Σ_g (b E_w P ∘ O_i(·, g)) · α(n(g), ·).

In a class that mends failures, the last sum has terms for the years in which the asset fails, and for the others.
That choice becomes a node, with its own exact α. See Pineau, Gordon and Thrun, "Point-based value iteration: an anytime
algorithm for POMDPs". Backing up again at the beliefs that the policy itself reaches can only improve it.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tideward.arrays import GRADES, Bools, Floats, Ints
from tideward.kernels import lean_kernel
from tideward.planning.forward import Choices, reports_of
from tideward.planning.lanes import LANES, add_to, aligned_zeros, anywhere, load, spread, store, where
from tideward.planning.model import Dynamics
from tideward.planning.pomdp.batched.charges import FAILS, Charges
from tideward.planning.pomdp.batched.points import Points
from tideward.planning.pomdp.batched.recursion import row_times
from tideward.planning.sparse import Rows, sparse_rows

UNREACHED = -1
WORK, INSPECTION, NEXT = 0, 1, 2
# Choices are told apart by a polynomial in this number. A chance match would only lose a node.
HASH_BASE = np.pi / 2


class Transitions(NamedTuple):
    """A class's `Dynamics`, in the form that the backups take."""

    effect: Rows  # row: work × states + state
    ageing: Rows  # the deterioration, and then in a class that mends failures the mending followed by deterioration
    observation: Floats  # (inspections, reported grades, grades)
    reports: Ints
    grade: Ints  # (states,)
    strength: Ints  # (states,)
    branches: int  # 2 if the next node may depend on whether the asset fails, and otherwise 1


@lru_cache(maxsize=256)
def transitions_of(dynamics: Dynamics, heeds_failures: bool) -> Transitions:
    in_grade = np.eye(GRADES)[dynamics.grade]
    observation = np.einsum("sg,isr->irg", in_grade / np.maximum(in_grade.sum(axis=0), 1), dynamics.observation)
    mended = dynamics.effect[dynamics.after_failure] @ dynamics.deterioration
    return Transitions(
        effect=sparse_rows(dynamics.effect),
        ageing=sparse_rows(np.stack([dynamics.deterioration, mended][: 1 + (dynamics.after_failure > 0)])),
        observation=np.ascontiguousarray(observation),
        reports=reports_of(dynamics),
        grade=dynamics.grade.astype(np.uint32),
        strength=dynamics.strength.astype(np.uint32),
        branches=1 + heeds_failures,
    )


class Controllers(NamedTuple):
    """The working space of a group's backups. A *choice* is a work, an inspection, and a next node for each report."""

    cost: Floats  # (2, width, states, lanes): α for this year and the next, by the year's parity. NaN if unused
    vectors: Floats  # (3, states, lanes)
    by_grade: Floats  # (2, width, grades, lanes): each later node's cost by grade, if the asset holds and if it fails
    trial: Floats  # (10, lanes): the next nodes being tried
    best: Floats  # (2 + 10, lanes): the best choice so far
    key: Floats  # (width, lanes): a hash of the choice at each of the year's points
    nodes: Ints  # (lanes,): how many the year has so far
    is_new: Floats  # (lanes,): 1 or 0


def controllers_for(states: int, width: int) -> Controllers:
    return Controllers(
        cost=aligned_zeros(2, width, states, LANES),
        vectors=aligned_zeros(3, states, LANES),
        by_grade=aligned_zeros(2, width, GRADES, LANES),
        trial=aligned_zeros(2 * GRADES, LANES),
        best=aligned_zeros(NEXT + 2 * GRADES, LANES),
        key=aligned_zeros(width, LANES),
        nodes=np.zeros(LANES, np.int64),
        is_new=aligned_zeros(LANES),
    )


def blank_policies(assets: int, years: int, width: int, branches: int) -> tuple[Ints, Choices]:
    """Room for `width` nodes a year. `first` is as in `Policies`, with only where each asset starts filled in."""
    assert width <= 256
    first, nodes = np.empty((assets, years + 1), np.int64), assets * years * width
    first[:, 0] = np.arange(assets) * years * width
    work, inspection = np.zeros((2, nodes), np.uint8)
    return first, Choices(work, inspection, np.empty((nodes, GRADES * branches), np.uint8))


@lean_kernel()
def back_up(
    transitions: Transitions, charges: Charges, group: int, points: Points, space: Controllers, first: Ints,
    choices: Choices,
) -> None:  # fmt: skip
    """Fills a group's `first` and `choices`. A year has room for a node at each point, and some are never reached."""
    years, states, later_nodes = len(points.in_all), len(transitions.grade), 1
    for lane in range(len(first)):
        for year in range(years):
            first[lane, year + 1] = first[lane, year] + points.in_all[year]
    for state in range(states):
        store(space.cost, (years % 2, 0, state), load(charges.end, (group, state)))
    for year in range(years - 1, -1, -1):
        for lane in range(LANES):
            space.nodes[lane] = 0
        for point in range(points.in_all[year]):
            for state in range(states):
                store(space.cost, (year % 2, point, state), np.nan)
        for point in range(points.in_all[year]):
            _choose(transitions, charges, group, year, points, point, np.int64(later_nodes), space)
            _add_nodes(transitions, charges, group, year, point, space, first, choices)
        later_nodes = 0
        for lane in range(len(first)):
            later_nodes = max(later_nodes, space.nodes[lane])


@lean_kernel(inline="always")
def _choose(
    transitions: Transitions, charges: Charges, group: int, year: int, points: Points, point: int, later_nodes: int,
    space: Controllers,
) -> None:  # fmt: skip
    """Sets `space.best` to the best choice at one of the year's points."""
    effect, ageing, observation, reports, grade, strength, branches = transitions
    cost, vectors, by_grade, trial, best = space[:5]
    states, works, mends = len(grade), charges.work.shape[2], charges.chances.shape[1] > 0
    is_free, lowest, worked = point >= points.pooled[year], spread(np.inf), 2
    for row in range(len(best)):
        store(best, (row,), 0.0)
    for attempt in range(works if is_free else 1):
        work, spent = spread(attempt) if is_free else load(points.work, (year, point)), spread(0.0)
        for state in range(states):
            for row in range(3):
                store(vectors, (row, state), 0.0)
        for each in range(works):
            if anywhere(work == each):
                spent = where(work == each, load(charges.work, (group, year, each)), spent)
                for state in range(states):
                    amount = where(work == each, load(points.belief, (year, point, state)), 0.0)
                    for at in range(effect.first[each * states + state], effect.first[each * states + state + 1]):
                        add_to(vectors, (worked, effect.column[at]), amount * effect.value[at])
        if not anywhere(spent < lowest):
            continue
        for state in range(states):
            amount, failing = load(vectors, (worked, state)), spread(0.0)
            spent += amount * load(charges.risk, (group, year, strength[state]))
            if mends:
                failing = amount * load(charges.chances, (group, year, FAILS, strength[state]))
                for at in range(ageing.first[states + state], ageing.first[states + state + 1]):
                    add_to(vectors, (branches - 1, ageing.column[at]), failing * ageing.value[at])
            for at in range(ageing.first[state], ageing.first[state + 1]):
                add_to(vectors, (0, ageing.column[at]), (amount - failing) * ageing.value[at])
        for branch in range(branches):
            for node in range(later_nodes):
                for row in range(GRADES):
                    store(by_grade, (branch, node, row), 0.0)
            for state in range(states):
                amount = load(vectors, (branch, state))
                for node in range(later_nodes):
                    add_to(by_grade, (branch, node, grade[state]), amount * load(cost, (1 - year % 2, node, state)))
        for tier in range(len(reports)):
            total = spent + load(charges.inspection, (group, year, tier))
            if not anywhere(total < lowest):
                continue
            for branch in range(branches):
                for seen in range(GRADES):
                    cheapest, target = spread(np.inf if seen < reports[tier] else 0.0), spread(0.0)
                    for node in range(later_nodes if seen < reports[tier] else 0):
                        onward = spread(0.0)
                        for row in range(GRADES):
                            onward += observation[tier, seen, row] * load(by_grade, (branch, node, row))
                        target, cheapest = (
                            where(onward < cheapest, node, target),
                            where(onward < cheapest, onward, cheapest),
                        )
                    total += cheapest
                    store(trial, (branch * GRADES + seen,), where(cheapest > 0, target, UNREACHED))
            is_better, lowest = total < lowest, where(total < lowest, total, lowest)
            store(best, (WORK,), where(is_better, work, load(best, (WORK,))))
            store(best, (INSPECTION,), where(is_better, tier, load(best, (INSPECTION,))))
            for column in range(branches * GRADES):
                store(best, (NEXT + column,), where(is_better, load(trial, (column,)), load(best, (NEXT + column,))))
    # A report that cannot occur goes where the one before it does, or else the first that can.
    target = spread(0.0)
    for start in range(NEXT, NEXT + branches * GRADES, GRADES):
        for column in range(start + GRADES - 1, start - 1, -1):
            target = where(load(best, (column,)) < 0, target, load(best, (column,)))
        for column in range(start, start + GRADES):
            target = where(load(best, (column,)) < 0, target, load(best, (column,)))
            store(best, (column,), target)


@lean_kernel(inline="always")
def _add_nodes(
    transitions: Transitions, charges: Charges, group: int, year: int, point: int, space: Controllers, first: Ints,
    choices: Choices,
) -> None:  # fmt: skip
    """Makes each asset's best choice a node, unless it is a repeat.

    Its cost vector is found backwards, through the observation, the deterioration and the work.
    """
    effect, ageing, observation, reports, grade, strength, branches = transitions
    cost, vectors, _, _, best, keys, nodes, is_new = space
    states, after_work, key, unseen = len(grade), 2, spread(0.0), spread(1.0)
    for row in range(NEXT + branches * GRADES):
        key = key * HASH_BASE + load(best, (row,))
    for earlier in range(point):
        unseen = where(load(keys, (earlier,)) == key, 0.0, unseen)
    store(keys, (point,), key)
    store(is_new, (0,), unseen)
    if not anywhere(unseen > 0):
        return
    for lane in range(len(first)):
        if not is_new[lane]:
            continue
        number, tier = first[lane, year] + nodes[lane], int(best[INSPECTION, lane])
        choices.work[number], choices.inspection[number] = best[WORK, lane], tier
        for branch in range(branches):
            for state in range(states):
                vectors[branch, state, lane] = 0.0
            for seen in range(GRADES):
                following = np.uint64(best[NEXT + branch * GRADES + seen, lane])
                choices.next[number, branch * GRADES + seen] = following
                for state in range(states if seen < reports[tier] else 0):
                    onward = cost[np.uint64(1 - year % 2), following, state, lane]
                    vectors[branch, state, lane] += observation[np.uint64(tier), seen, grade[state]] * onward
    for state in range(states):
        onward = row_times(ageing, state, vectors[0], spread(0.0))
        if charges.chances.shape[1]:
            if_failed = row_times(ageing, states + state, vectors[branches - 1], spread(0.0))
            onward += load(charges.chances, (group, year, FAILS, strength[state])) * (if_failed - onward)
        store(vectors, (after_work, state), onward + load(charges.risk, (group, year, strength[state])))
    work, inspecting = load(best, (WORK,)), spread(0.0)
    for tier in range(len(reports)):
        inspecting = where(load(best, (INSPECTION,)) == tier, load(charges.inspection, (group, year, tier)), inspecting)
    for each in range(charges.work.shape[2]):
        paid = inspecting + load(charges.work, (group, year, each))
        for state in range(states if anywhere(work == each) else 0):
            whole = row_times(effect, each * states + state, vectors[after_work], paid)
            store(vectors, (0, state), where(work == each, whole, load(vectors, (0, state))))
    for lane in range(len(first)):
        for state in range(states if is_new[lane] else 0):
            cost[np.uint64(year % 2), np.uint64(nodes[lane]), state, lane] = vectors[0, state, lane]
        nodes[lane] += int(is_new[lane])


def without_unreached(first: Ints, choices: Choices, reached: Bools) -> tuple[NDArray[np.int64], Choices]:
    """The same policies with only the `reached` nodes."""
    count = np.count_nonzero(reached)
    kept = Choices(*(np.empty((count, *column.shape[1:]), column.dtype) for column in choices))
    new_first = np.empty(first.shape, np.int64)
    _close_up(first, choices, reached, np.empty(np.diff(first).max(), np.int64), new_first, kept)
    return new_first, kept


@lean_kernel()
def _close_up(first: Ints, choices: Choices, reached: Bools, rank: Ints, new_first: Ints, kept: Choices) -> None:
    """A report that led to a node with no mass goes where its neighbour does. `rank` is working space."""
    years, place = first.shape[1] - 1, 0
    for asset in range(len(first)):
        for year in range(years):
            new_first[asset, year], later, count, rank[0] = place, first[asset, year + 1], 0, 0
            for node in range(later, first[asset, year + 2] if year + 1 < years else later):
                rank[node - later] = count if reached[node] else UNREACHED
                count += reached[node]
            for node in range(first[asset, year], later):
                if not reached[node]:
                    continue
                kept.work[place], kept.inspection[place], target = choices.work[node], choices.inspection[node], 0
                for start in range(0, kept.next.shape[1], GRADES):
                    for step in range(1 - GRADES, GRADES):
                        column = np.uint64(start + abs(step))
                        own = rank[choices.next[node, column]]
                        target = target if own == UNREACHED else own
                        kept.next[place, column] = target
                place += 1
        new_first[asset, years] = place
