"""The lower bound of each asset, by backward recursion on its class's graph. This is the heart of the proof.

With o(n, w) the belief that work w makes of node n, and λ(o, i, m) the weight of node m in what follows outcome o under
inspection i (see `graph`),

    V_T(n) = n · terminal cost
    C_t(o) = min_i [inspection_t(i) + Σ_m λ(o, i, m) V_{t+1}(m)]
    A_t(o) = o · risk_t + C_t(o)
    V_t(n) = min_w [work_t(w) + A_t(o(n, w))].

The true least cost is concave in the belief, so by induction it is at least V_t at every node. See Lovejoy,
"Computationally feasible bounds for partially observed Markov decision processes". The weights are the same for the
whole class, so sixteen assets are taken at once, one to a vector lane.

Where failures are mended and seen, o splits into o ∘ p, which fails, and o ∘ (1 − p), which holds. The chance p differs
by asset and year, so these cannot be nodes. But 1 − p = Σ_l κ_l 1[grade ≤ that of l] + r, with κ and r at least 0, and
r = 0 where p rises with the grade. So o ∘ (1 − p) is a sum of *cuts* of o, which belong to the class, and by concavity

    A_t(o) = o · risk_t + Σ_l κ_l C_t(cut_l o) + Σ_s o(s) [r(s) C_t(s) + p(s) Σ_s′ mending(s, s′) C_t(s′)]

is still a lower bound, with each cut interpolated among the nodes.
"""

from typing import Any, NamedTuple

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.kernels import lean_kernel
from tideward.planning.lanes import LANES, aligned_empty, aligned_zeros, load, spread, store, where
from tideward.planning.pomdp.batched.charges import BARRED, CUT, FAILS, REST, Charges
from tideward.planning.pomdp.batched.graph import Graph
from tideward.planning.sparse import Rows


class Recursed(NamedTuple):
    """One group's bounds, with the best work at each node and the best inspection at each outcome."""

    value: Floats  # (years + 1, nodes, lanes): V
    work: Ints  # (years, nodes, lanes)
    inspection: Ints  # (years, outcomes, lanes)
    onward: Floats  # (outcomes, lanes): C, for the year in hand
    after_work: Floats  # (outcomes, lanes): A
    in_state: Floats  # (states, lanes): what A charges for each state, beside the cuts


def recursed_for(graph: Graph, years: int) -> Recursed:
    nodes, outcomes = len(graph.belief), len(graph.strength.first) - 1
    return Recursed(
        aligned_empty(years + 1, nodes, LANES),
        np.empty((years, nodes, LANES), np.uint8),
        np.empty((years, outcomes, LANES), np.uint8),
        aligned_zeros(outcomes, LANES),
        aligned_zeros(outcomes, LANES),
        aligned_zeros(graph.belief.shape[1], LANES),
    )


@lean_kernel(inline="always")
def row_times(rows: Rows, row: int, values: Floats, total: Any) -> Any:
    """`total` plus one of the rows times `values` (columns, lanes)."""
    for at in range(rows.first[np.uint64(row)], rows.first[np.uint64(row + 1)]):
        total += rows.value[at] * load(values, (rows.column[at],))
    return total


@lean_kernel()
def recurse(graph: Graph, charges: Charges, group: int, found: Recursed) -> None:
    """Fills `found` for one group of `charges`, by the module's equations. The shapes are in the two types."""
    belief, outcome_of, strength, onward, (in_states, cut, cut_strength, effect, strength_of) = graph
    value, work, inspection, onward_cost, after_work, in_state = found
    mends, years, tiers = charges.chances.shape[1] > 0, len(work), charges.inspection.shape[2]
    (nodes, works), states, outcomes = outcome_of.shape, belief.shape[1], len(after_work)
    for node in range(nodes):
        total = spread(0.0)
        for state in range(states):
            total += belief[node, state] * load(charges.end, (group, state))
        store(value, (years, node), total)
    for year in range(years - 1, -1, -1):
        later, risk = value[year + 1], charges.risk[group, year]
        for outcome in range(outcomes):
            best, chosen = spread(BARRED), spread(0.0)
            for tier in range(tiers):
                total = row_times(onward, outcome * tiers + tier, later, load(charges.inspection, (group, year, tier)))
                chosen, best = where(total < best, tier, chosen), where(total < best, total, best)
            store(inspection, (year, outcome), chosen)
            store(onward_cost, (outcome,), best)
        for state in range(states if mends else 0):
            own, mended = strength_of[state], spread(0.0)
            for at in range(effect.first[state], effect.first[state + 1]):
                mended += effect.value[at] * load(onward_cost, (outcome_of[effect.column[at], 0],))
            total = load(risk, (own,)) + load(charges.chances, (group, year, FAILS, own)) * mended
            total += load(charges.chances, (group, year, REST, own)) * load(onward_cost, (outcome_of[state, 0],))
            store(in_state, (state,), total)
        for outcome in range(outcomes):
            if mends:
                total = row_times(in_states, outcome, in_state, spread(0.0))
                for at in range(cut.first[outcome], cut.first[outcome + 1]):
                    share = cut.value[at] * load(charges.chances, (group, year, CUT, cut_strength[at]))
                    total += share * load(onward_cost, (cut.column[at],))
            else:
                total = row_times(strength, outcome, risk, load(onward_cost, (outcome,)))
            store(after_work, (outcome,), total)
        for node in range(nodes):
            best, chosen = spread(BARRED), spread(0.0)
            for choice in range(works):
                total = load(after_work, (outcome_of[node, choice],)) + load(charges.work, (group, year, choice))
                chosen, best = where(total < best, choice, chosen), where(total < best, total, best)
            store(value, (year, node), best)
            store(work, (year, node), chosen)


@lean_kernel()
def place_starts(starts: Rows, which: Ints, value: Floats, weights: Floats, bounds: Floats) -> None:
    """Fills `weights` (nodes, lanes) with each asset's row of `starts`, and `bounds` with their mean of `value`."""
    for node in range(len(weights)):
        store(weights, (node,), 0.0)
    for lane in range(len(which)):
        bounds[lane] = 0.0
        for at in range(starts.first[which[lane]], starts.first[which[lane] + 1]):
            weights[starts.column[at], lane] += starts.value[at]
            bounds[lane] += starts.value[at] * value[starts.column[at], lane]
