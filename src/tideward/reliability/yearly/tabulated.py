"""Yearly failure probabilities from fragility curves that are given as a table."""

from collections.abc import Sequence

import numpy as np

from tideward.arrays import Floats
from tideward.reliability.yearly.hazard import Hazard
from tideward.reliability.yearly.result import YearlyFailure, load_influence, thinned


def tabulated_failure(
    levels: Floats, curves: Floats, offset: Floats, hazard: Hazard, shifts: Sequence[float]
) -> YearlyFailure:
    """For assets whose `curves` (conditions, levels) stand at `levels` plus their `offset` plus each of `shifts`."""
    cells = np.stack(
        [_cell_means(levels, curves, hazard.grid.nodes - (offset + shift)[:, None]) for shift in shifts], 1
    )
    probability = hazard.yearly(np.clip(cells @ hazard.cell_mass, 0.0, 1.0)).transpose(0, 3, 1, 2)
    influence = load_influence(cells[:, 0, len(curves) // 2], hazard)
    return YearlyFailure(probability, np.zeros(len(offset)), *thinned(cells[:, 0], hazard), influence, {})


def _cell_means(levels: Floats, curves: Floats, nodes: Floats) -> Floats:
    """(assets, conditions, cells), from the curves' exact integrals, so that a step between two nodes is not missed."""
    widths = np.diff(levels)
    areas = np.pad(np.cumsum(widths * (curves[:, 1:] + curves[:, :-1]) / 2, axis=1), ((0, 0), (1, 0)))
    inside = np.clip(nodes, levels[0], levels[-1])
    piece = np.minimum(np.searchsorted(levels, inside, "right") - 1, len(widths) - 1)
    into = inside - levels[piece]
    value = curves[:, piece] + into * (np.diff(curves) / widths)[:, piece]
    integral = areas[:, piece] + into * (curves[:, piece] + value) / 2 + (nodes - inside) * value
    means = np.concatenate([value[..., :1], np.diff(integral) / np.diff(nodes), value[..., -1:]], axis=2)
    by_asset: Floats = np.clip(means.transpose(1, 0, 2), 0.0, 1.0)
    return by_asset
