"""The risk of assets that protect the same flood area, where a shared consequence counts once."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from tideward.arrays import Floats, Ints

LOAD_EDGES = np.linspace(-5.0, 8.0, 66)
BLOCK = 2_000_000


@dataclass(frozen=True)
class AreaRisk:
    """Arrays of (areas, years). Always dependent <= shared_load <= independent <= summed."""

    summed: Floats
    independent: Floats
    shared_load: Floats
    dependent: Floats


def area_risk(
    probability: Floats, consequence: Floats, area: Ints, site: Ints | None = None, influence: Floats | None = None
) -> AreaRisk:
    """Each area's expected yearly loss, when it loses the largest consequence among its assets that fail.

    `probability` is (assets, years), `consequence` is (assets,), and `area` numbers the areas from 0. With
    consequences of 1, the result is the chance that the area floods.

    For `shared_load`, the assets of an area that have the same `site` (from 0) are independent given its load, with
    which each one's margin has the correlation `influence`. Other assets, and those of site -1, are independent.
    """
    count = len(area)
    site = np.full(count, -1) if site is None else site
    influence = np.zeros(count) if influence is None else influence
    results = np.zeros((4, int(area.max(initial=-1)) + 1, probability.shape[1]))
    order = np.lexsort((-consequence, area))
    sizes = np.bincount(area, minlength=results.shape[1])
    starts = np.cumsum(sizes) - sizes
    for size in np.unique(sizes[sizes > 0]):
        # Areas of one size are taken together, as (members, areas, years).
        alike = np.flatnonzero(sizes == size)
        members = order[starts[alike] + np.arange(size)[:, None]]
        chance, loss, sites = probability[members], consequence[members], np.sort(site[members], axis=0)
        # The loss exceeds the next asset's consequence when any asset so far has failed.
        steps = -np.diff(loss, axis=0, append=0.0)
        independent, dependent = _any_so_far(chance), np.maximum.accumulate(chance)
        shared = independent.copy()
        for each in np.flatnonzero(((sites[1:] == sites[:-1]) & (sites[1:] >= 0)).any(axis=0)):
            own = members[:, each]
            given_sites = _any_given_sites(chance[:, each], site[own], influence[own])
            shared[:, each] = np.clip(given_sites, dependent[:, each], independent[:, each])
        for way, (weight, any_fail) in enumerate(
            [(loss, chance), (steps, independent), (steps, shared), (steps, dependent)]
        ):
            results[way, alike] = np.einsum("ma,mat->at", weight, any_fail)
    return AreaRisk(*results)


def _log_survival(chance: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log1p(-np.minimum(chance, 1.0))


def _any_so_far(chance: Floats) -> Floats:
    return np.maximum(-np.expm1(np.cumsum(_log_survival(chance), axis=0)), np.maximum.accumulate(chance))


def _any_given_sites(chance: Floats, site: Ints, influence: Floats) -> Floats:
    names, counts = np.unique(site[site >= 0], return_counts=True)
    shared = names[counts > 1]
    survival = np.cumsum(_log_survival(chance * ~np.isin(site, shared)[:, None]), axis=0)
    for name in shared:
        here = site == name
        so_far = np.vstack([np.zeros(chance.shape[1]), _any_given_load(chance[here], influence[here])])
        survival += _log_survival(so_far[np.cumsum(here)])
    return -np.expm1(survival)


def _any_given_load(chance: Floats, influence: Floats) -> Floats:
    """The load is a standard normal u, and an asset fails when influence × u plus its own normal passes its index."""
    mass = -np.diff(ndtr(-LOAD_EDGES))
    load = (LOAD_EDGES[:-1] + LOAD_EDGES[1:]) / 2
    # A step in the load would fall between the nodes, so the sharpest curves are eased, which errs towards more risk.
    influence = np.clip(influence, 0.0, 0.995)[:, None, None]
    result = np.empty_like(chance)
    years = max(1, BLOCK // (len(chance) * len(load)))
    for start in range(0, chance.shape[1], years):
        block = chance[:, start : start + years]
        given = ndtr((influence * load + ndtri(block)[..., None]) / np.sqrt(1 - influence**2))
        given *= (block / np.maximum(given @ mass, 1e-300))[..., None]
        result[:, start : start + years] = (1 - np.cumprod(1 - np.minimum(given, 1.0), axis=0)) @ mass
    return result
