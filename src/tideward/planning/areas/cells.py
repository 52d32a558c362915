"""The areas, laid out for the kernels: u is cut into *cells*, within which no asset's chances change.

A *member* is an asset in an area. Figures by asset, year and strength lie in one flat array, a cohort after another.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.kernels import lean_kernel
from tideward.planning.areas.response import FloodResponse, Losses

BREACH, FLOOD = 0, 1
# An area with few cells is taken several years at a time, so that the kernels' loops are long enough to be quick.
CELLS_AT_ONCE = 1000


class Members(NamedTuple):
    """Those of area a are `first[a]:first[a + 1]`. An address is a start, and its steps by year and by strength."""

    first: Ints  # (areas + 1,)
    asset: Ints  # (members,): its place among all the portfolio's
    strengths: Ints  # (members,)
    bands: Ints  # (members,)
    flat_start: Ints  # (members,): where its figures start in a flat array
    table_address: Ints  # (members, 2, 3): of its chances of a breach and of a flood, in `Cells.table`
    edge_address: Ints  # (members, 3): of its edges, in `Cells.edge_cell`


class Cells(NamedTuple):
    """Area a has the same number of cells in each year, and they lie from `first[a]`, a year after another."""

    members: Members
    years: int
    first: Ints  # (areas + 1,)
    upper: Floats  # (cells,): the u at which each ends
    width: Floats  # (cells,)
    loss: Floats  # (2, cells): the integrals over each of the loss from a breach, and from overtopping
    given: Floats  # (2, cells): the chances of a breach and of a flood by assets that are not members
    table: Floats
    edge_cell: Ints  # the first cell above each edge


def cells_of(responses: Sequence[FloodResponse | None], assets: Sequence[int], losses: Losses) -> Cells:
    areas, years = len(losses.breach), len(losses.growth)
    tables, members = _members(responses, assets, areas, years)
    cohort = np.searchsorted(np.cumsum(assets), members.asset, side="right")
    edges = [None if response is None else _compact(response.edge, (2,)) for response in responses]
    edge_profile = np.concatenate([
        np.zeros(count, int) if response is None else response.edge_profile
        for response, count in zip(responses, assets, strict=True)
    ])[members.asset]  # fmt: skip
    # Areas whose members have the same rows of edges have the same cells, and are laid out together.
    keys, alike = (cohort << 32 | edge_profile).tolist(), defaultdict(list)
    for area, (start, end) in enumerate(pairwise(members.first.tolist())):
        alike[tuple(sorted(set(keys[start:end])))].append(area)
    sizes, uppers, edge_cells, address, used = np.zeros(areas, np.int64), [], [], {}, 0
    for group, (group_keys, group_areas) in enumerate(alike.items()):
        rows = [edges[key >> 32][key & 0xFFFFFFFF] for key in group_keys]
        upper, edge_cell = _merged(np.hstack([*(row.reshape(years, -1) for row in rows), np.ones((years, 1))]))
        start = used
        for key, row in zip(group_keys, rows, strict=True):
            address[group, key] = start, edge_cell.shape[1], row.shape[2] * (row.shape[1] > 1)
            start += row[0].size
        used, sizes[group_areas] = used + edge_cell.size, upper.size
        uppers.append(upper)
        edge_cells.append(edge_cell.ravel())
    first, group_of = np.concatenate([[0], np.cumsum(sizes)]), np.zeros(areas, np.int64)
    all_uppers, width, loss = np.empty(first[-1]), np.empty(first[-1]), np.empty((2, first[-1]))
    for group, (group_areas, upper) in enumerate(zip(alike.values(), uppers, strict=True)):
        group_of[group_areas], place = (
            group,
            first[group_areas, None, None] + np.arange(upper.size).reshape(upper.shape),
        )
        all_uppers[place], width[place] = upper, np.diff(upper, prepend=0)
        loss[:, place] = np.maximum(np.diff(losses.up_to(np.array(group_areas), upper), prepend=0), 0)
    pairs = zip(np.repeat(group_of, np.diff(members.first)).tolist(), keys, strict=True)
    members.edge_address[:] = np.reshape([address[pair] for pair in pairs], (-1, 3))
    return Cells(
        members, years, first, all_uppers, width, loss, np.zeros_like(loss), tables, np.concatenate(edge_cells)
    )


def _merged(edges: Floats) -> tuple[Floats, Ints]:
    """Each year's distinct edges, padded with 1, and how many of them each of `edges` (years, edges) reaches."""
    order = np.argsort(edges, axis=1, kind="stable")
    rising = np.take_along_axis(edges, order, axis=1)
    rank = np.cumsum(np.diff(rising, prepend=-1) > 0, axis=1, dtype=np.int32)
    upper, reached = np.ones((len(edges), rank.max())), np.empty_like(rank)
    np.put_along_axis(upper, rank - 1, rising, axis=1)
    np.put_along_axis(reached, order, rank, axis=1)
    return upper, reached


def _compact(table: Floats, axes: tuple[int, ...]) -> Floats:
    """A broadcast view with each of these axes cut to one entry, if it only repeats."""
    return table[tuple(slice(1 if axis in axes and not step else None) for axis, step in enumerate(table.strides))]


def flat_starts(responses: Sequence[FloodResponse | None], assets: Sequence[int]) -> Ints:
    """(cohorts + 1,): where each cohort's figures start in a flat array. A cohort with no response has none."""
    sizes = [
        0 if response is None else count * response.breach.shape[1] * response.breach.shape[2]
        for response, count in zip(responses, assets, strict=True)
    ]
    return np.cumsum([0, *sizes])


def _members(
    responses: Sequence[FloodResponse | None], assets: Sequence[int], areas: int, years: int
) -> tuple[Floats, Members]:
    tables: list[Floats] = []
    columns, starts = [], flat_starts(responses, assets)
    for index, response in enumerate(responses):
        if response is None:
            continue
        inside = np.flatnonzero(response.area >= 0)
        _, _, strengths, bands = response.breach.shape
        address = np.empty((len(inside), 2, 3), np.int64)
        for kind, table in enumerate((response.breach, response.flood)):
            compact = np.ascontiguousarray(_compact(table, (0, 1, 2)), float)
            steps = [math.prod(compact.shape[axis + 1 :]) * (compact.shape[axis] > 1) for axis in range(3)]
            address[:, kind, 0] = sum(map(len, tables)) + response.profile[inside] * steps[0]
            address[:, kind, 1:] = steps[1:]
            tables.append(compact.ravel())
        columns.append((
            response.area[inside], sum(assets[:index]) + inside, np.full(len(inside), strengths),
            np.full(len(inside), bands), starts[index] + inside * years * strengths, address,
        ))  # fmt: skip
    area, *fields = map(np.concatenate, zip(*columns, strict=True))
    order = np.argsort(area, kind="stable")
    first = np.searchsorted(area[order], np.arange(areas + 1))
    asset, strength_counts, band_counts, flat_start, table_address = (field[order] for field in fields)
    edge_address = np.zeros((len(order), 3), np.int64)
    members = Members(first, asset, strength_counts, band_counts, flat_start, table_address, edge_address)
    return np.concatenate(tables), members


def largest_tile(cells: Cells) -> tuple[int, int]:
    """The most members and cells that the kernels' working arrays need room for."""
    return int(np.diff(cells.members.first).max()), max(int(np.diff(cells.first).max()) // cells.years, CELLS_AT_ONCE)


@lean_kernel(inline="always")
def tiling(cells: Cells, area: int) -> tuple[int, int, int]:
    """The area's members, its cells in a year, and the years in a *tile*: a run of them that is taken at once."""
    size = (cells.first[area + 1] - cells.first[area]) // cells.years
    return cells.members.first[area + 1] - cells.members.first[area], size, max(CELLS_AT_ONCE // size, 1)


@lean_kernel(inline="always")
def addresses(members: Members, member: int, kind: int, year: int) -> tuple[Any, ...]:
    """Where a member's year starts in a flat array, then in `Cells.table` and in `Cells.edge_cell`, with the step to
    the next strength in each of those two.
    """
    table, edge = members.table_address, members.edge_address
    return (
        np.uint64(members.flat_start[member] + year * members.strengths[member]),
        np.uint64(table[member, kind, 0] + year * table[member, kind, 1]),
        np.uint64(table[member, kind, 2]),
        np.uint64(edge[member, 0] + year * edge[member, 1]),
        np.uint64(edge[member, 2]),
    )


@lean_kernel(fastmath={"contract"})
def mean_chances(cells: Cells, area: int, year: int, years: int, kind: int, shares: Floats, chances: Floats) -> None:
    """Fills `chances` (the area's members, its cells in so many `years`) with each one's chance, averaged over its flat
    `shares`.
    """
    members, table, edge_cell, one = cells.members, cells.table, cells.edge_cell, np.uint64(1)
    count, size, _ = tiling(cells, area)
    for row in range(count):
        member, own = members.first[area] + row, chances[row]
        strengths, steps = np.uint64(members.strengths[member]), np.uint64(members.bands[member] - 1)
        for each in range(years * size):
            own[each] = 0.0
        for later in range(years):
            flat, first_chance, table_step, first_edge, edge_step = addresses(members, member, kind, year + later)
            start, running = np.uint64(later * size), 0.0
            # Each step is noted in the last cell below its edge. Summing from the common floods keeps small chances.
            for strength in range(strengths):
                share = shares[flat + strength]
                if share > 0:
                    at, edges = first_chance + strength * table_step, first_edge + strength * edge_step
                    running += share * table[at + steps]
                    for band in range(steps):
                        step = table[at + band] - table[at + band + one]
                        cell = start + np.uint64(edge_cell[edges + band]) - one
                        own[cell] += share * step
            for back in range(size - 1, -1, -1):
                running += own[start + np.uint64(back)]
                own[start + np.uint64(back)] = running
        for each in range(years * size):
            own[each] = min(max(own[each], 0.0), 1.0)


@lean_kernel(fastmath={"contract"})
def add_weighted(cells: Cells, area: int, year: int, years: int, kind: int, weights: Floats, stakes: Floats) -> None:
    """Adds Σ_cells weight × chance to each member's flat `stakes`, for each year and strength.

    `weights` is like the `chances` of `mean_chances`, and is left as each year's running sums.
    """
    members, table, edge_cell, one = cells.members, cells.table, cells.edge_cell, np.uint64(1)
    count, size, _ = tiling(cells, area)
    for row in range(count):
        member, own = members.first[area] + row, weights[row]
        strengths, steps = np.uint64(members.strengths[member]), np.uint64(members.bands[member] - 1)
        for later in range(years):
            flat, first_chance, table_step, first_edge, edge_step = addresses(members, member, kind, year + later)
            start, running = np.uint64(later * size), 0.0
            for cell in range(start, start + np.uint64(size)):
                running += own[cell]
                own[cell] = running
            for strength in range(strengths):
                at, edges = first_chance + strength * table_step, first_edge + strength * edge_step
                total = table[at + steps] * running
                for band in range(steps):
                    step = table[at + band] - table[at + band + one]
                    total += step * own[start + np.uint64(edge_cell[edges + band]) - one]
                stakes[flat + strength] += total
