"""areas.csv and area_years.csv: each flood area, now and under a plan."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tideward.arrays import Floats, Ints
from tideward.planning.areas.risk import AreaRisk
from tideward.planning.evaluate import Score
from tideward.planning.model import Portfolio
from tideward.planning.proof import TOLERANCE
from tideward.results.tables.assets import LIKELY

SETTLING_YEARS, SETTLING_SHARE = 10, 0.2
"""A plan has the shorter of these, the second as a share of its horizon, to bring an area to its standard."""
EXPOSED = 0.01
"""An area that needs no work to stay below this yearly chance of flooding is not one that a plan walks away from."""


class ListedAreas:
    """The areas of the register's table, in the portfolio's order. `idle` is the score of a plan with no works."""

    def __init__(
        self, portfolio: Portfolio, members: pd.DataFrame, listed: pd.DataFrame, idle: Score, start_year: int
    ) -> None:
        assert portfolio.areas is not None and idle.areas is not None
        self.now, self.ceiling, self.area = idle.areas, portfolio.areas.ceiling, portfolio.areas.area_of
        self.discount, self.calendar = portfolio.discount[:-1], start_year + np.arange(portfolio.years)
        self.inside, self.asset_ids = np.flatnonzero(self.area >= 0), members["asset_id"].to_numpy()
        self.ids = listed["area_id"].to_numpy()
        self.names = listed["name"].astype("str").array
        self.loss_from = listed["loss_from"].astype("str").array
        self.value = listed["value"].to_numpy(float, na_value=np.inf)
        may_work = np.concatenate([cohort.work_allowed[:, :, 1:].any(axis=(1, 2)) for cohort in portfolio.cohorts])
        self.has_works = self._summed(may_work) > 0

    def rows(self, score: Score, works: Floats) -> pd.DataFrame:
        """By area id. `works` is each asset's expected number of them."""
        planned, now, discount = _of_areas(score), self.now, self.discount
        chance, damage = planned.flood_chance, planned.damage @ discount
        link_now, share_now = self._weakest_links(now.by_asset_now)
        link, share = self._weakest_links(planned.by_asset)
        left = self.has_works & (self._summed(works) < LIKELY)
        exposed = chance[:, -1] >= np.maximum(now.flood_chance[:, 0] * (1 - TOLERANCE), EXPOSED)
        columns: dict[str, ArrayLike] = {
            "name": self.names,
            **{f"{name}_now": figure[:, 0] for name, figure in _yearly(now).items()},
            "weakest_link_now": link_now,
            "weakest_link_share_now": share_now,
            **{name: figure.mean(axis=1) for name, figure in _yearly(planned).items()},
            "final_flood_probability": chance[:, -1],
            "weakest_link": link,
            "weakest_link_share": share,
            **self._standard(chance),
            "walks_away": pd.array(left & exposed, "boolean"),
            **self._ceiling(chance),
            "expected_works": self._summed(works),
            "spend": self._summed(score.asset_spend),
            "risk": self._summed(score.asset_risk),
            "breach_risk": planned.breach_damage @ discount,
            "overtopping_risk": planned.overtopping_damage @ discount,
            "own_risk": np.maximum(self._summed(score.asset_risk) - damage, 0),
            "loss_from": self.loss_from,
            "value": np.where(np.isinf(self.value), np.nan, self.value),
            "capped_damage": np.minimum(damage, self.value),
        }
        return pd.DataFrame(columns, pd.Index(self.ids, dtype="str"))

    def years(self, plan_id: str, score: Score) -> pd.DataFrame:
        return pd.DataFrame({
            "plan": plan_id,
            "flood_area": pd.Index(self.ids, dtype="str").repeat(len(self.calendar)),
            "year": np.tile(self.calendar, len(self.ids)),
            **{name: figure.ravel() for name, figure in _yearly(_of_areas(score)).items()},
            "ceiling": np.where(self.ceiling < 1, self.ceiling, np.nan).ravel(),
        })  # fmt: skip

    def asset_columns(self, score: Score) -> Mapping[str, ArrayLike]:
        risk = _of_areas(score).by_asset
        return {
            "area_risk": np.where(self.area >= 0, risk, np.nan),
            "area_share_now": self._shares(self.now.by_asset_now),
            "area_share": self._shares(risk),
        }

    def _summed(self, by_asset: Floats) -> Floats:
        return np.bincount(self.area[self.inside], by_asset[self.inside], len(self.ids)).astype(float)

    def _shares(self, damage: Floats) -> Floats:
        whole = np.where(self.area >= 0, self._summed(damage)[self.area], 0)
        return np.asarray(np.divide(damage, whole, out=np.full(len(damage), np.nan), where=whole > 0))

    def _weakest_links(self, damage: Floats) -> tuple[ArrayLike, Floats]:
        """The asset with the largest share of each area's damage, and that share. Blank where there is no damage."""
        order: Ints = self.inside[np.lexsort((-damage[self.inside], self.area[self.inside]))]
        weakest = order[np.searchsorted(self.area[order], np.arange(len(self.ids)))]
        share = self._shares(damage)[weakest]
        return pd.array(np.where(np.isnan(share), None, self.asset_ids[weakest]), "str"), share

    def _standard(self, chance: Floats) -> dict[str, ArrayLike]:
        settled = min(SETTLING_YEARS, int(SETTLING_SHARE * len(self.calendar)))
        worst = chance[:, settled:].max(axis=1)
        worst_to_come = np.maximum.accumulate(chance[:, ::-1], axis=1)[:, ::-1]
        return {
            "standard_years": np.divide(1, worst, out=np.full(len(worst), np.nan), where=worst > 1e-300),
            "standard_from": pd.array(self.calendar[(worst_to_come <= worst[:, None]).argmax(axis=1)], "Int64"),
        }

    def _ceiling(self, chance: Floats) -> dict[str, ArrayLike]:
        limited = self.ceiling < 1
        unlimited, kept = ~limited.any(axis=1), (chance <= self.ceiling * (1 + TOLERANCE)).all(axis=1)
        return {
            "ceiling": np.where(unlimited, np.nan, self.ceiling.min(axis=1)),
            "ceiling_from": pd.arrays.IntegerArray(self.calendar[limited.argmax(axis=1)], unlimited),
            "within_ceiling": pd.arrays.BooleanArray(kept, unlimited),
        }


def _of_areas(score: Score) -> AreaRisk:
    assert score.areas is not None
    return score.areas


def _yearly(risk: AreaRisk) -> dict[str, Floats]:
    """Each is (areas, years)."""
    return {
        "flood_probability": risk.flood_chance,
        "breach_probability": risk.breach_chance,
        "overtopping_probability": np.maximum(risk.flood_chance - risk.breach_chance, 0),
        "damage": risk.damage,
        "breach_damage": risk.breach_damage,
        "overtopping_damage": risk.overtopping_damage,
    }
