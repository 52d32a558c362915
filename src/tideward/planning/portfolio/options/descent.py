"""A local search on the exact total: each section in turn takes its best choice, with the others held.

The budget and the areas' ceilings are charged as an augmented Lagrangian, whose penalty starts low, so that large jobs
can change places, and grows until they are walls. Nothing here bears on the bound.
"""

from typing import NamedTuple

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.kernels import kernel
from tideward.planning.portfolio.options import tuning
from tideward.planning.portfolio.options.relaxation import Relaxation
from tideward.planning.portfolio.options.sections import Choices, Sections, Shortlist


class Penalty(NamedTuple):
    """Passing a limit by x, which may be negative, is charged max(0, x + shift)² × stiffness / 2."""

    stiffness: Floats
    shift: Floats


def descend(
    relaxation: Relaxation, choices: Choices, softest: float, random: np.random.Generator
) -> tuple[Choices, int]:
    """The choices that it ends at, which may still break a limit, and how many sweeps it made."""
    sections, choices = relaxation.sections, choices.copy()
    limited = np.isfinite(sections.limit)
    limit = np.where(limited, sections.limit, 1e30).ravel()
    prices = np.concatenate([relaxation.prices, relaxation.ceiling_prices.ravel()])
    scale = np.concatenate([sections.face, relaxation.ceiling_scale.ravel()])
    base = (prices + scale + 1e-100) / np.concatenate([relaxation.money_scale, np.maximum(limit, 1e-30)])
    prices, lines = prices * random.lognormal(0, tuning.PRICE_SCATTER, len(prices)), len(sections.budget)

    def sweep(stiffness: Floats, shift: Floats) -> bool:
        money, ceilings = Penalty(stiffness[:lines], shift[:lines]), Penalty(stiffness[lines:], shift[lines:])
        order, left = random.permutation(len(choices.row)), sections.budget - sections.spend(choices)
        return bool(_sweep(sections, relaxation.listed, sections.area_of, order, money, ceilings, left, choices))

    factors = np.geomspace(softest, tuning.STIFFEST, tuning.SOFT_SWEEPS if lines or limited.any() else 0)
    for factor in factors:
        sweep(factor * base, prices / (factor * base))
        over = np.concatenate(
            [sections.spend(choices) - sections.budget, sections.area_hazard(choices).ravel() - limit]
        )
        prices = np.maximum(prices + tuning.DESCENT_STEP * min(factor, tuning.SOFT) * base * over, 0)
    sweeps = 1
    while sweep(tuning.HARD * base, 0 * base) and sweeps < tuning.MOST_HARD_SWEEPS:
        sweeps += 1
    return choices, len(factors) + sweeps


@kernel(fastmath={"contract"})
def _sweep(
    sections: Sections, listed: Shortlist, area_of: Ints, order: Ints, money: Penalty, ceilings: Penalty, left: Floats,
    choices: Choices,
) -> bool:  # fmt: skip
    """Moves the sections in `order`, and says whether any changed. `left` (lines,) is the budget less the spend."""
    kinds, years = sections.hazard.shape[1:]
    held, whole = np.empty((len(order), kinds, years)), np.zeros((len(sections.weight), kinds, years))
    others, stake, before, changed = np.empty((kinds, years)), np.empty(years), np.empty(years), False
    for section in range(len(order)):
        _hold(sections, section, choices, held[section], whole[area_of[section]])
    for section in order:
        area, was_row, was_start = area_of[section], choices.row[section], choices.start[section]
        _leave_out(section, sections.area_first[area], sections.area_first[area + 1], held, whole[area], others)
        _pay(sections, was_row, was_start, -1.0, left)
        _stakes(sections, area, sections.first[section], others, ceilings, stake)
        running, least = 0.0, np.inf
        for year in range(years):
            before[year] = running
            running += stake[year]
        for at in range(listed.first[section] - 1, listed.first[section + 1]):
            # The present row goes first, and a later choice must be clearly better, so that ties do not cycle.
            row, onward = was_row if at < listed.first[section] else listed.row[at], 0.0
            _stakes(sections, area, row, others, ceilings, stake)
            for year in range(years - 1, -1, -1):
                onward += stake[year]
                value = sections.base[row, year] + before[year] + onward
                if value < least:
                    value += _overspend(sections, row, year, money, left)
                    if value < least * (1 - 1e-13):
                        least, choices.row[section], choices.start[section] = value, row, year
        changed |= choices.row[section] != was_row or choices.start[section] != was_start
        _pay(sections, choices.row[section], choices.start[section], 1.0, left)
        _hold(sections, section, choices, held[section], others)
        for kind in range(kinds):
            for year in range(years):
                whole[area, kind, year] = others[kind, year]
    return changed


@kernel()
def _hold(sections: Sections, section: int, choices: Choices, own: Floats, whole: Floats) -> None:
    """Fills `own` with the section's hazards under its choice, and joins them to `whole` by the Dutch rule."""
    for kind in range(own.shape[0]):
        for year in range(own.shape[1]):
            row = choices.row[section] if year >= choices.start[section] else sections.first[section]
            own[kind, year] = hazard = sections.hazard[row, kind, year]
            whole[kind, year] = max(whole[kind, year], hazard) if kind else whole[kind, year] + hazard


@kernel()
def _leave_out(section: int, start: int, end: int, held: Floats, whole: Floats, others: Floats) -> None:
    """Fills `others` with the hazards of the area, whose sections are `start:end`, without this one."""
    for year in range(whole.shape[1]):
        others[0, year] = max(whole[0, year] - held[section, 0, year], 0.0)
        for kind in range(1, len(whole)):
            largest = whole[kind, year]
            if 0 < largest <= held[section, kind, year]:
                largest = 0.0
                for other in range(start, end):
                    largest = largest if other == section else max(largest, held[other, kind, year])
            others[kind, year] = largest


@kernel(fastmath={"contract"})
def _stakes(sections: Sections, area: int, row: int, others: Floats, ceilings: Penalty, stake: Floats) -> None:
    """Fills `stake` (years,) with the area's risk and its ceiling's charge, in the years in which the row holds."""
    kinds, years = others.shape
    for year in range(years):
        stake[year] = others[0, year] + sections.hazard[row, 0, year]
    for kind in range(1, kinds):
        for year in range(years):
            stake[year] += max(others[kind, year], sections.hazard[row, kind, year])
    for year in range(years):
        h, at = stake[year], area * years + year
        chance = h * (1 - h / 2 * (1 - h / 3 * (1 - h / 4))) if h < 0.05 else 1 - np.exp(-h)
        over = max(h - sections.limit[area, year] * (1 + 1e-12) + ceilings.shift[at], 0.0)
        stake[year] = sections.weight[area, year] * chance + ceilings.stiffness[at] * over * over / 2


@kernel(inline="always")
def _overspend(sections: Sections, row: int, start: int, money: Penalty, left: Floats) -> float:
    payments, charge = sections.payments, 0.0
    slot = sections.kind[row] * len(sections.discount) + start
    for at in range(payments.first[slot], payments.first[slot + 1]):
        line = payments.column[at]
        over = money.shift[line] - left[line] - 1e-12 * sections.budget[line]
        low, high = max(over, 0.0), max(over + sections.cost[row] * payments.value[at], 0.0)
        charge += money.stiffness[line] * (high - low) * (high + low) / 2
    return charge


@kernel()
def _pay(sections: Sections, row: int, start: int, sign: float, left: Floats) -> None:
    payments, slot = sections.payments, sections.kind[row] * len(sections.discount) + start
    for at in range(payments.first[slot], payments.first[slot + 1]):
        left[payments.column[at]] -= sign * sections.cost[row] * payments.value[at]
