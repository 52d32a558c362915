"""The baseline: routine inspection, then the worst grades first until the money runs out.

Each asset's policy has five nodes a year, one for each grade that the owner has on record. Money goes first to what is
mandatory, then to routine inspections, then to works: worst recorded grade first, and within a grade the largest
consequence first. A job that does not fit is passed over for the next, and waits for a later year.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from tideward.arrays import GRADES, Bools, Floats, Ints
from tideward.planning.forward import Choices, follow, steps_of
from tideward.planning.funding import Calls, fund, mandatory_spend
from tideward.planning.model import Cohort, Portfolio
from tideward.planning.payments import upkeep_by_pot
from tideward.planning.policy import Plan, Policies
from tideward.threads import side_by_side_if

Request = tuple[Ints, Floats, Bools, Floats]
"""The assets of a cohort that ask for money, with the cost, the pots and the phasing of each."""


@dataclass(frozen=True)
class Practice:
    """Grades count from 0. `works` names the work for a recorded grade, where the class has it."""

    inspection: int
    every_years: int
    act_at_grade: int
    works: Mapping[int, str] = field(default_factory=dict)


def plan_current_practice(portfolio: Portfolio, practice: Practice) -> Plan:
    owners = [_Owner(cohort, practice, portfolio.years) for cohort in portfolio.cohorts]
    money = (portfolio.budget - upkeep_by_pot(portfolio) - sum(map(mandatory_spend, portfolio.cohorts)))[None]
    starts = np.cumsum([0, *map(len, portfolio.cohorts)])
    stakes, each_owner = at_stake(portfolio), side_by_side_if(portfolio.assets)

    def granted(requests: list[Request], year: int) -> Iterator[tuple[_Owner, Ints]]:
        calls = [
            Calls(0 * assets, start + assets, stake[assets], cost, pots, phasing)
            for (assets, cost, pots, phasing), start, stake in zip(requests, starts, stakes, strict=False)
        ]
        funded = (request[0][paid] for request, paid in zip(requests, fund(calls, year, money), strict=True))
        return zip(owners, funded, strict=True)

    for year in range(portfolio.years):
        for owner, funded in granted([owner.inspections_due(year) for owner in owners], year):
            owner.grant_inspections(year, funded)
        for grade in range(GRADES - 1, practice.act_at_grade - 1, -1):
            for owner, funded in granted([owner.works_wanted(year, grade) for owner in owners], year):
                owner.grant_works(year, grade, funded)
        list(each_owner(partial(_Owner.advance, year=year), owners))
    return tuple(each_owner(_Owner.policies, owners))


def at_stake(portfolio: Portfolio) -> list[Floats]:
    """By cohort: each asset's own consequence, plus its area's largest."""
    consequence = np.concatenate([cohort.consequence for cohort in portfolio.cohorts]).astype(float)
    if portfolio.areas is not None:
        consequence += np.append(portfolio.areas.losses.breach.max(axis=1), 0)[portfolio.areas.area_of]
    return np.split(consequence, np.cumsum([len(cohort) for cohort in portfolio.cohorts])[:-1])


class Records:
    """The grades that an owner has on record for one cohort: at the `start`, and `after` each work on each grade."""

    def __init__(self, cohort: Cohort) -> None:
        self.cohort = cohort
        in_grade = np.eye(GRADES)[cohort.dynamics.grade]
        self.start = (cohort.belief @ in_grade).argmax(axis=1)
        from_grade = in_grade / np.maximum(in_grade.sum(axis=0), 1)
        self.moves = np.einsum("sg,wst,th->wgh", from_grade, cohort.dynamics.effect, in_grade)
        self.after = self.moves.argmax(axis=2).astype(np.uint8)

    def remedies(self, practice: Practice) -> Ints:
        """For each asset and grade, the cheapest work that more likely than not brings it back to an acceptable grade.

        Where none does, it is the work that leaves the best grade on average.
        """
        cohort, moves = self.cohort, self.moves
        remedy = np.zeros((len(cohort), GRADES), np.uint8)
        possible = cohort.work_allowed.any(axis=1)
        for grade in range(practice.act_at_grade, GRADES):
            if practice.works.get(grade) in cohort.dynamics.works:
                remedy[:, grade] = cohort.dynamics.works.index(practice.works[grade])
                continue
            restores = possible & (moves[:, grade, : practice.act_at_grade].sum(axis=1) > 0.5)
            mean_grade = np.where(possible, moves[:, grade] @ np.arange(GRADES), np.inf)
            cheapest = np.where(restores, cohort.work_cost, np.inf).argmin(axis=1)
            remedy[:, grade] = np.where(restores.any(axis=1), cheapest, mean_grade.round(9).argmin(axis=1))
        return remedy


class _Owner:
    """Follows one cohort through the years: the chance of each recorded grade and true state together."""

    def __init__(self, cohort: Cohort, practice: Practice, years: int) -> None:
        self.cohort, self.practice = cohort, practice
        self.assets = np.arange(len(cohort))
        records = Records(cohort)
        self.joint = np.zeros((len(cohort), GRADES, cohort.dynamics.states))
        self.joint[self.assets, records.start] = cohort.belief
        self.recorded_after, self.remedy = records.after, records.remedies(practice)
        self.steps = steps_of(cohort.dynamics)
        work_type = np.min_scalar_type(len(cohort.dynamics.works) - 1)
        self.work = np.repeat(cohort.work_allowed.argmax(axis=2).astype(work_type)[:, :, None], GRADES, axis=2)
        self.inspection = cohort.inspection_allowed.argmax(axis=2).astype(np.uint8)
        self.reached = np.zeros((len(cohort), years, GRADES), bool)

    def inspections_due(self, year: int) -> Request:
        cohort, tier, every = self.cohort, self.practice.inspection, self.practice.every_years
        # The rounds are staggered, so that each year inspects a like share of the assets.
        due = ~self.inspection[:, max(year - every + 1, 0) : year + 1].any(axis=1) & (year >= self.assets % every)
        assets = np.flatnonzero(due & cohort.inspection_allowed[:, year, tier] & (tier > 0))
        cost, pots = cohort.inspection_cost[assets, tier], cohort.inspection_pots[assets, tier]
        return assets, cost, pots, np.ones((len(assets), 1))

    def grant_inspections(self, year: int, funded: Ints) -> None:
        self.inspection[funded, year] = self.practice.inspection

    def works_wanted(self, year: int, grade: int) -> Request:
        cohort, work = self.cohort, self.remedy[:, grade]
        chance = self.joint[:, grade].sum(axis=1)
        wanted = (work > 0) & (self.work[:, year, grade] == 0) & cohort.work_allowed[self.assets, year, work]
        assets, work = np.flatnonzero(wanted), work[wanted]
        cost = chance[assets] * cohort.work_cost[assets, work]
        return assets, cost, cohort.work_pots[assets, work], cohort.dynamics.phasing[work]

    def grant_works(self, year: int, grade: int, funded: Ints) -> None:
        self.work[funded, year, grade] = self.remedy[funded, grade]

    def advance(self, year: int) -> None:
        self.reached[:, year] = self.joint.sum(axis=2) > 0
        work, inspection = self.work[:, year].ravel(), np.repeat(self.inspection[:, year], GRADES)
        recorded = self._recorded_next(work, inspection, np.tile(np.arange(GRADES), len(self.cohort)))
        first = GRADES * (self.assets[:, None] + np.arange(2))
        self.joint = follow(self.steps, self.cohort, Choices(work, inspection, recorded), first, self.joint, year).final

    def _recorded_next(self, work: Ints, inspection: Ints, grade: Ints) -> Ints:
        """(nodes, 5): the grade on record a year on, for each report. With no inspection, the work's usual result.

        In a class that mends failures, five more columns follow, with the mending's usual result.
        """
        unseen = [self.recorded_after[work, grade]]
        if mending := self.cohort.dynamics.after_failure:
            unseen.append(self.recorded_after[mending, unseen[0]])
        reported = np.arange(GRADES, dtype=np.uint8)
        return np.hstack([np.where(inspection[:, None] > 0, reported, each[:, None]) for each in unseen])

    def policies(self) -> Policies:
        assets, years, _ = self.reached.shape
        rank = np.maximum(self.reached.cumsum(axis=2, dtype=np.int8) - 1, 0).astype(np.uint8)
        asset, year, grade = (index.astype(np.int32) for index in np.nonzero(self.reached))
        work, inspection = self.work[asset, year, grade], self.inspection[asset, year]
        later = rank[asset, np.minimum(year + 1, years - 1)]
        following = np.take_along_axis(later, self._recorded_next(work, inspection, grade), axis=1)
        following[year == years - 1] = 0
        ends = self.reached.sum(axis=2).cumsum().reshape(assets, years)
        first = np.column_stack([np.concatenate([[0], ends[:-1, -1]]), ends])
        return Policies(first, work, inspection, following)
