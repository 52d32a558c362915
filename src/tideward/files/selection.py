"""Choosing rows by the values in their columns."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from tideward.arrays import Bools
from tideward.files.columns import ASSETS
from tideward.files.names import choose_from, normalised
from tideward.problems import InputError, Problem


def selected_rows(
    frame: pd.DataFrame, select: Mapping[str, Sequence[str]], file: str, renamed: Mapping[str, str] | None = None
) -> Bools:
    """The rows that have one of the listed values in every listed column. A value that no row has is an error."""
    headers = {normalised(header): header for header in frame.columns}
    headers |= {normalised(name): header for name, header in (renamed or {}).items()}
    for column in ASSETS.columns:
        spellings = [normalised(name) for name in (column.name, *column.aliases)]
        if found := next((headers[name] for name in spellings if name in headers), None):
            headers = dict.fromkeys(spellings, found) | headers
    chosen, problems = np.ones(len(frame), bool), []
    for name, values in select.items():
        if (header := headers.get(normalised(name))) is None:
            problems.append(Problem(file, "", f"has no column '{name}' to select by", choose_from(name, frame.columns)))
            continue
        codes, distinct = pd.factorize(frame[header].astype("str").fillna(""))
        held = np.array([_comparable(text) for text in distinct], object)
        for value in values:
            if _comparable(value) not in held:
                message = f"no row has '{value}', which is selected"
                problems.append(
                    Problem(file, f"column {header}", message, choose_from(value, filter(None, distinct[:2000])))
                )
        chosen &= pd.Index(held).isin([_comparable(value) for value in values])[codes]
    if select and not problems and not chosen.any():
        problems.append(Problem(file, "", "no row has all the selected values together", "Widen the selection"))
    if problems:
        raise InputError(problems)
    return chosen


def _comparable(text: str) -> str:
    return normalised(text).removesuffix(".0")
