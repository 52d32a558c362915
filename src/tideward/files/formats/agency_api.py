"""The Environment Agency's asset API, flattened to the column names of its AIMS download."""

import re
from collections import defaultdict
from typing import Any

from tideward.files.formats.grid import cell_text
from tideward.files.names import counted
from tideward.files.numbers import parse_number
from tideward.problems import Notes

_RENAMED = {"notation": "asset_id", "label": "asset_name", "actualCondition": "current_condition", "@id": "uri"}
_CHOSEN = {
    "current_condition": "more than one grade, and the worst is used",
    "last_inspection_date": "more than one last inspection date, and the latest is used",
    "asset_length": "more than one length, and the longest is used",
    "asset_sub_type": "more than one sub-type, and the first is used",
    "asset_start_date": "more than one start date, and the latest is used",
    "year_last_refurbished": "more than one year of refurbishment, and the latest is used",
    "target_condition": "more than one target grade, and the best is used",
}


def is_agency_api(records: list[dict[str, Any]]) -> bool:
    return any("notation" in record and ("assetSubType" in record or "assetType" in record) for record in records)


def flattened_assets(records: list[dict[str, Any]], file: str, notes: Notes) -> list[dict[str, Any]]:
    several: dict[str, list[str]] = defaultdict(list)
    assets = []
    for record in records:
        asset = {"asset_id": "", "asset_sub_type": "", "current_condition": ""}
        for key, value in record.items():
            name = _RENAMED.get(key) or re.sub(r"(?<=[a-z])(?=[A-Z])", "_", key).lower()
            items = _current_areas(value) if name == "area" and isinstance(value, list) else value
            texts = list(dict.fromkeys(_label(item) for item in (items if isinstance(items, list) else [items])))
            asset[name], choice = _one_of(name, texts) if len(texts) > 1 else ("".join(texts), "")
            if choice:
                several[choice].append(cell_text(record.get("notation")))
        assets.append(asset)
    for choice, ids in several.items():
        shown = ", ".join(ids[:5]) + ", …" * (len(ids) > 5)
        notes.warn("", f"{counted(len(ids), 'asset')} ({shown}) had {choice}", file=file)
    return assets


def _current_areas(areas: list[Any]) -> list[Any]:
    """An asset also lists the area that it was in under the old regions, whose id is region-area."""
    return [
        area for area in areas if not (isinstance(area, dict) and re.search(r"/\d+-\d+$", area.get("@id", "")))
    ] or areas


def _label(value: Any) -> str:
    if isinstance(value, list):
        return _label(value[0]) if value else ""
    if not isinstance(value, dict):
        return cell_text(value)
    last = str(value.get("@id", "")).rpartition("/")[2]
    if level := re.fullmatch(r"level_(\d+)", last):
        return level[1]
    return _label(value.get("prefLabel") or value.get("label") or value.get("activitySubType") or last)


def _one_of(name: str, texts: list[str]) -> tuple[str, str]:
    if name == "asset_sub_type":
        return texts[0], _CHOSEN[name]
    if name.endswith("_date") or name == "year_last_refurbished":
        return max(texts), _CHOSEN.get(name, f"more than one {name}, and the latest is used")
    known = [text for text in texts if parse_number(text) not in (0, -1, 888, 999, 9999, -9999)] or texts
    if name in ("current_condition", "asset_length"):
        return max(known, key=parse_number), _CHOSEN[name]
    if name.endswith(("cl", "_sop", "_level", "_condition")):
        return min(known, key=parse_number), _CHOSEN.get(name, f"more than one {name}, and the lowest is used")
    return "; ".join(texts), ""
