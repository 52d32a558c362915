"""Failure probabilities from a user's own fragility curves."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tideward.arrays import GRADES, Floats
from tideward.loads.site import Site
from tideward.mechanisms.mechanism import CREST_LEVEL
from tideward.problems import Notes
from tideward.reliability.yearly.integration import YearlyFailure
from tideward.reliability.yearly.site_hazard import SiteHazard
from tideward.reliability.yearly.tabulated import tabulated_failure
from tideward.scenario.schema.failure import FragilityFailure
from tideward.scenario.stages.failure_models.register_values import (
    asset_sites,
    column_numbers,
    distinct_rows,
    row_problem,
)
from tideward.scenario.stages.failure_models.result import ClassFailure, FragilityCurves, SharedLoad
from tideward.scenario.stages.members import Members

ASSETS_AT_ONCE = 256


@dataclass(frozen=True)
class Placing:
    """Each asset's site, and the level from which its curves are measured."""

    site: NDArray[np.str_]
    offset_m: Floats


def read_placing(
    spec: FragilityFailure, members: Members, site_names: Collection[str], raises_m: Sequence[float], notes: Notes
) -> Placing | None:
    key, known = f"{members.key}.failure", len(notes.problems)
    site = asset_sites(spec.site, members, site_names, f"{key}.site", notes)
    offset_m: Floats | None = np.zeros(len(members.assets))
    if spec.relative_to == "crest":
        offset_m = column_numbers(members, CREST_LEVEL, key, notes)
        if offset_m is not None and (blank := np.isnan(offset_m)).any():
            row_problem(members, blank, CREST_LEVEL, f"is blank, and {key} measures from it", "Fill it in", notes)
    elif any(raises_m):
        message = "a work raises the crest, and curves that are measured from the datum cannot know what that does"
        notes.problem(key, message, "Measure levels_m from the crest, and set relative_to: crest")
    return None if site is None or offset_m is None or len(notes.problems) > known else Placing(site, offset_m)


def fragility_failure(
    spec: FragilityFailure,
    members: Members,
    placing: Placing,
    sites: Mapping[str, Site],
    raises_m: Sequence[float],
    notes: Notes,
) -> ClassFailure:
    first, profile = distinct_rows([placing.site, placing.offset_m], len(placing.site))
    site, offset_m = placing.site[first], placing.offset_m[first]
    levels_m, curves = np.array(spec.levels_m), np.array(spec.conditional_probability)
    result = YearlyFailure.empty(len(first), members.years, len(raises_m), GRADES)
    for name in np.unique(site).tolist():
        hazard, here = SiteHazard(sites[name]), np.flatnonzero(site == name)
        for rows in np.array_split(here, 1 + len(here) // ASSETS_AT_ONCE):
            result.fill(rows, tabulated_failure(levels_m, curves, offset_m[rows], hazard, raises_m))
    key = f"{members.key}.failure.conditional_probability"
    if curves[:, 0].any():
        message = (
            f"starts above 0, so it is taken that failure has a chance of up to {curves[:, 0].max():g} at any level"
        )
        notes.warn(key, message, "Add a lower level at which every curve is 0")
    if curves[:, -1].min() < 0.99:
        message = f"ends below 1, so it is taken that the chance stays as low as {curves[:, -1].min():g} at any level"
        notes.warn(key, message, "Add a higher level at which every curve is 1")
    curves_kept = FragilityCurves(result.span, result.curves)
    return ClassFailure(profile, result.probability, curves_kept, SharedLoad(site, result.influence))
