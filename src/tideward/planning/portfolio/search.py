"""One search for the best plan within a budget, by Lagrangian relaxation.

The problem is to give each asset i a policy π_i:

    minimise Σ_i total_i(π_i)  subject to  Σ_i spend_ir(π_i) ≤ B_r  for each pot and year r.

For any prices μ ≥ 0, every such plan costs at least

    L(μ) = Σ_i min_π [total_i(π) + μ · spend_i(π)] − μ · B,

and `subproblems` bounds each of those minima from below. See Hawkins, "A Lagrangian decomposition approach to weakly
coupled dynamic optimization problems and its applications". Each round grows the graphs, improves the prices
(`relaxation`), proves L, and fits whole policies to the budget (`primal`). Rounds of rising effort follow until the
plan is proven near enough.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tideward.arrays import Floats
from tideward.planning.policy import Plan
from tideward.planning.pomdp.batched.graph import Layout
from tideward.planning.pomdp.batched.solver import Effort, Priced
from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.primal import PrimalHeuristic
from tideward.planning.portfolio.relaxation import ConvexRelaxation
from tideward.planning.portfolio.small.decision_trees import best_policies
from tideward.planning.portfolio.small.first_year import first_year_bound
from tideward.planning.portfolio.small.neighbourhood import neighbours
from tideward.planning.portfolio.small.programmes import best_programme
from tideward.planning.portfolio.small.recombination import favour, recombine, recombine_among, recombine_exactly
from tideward.planning.portfolio.small.singly import solve_singly
from tideward.planning.portfolio.solution import OutOfTimeError, Settings, Stopped, WarmStart, Watch
from tideward.planning.portfolio.subproblems import Subproblems
from tideward.planning.proof import Certificate


class Search:
    """`dated` says that the policies heed no news. `bound` is the best proven, and `certificate` the best L(μ).

    `proven_on` are the subproblems that the certificate is for.
    """

    rough_fit = tuning.ROUGH_FIT

    def __init__(self, subproblems: Subproblems, dated: bool, settings: Settings, watch: Watch) -> None:
        portfolio = subproblems.portfolio
        self.dated, self.gap, self.asked_gap, self.watch = dated, settings.gap, settings.gap, watch
        self.assets, self.budget, self.has_budget = portfolio.assets, portfolio.budget.ravel(), bool(portfolio.pots)
        self.is_tiny = portfolio.assets * portfolio.years <= tuning.TINY_ASSET_YEARS
        state_years = portfolio.years * sum(cohort.belief.size for cohort in portfolio.cohorts)
        self.work_limit = settings.work_factor * (tuning.SECONDS + tuning.SECONDS_A_STATE_YEAR * state_years)
        if dated and not self.is_tiny:
            self.work_limit *= tuning.DATED_SHARE_OF_SECONDS
        self.random = np.random.default_rng(settings.seed)
        self.primal = self._new_primal(subproblems)
        self.prices: Floats = np.zeros(len(self.budget))
        self.certificate, self.bound = Certificate(self.prices, np.zeros(self.assets), self.budget), 0.0
        self.bound_prices: Floats | None = None
        self.has_ample_budget = False
        self.has_tried_trees, self.small_layouts = False, list[Layout]()
        self.proven_on, self.is_stopping = subproblems, False
        self.relaxation: ConvexRelaxation | None = None
        self.least_before_fitting, self.round = np.inf, 0

    def _new_primal(self, subproblems: Subproblems) -> PrimalHeuristic:
        return PrimalHeuristic(subproblems, self.dated, self.watch, self.random)

    @property
    def subproblems(self) -> Subproblems:
        return self.primal.subproblems

    @property
    def proven_gap(self) -> float:
        return self.primal.best_total / self.bound - 1 if self.bound > 0 else np.inf if self.primal.best_total else 0.0

    @property
    def is_done(self) -> bool:
        return self.proven_gap <= max(self.gap, tuning.EXACT_GAP)

    @property
    def is_lumpy(self) -> bool:
        """Whether fitting whole jobs into the budget has cost enough to be worth a local search."""
        lost = self.primal.best_total - self.least_before_fitting
        return self.is_tiny or self.primal.best is None or lost > tuning.LUMPY_SHARE_OF_GAP * self.gap * self.bound

    def run(
        self, known: Sequence[Plan], prices: Floats | None = None, brief: bool = False, start: WarmStart | None = None
    ) -> Stopped:
        """`known` plans that keep the rules are never done worse than, and `prices` are a guess. A `brief` search stops
        at any plan.

        With a `start`, whose plan is for these assets alone, the graphs must be grown already.
        """
        for plan in known:
            self.primal.adopt(plan)
        if prices is not None:
            self.prices = prices.ravel()
        if not self.primal.keeps_ceilings:
            return "stalled"
        try:
            if start is None:
                self._warm_up()
                if self.has_budget:
                    self.small_layouts = [solver.layout for solver in self.subproblems.solvers]
            else:
                self.prices, self.bound_prices = start.prices.ravel(), start.bound_prices.ravel()
                self._resume(start.plan)
            if brief:
                self._brief_round()
            else:
                self._rounds(start)
        except (OutOfTimeError, KeyboardInterrupt) as reason:
            self.is_stopping = True
            self.primal.abandon()
            if self.bound == 0:
                self._prove()
            return "time" if isinstance(reason, OutOfTimeError) else "interrupted"
        return "gap" if self.proven_gap <= max(self.asked_gap, tuning.EXACT_GAP) else "stalled"

    def quick(self, prices: Floats, near: Plan | None = None) -> None:
        """A plan with no proof, on graphs that are grown already. `near` is a plan for a like problem."""
        self.prices = prices.ravel()
        self._price(tuning.QUICK_PASSES_IF_FEW if self.assets <= tuning.FEW else tuning.QUICK_PASSES)
        for _ in range(tuning.QUICK_PASSES):
            if self.relaxation is not None and self.relaxation.overspend() > tuning.QUICK_OVERSPEND:
                self._price(1)
        self._start_primal(first=True)
        if self.assets > tuning.FEW or not self.has_budget:
            self._fit(tuning.QUICK, tuning.QUICK_FIT)
            return
        for _ in range(tuning.MOST_FITS):
            self._fit(tuning.QUICK, tuning.GENTLE_FIT)
            if not self._is_near_enough():
                self._recombine(tuning.CYCLES // 2)
            if self._is_near_enough() or self.subproblems.deterministic_seconds > tuning.QUICK_SECONDS:
                return

    def _is_near_enough(self) -> bool:
        return self.primal.best_total < (1 + tuning.QUICK_LOSS) * self.least_before_fitting

    def _warm_up(self) -> None:
        for nodes, passes in tuning.WARM_UP if self.has_budget else ():
            self.subproblems.grow(self.prices, nodes)
            self._price(passes)

    def _resume(self, plan: Plan | None) -> None:
        if plan is not None:
            self.primal.adopt(plan)

    def _brief_round(self) -> None:
        self._prove()
        self._start_primal(first=True)
        self._fit(tuning.DATED if self.dated else tuning.QUICK, self.rough_fit)
        if self.primal.best is None:
            self._recombine(tuning.CYCLES // 4)
        if self.primal.best is None and self.is_tiny:
            self._exact_steps()

    def _rounds(self, start: WarmStart | None) -> None:
        """A warm start makes only the last of the earlier search's rounds, and is content with as small a gap."""
        first = 0 if start is None else min(start.round, len(tuning.ROUNDS) - 1)
        self.gap = self.gap if start is None else max(self.gap, start.gap * tuning.WARM_GAP_FACTOR)
        for number, (nodes, effort) in list(enumerate(tuning.ROUNDS))[first:]:
            gap_before, began, self.round = self.proven_gap, self.subproblems.deterministic_seconds, number
            effort = tuning.DATED if self.dated else effort
            if start is not None and number == first:
                self._resumed_round(nodes, effort, has_plan=start.plan is not None)
            else:
                self._round(nodes, effort, is_first=number == first)
            if self.is_tiny and number == first and not (start and self.is_done):
                self._solve_singly()
                self._exact_steps()
            if self.is_done:
                return
            now = self.subproblems.deterministic_seconds
            if now + tuning.NEXT_ROUND_COST * (now - began) > self.work_limit:
                break
            if number > first and self.proven_gap > (1 - tuning.WORTHWHILE_ROUND) * gap_before:
                break
        if self.is_tiny:
            self._exact_steps()
        may_bind = self.has_budget and (self.is_tiny or not (self.relaxation and self.relaxation.is_slack))
        if self.assets <= tuning.FEW and may_bind and not self.is_done:
            self.watch.check()
            self.bound = max(self.bound, first_year_bound(self.proven_on, self.certificate.prices, self.watch))

    def _round(self, nodes: int, effort: Effort, is_first: bool) -> None:
        self.watch.say("Mapping the beliefs of each class")
        self.subproblems.grow(self.prices, nodes)
        self._price(tuning.PRICE_PASSES, rough=False)
        self._prove()
        self._start_primal(is_first)
        if is_first or self.primal.best is None or not self._focused_fit(effort):
            self._fits(effort)

    def _resumed_round(self, nodes: int, effort: Effort, has_plan: bool) -> None:
        """The nearer that the earlier plan comes to the budget, the less is done again."""
        primal, is_large = self.primal, self.assets > tuning.SOME
        over = primal.lagrangian.spend - self.budget
        misfit = self.prices @ np.abs(over) + primal.face @ np.maximum(over, 0)
        at_stake = (self.prices + primal.face * (over > 0)) @ self.budget
        is_on_budget = has_plan and misfit <= tuning.ON_BUDGET * self.gap * primal.held_total
        is_near = is_on_budget or (has_plan and (misfit <= tuning.NEAR_BUDGET * at_stake or not is_large))
        if not is_large and not primal.is_within_limits:
            self._price(tuning.PRICE_PASSES)
        elif is_large and not is_on_budget:
            self.bound_prices = None
            self._price(tuning.WARM_PASSES)
            if not is_near:
                self.subproblems.grow(self.prices, int(nodes * tuning.WARM_GROWTH))
                self._price(tuning.PRICE_PASSES, rough=False)
        self._prove()
        if self.is_done:
            return
        if not is_near:
            self._start_primal(first=True)
        if not is_near or not self._focused_fit(effort):
            self._fits(effort)

    def _price(self, passes: int, rough: bool = True) -> None:
        if not self.has_budget or self.has_ample_budget:
            return
        self.watch.say("Finding the price of money in each year")
        if self.relaxation is None:
            self.relaxation = ConvexRelaxation(self.subproblems, self.prices, self._known_spend())
        self.relaxation.widen(tuning.ROUGH_SAMPLING if rough else tuning.SAMPLING)
        self.prices = self.relaxation.improve(passes, self.random, self._is_late)
        self.has_ample_budget = self.relaxation.is_slack and self.relaxation.most_used() < tuning.AMPLE_USE

    def _known_spend(self) -> Floats:
        """Only a sample needs it."""
        return self.primal.spend * (self.assets > tuning.SOME)

    def _is_late(self) -> bool:
        return self.watch.is_past(tuning.PRICING_SHARE_OF_TIME)

    def _prove(self) -> None:
        """Proves a bound at the present prices, and goes on from the prices of the best so far."""
        self.watch.say("Proving a lower bound")
        subproblems = self.subproblems
        self._keep(
            subproblems,
            Certificate(self.prices, subproblems.asset_bounds(self.prices), self.budget, subproblems.constant),
        )
        if self.certificate.bound > 0:
            self.prices = self.certificate.prices

    def _keep(self, subproblems: Subproblems, certificate: Certificate) -> None:
        if certificate.bound > self.certificate.bound:
            self.certificate, self.proven_on, self.bound = certificate, subproblems, max(self.bound, certificate.bound)

    def _start_primal(self, first: bool) -> None:
        if first and self.relaxation is not None:
            self.primal.expect(self.relaxation.expected_spend())
        elif self.primal.best:
            self.primal.hold(self.primal.best)

    def _focused_fit(self, effort: Effort) -> bool:
        """In a large portfolio, solves only the assets whose policies cost most above their bounds.

        True if that is enough.
        """
        if self.assets <= tuning.SOME:
            return False
        primal, certificate = self.primal, self.certificate
        priced = [each.total + each.spend @ certificate.prices for each in self.proven_on.repriced(primal.held)]
        regret = np.concatenate(priced) - certificate.asset_bounds
        primal.is_fixed = regret < np.quantile(regret, 1 - tuning.FOCUSED_SHARE)
        self._fit(effort, self.rough_fit)
        primal.is_fixed[:] = False
        return self.is_done

    def _fits(self, effort: Effort) -> None:
        if self.assets > tuning.SOME or not self.has_budget:
            self._fit(effort, self.rough_fit)
            if self.has_budget and self.primal.best is not None and not self.is_done:
                self._focused_fit(effort)
            return
        limit = self.subproblems.deterministic_seconds + tuning.FITS_SHARE_OF_SECONDS * self.work_limit
        idle = 0
        for _ in range(tuning.MOST_FITS):
            gap_before = self.proven_gap
            self._fit(effort, tuning.GENTLE_FIT)
            self._recombine(tuning.CYCLES)
            self._favour(effort)
            if self.is_done or self.subproblems.deterministic_seconds > limit:
                return
            if self.proven_gap > (1 - tuning.WORTHWHILE_FIT) * gap_before:
                idle += 1
            if idle == (tuning.IDLE_FITS if self.is_lumpy else 1):
                return

    def _fit(self, effort: Effort, fit: tuning.Fit) -> None:
        """Solves every asset at the prices, and then squeezes the policies into the budget."""
        primal = self.primal
        for penalty in fit.penalties[None if self.prices.any() else -1 :]:
            primal.sweep(
                self.prices, effort, penalty * self.random.uniform(*tuning.PENALTY_SCATTER), fit.step_size, fit.steers
            )
            overspend = self.prices @ (primal.lagrangian.spend - self.budget)
            self.least_before_fitting = min(self.least_before_fitting, float(primal.held_total + overspend))
        primal.tighten(effort, fit.growth)
        self._say()

    def _recombine(self, cycles: int) -> None:
        if self.primal.pool and self.has_budget and not self.is_done and self.is_lumpy:
            recombine(self.primal, self.prices, cycles)
            self.primal.fill(self.prices, tuning.DATED if self.dated else tuning.QUICK)
            self._say()

    def _favour(self, effort: Effort) -> None:
        primal = self.primal
        for _ in range(tuning.MOST_FAVOURED):
            least_regret = tuning.LEAST_REGRET * (primal.best_total - self.bound)
            if self.is_done or not (
                self.is_lumpy and primal.best and primal.pool and favour(primal, self.prices, least_regret)
            ):
                return
            self._fit(effort, tuning.FAVOURING_FIT)
            self._recombine(tuning.CYCLES // 4)

    def _solve_singly(self) -> None:
        if self.dated:
            return
        held, bounds = solve_singly(self.subproblems, self.prices, self.gap / 2, self.watch)
        self.primal.hold_better(held, self.prices)
        certificate = self.certificate
        if self.proven_on is not self.subproblems or certificate.prices is not self.prices:
            _, bounds = solve_singly(self.proven_on, certificate.prices, self.gap / 2, self.watch)
        self._keep(self.proven_on, replace(certificate, asset_bounds=np.maximum(bounds, certificate.asset_bounds)))

    def _exact_steps(self) -> None:
        self.watch.check()
        if self.has_budget and self.assets > 1 and not self.is_done:
            recombine_exactly(self.primal, self.prices)
        self._search_neighbours()
        if not self.dated and not self.is_done and not self.has_tried_trees:
            has_ceilings, self.has_tried_trees = any(solver.has_ceilings for solver in self.subproblems.solvers), True
            most = tuning.MOST_TREE_VARIABLES_UNDER_CEILINGS if has_ceilings else tuning.MOST_TREE_VARIABLES
            self.bound = max(self.bound, best_policies(self.primal, most))
        if self.dated and self.proven_gap > tuning.EXACT_GAP:
            self.bound = max(self.bound, best_programme(self.primal, self.certificate))
        self._say()

    def _search_neighbours(self) -> None:
        primal, idle = self.primal, 0
        for _ in range(tuning.NEIGHBOURHOOD_STEPS):
            if primal.best is None or self.is_done or idle == tuning.IDLE_FITS:
                return
            self.watch.check()
            total_before, solvers = primal.best_total, self.subproblems.solvers
            self._combine([
                neighbours(solvers[block.cohort], asset, best.policies.take(np.array([row])), self.prices, self.random)
                for block, best in zip(self.subproblems.blocks, primal.best, strict=True)
                for row, asset in enumerate(block.assets.tolist())
            ])  # fmt: skip
            idle += primal.best_total > total_before * (1 - tuning.EXACT_GAP)

    def _combine(self, by_asset: list[Priced]) -> float:
        """Holds the best combination found of each asset's candidates. Returns a lower bound on them all."""
        recombine_among(self.primal, by_asset, self.prices)
        return 0.0

    def _say(self) -> None:
        self.watch.gap = self.proven_gap
        self.watch.say("Choosing policies")
