"""Inspections of elements, as overall grades with a flag for their quality."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import pandas as pd

from tideward.build.register.members import Members
from tideward.condition.elements import CRITICAL_WEIGHT, QUALITY, data_quality, overall_grade, weighted_grade
from tideward.files.ids import is_among
from tideward.files.table import read_table
from tideward.problems import InputError, Notes
from tideward.scenario.schema.register import TableSpec

USUAL_TARGET = 3
COLUMNS = ["asset_id", "date", "tier", "weighted_grade", "grade", "data_quality"]
YES, NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0", "")


def element_grades(spec: TableSpec, members: Members, notes: Notes) -> pd.DataFrame | None:
    """One row for each of the class's assets and date. An element with a blank grade was not seen."""
    if (rows := _read(spec, notes)) is None:
        return None
    targets = members.assets.set_index("asset_id")["target_grade"]
    key, ours = f"{members.key}.elements", is_among(rows["asset_id"], targets.index)
    if not ours.any():
        notes.warn(key, "has no row for any asset of this class", "Check its ids")
    rows = rows[ours].sort_values(["asset_id", "date"], kind="stable")
    critical = rows.loc[rows["weight"] >= CRITICAL_WEIGHT, "asset_id"]
    if len(lacking := targets.index[targets.isna() & targets.index.isin(critical)]):
        notes.assume(
            "grade", f"{members.name}: critical elements are judged against a target of {USUAL_TARGET}", lacking
        )
    found = pd.DataFrame(list(_visits(rows, targets.fillna(USUAL_TARGET).to_dict())), columns=COLUMNS)
    latest = found.drop_duplicates("asset_id", keep="last")
    if len(doubtful := latest.loc[latest["data_quality"].isin(QUALITY[2:]), "asset_id"]):
        said = (
            f"elements were not seen at the last inspection of {', '.join(doubtful[:5])}{', …' * (len(doubtful) > 5)}"
        )
        notes.warn(key, said, "Their grades rest on the other elements")
    return found.astype({"grade": "Int64", "date": "datetime64[s]"})


def _visits(rows: pd.DataFrame, targets: dict[str, int]) -> Iterator[tuple[Any, ...]]:
    unseen: dict[str, list[str]] = {}
    for (asset_id, date), group in groupby(rows.itertuples(), key=lambda row: (row.asset_id, row.date)):
        visit = list(group)
        seen, missed = [row for row in visit if pd.notna(row.grade)], [row for row in visit if pd.isna(row.grade)]
        names = [row.element for row in missed]
        quality = QUALITY[data_quality(names, unseen.get(asset_id, ()), all(row.surveyed for row in missed)) - 1]
        unseen[asset_id] = names
        weights, grades = [row.weight for row in seen], [row.grade for row in seen]
        overall = (weighted_grade(weights, grades), overall_grade(weights, grades, targets[asset_id])) if seen else ()
        yield asset_id, date, visit[0].tier, *(overall or (None, None)), quality


def _read(spec: TableSpec, notes: Notes) -> pd.DataFrame | None:
    try:
        table = read_table(spec.file, spec.options, notes, expected=("asset_id", "element", "weight"))
        needed = {name: table.text(name, notes, required=True) for name in ("asset_id", "element")}
        needed |= {"date": table.dates("date", notes, past=True), "weight": table.numbers("weight", notes)}
        rows = pd.DataFrame({**needed, "grade": table.grades("grade", notes)})
    except InputError as error:
        notes.problems += error.problems
        return None
    for name in needed:
        blank = rows.index[rows[name].isna()].difference(list(table.rejected))
        table.reject(blank, table.require(name), "has no value", "Fill it in, or remove the row", notes)
    outside = rows.index[(rows["weight"] < 1) | (rows["weight"] > CRITICAL_WEIGHT)]
    table.reject(outside, table.require("weight"), "'{}' is not a weight", "Give 1 to 9, where 9 is critical", notes)
    repeated = rows.index[rows.duplicated(["asset_id", "date", "element"])].difference(list(table.rejected))
    table.reject(repeated, table.require("element"), "'{}' is graded twice on that date", "Keep one", notes)
    rows["tier"], rows["surveyed"] = table.text("tier", notes) if table.find("tier") else None, False
    if column := table.find("surveyed"):
        answers = table.cells[column].str.lower()
        table.reject(rows.index[~answers.isin(YES + NO)], column, "'{}' is not yes or no", "Give one", notes)
        rows["surveyed"] = answers.isin(YES)
    return None if table.rejected else rows
