import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from tideward.loads.catalogue import fit_copula, fit_tail
from tideward.loads.climate import Change
from tideward.loads.copulas import GaussianCopula, GumbelCopula, StudentCopula, named_copula
from tideward.loads.depth_limit import GodaLimit, goda_height, shoaling_coefficient
from tideward.loads.distributions import Gev, Gpd, Lognormal
from tideward.loads.joint import joint_exceedance
from tideward.loads.site import Site
from tideward.loads.waves import JointWaves, Steepness
from tideward.loads.wind_waves import TransferTable, WindWaves

COPULAS = [("gaussian", None), ("t", 4.0), ("gumbel", None)]


def pairs(copula, count, seed=0):
    first, innovation = np.random.default_rng(seed).standard_normal((2, count))
    return first, copula.second(first, innovation)


@pytest.mark.parametrize(("family", "freedom"), COPULAS)
def test_copulas_keep_the_margin_and_have_the_stated_rank_correlation(family, freedom):
    first, second = pairs(named_copula(family, 0.6, freedom), 30_000)
    assert stats.kstest(second, "norm").statistic < 0.01
    assert stats.kendalltau(first, second).statistic == pytest.approx(2 / np.pi * np.arcsin(0.6), abs=0.01)


@pytest.mark.parametrize(("family", "freedom"), COPULAS)
def test_a_copula_is_recovered_from_its_own_sample(family, freedom):
    fit = fit_copula(*pairs(named_copula(family, 0.6, freedom), 1500))
    assert (fit.family, fit.correlation) == (family, pytest.approx(0.6, abs=0.04))


def test_the_t_density_matches_scipy():
    normals = np.array([[0.3, -1.0], [2.5, 3.0]])
    t = stats.t(4).ppf(ndtr(normals))
    expected = stats.multivariate_t(shape=[[1, 0.5], [0.5, 1]], df=4).logpdf(t) - stats.t(4).logpdf(t).sum(axis=1)
    assert StudentCopula(0.5, 4).log_density(*normals.T) == pytest.approx(expected)


def joint_site(copula, **more):
    return Site("here", Gev(3.0, 0.3), waves=JointWaves(Lognormal(0.2, 0.3), Steepness(0.04), copula), **more)


@pytest.mark.parametrize("chance", [1e-2, 1e-4])
def test_contours_match_the_closed_form_of_a_gumbel_copula(chance):
    site = joint_site(GumbelCopula(1.6))
    levels, heights = joint_exceedance(site, 0).contour(chance)
    u, v = 1 - site.event_exceedance(levels[:-3]), 1 - site.waves.height.exceedance(heights[:-3])
    exact = 1 - u - v + np.exp(-(((-np.log(u)) ** 1.6 + (-np.log(v)) ** 1.6) ** (1 / 1.6)))
    assert exact == pytest.approx(chance, rel=0.02)
    assert levels[-1] == pytest.approx(site.event_level(chance), abs=1e-3)


def test_contours_match_a_simulation_with_a_depth_limit_and_a_rise():
    site = joint_site(StudentCopula(0.5, 5), depth_limit=GodaLimit(1.0, 0.01), changes=(Change(), Change(0.4)))
    events = site.simulate(400_000, 1, np.random.default_rng(1))
    levels, heights = joint_exceedance(site, 1).contour(0.01)
    for level, height in zip(levels[:-1:25], heights[:-1:25], strict=True):
        both = (events["water_level_m"] > level) & (events["wave_height_m"] > height)
        assert both.mean() == pytest.approx(0.01, rel=0.06)


def test_a_storm_keeps_its_waves_as_the_sea_rises():
    site = joint_site(GaussianCopula(0.7), changes=(Change(), Change(0.5)))
    normals = [np.array([-1.0, 2.0])]
    assert site.loads(4.5, normals, 1)["wave_height_m"] == pytest.approx(site.loads(4.0, normals, 0)["wave_height_m"])


@pytest.mark.parametrize(("family", "freedom"), COPULAS)
def test_loads_are_finite_at_any_level(family, freedom):
    site = joint_site(named_copula(family, 0.9, freedom), depth_limit=GodaLimit(1.0, 0.02))
    loads = site.loads(np.array([[-1e3], [1.0], [4.0], [1e3]]), [np.array([-40.0, 0.0, 40.0])])
    assert all(np.isfinite(load).all() and (load >= 0).all() for load in loads.values())


def test_storm_and_yearly_chances_are_kept_apart():
    site = Site("here", Gpd(2.0, 0.25), storms_per_year=3.0)
    assert site.event_exceedance(2.5) == pytest.approx(np.exp(-2))
    assert site.yearly_exceedance(2.5) == pytest.approx(1 - np.exp(-3 * np.exp(-2)))
    assert site.yearly_level(site.yearly_exceedance(6.0)) == pytest.approx(6.0)


def test_a_spliced_tail_keeps_the_sample_below_its_threshold():
    values = -np.log((np.arange(5000) + 0.5) / 5000)
    spliced, _ = fit_tail(values, 1.5)
    points = np.array([0.2, 1.0, 1.5, 3.0])
    assert spliced.exceedance(points) == pytest.approx(np.exp(-points), rel=0.005)
    assert spliced.value(spliced.exceedance(points)) == pytest.approx(points)


def test_godas_depth_limited_height():
    assert goda_height(np.array(6.0), np.array(10.0), np.array(8.0), 0.01, 1.02) == pytest.approx(4.930, abs=5e-4)
    assert goda_height(np.array(1.0), np.array(5.0), np.array(80.0), 0.01) == pytest.approx(1.0, abs=1e-4)


def test_shoaling_matches_linear_theory():
    kh = np.geomspace(0.1, 6, 30)
    exact = (np.tanh(kh) * (1 + 2 * kh / np.sinh(2 * kh))) ** -0.5
    assert shoaling_coefficient(kh * np.tanh(kh) / (2 * np.pi)) == pytest.approx(exact, rel=0.008)


def planar_table():
    directions, levels, speeds = np.array([0.0, 240.0, 300.0]), np.array([2.0, 3.0, 5.0]), np.array([0.0, 10.0, 30.0])
    heights = np.array([0.5, 2.0, 1.0])[:, None, None] * (0.1 * levels[:, None] + 0.04 * speeds)
    return TransferTable(directions, levels, speeds, heights, 2 + heights)


def test_a_transfer_table_is_exact_on_a_plane_and_wraps_round_north():
    table = planar_table().towards(np.array([330.0]))
    heights, _ = table.at(np.array(0), np.array([2.5, 7.0, 0.0]), np.array([17.0, 40.0, 10.0]))
    assert heights == pytest.approx(0.75 * np.array([0.25 + 0.68, 0.7 + 1.6, 0.2 + 0.4]))
    with pytest.raises(ValueError, match="no model run near the wind from 120°"):
        planar_table().towards(np.array([120.0]))


def test_wind_waves_match_a_direct_simulation():
    sectors = np.array([[240.0, 0.3, 15.0, 2.5], [300.0, 0.7, 18.0, 3.0]])
    waves = WindWaves.of(planar_table(), sectors, GaussianCopula())
    site = Site("here", Gev(3.0, 0.3), (Change(wind_speed_factor=1.1),), waves=waves)
    random, count = np.random.default_rng(7), 50_000
    south = random.random(count) < 0.3
    speed = 1.1 * np.where(south, 15 * random.weibull(2.5, count), 18 * random.weibull(3.0, count))
    direct = np.where(south, 2.0, 1.0) * (0.1 * random.gumbel(3.0, 0.3, count) + 0.04 * speed)
    assert stats.ks_2samp(site.simulate(count, 0, random)["wave_height_m"], direct).statistic < 0.012
    assert joint_exceedance(site, 0).height(0.02) == pytest.approx(np.quantile(direct, 0.98), rel=0.015)
