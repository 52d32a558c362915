"""Homogeneous Markov deterioration: a yearly matrix from one with another step, or from a curve."""

import warnings

import numpy as np
from scipy import linalg, optimize

from tideward.arrays import GRADES, Bools, Floats

CRITICAL_CHI_SQUARE = 9.488
"""At 5%, with four degrees of freedom."""


def yearly_matrix(matrix: Floats, step_years: float) -> tuple[Floats, float]:
    """The valid yearly matrix that is nearest to a root of `matrix`, and the largest error in any chance.

    The true root can have negative entries. Nearness counts up to 16 steps, since the best fit to one step alone ages
    assets too fast. No move is allowed that `matrix` cannot make in any number of steps.
    """
    reachable = np.linalg.matrix_power(np.eye(GRADES) + matrix, GRADES) > 0
    root = _power(matrix, 1 / step_years)
    nearest = _valid(root, reachable)
    if step_years <= 1:
        return nearest, float(np.abs(nearest - root).max())

    def filled(free: Floats) -> Floats:
        yearly = np.zeros((GRADES, GRADES))
        yearly[reachable] = free
        return _valid(yearly, reachable)

    def misfit(free: Floats) -> Floats:
        return (_after_steps(_power(filled(free), step_years)) - wanted).ravel()

    free, wanted = nearest[reachable], _after_steps(matrix)
    if np.abs(misfit(free)).max() > 1e-9:
        free = optimize.least_squares(misfit, free, bounds=(0, 1), max_nfev=25, method="dogbox").x
    return filled(free), float(np.abs(misfit(free)).max())


def _after_steps(matrix: Floats) -> Floats:
    return np.array([np.linalg.matrix_power(matrix, steps) for steps in (1, 2, 4, 8, 16)])


def _power(matrix: Floats, power: float) -> Floats:
    whole, part = divmod(power, 1)
    result: Floats = np.linalg.matrix_power(matrix, int(whole))
    if part < 1e-12:
        return result
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        rest = np.real(linalg.fractional_matrix_power(matrix, part))
    # A singular matrix has no fractional power, so go part of the way in a straight line.
    if not np.isfinite(rest).all() or np.abs(rest).max() > 10:
        rest = (1 - part) * np.eye(GRADES) + part * matrix
    return np.asarray(result @ rest)


def _valid(matrix: Floats, allowed: Bools) -> Floats:
    kept = np.where(allowed & (matrix > 1e-12), matrix, 0.0)
    kept += np.diag(kept.sum(axis=1) == 0)
    return np.asarray(kept / kept.sum(axis=1, keepdims=True))


def one_grade_at_a_time(chances: Floats) -> Floats:
    return np.asarray(np.diag([*(1 - chances), 1.0]) + np.diag(chances, k=1))


def expected_grades(yearly: Floats, ages: Floats) -> Floats:
    """From new, straight between whole years."""
    shares = [np.eye(GRADES)[0]]
    for _ in range(int(np.ceil(ages.max()))):
        shares.append(shares[-1] @ yearly)
    return np.interp(ages, np.arange(len(shares)), np.array(shares) @ np.arange(1, GRADES + 1))


def matrix_from_curve(curve: Floats) -> Floats:
    """The least squares between the expected grade and the curve in each year: Mehrabani's equation 4.14."""
    ages = np.arange(1.0, max(np.ceil(curve[-1]), 2) + 1)
    wanted = np.interp(ages, curve, np.arange(1, GRADES + 1))
    found = optimize.least_squares(
        lambda chances: expected_grades(one_grade_at_a_time(chances), ages) - wanted,
        np.minimum(1 / np.diff(curve), 0.99),
        bounds=(0, 1),
        x_scale="jac",
    )
    return one_grade_at_a_time(found.x)


def chi_square(yearly: Floats, curve: Floats) -> float:
    """Σ (grade − expected)² / expected at the curve's five ages: Mehrabani's equation 4.16."""
    expected = expected_grades(yearly, curve)
    return float(((np.arange(1, GRADES + 1) - expected) ** 2 / expected).sum())
