"""The schema's versions: telling a database's, creating the current one, and migrating to it."""

import itertools
import sqlite3
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from tideward.files.text import refusal
from tideward.register.models import Row

MIGRATIONS = Path(__file__).parent / "migrations"

_VERSION = sa.Table(
    "alembic_version",
    sa.MetaData(),
    sa.Column("version_num", sa.String(32), nullable=False),
    sa.PrimaryKeyConstraint("version_num", name="alembic_version_pkc"),
)


def versions() -> list[str]:
    """Oldest first. They are told from the file names, so that Alembic is only imported in order to migrate."""
    return sorted(script.name[:4] for script in (MIGRATIONS / "versions").glob("[0-9][0-9][0-9][0-9]_*.py"))


def stored_version(connection: sa.Connection, name: str) -> str | None:
    """None if the database holds no register yet. Refuses a newer one, and another program's."""
    tables = set(sa.inspect(connection).get_table_names())
    if not tables & {_VERSION.name, *Row.metadata.tables} and not (tables and connection.dialect.name == "sqlite"):
        return None
    version: str | None = connection.scalar(sa.select(_VERSION)) if _VERSION.name in tables else None
    if version is None or "kept_columns" not in tables:
        raise refusal(name, "holds other tables, and is not a Tideward register", "Name a new or empty database")
    if version not in versions():
        message = (
            f"was written by a newer Tideward: its schema version is {version}, and this one knows {versions()[-1]}"
        )
        raise refusal(name, message, "Upgrade Tideward. The database has not been changed")
    return version


def create(connection: sa.Connection) -> None:
    Row.metadata.create_all(connection, checkfirst=False)
    _VERSION.create(connection)
    connection.execute(_VERSION.insert().values(version_num=versions()[-1]))


def migrate(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")


def back_up(path: Path, version: str) -> Path:
    """Copies a SQLite file to a new name beside it. The name is only used once the copy is whole."""
    names = (f"{path.name}.{version}{f'-{number}' if number else ''}.backup" for number in itertools.count())
    backup = next(path.with_name(name) for name in names if not path.with_name(name).exists())
    partial = backup.with_suffix(".partial")
    partial.unlink(missing_ok=True)
    try:
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(partial)) as target:
            source.backup(target)
        return partial.rename(backup)
    finally:
        partial.unlink(missing_ok=True)


def schema_sql(dialect_name: str) -> str:
    """The current schema, as db/ holds it."""
    dialect = sa.make_url(f"{dialect_name}://").get_dialect()()
    tables = [*Row.metadata.sorted_tables, _VERSION]
    statements = [str(sa.schema.CreateTable(table).compile(dialect=dialect)).strip() for table in tables]
    statements.append(f"INSERT INTO {_VERSION.name} VALUES ('{versions()[-1]}')")
    return ";\n\n".join(statements).replace(" \n", "\n").replace("\t", "    ") + ";\n"


if __name__ == "__main__":
    for dialect_name in ("sqlite", "postgresql"):
        Path(f"db/schema.{dialect_name}.sql").write_text(schema_sql(dialect_name))
