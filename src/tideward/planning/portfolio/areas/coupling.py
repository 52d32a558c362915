"""The areas' risk, as a function of the assets that the search is free to plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tideward.arrays import Bools, Floats, Ints
from tideward.planning.areas.cells import Cells
from tideward.planning.areas.model import Areas
from tideward.planning.areas.risk import area_risk
from tideward.planning.portfolio.subproblems import Block


@dataclass(frozen=True)
class Coupling:
    """`areas` has the open assets alone. `cells` also has the chances that the settled ones give."""

    areas: Areas
    cells: Cells
    discount: Floats  # (years,)

    def shares(self, blocks: Sequence[Block], strengths: Iterable[Floats]) -> Floats:
        """Flat, from each block's (assets, years, strengths)."""
        flat = self.areas.blank()
        parts = self.areas.by_cohort(flat)
        for block, strength in zip(blocks, strengths, strict=True):
            if (own := parts[block.cohort]) is not None:
                own[block.assets] = strength
        return flat

    def exact(self, shares: Floats) -> tuple[Floats, Floats]:
        """Each area's discounted risk, and its chance of flooding (areas, years)."""
        risk = area_risk(self.cells, shares)
        return risk.damage @ self.discount, risk.flood_chance

    def by_area(self, by_asset: Floats) -> Floats:
        """Sums over each area's members."""
        area = self.areas.area_of
        return np.bincount(area[area >= 0], by_asset[area >= 0], len(self.areas)).astype(float)

    def of_members(self, chosen: Bools) -> Bools:
        """From areas to assets."""
        return np.asarray(np.append(chosen, False)[self.areas.area_of])

    def copy_areas(self, chosen: Bools, source: Floats, target: Floats) -> None:
        """Between two flat arrays."""
        for response, new, old in zip(self.areas.responses, *map(self.areas.by_cohort, (source, target)), strict=True):
            if response is not None and new is not None and old is not None:
                members = np.append(chosen, False)[response.area]
                old[members] = new[members]

    def scaled(self, flat: Floats, factor: Floats) -> Floats:
        """Each member's figures times its area's `factor` (areas, years)."""
        scaled = flat.copy()
        for response, own in zip(self.areas.responses, self.areas.by_cohort(scaled), strict=True):
            if response is not None and own is not None:
                own *= factor[response.area, :, None]
        return scaled


def coupling_of(
    areas: Areas,
    discount: Floats,
    open_assets: Sequence[Ints],
    settled: Sequence[Ints],
    shares: Sequence[Floats | None],
) -> Coupling:
    """`shares` are each cohort's for its `settled` assets, (assets, years, strengths)."""
    cells = areas.cells
    if any(own is not None for own in shares):
        given, flat = np.zeros_like(cells.given), np.concatenate([own.ravel() for own in shares if own is not None])
        area_risk(areas.cells_with(settled), flat, by_cell=given)
        cells = areas.cells_with(open_assets)._replace(given=given)
    else:
        cells = areas.cells_with(open_assets)
    kept = [index for index, assets in enumerate(open_assets) if len(assets)]
    responses = tuple((each := areas.responses[index]) and each.take(open_assets[index]) for index in kept)
    sizes = tuple(len(open_assets[index]) for index in kept)
    return Coupling(replace(areas, responses=responses, cohort_sizes=sizes), cells, discount[:-1])
