"""A hard cap from the scenario to the summary, the terminal and the list of calls."""

import io

import numpy as np
import pandas as pd
import pytest
from cases_for_planning import SIX_ASSETS, plans_of, random_assets, simulate, write_case

from tideward.cli.commands.run.output import _row
from tideward.report.hard_cap import cap_in_words, practice_caveat
from tideward.results.policies.advice import Adviser

ASSETS = random_assets(40, 3)
FIRM = {"years": 3, "works": ["replace"]}
# A plan's total that is within the gap asked for. A cheaper plan need cost no less than this one once it is capped.
FAIR_TOTAL = 615_376


@pytest.fixture(scope="module")
def starved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("starved")
    path = write_case(folder, ASSETS, years=10, budget={"annual": 8000}, firm=FIRM, solver={"gap": 0.05})
    return folder / "out", *plans_of(path, ["current_practice", "optimal", "firm"], out=folder / "out")


def test_a_cap_costs_a_little_and_never_beats_the_bound(starved):
    for name in ("optimal", "firm"):
        plan = starved[1][name]
        assert plan["lower_bound"] < plan["total"] < plan["capped_total"] < 1.08 * max(plan["total"], FAIR_TOTAL)
        assert 0 < plan["capped_total_standard_error"] < 0.01 * plan["total"]
    assert "capped_total" not in starved[1]["current_practice"]


def test_the_best_simple_rule_lies_between_the_plan_and_current_practice(starved):
    _, plans, results = starved
    practice, simple = results.summary["hard_cap"]["savings"]
    assert (practice["against"], simple["against"]) == ("current_practice", "simple_rule")
    assert 0 < simple["saving"] < practice["saving"]
    assert simple["saving"] == pytest.approx(simple["capped_total"] - plans["firm"]["capped_total"])
    assert "the best simple rule" in cap_in_words(results.summary)[2] and "hard cap" in practice_caveat(results)
    page = (starved[0] / "report.html").read_text("utf-8")
    assert "If the budget is a hard cap" in page and "chance of overspending" in page


def test_the_chance_of_overspending_is_that_of_a_plain_simulation(starved):
    folder, plans, _ = starved
    random, policies = np.random.default_rng(0), {each.asset_id: each for each in Adviser(folder, "optimal").assets(())}
    spend = sum(simulate(asset, policies[asset[0]].as_json(), 4000, random)[0] for asset in ASSETS)
    assert plans["optimal"]["chance_over_budget"] == pytest.approx((spend > 8000).mean(axis=0).max(), abs=0.03)


def test_the_list_of_calls_is_ranked_and_adds_up_to_the_schedule(starved, cli):
    folder, _, results = starved
    calls = pd.read_csv(io.StringIO(cli("policy", folder, "--calls").out))
    assert all(own["gain_per_unit"].is_monotonic_decreasing for _, own in calls.groupby("year"))
    years = results.years.query("plan == 'firm'").set_index("year")["expected_works"]
    assert calls.groupby("year")["chance"].sum().to_numpy() == pytest.approx(years[:5], abs=0.02)
    assert np.isinf(calls.query("work == 'replace' and year < 2030")["gain_per_unit"]).all()


def test_a_pot_alone_has_its_chance_of_overspending(tmp_path):
    pots = {"works": {"annual": 2500, "activities": ["repair", "replace"]}}
    path = write_case(tmp_path, SIX_ASSETS, budget={"pots": pots})
    plans, results = plans_of(path, ["current_practice"], out=tmp_path / "out")
    random, over = np.random.default_rng(0), results.years["chance_over_budget_works"]
    policies = [each.as_json() for each in Adviser(tmp_path / "out", None).assets(())]
    spend = sum(simulate(asset, policy, 4000, random)[0] for asset, policy in zip(SIX_ASSETS, policies, strict=True))
    spend -= results.years["inspection_spend"].to_numpy()
    assert over.to_numpy() == pytest.approx((spend > 2500).mean(axis=0), abs=0.03)
    assert plans["current_practice"]["chance_over_budget"] == over.max() > 0


def test_without_firm_nothing_is_simulated_and_the_saving_says_what_it_rests_on(tmp_path):
    path = write_case(tmp_path, SIX_ASSETS, years=3, budget={"annual": 9000})
    plans, results = plans_of(path, ["current_practice", "optimal"])
    assert "capped_total" not in plans["optimal"] and "hard_cap" not in results.summary
    unspent = 1 - sum(plans["current_practice"]["spend_by_year"]) / 27000
    assert f"an assumed rule for current practice, which leaves {unspent:.0%}" in practice_caveat(results)


def test_the_terminal_rounds_a_gap_up_but_for_an_exact_answers():
    plan = dict.fromkeys(("spend", "risk", "after_horizon", "total"), 1) | {"id": "optimal", "within_budget": True}
    assert [_row(plan | {"gap": gap})[5] for gap in (0.00431, 2e-5, 1e-9, 0.05)] == ["0.44%", "0.01%", "0.00%", "5.00%"]


def test_with_no_budget_there_is_nothing_to_cap(tmp_path):
    plan = plans_of(write_case(tmp_path, SIX_ASSETS, years=3, firm=FIRM), ["optimal"])[0]["optimal"]
    assert (plan["capped_total"], plan["capped_total_standard_error"]) == (plan["total"], 0)
    assert plan["chance_over_budget"] is None
