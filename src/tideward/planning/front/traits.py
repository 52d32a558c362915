"""Measures of a plan that need more of an asset than the decision model holds."""

from dataclasses import dataclass

import numpy as np

from tideward.arrays import GRADES, Floats, Ints


@dataclass(frozen=True)
class Traits:
    """For each asset, in the cohorts' order. `target` is the worst acceptable grade, from 0; `area` counts from 0."""

    length_m: Floats
    target: Ints
    area: Ints


def share_below_target(traits: Traits, shares: Floats) -> Floats:
    """Each asset's part in the share of all length that is below target, from its chance of each grade."""
    below = (shares * (np.arange(GRADES) > traits.target[:, None])).sum(axis=1)
    return np.asarray(below * traits.length_m / traits.length_m.sum())


def area_failure(traits: Traits, failure: Floats) -> Floats:
    """Each area's worst yearly chance that any of its assets fails, were they independent: an upper estimate."""
    order = np.argsort(traits.area, kind="stable")
    starts = np.flatnonzero(np.diff(traits.area[order], prepend=-1))
    survival = np.add.reduceat(np.log1p(-np.minimum(failure[order], 1 - 1e-15)), starts)
    return np.asarray(-np.expm1(survival.min(axis=1)))
