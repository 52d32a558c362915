import numpy as np
import pytest
from condition.panel_kit import LEAVE, as_panel, markov_panel, misgraded, weibull_panel, yearly

from tideward.condition.learning.fit import USUAL_CURVE, fit_panel
from tideward.condition.learning.panel import Dated

CURVE = np.array(USUAL_CURVE)


def test_misgrading_is_seen_through_where_a_naive_fit_fails():
    panel = as_panel(*markov_panel(6000, misgrading=0.15))
    fit = fit_panel(panel, CURVE)
    assert np.diag(fit.matrix.value, k=1) == pytest.approx(LEAVE, rel=0.1)
    assert fit.misgrading.low < 0.15 < fit.misgrading.high < 0.17
    assert fit.repair.value.max() < 0.005
    assert fit.held_out.fitted.brier < fit.held_out.curve.brier < fit.held_out.unchanged.brier
    naive = fit_panel(panel.sample(6000), CURVE, misgrading=False, hold_out=False)
    assert (naive.leave.value > 1.3 * LEAVE).all()


@pytest.mark.parametrize(
    "truth",
    [
        {"misgrading": 0.0},
        {"misgrading": 0.25, "ends": "clip"},
        {"ends": "anywhere"},
        {"repair": 0.04, "matrix": yearly(skip=0.25)},
        {"matrix": yearly(4 * LEAVE), "gaps": (1, 2)},
    ],
    ids=["exact", "rough", "gross errors", "repair and skips", "fast"],
)
def test_other_panels_are_recovered(truth):
    fit = fit_panel(as_panel(*markov_panel(2500, seed=1, **truth)), CURVE, hold_out=False)
    matrix = truth.get("matrix", yearly())
    assert fit.settled
    assert fit.leave.value == pytest.approx(1 - np.diag(matrix)[:4], rel=0.15)
    assert fit.matrix.value == pytest.approx(matrix, abs=0.02)
    assert fit.repair.value[2:] == pytest.approx(truth.get("repair", 0), abs=0.01)


def test_intervals_cover_the_truth_in_small_panels():
    fits = [fit_panel(as_panel(*markov_panel(150, seed=seed)), CURVE, hold_out=False) for seed in range(10)]
    assert np.mean([(fit.leave.low < LEAVE) & (fit.leave.high > LEAVE) for fit in fits]) > 0.87
    assert np.median([fit.leave.high / fit.leave.low for fit in fits]) < 2.2


def test_recorded_works_reset_and_each_tier_has_its_own_error():
    rng = np.random.default_rng(2)
    (early, before), (late, after) = (markov_panel(1500, 4, misgrading=0, seed=seed) for seed in (3, 4))
    years, true = np.hstack([early, 20 + late]), np.hstack([before, after])
    tiers = rng.integers(0, 2, years.shape)
    works = Dated(np.arange(1500), np.full(1500, 20.0), np.zeros(1500, int))
    fit = fit_panel(as_panel(years, misgraded(rng, true, np.array([0.2, 0.03])[tiers]), works, tiers), CURVE)
    assert fit.leave.value == pytest.approx(LEAVE, rel=0.15)
    assert fit.reports[:, 2, 2] == pytest.approx([0.8, 0.97], abs=0.025)
    assert fit.after_works[0] == pytest.approx([0.4, 0.3, 0.2, 0.08, 0.02], abs=0.04)
    assert not fit.repair.value.any()


def test_weibull_stays_are_recovered_from_assets_of_unknown_age():
    scale = np.array([10, 8, 12, 9])
    panel = as_panel(*weibull_panel(4000, 2.2, scale, oldest=30))
    fit = fit_panel(panel, CURVE, semi_markov=True, hold_out=False)
    assert fit.shape.value[1:] == pytest.approx(2.2, rel=0.2)
    assert fit.scale_years.value[1:] == pytest.approx(scale[1:], rel=0.1)
    assert fit.misgrading.value == pytest.approx(0.15, abs=0.02)
