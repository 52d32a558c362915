"""Condition grades as people write them, and other scales turned into grades."""

import math
import re
from collections.abc import Mapping

from tideward.files.names import normalised
from tideward.files.numbers import parse_number

GRADE_NAMES = ("very good", "good", "fair", "poor", "very poor")
_BY_NAME = {normalised(name): grade for grade, name in enumerate(GRADE_NAMES, 1)}
_WRITTEN = re.compile(
    r"(?:(?:cg|condition(?:grade)?|grade|level)[-:]?)?(?:0?([1-5])(?:[.,]0+)?(?:e\+?0+)?)?[-–—:.=(]*([a-z.-]*)\)?"
)
_WORD_FIRST = re.compile(r"^([a-z.]*(?:good|fair|poor))[-–(]?([1-5])\)?$")
_RANGE = re.compile(r"(-?[\d.]*?\d) *(?:\.\.|-|–|to) *(-?[\d.]+)")


def parse_grade(text: str) -> int | None:
    """3, 3.0, Fair, 3 - Fair or CG3. None for anything else, and where the number and the word disagree."""
    parts = _WRITTEN.fullmatch(_WORD_FIRST.sub(r"\2\1", normalised(text)))
    if parts is None:
        return None
    named = _BY_NAME.get(re.sub(r"^v\.?(?=good|poor)", "very", parts[2].replace("-", "")))
    if parts[1] is None:
        return named
    return int(parts[1]) if not parts[2] or named == int(parts[1]) else None


def scaled_grade(text: str, scale: Mapping[str, int | None]) -> int | None:
    """The grade of the first entry that the text matches, 0 if that entry means unknown, and None if none matches.

    An entry's key is a value, or an inclusive range such as `7..8` or `7-8`.
    """
    number = parse_number(text.replace(",", "."))
    for key, grade in scale.items():
        ends = _RANGE.fullmatch(str(key).strip())
        low, high = sorted(map(parse_number, ends.groups())) if ends else [parse_number(str(key))] * 2
        if normalised(key) == normalised(text) or (not math.isnan(number) and low <= number <= high):
            return grade or 0
    return None
