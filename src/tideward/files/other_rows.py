"""Rows that are not data: empty ones, repeats of the header, comments, and the totals or notes at a table's foot.

A row that could be data is kept, and any that is left out with something in it is reported.
"""

import re

import numpy as np
import pandas as pd

from tideward.files.names import counted
from tideward.files.numbers import parse_numbers
from tideward.files.raw_table import RawTable
from tideward.problems import Notes

_FOOT_ROWS = 10
_TOTAL = re.compile(r"(?:grand |sub-?)?totals?:?|sum:?", re.IGNORECASE)
_NOTE = re.compile(r"\*+ ?\w|(?:notes?|sources?|key)\b.*:|©|(?:exported|generated|printed|page|end of) ", re.IGNORECASE)


def drop_other_rows(table: RawTable, notes: Notes) -> None:
    cells = table.cells
    if cells.empty:
        return
    filled = pd.Series(sum(column.ne("").to_numpy(int) for _, column in cells.items()), cells.index)
    first = cells.iloc[:, 0]
    suspects = cells[first.eq(cells.columns[0])]
    repeats = suspects.index[suspects.eq(list(cells.columns)).all(axis=1)]
    comments = cells.index[first.str.contains(r"^(?:#\s|#$|```)") & (filled.eq(1) | filled.lt(filled.max() / 2))]
    used = cells.index[(filled > 0) & ~cells.index.isin([*repeats, *comments])]
    others = sorted([*comments, *_foot(table, used, filled, notes)])
    table.remark(others, "", f"left out as a comment, total or footnote: {counted(len(others), 'row')}", notes)
    keep = (filled > 0) | cells.index.isin(list(table.overflow))
    table.keep(keep & ~cells.index.isin([*repeats, *others]))


def _foot(table: RawTable, used: pd.Index, filled: pd.Series, notes: Notes) -> list[int]:
    """The totals and notes that follow the last row of data."""
    cells, foot = table.cells, []
    for at in range(len(used) - 1, max(len(used) - 1 - _FOOT_ROWS, 0), -1):
        row, above = used[at], used[:at]
        column, label = next((column, cell) for column, cell in cells.loc[row].items() if cell)
        if _TOTAL.fullmatch(label):
            if cells.loc[above, column].str.lower().eq(label.lower()).any():
                break
            if filled[row] > 1 and not _adds_up(cells.loc[above], cells.loc[row]):
                message = f"'{label}' is read as data, since none of its figures is the sum of those above"
                table.remark([row], column, message, notes, "If it is a total, remove the row")
                break
        elif not (filled[row] == 1 < filled[used[0]] and _is_note(label, used[: at + 1], filled)):
            break
        foot.append(row)
    return foot


def _is_note(text: str, rows: pd.Index, filled: pd.Series) -> bool:
    """A lone cell in the last of `rows` may be an asset that has only its id, so it needs some other sign."""
    last_full = rows[filled[rows] > 1][-1]
    set_apart = rows[-1] - last_full > (rows > last_full).sum()
    return bool(_NOTE.match(text)) or (" " in text and (set_apart or text.endswith(".")))


def _adds_up(above: pd.DataFrame, row: pd.Series) -> bool:
    for column, text in row[row.str.contains(r"\d")].items():
        for mark in ".,":
            total = parse_numbers(pd.Series([text], dtype="str"), mark)[0]
            if total and np.isclose(np.nansum(parse_numbers(above[column], mark)), total, rtol=1e-3):
                return True
    return False
