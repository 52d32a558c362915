"""Mixtures of normal distributions, fitted to points of failure so that more can be drawn."""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from tideward.arrays import Bools, Floats, Ints

MOST_CORRELATED = 12
"""In more dimensions than this, a part has a variance for each and no covariances."""
PARTS = (1, 2, 4, 8, 16, 32, 64)
WIDENING = 1.25
BROAD_SHARE = 0.15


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

    def log_density(self, points: Floats) -> Floats:
        each = np.array([part.log_density(points) for part in self.parts])
        density: Floats = logsumexp(each + np.log(self.shares)[:, None], axis=0)
        return density

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        counts = random.multinomial(count, self.shares)
        return np.concatenate([part.draw(some, random) for part, some in zip(self.parts, counts, strict=True)])

    def defended(self) -> "Mixture":
        """Each part gets a twin that is nowhere narrower than the standard normal, which keeps the variance finite."""
        twins = [Part(part.mean, np.maximum(part.stds, 1.0), part.axes) for part in self.parts]
        even = (self.shares + 1 / len(twins)) / 2
        return Mixture(np.r_[(1 - BROAD_SHARE) * self.shares, BROAD_SHARE * even], (*self.parts, *twins))


def best_mixture(points: Floats, weights: Floats, held_out: Bools, random: np.random.Generator) -> Mixture:
    """More parts are used only where they foretell the held-out points better."""
    best, best_score = 1, -np.inf
    for count in PARTS if held_out.any() and not held_out.all() else ():
        trial = _fitted(points[~held_out], weights[~held_out], count, random)
        score = float(np.average(trial.log_density(points[held_out]), weights=weights[held_out]))
        if score > best_score + 0.05:
            best, best_score = count, score
        elif count >= 8 * best:
            break
    return _fitted(points, weights, best, random).defended()


def _fitted(points: Floats, weights: Floats, count: int, random: np.random.Generator) -> Mixture:
    group = _k_means(_leading(points, weights, count), weights, count, random)
    members = [group == label for label in np.unique(group)]
    shares = np.array([weights[member].sum() for member in members])
    return Mixture(shares / shares.sum(), tuple(_part(points[member], weights[member]) for member in members))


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
