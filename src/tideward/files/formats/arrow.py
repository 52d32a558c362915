"""Parquet, and the typed columns that GIS files also arrive as."""

import json
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from tideward.files.formats.grid import Grid, cell_text, check_size, framed
from tideward.files.text import refusal


def as_text(column: Any) -> Any:
    kind = column.type
    if pa.types.is_timestamp(kind):
        return pc.replace_substring_regex(column.cast(pa.large_string()), r" 00:00:00(\.0+)?Z?$", "")
    if pa.types.is_floating(kind):
        column = pc.if_else(pc.is_nan(column), None, column)
        if pc.all(pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 1e15))).as_py():
            column = column.cast(pa.int64())
    if pa.types.is_nested(kind) or pa.types.is_binary(kind) or pa.types.is_large_binary(kind):
        return pa.array(map(cell_text, column.to_pylist()), pa.large_string())
    return column.cast(pa.large_string())


def read_parquet(path: Path) -> Grid:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(path)
        check_size(path, file.metadata.num_rows, file.metadata.num_columns)
        table = file.read()
        if b"geo" in (table.schema.metadata or {}):
            return _geoparquet(path, table, json.loads(table.schema.metadata[b"geo"]))
        names = [name for name in table.column_names if not name.startswith("__index_level_")]
        return Grid(framed(path, names, [as_text(table[name]) for name in names], 1))
    except (pa.ArrowException, OSError) as error:
        raise refusal(path, f"cannot be read as Parquet ({error})", "Write the file again") from None


def _geoparquet(path: Path, table: Any, description: dict[str, Any]) -> Grid:
    from tideward.files.formats.gis import with_geometry

    column = description["primary_column"]
    crs = description["columns"][column].get("crs", "EPSG:4326")
    if isinstance(crs, dict):
        crs = "{authority}:{code}".format(**crs["id"]) if "id" in crs else json.dumps(crs)
    return with_geometry(path, table, column, crs)
