"""Mixtures of normal distributions, fitted to points of failure so that more can be drawn."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from tideward.arrays import Bools, Floats, Ints

MOST_CORRELATED = 12
"""In more dimensions than this, a part has a variance for each and no covariances."""
PARTS = (1, 2, 4, 8, 16, 32, 64)
WIDENING = 1.25
BROAD_SHARE = 0.15
BETTER = 0.05
"""The gain in mean log density for which a larger mixture is preferred."""


@dataclass(frozen=True)
class Part:
    """Normal about `mean`, with standard deviations `stds` along the columns of `axes`, or else the coordinates."""

    mean: Floats
    stds: Floats
    axes: Floats | None = None

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        offsets = self.stds * random.standard_normal((count, len(self.mean)))
        return self.mean + (offsets if self.axes is None else offsets @ self.axes.T)

    def log_density(self, points: Floats) -> Floats:
        """Without the constant that every normal density has."""
        offsets = points - self.mean
        standard = offsets / self.stds if self.axes is None else offsets @ (self.axes / self.stds)
        density: Floats = -np.einsum("ij,ij->i", standard, standard) / 2 - np.log(self.stds).sum()
        return density


@dataclass(frozen=True)
class Mixture:
    shares: Floats
    parts: tuple[Part, ...]

    @property
    def is_upright(self) -> bool:
        return all(part.axes is None for part in self.parts)

    @property
    def cost(self) -> float:
        """Of a sample and its density, against that of the sample alone."""
        return 1 + len(self.parts) / (128 if self.is_upright else 8)

    def log_density(self, points: Floats) -> Floats:
        if self.is_upright:
            means, stds = np.array([(part.mean, part.stds) for part in self.parts]).transpose(1, 0, 2)
            constant = ((means / stds) ** 2 / 2 + np.log(stds)).sum(axis=1, keepdims=True)
            each = (means / stds**2) @ points.T - (0.5 / stds**2) @ points.T**2 - constant
        else:
            each = np.array([part.log_density(points) for part in self.parts])
        each += np.log(self.shares)[:, None]
        largest = each.max(axis=0)
        density: Floats = largest + np.log(np.exp(each - largest).sum(axis=0))
        return density

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        counts = random.multinomial(count, self.shares)
        return np.concatenate([part.draw(some, random) for part, some in zip(self.parts, counts, strict=True)])

    def defended(self) -> "Mixture":
        """Each part gets a twin that is nowhere narrower than the standard normal, which keeps the variance finite."""
        twins = [Part(part.mean, np.maximum(part.stds, 1.0), part.axes) for part in self.parts]
        even = (self.shares + 1 / len(twins)) / 2
        return Mixture(np.r_[(1 - BROAD_SHARE) * self.shares, BROAD_SHARE * even], (*self.parts, *twins))


Fit = Callable[[Floats, Floats], Mixture]


def best_mixture(points: Floats, weights: Floats, held_out: Bools, random: np.random.Generator) -> Mixture:
    """More parts are used only where they foretell the held-out points better."""

    def score(fit: Fit) -> float:
        trial = fit(points[~held_out], weights[~held_out])
        return float(np.average(trial.log_density(points[held_out]), weights=weights[held_out]))

    if held_out.all() or not held_out.any():
        return _by_nearness(1, random, points, weights).defended()
    best, best_score = 1, -np.inf
    for count in PARTS:
        if (found := score(partial(_by_nearness, count, random))) > best_score + BETTER:
            best, best_score = count, found
        elif count >= 8 * best:
            break
    if points.shape[1] > MOST_CORRELATED and score(_by_extreme) > best_score + BETTER:
        return _by_extreme(points, weights).defended()
    return _by_nearness(best, random, points, weights).defended()


def _by_nearness(count: int, random: np.random.Generator, points: Floats, weights: Floats) -> Mixture:
    return _grouped(_k_means(_leading(points, weights, count), weights, count, random), points, weights, _part)


def _by_extreme(points: Floats, weights: Floats) -> Mixture:
    """A part for each variable that is the most extreme of some point, and for each sign.

    This suits a long series system, whose many ways to fail have too few points each to be told apart by nearness.
    """
    variable = np.abs(points).argmax(axis=1)
    return _grouped(2 * variable + (points[np.arange(len(points)), variable] > 0), points, weights, _sparse_part)


def _grouped(group: Ints, points: Floats, weights: Floats, part: Callable[[Floats, Floats], Part]) -> Mixture:
    members = [group == label for label in np.unique(group)]
    shares = np.array([weights[member].sum() for member in members])
    return Mixture(shares / shares.sum(), tuple(part(points[member], weights[member]) for member in members))


def _sparse_part(points: Floats, weights: Floats) -> Part:
    """Only the variables that have plainly moved are fitted, since the noise of all the others would add up."""
    part, noise = _part(points, weights), np.linalg.norm(weights / weights.sum())
    moved = np.abs(part.mean) > 1 + 2.5 * noise
    return Part(np.where(moved, part.mean, 0.0), np.where(moved, part.stds, 1.0))


def _leading(points: Floats, weights: Floats, count: int) -> Floats:
    """Groups differ along a few principal axes, and the noise of all the others would hide them."""
    if points.shape[1] <= max(count, MOST_CORRELATED):
        return points
    offsets = points - np.average(points, axis=0, weights=weights)
    leading: Floats = offsets @ np.linalg.eigh((weights * offsets.T) @ offsets)[1][:, -count:]
    return leading


def _part(points: Floats, weights: Floats) -> Part:
    """A part of few points leans towards unit variance."""
    size, weights = points.shape[1], weights / weights.sum()
    mean, trust = weights @ points, 1 / (1 + 10 * (weights @ weights))
    offsets = points - mean
    if size > MOST_CORRELATED:
        return Part(mean, np.sqrt(trust * (weights @ offsets**2) + 1 - trust))
    variances, axes = np.linalg.eigh((weights * offsets.T) @ offsets)
    return Part(mean, np.sqrt(WIDENING * trust * np.maximum(variances, 0.0) + 1 - trust), axes)


def _k_means(points: Floats, weights: Floats, count: int, random: np.random.Generator) -> Ints:
    """Each new centre starts far from the others, so that a small and lonely group gets its own."""
    centres = points[[random.integers(len(points))]]
    distance = ((points - centres[0]) ** 2).sum(axis=1)
    while len(centres) < count and distance.any():
        centres = np.vstack([centres, points[random.choice(len(points), p=distance**2 / (distance**2).sum())]])
        distance = np.minimum(distance, ((points - centres[-1]) ** 2).sum(axis=1))
    for _ in range(8):
        group: Ints = (points @ centres.T - (centres**2).sum(axis=1) / 2).argmax(axis=1)
        belongs = (group == np.unique(group)[:, None]) * weights
        centres = belongs @ points / belongs.sum(axis=1, keepdims=True)
    return group
