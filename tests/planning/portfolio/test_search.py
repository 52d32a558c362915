import itertools
import sys

import numpy as np
import pytest
from cases_for_planning import dated_programmes, portfolio_of, random_assets, write_case
from scipy.optimize import linprog

from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.planner import Planner
from tideward.planning.portfolio.solution import Settings
from tideward.planning.portfolio.subproblems import Subproblems, breaks_rules
from tideward.planning.proof import ProofError


def many_copies(folder, annual):
    """Many copies of a few assets can blend their programmes, so a linear programme gives the optimum very nearly."""
    kinds, copies, budget = random_assets(25, 6), 240, np.full(4, 240.0 * annual)
    assets = [(f"{kind[0]}_{copy}", *kind[1:]) for copy in range(copies) for kind in kinds]
    portfolio = portfolio_of(write_case(folder, assets, years=4, budget={"annual": budget.tolist()}))
    spend, chance = map(np.concatenate, zip(*(dated_programmes(kind, 4) for kind in kinds), strict=True))
    total = (spend + np.repeat([kind[3] for kind in kinds], 81)[:, None] * chance) @ 1.035 ** -np.arange(4)
    return portfolio, linprog(total, spend.T, budget, np.kron(np.eye(25), np.ones(81)), np.full(25, copies)).fun


@pytest.mark.parametrize("annual", [9_000, 8_850, 7_000])
def test_a_large_portfolio_planned_again_on_another_budget_does_as_well_as_afresh(tmp_path, annual):
    """The earlier plan is on the new budget, near it, and far from it."""
    start = Planner(many_copies(tmp_path, 9_000)[0], Settings()).optimal().start
    portfolio, best_dated = many_copies(tmp_path, annual)
    again, afresh = (Planner(portfolio, Settings(), start=each).optimal() for each in (start, None))
    assert again.score.within_budget and again.lower_bound <= min(afresh.score.total, best_dated)
    assert again.score.total <= 1.005 * min(afresh.score.total, best_dated)


def test_a_large_portfolio_with_sampled_prices_meets_the_linear_programme(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "SAMPLING", tuning.Sampling(1_500, 0.15))
    portfolio, best = many_copies(tmp_path, 9_000)
    budget = portfolio.budget[0]
    planner = Planner(portfolio, Settings())
    fixed, optimal = planner.fixed(), planner.optimal()
    assert portfolio.assets > tuning.SOME and len(Subproblems(portfolio).blocks[0].assets) > 16
    assert 0.99 * best < fixed.lower_bound <= best <= fixed.score.total < 1.01 * best
    assert optimal.score.total <= min(fixed.score.total, 1.01 * optimal.lower_bound)
    assert (optimal.score.spend_by_year <= budget * (1 + 1e-9)).all()


def test_an_interruption_at_any_point_leaves_a_true_bound_and_a_plan_within_the_budget(tmp_path, monkeypatch):
    monkeypatch.setenv("TIDEWARD_THREADS", "1")
    worst_first = sorted(random_assets(60, 2), key=lambda asset: -asset[2])
    portfolio = portfolio_of(write_case(tmp_path, worst_first, years=6, budget={"annual": 2e4}))

    def plan(interrupt_at):
        """Counts the planning package's lines from when the search is under way."""
        lines, started = itertools.count(), []

        def trace(frame, event, _):
            if "planning" not in frame.f_code.co_filename:
                return None
            if frame.f_code.co_name == "_warm_up":
                started.append(True)
            if event == "line" and started and next(lines) == interrupt_at:
                raise KeyboardInterrupt
            return trace

        before = sys.gettrace()
        sys.settrace(trace)
        try:
            return Planner(portfolio, Settings(gap=0.05)).optimal(), next(lines)
        finally:
            sys.settrace(before)

    whole, lines = plan(None)
    for place in np.geomspace(1, 0.4 * lines, 40).astype(int):
        found = plan(place)[0]
        assert found.stopped == "interrupted" and found.score.within_budget
        assert 0 < found.lower_bound <= whole.score.total


def test_a_bound_above_the_total_is_an_error_and_is_not_clamped(tmp_path, monkeypatch):
    true_bounds = Subproblems.asset_bounds
    monkeypatch.setattr(Subproblems, "asset_bounds", lambda self, prices: 1.5 * true_bounds(self, prices))
    with pytest.raises(ProofError, match="above the total"):
        Planner(portfolio_of(write_case(tmp_path, random_assets(5, 0))), Settings()).optimal()


@pytest.mark.parametrize("change", [{"budget.factor": 0.9}, {"constraints.closed": [{"years": [2027, 2028]}]}])
def test_a_warm_start_keeps_the_new_limits_and_agrees_with_a_search_from_scratch(tmp_path, change):
    path, settings = write_case(tmp_path, random_assets(500, 2), years=6, budget={"annual": 1.6e5}), Settings(0.01)
    start, changed = Planner(portfolio_of(path), settings).optimal().start, portfolio_of(path, change)
    warm, cold = Planner(changed, settings, start=start).optimal(), Planner(changed, settings).optimal()
    assert warm.score.within_budget and not breaks_rules(changed.cohorts[0], warm.plan[0]).any()
    assert cold.lower_bound <= warm.score.total <= 1.015 * warm.lower_bound <= 1.015 * cold.score.total
