"""Inputs for calling a mechanism directly."""

import numpy as np


def values_for(mechanism, **given):
    """The given values, over the mechanism's defaults and no damage."""
    defaults = {item.name: item.default for item in mechanism.inputs() if item.default is not None}
    merged = {**defaults, **dict.fromkeys(mechanism.damage, 0.0), **given}
    return {name: np.asarray(value, dtype=float) for name, value in merged.items()}
