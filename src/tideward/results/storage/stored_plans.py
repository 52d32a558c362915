"""The model and the policies of a run, as kept in its results folder.

`policies.zip` holds `index.json`, which states the format's version, and one compressed array for each field of each
cohort, its dynamics and its policies under each plan. Version 2 adds the flood areas, each cohort's response to a
flood, the mending of failures, what is firm, and where the search ended. It also keeps an array that only repeats along
an axis once, with its `.shape`.
"""

import json
import zipfile
from dataclasses import fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from tideward.arrays import Floats
from tideward.files.output.moves import finish_moves
from tideward.files.years import plan_year
from tideward.planning.areas.model import Areas
from tideward.planning.areas.response import FloodResponse, Losses
from tideward.planning.firm.terms import FirmTerms
from tideward.planning.model import Cohort, Dynamics, Portfolio
from tideward.planning.policy import Plan, Policies, narrowed
from tideward.problems import InputError, Problem
from tideward.results.storage.packed_arrays import packed, unpacked
from tideward.threads import in_threads

FILE_NAME = "policies.zip"
FORMAT_VERSION = 2
SHAPE = ".shape"

Entries = dict[str, bytes]

# The format's names for fields that the model calls something else.
STORED_NAMES = {"strength": "level", "observation": "report", "terminal_cost": "end_charge"}
FIELD_NAMES = {stored: name for name, stored in STORED_NAMES.items()}


class PlanIndex(TypedDict):
    asset_ids: list[list[str]]  # For each cohort.
    plan_ids: list[str]
    recommended: str
    start_year: int
    start_month: int
    currency: str | None


def _entries(prefix: str, record: Any) -> Entries:
    values = {STORED_NAMES.get(field.name, field.name): getattr(record, field.name) for field in fields(record)}
    entries = {}
    for name, value in values.items():
        if isinstance(value, np.ndarray):
            once = value[tuple(slice(None if step else 1) for step in value.strides)]
            entries[f"{prefix}/{name}"] = packed(once)
            if once.shape != value.shape:
                entries[f"{prefix}/{name}{SHAPE}"] = packed(np.array(value.shape))
    return entries


def plan_entries(plan_id: str, plan: Plan) -> Entries:
    def of_cohort(index: int) -> Entries:
        prefix, policies = f"plans/{plan_id}/{index}", plan[index]
        entries = _entries(prefix, replace(policies, next=policies.next.astype(np.uint16)))
        return entries | {f"{prefix}/mends": packed(np.array(policies.mends))}

    return {name: content for own in in_threads(of_cohort, range(len(plan))) for name, content in own.items()}


def model_entries(portfolio: Portfolio, prices: Floats | None, index: PlanIndex) -> Entries:
    entries = _entries("portfolio", portfolio) | ({} if prices is None else {"prices": packed(prices)})
    for number, cohort in enumerate(portfolio.cohorts):
        entries |= _entries(f"cohorts/{number}", cohort) | _entries(f"dynamics/{number}", cohort.dynamics)
    if portfolio.areas is not None:
        entries |= _area_entries(portfolio.areas)
    cohorts = [
        {"name": cohort.name}
        | {key: getattr(cohort.dynamics, key) for key in ("works", "inspections", "after_failure")}
        for cohort in portfolio.cohorts
    ]
    whole = {"format_version": FORMAT_VERSION, "pots": portfolio.pots, "cohorts": cohorts, **index}
    return entries | {"index.json": json.dumps(whole).encode()}


def firm_entries(terms: FirmTerms, prices: Floats, flood_areas: list[str]) -> Entries:
    """`flood_areas` has each asset's, or is blank."""
    plain = {"years": np.array(terms.years), "prices": prices, "flood_area": np.array(flood_areas, str)}
    return _entries("firm", terms) | {f"firm/{name}": packed(array) for name, array in plain.items()}


def _area_entries(areas: Areas) -> Entries:
    entries = _entries("areas", areas) | _entries("losses", areas.losses)
    for number, response in enumerate(areas.responses):
        entries |= {} if response is None else _entries(f"responses/{number}", response)
    return entries


def write_entries(path: Path, entries: Entries) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in entries.items():
            archive.writestr(zipfile.ZipInfo(name), content)


class StoredPlans:
    def __init__(self, folder: Path | str, name: str = FILE_NAME) -> None:
        finish_moves(Path(folder))
        self._path = Path(folder) / name
        if not self._path.is_file():
            mend = "Give the folder that 'tideward run' wrote, for a scenario that makes plans"
            raise InputError([Problem(str(folder), "", f"has no {FILE_NAME}", mend)])
        self._index = json.loads(self._read("index.json")["index.json"])
        if self._index["format_version"] > FORMAT_VERSION:
            raise InputError([Problem(str(self._path), "", "was written by a newer Tideward", "Upgrade Tideward")])
        self.asset_ids: tuple[tuple[str, ...], ...] = tuple(map(tuple, self._index["asset_ids"]))
        self.plan_ids: tuple[str, ...] = tuple(self._index["plan_ids"])
        self.recommended: str = self._index["recommended"]
        self.start_year: int = plan_year(self._index["start_year"], self._index.get("start_month", 1))
        self.activities = [(tuple(each["works"]), tuple(each["inspections"])) for each in self._index["cohorts"]]
        self.currency: str | None = self._index["currency"]

    @cached_property
    def portfolio(self) -> Portfolio:
        cohorts = []
        for number, names in enumerate(self._index["cohorts"]):
            activities: dict[str, Any] = {"works": tuple(names["works"]), "inspections": tuple(names["inspections"])}
            activities["after_failure"] = names.get("after_failure", 0)
            dynamics = Dynamics(**activities, **self.arrays(f"dynamics/{number}/"))
            cohorts.append(Cohort(name=names["name"], dynamics=dynamics, **self.arrays(f"cohorts/{number}/")))
        pots = tuple(self._index["pots"])
        return Portfolio(cohorts=tuple(cohorts), pots=pots, areas=self._areas(), **self.arrays("portfolio/"))

    def _areas(self) -> Areas | None:
        if not (arrays := self.arrays("areas/")):
            return None
        stored = [self.arrays(f"responses/{number}/") for number in range(len(self.asset_ids))]
        return Areas(
            responses=tuple(FloodResponse(**each) if each else None for each in stored),
            cohort_sizes=tuple(map(len, self.asset_ids)),
            losses=Losses(**self.arrays("losses/")),
            **arrays,
        )

    @cached_property
    def prices(self) -> Floats | None:
        """(pots, years): what one more unit of money would save, from the optimal plan."""
        prices: Floats | None = self.arrays("prices").get("")
        return prices

    def firm(self) -> tuple[FirmTerms, Floats, list[str]] | None:
        """What `firm_entries` kept, if the run made that plan."""
        if not (arrays := self.arrays("firm/")):
            return None
        years, prices, flood_areas = (arrays.pop(name) for name in ("years", "prices", "flood_area"))
        return FirmTerms(int(years), **arrays), prices, flood_areas.tolist()

    def plan(self, plan_id: str) -> Plan:
        return tuple(self.policies(plan_id, cohort) for cohort in range(len(self.asset_ids)))

    def policies(self, plan_id: str, cohort: int) -> Policies:
        if plan_id not in self.plan_ids:
            mend = f"Use one of {', '.join(self.plan_ids)}"
            raise InputError([Problem(str(self._path.parent), "", f"has no plan '{plan_id}'", mend)])
        arrays = self.arrays(f"plans/{plan_id}/{cohort}/")
        return Policies(mends=bool(arrays.pop("mends", True)), next=narrowed(arrays.pop("next")), **arrays)

    def arrays(self, prefix: str) -> dict[str, Any]:
        stored = {name.removeprefix(prefix): unpacked(content) for name, content in self._read(prefix).items()}
        for name in [name.removesuffix(SHAPE) for name in stored if name.endswith(SHAPE)]:
            stored[name] = np.broadcast_to(stored[name], stored.pop(name + SHAPE))
        return {FIELD_NAMES.get(name, name): array for name, array in stored.items()}

    def _read(self, prefix: str) -> Entries:
        try:
            with zipfile.ZipFile(self._path) as archive:
                return {name: archive.read(name) for name in archive.namelist() if name.startswith(prefix)}
        except zipfile.BadZipFile:
            raise InputError([Problem(str(self._path), "", "is damaged", "Run the scenario again")]) from None
