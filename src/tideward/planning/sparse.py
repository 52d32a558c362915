"""Matrices by their non-zero entries, in a form that compiled kernels take."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tideward.arrays import Floats


class Rows(NamedTuple):
    """Row r has the entries `first[r]:first[r + 1]`. Unsigned indices spare the kernels a test for negative ones."""

    first: NDArray[np.uint32]
    column: NDArray[np.uint32]
    value: Floats


def sparse_rows(matrices: Floats) -> Rows:
    """The rows of a matrix, or of a stack of them one after another."""
    dense = matrices.reshape(-1, matrices.shape[-1])
    row, column = np.divmod(np.flatnonzero(dense != 0), dense.shape[1])
    first = np.searchsorted(row, np.arange(len(dense) + 1))
    return Rows(first.astype(np.uint32), column.astype(np.uint32), dense[row, column].astype(float))
