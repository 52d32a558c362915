"""The baseline that the optimised plans are measured against."""

from typing import Annotated

from pydantic import Field

from tideward.scenario.schema.section import Grade, Section, Whole


class CurrentPractice(Section):
    """How the assets are managed today: routine inspection, then the worst grades first until the money runs out."""

    inspection: str | None = None
    """The tier of the routine inspection. If left out, the cheapest."""
    every_years: Annotated[Whole, Field(ge=1)] = 2
    """The interval between routine inspections."""
    act_at_grade: Annotated[Grade, Field(ge=2)] = 4
    """Work is asked for once the recorded grade is this or worse."""
    works: dict[Grade, str] = Field(default_factory=dict)
    """The work for each recorded grade. Otherwise it is the cheapest that will probably restore an acceptable grade."""
