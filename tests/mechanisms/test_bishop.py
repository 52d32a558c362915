from itertools import product

import numpy as np
import pytest
from mechanisms.mechanism_values import values_for

from tideward.mechanisms.bishop import Bishop, Soil
from tideward.mechanisms.slope.circle import arc
from tideward.mechanisms.slope.search import least_factors, worst_circles

DRY = {"polder_level_m": -99, "water_level_m": -99}
SLOPE = {"crest_level_m": 10, "ground_level_m": 0, "crest_width_m": 20, "slope_cot": 2, "inner_slope_cot": 2}
LAYERED = Bishop((Soil("clay", -1, 8, 26, 16, 17), Soil("peat", -3, 5, 14, 11, 12), Soil("sand", -9, 1, 31, 18, 20)))
DIKE = {
    "crest_level_m": 6,
    "ground_level_m": 0,
    "crest_width_m": 3,
    "slope_cot": 3,
    "inner_slope_cot": 3,
    "polder_level_m": -0.5,
    "water_level_m": 5.5,
}


def prepared(mechanism, values):
    return mechanism.prepare({name: float(values[name]) for name in mechanism.geometry})


def test_acads_1a():
    slope = Bishop((Soil("fill", -5, 3, 19.6, 20),))
    values = values_for(slope, **SLOPE, **DRY)
    assert slope.safety_factor(values) == pytest.approx(0.985, abs=0.001)
    assert prepared(slope, values).safety_factor(values) == pytest.approx(0.985, abs=0.001)


def test_taylors_stability_number_for_a_steep_undrained_slope():
    slope = Bishop((Soil("clay", 0, 40, 0, 20),))
    values = values_for(slope, **{**SLOPE, "inner_slope_cot": 1 / np.tan(np.radians(60))}, **DRY)
    assert slope.safety_factor(values) == pytest.approx(40 / (0.191 * 20 * 10), rel=0.01)


def test_dry_sand_tends_to_the_infinite_slope():
    slope = Bishop((Soil("sand", -5, 0, 33, 19),))
    found = slope.safety_factor(values_for(slope, **SLOPE, **DRY))
    assert found == pytest.approx(2 * np.tan(np.radians(33)), rel=0.005)


def plain_factor(centre_x, centre_z, radius, crest_load):
    """Bishop's formula for LAYERED and DIKE on a fine grid of slices, by plain iteration."""
    edges = np.linspace(centre_x - radius, centre_x + radius, 20_001)
    x, width = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    top, base = np.interp(x, [-21, -3, 0, 18], [0, 6, 6, 0]), centre_z - np.sqrt(radius**2 - (x - centre_x) ** 2)
    x, top, base = x[base < top], top[base < top], base[base < top]
    water = np.interp(x, [-4.5, 18], [5.5, -0.5])
    stress = 9.81 * np.maximum(water - top, 0) + crest_load * ((x > -3) & (x < 0))
    for upper, lower, dry, wet in [(99, -1, 16, 17), (-1, -3, 11, 12), (-3, -9, 18, 20)]:
        stress += dry * (np.clip(top, lower, upper) - np.clip(base, lower, upper))
        stress += (wet - dry) * (np.clip(np.clip(water, base, top), lower, upper) - np.clip(base, lower, upper))
    layer = (base < -1).astype(int) + (base < -3 - 1e-6)
    cohesion, friction = np.array([8, 5, 1])[layer], np.tan(np.radians([26, 14, 31]))[layer]
    sine, cosine = (centre_x - x) / radius, (centre_z - base) / radius
    flooded = max(water[0] - top[0], 0)
    driving = (stress * width * sine).sum() + 9.81 / 2 * flooded**2 * (centre_z - top[0] - flooded / 3) / radius
    strength = width * (cohesion + (stress - 9.81 * np.maximum(water - base, 0)) * friction)
    factor = 2.0
    for _ in range(60):
        factor = (strength / (cosine + sine * friction / factor)).sum() / driving
    return factor


@pytest.mark.parametrize("circle", [(-0.3, 1.0, 0.8, 0), (-0.2, 1.5, 1.0, 1), (-1.5, 2.0, 0.8, 2), (0.2, 0.9, 0.5, 2)])
def test_the_kernel_agrees_with_a_plain_statement(circle):
    section, circle = LAYERED.sections(values_for(LAYERED, **DIKE, crest_load_kpa=13)), np.array(circle)
    expected = plain_factor(*arc(section, circle)[:3], crest_load=13)
    assert least_factors(section[None], circle[None])[0] == pytest.approx(expected, rel=0.003)


def test_the_search_does_as_well_as_brute_force_and_finds_the_weak_layer():
    sections = LAYERED.sections(values_for(LAYERED, **{**DIKE, "water_level_m": [0, 3, 6]}))
    grid = product(np.linspace(-2, 0.5, 26), np.linspace(0.6, 3, 25), np.linspace(0.1, 1, 19), range(3))
    factors, circles = worst_circles(sections)
    assert factors == pytest.approx(least_factors(sections, np.array(list(grid))), rel=0.002)
    assert (circles[:, 2:] == 1).all()


def test_chosen_circles_stand_in_for_the_search_on_soils_that_they_were_not_chosen_on():
    values = values_for(LAYERED, **DIKE)
    quick, random = prepared(LAYERED, values), np.random.default_rng(7)
    for soil in LAYERED.soils:
        for item, spread in (("cohesion_kpa", 0.3), ("friction_deg", 0.1), ("weight_kn_m3", 0.04)):
            values[f"{soil.name}_{item}"] = getattr(soil, item) * random.lognormal(0, spread, 300)
    values["water_level_m"], values["slope_loss"] = random.uniform(0, 6, 300), random.uniform(0, 0.35, 300)
    excess = quick.safety_factor(values) / LAYERED.safety_factor(values) - 1
    assert np.median(excess) < 0.002
    assert np.abs(excess).max() < 0.02


@pytest.mark.parametrize(
    ("soils", "change", "complaint"),
    [
        ((), {}, "no soil"),
        (LAYERED.soils[::-1], {}, "from the top down"),
        (LAYERED.soils, {"ground_level_m": 7}, "crest is not above"),
        ((Soil("clay", 1, 5, 20, 17),), {}, "lowest soil ends above"),
    ],
)
def test_an_impossible_section_is_refused(soils, change, complaint):
    with pytest.raises(ValueError, match=complaint):
        prepared(Bishop(soils), values_for(Bishop(soils), **{**DIKE, **change}))


@pytest.mark.parametrize(
    "soil", [("Soft clay", 0, 5, 20, 17), ("clay", 0, 0, 0, 17), ("clay", 0, 5, 90, 17), ("clay", 0, 5, 20, 17, 16)]
)
def test_an_impossible_soil_is_refused(soil):
    with pytest.raises(ValueError, match="clay"):
        Soil(*soil)


def test_length_effect():
    assert LAYERED.length_effect == (0.033, 50)
