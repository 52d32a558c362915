import csv
import hashlib
import io
import json

import openpyxl
import pytest
import sqlalchemy as sa

ASSETS = "asset_id,class,length_m,grade,Maintainer\n007,wall,120.5,3,Council\nB2,bank,0.1,,Agency\n"
INSPECTIONS = "asset_id,date,grade,tier\n007,2020-05-04,2,\n007,2020-05-04,3,tier2\nB2,1999-12-31,1,\n"
WORKS = "asset_id,date,work\nB2,2019-09-30,replace\n"


def test_an_import_is_exported_again_and_changes_nothing_when_repeated(register):
    files = {"assets": ASSETS, "inspections": INSPECTIONS, "works": WORKS}
    for kind, text in files.items():
        register.load(kind, text)
    assert register.rows("assets", "asset_id", "length_m", "grade") == [("007", "120.5", "3"), ("B2", "0.1", "")]
    assert (register.export("inspections"), register.export("works")) == (INSPECTIONS, WORKS)
    before = register.everything()
    for kind, text in files.items():
        assert "0 added, 0 updated" in register.load(kind, text).out
        assert "0 added, 0 updated" in register.load(kind, register.export(kind)).out
    assert register.everything() == before


def test_an_update_goes_by_id_and_keeps_the_columns_that_the_file_lacks(register):
    register.load("assets", ASSETS)
    done = register.load("assets", "Asset ID,grade,Owner\n b2 ,4,Crown\nC3,1,\n")
    assert "1 added, 1 updated, 0 unchanged" in done.out
    assert register.rows("assets", "asset_id", "class", "grade", "Maintainer", "Owner") == [
        ("007", "wall", "3", "Council", ""),
        ("B2", "bank", "4", "Agency", "Crown"),
        ("C3", "", "1", "", ""),
    ]
    register.load("assets", "asset_id,MAINTAINER,grade\n007,Trust,\n")
    assert register.rows("assets", "Maintainer", "grade")[0] == ("Trust", "")


def test_history_is_keyed_by_asset_date_and_tier(register):
    register.load("assets", ASSETS)
    register.load("inspections", INSPECTIONS)
    done = register.load("inspections", "asset_id,date,grade,tier\n007,4 May 2020,5,TIER2\n007,2021-01-01,4,tier2\n")
    assert "1 added, 1 updated" in done.out
    assert register.rows("inspections", "grade") == [("2",), ("5",), ("4",), ("1",)]


def test_each_row_records_its_source(register):
    register.load("assets", ASSETS)
    register.load("assets", later := "asset_id,grade\n007,3\nB2,2\n")
    sources = register.sql("SELECT sha256, file FROM assets JOIN sources ON id = source_id ORDER BY asset_id")
    file = str(register.folder / "table.csv")
    assert sources == [(hashlib.sha256(text.encode()).hexdigest(), file) for text in (ASSETS, later)]


def test_a_dry_run_shows_the_changes_and_writes_nothing(register):
    assert "add 007" in register.load("assets", ASSETS, "--dry-run").out
    assert not list(register.folder.glob("*.db"))
    assert register.everything() == {}
    register.load("assets", ASSETS)
    before, rejects = register.everything(), register.folder / "rejects.csv"
    done = register.load("assets", "asset_id,grade\n007,5\nC3,1\nD4,9\n", "--dry-run", "--rejects", rejects)
    assert "update 007: grade 3 -> 5" in done.out and "add C3" in done.out and "Rejected: 1 row" in done.out
    assert register.everything() == before and not rejects.exists()


BAD = "Ref,length_m,grade\nA,10,2\nB,long,7\n,5,1\nC,-4,3\nA,11,2\n"


def test_bad_rows_are_listed_together_and_nothing_is_written(register):
    register.load("assets", ASSETS)
    before = register.everything()
    said = register.load("assets", BAD, "--column", "asset_id=Ref", code=2).err
    for row, column in ((3, "length_m"), (3, "grade"), (4, "Ref"), (5, "length_m"), (6, "Ref")):
        assert f"table.csv, row {row}, column {column}:" in said
    assert register.everything() == before


def test_rejected_rows_go_to_a_file_that_can_be_mended_and_imported(register):
    rejects = register.folder / "rejects.csv"
    register.load("assets", BAD, "--column", "asset_id=Ref", "--rejects", rejects)
    assert register.rows("assets", "asset_id", "length_m") == [("A", "10")]
    lines = rejects.read_text().splitlines()
    assert [row["rejected_row"] for row in csv.DictReader(lines)] == ["3", "4", "5", "6"]
    register.load("assets", "\n".join(lines[:2]).replace(",long,7", ",12,4"), "--column", "asset_id=Ref")
    assert register.rows("assets", "asset_id", "length_m", "grade") == [("A", "10", "2"), ("B", "12", "4")]
    assert "rejected" not in register.export("assets")


def test_a_rejects_file_does_not_excuse_an_ambiguous_file(register):
    register.load("assets", ASSETS)
    text, rejects = "asset_id,date,grade\n007,01/02/2020,2\n", register.folder / "rejects.csv"
    assert "--date-order" in register.load("inspections", text, "--rejects", rejects, code=2).err
    assert register.rows("inspections") == []


def test_history_of_an_unknown_asset_is_refused(register):
    assert "no register there" in register.load("works", WORKS, code=2).err
    register.load("assets", "asset_id\nA\n")
    assert "row 2, column asset_id: the asset 'B2' is not in" in register.load("works", WORKS, code=2).err


def test_a_file_of_headers_alone_adds_nothing(register):
    for kind in ("assets", "inspections", "works"):
        assert "0 added, 0 updated" in register.load(kind, "asset_id,date,grade,work\n").out


def test_the_database_itself_holds_the_constraints(register):
    register.load("assets", ASSETS)
    register.load("inspections", INSPECTIONS)
    register.load("works", WORKS)
    for statement in (
        "UPDATE assets SET grade = 6",
        "UPDATE assets SET length_m = -1",
        "UPDATE assets SET consequence = -1",
        "UPDATE assets SET source_id = 99",
        "UPDATE inspections SET grade = 0",
        "UPDATE inspections SET tier = ''",
        "UPDATE works SET asset_id = 'absent'",
        "DELETE FROM assets",
        "INSERT INTO assets (asset_id, source_id) VALUES ('007', 1)",
    ):
        with pytest.raises(sa.exc.IntegrityError):
            register.sql(statement)


EXPORTS = pytest.mark.parametrize(
    ("new_register", "ending"),
    [("sqlite", "csv"), ("sqlite", "xlsx"), ("sqlite", "parquet"), ("postgresql", "csv")],
    indirect=["new_register"],
)
TEXTS = [
    "=SUM(A1:A9)",
    "+44 1632",
    "@quay",
    "'quoted'",
    "O'Brien's; DROP TABLE assets; --",
    'the "old" wall, north',
    "<b>Môr</b> & 堤防 🌊",
    "two\nlines",
    "bell\x07s",
    "<r>x</r>",
    "two\r\nlines",
    "back\\slash \\N\ttab %s :name",
    "N/A",
    "null",
    "0012",
    "1,5",
    "1e5",
    "_x000D_",
    "# 4",
    "Total",
]


@EXPORTS
def test_text_survives_export_and_import(new_register, ending):
    first, second = new_register(), new_register()
    header, text = '=Owner\'s "note"; %s', io.StringIO()
    csv.writer(text).writerows([("asset_id", "name", header), *((each,) * 3 for each in TEXTS)])
    first.load("assets", text.getvalue())
    assert first.rows("assets", "asset_id", "name", header) == [(each,) * 3 for each in sorted(TEXTS)]
    out = first.folder / f"out.{ending}"
    first.export("assets", "--out", out)
    assert second.cli("import", "assets", out, "--db", second.address).code == 0
    assert second.export("assets") == first.export("assets")
    if ending == "xlsx":
        assert {cell.data_type for row in openpyxl.load_workbook(out).active for cell in row if cell.value} == {"s"}


@EXPORTS
def test_numbers_and_dates_survive_export_and_import(new_register, ending):
    first = new_register()
    first.load("assets", "asset_id,length_m,built,crest_level_m\nA,0.30000000000000004,1850-02-03,-1.234\nB,1e-7,,\n")
    first.export("assets", "--out", out := first.folder / f"out.{ending}")
    assert "2 unchanged" in first.cli("import", "assets", out, "--db", first.address).out


def test_a_csv_export_warns_of_text_that_a_spreadsheet_would_run(register):
    register.load("assets", "asset_id,name\nA,=1+1\n")
    assert ".xlsx" in register.cli("export", "assets", "--db", register.address).err


def test_an_export_selects_by_the_assets_columns(register):
    register.load("assets", ASSETS)
    register.load("inspections", INSPECTIONS)
    assert register.export("inspections", "--select", "maintainer=agency").splitlines()[1:] == ["B2,1999-12-31,1,"]


PORTFOLIO = """\
asset_id,class,length_m,grade,consequence,Region,Maintainer
A,wall,10,1,1000,North,Council
B, Wall ,10,4,2000,North,Agency
C,wall,10,5,4000,South,Agency
D,wall,10,3,8000,East,Agency
"""


def test_a_scenario_plans_a_selection_from_the_database(register):
    register.load("assets", PORTFOLIO)
    select = "{region: [north, South], maintainer: Agency, class: WALL}"
    scenario, out = register.scenario(f"{{database: '{register.address}', select: {select}}}"), register.folder / "out"
    done = register.cli("run", scenario, "--out", out)
    assert done.code == 0, done.err
    summary = json.loads((out / "summary.json").read_text())
    assert summary["assets"] == 2
    assert summary["plans"][0]["risk_by_year"][0] == pytest.approx(2000 * 0.03 + 4000 * 0.12)
    done = register.cli("check", scenario, "--set", "register.select.region=Nrth")
    assert done.code == 2 and "Did you mean 'North'?" in done.err


def test_a_scenario_with_a_file_plans_its_rows_alone_and_loses_no_others(register):
    register.load("assets", PORTFOLIO)
    register.file("asset_id,class,length_m,grade,consequence\nE,wall,10,2,500\n", "own.csv")
    out = register.folder / "out"
    assert register.cli("run", register.scenario("{assets: own.csv}"), "--out", out, "--db", register.address).code == 0
    assert json.loads((out / "summary.json").read_text())["assets"] == 1
    assert register.rows("assets", "asset_id") == [(name,) for name in "ABCDE"]
