"""assets.csv: each asset's inputs, and its part in a plan."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tideward.arrays import GRADES, Bools, Floats, Ints
from tideward.build.failure.result import ClassFailure
from tideward.build.register.asset_figures import CONSEQUENCE_PARTS
from tideward.files.ids import is_among
from tideward.planning.assessed import slots_held
from tideward.planning.evaluate import Forecast, Score
from tideward.planning.model import Cohort, Portfolio
from tideward.planning.policy import Plan
from tideward.problems import Assumption
from tideward.results.summary import Answers

CARRIED = (
    "asset_id", "name", "class", "planned_class", "length_m", "grade", "latest_grade",
    "last_inspected", "last_work", "target_grade",
    "flood_area", "geometry", "crs", *CONSEQUENCE_PARTS,
)  # fmt: skip
LIKELY = 0.5


def asset_inputs(
    assets: pd.DataFrame, portfolio: Portfolio, failures: Sequence[ClassFailure], assumptions: Sequence[Assumption]
) -> pd.DataFrame:
    """`assets` are the register's rows, and `failures` the classes' models, both in the cohorts' order."""
    cohorts = portfolio.cohorts
    shares = np.concatenate([cohort.belief @ np.eye(GRADES)[cohort.dynamics.grade] for cohort in cohorts])
    failing = np.concatenate([_chance_now(cohort, cohort.failure, cohort.profile) for cohort in cohorts])
    flooding = [_chance_now(cohort, each.floods, each.profile) for cohort, each in zip(cohorts, failures, strict=True)]
    consequence = np.concatenate([cohort.consequence for cohort in cohorts])
    shares[np.repeat([not is_graded(cohort) for cohort in cohorts], list(map(len, cohorts)))] = np.nan
    ids, assumed = pd.Index(assets["asset_id"]), np.full(len(assets), "", object)
    for topic in dict.fromkeys(each.topic for each in assumptions if each.asset_ids):
        touched = [asset for each in assumptions if each.topic == topic for asset in each.asset_ids]
        assumed[is_among(ids, touched)] += f"{topic}; "
    carried = assets.filter(CARRIED).rename(columns={"class": "register_class", "planned_class": "class"})
    return carried.assign(
        consequence=consequence,
        failure_probability=failing,
        flood_probability=np.concatenate(flooding),
        risk_now=failing * consequence,
        **{f"chance_grade_{grade + 1}": shares[:, grade] for grade in range(GRADES)},
        assumed=pd.Series(assumed, assets.index, dtype="str").str.rstrip("; "),
    )


def rests_on(assets: pd.DataFrame, topic: str) -> Bools:
    """The rows of this table that have an assumption of just that topic."""
    lists = assets["assumed"]
    return np.asarray(lists.isin([each for each in lists.dropna().unique() if topic in each.split("; ")]))


def is_graded(cohort: Cohort) -> bool:
    """A class that needs no grades has one state at each crest, which stands as grade 1."""
    return bool(cohort.dynamics.grade.any())


def _chance_now(cohort: Cohort, chance: Floats, profile: Ints) -> Floats:
    by_state = chance[:, 0].reshape(len(chance), -1)[:, cohort.dynamics.strength]
    return np.asarray(np.einsum("as,as->a", cohort.belief, by_state[profile]))


def first_steps(seen: Forecast, work_codes: Ints, inspection_codes: Ints, start_year: int) -> dict[str, ArrayLike]:
    """The columns that come from a forecast. A work or an inspection is given by its code."""
    cohort, each = seen.cohort, np.arange(len(seen.cohort))
    work, inspection = seen.work_chance[:, 0].argmax(axis=1), seen.inspection_chance[:, 0].argmax(axis=1)
    likely = np.cumsum(1 - seen.work_chance[:, :, 0], axis=1) >= LIKELY
    return {
        "first_year_work": work_codes[each, work],
        "first_year_inspection": inspection_codes[inspection],
        "first_year_cost": seen.work_cost[each, 0, work] + cohort.inspection_cost[each, inspection],
        "next_work_year": np.where(likely.any(axis=1), start_year + likely.argmax(axis=1), np.nan),
        "failure_probability_after_work": seen.failure[:, 0],
    }


def asset_outcomes(steps: pd.DataFrame, activities: pd.Index, score: Score) -> pd.DataFrame:
    """`steps` holds the `first_steps` of every asset."""
    return steps.assign(
        first_year_work=activities.take(steps["first_year_work"]),
        first_year_inspection=activities.take(steps["first_year_inspection"]),
        next_work_year=steps["next_work_year"].astype("Int64"),
        spend=score.asset_spend,
        risk=score.asset_risk,
        after_horizon=score.asset_after_horizon,
        total=score.asset_total,
    )


def options_taken(portfolio: Portfolio, plan: Plan) -> dict[str, ArrayLike]:
    """The column `option`, if any asset is assessed."""
    if not portfolio.is_assessed.any():
        return {}
    names = [
        cohort.work_names[np.arange(len(cohort)), slots_held(policies)[:, -1]]
        if cohort.is_assessed
        else [None] * len(cohort)
        for cohort, policies in zip(portfolio.cohorts, plan, strict=True)
    ]
    return {"option": pd.array([name for own in names for name in own], "str")}


def risk_split(assets: pd.DataFrame) -> Answers:
    """The table's risk by kind of harm, where the register splits its consequences."""
    parts = assets.reindex(columns=CONSEQUENCE_PARTS).fillna(0.0).astype(float)
    whole = parts.sum(axis=1)
    if not whole.any():
        return {}
    own_risk = assets["risk"] - (assets["area_risk"].fillna(0.0) if "area_risk" in assets else 0.0)
    split = parts.div(whole.where(whole > 0, 1), axis=0).mul(own_risk, axis=0).sum()
    by_kind = {name.removeprefix("consequence_"): float(risk) for name, risk in split.items()}
    return {"risk_split": by_kind | {"unsplit": float((assets["risk"] - own_risk.where(whole > 0, 0.0)).sum())}}
