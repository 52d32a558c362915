"""Rules that a plan must keep, beside its budget."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from tideward.scenario.schema.section import Probability, Section, Whole
from tideward.scenario.schema.selection import Where, as_list


class Commitment(Section):
    """A work that is already decided. It overrides lead times."""

    asset_id: str
    """The asset."""
    year: Whole
    """The calendar year."""
    work: str
    """One of the works of the asset's class."""


class Closure(Section):
    """Years in which some assets cannot be worked on. They can still be inspected."""

    years: Annotated[tuple[Whole, ...], BeforeValidator(as_list)]
    """The calendar years."""
    where: Where = Field(default_factory=dict)
    """The assets, by column and value, as in `{asset_id: [A1, A2]}`. All of them, if left out."""


class RoutineInspection(Section):
    """An inspection that must be made, whatever it is worth.

    It first falls due `every_years` after the asset's last dated grade, or at once if that is past or unknown.
    """

    tier: str
    """One of the scenario's `inspections`."""
    every_years: Annotated[Whole, Field(ge=1)]
    """The interval."""
    where: Where = Field(default_factory=dict)
    """The assets, by column and value. All of them, if left out."""


class Ceiling(Section):
    """The most that an asset's expected chance of failure may be in any year."""

    annual_probability: Annotated[Probability, Field(gt=0)]
    """The limit."""
    where: Where = Field(default_factory=dict)
    """The assets, by column and value. All of them, if left out."""


class Constraints(Section):
    """Rules that a plan must keep, beside its budget. `do_nothing` ignores them."""

    committed: tuple[Commitment, ...] = ()
    """Works that are already decided."""
    closed: tuple[Closure, ...] = ()
    """Years in which assets cannot be touched."""
    routine_inspections: tuple[RoutineInspection, ...] = ()
    """Mandatory inspections. Where two fall in one year, the later in the list is made."""
    failure_ceilings: tuple[Ceiling, ...] = ()
    """Limits on assets' yearly chance of failure. Where several apply, the lowest holds."""
