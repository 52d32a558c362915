"""The dependence between two loads, on the scale of standard normals."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from tideward.arrays import Floats, Ints
from tideward.loads.distributions import FARTHEST_NORMAL, floats

_STEP = 0.025
_NODES = np.arange(-FARTHEST_NORMAL, FARTHEST_NORMAL + _STEP / 2, _STEP)


class Copula(ABC):
    @abstractmethod
    def second(self, first: Floats, innovation: Floats) -> Floats:
        """The second load's normal, from the first's and an independent one (the Rosenblatt transform)."""

    @abstractmethod
    def log_density(self, first: Floats, second: Floats) -> Floats: ...

    @property
    def independent(self) -> bool:
        return False


@dataclass(frozen=True)
class GaussianCopula(Copula):
    """The loads part company in the far tail, whatever the correlation."""

    correlation: float = 0.0

    @property
    def independent(self) -> bool:
        return self.correlation == 0

    def second(self, first: Floats, innovation: Floats) -> Floats:
        return floats(self.correlation * first + np.sqrt(1 - self.correlation**2) * innovation)

    def log_density(self, first: Floats, second: Floats) -> Floats:
        rest = 1 - self.correlation**2
        return floats((second**2 - (second - self.correlation * first) ** 2 / rest - np.log(rest)) / 2)


class _TabulatedCopula(Copula):
    """The exact transform takes microseconds a point, and is wanted a hundred million times."""

    @abstractmethod
    def exact_second(self, first: Floats, innovation: Floats) -> Floats: ...

    @cached_property
    def _table(self) -> Floats:
        return self.exact_second(_NODES[:, None], _NODES[None, :]).ravel()

    def second(self, first: Floats, innovation: Floats) -> Floats:
        (row, down), (column, across) = _cell(first), _cell(innovation)
        corner, table = row * len(_NODES) + column, self._table
        near, far = table[corner], table[corner + len(_NODES)]
        near = near + across * (table[corner + 1] - near)
        far = far + across * (table[corner + len(_NODES) + 1] - far)
        return floats(near + down * (far - near))


def _cell(normal: Floats) -> tuple[Ints, Floats]:
    place = np.clip((floats(normal) - _NODES[0]) / _STEP, 0, len(_NODES) - 1 - 1e-9)
    cell = place.astype(np.intp)
    return cell, place - cell


@dataclass(frozen=True)
class StudentCopula(_TabulatedCopula):
    """The t copula, whose loads are more often extreme together the fewer its degrees of freedom."""

    correlation: float
    degrees_of_freedom: float

    def exact_second(self, first: Floats, innovation: Floats) -> Floats:
        freedom = self.degrees_of_freedom
        given = _student(first, freedom)
        spread = np.sqrt((freedom + given**2) * (1 - self.correlation**2) / (freedom + 1))
        second = self.correlation * given + spread * _student(innovation, freedom + 1)
        return floats(-np.sign(second) * special.ndtri(special.stdtr(freedom, -np.abs(second))))

    def log_density(self, first: Floats, second: Floats) -> Floats:
        freedom, rest = self.degrees_of_freedom, 1 - self.correlation**2
        x, y = _student(first, freedom), _student(second, freedom)
        constant = special.gammaln([freedom / 2 + 1, freedom / 2, (freedom + 1) / 2]) @ [1, 1, -2] - np.log(rest) / 2
        joint = (freedom + 2) * np.log1p((x * x - 2 * self.correlation * x * y + y * y) / (freedom * rest))
        return floats(constant + ((freedom + 1) * (np.log1p(x * x / freedom) + np.log1p(y * y / freedom)) - joint) / 2)


def _student(normal: Floats, freedom: float) -> Floats:
    return floats(-np.sign(normal) * special.stdtrit(freedom, special.ndtr(-np.abs(normal))))


@dataclass(frozen=True)
class GumbelCopula(_TabulatedCopula):
    """C = exp(−(x^θ + y^θ)^(1/θ)), with x = −ln u and y = −ln v: high values go together, and low ones do not."""

    theta: float

    @property
    def independent(self) -> bool:
        return self.theta == 1

    def exact_second(self, first: Floats, innovation: Floats) -> Floats:
        # With (x^θ + y^θ)^(1/θ) = x e^d, ∂C/∂u = p becomes x (e^d − 1) + (θ − 1) d = −ln p, which is convex in d.
        x, target, extra = -special.log_ndtr(first), -special.log_ndtr(innovation), self.theta - 1
        d = np.minimum(np.log1p(target / x), target / max(extra, 1e-300))
        for _ in range(45):
            d = d - (x * np.expm1(d) + extra * d - target) / (x * np.exp(d) + extra)
        y = x * np.exp(d) * (-np.expm1(-self.theta * d)) ** (1 / self.theta)
        return floats(special.ndtri_exp(-y))

    def log_density(self, first: Floats, second: Floats) -> Floats:
        x, y, theta = -special.log_ndtr(first), -special.log_ndtr(second), self.theta
        log_sum = np.logaddexp(theta * np.log(x), theta * np.log(y))
        root = np.exp(log_sum / theta)
        return floats(x + y - root + (theta - 1) * np.log(x * y) + (1 / theta - 2) * log_sum + np.log(root + theta - 1))


def named_copula(family: str, correlation: float, degrees_of_freedom: float | None = None) -> Copula:
    """A Gumbel copula gets the rank correlation (Kendall's) of a Gaussian one with this correlation."""
    if family == "gumbel":
        return GumbelCopula(float(1 / (1 - 2 / np.pi * np.arcsin(correlation))))
    return GaussianCopula(correlation) if degrees_of_freedom is None else StudentCopula(correlation, degrees_of_freedom)
