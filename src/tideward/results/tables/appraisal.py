"""appraisal.csv and risk_bands.csv: the case for the recommended plan, area by area.

Areas are independent, so each one's part of a whole plan's score is exact. All this takes at most four passes over the
assets, however many areas and schemes there are.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tideward.arrays import Bools, Floats, Ints, last_summed
from tideward.planning.areas.response import Losses
from tideward.planning.baselines.idle import idle_plan
from tideward.planning.evaluate import Forecast, Score, evaluate, summarise
from tideward.planning.linearised import strength_shares
from tideward.planning.model import Portfolio
from tideward.problems import Notes
from tideward.results.appraisal_columns import RISK_BANDS
from tideward.results.plans.kinds import PlanKind
from tideward.results.plans.made import MadePlan
from tideward.results.tables.risk_bands import Banded, HouseholdChances
from tideward.scenario.schema.scenario import Scenario

PROGRAMME_YEARS = 5
# The Environment Agency's baseline for both capital and operational spend, from 2026/27.
AGENCY_CARBON_T_PER_10000 = 2.94
# A ratio of two differences that are only rounding would be any number at all.
LEAST_EXTRA_SHARE = 1e-6


def programme_years(scenario: Scenario) -> int:
    return min(scenario.firm.years if scenario.firm else PROGRAMME_YEARS, scenario.years)


def carbon_rate(scenario: Scenario, notes: Notes) -> float | None:
    """Tonnes of CO2e for each 10,000 spent. Only pounds have a default."""
    rate, source = scenario.outputs.carbon_t_per_10000, ""
    if rate is None and scenario.currency == "GBP":
        rate, source = AGENCY_CARBON_T_PER_10000, ", the Environment Agency's baseline from 2026/27"
    if rate is not None:
        text = f"Carbon is assumed to be {rate:g} tonnes of CO2e for each 10,000 spent{source}"
        notes.assume("carbon", f"{text} (outputs.carbon_t_per_10000).")
    return rate


class Option(NamedTuple):
    """By area, and discounted. `losses` is risk and the charge after the horizon, with damage capped at the value."""

    cost: Floats
    losses: Floats
    is_capped: Bools


@dataclass(frozen=True)
class Appraiser:
    """`area_of` is each asset's flood area, in the cohorts' order. `listed` has the rows of the portfolio's areas."""

    portfolio: Portfolio
    area_of: pd.Series
    listed: pd.DataFrame
    households: Losses | None
    start_year: int
    years: int
    carbon_t_per_10000: float | None

    def tables(
        self, made: MadePlan, baselines: Mapping[PlanKind, Score], schemes: pd.DataFrame | None
    ) -> dict[str, pd.DataFrame]:
        """`schemes` is given back with its carbon and households."""
        areas = self.portfolio.areas
        shares = areas.blank() if areas is not None and self.households is not None else None
        spend = np.concatenate(summarise(self.portfolio, made.plan, self._undiscounted, shares))
        names = self.listed.set_index("area_id")["name"].reindex(self._ids).astype("str")
        table = pd.DataFrame({"flood_area": self._ids, "name": names.fillna(self._ids.to_series()).array})
        table = table.assign(**self._ratios(made.score, baselines), programme_spend=self._summed(spend[:, 0]))
        if (rate := self.carbon_t_per_10000) is not None:
            table["carbon_t"] = table["programme_spend"] * rate / 10_000
            table["whole_life_carbon_t"] = self._summed(spend[:, 1]) * rate / 10_000
            schemes = None if schemes is None else schemes.assign(carbon_t=schemes["cost"] * rate / 10_000)
        found = {"appraisal": table} if len(table) else {}
        if shares is not None:
            found["risk_bands"], by_area, by_scheme = self._bands(shares, table["name"].tolist(), schemes)
            table["households_better_protected"] = table["flood_area"].map(by_area).astype(float)
            if schemes is not None:
                schemes = schemes.assign(households_better_protected=schemes["scheme"].map(by_scheme).astype(float))
        return found if schemes is None else found | {"schemes": schemes}

    @cached_property
    def _ids(self) -> pd.Index:
        """The listed areas, then any others that assets name."""
        return pd.Index([*self.listed["area_id"], *self.area_of.dropna().unique()], dtype="str").unique()

    @cached_property
    def _places(self) -> Ints:
        return np.asarray(self._ids.get_indexer(pd.Index(self.area_of)))

    def _summed(self, by_asset: Floats) -> Floats:
        return np.bincount(self._places + 1, by_asset, len(self._ids) + 1)[1:].astype(float)

    def _undiscounted(self, seen: Forecast) -> Floats:
        """(assets, 2): the spend in the programme's years, and in all."""
        spend = last_summed(seen.work_spend) + last_summed(seen.inspection_spend)
        return np.column_stack([spend[:, : self.years].sum(axis=1), spend.sum(axis=1)])

    def _option(self, score: Score) -> Option:
        beyond_value = np.zeros(len(self._ids))
        if score.areas is not None:
            damage = score.areas.damage @ self.portfolio.discount[:-1]
            beyond_value[: len(damage)] = np.maximum(damage - self.listed["value"].to_numpy(float, na_value=np.inf), 0)
        losses = self._summed(score.asset_risk + score.asset_after_horizon) - beyond_value
        return Option(self._summed(score.asset_spend), losses, beyond_value > 0)

    def _ratios(self, score: Score, baselines: Mapping[PlanKind, Score]) -> dict[str, Any]:
        def idle(kind: PlanKind) -> Option:
            mends = kind is PlanKind.DO_MINIMUM
            return self._option(baselines.get(kind) or evaluate(self.portfolio, idle_plan(self.portfolio, mends)))

        plan, nothing, minimum = self._option(score), idle(PlanKind.DO_NOTHING), idle(PlanKind.DO_MINIMUM)
        practice = (
            self._option(baselines[PlanKind.CURRENT_PRACTICE]) if PlanKind.CURRENT_PRACTICE in baselines else minimum
        )
        # Current practice is a step on the way only where it lies between the two, and is worth its own cost.
        is_step = np.isfinite(_ratio(plan, practice)) & (_ratio(practice, minimum) >= 1)
        return {
            "whole_life_cost": plan.cost,
            "minimum_cost": minimum.cost,
            "benefit": minimum.losses - plan.losses,
            "benefit_cost_ratio": _ratio(plan, minimum),
            "benefit_do_nothing": nothing.losses - plan.losses,
            "benefit_cost_ratio_do_nothing": _ratio(plan, nothing),
            "capped": plan.is_capped | minimum.is_capped | nothing.is_capped,
            "incremental_against": np.where(is_step, PlanKind.CURRENT_PRACTICE.value, PlanKind.DO_MINIMUM.value),
            "incremental_ratio": np.where(is_step, _ratio(plan, practice), _ratio(plan, minimum)),
        }

    def _bands(
        self, shares: Floats, names: list[str], schemes: pd.DataFrame | None
    ) -> tuple[pd.DataFrame, dict[str, float], dict[str, float]]:
        """The table, and the households that each area's programme and each scheme move to a lower band."""
        areas, counts, last = self.portfolio.areas, self.households, self.years - 1
        assert areas is not None and counts is not None
        planned = HouseholdChances(areas.cells, shares, counts)
        idle = strength_shares(self.portfolio, areas, idle_plan(self.portfolio, mends=True))
        minimum = HouseholdChances(areas.cells, idle, counts)
        schemes_in = {} if schemes is None else dict(list(schemes.groupby("flood_area")))
        rows, by_area, by_scheme = [], {}, {}

        def add(area: int, scheme: str | None, case: str, chances: HouseholdChances, year: int) -> Banded:
            banded = chances.banded(area, year)
            rows.append((self._ids[area], names[area], scheme, case, self.start_year + year, *banded.counts()))
            return banded

        for area in np.flatnonzero(~np.isnan(counts.breach[:, 0])).tolist():
            before = add(area, None, "before", minimum, 0)
            by_area[self._ids[area]] = add(area, None, "after", planned, last).better_than(before)
            add(area, None, "minimum", minimum, last)
            if (own := schemes_in.get(self._ids[area])) is not None:
                for scheme, year in zip(own["scheme"], own["year"] - self.start_year, strict=True):
                    before = add(area, scheme, "before", planned if year else minimum, max(year - 1, 0))
                    by_scheme[scheme] = add(area, scheme, "after", planned, year).better_than(before)
        table = pd.DataFrame(rows, columns=["flood_area", "name", "scheme", "case", "year", *RISK_BANDS])
        return table.astype({"scheme": "str"}), by_area, by_scheme


def _ratio(dearer: Option, cheaper: Option) -> Floats:
    """The extra benefit over the extra cost. NaN where there is no extra cost."""
    extra, blank = dearer.cost - cheaper.cost, np.full(len(dearer.cost), np.nan)
    costs_more = extra > LEAST_EXTRA_SHARE * dearer.cost
    return np.asarray(np.divide(cheaper.losses - dearer.losses, extra, out=blank, where=costs_more))
