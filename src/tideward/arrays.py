"""The array types that the numerical packages pass to each other."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

GRADES = 5


def last_summed(array: Floats) -> Floats:
    """The sum over a short last axis, which NumPy's own `sum` takes several times as long to find."""
    total = array[..., 0].copy()
    for index in range(1, array.shape[-1]):
        total += array[..., index]
    return total
