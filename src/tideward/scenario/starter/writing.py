"""Writes a commented scenario that runs on a register as it stands."""

import json
import os
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from tideward.files.names import normalised
from tideward.files.options import ReadOptions
from tideward.files.records import read_assets
from tideward.problems import Notes
from tideward.scenario.starter.library import FALLBACK, StarterClass, starter_class

BUDGET_SHARE = 0.015
# In a small register, one long asset's repair must not take a whole year's money.
ROOM_BESIDE_DEAREST = 1.5


def write_starter(folder: Path, assets_file: Path, options: ReadOptions, notes: Notes, *, force: bool = False) -> Path:
    path = folder / "scenario.yaml"
    if path.exists() and not force:
        notes.problem("", "is already there", "Choose another folder, or add --force to replace it", file=str(path))
    assets = read_assets(assets_file, options, notes)
    if assets.empty:
        notes.problem("", "has no assets", "Give at least one row under the header", file=str(assets_file))
    notes.raise_problems()
    labels = assets["class"].fillna("")
    entries = labels.map({label: starter_class(label) for label in labels.unique()})
    used = list(dict.fromkeys([*entries.value_counts().index, FALLBACK]))
    budget, basis = _budget(assets, entries)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"tojson": lambda value: json.dumps(value, ensure_ascii=False), "cost": _cost}
    text = environment.get_template("scenario.yaml.jinja").render(
        name=f"Plan for {assets_file.stem}",
        register_name=" ".join(assets_file.name.split()),
        start_year=date.today().year + 1,
        assets=_table(assets_file, folder, options),
        budget=budget,
        budget_basis=basis,
        fallback=FALLBACK.name,
        classes=[(entry, _labels(labels[entries == entry], entry), int((entries == entry).sum())) for entry in used],
    )
    folder.mkdir(parents=True, exist_ok=True)
    path.write_text(text.rstrip() + "\n", encoding="utf-8")
    return path


def _labels(labels: pd.Series, entry: StarterClass) -> list[str]:
    """The fallback lists none, so that its use is reported."""
    distinct = {normalised(label): label for label in sorted(labels.unique())}
    return [] if entry == FALLBACK else [label for key, label in distinct.items() if key != normalised(entry.name)]


def _cost(sums: tuple[int, int]) -> str:
    return f"{{fixed: {sums[0]}, per_m: {sums[1]}}}" if sums[1] else f"{{fixed: {sums[0]}}}"


def _budget(assets: pd.DataFrame, entries: pd.Series) -> tuple[int, str]:
    length = assets["length_m"].fillna(entries.map(lambda entry: entry.length_m)).to_numpy(float)
    replace, repair = (np.array([getattr(entry, name) for entry in entries]) for name in ("replace", "repair"))
    share = BUDGET_SHARE * float((replace[:, 0] + replace[:, 1] * length).sum())
    dearest = ROOM_BESIDE_DEAREST * float((repair[:, 0] + repair[:, 1] * length).max())
    step = 10 ** (int(np.log10(max(share, dearest))) - 1)
    basis = f"{BUDGET_SHARE:.1%} of what replacing everything would cost"
    if share < dearest:
        basis = f"{ROOM_BESIDE_DEAREST} times the dearest repair"
    return int(np.ceil(max(share, dearest) / step) * step), basis


def _table(file: Path, folder: Path, options: ReadOptions) -> Any:
    file, folder = file.resolve(), folder.resolve()
    near = file.is_relative_to(folder.parent) or (len(folder.parents) > 2 and file.is_relative_to(folder.parents[1]))
    path = Path(os.path.relpath(file, folder) if near else file).as_posix()
    settings = {key: value for key, value in asdict(options).items() if value}
    return {"file": path, **settings} if settings else path
