"""Fills the templates of the HTML pages, each of which is one file that works offline."""

import math
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup

from tideward.exhibits import Table
from tideward.report.figures import figure

TEMPLATES = Path(__file__).parent / "templates"


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"figure": figure, "cell": _cell, "without_blank_columns": _without_blank_columns}
    environment.tests["table"] = lambda exhibit: isinstance(exhibit, Table)
    environment.globals |= {"inline": _inline, "plotly_js": _plotly_js}
    return environment


def _inline(name: str) -> Markup:
    return Markup((TEMPLATES / name).read_text(encoding="utf-8"))


def _plotly_js() -> Markup:
    package = find_spec("plotly")
    assert package is not None and package.origin is not None
    return Markup((Path(package.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8"))


def _without_blank_columns(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.loc[:, [not (len(cells) and cells.astype(str).eq("").all()) for _, cells in rows.items()]]


def _cell(value: object) -> str:
    if isinstance(value, float):
        if math.isnan(value):
            return "–"
        return f"{value:,.0f}" if 10_000 <= abs(value) < 1e15 else f"{value:.4g}"
    return "–" if value is None or str(value) in ("<NA>", "NaT") else str(value)
