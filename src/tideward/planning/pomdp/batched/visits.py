"""Where the choices behind each asset's bound lead: the recursion's own sums, taken forwards from its first belief.

These are the chances of the relaxed problem. They guide the search, and the bound does not rest on them.
"""

from typing import Any, NamedTuple

import numpy as np

from tideward.arrays import Floats
from tideward.kernels import lean_kernel
from tideward.planning.lanes import LANES, add_to, aligned_empty, aligned_zeros, anywhere, load, store, where
from tideward.planning.pomdp.batched.charges import CUT, FAILS, REST, Charges
from tideward.planning.pomdp.batched.graph import Graph
from tideward.planning.pomdp.batched.recursion import Recursed
from tideward.planning.sparse import Rows

# Smaller chances are not followed.
FEWEST_VISITS = 1e-5


class Visits(NamedTuple):
    """One group's chances. The last three are working space, which comes and is left full of zeros."""

    node: Floats  # (years, nodes, lanes)
    chance: Floats  # (groups, years, works, inspections, lanes)
    strength: Floats  # (groups, years, strengths, lanes)
    worked: Floats  # (outcomes, lanes)
    going: Floats  # (outcomes, lanes): what is left to deteriorate, once failures are mended
    in_state: Floats  # (states, lanes)


def visits_for(graph: Graph, charges: Charges) -> Visits:
    (nodes, states), outcomes = graph.belief.shape, len(graph.strength.first) - 1
    return Visits(
        aligned_empty(charges.work.shape[1], nodes, LANES),
        aligned_zeros(*charges.work.shape[:3], charges.inspection.shape[2], LANES),
        aligned_zeros(*charges.risk.shape),
        aligned_zeros(outcomes, LANES),
        aligned_zeros(outcomes, LANES),
        aligned_zeros(states, LANES),
    )


@lean_kernel(inline="always")
def _share_out(rows: Rows, row: int, amount: Any, among: Floats) -> None:
    for at in range(rows.first[np.uint64(row)], rows.first[np.uint64(row + 1)]):
        add_to(among, (rows.column[at],), rows.value[at] * amount)


@lean_kernel()
def visit(graph: Graph, charges: Charges, group: int, recursed: Recursed, visits: Visits) -> None:
    """Follows a group's best choices from `visits.node[0]`. It fills the other years, and adds to the group's sums."""
    in_states, cut, cut_strength, effect, strength_of = graph.mending
    at_node, chance, strength, worked, going, in_state = visits
    (years, nodes, _), (works, tiers) = at_node.shape, chance.shape[2:4]
    mends = charges.chances.shape[1] > 0
    for year in range(years):
        for node in range(nodes):
            here = load(at_node, (year, node))
            for work in range(works if anywhere(here > FEWEST_VISITS) else 0):
                part = where(load(recursed.work, (year, node)) == work, where(here > FEWEST_VISITS, here, 0.0), 0.0)
                outcome = graph.outcome[node, work]
                add_to(worked, (outcome,), part)
                inspection = load(recursed.inspection, (year, outcome))
                for tier in range(tiers):
                    add_to(chance, (group, year, work, tier), where(inspection == tier, part, 0.0))
        for outcome in range(len(worked)):
            here = load(worked, (outcome,))
            if not anywhere(here > 0):
                continue
            store(worked, (outcome,), 0.0)
            _share_out(graph.strength, outcome, here, strength[group, year])
            if not mends:
                store(going, (outcome,), here)
                continue
            _share_out(in_states, outcome, here, in_state)
            for at in range(cut.first[outcome], cut.first[outcome + 1]):
                share = cut.value[at] * load(charges.chances, (group, year, CUT, cut_strength[at]))
                add_to(going, (cut.column[at],), here * share)
        for state in range(len(in_state) if mends else 0):
            here, own = load(in_state, (state,)), strength_of[state]
            store(in_state, (state,), 0.0)
            add_to(going, (graph.outcome[state, 0],), here * load(charges.chances, (group, year, REST, own)))
            failing = here * load(charges.chances, (group, year, FAILS, own))
            for at in range(effect.first[state], effect.first[state + 1]):
                add_to(going, (graph.outcome[effect.column[at], 0],), failing * effect.value[at])
        for node in range(nodes if year + 1 < years else 0):
            store(at_node, (year + 1, node), 0.0)
        for outcome in range(len(going)):
            here = load(going, (outcome,))
            store(going, (outcome,), 0.0)
            for tier in range(tiers if year + 1 < years and anywhere(here > FEWEST_VISITS) else 0):
                part = where(
                    load(recursed.inspection, (year, outcome)) == tier, where(here > FEWEST_VISITS, here, 0.0), 0.0
                )
                if anywhere(part > 0):
                    _share_out(graph.onward, outcome * tiers + tier, part, at_node[year + 1])
