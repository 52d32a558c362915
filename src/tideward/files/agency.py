"""What is particular to the Environment Agency's register and inspection history."""

import pandas as pd

from tideward.files.names import counted, normalised
from tideward.files.raw_table import RawTable
from tideward.problems import Notes

UNKNOWN = (0, -1, 888, 999, 9999, -9999)
HIGHEST_LEVEL_M = 1000

_LEVELS = ("effective_cl", "actual_ucl", "actual_dcl", "design_ucl", "design_dcl", "toe_level")
_STANDARDS = ("current_sop", "design_sop")
_OWN_HEADERS = ("Asset AIMS ID", "Calculated Condition", "asset_sub_type", "asset_sub_")


def is_agency(table: RawTable) -> bool:
    headers = {normalised(header) for header in (*table.columns, *table.written.values())}
    if headers & set(map(normalised, _OWN_HEADERS[:2])):
        return True
    others = ("asset_sub_type", "asset_length", "target_condition", "design_sop", "last_inspection_date")
    graded = headers & {"currentcondition", "currentco"}
    return (
        bool(graded and headers & {"assetsub", *map(normalised, others)}) or {"assetsubtype", "assetlength"} <= headers
    )


def complete_assets(table: RawTable, columns: dict[str, pd.Series], notes: Notes) -> None:
    """Adds the standard columns that the Agency spreads over several, and clears its markers from those."""
    found = {name: _numbers(table, name, columns, notes) for name in (*_LEVELS, *_STANDARDS)}
    if "standard_of_protection" not in columns and any(table.find(name, name[:10]) for name in _STANDARDS):
        columns["standard_of_protection"] = found["current_sop"].fillna(found["design_sop"])
        message = "the standard of protection is current_sop, or else design_sop"
        known = f"{columns['standard_of_protection'].count():,} of {counted(len(table.cells), 'asset')}"
        notes.warn("", f"{message}: it is known for {known}", file=table.file)
    if "crest_level_m" not in columns and any(table.find(name, name[:10]) for name in _LEVELS[:3]):
        lower_end = pd.concat([found["actual_ucl"], found["actual_dcl"]], axis=1).min(axis=1)
        columns["crest_level_m"] = found["effective_cl"].fillna(lower_end)
    if "built" not in columns and (header := table.find("asset_start_date", "asset_star")):
        built = table.dates(header, notes, unknown=UNKNOWN)
        columns[header] = built.dt.strftime("%Y-%m-%d").astype("str")
        late = built > columns.get("grade_date", pd.NaT)
        message = (
            f"{counted(late.sum(), 'asset')} started after the last inspection: the year built is taken as unknown"
        )
        table.remark(built.index[late], header, message, notes)
        columns["built"] = built.mask(late)
    if "name" in columns:
        columns["name"] = columns["name"].mask(columns["name"].eq("Not Available"))
    if "grade" in columns and (ungraded := columns["grade"].isna().sum()):
        notes.warn("", f"there is no grade for {ungraded:,} of {counted(len(table.cells), 'asset')}", file=table.file)


def _numbers(table: RawTable, name: str, columns: dict[str, pd.Series], notes: Notes) -> pd.Series:
    if (header := table.find(name, name[:10])) is None:
        return pd.Series(float("nan"), table.cells.index)
    numbers = table.numbers(header, notes, unknown=UNKNOWN)
    impossible = numbers.abs() > HIGHEST_LEVEL_M if name in _LEVELS else numbers < 0
    message = f"taken as unknown: {counted(impossible.sum(), 'impossible value')}"
    table.remark(numbers.index[impossible], header, message, notes)
    numbers = numbers.mask(impossible)
    columns[header] = table.kept(header, Notes()).where(numbers.notna())
    return numbers
