"""A linear function of the sections that is never above the hazard of their weakest link.

The largest of some hazards is ∫ [some h_i > v] dv. So for any shares λ_i(v) ≥ 0 that sum to 1 over the sections,

    max_i h_i ≥ floor + Σ_i ∫ from floor to h_i of λ_i(v) dv,

where the floor is a hazard that no plan gets under. The shares are constant within *bands* of v. With a band between
each two hazards that occur, the best shares give the convex envelope of the maximum.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tideward.arrays import Floats
from tideward.kernels import kernel
from tideward.planning.portfolio.options.sections import Sections

# More bands tighten the bound where options have many different hazards, and slow every step.
MOST_BANDS = 24


class Bands(NamedTuple):
    floor: Floats  # (areas, years): summed over the links
    width: Floats  # (areas, links, years, bands)
    band: NDArray[np.uint8]  # (rows, links, years): the one that the row's hazard is in
    filled: Floats  # (rows, links, years): how much of that band is below the hazard, from 0 to 1


def bands_of(sections: Sections) -> Bands:
    areas, (rows, kinds, years) = len(sections.weight), sections.hazard.shape
    floor, width = np.zeros((areas, years)), np.zeros((areas, kinds - 1, years, MOST_BANDS))
    band, filled = np.zeros((rows, kinds - 1, years), np.uint8), np.zeros((rows, kinds - 1, years))
    for area in range(areas):
        first = sections.first[sections.area_first[area] : sections.area_first[area + 1] + 1]
        own = slice(first[0], first[-1])
        hazard = sections.hazard[own, 1:]
        lowest = np.minimum.reduceat(hazard, first[:-1] - first[0]).max(axis=0)
        hazard = np.maximum(hazard, lowest)
        floor[area] = lowest.sum(axis=0)
        _cut(hazard, np.ascontiguousarray(np.sort(hazard.transpose(1, 2, 0))), width[area], band[own], filled[own])
    return Bands(floor, np.ascontiguousarray(width[..., : int(band.max(initial=0)) + 1]), band, filled)


@kernel()
def _cut(hazard: Floats, rising: Floats, width: Floats, band: NDArray[np.uint8], filled: Floats) -> None:
    """Fills the last three for one area. Each band spans as many distinct hazards as the next."""
    rows, links, years = hazard.shape
    distinct, edge = np.empty(rows), np.empty(MOST_BANDS + 1)
    for link in range(links):
        for year in range(years):
            count = 0
            for value in rising[link, year]:
                if count == 0 or value > distinct[count - 1]:
                    distinct[count], count = value, count + 1
            bands = min(count - 1, MOST_BANDS)
            edge[0] = distinct[0]
            for index in range(bands):
                edge[index + 1] = distinct[(index + 1) * (count - 1) // bands]
                width[link, year, index] = edge[index + 1] - edge[index]
            for row in range(rows if bands else 0):
                index = 0
                while hazard[row, link, year] > edge[index + 1]:
                    index += 1
                band[row, link, year] = index
                filled[row, link, year] = (hazard[row, link, year] - edge[index]) / width[link, year, index]
