"""Gathers a scenario's plans, one at a time, into the summary, the tables and the stored policies."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tideward.build.failure.result import ClassFailure
from tideward.build.portfolio.prices import price_index
from tideward.planning.areas.response import Losses
from tideward.planning.baselines.idle import idle_plan
from tideward.planning.evaluate import Score, evaluate
from tideward.planning.front.traits import Traits
from tideward.planning.model import Portfolio
from tideward.problems import Notes
from tideward.progress import Progress
from tideward.results.columns import TABLES
from tideward.results.plans.kinds import IDLE_KINDS, PlanKind
from tideward.results.plans.made import MANY_ASSETS, MadePlan
from tideward.results.plans.recommending import supersedes, warn_of_broken_limits
from tideward.results.plans.records import chance_over_budget, mark_front, plan_record
from tideward.results.plans.savings import appraisal_columns, savings
from tideward.results.storage.stored_plans import Entries, PlanIndex, model_entries, plan_entries
from tideward.results.summary import PlanningSummary, PlanRecord
from tideward.results.tables.area_ways import AreaWays
from tideward.results.tables.areas import ListedAreas
from tideward.results.tables.assets import asset_inputs, risk_split
from tideward.results.tables.people import PeopleAtRisk
from tideward.results.tables.tabulation import tabulate
from tideward.results.tables.years import in_money_terms
from tideward.scenario.schema.scenario import Scenario

LISTED_YEARS, LISTED_YEARS_OF_MANY = 10, 3


@dataclass(frozen=True)
class Planned:
    """`assets` is the table of that name, but in the cohorts' order."""

    recommended: MadePlan
    assets: pd.DataFrame
    summary: PlanningSummary
    tables: dict[str, pd.DataFrame]
    policies: Entries
    baselines: Mapping[PlanKind, Score]


def gather(
    plans: Iterable[MadePlan],
    scenario: Scenario,
    portfolio: Portfolio,
    members: pd.DataFrame,
    area_rows: pd.DataFrame,
    exposure: Mapping[str, Losses],
    failures: Sequence[ClassFailure],
    traits: Traits,
    notes: Notes,
    progress: Progress,
) -> Planned:
    """`members` are the register's rows, and `failures` the classes' models, both in the cohorts' order."""
    ids = pd.Index(members["asset_id"], dtype="str")
    listed = scenario.outputs.schedule_years or (LISTED_YEARS if len(ids) <= MANY_ASSETS else LISTED_YEARS_OF_MANY)
    ways = AreaWays(portfolio, members["flood_area"], failures) if members["flood_area"].notna().any() else None
    areas = people = None
    if portfolio.areas is not None:
        no_works = idle_plan(portfolio, mends=False)
        idle = evaluate(portfolio, no_works)
        areas = ListedAreas(portfolio, members, area_rows, idle, scenario.start_year)
        people = PeopleAtRisk(portfolio, exposure, no_works, idle) if exposure else None
    baselines: dict[PlanKind, Score] = {}
    records: list[PlanRecord] = []
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in TABLES}
    columns: dict[str, ArrayLike] = {}
    policies: Entries = {}
    best: MadePlan | None = None
    for made in plans:
        progress(f"Tabulating {made.id}")
        found = tabulate(portfolio, made, ids, scenario.start_year, listed)
        parts["schedule"].append(found.schedule)
        parts["years"].append(found.years)
        records.append(plan_record(made, portfolio, traits, found.failure, found.mean_shares, ways is not None))
        records[-1]["chance_over_budget"] = chance_over_budget(found.years)
        flooded = people.flooded(made.plan, made.score) if people else {}
        if ways:
            records[-1]["risk_by_area"], rows = ways.rescore(str(made.id), made.score, found.failure)
            if areas:
                counts = people.columns(flooded) if people else {}
                rows = rows.join(areas.rows(made.score, found.works).assign(**counts), "flood_area")
            parts["areas"].append(rows)
        if made.id.kind in (*IDLE_KINDS, PlanKind.CURRENT_PRACTICE):
            baselines[made.id.kind] = made.score
        columns |= made.asset_columns
        policies |= plan_entries(str(made.id), made.plan)
        if best is None or supersedes(made, best):
            best, outcomes, best_flooded = made, found.assets, flooded
    assert best is not None
    mark_front(records)
    warn_of_broken_limits(records, str(best.id), notes)

    value = areas.value if areas else np.zeros(0)
    columns |= appraisal_columns(portfolio, best.plan, value)
    inputs = asset_inputs(members, portfolio, failures, notes.assumptions)
    if areas:
        inputs["risk_now"] += areas.now.by_asset_now
        columns |= areas.asset_columns(best.score)
        yearly = {name: figure.ravel() for name, figure in best_flooded.items()}
        parts["area_years"].append(areas.years(str(best.id), best.score).assign(**yearly))
    assets = pd.concat([inputs, outcomes.assign(**columns).set_axis(inputs.index)], axis=1)
    parts["assets"].append(assets.sort_index(kind="stable"))
    tables = {name: pd.concat(rows, ignore_index=True) for name, rows in parts.items() if rows}
    prices = None if scenario.inflation is None else price_index(scenario.inflation, scenario.years)
    has_upkeep = any(spec.upkeep for spec in scenario.classes.values())
    tables["years"] = in_money_terms(tables["years"], scenario.start_year, prices, has_upkeep)
    for name, table in tables.items():
        TABLES[name].check(table.columns, portfolio.pots)

    summary: PlanningSummary = {
        "assets": len(ids),
        "recommended": str(best.id),
        "schedule_years": min(listed, scenario.years),
        "plans": records,
        "savings": savings(portfolio, best.score, baselines, value),
        **risk_split(assets),
    }
    if people:
        summary["exposure"] = people.records(best_flooded)
    index: PlanIndex = {
        "asset_ids": [list(ids[members["planned_class"] == cohort.name]) for cohort in portfolio.cohorts],
        "plan_ids": [record["id"] for record in records],
        "recommended": str(best.id),
        "start_year": scenario.start_year,
        "start_month": scenario.start_month,
        "currency": scenario.currency,
    }
    return Planned(best, assets, summary, tables, policies | model_entries(portfolio, best.prices, index), baselines)
