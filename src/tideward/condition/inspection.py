"""How inspections err."""

import math

import numpy as np

from tideward.arrays import GRADES, Floats


def report_matrix(accuracy: float) -> Floats:
    """The true grade is reported with this chance, and the rest is split equally between its neighbours."""
    near = np.eye(GRADES, k=1) + np.eye(GRADES, k=-1)
    matrix: Floats = accuracy * np.eye(GRADES) + (1 - accuracy) * near / near.sum(axis=1, keepdims=True)
    return matrix


def detection_probability(intensity: Floats, median: float, std: float) -> Floats:
    """Φ((η − η50) / σ), where η is the share of a dimension that is lost: Mehrabani's equation 3.4."""
    return np.array([0.5 * math.erfc((median - share) / (std * math.sqrt(2))) for share in intensity])
