"""The most probable parameters of a family, and the curvature there."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from tideward.arrays import Floats
from tideward.condition.learning.likelihood import Chances, likelihood
from tideward.condition.learning.panel import Panel
from tideward.condition.learning.parameters import Family, with_slopes

SETTLED = 0.02
"""The search stops within about this many standard errors of the peak, or more where those are tiny."""


@dataclass(frozen=True)
class Peak:
    family: Family
    values: Floats
    cost: float  # −log(likelihood × prior)
    information: Floats  # the curvature of −log likelihood
    settled: bool = True

    @property
    def root(self) -> Floats:
        """R, where R Rᵀ is the covariance. Data are taken never to know less than nothing."""
        std = self.family.std
        strengths, axes = np.linalg.eigh(self.information * np.outer(std, std))
        return np.asarray(std[:, None] * axes / np.sqrt(1 + np.maximum(strengths, 0)))


def cost_and_slope(panel: Panel, family: Family, values: Floats) -> tuple[float, Floats]:
    tables, slopes = with_slopes(family.chances, values)
    found = likelihood(panel, family.clocks, Chances(*tables))
    gain = sum(slope.reshape(len(values), -1) @ by.ravel() for slope, by in zip(slopes, found.gradient, strict=True))
    away = (values - family.mean) / family.std
    return float(away @ away / 2 - found.log), away / family.std - gain


def measured(panel: Panel, peak: Peak, inspections: int) -> Peak:
    """With the curvature found afresh, by differences of the slope on at most so many inspections."""
    sample, family, step = panel.sample(inspections), peak.family, 1e-5
    here = cost_and_slope(sample, family, peak.values)[1]
    moved = [cost_and_slope(sample, family, peak.values + step * axis)[1] for axis in np.eye(len(here))]
    curvature = (np.array(moved) - here) / step - np.diag(family.std**-2.0)
    information = (curvature + curvature.T) / 2 * max(len(panel.grade), 1) / max(len(sample.grade), 1)
    return Peak(family, peak.values, peak.cost, information, peak.settled)


def climbed(panel: Panel, start: Peak, steps: int = 200) -> Peak:
    """Quasi-Newton, in units of the standard errors that `start` implies, so that a good start needs few steps."""
    root = start.root

    def cost(moved: Floats) -> tuple[float, Floats]:
        value, slope = cost_and_slope(panel, start.family, start.values + root @ moved)
        return value, root.T @ slope

    near = SETTLED * max(1.0, len(panel.grade) / 4000) ** 0.5
    options = {"maxiter": steps, "gtol": near, "ftol": 0.0, "maxcor": 50}
    found = minimize(cost, np.zeros(len(root)), jac=True, method="L-BFGS-B", options=options)
    settled = bool(np.abs(found.jac).max() < max(10 * SETTLED, 2 * near))
    return Peak(start.family, start.values + root @ found.x, float(found.fun), start.information, settled)


def highest(panel: Panel, family: Family, values: Floats, pilot_size: int) -> Peak:
    """A pilot sample finds the way, so that a large panel is passed over only a few times."""
    pilot = panel.sample(pilot_size)
    rough = Peak(family, values, np.inf, np.eye(len(values)) * len(pilot.grade) / 300)
    peak = climbed(pilot, measured(pilot, climbed(pilot, rough, 40), pilot_size))
    if len(panel.grade) > 20 * pilot_size:
        larger = panel.sample(10 * pilot_size)
        peak = climbed(larger, measured(larger, peak, pilot_size))
    return peak if pilot is panel else climbed(panel, measured(panel, peak, 2 * pilot_size))


def narrowed(peak: Peak, block: str) -> Peak:
    """A start for the family that lacks this block."""
    family = peak.family.without(block)
    kept = family.taken(peak.family, np.arange(len(peak.values), dtype=float)).astype(int)
    return Peak(family, peak.values[kept], np.inf, peak.information[np.ix_(kept, kept)])
