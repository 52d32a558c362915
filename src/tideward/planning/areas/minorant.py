"""A linear function of the assets' states that is nowhere above an area's risk. It carries the proof over to areas.

In one year and flood, let asset i's chance f_i lie between l_i and h_i under every policy. Changing the assets from l
to f one at a time, in any order, gives

    1 − Π(1 − f_i) = 1 − Π(1 − l_i) + Σ_i (f_i − l_i) Π_{j before i} (1 − f_j) Π_{j after i} (1 − l_j).

Putting h_j for f_j in the first product can only lower the right side, and leaves it linear in f. So is any average
over orders. The order of falling (f − l) / (h − l) gives the highest value at f: this is the Lovász extension, which is
the convex envelope on that box. See Lovász, "Submodular functions and convexity".

Where h is near 1, as for overtopping, the first asset in an order takes the whole loss, and could shed it alone by one
raise. So one *leader* is drawn at random to go first, which shares the loss out. Asset i leads with a chance in
proportion to its cost times exp(sharpness × its ratio over the largest).
"""

from typing import NamedTuple

import numpy as np

from tideward.arrays import GRADES, Bools, Floats, Ints
from tideward.kernels import lean_kernel
from tideward.planning.areas.cells import Cells, add_weighted, addresses, largest_tile, mean_chances, tiling
from tideward.planning.areas.model import for_runs_of_areas
from tideward.planning.areas.risk import cell_values


class Reach(NamedTuple):
    """What any policy could make of each asset. `possible` and `worst` are flat, by asset, year and strength."""

    possible: Bools
    cost: Floats  # (assets,): about what it costs to make each safe
    worst: Floats  # in the first five strengths, a distribution of grades that is at least as bad as any policy's


class Minorant(NamedTuple):
    """An area's risk in a year is at least its `constant`, plus `stakes` times its members' shares of each strength."""

    stakes: Floats  # flat
    constant: Floats  # (areas, years)


def risk_minorant(cells: Cells, reach: Reach, shares: Floats, sharpness: float) -> Minorant:
    """The sharper it is, the higher it is at `shares`, and the lower far from them."""
    found = Minorant(np.zeros(len(shares)), np.zeros((len(cells.first) - 1, cells.years)))
    members, size = largest_tile(cells)

    def fill(start: int, end: int) -> None:
        space = np.empty((4, members, size)), np.empty(size), np.empty((3, members)), np.empty((2, members), np.int64)
        _minorant(cells, start, end, reach, shares, sharpness, found, *space)

    for_runs_of_areas(cells, fill)
    return found


def flooding_minorant(cells: Cells, reach: Reach, shares: Floats, sharpness: float) -> Minorant:
    """The same for the chance of flooding, which is the risk if every flood loses 1."""
    return risk_minorant(cells._replace(loss=np.stack([cells.width, cells.width])), reach, shares, sharpness)


@lean_kernel(fastmath={"contract"})
def _minorant(
    cells: Cells, start: int, end: int, reach: Reach, shares: Floats, sharpness: float, found: Minorant,
    by_both: Floats, greatest: Floats, by_member: Floats, order: Ints,
) -> None:  # fmt: skip
    """Fills `found` for the areas `start:end`.

    The rest are working space for a tile: (4, members, cells), (cells,), (3, members) and (2, members).
    """
    chances, weights, low, high = by_both[0], by_both[1], by_both[2], by_both[3]
    ratio, leads, cost = by_member[0], by_member[1], by_member[2]
    for area in range(start, end):
        count, size, span = tiling(cells, area)
        for row in range(count):
            order[0, row] = order[1, row] = row
            cost[row] = reach.cost[cells.members.asset[cells.members.first[area] + row]]
        for year in range(0, cells.years, span):
            at, years = cells.first[area] + year * size, min(span, cells.years - year)
            for kind in range(2):
                counts = False
                for cell in range(years * size):
                    loss = cells.loss[1, at + cell] if kind else cells.loss[0, at + cell] - cells.loss[1, at + cell]
                    found.constant[area, year + cell // size] += max(loss, 0.0) * cells.given[kind, at + cell]
                    counts |= cell_values(cells, kind, at + cell, 0.0)[0] > 0
                if not counts:
                    continue
                mean_chances(cells, area, year, years, kind, shares, chances)
                _box(cells, area, year, years, kind, reach, low, high, greatest)
                for cell in range(years * size):
                    value, now = cell_values(cells, kind, at + cell, 0.0)[0], year + cell // size
                    largest, least, holds = 1e-300, 0.0, 1.0
                    for row in range(count):
                        room, weights[row, cell] = high[row, cell] - low[row, cell], 0.0
                        ratio[row] = max(chances[row, cell] - low[row, cell], 0.0) / room if room > 0 else -1.0
                        largest, holds = max(largest, ratio[row]), holds * (1 - low[row, cell])
                        least += low[row, cell] * (1 - least)
                    found.constant[area, now] += value * least
                    if value * holds == 0:
                        continue
                    _sort_falling(order, kind, count, ratio)
                    # From here on, `high` is (1 − h) / (1 − l): what an asset does to the weights of those after it.
                    total = ahead = 0.0
                    for row in range(count):
                        leads[row] = (
                            cost[row] * np.exp(sharpness * (ratio[row] / largest - 1)) if ratio[row] >= 0 else 0.0
                        )
                        high[row, cell] = min((1 - high[row, cell]) / (1 - low[row, cell]), 1.0)
                        total += leads[row]
                    if total == 0:
                        continue
                    for rank in range(count - 1, -1, -1):
                        row = order[kind, rank]
                        weights[row, cell], ahead = ahead, ahead + leads[row] * high[row, cell]
                    before, earlier = 1.0, 0.0
                    for rank in range(count):
                        row = order[kind, rank]
                        share = (leads[row] + before * (earlier + weights[row, cell])) / total
                        weights[row, cell] = value * holds * share / (1 - low[row, cell])
                        found.constant[area, now] -= weights[row, cell] * low[row, cell]
                        before, earlier = before * high[row, cell], earlier + leads[row]
                add_weighted(cells, area, year, years, kind, weights, found.stakes)


@lean_kernel(fastmath={"contract"})
def _box(
    cells: Cells, area: int, year: int, years: int, kind: int, reach: Reach, low: Floats, high: Floats, greatest: Floats
) -> None:
    """Fills `low` and `high` (members, cells) with l and h. `greatest` (cells,) is working space.

    l is the least chance of any possible strength. h is the mean, under `reach.worst`, of the greatest chance at each
    grade or a better one. That rises with the grade, so no policy's mean is higher.
    """
    members, (count, size, _) = cells.members, tiling(cells, area)
    for row in range(count):
        member = members.first[area] + row
        strengths, bands = members.strengths[member], members.bands[member]
        for each in range(years * size):
            low[row, each], high[row, each], greatest[each] = 1.0, 0.0, 0.0
        for later in range(years):
            flat, at, table_step, edges, edge_step = addresses(members, member, kind, year + later)
            start, end = np.uint64(later * size), np.uint64((later + 1) * size)
            for grade in range(GRADES):
                for strength in range(np.uint64(grade), np.uint64(strengths), np.uint64(GRADES)):
                    cell = start
                    for band in range(np.uint64(bands * reach.possible[flat + strength])):
                        above, chance = end, cells.table[at + strength * table_step + band]
                        if band < bands - 1:
                            above = start + np.uint64(cells.edge_cell[edges + strength * edge_step + band])
                        while cell < above:
                            low[row, cell], greatest[cell] = min(low[row, cell], chance), max(greatest[cell], chance)
                            cell += np.uint64(1)
                share = reach.worst[flat + np.uint64(grade)]
                for own in range(start, end):
                    high[row, own] = min(high[row, own] + share * greatest[own], 1.0)


@lean_kernel(inline="always")
def _sort_falling(orders: Ints, which: int, count: int, key: Floats) -> None:
    """Shell's sort of the first `count` in one row of `orders`. It comes nearly sorted, from the cell before."""
    gap = 1
    while 30 * gap < count:
        gap = 3 * gap + 1
    while gap:
        for rank in range(gap, count):
            item, hole = orders[which, rank], rank
            while hole >= gap and key[orders[which, hole - gap]] < key[item]:
                orders[which, hole] = orders[which, hole - gap]
                hole -= gap
            orders[which, hole] = item
        gap //= 3
