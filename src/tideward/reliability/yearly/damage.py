"""The standard damage of each grade, as inputs of a mechanism."""

from tideward.condition.damage import LIMITS, damage_by_grade
from tideward.reliability.yearly.spread import Spread


def standard_damage(name: str, scatter: bool) -> tuple[Spread, ...] | None:
    """Five spreads, or their means without `scatter`."""
    if name not in LIMITS:
        return None
    return tuple(Spread.of(each.mean, each.std * scatter, each.family) for each in damage_by_grade(LIMITS[name]))
