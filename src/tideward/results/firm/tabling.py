"""Adds the firm programme, and the near ties of the first year, to a run's results."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tideward.arrays import Bools, Floats, Ints
from tideward.files.ids import is_among
from tideward.planning.firm.margins import firm_margins, first_year_margins
from tideward.planning.firm.schemes import cost_shares
from tideward.planning.firm.terms import CERTAIN, dated_choices, dates_of, work_chances, works_allowed
from tideward.planning.firm.trials import Graphs, Trials
from tideward.planning.firm.unfunded import unfunded
from tideward.planning.portfolio import tuning
from tideward.results.firm.differences import differences_table, jobs_of
from tideward.results.firm.naming import Names
from tideward.results.firm.schemes import Schemes
from tideward.results.firm.unfunded import unfunded_table
from tideward.results.firm_columns import FIRM_TABLES
from tideward.results.planned import Planned
from tideward.results.plans.firm import FirmPlans
from tideward.results.plans.kinds import PlanKind
from tideward.results.plans.made import MadePlan
from tideward.results.plans.making import PlanMaker
from tideward.results.storage.stored_plans import firm_entries
from tideward.results.summary import FirmRecord


def add_programme(planned: Planned, maker: PlanMaker, members: pd.DataFrame, areas: pd.DataFrame) -> None:
    """`members` are the register's rows in the cohorts' order, and `areas` those of the listed areas."""
    best, plans, graphs, portfolio = planned.recommended, maker.firm, maker.graphs, maker.funded
    names = Names(portfolio, members, areas.set_index("area_id")["name"], maker.scenario.first_year)
    allowed, trials = works_allowed(portfolio, 1), None
    if plans is not None and (firm := plans.firm) is not None:
        assert graphs is not None and firm.prices is not None
        maker.progress("Listing the schemes")
        terms, own_trials = plans.terms, Trials(portfolio, firm.plan, firm.prices, graphs)
        dates, value = dates_of(portfolio, firm.plan, terms), areas["value"].to_numpy(float, na_value=np.inf)
        tables = _firm_tables(plans, firm, dates, own_trials, names, value)
        for name, table in tables.items():
            FIRM_TABLES[name].check(table.columns, portfolio.pots)
        planned.tables.update(tables)
        planned.summary["firm"] = _record(tables, terms.years, plans.works, firm.score.total, plans.optimal_total)
        planned.policies.update(firm_entries(terms, firm.prices, list(members["flood_area"].fillna(""))))
        if best is firm:
            allowed, trials = works_allowed(portfolio, terms.years), own_trials
            allowed[:, 1:] &= dated_choices(dates, terms.is_firm)[:, 1:]
    if plans is not None and plans.completed is not None and plans.draft is not None:
        total = plans.completed.score.total
        planned.summary["draft"] = {
            "last_year": names.start_year + plans.draft.works.shape[1] - 1,
            "total": total,
            "own_costs": plans.completed.own_costs,
            "against": str(best.id),
            "extra_total": total - best.score.total,
        }
    if graphs is not None and best.prices is not None and not maker.planner.interrupted:
        _mark_near_ties(planned, names, allowed, trials, graphs)


def _mark_near_ties(planned: Planned, names: Names, allowed: Bools, trials: Trials | None, graphs: Graphs) -> None:
    """In a large portfolio, only the assets that have a first-year work are tried."""
    best, portfolio, assets = planned.recommended, names.portfolio, planned.tables["assets"]
    assert best.prices is not None
    is_tried = allowed[:, 0].sum(axis=1) > 1
    if portfolio.assets > tuning.SOME:
        is_tried &= (planned.assets["first_year_work"] != "none").to_numpy()
    places, trials = np.flatnonzero(is_tried), trials or Trials(portfolio, best.plan, best.prices, graphs)
    margins, ids = first_year_margins(trials, best.plan, places, allowed), names.members["asset_id"].iloc[places]
    found = pd.DataFrame({"margin": margins.margin, "near_tie": margins.is_near_tie}, pd.Index(ids))
    if best.id.kind is PlanKind.FIRM:
        # A firm work's own margin counts the mobilisation that it shares.
        dated = planned.tables["scheme_works"].set_index("asset_id")
        dated = dated.loc[dated["year"] == int(names.start_year), ["margin", "near_tie"]]
        found = pd.concat([found[~found.index.isin(dated.index)], dated])
    assets["first_year_margin"] = assets["asset_id"].map(found["margin"]).astype(float)
    assets["near_tie"] = is_among(assets["asset_id"], found.index[found["near_tie"].to_numpy(bool)])


def _firm_tables(
    plans: FirmPlans, firm: MadePlan, dates: Ints, trials: Trials, names: Names, value: Floats
) -> dict[str, pd.DataFrame]:
    portfolio, terms = plans.funded, plans.terms
    schemes, margins = Schemes(names, terms, firm.plan, dates), firm_margins(portfolio, terms, firm.plan, dates, trials)
    tables = {
        "schemes": schemes.table(margins, value),
        "scheme_works": schemes.works_table(margins),
        "funding": schemes.funding(),
        "unfunded": unfunded_table(names, unfunded(plans.planner.portfolio, portfolio, terms, firm.plan, trials)),
    }
    if plans.completed is not None and plans.draft is not None:
        drafted = jobs_of(names, plans.draft.works, plans.completed.cost_share)
        # Works that respond are compared only if the draft dates some too.
        is_compared = terms.is_firm | (
            not terms.is_firm[drafted["place"], plans.draft.works[plans.draft.works > 0]].all()
        )
        is_certain = work_chances(portfolio, firm.plan, terms.years) >= CERTAIN
        ours = jobs_of(names, (is_certain & is_compared[:, None]).argmax(axis=2), cost_shares(portfolio, terms, dates))
        tables["differences"] = differences_table(names, drafted, ours)
    return tables


def _record(
    tables: dict[str, pd.DataFrame], years: int, works: Sequence[str], total: float, optimal_total: float
) -> FirmRecord:
    schemes, by_line = tables["schemes"], tables["funding"].groupby("line")["spend"].sum()
    return {
        "years": years,
        "works": list(works),
        "schemes": len(schemes),
        "scheme_cost": float(schemes["cost"].sum()),
        "mobilisation_saved": float(schemes["mobilisation_saved"].sum()),
        "allowance": float(by_line.get("allowance", 0.0)),
        "inspections": float(by_line.get("inspections", 0.0)),
        "unfunded": len(tables["unfunded"]),
        "near_ties": int(schemes["near_tie"].sum()),
        "cost_of_firmness": total / optimal_total - 1 if optimal_total else 0.0,
    }
