import numpy as np
import pandas as pd
import pytest
from condition.panel_kit import as_panel, markov_panel
from scipy.linalg import expm

from tideward.condition.learning.fit import USUAL_CURVE
from tideward.condition.learning.held_out import score
from tideward.condition.learning.likelihood import Chances, likelihood
from tideward.condition.learning.panel import Dated, panel_of
from tideward.condition.learning.parameters import markov_family, semi_markov_family
from tideward.condition.learning.search import cost_and_slope

CURVE = np.array(USUAL_CURVE)
STEPS = 2000


def plain_deviance(ids, years, states):
    """In continuous time, at msm's starting rates, by steps so short that their interpolation is exact."""
    rates = np.zeros((5, 5))
    rates[[0, 0, 2, 2], [1, 3, 1, 3]], rates[1, [0, 2, 3]] = 0.25, 0.166
    rates -= np.diag(rates.sum(axis=1))
    step = expm(rates / STEPS)
    panel = panel_of(Dated(ids, years * STEPS, np.zeros(len(ids), int)), states)
    moves = step - np.diag(np.diag(step))
    chances = Chances(np.diag(step), np.zeros(5), np.eye(5), moves, np.eye(5)[None], np.ones((1, 5)))
    return -2 * likelihood(panel, np.ones(5, int), chances).log, rates


def test_the_likelihood_is_msm_s(shared):
    cav = pd.read_csv(shared / "data/inspections/msm_cav.csv")
    deviance, _ = plain_deviance(cav["PTNUM"].to_numpy(), cav["years"].to_numpy(), cav["state"].to_numpy() - 1)
    assert deviance == pytest.approx(4833.006406, abs=1e-4)


def test_the_likelihood_is_a_product_of_matrix_exponentials():
    deviance, rates = plain_deviance(
        np.array([7, 7, 7, 3, 3]), np.array([0, 1.3, 4.1, 2, 2.5]), np.array([0, 2, 1, 1, 3])
    )
    exact = expm(1.3 * rates)[0, 2] * expm(2.8 * rates)[2, 1] * expm(0.5 * rates)[1, 3]
    assert deviance == pytest.approx(-2 * np.log(exact), abs=1e-6)


@pytest.fixture(params=["markov", "semi_markov"])
def case(request):
    rng = np.random.default_rng(0)
    years, grades = markov_panel(12, repair=0.05)
    works = Dated(np.array([1, 4, 4]), np.array([3.3, -2.0, 6.5]), np.array([0, 1, 0]))
    panel = as_panel(years * rng.uniform(0.2, 1.5, (12, 1)), grades, works, rng.integers(0, 2, years.shape))
    family = markov_family(panel, CURVE)
    if request.param == "semi_markov":
        family = semi_markov_family(family, CURVE / 3, np.array([5, 9, 12, 8]))
    return panel, family, family.mean + rng.normal(0, 0.4, len(family.mean))


def test_the_kernel_is_the_plain_forward_recursion(case):
    panel, family, values = case
    chances = Chances(*(table[0] for table in family.chances(values[None])))
    grade = np.repeat(np.arange(5), family.clocks)
    states = np.arange(len(grade))
    yearly = np.zeros((len(grade), len(grade)))
    yearly[states, np.minimum(states + 1, np.cumsum(family.clocks)[grade] - 1)] = chances.keep
    yearly[:, np.searchsorted(grade, range(5))] += (
        chances.leave[:, None] * chances.onward[grade] + chances.repair[grade]
    )
    assert yearly.sum(axis=1) == pytest.approx(1)
    total, forecasts = 0.0, []
    for origin, looks in zip(
        panel.origin, np.split(np.arange(len(panel.grade)), np.cumsum(panel.length)), strict=False
    ):
        belief = chances.start[origin]
        for look in looks:
            whole, part = divmod(panel.gap_years[look], 1)
            belief = belief @ np.linalg.matrix_power(yearly, int(whole))
            belief = (1 - part) * belief + part * belief @ yearly
            reports = chances.reports[panel.tier[look]][grade]
            forecasts.append(belief @ reports / belief.sum())
            belief = belief * reports[:, panel.grade[look]]
        total += np.log(belief.sum())
    found = likelihood(panel, family.clocks, chances, forecast=True)
    assert found.log == pytest.approx(total, rel=1e-12)
    assert found.forecasts == pytest.approx(np.array(forecasts))


def test_the_gradient_is_the_slope(case):
    panel, family, values = case
    steps = 1e-5 * np.eye(len(values))
    costs = np.array([[cost_and_slope(panel, family, values + side * step)[0] for step in steps] for side in (1, -1)])
    assert cost_and_slope(panel, family, values)[1] == pytest.approx((costs[0] - costs[1]) / 2e-5, abs=1e-6)


def test_works_split_histories_and_come_before_that_day_s_inspection():
    looks = Dated(np.array([0, 0, 0, 0, 1, 2]), np.array([9.0, 1, 3, 5, 4, 8]), np.zeros(6, int))
    works = Dated(np.array([0, 2, 2, 1]), np.array([5.0, 2, 6, 7]), np.array([0, 0, 1, 0]))
    panel = panel_of(looks, np.array([1, 2, 3, 0, 4, 0]), works)
    assert (panel.asset.tolist(), panel.origin.tolist(), panel.length.tolist()) == ([0, 0, 2], [0, 1, 2], [2, 2, 1])
    assert (panel.gap_years.tolist(), panel.grade.tolist()) == ([0, 2, 0, 4, 2], [2, 3, 0, 1, 0])


def test_scores_by_hand():
    found = score(np.array([[0.8, 0.2, 0, 0, 0], [0.6, 0.4, 0, 0, 0]]), np.array([0, 1]))
    assert (found.log_loss, found.brier, found.right) == pytest.approx((-np.log(0.32) / 2, 0.4, 0.5))
    assert found.rms_error_grades == pytest.approx(0.2**0.5)
