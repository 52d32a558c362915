"""Charts and tables as plain data, which any stage can make and the report can draw."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from numpy.typing import ArrayLike

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Axis:
    """`label` includes the unit, as in "Water level (m)"."""

    label: str
    log: bool = False
    limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class Series:
    """Points of one colour. NaN breaks a line, and `low` and `high` draw a band about it.

    Series with the same `colour` index share a colour. An "area" is a filled polygon; "stack" piles series up.
    """

    name: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "dashed", "markers", "bars", "area", "stack"] = "line"
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    colour: int | None = None


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    caption: str = ""
    equal_scale: bool = False
    horizontal: bool = False


@dataclass(frozen=True)
class Surface:
    """Filled contours of `values[j, i]` at (`x_values[i]`, `y_values[j]`)."""

    title: str
    x: Axis
    y: Axis
    z: Axis
    x_values: ArrayLike
    y_values: ArrayLike
    values: ArrayLike
    caption: str = ""


@dataclass(frozen=True)
class Table:
    """`name` is the stem of the table's CSV file, and its key in the Python interface."""

    name: str
    title: str
    rows: "pd.DataFrame"
    caption: str = ""


Exhibit = Chart | Surface | Table


@dataclass(frozen=True)
class Findings:
    """One titled part of a report: a few plain sentences, then its exhibits."""

    title: str
    paragraphs: Sequence[str]
    exhibits: Sequence[Exhibit]

    @property
    def tables(self) -> "dict[str, pd.DataFrame]":
        return {exhibit.name: exhibit.rows for exhibit in self.exhibits if isinstance(exhibit, Table)}
