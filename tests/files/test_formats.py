import json
import sys
import zipfile
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from files.files_kit import read, refused, saved

from tideward.files import limits

RECORDS = [
    {"asset_id": "007", "length_m": 1.234, "grade": 3, "built": "1953-02-01"},
    {"asset_id": "B2", "length_m": 80, "grade": None, "built": None},
]
MEANT = {"asset_id": ["007", "B2"], "length_m": ["1.234", "80"], "grade": ["3", ""], "built": ["1953-02-01", ""]}


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS),
        json.dumps({"meta": {"count": 2}, "assets": RECORDS}),
        json.dumps({"features": [{"attributes": record} for record in RECORDS]}),
        json.dumps({name: [record[name] for record in RECORDS] for name in MEANT}),
        "\n".join(map(json.dumps, RECORDS)),
    ],
    ids=["list", "under a key", "ArcGIS", "columns", "lines"],
)
def test_json(tmp_path, text):
    assert read(saved(tmp_path, text, "table.json"))[0] == MEANT


def test_parquet_under_any_ending(tmp_path):
    pd.DataFrame(RECORDS).astype({"built": "M8[ns]"}).to_parquet(tmp_path / "table.dat")
    assert read(tmp_path / "table.dat")[0] == MEANT


def workbook(folder, rows, **formats):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet("Walls")
    for row in rows:
        sheet.append(row)
    for cell, number_format in formats.items():
        sheet[cell].number_format = number_format
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def test_a_workbook_with_a_cover_sheet_and_a_title(tmp_path):
    path = workbook(tmp_path, [["Our walls"], [], list(MEANT), ["007", 1.234, 3.0, date(1953, 2, 1)], ["B2", 80]])
    columns, warnings = read(path)
    assert columns == MEANT and "'Walls' was read" in warnings
    assert "Did you mean 'Walls'?" in refused(path, sheet="Wals")


def test_a_workbooks_bad_cell_is_named_by_its_row_in_the_sheet(tmp_path):
    assert "row 4, column grade" in refused(workbook(tmp_path, [[], ["asset_id", "grade"], ["A", 1], ["B", 7]]))


def test_an_id_keeps_the_zeros_that_its_number_format_shows(tmp_path):
    path = workbook(tmp_path, [["asset_id", "grade"], [7, 1], [12, 2]], A2="0000")
    assert read(path)[0]["asset_id"] == ["0007", "12"]


@pytest.mark.parametrize(
    ("cell", "message"), [("#REF!", "'#REF!' is not a number"), ("=2*40", "never been calculated")]
)
def test_a_workbooks_failed_formula_is_not_taken_as_blank(tmp_path, cell, message):
    assert message in refused(workbook(tmp_path, [["asset_id", "length_m"], ["A", cell], ["B", 5]]))


def test_a_stray_cell_far_from_the_table_is_refused_but_a_stray_format_is_not(tmp_path):
    path = workbook(tmp_path, [["asset_id"], ["A"]], XFD900000="0.0")
    assert read(path)[0] == {"asset_id": ["A"]}
    book = openpyxl.load_workbook(path)
    book["Walls"]["XFD900000"] = 1
    book.save(path)
    assert "reaches to XFD900000" in refused(path)


def test_an_accent_written_in_two_parts_is_the_same_letter_in_every_format(tmp_path):
    for path in (workbook(tmp_path, [["asset_id"], ["Mo\u0302r"]]), saved(tmp_path, "asset_id\nMo\u0302r\n")):
        assert read(path)[0] == {"asset_id": ["Môr"]}


def test_numbers_kept_as_text_with_points_for_thousands(tmp_path):
    header = ["asset_id", "length_m", "consequence"]
    rows = [header, ["A", "1.250,5", "25.000"], ["B", "2.500", "980.000"]]
    for path in (workbook(tmp_path, rows), saved(tmp_path, "\n".join('"' + '","'.join(row) + '"' for row in rows))):
        columns, _ = read(path)
        assert (columns["length_m"], columns["consequence"]) == (["1250.5", "2500"], ["25000", "980000"])
    assert read(workbook(tmp_path, [header, ["A", "7,5", 4.125]]))[0]["consequence"] == ["4.125"]
    assert "'1.234' is ambiguous" in refused(workbook(tmp_path, [header, ["A", "7,5"], ["B", "1.234"]]))


def layer(path, lines, crs, **fields):
    pyogrio, shapely = pytest.importorskip("pyogrio"), pytest.importorskip("shapely")
    values = [np.array(cells, object if isinstance(cells[0], str) else None) for cells in fields.values()]
    options = {"GEOMETRY_NAME": "shape"} if path.suffix == ".gpkg" else {}
    shapes = shapely.to_wkb(shapely.from_wkt(lines))
    pyogrio.raw.write(
        path, shapes, values, list(fields), geometry_type="MultiLineString", crs=crs, layer_options=options
    )
    return path


TWO_PARTS = "MULTILINESTRING ((530000 180000, 530030 180040), (531000 180000, 531000 180100))"


@pytest.mark.parametrize("ending", ["gpkg", "shp", "geojson"])
def test_a_gis_file_keeps_its_geometry_and_gives_lengths(tmp_path, ending):
    path = layer(tmp_path / f"table.{ending}", [TWO_PARTS, None], "EPSG:27700", asset_id=["007", "B2"], grade=[3, 1])
    columns, warnings = read(path)
    assert columns == {
        "asset_id": ["007", "B2"],
        "length_m": ["150", ""],
        "grade": ["3", "1"],
        "geometry": [TWO_PARTS, ""],
        "crs": ["EPSG:27700", ""],
    }
    assert "came from the geometry" in warnings


def test_a_length_column_wins_over_the_geometry(tmp_path):
    path = layer(tmp_path / "table.gpkg", [TWO_PARTS], "EPSG:27700", asset_id=["A"], length_m=[12.5])
    assert read(path)[0]["length_m"] == ["12.5"]


def test_a_zipped_shapefile(tmp_path):
    layer(tmp_path / "walls.shp", [TWO_PARTS], "EPSG:27700", asset_id=["A"])
    with zipfile.ZipFile(tmp_path / "table.zip", "w") as archive:
        for part in tmp_path.glob("walls.*"):
            archive.write(part, part.name)
    assert read(tmp_path / "table.zip")[0]["length_m"] == ["150"]


@pytest.mark.parametrize(
    ("crs", "line", "metres"),
    [
        ("EPSG:4326", "0 0, 0.01 0", 6378137 * np.radians(0.01)),
        # At 60° north Web Mercator doubles lengths, and the parallel's radius is 0.25% above the sphere's.
        ("EPSG:3857", "0 8399737.89, 1000 8399737.89", 500 / np.sqrt(1 - 0.00669438 * 0.75)),
        ("EPSG:2263", "1000000 200000, 1001000 200000", 304.8006),
    ],
)
def test_lengths_are_metres_on_the_ground(tmp_path, crs, line, metres):
    pytest.importorskip("pyproj")
    columns, _ = read(saved(tmp_path, f'asset_id,wkt\nA,"LINESTRING ({line})"\n'), crs=crs)
    assert float(columns["length_m"][0]) == pytest.approx(metres, abs=0.002)


def test_a_line_with_no_coordinate_system_gives_no_length(tmp_path):
    columns, warnings = read(saved(tmp_path, 'asset_id,wkt\nA,"LINESTRING (0 0, 3 4)"\n'))
    assert "length_m" not in columns and "--crs" in warnings


def test_a_gis_file_without_the_extra_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert ".[gis]" in refused(saved(tmp_path, "SQLite format 3", "table.gpkg"))


def test_a_file_over_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "table.csv").open("wb") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    assert "the limit is 2,000 MB" in refused(tmp_path / "table.csv")


@pytest.mark.parametrize("writer", ["to_csv", "to_json", "to_parquet", "to_excel"])
@pytest.mark.parametrize("limit", ["rows", "columns"])
def test_too_many_rows_or_columns_are_refused(tmp_path, monkeypatch, writer, limit):
    path = tmp_path / "table.xlsx"
    getattr(pd.DataFrame(RECORDS * 3), writer)(path, **{"orient": "records"} if "json" in writer else {})
    monkeypatch.setattr(limits, f"TABLE_{limit.upper()}", 3)
    assert f"more than 3 {limit}" in refused(path)
