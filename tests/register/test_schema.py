import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa

from tideward.register import schema

DB = Path(__file__).resolve().parents[2] / "db"
FROZEN = Path(__file__).parent / "frozen"

NEXT_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "9000", "{last}"

def upgrade():
    rebuild = "always" if op.get_bind().dialect.name == "sqlite" else "auto"
    with op.batch_alter_table("assets", recreate=rebuild) as batch:
        batch.add_column(sa.Column("later", sa.Text))
    {then}
"""


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    def install(then=""):
        copy = shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
        (copy / "versions" / "9000_later.py").write_text(NEXT_MIGRATION.format(last=schema.versions()[-1], then=then))
        monkeypatch.setattr(schema, "MIGRATIONS", copy)

    return install


def described(register):
    with register.connected() as connection:
        found = sa.inspect(connection)
        tables = {
            name: (
                {c["name"]: (str(c["type"]), c["nullable"], c["default"]) for c in found.get_columns(name)},
                found.get_pk_constraint(name),
                sorted(found.get_foreign_keys(name), key=str),
                sorted(found.get_check_constraints(name), key=str),
                found.get_indexes(name),
            )
            for name in found.get_table_names()
        }
    return tables, register.sql("SELECT * FROM alembic_version")


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


def test_the_models_the_migrations_and_the_sql_files_agree(new_register):
    from_models, migrated, scripted = new_register(), new_register(), new_register()
    from_models.load("assets", "asset_id\nA\n")
    with migrated.connected() as connection:
        schema.migrate(connection)
    script = (DB / f"schema.{scripted.dialect}.sql").read_text()
    assert script == schema.schema_sql(scripted.dialect), "run: python -m tideward.register.schema"
    for statement in script.split(";")[:-1]:
        scripted.sql(statement)
    assert described(migrated) == described(from_models) == described(scripted)
    scripted.load("assets", "asset_id\nA\n")


@pytest.mark.parametrize("version", schema.versions())
def test_a_frozen_database_of_each_version_still_gives_its_rows_and_its_run(version, tmp_path, cli):
    db = shutil.copy(FROZEN / f"{version}.sqlite", tmp_path)
    assets = cli("export", "assets", "--db", db).out.splitlines()
    assert assets[0].endswith(",Maintainer")
    assert assets[1].startswith("007,wall,=Quay,120.5,3,2024-03-01,,400000,") and assets[1].endswith(",Môr Trust")
    assert cli("export", "inspections", "--db", db).out == "asset_id,date,grade,tier\n007,2020-05-04,2,\n"
    assert cli("export", "works", "--db", db).out == "asset_id,date,work\nB2,2019-09-30,replace\n"

    from tideward.api.storing import load_results

    results = load_results(db, 1, out=tmp_path / "again")
    assert list(results.assets["asset_id"]) == ["007", "B2"]
    assert json.loads((tmp_path / "again" / "summary.json").read_text())["name"] == "Small"


def test_an_older_file_is_backed_up_and_migrated_once(tmp_path, cli, next_release):
    db = shutil.copy(FROZEN / f"{schema.versions()[-1]}.sqlite", tmp_path / "old.db")
    before, history = dump(db), cli("export", "inspections", "--db", db).out
    next_release()
    done = cli("export", "inspections", "--db", db)
    (backup,) = tmp_path.glob("old.db.*")
    assert done.out == history
    assert "migrated" in done.err and backup.name in done.err
    assert dump(backup) == before
    assert any("later TEXT" in statement for statement in dump(db))
    assert cli("export", "inspections", "--db", db).err == ""
    assert list(tmp_path.glob("old.db.*")) == [backup]


def test_an_import_migrates_an_older_database(register, next_release):
    register.load("assets", "asset_id,grade\nA,2\n")
    next_release()
    assert "migrated" in register.load("assets", "asset_id\nB\n").err
    assert register.sql("SELECT asset_id, grade, later FROM assets ORDER BY 1") == [("A", 2, None), ("B", None, None)]


def test_a_migration_that_fails_changes_nothing(register, next_release):
    register.load("assets", "asset_id,grade\nA,2\n")
    before = register.everything()
    next_release("op.execute('SELECT * FROM absent')")
    register.load("assets", "asset_id\nB\n", code=2)
    assert register.everything() == before


def test_a_dry_run_leaves_an_older_database_unmigrated(register, next_release):
    register.load("assets", "asset_id,grade\nA,2\n")
    before = register.everything()
    next_release()
    assert "grade 2 -> 3" in register.load("assets", "asset_id,grade\nA,3\n", "--dry-run").out
    assert "1 added" in register.load("works", "asset_id,date,work\nA,2020-01-01,mow\n", "--dry-run").out
    assert register.everything() == before
    assert not list(register.folder.glob("*.backup"))


def test_a_newer_database_is_refused_and_left_alone(register):
    register.load("assets", "asset_id\nA\n")
    register.sql("UPDATE alembic_version SET version_num = '9999'")
    before = register.everything()
    assert "newer Tideward" in register.load("assets", "asset_id\nB\n", code=2).err
    assert "newer Tideward" in register.cli("export", "assets", "--db", register.address).err
    assert register.everything() == before


def test_another_programs_database_is_refused(register):
    register.sql("CREATE TABLE assets (ticker TEXT)")
    assert "not a Tideward register" in register.load("assets", "asset_id\nA\n", code=2).err


def test_a_file_that_is_no_database_is_left_alone(tmp_path, cli):
    (table := tmp_path / "assets.csv").write_text("asset_id\nA\n")
    done = cli("import", "assets", table, "--db", table)
    assert done.code == 2 and "not a database" in done.err
    assert table.read_text() == "asset_id\nA\n"
