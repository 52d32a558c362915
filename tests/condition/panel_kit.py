"""Synthetic panels of inspections, made without the fitter's own arithmetic."""

import numpy as np
import pandas as pd

from tideward.condition.learning.panel import Dated, panel_of

LEAVE = np.array([0.10, 0.08, 0.06, 0.12])
FIRST = [0.4, 0.3, 0.2, 0.08, 0.02]


def yearly(leave=LEAVE, skip=0.0):
    matrix = np.diag([*(1 - leave), 1.0]) + np.diag(leave * [1 - skip, 1 - skip, 1 - skip, 1], k=1)
    return matrix + np.diag(leave[:3] * skip, k=2)


def drawn(rng, rows):
    return (rng.random(len(rows))[:, None] > rows.cumsum(axis=1)[:, :-1]).sum(axis=1)


def misgraded(rng, true, share, ends="reflect"):
    step = rng.choice([-1, 1], true.shape) * (rng.random(true.shape) < share)
    if ends == "anywhere":
        return (true + abs(step) * rng.integers(1, 5, true.shape)) % 5
    said = true + step
    return np.clip(said, 0, 4) if ends == "clip" else np.where((said < 0) | (said > 4), true - step, said)


def markov_panel(assets, looks=6, misgrading=0.15, repair=0.0, matrix=None, gaps=(1, 5), ends="reflect", seed=0):
    """Years and reports, each (assets, looks). Grades change once a year, and an unrecorded repair renews."""
    rng, matrix = np.random.default_rng(seed), yearly() if matrix is None else matrix
    years = np.cumsum(rng.integers(gaps[0], gaps[1] + 1, (assets, looks)), axis=1)
    years -= years[:, :1]
    path = [rng.choice(5, assets, p=FIRST)]
    for _ in range(years.max()):
        path.append(drawn(rng, matrix[np.where((path[-1] >= 2) & (rng.random(assets) < repair), 0, path[-1])]))
    return years.astype(float), misgraded(rng, np.take_along_axis(np.array(path).T, years, axis=1), misgrading, ends)


def weibull_panel(assets, shape, scale, looks=8, misgrading=0.15, oldest=40, gaps=(0.5, 5), seed=0):
    """In continuous time, with each asset first seen at an unknown age."""
    rng = np.random.default_rng(seed)
    entered = np.cumsum(np.array(scale) * rng.weibull(shape, (assets, 4)), axis=1)
    years = np.cumsum(rng.uniform(*gaps, (assets, looks)), axis=1)
    years -= years[:, :1]
    ages = years + rng.uniform(0, oldest, (assets, 1))
    return years, misgraded(rng, (ages[:, :, None] >= entered[:, None]).sum(axis=2), misgrading)


def as_panel(years, grades, works=None, tiers=None):
    asset = np.repeat(np.arange(len(years)), years.shape[1])
    tiers = np.zeros(years.size, int) if tiers is None else tiers.ravel()
    return panel_of(Dated(asset, years.ravel(), tiers), grades.ravel(), works)


def as_table(years, grades, prefix="A"):
    dates = np.datetime64("1985-06-01") + np.round(years.ravel() * 365.25).astype("timedelta64[D]")
    ids = np.repeat([f"{prefix}{number}" for number in range(len(years))], years.shape[1])
    return pd.DataFrame({"asset_id": ids, "date": dates, "grade": grades.ravel() + 1})
