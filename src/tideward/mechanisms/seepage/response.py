"""The exit gradient for each metre of head, as a smooth function that a few solves pin down."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline

from tideward.arrays import Floats
from tideward.mechanisms.lookup import Lookup
from tideward.mechanisms.seepage.flow import Flow, solve_flow
from tideward.mechanisms.seepage.foundation import Foundation

LOG_ANISOTROPY = np.linspace(np.log(0.025), np.log(2.5), 7)
DEPTH_SHARES = np.array([0.0, 0.02, 0.05, 0.1, 0.18, 0.3, 0.5, 0.75, 1.0])
SOLVES = 7
TABLE_TOLERANCE = 0.005


def deepest_scour_m(foundation: Foundation) -> float:
    """How far the table goes: a hole as deep as it is wide, or most of the way through the soil."""
    return min(foundation.scour_width_m, 0.8 * foundation.soil_depth_m)


def over_anisotropy(foundation: Foundation, anisotropy: Floats) -> Floats:
    """The gradient at any number of ratios, for one scour hole, from seven solves that span them."""
    logs = np.log(anisotropy)
    if np.ptp(logs) < 1e-6:
        return np.full(logs.shape, solve_flow(replace(foundation, anisotropy=float(anisotropy.flat[0]))).exit_gradient)
    nodes = np.linspace(logs.min(), logs.max(), SOLVES)
    solved = [solve_flow(replace(foundation, anisotropy=float(ratio))).exit_gradient for ratio in np.exp(nodes)]
    return np.asarray(np.exp(CubicSpline(nodes, np.log(solved))(logs)))


@lru_cache(maxsize=64)
def gradient_table(foundation: Foundation) -> Callable[[Floats, Floats], Floats]:
    """The gradient at any anisotropy and depth of scour. Each anisotropy's mesh serves every depth."""
    deepest = deepest_scour_m(foundation)
    depths = deepest * DEPTH_SHARES
    solved = []
    for ratio in np.exp(LOG_ANISOTROPY):
        flow = solve_flow(replace(foundation, anisotropy=float(ratio), scour_depth_m=0.5 * deepest), TABLE_TOLERANCE)
        solved.append([Flow(replace(flow.soil, scour_depth_m=depth), flow.basis).exit_gradient for depth in depths])
    rows, columns = np.linspace(LOG_ANISOTROPY[0], LOG_ANISOTROPY[-1], 61), np.linspace(0, deepest, 101)
    logs = CubicSpline(depths, CubicSpline(LOG_ANISOTROPY, np.log(solved))(rows), axis=1)(columns)
    # Past the table the hole is never taken to grow safer.
    beyond = np.maximum(2 * logs[:, -1] - logs[:, -2], logs[:, -1])
    table = Lookup(rows, np.append(columns, deepest + columns[1]), np.column_stack([logs, beyond]))
    return lambda anisotropy, depth_m: np.exp(np.minimum(table(np.log(anisotropy), depth_m), 50.0))
