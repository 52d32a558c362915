"""What each of a class's assets is charged at given prices of money, laid out for the kernels."""

from typing import NamedTuple, Protocol

import numpy as np

from tideward.arrays import GRADES, Bools, Floats
from tideward.kernels import lean_kernel
from tideward.planning.lanes import LANES, aligned_zeros, load, padded, spread, store, where
from tideward.planning.model import Cohort
from tideward.planning.payments import payment_factors

BARRED = np.inf
FAILS, CUT, REST = 0, 1, 2


class Premiums(Protocol):
    """Prices that depend on who pays, and on how much."""

    def premium(self, cost: Floats, pots: Floats) -> Floats:
        """(years, activities, assets), for payments of `cost` (assets, activities) from `pots`."""


Prices = Floats | Premiums
"""As an array (pots, years): the discounted premium on each unit spent, above its face value."""


class Charges(NamedTuple):
    """Discounted costs at some prices, for groups of assets, one to a lane. A barred choice costs infinity."""

    work: Floats  # (groups, years, works, lanes)
    inspection: Floats  # (groups, years, inspections, lanes)
    risk: Floats  # (groups, years, strengths, lanes)
    end: Floats  # (groups, states, lanes)
    chances: Floats  # (groups, years, 3, strengths, lanes): p, κ and r of `recursion`. No years if nothing is mended


def charges_of(part: Cohort, discount: Floats, prices: Prices, failure_price: Floats | None = None) -> Charges:
    """`failure_price` (assets, years), where it is given, is added to the discounted cost of failing."""
    face, phasing = discount[:-1], part.dynamics.phasing

    def unit_cost(payment: Floats, pots: Bools) -> Floats:
        if isinstance(prices, np.ndarray):
            return face[:, None, None] + np.tensordot(prices.T, pots.T, 1)
        return face[:, None, None] + prices.premium(payment, pots.astype(float))

    largest_instalment = part.work_cost * phasing.max(axis=1)
    work = payment_factors(phasing, unit_cost(largest_instalment, part.work_pots)) * part.work_cost.T
    inspection = unit_cost(part.inspection_cost, part.inspection_pots) * part.inspection_cost.T
    groups, years = padded(len(part)) // LANES, len(face)
    charges = Charges(
        _in_groups(np.where(part.work_allowed.transpose(1, 2, 0), work, BARRED)),
        _in_groups(np.where(part.inspection_allowed.transpose(1, 2, 0), inspection, BARRED)),
        aligned_zeros(groups, years, part.strengths, LANES),
        _in_groups(discount[-1] * part.terminal_cost.T),
        aligned_zeros(groups, years * (part.dynamics.after_failure > 0), 3, part.strengths, LANES),
    )
    at_stake = np.outer(part.consequence, part.consequence_growth * face) + (
        0 if failure_price is None else failure_price
    )
    in_area = np.zeros((0, 0, 0)) if part.area_risk is None else part.area_risk
    arrays = part.failure[part.profile], at_stake, in_area, face
    _fill_risks(*(np.require(array, float, ["C", "W"]) for array in arrays), charges)
    return charges


@lean_kernel()
def _fill_risks(failure: Floats, at_stake: Floats, in_area: Floats, face: Floats, charges: Charges) -> None:
    """Fills `risk` and `chances`. `failure`, and `in_area` unless it is empty, are (assets, years, strengths)."""
    (assets, years, strengths), chances = failure.shape, charges.chances
    for asset in range(assets):
        group, lane = np.uint64(asset // LANES), np.uint64(asset % LANES)
        for year in range(years):
            for strength in range(strengths):
                shared = in_area[asset, year, strength] * face[year] if len(in_area) else 0.0
                charges.risk[group, year, strength, lane] = (
                    failure[asset, year, strength] * at_stake[asset, year] + shared
                )
                if chances.shape[1]:
                    chances[group, year, FAILS, strength, lane] = failure[asset, year, strength]
    for each in range(len(chances)):
        for year in range(chances.shape[1]):
            for crest in range(0, strengths, GRADES):
                least = spread(1.0)
                for strength in range(crest, crest + GRADES):
                    holds = 1 - load(chances, (each, year, FAILS, strength))
                    before, least = least, where(holds < least, holds, least)
                    store(chances, (each, year, REST, strength), holds - least)
                    store(chances, (each, year, CUT, strength), least)
                    if strength > crest:
                        store(chances, (each, year, CUT, strength - 1), before - least)


def _in_groups(values: Floats) -> Floats:
    """From (..., assets) to (groups, ..., lanes). The spare lanes hold zeros."""
    *rest, count = values.shape
    grouped = aligned_zeros(padded(count) // LANES, *rest, LANES)
    for group, start in enumerate(range(0, count, LANES)):
        grouped[group, ..., : count - start] = values[..., start : start + LANES]
    return grouped


def by_asset(grouped: Floats, count: int) -> Floats:
    """From (groups, ..., lanes) to (assets, ...)."""
    return np.moveaxis(grouped, -1, 1).reshape(len(grouped) * LANES, *grouped.shape[1:-1])[:count]
