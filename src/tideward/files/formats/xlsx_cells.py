"""The cells of an .xlsx sheet that Calamine reads otherwise than they are shown.

It gives a failed or uncalculated formula as blank, and drops the leading zeros that a number format adds to an id.
"""

import functools
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

UNCALCULATED = "#FORMULA that has never been calculated"

_PLACE = re.compile(r'\br="([A-Z]+)(\d+)"')
_VALUE = re.compile(r"<v>([^<]+)</v>")
_NO_RESULT = re.compile(r"</f>\s*(?:<v ?/>|<v></v>)?\s*</c>")


def shown_cells(path: Path, sheet: str) -> Iterator[tuple[int, int, str]]:
    """Each such cell's row and column, from 0, and its text."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        if (member := _member(archive, sheet)) is None:
            return
        xml, widths = archive.read(member).decode(errors="replace"), _padded_styles(archive)
    if not (widths or 't="e"' in xml or _NO_RESULT.search(xml)):
        return
    for cell in re.finditer(r"<c ([^>]*[^/>])>.*?</c>", xml, re.DOTALL):
        if (text := _shown(cell[1], cell[0], widths)) and (place := _PLACE.search(cell[1])):
            yield int(place[2]) - 1, _column_number(place[1]) - 1, text


def far_corner(archive: zipfile.ZipFile, member: str, most_cells: int) -> str | None:
    """The corner of a sheet's filled cells, such as XFD900000, if the block up to it holds more than `most_cells`."""
    with archive.open(member) as sheet:
        declared = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', sheet.read(4096))
    if declared is None or _column_number(declared[1].decode()) * int(declared[2]) <= most_cells:
        return None
    # The declared extent also counts cells that are only coloured.
    row, letters = 1, "A"
    for cell in re.finditer(rb'<c [^>]*?\br="([A-Z]+)(\d+)"[^>/]*><(?:v|is|f)', archive.read(member)):
        row, letters = max(row, int(cell[2])), max(letters, cell[1].decode(), key=_column_number)
    return f"{letters}{row}" if row * _column_number(letters) > most_cells else None


def _column_number(letters: str) -> int:
    return functools.reduce(lambda number, letter: 26 * number + ord(letter) - 64, letters, 0)


def _shown(attributes: str, cell: str, widths: dict[str, int]) -> str | None:
    value = _VALUE.search(cell)
    if value is None:
        return UNCALCULATED if "<f" in cell and 't="str"' not in attributes else None
    if 't="e"' in attributes:
        return value[1]
    style = re.search(r'\bs="(\d+)"', attributes)
    if style and style[1] in widths and value[1].isdigit() and not re.search(r'\bt="[^n]', attributes):
        return value[1].zfill(widths[style[1]])
    return None


def _elements(archive: zipfile.ZipFile, member: str, where: str) -> list[ElementTree.Element]:
    return ElementTree.fromstring(archive.read(member)).findall(where) if member in archive.namelist() else []


def _member(archive: zipfile.ZipFile, name: str) -> str | None:
    sheets = [sheet for sheet in _elements(archive, "xl/workbook.xml", "{*}sheets/*") if sheet.get("name") == name]
    ids = [value for sheet in sheets for key, value in sheet.items() if key.endswith("}id")]
    for link in _elements(archive, "xl/_rels/workbook.xml.rels", "*"):
        target = link.get("Target", "")
        member = target[1:] if target.startswith("/") else f"xl/{target}"
        if link.get("Id") in ids and member in archive.namelist():
            return member
    return None


def _padded_styles(archive: zipfile.ZipFile) -> dict[str, int]:
    """The number of digits shown by each style whose format is all zeros."""
    widths = {
        each.get("numFmtId"): len(code)
        for each in _elements(archive, "xl/styles.xml", "{*}numFmts/*")
        if re.fullmatch("00+", code := each.get("formatCode", ""))
    }
    formats = [style.get("numFmtId") for style in _elements(archive, "xl/styles.xml", "{*}cellXfs/*")]
    return {str(style): widths[number] for style, number in enumerate(formats) if number in widths}
