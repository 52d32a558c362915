"""A graded mesh of the soil as if it had no scour hole, which the solver bends into shape."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from skfem import MeshQuad

from tideward.arrays import Floats
from tideward.mechanisms.seepage.foundation import Foundation

GROWTH = 0.9
HOLE_CELLS = 12


def graded(sizes: Mapping[float, float]) -> Floats:
    """Lines through each key, spaced by its value there, and more widely with distance."""
    keys, wanted = np.array(list(sizes)), np.array(list(sizes.values()))
    half = np.geomspace(1e-7, 0.5, 150)
    shares = np.concatenate([[0.0], half, 1 - half[-2::-1], [1.0]])
    lines = [keys.min(keepdims=True)]
    for start, end in pairwise(np.sort(keys)):
        points = start + (end - start) * shares
        spacing = (wanted + GROWTH * np.abs(points[:, None] - keys)).min(axis=1)
        cells = np.append(0.0, np.cumsum(2 * np.diff(points) / (spacing[1:] + spacing[:-1])))
        inner = np.linspace(0, cells[-1], max(round(cells[-1]), 1) + 1)[1:-1]
        lines.append(np.append(np.interp(inner, cells, points), end))
    return np.concatenate(lines)


def _lines(soil: Foundation, coarseness: float) -> tuple[Floats, Floats]:
    left, right, depth = soil.domain()
    least = min(size for size in (soil.floor_width_m, *soil.depths_m) if size > 0)
    corner = coarseness * least / 20
    toe = corner if max(soil.floor_depth_m, soil.downstream_cutoff_m) else min(corner, soil.exit_depth_m / 4)
    cells = max(round(max(HOLE_CELLS, 3 * len(soil.scour_profile)) / coarseness), 2)
    across = {left: np.inf, right: np.inf, -soil.floor_width_m: corner, 0.0: toe}
    if soil.scour_depth_m:
        across = dict.fromkeys(np.linspace(0, soil.scour_width_m, cells + 1), soil.scour_width_m / cells) | across
    down = {-depth: np.inf, -soil.exit_depth_m: coarseness * soil.exit_depth_m, 0.0: 2 * toe}
    down |= {-level: max(corner, coarseness * level / 20) for level in soil.depths_m if level}
    return graded(across), graded(down)


def soil_mesh(soil: Foundation, coarseness: float = 1.0) -> Any:
    """Quadrilaterals about the floor, with a slit along each cut-off. `soil` is isotropic."""
    whole = MeshQuad.init_tensor(*_lines(soil, coarseness))
    points, cells = whole.p, whole.t
    x, y = points[:, cells].mean(axis=1)
    cells = cells[:, ~((x > -soil.floor_width_m) & (x < 0) & (y > -soil.floor_depth_m))]
    for place, depth in ((-soil.floor_width_m, soil.upstream_cutoff_m), (0.0, soil.downstream_cutoff_m)):
        on_slit = (points[0] == place) & (points[1] > -depth)
        downstream = points[0, cells].mean(axis=0) > place
        cells = np.where(on_slit[cells] & downstream, cells + points.shape[1], cells)
        points = np.hstack([points, points])
    used, renumbered = np.unique(cells, return_inverse=True)
    return MeshQuad(np.ascontiguousarray(points[:, used]), np.ascontiguousarray(renumbered.reshape(cells.shape)))
