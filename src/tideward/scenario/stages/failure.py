"""Each asset's yearly failure probability, for every year, crest raise and grade."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

from tideward.problems import Notes
from tideward.scenario.schema.failure import FailureSpec, StandardFailure, TableFailure
from tideward.scenario.stages.failure_models import stated
from tideward.scenario.stages.failure_models.result import ClassFailure
from tideward.scenario.stages.members import Members

if TYPE_CHECKING:
    from tideward.loads.site import Site

__all__ = ["ClassFailure", "check_failure", "class_failure"]


def check_failure(
    spec: FailureSpec, members: Members, site_names: Collection[str], raises_m: Sequence[float], notes: Notes
) -> None:
    """Report the problems that `class_failure` would find in its inputs, without computing."""
    key = f"{members.key}.failure"
    if isinstance(spec, TableFailure | StandardFailure):
        stated.knows_raises(spec, key, raises_m, notes)
    if isinstance(spec, StandardFailure):
        stated.read_standards(spec, members, site_names, key, notes)


def class_failure(
    spec: FailureSpec,
    members: Members,
    sites: "Mapping[str, Site]",
    raises_m: Sequence[float],
    seed: int,
    notes: Notes,
) -> ClassFailure | None:
    key = f"{members.key}.failure"
    if isinstance(spec, TableFailure):
        known = stated.knows_raises(spec, key, raises_m, notes)
        return stated.table_failure(spec, members, raises_m) if known else None
    if isinstance(spec, StandardFailure):
        known = stated.knows_raises(spec, key, raises_m, notes)
        standards = stated.read_standards(spec, members, sites, key, notes)
        if standards is None or not known:
            return None
        return stated.standard_failure(spec, standards, members.years, sites, raises_m)
    raise NotImplementedError
