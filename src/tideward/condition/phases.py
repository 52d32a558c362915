"""A few states for each grade that between them remember the time spent in it.

A stay is a run of phases. Each year a phase ends with a fixed chance, and the asset then goes on to the next phase or
leaves the grade. Any stay's distribution can be approached so, and the phases are added only as far as they are needed.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.optimize import nnls

from tideward.arrays import GRADES, Floats
from tideward.condition.chain import Chain
from tideward.condition.sojourns import Sojourns

TOLERANCE = 0.02
MOST_PHASES = 30
MOST_YEARS = 400
SHORT_STAY_YEARS = 8
STAYS = GRADES - 1


@dataclass(frozen=True)
class Phases:
    ends: Floats  # the yearly chance that each phase ends
    weights: Floats  # the chance that the stay has exactly 1, 2, ... phases
    error: float


class _Stay:
    """Fits one grade's stay with any number of phases: a search over their pace, and least squares for the weights."""

    def __init__(self, sojourns: Sojourns, grade: int) -> None:
        last = int(min(max(sojourns.outlasted(grade, 1e-3) * 1.3, 8), 3 * MOST_YEARS))
        self.ages = np.unique(np.concatenate([np.arange(1, 6), np.linspace(1, last, 50).astype(int)]))
        self.target = sojourns.survival(grade, self.ages.astype(float))
        slowest = min(0.5 / sojourns.scale_years[grade], 0.3)
        paces = np.append(np.geomspace(slowest, 1, 70), 1 - sojourns.survival(grade, np.ones(1)))
        # Only phases that slow down can give a hazard that falls.
        slowing = (1.0,) if sojourns.shape[grade] >= 1 else (1.0, 0.5, 0.25)
        self.ends = np.concatenate([paces[:, None] * share ** np.arange(MOST_PHASES) for share in slowing])
        held = np.eye(MOST_PHASES)[np.zeros(len(self.ends), int)]
        survivals: list[Floats] = []
        for age in range(1, last + 1):
            ended = held * self.ends
            held = held - ended
            held[:, 1:] += ended[:, :-1]
            if age == self.ages[len(survivals)]:
                survivals.append(held.cumsum(axis=1))
        self.basis = np.stack(survivals, axis=1)
        self.paces_tried = len(self.ends) // (8 if len(slowing) == 1 else 1)
        self.fit = cache(self._fit)

    def _fit(self, count: int) -> Phases:
        # Phases that are too quick even when all are used cannot fit, and neither can far slower ones.
        reach = self.basis[:, :, count - 1].sum(axis=1) / max(self.target.sum(), 1e-9)
        nearest = np.argsort(np.abs(np.log(np.maximum(reach, 1e-9) / 1.04)))[: self.paces_tried]
        return min((self._weighted(pace, count) for pace in nearest), key=lambda phases: phases.error)

    def _weighted(self, pace: int, count: int) -> Phases:
        basis = self.basis[pace, :, :count]
        weights = nnls(np.vstack([basis, np.full(count, 100.0)]), np.append(self.target, 100.0), maxiter=1000)[0]
        weights = np.trim_zeros(np.where(weights > 1e-4, weights, 0.0), "b")
        weights /= weights.sum()
        error = np.abs(basis[:, : len(weights)] @ weights - self.target).max()
        return Phases(self.ends[pace, : len(weights)], weights, float(error))


def chain_of(stays: list[Phases], steps: int) -> Chain:
    counts = [len(stay.ends) for stay in stays] + [1]
    firsts, grade = np.cumsum([0, *counts[:-1]]), np.repeat(np.arange(GRADES), counts)
    yearly, fresh = np.eye(len(grade)), np.eye(len(grade))[firsts]
    for index in reversed(range(STAYS)):
        stay, states = stays[index], np.flatnonzero(grade == index)
        entered = np.cumsum(stay.weights[::-1])[::-1]
        leaves = stay.ends * stay.weights / entered
        # An asset arrives in mid-year on average, so it has had half a year in the next grade by the year's end.
        arrival = (fresh[index + 1] + yearly[firsts[index + 1]]) / 2
        yearly[states] = leaves[:, None] * arrival
        yearly[states, states] = 1 - stay.ends
        yearly[states[:-1], states[1:]] = (stay.ends - leaves)[:-1]
    yearly = np.linalg.matrix_power(yearly, steps)
    years_spent = np.linalg.solve(np.eye(len(grade) - 1) - yearly[:-1, :-1].T, fresh[0, :-1])
    # A grade that is always passed within a year is never seen, and is taken as just begun.
    settled = np.append(years_spent, 1.0) * (grade == np.arange(GRADES)[:, None]) + 1e-100 * fresh
    return Chain(grade, yearly, fresh, settled / settled.sum(axis=1, keepdims=True))


def span_years(sojourns: Sojourns) -> int:
    return int(min(sum(sojourns.outlasted(grade, 0.1) for grade in range(STAYS)) + 5, MOST_YEARS))


def compact_chain(
    sojourns: Sojourns, tolerance: float = TOLERANCE, from_new: Floats | None = None
) -> tuple[Chain, float]:
    """The chain, and the largest error in any grade's share, in any year, from a fresh start in any grade.

    `from_new` replaces the exact shares of a new asset, where the sojourns themselves stand in for another model.
    """
    years = span_years(sojourns)
    exact = np.stack([sojourns.shares(years, start, 20) for start in range(STAYS)], axis=1)
    if from_new is not None:
        exact[:, 0] = from_new
    best = _fewest_states(sojourns, 1, exact, tolerance)
    if best[1] > tolerance and sojourns.scale_years.min() < SHORT_STAY_YEARS:
        best = min(best, _fewest_states(sojourns, 4, exact, tolerance), key=lambda found: found[1])
    return best


def _fewest_states(sojourns: Sojourns, steps: int, exact: Floats, tolerance: float) -> tuple[Chain, float]:
    """With several `steps` a year, the phases also tell when in the year a short stay began."""
    in_steps = replace(sojourns, scale_years=sojourns.scale_years * steps)
    stays = [_Stay(in_steps, grade) for grade in range(STAYS)]

    @cache
    def built(counts: tuple[int, ...]) -> tuple[Chain, float]:
        chain = chain_of([stay.fit(count) for stay, count in zip(stays, counts, strict=True)], steps)
        return chain, float(np.abs(chain.shares(chain.fresh[:STAYS], len(exact) - 1) - exact).max())

    def fewest(stay: _Stay, error: float) -> int:
        return next((count for count in range(1, MOST_PHASES) if stay.fit(count).error <= error), MOST_PHASES)

    tried = []
    for share in (1.0, 0.85, 0.7, 0.5, 0.3):
        tried.append(tuple(fewest(stay, share * tolerance) for stay in stays))
        if built(tried[-1])[1] <= tolerance:
            break
    counts = min(tried, key=lambda counts: built(counts)[1])
    allowed = tolerance if built(counts)[1] <= tolerance else 1.05 * built(counts)[1]
    for grade in range(STAYS):
        while counts[grade] > 1:
            fewer = (*counts[:grade], counts[grade] - 1, *counts[grade + 1 :])
            if built(fewer)[1] > allowed:
                break
            counts = fewer
    return built(counts)
