"""Writes a `.pomdp` file, with every digit that a number needs to be read back unchanged."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from tideward.files.pomdp_format.contents import PomdpFile

RESERVED = re.compile(
    r"discount|values|states|actions|observations|[TOR]|uniform|identity|reward|cost|start|reset|(in|ex)clude"
)


def pomdp_lines(contents: PomdpFile, comments: Sequence[str] = ()) -> Iterator[str]:
    states, actions, observations = map(_legal, (contents.states, contents.actions, contents.observations))
    yield from (f"# {line}" for comment in comments for line in comment.splitlines())
    yield f"discount: {_number(contents.discount)}"
    yield f"values: {contents.values}"
    yield f"states: {' '.join(states)}"
    yield f"actions: {' '.join(actions)}"
    yield f"observations: {' '.join(observations)}"
    yield f"start: {' '.join(map(_number, contents.start.tolist()))}"
    for (action, state, new), chance in zip(contents.moves.T.tolist(), contents.move_chance.tolist(), strict=True):
        yield f"T: {actions[action]} : {states[state]} : {states[new]} {_number(chance)}"
    for action, rows in zip(actions, contents.observation, strict=True):
        yield f"O: {action}"
        yield from (" ".join(map(_number, row)) for row in rows.tolist())
    for action, state in np.argwhere(contents.value).tolist():
        yield f"R: {actions[action]} : {states[state]} : * : * {_number(float(contents.value[action, state]))}"


@lru_cache(maxsize=4096)
def _number(value: float) -> str:
    """The format's grammar has no exponents."""
    return np.format_float_positional(value, trim="0")


def _legal(names: Sequence[str]) -> list[str]:
    """Distinct names of letters, digits, hyphens and underscores, which begin with a letter."""
    legal: dict[str, None] = {}
    for name in names:
        word = re.sub(r"[^A-Za-z0-9_-]", "_", name)
        word = word if word[:1].isalpha() and not RESERVED.fullmatch(word) else f"n{word}"
        while word in legal:
            word += "_"
        legal[word] = None
    return list(legal)
