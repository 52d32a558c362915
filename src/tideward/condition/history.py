"""Each asset's belief at the start, filtered from its inspections and works."""

from dataclasses import dataclass

import numpy as np

from tideward.arrays import GRADES, Bools, Floats, Ints
from tideward.condition.chain import Chain

LEAST_CREDIBLE = 1e-4


@dataclass(frozen=True)
class Events:
    """Inspections and works in any order. On one date, the works come first."""

    asset: Ints
    years_ago: Floats  # a negative one keeps its place in the order, but counts as no time ago
    is_work: Bools
    kind: Ints  # the index of the work's effect, or of the inspection's report matrix
    grade: Ints  # the grade reported, from 0


def filtered_beliefs(
    chain: Chain, events: Events, effects: Floats, reports: Floats, priors: tuple[Floats, Floats], assets: int
) -> tuple[Floats, Bools]:
    """The beliefs, and which assets had a report that the model all but rules out, and were restarted from it.

    `priors` has the grades' chances before an asset's first inspection, and those of an asset with none to start from.
    """
    inspected, unknown = (prior @ chain.settled for prior in priors)
    belief = np.tile(unknown, (assets, 1))
    order = np.lexsort((~events.is_work, -events.years_ago, events.asset))
    owner = events.asset[order]
    rank = np.arange(len(order)) - np.searchsorted(owner, owner)
    clock, restarted = np.zeros(assets), np.zeros(assets, bool)
    by_rank = np.split(order[np.argsort(rank, kind="stable")], np.cumsum(np.bincount(rank))[:-1])
    ago = np.maximum(events.years_ago, 0.0)
    anywhere = np.full(GRADES, 1 / GRADES) @ chain.settled
    for turn, rows in enumerate(by_rank):
        who, works = events.asset[rows], events.is_work[rows]
        if turn:
            held = aged(belief[who], chain.yearly, clock[who] - ago[rows])
        else:
            held = np.where(works[:, None], unknown, inspected)
        for kind in np.unique(events.kind[rows][works]):
            done = works & (events.kind[rows] == kind)
            held[done] = held[done] @ effects[kind]
        looks = rows[~works]
        likelihood = reports[events.kind[looks], :, events.grade[looks]][:, chain.grade]
        seen = held[~works] * likelihood
        incredible = seen.sum(axis=1) < LEAST_CREDIBLE
        # A tier that can never report this grade leaves only the report itself to go on.
        seen[incredible] = anywhere * likelihood[incredible] + 1e-100 * chain.settled[events.grade[looks][incredible]]
        held[~works] = seen / seen.sum(axis=1, keepdims=True)
        restarted[who[~works][incredible]] = True
        belief[who], clock[who] = held, ago[rows]
    return aged(belief, chain.yearly, clock), restarted


def aged(belief: Floats, yearly: Floats, years: Floats) -> Floats:
    """Each row after its own number of years, taken as straight between whole years."""
    whole, part = np.divmod(years, 1.0)
    belief = belief + part[:, None] * (belief @ yearly - belief)
    left, power = whole.astype(np.int64), yearly
    while left.any():
        odd = left % 2 == 1
        belief[odd] = belief[odd] @ power
        left, power = left // 2, power @ power
    return np.maximum(belief, 0.0)


def with_known_grades(chain: Chain, belief: Floats, grades: Ints, has_history: Bools) -> Floats:
    """Beliefs whose grade is exactly known. A history that allows that grade still says how long it has lasted."""
    within = belief * (chain.grade == grades[:, None])
    total = within.sum(axis=1, keepdims=True)
    usable = has_history[:, None] & (total >= LEAST_CREDIBLE)
    return np.where(usable, within / np.maximum(total, LEAST_CREDIBLE), chain.settled[grades])
