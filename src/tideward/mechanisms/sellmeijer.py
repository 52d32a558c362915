"""Backward erosion piping by Sellmeijer's two rules, with uplift and heave."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tideward.arrays import Floats
from tideward.mechanisms import blanket
from tideward.mechanisms.mechanism import WATER_LEVEL, Input, Mechanism, Scatter, Values
from tideward.mechanisms.sea_state import GRAVITY, above_zero

WATER_VISCOSITY_M2_S = 1.33e-6
REFERENCE_D70_M = 2.08e-4

SEEPAGE_LENGTH = Input("seepage_length_m", "m", "L, from the entry point to the exit point, as built", positive=True)
AQUIFER = (
    SEEPAGE_LENGTH,
    Input("aquifer_thickness_m", "m", "D, of the sand layer", positive=True),
    Input("d70_m", "m", "grain size that 70% by weight is finer than", valid=(1.5e-4, 4.3e-4), positive=True),
    Input("permeability_m_s", "m/s", "k, of the sand layer", valid=(1e-6, 1e-2), positive=True),
    Input("drag_factor", "", "η, White's constant", 0.25, positive=True, published=True),
)


def _rule_inputs(bedding_angle_deg: float, density: float, *, scatter_published: bool) -> tuple[Input, ...]:
    scatter = Scatter("lognormal", std=0.12)
    return (
        Input("bedding_angle_deg", "°", "θ", bedding_angle_deg, possible=(0.0, 60.0), positive=True, published=True),
        Input("relative_grain_density", "", "γp / γw, of grains under water", density, positive=True, published=True),
        Input("piping_model_factor", "", "multiplies Hc", 1.0, scatter, positive=True, published=scatter_published),
    )


@dataclass(frozen=True)
class Piping(Mechanism):
    """Fails when uplift, heave and backward erosion all happen. With no blanket only the last matters."""

    damage = ("seepage_loss_m",)
    length_effect = blanket.PIPING_LENGTH_EFFECT

    @abstractmethod
    def rule_inputs(self) -> Sequence[Input]:
        """The constants that the rule was calibrated with."""

    @abstractmethod
    def critical_gradient(self, values: Values, length: Floats) -> Floats:
        """Hc / L."""

    def inputs(self) -> Sequence[Input]:
        cover = (blanket.THICKNESS, blanket.RESPONSE, *blanket.UPLIFT_INPUTS, blanket.HEAVE_GRADIENT)
        return (blanket.POLDER_LEVEL, *AQUIFER, *self.rule_inputs(), *cover)

    def critical_head_m(self, values: Values) -> Floats:
        length = above_zero(values[SEEPAGE_LENGTH.name] - values["seepage_loss_m"])
        return values["piping_model_factor"] * length * self.critical_gradient(values, length)

    def critical_level(self, values: Values) -> Floats:
        erosion = values[blanket.POLDER_LEVEL.name] + 0.3 * blanket.thickness(values) + self.critical_head_m(values)
        return np.maximum(erosion, np.maximum(blanket.uplift_level(values), blanket.heave_level(values)))

    def margin(self, values: Values) -> Floats:
        return self.critical_level(values) - values[WATER_LEVEL]


@dataclass(frozen=True)
class Sellmeijer(Piping):
    """Piping under a dike: uplift, heave and backward erosion together (Sellmeijer and others 2011).

    Erosion needs h − h_exit − 0.3 d > Hc = L · η (γp/γw) tan θ · d70m (κ L)^(−1/3) (d70/d70m)^0.4 ·
    0.91 (D/L)^(0.28 / ((D/L)^2.8 − 1) + 0.04), with d70m = 0.208 mm and κ = 1.33e-6 k / g.
    """

    name = "sellmeijer"

    def rule_inputs(self) -> Sequence[Input]:
        return _rule_inputs(37.0, 16.5 / blanket.WATER_WEIGHT_KN_M3, scatter_published=True)

    def critical_gradient(self, values: Values, length: Floats) -> Floats:
        grains = REFERENCE_D70_M * (above_zero(values["d70_m"]) / REFERENCE_D70_M) ** 0.4
        geometry = 0.91 * _thickness_factor(values, length, 0.04)
        return values["drag_factor"] * _resistance(values) * grains / _flow_scale(values, length) * geometry


@dataclass(frozen=True)
class SellmeijerOriginal(Piping):
    """Piping under a dike: uplift, heave and backward erosion together (Weijers and Sellmeijer 1993).

    Erosion needs h − h_exit − 0.3 d > Hc = α c (γp/γw) tan θ (0.68 − 0.10 ln c) L, with c = η d70 (κ L)^(−1/3) and
    α = (D/L)^(0.28 / ((D/L)^2.8 − 1)). The model factor's scatter is borrowed from the 2011 rule.
    """

    name = "sellmeijer_original"

    def rule_inputs(self) -> Sequence[Input]:
        return _rule_inputs(41.0, 1.65, scatter_published=False)

    def critical_gradient(self, values: Values, length: Floats) -> Floats:
        sand = above_zero(values["drag_factor"] * values["d70_m"] / _flow_scale(values, length))
        erosion = sand * np.maximum(0.68 - 0.1 * np.log(sand), 0.0)
        return _thickness_factor(values, length, 0.0) * _resistance(values) * erosion


def _resistance(values: Values) -> Floats:
    return values["relative_grain_density"] * np.tan(np.radians(np.clip(values["bedding_angle_deg"], 0.0, 89.0)))


def _flow_scale(values: Values, length: Floats) -> Floats:
    """(κ L)^(1/3)."""
    return np.cbrt(WATER_VISCOSITY_M2_S / GRAVITY * np.maximum(values["permeability_m_s"], 1e-15) * length)


def _thickness_factor(values: Values, length: Floats, extra_power: float) -> Floats:
    """(D/L)^(0.28 / ((D/L)^2.8 − 1) + extra), written so that it passes smoothly through D = L."""
    log_ratio = np.log(above_zero(values["aquifer_thickness_m"]) / length)
    stretched = np.where(log_ratio == 0, 1e-12, 2.8 * log_ratio)
    return np.exp(0.1 * stretched / np.expm1(stretched) + extra_power * log_ratio)
