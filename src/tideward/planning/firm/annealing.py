"""Picks one dated pattern for each asset, by simulated annealing on a model of the total.

A *row* is one pot in one of the first years. A choice of patterns gives each row a certain spend x_r on firm works, and
an expected spend y_r on all else. The model of its total is

    Σ patterns' totals − shared mobilisation + Σ_r max(0, μ_r + ρ_r (x_r + y_r − B_r))² / (2 ρ_r),   with x_r ≤ H_r.

The sum over rows is the augmented Lagrangian's: what it costs the responsive works to make way, at a price μ_r that
rises by ρ_r for each unit that they give up. H_r is the budget B_r less what the rules require. See Kirkpatrick, Gelatt
and Vecchi, "Optimization by simulated annealing".
"""

from typing import NamedTuple

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.kernels import kernel


class Menu(NamedTuple):
    """The patterns, with those of an asset together, and the assets of an area together.

    An *effect* has the total, then each x_r, then each y_r.
    """

    first: Ints  # (assets + 1,): each one's patterns
    area: Ints  # (assets,)
    area_first: Ints  # (areas + 1,): each one's assets
    effect: Floats  # (patterns, 1 + 2 rows)
    priced: Floats  # (patterns,): the total with its spend at the prices
    mobilisation: Floats  # (patterns, years), with no years if nothing is shared
    relief: Floats  # (patterns, years, 1 + rows): the effect of that mobilisation alone


class Rows(NamedTuple):
    """Each is (rows,): μ, ρ, B and H, and the charge for each unit past H."""

    price: Floats
    penalty: Floats
    budget: Floats
    limit: Floats
    wall: Floats


@kernel()
def modelled_total(sums: Floats, rows: Rows) -> float:
    total: float = sums[0]
    count = len(rows.price)
    for row in range(count):
        certain, other = sums[1 + row], sums[1 + count + row]
        slope = max(rows.price[row] + rows.penalty[row] * (certain + other - rows.budget[row]), 0.0)
        total += slope * slope / (2 * rows.penalty[row]) + rows.wall[row] * max(certain - rows.limit[row], 0.0)
    return total


@kernel()
def _add_sharing(menu: Menu, chosen: Ints, area: int, sign: float, sums: Floats) -> None:
    """Adds the effect of the area's schemes mobilising once, or with a negative sign takes it out."""
    for year in range(menu.mobilisation.shape[1]):
        summed = largest = 0.0
        for asset in range(menu.area_first[area], menu.area_first[area + 1]):
            summed += menu.mobilisation[chosen[asset], year]
            largest = max(largest, menu.mobilisation[chosen[asset], year])
        if summed > largest:
            for asset in range(menu.area_first[area], menu.area_first[area + 1]):
                for entry in range(menu.relief.shape[2]):
                    sums[entry] -= sign * (1 - largest / summed) * menu.relief[chosen[asset], year, entry]


@kernel()
def summed_effects(menu: Menu, chosen: Ints) -> Floats:
    sums = np.zeros(menu.effect.shape[1])
    for pattern in chosen:
        for entry in range(len(sums)):
            sums[entry] += menu.effect[pattern, entry]
    for area in range(len(menu.area_first) - 1):
        _add_sharing(menu, chosen, area, 1.0, sums)
    return sums


@kernel()
def _change(menu: Menu, chosen: Ints, assets: Ints, patterns: Ints, count: int, sums: Floats) -> None:
    """Gives the first `count` assets these patterns, and leaves their old ones in `patterns`."""
    for at in range(count):
        asset, area = assets[at], menu.area[assets[at]]
        if at == 0 or menu.area[assets[at - 1]] != area:
            _add_sharing(menu, chosen, area, -1.0, sums)
        for entry in range(len(sums)):
            sums[entry] += menu.effect[patterns[at], entry] - menu.effect[chosen[asset], entry]
        chosen[asset], patterns[at] = patterns[at], chosen[asset]
        if at == count - 1 or menu.area[assets[at + 1]] != area:
            _add_sharing(menu, chosen, area, 1.0, sums)


@kernel()
def _gathered(menu: Menu, area: int, year: int, from_year: int, chosen: Ints, assets: Ints, patterns: Ints) -> int:
    """Proposes a scheme: those who work in `from_year` move to `year`, as do those who gain if mobilising is free.

    If the two are the same year, its scheme is broken up instead.
    """
    count = 0
    for asset in range(menu.area_first[area], menu.area_first[area + 1]):
        best, least = chosen[asset], menu.priced[chosen[asset]]
        if menu.mobilisation[best, from_year] > 0:
            least = np.inf
        for pattern in range(menu.first[asset], menu.first[asset + 1]):
            cost = menu.priced[pattern] - menu.relief[pattern, year, 0]
            if (menu.mobilisation[pattern, year] > 0) == (year != from_year) and cost < least:
                best, least = pattern, cost
        if best != chosen[asset]:
            assets[count], patterns[count] = asset, best
            count += 1
    return count


@kernel()
def anneal(menu: Menu, rows: Rows, chosen: Ints, draws: Floats, tolerances: Floats) -> None:
    """Tries a move for each row of `draws` (moves, 5), which are uniform, and changes `chosen` in place.

    A move gives one asset another pattern, or two assets, or gathers an area's works in one year. It is kept unless it
    raises the model's total by more than its tolerance.
    """
    count, years = len(chosen), menu.mobilisation.shape[1]
    sums = summed_effects(menu, chosen)
    total, after = modelled_total(sums, rows), sums.copy()
    assets, patterns = np.empty(count + 1, np.int64), np.empty(count + 1, np.int64)
    for move in range(len(draws)):
        kind, asset = draws[move, 0], int(draws[move, 1] * count)
        if years and kind < 0.2:
            year, from_year = int(draws[move, 2] * years), int(draws[move, 3] * years)
            moved = _gathered(menu, menu.area[asset], year, from_year, chosen, assets, patterns)
        else:
            assets[0], assets[1] = asset, int(draws[move, 3] * count)
            moved = 1 if kind < 0.6 or assets[1] == asset else 2
            for at in range(moved):
                start, end = menu.first[assets[at]], menu.first[assets[at] + 1]
                patterns[at] = start + int(draws[move, 2 + 2 * at] * (end - start))
        for entry in range(len(sums)):
            after[entry] = sums[entry]
        _change(menu, chosen, assets, patterns, moved, after)
        new_total = modelled_total(after, rows)
        if new_total < total + tolerances[move]:
            total = new_total
            for entry in range(len(sums)):
                sums[entry] = after[entry]
        else:
            for at in range(moved):
                chosen[assets[at]] = patterns[at]
