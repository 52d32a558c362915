import numpy as np
import pytest
from scipy import optimize, stats

from tideward.loads.distributions import Gev, Gpd, Lognormal, Normal, Rayleigh, Weibull, with_moments
from tideward.loads.fitting import WITHOUT_THRESHOLD, fit_family, rank_families
from tideward.loads.intervals import return_level_interval
from tideward.loads.return_table import from_return_levels

PAIRS = [
    (Gev(3.0, 0.3, 0.2), stats.genextreme(-0.2, 3.0, 0.3)),
    (Gev(3.0, 0.3, -0.2), stats.genextreme(0.2, 3.0, 0.3)),
    (Gev(3.0, 0.3), stats.gumbel_r(3.0, 0.3)),
    (Gpd(2.0, 0.4, 0.15), stats.genpareto(0.15, 2.0, 0.4)),
    (Gpd(2.0, 0.4, -0.25), stats.genpareto(-0.25, 2.0, 0.4)),
    (Gpd(2.0, 0.4), stats.expon(2.0, 0.4)),
    (Weibull(1.0, 2.0, 1.7), stats.weibull_min(1.7, 1.0, 2.0)),
    (Rayleigh(1.0, 0.8), stats.rayleigh(1.0, 0.8)),
    (Normal(3.0, 0.3), stats.norm(3.0, 0.3)),
    (Lognormal(0.5, 0.3), stats.lognorm(0.3, scale=np.exp(0.5))),
]


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
def test_distributions_match_scipy_far_into_the_tail(ours, theirs):
    chances = np.array([0.99, 0.5, 1e-2, 1e-6, 1e-12])
    values = theirs.isf(chances)
    assert ours.value(chances) == pytest.approx(values, rel=1e-9)
    assert ours.exceedance(values) == pytest.approx(chances, rel=1e-7, abs=0)
    assert ours.log_density(values) == pytest.approx(theirs.logpdf(values), abs=1e-7)
    assert ours.at_normal(ours.normal(values)) == pytest.approx(values, rel=1e-7)
    assert ours.exceedance([-1e6, 1e9]) == pytest.approx([1, 0], abs=1e-12)


@pytest.mark.parametrize("family", ["normal", "lognormal", "gumbel", "weibull"])
def test_a_variable_has_the_moments_it_was_given(family):
    values = with_moments(family, 1.5, 0.4).value((np.arange(200_000) + 0.5) / 200_000)
    assert (values.mean(), values.std()) == pytest.approx((1.5, 0.4), rel=1e-3)


@pytest.mark.parametrize(
    ("family", "peer", "fixed"),
    [
        ("gev", stats.genextreme, {}),
        ("gumbel", stats.gumbel_r, {}),
        ("weibull", stats.weibull_min, {"floc": 0}),
        ("lognormal", stats.lognorm, {"floc": 0}),
        ("normal", stats.norm, {}),
        ("exponential", stats.expon, {}),
        ("rayleigh", stats.rayleigh, {}),
    ],
)
def test_fits_are_as_likely_as_scipys(family, peer, fixed):
    sample = stats.genextreme(-0.1, 3.0, 0.3).rvs(80, random_state=1)
    fit, theirs = fit_family(sample, family), peer(*peer.fit(sample, **fixed))
    assert fit.log_likelihood == pytest.approx(theirs.logpdf(sample).sum(), abs=1e-4)
    assert fit.ks == pytest.approx(stats.kstest(sample, theirs.cdf).statistic, abs=1e-3)


def test_a_fit_does_not_depend_on_the_unit_or_the_datum():
    sample = Gev(3.0, 0.3, 0.1).value(np.random.default_rng(2).random(40))
    metres, other = fit_family(sample, "gev"), fit_family(1000 * sample - 50_000, "gev")
    assert other.distribution.shape == pytest.approx(metres.distribution.shape, abs=1e-5)
    interval = (np.array(return_level_interval(other, 0.01)) + 50_000) / 1000
    assert interval == pytest.approx(return_level_interval(metres, 0.01), abs=1e-3)


def test_ranking_finds_the_true_family_and_skips_impossible_ones():
    sample = Normal(0.0, 1.0).value(np.random.default_rng(3).random(2000))
    ranked = [fit.family for fit in rank_families(sample, WITHOUT_THRESHOLD)]
    assert ranked[0] == "normal"
    assert not {"weibull", "lognormal"} & set(ranked)


@pytest.mark.parametrize(("shape", "size"), [(0.15, 30), (-0.3, 40), (0.0, 15)])
@pytest.mark.parametrize("family", ["gev", "gpd"])
def test_an_interval_is_the_range_of_the_levels_of_all_likely_parameters(family, shape, size):
    kind = Gev if family == "gev" else Gpd
    sample = kind(3.0, 0.3, shape).value(np.random.default_rng(size).random(size))
    fit = fit_family(sample, family, 3.0 if family == "gpd" else None)
    shapes = np.linspace(-0.99, 1, 100)[:, None, None]
    locations = np.linspace(2.75, 3.3, 45)[:, None] if family == "gev" else 3.0
    peer, sign = (stats.genextreme, -1) if family == "gev" else (stats.genpareto, 1)
    grid = peer(sign * shapes, locations, np.geomspace(0.08, 1.2, 60 if family == "gev" else 1500))
    likely = sum(grid.logpdf(value) for value in sample) > fit.log_likelihood - stats.chi2(1).ppf(0.95) / 2
    levels = grid.isf(0.02)[likely]
    low, high = return_level_interval(fit, 0.02)
    assert low - 1e-3 <= levels.min() <= low + 0.02 * (high - low)
    assert high - 0.06 * (high - low) <= levels.max() <= high + 1e-3


def test_intervals_hold_the_truth_about_95_times_in_100():
    truth, random = Gev(3.0, 0.3), np.random.default_rng(4)
    intervals = [return_level_interval(fit_family(truth.value(random.random(40)), "gumbel"), 0.01) for _ in range(100)]
    assert 89 <= sum(low < truth.value(0.01) < high for low, high in intervals) <= 99


def test_the_interval_of_an_exponential_tail_has_its_closed_form():
    fit = fit_family(2 + np.random.default_rng(5).exponential(0.3, 50), "exponential", 2.0)
    ratios = [optimize.brentq(lambda r: 50 * (np.log(r) + 1 / r - 1) - 1.92073, *ends) for ends in ((0.1, 1), (1, 9))]
    expected = 2 + np.array(ratios) * fit.distribution.scale * np.log(100)
    assert return_level_interval(fit, 0.01) == pytest.approx(expected, abs=1e-3)


def test_gumbel_through_mais_table():
    gumbel = from_return_levels({100: 5.41, 1000: 6.32}, "gumbel")
    assert (gumbel.location, gumbel.scale) == pytest.approx((3.596, 0.394), abs=5e-4)
    assert 1e-3 / gumbel.exceedance([6.32 - 0.5, 6.32 - 1.0]) == pytest.approx([0.28, 0.08], abs=5e-3)


@pytest.mark.parametrize("family", [None, "gumbel", "normal", "lognormal", "weibull", "exponential"])
def test_every_family_passes_through_two_return_levels(family):
    assert from_return_levels({100: 6.04, 1000: 7.75}, family).value([0.01, 0.001]) == pytest.approx([6.04, 7.75])


def test_a_gev_is_recovered_from_its_return_levels():
    table = {years: float(Gev(3.0, 0.3, -0.12).value(1 / years)) for years in (2, 10, 100, 1000)}
    assert from_return_levels(table, "gev").shape == pytest.approx(-0.12, abs=1e-3)


def test_a_table_with_a_one_year_level_counts_storms():
    table = from_return_levels({1: 3.0, 10: 3.5, 100: 4.0})
    assert table.exceedance([3.0, 4.5]) == pytest.approx(1 - np.exp([-1, -1e-3]))
