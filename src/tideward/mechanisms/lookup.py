"""A table of finite-element results, which stands in for the solver when a mechanism is sampled."""

from dataclasses import dataclass

import numpy as np

from tideward.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Lookup:
    """Straight between its rising `rows` and `columns`, and straight on beyond them."""

    rows: Floats
    columns: Floats
    values: Floats

    def __call__(self, row: Floats, column: Floats) -> Floats:
        (i, down), (j, across) = _cell(self.rows, row), _cell(self.columns, column)
        upper = self.values[i, j] * (1 - across) + self.values[i, j + 1] * across
        lower = self.values[i + 1, j] * (1 - across) + self.values[i + 1, j + 1] * across
        return np.asarray(upper + down * (lower - upper))


def _cell(nodes: Floats, at: Floats) -> tuple[Ints, Floats]:
    index = np.clip(np.searchsorted(nodes, at) - 1, 0, len(nodes) - 2)
    return index, (at - nodes[index]) / (nodes[index + 1] - nodes[index])
