"""schemes.csv, scheme_works.csv and funding.csv."""

import numpy as np
import pandas as pd

from tideward.arrays import Bools, Floats, Ints
from tideward.build.portfolio.budgets import OVERALL
from tideward.files.ids import is_among
from tideward.planning.appraisal import asset_benefits
from tideward.planning.evaluate import forecast
from tideward.planning.firm.margins import FirmMargins
from tideward.planning.firm.schemes import cost_shares, scheme_numbers, unit_payments
from tideward.planning.firm.terms import FirmTerms, cohort_places, work_costs
from tideward.planning.parts import part_with
from tideward.planning.policy import Plan
from tideward.results.firm.naming import Names

ASSETS_AT_ONCE = 4096


class Schemes:
    """A firm plan's *jobs* are its dated works, in order of asset."""

    def __init__(self, names: Names, terms: FirmTerms, plan: Plan, dates: Ints) -> None:
        self.names, self.portfolio, self.terms, self.plan = names, names.portfolio, terms, plan
        self.asset, self.year = np.nonzero(dates)
        self.work, self.scheme = dates[self.asset, self.year], scheme_numbers(terms, self.asset, self.year)
        self.cost_alone = work_costs(self.portfolio)[self.asset, self.work]
        self.cost = self.cost_alone * cost_shares(self.portfolio, terms, dates)[self.asset, self.year]
        self.jobs = names.assets(self.asset).assign(
            year=names.start_year + self.year,
            work=names.works(self.asset, self.work),
            cost=self.cost,
            cost_alone=self.cost_alone,
        )
        area, alone = self.jobs["flood_area"], self.jobs["asset_id"]
        place = area.fillna(alone.mask(is_among(alone, names.members["flood_area"].dropna()), "asset " + alone))
        year = pd.Series([str(names.start_year + year) for year in self.year], dtype="str")
        self.jobs.insert(0, "scheme", place + " " + year)

    def works_table(self, margins: FirmMargins) -> pd.DataFrame:
        table = self.jobs.assign(margin=margins.jobs.margin, near_tie=margins.jobs.is_near_tie)
        return table.iloc[np.argsort(self.scheme, kind="stable")].reset_index(drop=True)

    def table(self, margins: FirmMargins, value: Floats) -> pd.DataFrame:
        """`value` is each listed area's."""
        first = self.jobs.iloc[np.unique(self.scheme, return_index=True)[1]].reset_index(drop=True)
        area = first["flood_area"]
        of_area = area.map(self.names.areas).astype("str").fillna(area)
        words: list[list[str]] = [[] for _ in range(len(first))]
        for (scheme, work), count in self.jobs.groupby([self.scheme, "work"]).size().items():
            words[scheme].append(f"{count} {work}")
        (benefit, cost), (benefit_in_all, cost_in_all) = (self._whole_life(value, mends) for mends in (True, False))
        return pd.DataFrame({
            "scheme": first["scheme"],
            "name": of_area.fillna(first["name"]).fillna(first["asset_id"]),
            "flood_area": area,
            "year": first["year"],
            "works": np.bincount(self.scheme),
            "description": pd.Series(map(", ".join, words), dtype="str"),
            "cost": self._summed(self.cost),
            "mobilisation_saved": self._summed(self.cost_alone - self.cost),
            "whole_life_cost": cost,
            "benefit": benefit,
            "benefit_cost_ratio": benefit / np.where(cost > 0, cost, np.nan),
            "benefit_do_nothing": benefit_in_all,
            "benefit_cost_ratio_do_nothing": benefit_in_all / np.where(cost_in_all > 0, cost_in_all, np.nan),
            "incremental_ratio": margins.incremental_ratio,
            "margin": margins.schemes.margin,
            "near_tie": margins.schemes.is_near_tie,
        })  # fmt: skip

    def _summed(self, by_job: Floats) -> Floats:
        return np.bincount(self.scheme, by_job).astype(float)

    def _whole_life(self, value: Floats, mends: bool) -> tuple[Floats, Floats]:
        """Each scheme's benefit and spend against a baseline. An asset in two schemes is split by their costs."""
        if not len(self.asset):
            return np.zeros(0), np.zeros(0)
        places, part, plan = part_with(self.portfolio, self.plan, self.asset)
        benefit, spend = asset_benefits(part, plan, plan, value, mends)
        weight = self.cost_alone + 1e-300
        share, own = weight / np.bincount(self.asset, weight)[self.asset], np.searchsorted(places, self.asset)
        return self._summed(share * benefit[own]), self._summed(share * spend[own])

    def funding(self) -> pd.DataFrame:
        years, pots = self.terms.years, self.portfolio.pots
        paid = np.zeros((self.scheme.max(initial=-1) + 1, len(pots) + 1, years))
        unit = unit_payments(self.portfolio, self.asset, self.year, self.work)[:, :, :years]
        np.add.at(paid, self.scheme, self.cost[:, None, None] * unit)
        ids = self.jobs["scheme"].iloc[np.unique(self.scheme, return_index=True)[1]]
        lines = {("scheme", name): each for name, each in zip(ids, paid, strict=True)} | self._other_lines()
        rows = [
            (line, item, int(self.names.start_year + year), each[-1, year], *each[:-1, year])
            for (line, item), each in lines.items()
            for year in np.flatnonzero(each[-1])
        ]
        table = pd.DataFrame(rows, columns=["line", "item", "year", "spend", *(f"spend_{pot}" for pot in pots)])
        return table.drop(columns=f"spend_{OVERALL}", errors="ignore")

    def _other_lines(self) -> dict[tuple[str, str], Floats]:
        """Each is (pots + 1, firm years), with the whole payment last."""
        years, lines = self.terms.years, dict[tuple[str, str], Floats]()

        def add(line: str, item: str, spend: Floats, pots: Bools) -> None:
            paid = np.column_stack([pots, np.ones(len(pots))]).T @ spend[:, :years]
            lines[line, item] = lines.get((line, item), 0) + paid

        for policies, (cohort, span) in zip(self.plan, cohort_places(self.portfolio), strict=True):
            is_firm = np.asarray(self.terms.is_firm[span].any(axis=0))
            for start in range(0, len(cohort), ASSETS_AT_ONCE):
                seen = forecast(cohort, policies, slice(start, start + ASSETS_AT_ONCE))
                works, inspections, part = seen.work_spend, seen.inspection_spend, seen.cohort
                add("upkeep", "upkeep", works[:, :, 0], part.work_pots[:, 0])
                for work, name in enumerate(cohort.dynamics.works):
                    if work and not is_firm[work]:
                        add("allowance", name, works[:, :, work], part.work_pots[:, work])
                for tier, name in enumerate(cohort.dynamics.inspections):
                    add("inspections", name, inspections[:, :, tier], part.inspection_pots[:, tier])
        return dict(sorted(lines.items(), key=lambda pair: pair[0][0]))
