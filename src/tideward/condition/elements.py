"""An asset's grade from those of its elements, by the Environment Agency's method (Mehrabani, appendix 2)."""

from collections.abc import Collection, Sequence
from math import floor

CRITICAL_WEIGHT = 9
QUALITY = ("good", "adequate", "suspect", "poor", "missing")


def weighted_grade(weights: Sequence[float], grades: Sequence[int]) -> float:
    return sum(weight * grade for weight, grade in zip(weights, grades, strict=True)) / sum(weights)


def overall_grade(weights: Sequence[float], grades: Sequence[int], target: int) -> int:
    """The rounded weighted mean, which cannot meet the target if a critical element does not."""
    rounded = floor(weighted_grade(weights, grades) + 0.5)
    critical = (grade for weight, grade in zip(weights, grades, strict=True) if weight >= CRITICAL_WEIGHT)
    return max(rounded, target + 1) if any(grade > target for grade in critical) else rounded


def data_quality(unseen: Collection[str], unseen_last_time: Collection[str], surveyed: bool) -> int:
    """The flag from 1 to 5, given the elements that could not be seen."""
    if not unseen:
        return 1
    if surveyed:
        return 2
    if any(element in unseen_last_time for element in unseen):
        return 5
    return 3 if len(unseen) == 1 else 4
