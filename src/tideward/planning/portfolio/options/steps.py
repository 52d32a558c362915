"""The kernels of `relaxation`. Tables are (shortlisted rows, years), by the year in which the row starts."""

import numpy as np

from tideward.arrays import Floats
from tideward.kernels import kernel
from tideward.planning.portfolio.options.bands import Bands
from tideward.planning.portfolio.options.sections import Sections, Shortlist

# No share falls below this, so that it can grow again in a few steps.
LEAST_SHARE = 1e-5
# A choice whose score is this far above the best has no chance.
FAR = 16.0


@kernel(fastmath={"contract"})
def price_choices(
    sections: Sections, bands: Bands, listed: Shortlist, shares: Floats, slope: Floats, premium: Floats,
    score: Floats, table: Floats, least: Floats,
) -> None:  # fmt: skip
    """Fills `table` with each choice's cost, and `least` (sections,) with each section's lowest.

    `shares` is (sections, links, years, bands), and `slope` (areas, years) the charge on a unit of hazard. A choice
    with an infinite `score` is barred.
    """
    _, links, years, count = shares.shape
    below, within = np.empty((links, years, count)), np.empty((links, years, count))
    stake, before = np.empty(years), np.empty(years)
    for area in range(len(slope)):
        for section in range(sections.area_first[area], sections.area_first[area + 1]):
            for link in range(links):
                for year in range(years):
                    running = 0.0
                    for band in range(count):
                        part = shares[section, link, year, band] * bands.width[area, link, year, band]
                        below[link, year, band], within[link, year, band] = running, part
                        running += part
            _row_hazard(sections.hazard, bands, sections.first[section], below, within, stake)
            running, lowest = 0.0, np.inf
            for year in range(years):
                before[year] = running
                running += slope[area, year] * stake[year]
            for at in range(listed.first[section], listed.first[section + 1]):
                row, onward = listed.row[at], 0.0
                cost, kind = sections.cost[row], sections.kind[row]
                _row_hazard(sections.hazard, bands, row, below, within, stake)
                for year in range(years - 1, -1, -1):
                    onward += slope[area, year] * stake[year]
                    value = sections.base[row, year] + cost * premium[kind, year] + before[year] + onward
                    table[at, year] = value if score[at, year] < np.inf else np.inf
                    lowest = min(lowest, table[at, year])
            least[section] = lowest


@kernel(inline="always")
def _row_hazard(hazard: Floats, bands: Bands, row: int, below: Floats, within: Floats, stake: Floats) -> None:
    for year in range(len(stake)):
        stake[year] = hazard[row, 0, year]
    for link in range(len(below)):
        for year in range(len(stake)):
            band = bands.band[row, link, year]
            stake[year] += below[link, year, band] + within[link, year, band] * bands.filled[row, link, year]


@kernel(fastmath={"contract"})
def move_chances(listed: Shortlist, table: Floats, step: Floats, memory: float, score: Floats, chance: Floats) -> None:
    """Adds `step` (sections,) times the table to each score, and fills `chance` in proportion to exp(−score).

    The latest table counts twice in the chances, which is the extrapolation that makes the method converge.
    """
    years = table.shape[1]
    for section in range(len(step)):
        start, end = listed.first[section], listed.first[section + 1]
        lowest, summed = np.inf, 0.0
        for at in range(start, end):
            for year in range(years):
                score[at, year] = memory * score[at, year] + step[section] * table[at, year]
                chance[at, year] = score[at, year] + step[section] * table[at, year]
            for year in range(years):
                lowest = min(lowest, chance[at, year])
        for at in range(start, end):
            for year in range(years):
                # (1 − z/16)^16 stands in for exp(−z): it is quicker, and ends at zero.
                value = max(1 - (chance[at, year] - lowest) / FAR, 0.0)
                for _ in range(4):
                    value *= value
                chance[at, year] = value
            for year in range(years):
                summed += chance[at, year]
        for at in range(start, end):
            for year in range(years):
                chance[at, year] *= 1 / summed


@kernel(fastmath={"contract"})
def move_shares(
    sections: Sections, bands: Bands, listed: Shortlist, chance: Floats, step: float, premium: Floats, shares: Floats,
    hazard: Floats, begun: Floats, outlay: Floats,
) -> None:  # fmt: skip
    """Moves each band's `shares` towards the sections that are likeliest to be above it.

    The last three come as zeros. They gain the expected hazard above the floor (areas, 2, years), as its independent
    and linked parts; the cost of what starts (kinds, years); and each section's spend at the prices (sections,).
    """
    _, links, years, count = shares.shape
    above, taken, held = np.empty((links, years, count)), np.empty(years), np.empty(years)
    summed, weighed = np.empty((links, years, count)), np.empty((links, years, count))
    for area in range(len(hazard)):
        summed[:], weighed[:] = 0.0, 0.0
        for section in range(sections.area_first[area], sections.area_first[area + 1]):
            above[:], taken[:] = 0.0, 0.0
            for at in range(listed.first[section], listed.first[section + 1]):
                row, running = listed.row[at], 0.0
                for year in range(years):
                    running += chance[at, year]
                    held[year] = running
                if running > 0:
                    for year in range(years):
                        cost = chance[at, year] * sections.cost[row]
                        begun[sections.kind[row], year] += cost
                        outlay[section] += cost * (sections.discount[year] + premium[sections.kind[row], year])
                        taken[year] += held[year]
                    _note_row(sections.hazard, bands, row, held, above, hazard[area, 0])
            for year in range(years):
                held[year] = max(1 - taken[year], 0.0)
            _note_row(sections.hazard, bands, sections.first[section], held, above, hazard[area, 0])
            for link in range(links):
                for year in range(years):
                    running = 0.0
                    for band in range(count - 1, -1, -1):
                        running += above[link, year, band]
                        growth = 1 + step * running / 2
                        share = max(shares[section, link, year, band], LEAST_SHARE) * growth * growth
                        shares[section, link, year, band] = share
                        summed[link, year, band] += share
                        weighed[link, year, band] += share * running
        for link in range(links):
            for year in range(years):
                for band in range(count):
                    summed[link, year, band] = scale = 1 / summed[link, year, band]
                    hazard[area, 1, year] += bands.width[area, link, year, band] * weighed[link, year, band] * scale
        for section in range(sections.area_first[area], sections.area_first[area + 1]):
            for link in range(links):
                for year in range(years):
                    for band in range(count):
                        shares[section, link, year, band] *= summed[link, year, band]


@kernel(inline="always")
def _note_row(hazard: Floats, bands: Bands, row: int, held: Floats, above: Floats, independent: Floats) -> None:
    """`held` is the chance that the row holds in each year. Summed from the top, `above` is how full each band is."""
    for year in range(len(held)):
        independent[year] += held[year] * hazard[row, 0, year]
    for link in range(len(above)):
        for year in range(len(held)):
            band, part = bands.band[row, link, year], held[year] * bands.filled[row, link, year]
            above[link, year, band] += part
            if band:
                above[link, year, band - 1] += held[year] - part


@kernel()
def hazard_ranges(sections: Sections, listed: Shortlist, score: Floats, low: Floats, high: Floats) -> None:
    """Fills `low` and `high` (sections, 1 + links, years) with the hazards that the open choices span."""
    kinds, years = sections.hazard.shape[1:]
    low[:], high[:] = np.inf, 0.0
    for section in range(len(low)):
        latest = 0
        for at in range(listed.first[section], listed.first[section + 1] + 1):
            # The last turn is for the years before the latest start, in which the section may be as it stands.
            row, start, end = sections.first[section], 0, latest
            if at < listed.first[section + 1]:
                row, start, end = listed.row[at], years, years
                for year in range(years):
                    if score[at, year] < np.inf:
                        start, latest = min(start, year), max(latest, year)
            for kind in range(kinds):
                for year in range(start, end):
                    low[section, kind, year] = min(low[section, kind, year], sections.hazard[row, kind, year])
                    high[section, kind, year] = max(high[section, kind, year], sections.hazard[row, kind, year])
