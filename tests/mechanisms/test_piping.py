import numpy as np
import pytest
from mechanisms.mechanism_values import values_for

from tideward.mechanisms.blanket import Heave, Uplift
from tideward.mechanisms.creep import Bligh, Lane
from tideward.mechanisms.sellmeijer import Sellmeijer, SellmeijerOriginal

SAND = {"seepage_length_m": 50, "aquifer_thickness_m": 30, "d70_m": 7.5e-4, "permeability_m_s": 1e-5}


def head(mechanism, **given):
    return mechanism.critical_head_m(values_for(mechanism, **{**SAND, **given}))


def level(mechanism, **given):
    return mechanism.critical_level(values_for(mechanism, **{**SAND, "polder_level_m": 1, **given}))


def test_sellmeijer_2011_agrees_with_vrtool():
    assert head(Sellmeijer()) == pytest.approx(14.525684, abs=1e-6)


def test_sellmeijer_original():
    found = head(SellmeijerOriginal(), aquifer_thickness_m=20, d70_m=2.08e-4, permeability_m_s=1e-4)
    assert found == pytest.approx(5.396, abs=5e-4)


def test_the_geometry_factor_passes_smoothly_through_a_square_aquifer():
    at_30 = 0.91 * 0.6 ** (0.28 / (0.6**2.8 - 1) + 0.04)
    found = head(Sellmeijer(), aquifer_thickness_m=[50 - 1e-7, 50, 50 + 1e-7]) / head(Sellmeijer()) * at_30
    assert found == pytest.approx([1.00571] * 3, abs=1e-5)


def test_uplift_and_heave():
    clay = {"blanket_thickness_m": 4, "blanket_weight_kn_m3": 18, "response_factor": 0.8}
    assert level(Uplift(), **clay) == pytest.approx(1 + 4 * (18 - 9.81) / 9.81 / 0.8)
    assert level(Heave(), **clay, critical_heave_gradient=0.3) == pytest.approx(1 + 0.3 * 4 / 0.8)


def test_failure_needs_uplift_heave_and_erosion_together():
    random = np.random.default_rng(0)
    water, thickness, weight = random.uniform([[0], [0], [11]], [[35], [30], [20]], (3, 3000))
    given = {"water_level_m": water, "blanket_thickness_m": thickness, "blanket_weight_kn_m3": weight}
    values = values_for(Sellmeijer(), **SAND, **given, polder_level_m=1, response_factor=0.5)
    pressure = 0.5 * (water - 1)
    parts = np.array(
        [
            pressure > thickness * (weight / 9.81 - 1),
            pressure / thickness > 0.5,
            water - 1 - 0.3 * thickness > 14.525684,
        ]
    )
    assert np.array_equal(Sellmeijer().margin(values) <= 0, parts.all(axis=0))
    assert (~parts & (parts.sum(axis=0) == 2)).any(axis=1).all(), "each part must be the one that holds somewhere"


def test_creep_rules():
    assert level(Bligh(soil="fine_sand")) == pytest.approx(1 + 50 / 18)
    assert level(Bligh(soil="coarse_sand"), seepage_loss_m=2) == pytest.approx(1 + 48 / 12)
    assert level(Lane(soil="fine_sand"), vertical_seepage_length_m=8) == pytest.approx(1 + (8 + 50 / 3) / 7)


def test_length_effect():
    assert Sellmeijer().length_effect == Bligh().length_effect == Lane().length_effect == (0.4, 300)
