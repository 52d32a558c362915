"""Sets aside the assets with nothing to decide, such as natural ground. They are often most of a register."""

from dataclasses import replace

import numpy as np

from tideward.arrays import Bools, Floats, Ints
from tideward.planning.evaluate import evaluate
from tideward.planning.linearised import strength_shares
from tideward.planning.model import Cohort, Portfolio
from tideward.planning.payments import affordable, upkeep_by_pot, yearly_upkeep
from tideward.planning.policy import Plan, Policies
from tideward.planning.portfolio.areas.coupling import Coupling, coupling_of
from tideward.planning.portfolio.subproblems import mandatory_policies
from tideward.planning.proof import TOLERANCE


def has_choices(portfolio: Portfolio) -> bool:
    """Whether every asset may do something, if only nothing, in every year."""
    return all(c.work_allowed.any(axis=2).all() and c.inspection_allowed.any(axis=2).all() for c in portfolio.cohorts)


def _is_settled(cohort: Cohort) -> Bools:
    """With no choice of work, no inspection is of any use."""
    has_one_work = cohort.work_allowed.sum(axis=2) == 1
    has_plain_inspection = cohort.inspection_allowed[:, :, 0] | (cohort.inspection_allowed.sum(axis=2) == 1)
    return np.asarray((has_one_work & has_plain_inspection).all(axis=1))


class Reduction:
    """`portfolio` has the *open* assets, what they can afford, and the budget that the *settled* ones leave.

    It has no areas. `coupling` has their risk, and `constant` is the rest of the settled assets' total. Upkeep is
    no choice either, so it too is taken from the budget and added to `constant`. `like` is a reduction of the same
    assets under other costs or budgets, whose areas are then not worked out again.
    """

    def __init__(self, whole: Portfolio, like: "Reduction | None" = None) -> None:
        self.masks: list[Bools] = like.masks if like else [_is_settled(cohort) for cohort in whole.cohorts]
        masks = self.masks
        self.open: list[Ints] = [np.flatnonzero(~mask) for mask in masks]
        self.settled: list[Ints] = [np.flatnonzero(mask) for mask in masks]
        self.settled_plan: Plan = (
            like.settled_plan if like else tuple(map(mandatory_policies, whole.cohorts, self.settled))
        )
        self.constant, self.is_possible, budget = 0.0, True, whole.budget
        settled_shares: list[Floats | None] = [None] * len(masks)
        if any(map(len, self.settled)):
            settled, plan = whole.take(self.settled), tuple(filter(len, self.settled_plan))
            score = evaluate(replace(settled, areas=None), plan)
            self.constant, self.is_possible = score.total, score.within_budget and score.within_ceilings
            budget = np.maximum(budget - score.pot_spend, 0)
            if settled.areas is not None and like is None:
                parts = iter(settled.areas.by_cohort(strength_shares(settled, settled.areas, plan)))
                settled_shares = [next(parts) if len(assets) else None for assets in self.settled]
        kept_up = affordable(replace(whole, areas=None).take(self.open))
        upkeep = upkeep_by_pot(kept_up)
        self.constant += yearly_upkeep(kept_up) * float(whole.discount[:-1].sum())
        self.is_possible &= bool((upkeep <= budget + TOLERANCE * whole.budget).all())
        cohorts = tuple(replace(cohort, upkeep_cost=None) for cohort in kept_up.cohorts)
        self.portfolio = replace(kept_up, cohorts=cohorts, budget=np.maximum(budget - upkeep, 0))
        self.is_possible &= has_choices(self.portfolio)
        self.coupling: Coupling | None = None if like is None else like.coupling
        if whole.areas is not None and like is None:
            self.coupling = coupling_of(whole.areas, whole.discount, self.open, self.settled, settled_shares)

    def open_part(self, plan: Plan) -> Plan:
        return tuple(policies.take(assets) for policies, assets in zip(plan, self.open, strict=True) if len(assets))

    def whole_plan(self, open_plan: Plan) -> Plan:
        plan, parts = [], iter(open_plan)
        for open_assets, settled, policies in zip(self.open, self.settled, self.settled_plan, strict=True):
            if len(open_assets) and len(settled):
                policies = Policies.join([next(parts), policies]).take(
                    np.argsort(np.concatenate([open_assets, settled]))
                )
            elif len(open_assets):
                policies = next(parts)
            plan.append(policies)
        return tuple(plan)
