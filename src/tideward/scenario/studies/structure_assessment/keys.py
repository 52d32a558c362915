"""What the studies of walls and weirs have in common."""

from abc import abstractmethod
from typing import TYPE_CHECKING

from tideward.problems import InputError
from tideward.scenario.schema.section import Grade
from tideward.scenario.studies.failure_assessment.keys import OfAssets

if TYPE_CHECKING:
    from tideward.scenario.workbench import Workbench


class OfStructures(OfAssets):
    """A study of one mechanism. With no `assets`, it takes the first asset of each class that has it."""

    grade: Grade = 1
    """The grade whose mean damage the structure has."""

    @property
    @abstractmethod
    def wanted(self) -> str:
        """The mechanism's name in the catalogue."""

    @property
    def models(self) -> tuple[str, ...]:
        return ("physics",)

    def check(self, bench: "Workbench", key: str) -> None:
        from tideward.scenario.studies.structure_assessment.structure import structures

        if bench.notes.problems:
            return
        try:
            structures(self, bench, key)
        except InputError as error:
            bench.notes.problems += error.problems
