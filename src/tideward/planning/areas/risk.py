"""The exact risk of flood areas whose assets share one load, and its slope in each asset.

Given the flood u, assets are independent. With b_i(u) the chance that asset i breaches and c_i(u) the chance that it
breaches or is overtopped, each averaged over its state, an area's risk in one year is

    ∫ (D_breach(u) − D_over(u)) (1 − Π(1 − b_i(u))) + D_over(u) (1 − Π(1 − c_i(u))) du.

This is the system risk of Hall, Dawson, Sayers, Rosu, Chatterton and Deakin, "A methodology for national-scale flood
risk assessment". It is linear in any one asset while the others are held.
"""

from typing import NamedTuple

import numpy as np

from tideward.arrays import Floats
from tideward.kernels import lean_kernel
from tideward.planning.areas.cells import BREACH, FLOOD, Cells, add_weighted, largest_tile, mean_chances, tiling
from tideward.planning.areas.model import for_runs_of_areas


class AreaRisk(NamedTuple):
    """Each is (areas, years) and undiscounted, but for the last two."""

    breach_chance: Floats
    flood_chance: Floats  # of a breach or overtopping
    breach_damage: Floats  # in floods in which something breaches
    overtopping_damage: Floats  # in floods in which water only comes over
    by_asset: Floats  # (assets,): the discounted damage, with each flood's shared by the assets' chances of causing it
    by_asset_now: Floats  # (assets,): the same for the first year alone

    @property
    def damage(self) -> Floats:
        return self.breach_damage + self.overtopping_damage


def area_risk(
    cells: Cells, shares: Floats, shared_among: tuple[int, Floats] | None = None, by_cell: Floats | None = None
) -> AreaRisk:
    """`shares` is flat: the chance of each strength.

    The figures by asset are filled only if it is `shared_among` them: their number, and each year's discount factor.
    `by_cell`, shaped like `cells.given`, is filled with the area's chances in each cell.
    """
    assets, discount = shared_among or (0, np.ones(cells.years))
    totals = np.zeros((4, len(cells.first) - 1, cells.years))
    by_asset, by_cell = np.zeros((assets, cells.years)), np.zeros((2, 0)) if by_cell is None else by_cell
    members, size = largest_tile(cells)

    def integrate(start: int, end: int) -> None:
        space = np.empty((2, members, size)), np.empty((2, size)), np.empty((2, size))
        _integrate(cells, start, end, shares, totals, by_asset, by_cell, *space)

    for_runs_of_areas(cells, integrate)
    return AreaRisk(totals[0], totals[1], totals[2], totals[3], by_asset @ discount, by_asset[:, 0].copy())


@lean_kernel(fastmath={"contract"})
def _integrate(
    cells: Cells, start: int, end: int, shares: Floats, totals: Floats, by_asset: Floats, by_cell: Floats,
    chances: Floats, anywhere: Floats, summed: Floats,
) -> None:  # fmt: skip
    """Fills the rows `start:end` of `totals` (4, areas, years), in the order of `AreaRisk`, and the next two.

    The last three are working space for a tile: (2, members, cells), and (2, cells) twice.
    """
    for area in range(start, end):
        count, size, span = tiling(cells, area)
        for year in range(0, cells.years, span):
            years = min(span, cells.years - year)
            at, tile = np.uint64(cells.first[area] + year * size), np.uint64(years * size)
            for kind in range(2):
                mean_chances(cells, area, year, years, kind, shares, chances[kind])
                for cell in range(tile):
                    anywhere[kind, cell], summed[kind, cell] = cells.given[kind, at + cell], 0.0
                for row in range(count):
                    for cell in range(tile):
                        anywhere[kind, cell] += chances[kind, row, cell] * (1 - anywhere[kind, cell])
                for cell in range(tile if by_cell.shape[1] else np.uint64(0)):
                    by_cell[kind, at + cell] = anywhere[kind, cell]
            for row in range(count if len(by_asset) else 0):
                for cell in range(tile):
                    # From here on, the second chance is that of overtopping alone.
                    chances[FLOOD, row, cell] = max(chances[FLOOD, row, cell] - chances[BREACH, row, cell], 0.0)
                    summed[BREACH, cell] += chances[BREACH, row, cell]
                    summed[FLOOD, cell] += chances[FLOOD, row, cell]
            for later in range(years):
                own = range(np.uint64(later * size), np.uint64((later + 1) * size))
                for kind in range(2):
                    chance = damage = 0.0
                    for cell in own:
                        alone = max(anywhere[kind, cell] - kind * anywhere[BREACH, cell], 0.0)
                        lost = cells.loss[kind, at + cell] * alone
                        chance, damage = chance + cells.width[at + cell] * anywhere[kind, cell], damage + lost
                        summed[kind, cell] = lost / summed[kind, cell] if summed[kind, cell] > 1e-200 else 0.0
                    totals[kind, area, year + later], totals[2 + kind, area, year + later] = chance, damage
                for row in range(count if len(by_asset) else 0):
                    part = 0.0
                    for cell in own:
                        part += (
                            chances[BREACH, row, cell] * summed[BREACH, cell]
                            + chances[FLOOD, row, cell] * summed[FLOOD, cell]
                        )
                    by_asset[cells.members.asset[cells.members.first[area] + row], year + later] = part


class Ceilings(NamedTuple):
    """Each is (areas, years). `price` is the undiscounted charge on a unit of the chance of flooding."""

    limit: Floats
    price: Floats


def marginal_risk(
    cells: Cells, shares: Floats, ceilings: Ceilings | None = None, standard: Floats | None = None
) -> Floats:
    """Flat: the risk that each strength of each asset adds to its area, with the other assets held at their `shares`.

    A `standard` (areas, years) asks what the line would be worth if it held together: in floods commoner than the
    standard, the other members are taken to hold. A ceiling's price counts in the same way, with its limit as the
    standard.
    """
    stakes, none = np.zeros(len(shares)), np.ones((len(cells.first) - 1, cells.years))
    limit, price = ceilings or (none, 0 * none)
    standard, limit = none if standard is None else np.array(standard, float), np.array(limit, float)
    members, size = largest_tile(cells)

    def slopes(start: int, end: int) -> None:
        space = np.empty((2, members, size)), np.empty((3, size))
        _slopes(cells, start, end, shares, standard, limit, price, stakes, *space)

    for_runs_of_areas(cells, slopes)
    return stakes


@lean_kernel(fastmath={"contract"})
def _slopes(
    cells: Cells, start: int, end: int, shares: Floats, standard: Floats, limit: Floats, price: Floats, stakes: Floats,
    by_member: Floats, by_cell: Floats,
) -> None:  # fmt: skip
    """Adds to the flat `stakes` for the areas `start:end`. Those before it are as in `marginal_risk`.

    The last two are working space for a tile: (2, members, cells) and (3, cells).
    """
    chances, weights, holds, if_alone, if_others_hold = by_member[0], by_member[1], by_cell[0], by_cell[1], by_cell[2]
    for area in range(start, end):
        count, size, span = tiling(cells, area)
        for year in range(0, cells.years if count else 0, span):
            years = min(span, cells.years - year)
            at, tile = np.uint64(cells.first[area] + year * size), np.uint64(years * size)
            for kind in range(2):
                counts = False
                for later in range(years):
                    for cell in range(np.uint64(later * size), np.uint64((later + 1) * size)):
                        loss, charge = cell_values(cells, kind, at + cell, price[area, year + later])
                        loss_alone = loss if cells.upper[at + cell] > standard[area, year + later] else 0.0
                        charge_alone = charge if cells.upper[at + cell] > limit[area, year + later] else 0.0
                        if_alone[cell] = loss_alone + charge_alone
                        if_others_hold[cell] = (loss - loss_alone) + (charge - charge_alone)
                        holds[cell], counts = 1.0, counts | (loss + charge > 0)
                if not counts:
                    continue
                mean_chances(cells, area, year, years, kind, shares, chances)
                for row in range(count):
                    for cell in range(tile):
                        weights[row, cell] = holds[cell]
                        holds[cell] *= 1 - chances[row, cell]
                for row in range(count - 1, -1, -1):
                    for cell in range(tile):
                        weights[row, cell] = if_alone[cell] + weights[row, cell] * if_others_hold[cell]
                        if_others_hold[cell] *= 1 - chances[row, cell]
                add_weighted(cells, area, year, years, kind, weights, stakes)


@lean_kernel(inline="always")
def cell_values(cells: Cells, kind: int, cell: int, price: float) -> tuple[float, float]:
    """The loss and the ceiling's charge that the members' chance of this kind multiplies in one cell."""
    open_to_members = 1 - cells.given[kind, cell]
    if kind == BREACH:
        return open_to_members * max(cells.loss[BREACH, cell] - cells.loss[FLOOD, cell], 0.0), 0.0
    return open_to_members * cells.loss[FLOOD, cell], open_to_members * price * cells.width[cell]
