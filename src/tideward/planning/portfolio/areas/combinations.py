"""The best combination of some candidate policies on the exact risk, by beam search. It is for tiny portfolios.

Assets are given their candidates one after another. A partial choice is ranked by the exact Lagrangian total that it
has with the remaining assets at their present policies. If the beam is never full, every combination has been tried.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.planning.areas.cells import BREACH, FLOOD, mean_chances
from tideward.planning.pomdp.batched.solver import Priced
from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.areas.coupling import Coupling
from tideward.planning.portfolio.solution import Watch
from tideward.planning.proof import TOLERANCE


class Combination(NamedTuple):
    """`chosen` has a candidate for each asset, or is None if none keeps the limits."""

    chosen: Ints | None
    total: float
    is_exhaustive: bool


def best_combination(
    coupling: Coupling, candidates: Sequence[Priced], budget: Floats, prices: Floats, watch: Watch
) -> Combination:
    """`candidates` has an entry for each asset, with its present policy first."""
    cells, years = coupling.cells, coupling.cells.years
    sizes = np.repeat(np.diff(cells.first) // years, years)
    starts, discount = np.cumsum(sizes) - sizes, np.repeat(np.tile(coupling.discount, len(coupling.areas)), sizes)
    loss = (np.array([cells.loss[BREACH] - cells.loss[FLOOD], cells.loss[FLOOD]]) * discount).ravel()
    chances = [_chances(coupling, asset, priced) for asset, priced in enumerate(candidates)]
    limit = np.where(coupling.areas.ceiling < 1, coupling.areas.ceiling * (1 + TOLERANCE), np.inf).ravel()
    width = max(tuning.MOST_BEAM_ENTRIES // (len(loss) + max(len(each) for each in chances)), 1)
    so_far, own, spend = cells.given.reshape(1, -1), np.zeros(1), np.zeros((1, len(budget)))
    chosen, is_exhaustive = np.zeros((1, 0), int), True
    for asset, priced in enumerate(candidates):
        watch.check()
        is_last, later = asset + 1 == len(candidates), chances[asset + 1 :]
        usual = _either(so_far, reduce(_either, (each[0] for each in later), 0 * loss))
        safest = _either(so_far, reduce(_either, (each.min(axis=0) for each in later), 0 * loss))
        left = budget * (1 + TOLERANCE) - sum(other.spend.min(axis=0) for other in candidates[asset + 1 :])
        totals = own[:, None] + priced.own_total + _integrals(usual, chances[asset], loss)
        for row in np.flatnonzero(spend.max(axis=0) + priced.spend.max(axis=0) > left):
            totals[spend[:, row, None] + priced.spend[:, row] > left[row]] = np.inf
        for index in np.flatnonzero(np.isfinite(limit)):
            within = starts[index] + np.arange(sizes[index])
            flood = len(cells.width) + within
            totals[_integrals(safest[:, flood], chances[asset][:, flood], cells.width[within]) > limit[index]] = np.inf
        ranks = (totals if is_last else totals + (spend @ prices)[:, None] + priced.spend @ prices).ravel()
        kept = np.flatnonzero(np.isfinite(ranks))
        if not len(kept):
            return Combination(None, np.inf, is_exhaustive)
        if is_last:
            parent, candidate = np.unravel_index(ranks.argmin(), totals.shape)
            return Combination(np.append(chosen[parent], candidate), float(ranks.min()), is_exhaustive)
        if len(kept) > width:
            kept, is_exhaustive = kept[np.argpartition(ranks[kept], width)[:width]], False
        parents, picks = np.unravel_index(kept, totals.shape)
        so_far, own = _either(so_far[parents], chances[asset][picks]), own[parents] + priced.own_total[picks]
        spend, chosen = spend[parents] + priced.spend[picks], np.column_stack([chosen[parents], picks])
    raise ValueError("there are no assets")


def _either(one: Floats, other: Floats) -> Floats:
    """The chance of either of two independent events, in a form that keeps small chances exact."""
    return one + (1 - one) * other


def _integrals(ones: Floats, others: Floats, weight: Floats) -> Floats:
    """(ones, others): Σ_cells weight × `_either`, for every pair."""
    return np.asarray((ones @ weight)[:, None] + ((1 - ones) * weight) @ others.T)


def _chances(coupling: Coupling, asset: int, priced: Priced) -> Floats:
    """(candidates, 2 × cells): the asset's chances in every cell, which are 0 outside its area."""
    cells, members, count = coupling.cells, coupling.cells.members, len(priced.total)
    found, area = np.zeros((count, 2, len(cells.width))), coupling.areas.area_of[asset]
    if area >= 0:
        # The candidates pose as the members of the area, so that one call serves them all.
        copies = np.repeat(np.flatnonzero(members.asset == asset), count)
        posing = type(members)(
            count * (np.arange(len(members.first)) > area), *(field[copies] for field in members[1:])
        )
        cells = cells._replace(members=posing._replace(flat_start=np.arange(count) * priced.strength[0].size))
        start, end = cells.first[area : area + 2]
        chances = np.empty((count, end - start))
        for kind in (BREACH, FLOOD):
            mean_chances(cells, int(area), 0, cells.years, kind, priced.strength.ravel(), chances)
            found[:, kind, start:end] = chances
    return found.reshape(count, -1)
