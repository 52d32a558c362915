"""Tables out, in a form that the reader takes back unchanged."""

import io
import itertools
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.api.types import infer_dtype

from tideward.files.formats.arrow import as_text
from tideward.files.names import counted
from tideward.files.output.destination import replacing_file
from tideward.files.text import refusal
from tideward.problems import Notes, Problem
from tideward.threads import side_by_side_if

_ROWS_AT_ONCE = 50_000
_SHEET_ROWS = 1_048_575
LONGEST_SHEET_TEXT = 32_767
_FIRST_SHEET_DATE = pd.Timestamp("1900-03-01")


def as_texts(cells: pd.Series) -> pd.Series:
    """ISO dates, numbers with every digit that they need, and "" for blank."""
    if cells.dtype.kind == "f":
        # Arrow is many times quicker, and spells numbers of ordinary size as Python does.
        numbers = cells.to_numpy(float, na_value=np.nan)
        texts = pd.Series(pd.array(pa.array(numbers, from_pandas=True).cast(pa.string()), dtype="str"), cells.index)
        is_unusual = (numbers != 0) & ((abs(numbers) < 1e-4) | (abs(numbers) >= 1e10) | (cells.dtype.itemsize < 8))
        texts[is_unusual] = cells[is_unusual].astype("str").str.removesuffix(".0").array
        return texts.fillna("")
    if infer_dtype(cells) in ("mixed", "mixed-integer"):
        cells = cells.astype("str")
    return pd.Series(pd.array(as_text(pa.array(cells)), dtype="str"), cells.index).fillna("")


def csv_parts(frame: pd.DataFrame) -> Iterator[str]:
    yield ",".join(_quoted(pd.Series(frame.columns, dtype="str"))) + "\n"
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        own = [cells.reset_index(drop=True) for _, cells in frame.iloc[start : start + _ROWS_AT_ONCE].items()]
        columns = side_by_side_if(len(frame))(_csv_column, own)
        yield "\n".join(pc.binary_join_element_wise(*columns, ",").to_pylist()) + "\n"


def _csv_column(cells: pd.Series) -> pa.Array:
    return pa.array(as_texts(cells) if cells.dtype.kind in "fiu" else _quoted(as_texts(cells))).cast(pa.string())


def _quoted(texts: pd.Series) -> pd.Series:
    special = texts.str.contains("[\",\r\n]|^'")
    return texts.mask(special, '"' + texts.str.replace('"', '""') + '"') if special.any() else texts


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(csv_parts(frame))


def formula_cells(frame: pd.DataFrame) -> int:
    """How many texts, headers among them, a spreadsheet would run as formulas if it opened them as CSV."""
    total = 0
    for cells in (frame.columns.to_series(), *(cells for _, cells in frame.items() if cells.dtype.kind == "O")):
        texts = cells.astype("str")
        suspects = texts[texts.str.match(r"[\t\r]*(?:[=@]|[-+].)")]
        total += int((~suspects.str.fullmatch(r"[-+][\d.,]+(?:[eE][-+]?\d+)?%?")).sum())
    return total


def formula_warnings(tables: Mapping[str, pd.DataFrame], instead: str) -> list[Problem]:
    """One warning for all these CSV files, if any needs it. Escaping the cells would change ids for other programs."""
    counts = {name: count for name, table in tables.items() if (count := formula_cells(table))}
    which = "these CSV files" if len(counts) > 1 else "this CSV"
    risk = f"a spreadsheet that opens {which} would take {counted(sum(counts.values()), 'cell')} for formulas"
    return [Problem(", ".join(counts), "", risk, instead)] if counts else []


def warn_of_formulas(frame: pd.DataFrame, path: Path | None, flag: str, notes: Notes) -> None:
    """For a table that goes to `write_table`, or with no path is printed. `flag` names its path on the command line."""
    if path is None or path.suffix.lower() not in (".xlsx", ".parquet"):
        instead = f"For a spreadsheet, use {flag} FILE.xlsx, where text stays text"
        notes.warnings += formula_warnings({str(path or ""): frame}, instead)


def write_table(frame: pd.DataFrame, path: Path, title: str, first_columns: Sequence[str] = ()) -> None:
    """A workbook or Parquet by the path's ending, and otherwise CSV. A failure leaves any earlier file whole.

    An earlier file that is not in the folder's record is known for Tideward's by its `first_columns`.
    """

    def looks_ours(earlier: Path) -> bool:
        return bool(first_columns) and _header(earlier)[: len(first_columns)] == list(first_columns)

    with replacing_file(path, looks_ours) as staged:
        if path.suffix.lower() == ".xlsx":
            _check_fits_sheet(frame, path)
            staged.write_bytes(_workbook(frame, title, staged.parent))
        elif path.suffix.lower() == ".parquet":
            frame.to_parquet(staged, index=False)
        else:
            write_csv(frame, staged)


def _header(path: Path) -> list[str]:
    from pyarrow.parquet import read_schema
    from python_calamine import CalamineError

    try:
        if path.suffix.lower() == ".xlsx":
            return list(pd.read_excel(path, nrows=0, engine="calamine"))
        if path.suffix.lower() == ".parquet":
            return list(read_schema(path).names)
        with path.open(encoding="utf-8") as file:
            return file.readline(10_000).rstrip("\n").split(",")
    except (OSError, ValueError, CalamineError):
        return []


def _check_fits_sheet(frame: pd.DataFrame, path: Path) -> None:
    if len(frame) > _SHEET_ROWS:
        raise refusal(path, f"a sheet holds {_SHEET_ROWS:,} rows, not {len(frame):,}", "Write .csv or .parquet")
    for name, cells in frame.items():
        if cells.dtype == "str" and (cells.str.len() > LONGEST_SHEET_TEXT).any():
            message = f"a sheet's cell holds at most {LONGEST_SHEET_TEXT:,} characters"
            raise refusal(path, message, "Write .csv or .parquet", f"column {name}")


class _EveryDigit(float):
    """XlsxWriter formats 16 digits, and a number can need 17 to come back the same."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).upper()


def _workbook(frame: pd.DataFrame, title: str, scratch: Path) -> bytes:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    content = io.BytesIO()
    with tempfile.TemporaryDirectory(dir=scratch) as parts:
        book = Workbook(content, {"constant_memory": True, "default_date_format": "yyyy-mm-dd", "tmpdir": parts})
        _fill(book.add_worksheet(title), frame)
        try:
            book.close()
        except FileCreateError as error:
            # Its traceback holds the unfinished archive, which must be closed before its buffer is.
            cause = OSError(*error.args[0].args)
        else:
            return content.getvalue()
    raise cause


def _fill(sheet: Any, frame: pd.DataFrame) -> None:
    sheet.set_column(0, frame.shape[1] - 1, 14)
    for row, values in enumerate(itertools.chain([frame.columns], frame.itertuples(index=False))):
        for column, value in enumerate(values):
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif isinstance(value, pd.Timestamp) and value < _FIRST_SHEET_DATE:
                sheet.write_string(row, column, value.date().isoformat())
            elif isinstance(value, pd.Timestamp):
                sheet.write_datetime(row, column, value.date())
            elif not pd.isna(value):
                sheet.write_number(row, column, _EveryDigit(value))
