"""Assets, their history and sources, and runs."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def _create(table: str, key: list[str], *parts: Any) -> None:
    op.create_table(table, *parts, sa.PrimaryKeyConstraint(*key, name=f"{table}_key"))


def _refers(table: str, column: str, target: str, **rules: Any) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [target], name=f"{table}_{column}_exists", **rules)


def upgrade() -> None:
    _sources()
    _assets()
    graded = sa.CheckConstraint("grade BETWEEN 1 AND 5", name="inspections_grade_possible")
    _history("inspections", "tier", *_required(sa.Integer, "grade"), graded)
    _history("works", "work", sa.CheckConstraint("work <> ''", name="works_work_given"))
    _runs()


def _sources() -> None:
    _create(
        "sources",
        ["id"],
        *_required(sa.Integer, "id"),
        *_required(sa.DateTime, "time"),
        *_required(sa.Text, "command", "kind", "file"),
        *_optional(sa.Text, "sha256"),
        *_required(sa.Integer, "added", "updated"),
    )
    _create("kept_columns", ["kind", "name"], *_required(sa.Text, "kind", "name"), *_required(sa.Integer, "position"))


def _assets() -> None:
    _create(
        "assets",
        ["asset_id"],
        *_required(sa.Text, "asset_id"),
        *_optional(sa.Text, "class", "name"),
        *_optional(sa.Double, "length_m"),
        *_optional(sa.Integer, "grade"),
        *_optional(sa.Date, "grade_date"),
        *_optional(sa.Integer, "target_grade"),
        *_optional(sa.Double, "consequence", "standard_of_protection", "crest_level_m"),
        *_optional(sa.Date, "built"),
        *_optional(sa.Text, "flood_area", "geometry", "crs", "extra"),
        *_required(sa.Integer, "source_id"),
        sa.CheckConstraint("asset_id <> ''", name="assets_id_given"),
        sa.CheckConstraint("length_m >= 0", name="assets_length_possible"),
        sa.CheckConstraint("grade BETWEEN 1 AND 5", name="assets_grade_possible"),
        sa.CheckConstraint("target_grade BETWEEN 1 AND 5", name="assets_target_grade_possible"),
        sa.CheckConstraint("consequence >= 0", name="assets_consequence_possible"),
        sa.CheckConstraint("standard_of_protection > 0", name="assets_standard_possible"),
        _refers("assets", "source_id", "sources.id"),
    )


def _history(table: str, named_by: str, *own: Any) -> None:
    _create(
        table,
        ["asset_id", "date", named_by],
        *_required(sa.Text, "asset_id"),
        *_required(sa.Date, "date"),
        *_required(sa.Text, named_by),
        *own,
        *_optional(sa.Text, "extra"),
        *_required(sa.Boolean, "imported"),
        *_required(sa.Integer, "source_id"),
        _refers(table, "asset_id", "assets.asset_id"),
        _refers(table, "source_id", "sources.id"),
    )


def _runs() -> None:
    _create(
        "runs",
        ["id"],
        *_required(sa.Integer, "id"),
        *_required(sa.DateTime, "time"),
        *_required(sa.Text, "name", "version", "seed", "variant", "scenario", "fingerprint", "summary", "folder"),
    )
    _create(
        "run_artefacts",
        ["run_id", "name", "part"],
        *_required(sa.Integer, "run_id"),
        *_required(sa.Text, "name"),
        *_required(sa.Integer, "part"),
        *_required(sa.LargeBinary, "content"),
        _refers("run_artefacts", "run_id", "runs.id", ondelete="CASCADE"),
    )
