"""Fits the loads of a storm catalogue, and their dependence."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from tideward.arrays import Floats
from tideward.loads.copulas import Copula, named_copula
from tideward.loads.distributions import Spliced
from tideward.loads.fitting import Fit, fit_family

COPULAS = ("gaussian", "t", "gumbel")
_DEGREES_OF_FREEDOM = (2.5, 3.0, 4.0, 5.0, 7.0, 10.0, 15.0, 30.0)


@dataclass(frozen=True)
class CopulaFit:
    family: str
    correlation: float
    degrees_of_freedom: float | None
    log_likelihood: float

    @property
    def copula(self) -> Copula:
        return named_copula(self.family, self.correlation, self.degrees_of_freedom)

    @property
    def aic(self) -> float:
        return 2 * (1 + (self.family == "t")) - 2 * self.log_likelihood


def normal_scores(values: Floats) -> Floats:
    """The standard normal of each value's rank. Ties share their mean rank."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    scores: Floats = special.ndtri((np.cumsum(counts) - (counts - 1) / 2)[which] / (len(values) + 1))
    return scores


def fit_copula(first: Floats, second: Floats, family: str | None = None) -> CopulaFit:
    """By maximum likelihood on the ranks, which a poor marginal fit cannot spoil. With no family, the least AIC."""
    scores = normal_scores(first), normal_scores(second)
    fits = [
        _fit(name, freedom, *scores)
        for name in ([family] if family else COPULAS)
        for freedom in (_DEGREES_OF_FREEDOM if name == "t" else [None])
    ]
    return min(fits, key=lambda fit: fit.aic)


def _fit(family: str, freedom: float | None, first: Floats, second: Floats) -> CopulaFit:
    def misfit(correlation: float) -> float:
        return -float(named_copula(family, correlation, freedom).log_density(first, second).sum())

    bounds = (0.0 if family == "gumbel" else -0.999, 0.999)
    best = optimize.minimize_scalar(misfit, bounds=bounds, method="bounded", options={"xatol": 1e-4})
    return CopulaFit(family, float(best.x), freedom, -float(best.fun))


def fit_tail(values: Floats, threshold: float) -> tuple[Spliced, Fit]:
    """A generalised Pareto tail over the threshold, on the sample's own distribution below it."""
    tail = fit_family(values[values > threshold], "gpd", threshold)
    body, counts = np.unique(values[values < threshold], return_counts=True)
    exceedances = 1 - (np.cumsum(counts) - counts / 2) / len(values)
    if not len(body):
        return Spliced(np.array([threshold]), np.ones(1), tail.distribution), tail
    exceedances[0] = 1.0
    share = len(tail.sample) / len(values)
    return Spliced(np.append(body, threshold), np.append(exceedances, share), tail.distribution), tail
