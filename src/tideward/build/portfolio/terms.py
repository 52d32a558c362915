"""The terms on which every plan is made: costs, budgets and constraints. Reading them solves nothing."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tideward.arrays import Bools, Floats
from tideward.build.areas.ceilings import area_ceilings
from tideward.build.failure.assessed.result import ClassAssessment
from tideward.build.portfolio.budgets import Pots, budget_pots
from tideward.build.portfolio.choices import AllowedChoices
from tideward.build.portfolio.dynamics import MOST_CREST_LEVELS, crest_raises, wasted_raises
from tideward.build.portfolio.prices import note_money_settings
from tideward.build.portfolio.programme import Programme, own_programme
from tideward.build.portfolio.upkeep import check_upkeep_is_funded, upkeep_costs
from tideward.build.portfolio.works import work_names
from tideward.build.register.asset_figures import sums, with_assumed_loss
from tideward.build.register.columns import column_named
from tideward.build.register.inventory import Inventory
from tideward.build.register.members import Members
from tideward.files.grouping import grouped_areas
from tideward.files.ids import is_among
from tideward.files.names import some_of
from tideward.problems import Notes
from tideward.scenario.schema.classes import AssetClass, Inspection
from tideward.scenario.schema.scenario import Scenario, plans_to_make

ASSUMED = {
    "budget": ("budget", "The budget is indicative, and not the owner's own."),
    "inspections": ("inspections", "The costs and accuracy of inspections are indicative, and not the owner's own."),
    "sites": ("sites", "The sites' water levels and flows are indicative, and not from gauges."),
    "areas": ("flood areas", "Which assets protect the same place is assumed, and not from a flood map."),
    "consequences": ("consequence", "The losses in a flood are indicative, and not from a survey of what would flood."),
}
"""The topic and the text of each entry of the scenario's `assumed`."""


@dataclass(frozen=True)
class Terms:
    costs: dict[str, tuple[Floats, Floats]]
    """By class: (assets, works) and (assets, inspections)."""
    upkeep: dict[str, Floats]
    """By class, for those that are kept up: each asset's yearly cost."""
    pots: Pots
    choices: AllowedChoices
    programme: Programme | None
    area_ceilings: Floats


def read_terms(
    scenario: Scenario,
    inventory: Inventory,
    members: Mapping[str, Members],
    assessments: Mapping[str, ClassAssessment | None],
    notes: Notes,
) -> Terms:
    classes, years = scenario.classes, scenario.years
    costs, programme, names = {}, None, work_names(scenario, members, assessments, notes)
    for name in members:
        costs[name] = _costs(classes[name], scenario.inspections, scenario.cost_multiplier, members[name], notes)
        if len(crest_raises(classes[name])) > MOST_CREST_LEVELS:
            message = f"allows more than {MOST_CREST_LEVELS} crest levels"
            notes.problem(f"classes.{name}.max_crest_raise_m", message, "Lower it, or use larger steps")
    if scenario.programme is not None:
        has_costs = "programme_completed" in plans_to_make(scenario)
        programme = own_programme(scenario.programme, inventory, names, scenario.first_year, years, has_costs, notes)
    _warn_of_overruled_history(inventory, notes)
    for topic in scenario.assumed:
        notes.assume(*ASSUMED[topic], inventory.assets["asset_id"][_resting_on(topic, scenario, inventory.assets)])
    for key in sorted({"years", "discount_rate"} - scenario.model_fields_set):
        notes.assume("settings", f"The scenario gives no {key}, so it is {getattr(scenario, key)}.")
    note_money_settings(scenario, notes)
    pots, upkeep = budget_pots(scenario, inventory.assets, notes), upkeep_costs(scenario, members, notes)
    check_upkeep_is_funded(upkeep, pots, inventory, scenario, notes)
    choices = AllowedChoices(scenario, inventory, names, notes)
    for index, name in enumerate(members):
        if name in assessments:
            continue
        committed = choices.committed[inventory.rows(name)]
        _warn_of_wasted_raises(classes[name], members[name], "constraints.committed", committed, notes)
        if programme is not None:
            dated = programme.plan[index].work.reshape(-1, years)
            _warn_of_wasted_raises(classes[name], members[name], "programme", dated, notes)
    ceilings = area_ceilings(inventory, scenario.constraints.area_ceilings, scenario.start_year, years, notes)
    return Terms(costs, upkeep, pots, choices, programme, ceilings)


def _resting_on(topic: str, scenario: Scenario, assets: pd.DataFrame) -> Bools:
    """The assets that an entry of the scenario's `assumed` is about."""
    if topic == "consequences":
        return with_assumed_loss(assets, [topic])
    if topic != "areas":
        return np.ones(len(assets), bool)
    grouped_by = scenario.register_.flood_area_from if scenario.register_ else ()
    if not grouped_by:
        return np.asarray(assets["flood_area"].notna())
    columns = [column for name in grouped_by if (column := column_named(assets, name))]
    grouped = grouped_areas(assets.assign(flood_area=None), columns or ["asset_id"])
    return np.asarray(grouped.str.lower() == assets["flood_area"].str.lower())


def _costs(
    spec: AssetClass, tiers: Mapping[str, Inspection], factor: float, members: Members, notes: Notes
) -> tuple[Floats, Floats]:
    works = {f"{members.key}.works.{name}": work.cost for name, work in spec.works.items()}
    inspections = {f"inspections.{name}": tier.cost for name, tier in tiers.items()}
    free = np.zeros(len(members.assets))
    of_works, of_tiers = (
        [sums(cost, members.assets, f"{key}.cost", members.assets_file, notes) for key, cost in costs.items()]
        for costs in (works, inspections)
    )
    return factor * np.column_stack([free, *of_works]), factor * np.column_stack([free, *of_tiers])


def _warn_of_wasted_raises(spec: AssetClass, members: Members, key: str, works: ArrayLike, notes: Notes) -> None:
    wasted = np.argwhere(wasted_raises(spec, np.asarray(works)))
    if len(wasted):
        ids = members.assets["asset_id"].to_numpy()
        named = some_of([f"{ids[asset]} in {members.first_year + year}" for asset, year in wasted])
        message = f"the raise of {named} would pass the class's limit, so it is paid for and the crest stays"
        notes.warn(key, message, f"Set a higher {members.key}.max_crest_raise_m")


def _warn_of_overruled_history(inventory: Inventory, notes: Notes) -> None:
    """An undated grade is exact, so one that was never brought up to date would hide this year's records."""
    assets, looks = inventory.assets, inventory.tables.inspections
    undated = assets[assets["grade"].notna() & assets["grade_date"].isna()]
    looks = looks[is_among(looks["asset_id"], undated["asset_id"])]
    latest = looks.sort_values(["date", "grade"]).drop_duplicates("asset_id", keep="last").set_index("asset_id")
    reported = latest["grade"].reindex(undated["asset_id"]).to_numpy(float, na_value=np.nan)
    differs = np.abs(reported - undated["grade"].to_numpy(float)) > 0
    worked_since = undated["last_work"].notna() & ~(undated["last_inspected"] >= undated["last_work"])
    if overruled := list(undated["asset_id"][worked_since | differs]):
        message = f"has no date for {some_of(overruled)}, so it is taken as exact and overrules the latest dated record"
        hint = "If that inspection or work is newer, give the grade a grade_date, or leave it blank"
        notes.warn("column grade", message, hint, file=inventory.tables.assets_file)
