"""Makes the plans that a scenario asks for, in the order in which the results list them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from tideward.build.portfolio.firm import FirmInputs
from tideward.files.names import counted
from tideward.planning.firm.planner import graphs_of
from tideward.planning.firm.trials import Graphs
from tideward.planning.front.traits import Traits
from tideward.planning.model import Portfolio
from tideward.planning.payments import affordable
from tideward.planning.policy import Plan
from tideward.planning.portfolio.infeasibility import InfeasibleError
from tideward.planning.portfolio.options.planner import planner_for
from tideward.planning.portfolio.solution import Settings, Solution
from tideward.problems import Notes
from tideward.progress import Milestone, Progress
from tideward.results.plans import baselines
from tideward.results.plans.firm import FirmPlans
from tideward.results.plans.kinds import IDLE_KINDS, PlanId, PlanKind
from tideward.results.plans.made import MadePlan
from tideward.results.summary import Answers
from tideward.scenario.schema.scenario import Scenario, plans_to_make

GAP_WITH_BUDGET, GAP_WITHOUT = 0.005, 0.001
WORK_FACTOR_WITH_STATED_GAP = 4.0
LONG_WAIT_ASSETS = 2_000


class PlanMaker:
    """`funded` is the portfolio without the works that no budget could pay for. The front fills in `answers`."""

    def __init__(self, scenario: Scenario, portfolio: Portfolio, notes: Notes, progress: Progress) -> None:
        self.scenario, self.portfolio, self.notes, self.progress = scenario, portfolio, notes, progress
        self.funded, self.asked = affordable(portfolio), set(plans_to_make(scenario))
        self.answers: Answers = {}
        self.firm: FirmPlans | None = None
        self.graphs: Graphs | None = None
        solver = scenario.solver
        gap = solver.gap if solver.gap is not None else GAP_WITH_BUDGET if portfolio.pots else GAP_WITHOUT
        work_factor = 1.0 if solver.gap is None else WORK_FACTOR_WITH_STATED_GAP
        self.planner = planner_for(portfolio, Settings(gap, solver.seconds, scenario.seed, work_factor), progress)

    def plans(self, programme: Plan | None, traits: Traits, firm: FirmInputs | None = None) -> Iterator[MadePlan]:
        """One at a time, so that a nation's policies need not all be held at once. Raises `InfeasibleError`."""
        asked, feasible, optimal = self.asked, [], None
        dated: list[Plan] = []
        if firm is not None:
            self.firm = FirmPlans(self.scenario.firm, firm, self.planner, self.funded, self.notes)
        for made in self._baselines(programme):
            yield made
            if made.id.kind not in IDLE_KINDS and not any(made.broken_limits):
                feasible.append(made.plan)
        responds = bool({PlanKind.OPTIMAL, PlanKind.TRADE_OFF, PlanKind.FIRM} & asked)
        # A small search gains by starting from the dated programme. A large one would only keep its user waiting.
        if responds and self.portfolio.assets > LONG_WAIT_ASSETS:
            optimal = self._optimal(feasible, dated)
            feasible.clear()
        for made in self._fixed() if PlanKind.FIXED in asked and not (optimal and self.planner.interrupted) else ():
            yield made
            dated += [made.plan] * (PlanKind.FIRM in asked)
            if optimal is not None and made.score.total < optimal.score.total:
                optimal = replace(optimal, plan=made.plan, score=made.score)
        if responds:
            optimal = optimal or self._optimal(feasible, dated)
            del feasible, dated
            is_alone = self.firm is None or self.firm.firm is None
            if PlanKind.OPTIMAL in asked or PlanKind.TRADE_OFF in asked or is_alone:
                yield _solved(PlanKind.OPTIMAL, optimal)
        if self.firm is not None:
            yield from filter(None, [self.firm.firm])
            if self.firm.draft is not None and not self.planner.interrupted:
                yield from filter(None, [self.firm.make_completed(optimal)])
        if PlanKind.TRADE_OFF in asked and optimal is not None and not self.planner.interrupted:
            yield from self._front(optimal, traits)

    def _optimal(self, feasible: list[Plan], dated: list[Plan]) -> Solution:
        """It makes `firm` too, if that is asked for, since `optimal` is never the worse of the two."""
        self.planner.keeps_proof = PlanKind.FIRM in self.asked
        optimal = self.planner.optimal(feasible)
        self.graphs = graphs_of(self.planner, optimal)
        if self.planner.keeps_proof and self.firm is not None and not self.planner.interrupted:
            optimal = self.firm.make_firm(optimal, self.graphs, [*feasible, *dated])
        self.planner.keeps_proof, self.planner.proof = False, None
        if {PlanKind.TRADE_OFF, PlanKind.FIXED} & self.asked and not self.planner.interrupted:
            self.progress(_first_look((self.firm and self.firm.firm) or _solved(PlanKind.OPTIMAL, optimal)))
        return optimal

    def _front(self, optimal: Solution, traits: Traits) -> Iterator[MadePlan]:
        from tideward.results.plans.front import front_plans, front_seeds, holding_risk

        try:
            seeds = front_seeds(self.portfolio, self.planner, optimal, self.scenario.front, self.progress)
            self.progress("Finding the budget that holds today's risk")
            self.answers = holding_risk(self.portfolio, self.planner, seeds)
            yield from front_plans(self.portfolio, seeds, traits, self.scenario, self.progress)
        except KeyboardInterrupt:
            # This also ends the seeds that other threads are still searching for.
            self.planner.interrupted, self.planner.quick_watch.seconds = True, 0.0

    def _baselines(self, programme: Plan | None) -> Iterator[MadePlan]:
        makers = {
            PlanKind.DO_NOTHING: partial(baselines.idle, PlanKind.DO_NOTHING, self.portfolio),
            PlanKind.DO_MINIMUM: partial(baselines.idle, PlanKind.DO_MINIMUM, self.portfolio),
            PlanKind.CURRENT_PRACTICE: partial(baselines.current_practice, self.funded, self.scenario, self.notes),
            PlanKind.RENEWAL: partial(baselines.renewal, self.portfolio, self.scenario.start_year),
        }
        for kind, make in makers.items():
            if kind in self.asked:
                self.progress(f"Planning {kind}")
                yield make()
        if programme is not None:
            yield baselines.dated(PlanKind.PROGRAMME, programme, self.portfolio)

    def _fixed(self) -> Iterator[MadePlan]:
        try:
            yield _solved(PlanKind.FIXED, self.planner.fixed())
        except InfeasibleError:
            if not {PlanKind.OPTIMAL, PlanKind.FIRM} & self.asked:
                raise
            self.notes.warn("plans", "no dated programme was found that keeps every limit, so 'fixed' is left out")


def _first_look(made: MadePlan) -> Milestone:
    works = sum(int(np.count_nonzero(policies.work[policies.first[:, 0]])) for policies in made.plan)
    proof = (
        f", proven within {math.ceil(1e4 * (made.score.total / made.lower_bound - 1)) / 1e4:.2%}"
        if made.lower_bound
        else ""
    )
    return Milestone(
        f"The plan '{made.id}' is ready: a total of {made.score.total:,.0f}{proof}. In its first year it has"
        f" {counted(works, 'work')} and spends {made.score.spend_by_year[0]:,.0f}. Plans to compare with it follow."
    )


def _solved(kind: PlanKind, found: Solution) -> MadePlan:
    return MadePlan(
        PlanId(kind), found.plan, found.score, found.lower_bound, found.prices, {"stopped_because": found.stopped}
    )
