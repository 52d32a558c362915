"""The register's rows for one class, as the stages receive them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tideward.arrays import Bools
from tideward.build.register.asset_figures import completed, in_listed_area
from tideward.build.register.inventory import Inventory
from tideward.files.ids import is_among
from tideward.files.years import plan_year
from tideward.problems import Notes
from tideward.scenario.schema.classes import AssetClass, Inspection
from tideward.scenario.schema.upkeep import STOPPED


@dataclass(frozen=True)
class Members:
    """The assets of one class, with their history.

    The frames have the standard columns, clean and typed, and every other column under its normalised header.
    `assets` is indexed by the row's number in `assets_file`. Its `length_m` and `consequence` are filled in, but
    `grade` may be missing.
    """

    name: str
    assets: pd.DataFrame
    inspections: pd.DataFrame
    works: pd.DataFrame
    assets_file: str
    start_year: int
    years: int
    start_month: int = 1

    @property
    def first_year(self) -> int:
        """`start_year`, as it is printed."""
        return plan_year(self.start_year, self.start_month)

    @property
    def in_area(self) -> Bools:
        """Whether each asset is in a listed flood area."""
        return in_listed_area(self.assets)

    @property
    def key(self) -> str:
        return f"classes.{self.name.removesuffix(STOPPED)}"

    def planned_as(self, name: str) -> Bools:
        return np.asarray(self.assets["planned_class"] == name)

    def part(self, name: str) -> "Members":
        """Those whose upkeep is kept, under the class's own name, or those whose upkeep is stopped."""
        chosen = self.planned_as(name)
        if chosen.all():
            return replace(self, name=name)
        assets = self.assets[chosen]
        inspections, works = (_history_of(assets, history) for history in (self.inspections, self.works))
        return replace(self, name=name, assets=assets, inspections=inspections, works=works)


def class_members(
    inventory: Inventory,
    name: str,
    spec: AssetClass,
    tiers: Mapping[str, Inspection],
    start_year: int,
    years: int,
    notes: Notes,
    start_month: int = 1,
) -> Members:
    """The whole class, whether or not its upkeep is kept."""
    tables, rows = inventory.tables, np.union1d(inventory.rows(name), inventory.rows(name + STOPPED))
    assets = completed(inventory.assets.iloc[rows], name, spec, tiers, tables.assets_file, notes)
    inspections, works = (_history_of(assets, history) for history in (tables.inspections, tables.works))
    return Members(name, assets, inspections, works, tables.assets_file, start_year, years, start_month)


def _history_of(assets: pd.DataFrame, history: pd.DataFrame) -> pd.DataFrame:
    return history[is_among(history["asset_id"], assets["asset_id"])]
