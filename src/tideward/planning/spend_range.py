"""How far each year's spend may stray from what is expected, as inspections find what they find.

Assets are independent, and so, by assumption, are the instalments of works that began in different years. A small
portfolio's spend is convolved on a fine grid. A large one's is a shifted gamma with the same three moments.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc, gammaincinv

from tideward.arrays import Floats
from tideward.kernels import lean_kernel
from tideward.planning.evaluate import Forecast
from tideward.planning.payments import paid_shares

CONVOLVED_UP_TO = 500
GRID = 2048
PERCENTILES = (0.1, 0.9)


@dataclass(frozen=True)
class Payments:
    """Independent draws: in each year, one of a row's `amount` is paid, with its `chance`."""

    chance: Floats  # (rows, years, outcomes)
    amount: Floats  # (rows, years, outcomes)


def payments(seen: Forecast) -> list[Payments]:
    cohort, (assets, years, _, _) = seen.cohort, seen.chance.shape
    phasing = cohort.dynamics.phasing
    by_year_paid = paid_shares(phasing, years)
    shares = [np.diagonal(by_year_paid, lag).T for lag in range(min(phasing.shape[1], years))]
    now = (seen.work_cost * shares[0])[..., None] + cohort.inspection_cost[:, None, None]
    if cohort.upkeep_cost is not None:
        now = now + cohort.upkeep_cost[:, None, None, None]
    found = [Payments(seen.chance.reshape(assets, years, -1), now.reshape(assets, years, -1))]
    for lag in range(1, len(shares)):
        begun = seen.work_chance[:, :-lag], seen.work_cost[:, :-lag] * shares[lag]
        found.append(Payments(*(np.pad(part, ((0, 0), (lag, 0), (0, 0))) for part in begun)))
    return found


def cumulants(draws: list[Payments]) -> Floats:
    """(3, years)."""
    total = np.zeros((3, draws[0].chance.shape[1]))
    for draw in draws:
        mean = np.einsum("ato,ato->at", draw.chance, draw.amount)
        apart = draw.amount - mean[:, :, None]
        weighted = draw.chance * apart * apart
        total += mean.sum(axis=0), np.einsum("ato->t", weighted), np.einsum("ato,ato->t", weighted, apart)
    return total


def spend_range(moments: Floats, draws: list[Payments], budget: Floats) -> tuple[Floats, Floats, Floats]:
    """The 10th and 90th percentiles by year, and the chance of passing `budget`. With no `draws`, from the moments."""
    mean, spread = moments[0], np.sqrt(moments[1])
    certain = spread <= 1e-7 * mean
    spread = np.where(certain, 1.0, spread)
    if draws:
        low, high, over = _convolved(draws, mean, spread, budget)
    else:
        shape = 4 / np.maximum(moments[2] / spread**3, 1e-3) ** 2
        scale, least = spread / np.sqrt(shape), mean - spread * np.sqrt(shape)
        low, high = (np.maximum(least + scale * gammaincinv(shape, share), 0) for share in PERCENTILES)
        over = gammaincc(shape, np.maximum(budget - least, 0) / scale)
    return (
        np.where(certain, mean, low),
        np.where(certain, mean, high),
        np.where(certain, mean > budget * (1 + 1e-9), over),
    )


def _convolved(draws: list[Payments], mean: Floats, spread: Floats, budget: Floats) -> tuple[Floats, Floats, Floats]:
    floors = [
        np.where(draw.chance > 0, draw.amount, draw.amount.max(axis=2, keepdims=True)).min(axis=2) for draw in draws
    ]
    least = np.sum([floor.sum(axis=0) for floor in floors], axis=0)
    step = (np.maximum(mean - least, 0) + 8 * spread) / (GRID - 1)
    density = np.zeros((len(mean), GRID))
    density[:, 0] = 1.0
    for draw, floor in zip(draws, floors, strict=True):
        _convolve(
            density,
            np.ascontiguousarray(draw.chance),
            (draw.amount - floor[:, :, None]) / step[:, None],
            np.empty(GRID),
        )
    below, places = density.cumsum(axis=1), least[:, None] + step[:, None] * np.arange(GRID)
    low, high = (places[np.arange(len(mean)), (below >= share).argmax(axis=1)] for share in PERCENTILES)
    return low, high, np.clip(1 - (density * (places <= budget[:, None] * (1 + 1e-9))).sum(axis=1), 0, 1).round(9)


@lean_kernel(fastmath=True)
def _convolve(density: Floats, chance: Floats, steps: Floats, before: Floats) -> None:
    """Convolves `density` (years, grid) with each row of `chance` and `steps`, both (rows, years, outcomes).

    A payment between two points of the grid is shared between them, which keeps the mean. `before` is working space.
    """
    size = density.shape[1]
    for year in range(len(density)):
        after = density[year]
        for row in range(len(chance)):
            has_any = False
            for outcome in range(chance.shape[2]):
                has_any |= chance[row, year, outcome] > 0
            if not has_any:
                continue
            for place in range(size):
                before[place], after[place] = after[place] if after[place] > 1e-30 else 0.0, 0.0
            for outcome in range(chance.shape[2]):
                if chance[row, year, outcome] > 0 and steps[row, year, outcome] < size:
                    whole = int(steps[row, year, outcome])
                    part = steps[row, year, outcome] - whole
                    for shift, share in ((whole, 1 - part), (whole + 1, part)):
                        weight, shifted = chance[row, year, outcome] * share, after[shift:]
                        for place in range(len(shifted) if share > 0 else 0):
                            shifted[place] += weight * before[place]
