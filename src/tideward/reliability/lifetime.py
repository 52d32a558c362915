"""An asset's reliability over time, as it deteriorates with no works."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from tideward.arrays import Floats


@dataclass(frozen=True)
class Lifetime:
    """Each array has one value for each year.

    `yearly` is the chance of failing in the year, for an asset that is put back as it was after any failure.
    `hazard_rate` is that chance given no earlier failure, and `first_failure` is the chance that the first comes then.
    """

    yearly: Floats
    hazard_rate: Floats
    first_failure: Floats

    @property
    def cumulative(self) -> Floats:
        """The lifetime's distribution: the chance of at least one failure by the end of the year."""
        return np.minimum(np.cumsum(self.first_failure), 1.0)

    @property
    def reliability_index(self) -> Floats:
        index: Floats = -ndtri(self.yearly)
        return index

    @property
    def return_period_years(self) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / self.yearly


def state_shares(belief: Floats, deterioration: Floats, years: int) -> Floats:
    """(years, states): the chance of each state at the start of each year."""
    shares = np.empty((years, len(belief)))
    for year in range(years):
        shares[year], belief = belief, belief @ deterioration
    return shares


def lifetime(probability: Floats, belief: Floats, deterioration: Floats) -> Lifetime:
    """From each state's chance of failure, (years, states). Given the states, the years are taken as independent."""
    yearly = (state_shares(belief, deterioration, len(probability)) * probability).sum(axis=1)
    hazard_rate = np.ones(len(probability))
    for year, chance in enumerate(probability):
        hazard_rate[year] = belief @ chance
        survivors = belief * (1 - chance)
        if survivors.sum() <= 0:
            break
        belief = survivors @ deterioration / survivors.sum()
    survived = np.cumprod(np.append(1.0, 1 - hazard_rate[:-1]))
    return Lifetime(np.minimum(yearly, 1.0), hazard_rate, survived * hazard_rate)
