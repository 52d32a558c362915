"""The user's own columns, to and from the one JSON object that a row keeps them in."""

import json
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.json

_TEXT = pa.large_string()


def packed(frame: pd.DataFrame) -> pd.Series:
    """Missing for a row that has no values."""
    members = []
    for name, cells in frame.items():
        if _may_need_escape(cells):
            needs_escape = cells.str.contains(r'["\\\x00-\x1f]')
            cells = cells.mask(needs_escape, cells[needs_escape].map(lambda text: _quoted(text)[1:-1]))
        members.append(_joined(f',{_quoted(str(name))}:"', pa.array(cells, _TEXT), '"').fill_null(""))
    if not members:
        return pd.Series(index=frame.index, dtype="str")
    inside = pc.utf8_ltrim(_joined(*members), ",")
    objects = pd.Series(pd.array(_joined("{", inside, "}"), dtype="str"), frame.index)
    return objects.where(objects != "{}")


def unpacked(extra: pd.Series, names: Sequence[str]) -> pd.DataFrame:
    if extra.isna().all() or not names:
        return pd.DataFrame({name: pd.Series(index=extra.index, dtype="str") for name in names}, extra.index)
    lines = extra.fillna("{}")
    table = pyarrow.json.read_json(
        pa.BufferReader("\n".join(lines.tolist()).encode()),
        pyarrow.json.ReadOptions(block_size=int(np.clip(8 * lines.str.len().max(), 2**24, 2**30))),
        pyarrow.json.ParseOptions(pa.schema(dict.fromkeys(names, _TEXT)), unexpected_field_behavior="ignore"),
    )
    return pd.DataFrame({name: pd.array(table[name], dtype="str") for name in names}, extra.index)


def _may_need_escape(cells: pd.Series) -> bool:
    """Looks at the column's bytes all at once, which is much faster than a pattern for each cell."""
    compact = _joined(pa.array(cells, _TEXT))
    if isinstance(compact, pa.ChunkedArray):
        compact = compact.combine_chunks()
    content = np.frombuffer(compact.buffers()[2] or b"", np.uint8)
    return bool(((content < ord(" ")) | (content == ord('"')) | (content == ord("\\"))).any())


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _joined(*parts: object) -> pa.Array:
    texts = [pa.scalar(part, _TEXT) if isinstance(part, str) else part for part in (*parts, "")]
    return pc.binary_join_element_wise(*texts)
