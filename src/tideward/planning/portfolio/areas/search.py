"""The search where assets share flood areas, so that their risks do not add.

It runs on two additive problems. Policies come from the risk's slope at the plan in hand (`primal`), starting from the
best standard for each area (`standards`). The bound comes from a linear minorant of the risk (`bound`), at prices of
its own.
"""

from collections.abc import Sequence

import numpy as np

from tideward.arrays import GRADES, Floats
from tideward.planning.policy import Plan, Policies
from tideward.planning.pomdp.batched.solver import Effort, Priced
from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.areas.bound import AreaBound
from tideward.planning.portfolio.areas.ceilings import FloodingPrices
from tideward.planning.portfolio.areas.combinations import best_combination
from tideward.planning.portfolio.areas.coupling import Coupling
from tideward.planning.portfolio.areas.primal import AreaPrimal
from tideward.planning.portfolio.areas.standards import Trials, best_standards, standards
from tideward.planning.portfolio.relaxation import ConvexRelaxation
from tideward.planning.portfolio.search import Search
from tideward.planning.portfolio.small.programmes import listed_programmes
from tideward.planning.portfolio.small.recombination import Pool, hold_policies
from tideward.planning.portfolio.solution import Settings, Watch
from tideward.planning.portfolio.subproblems import Subproblems
from tideward.planning.proof import Certificate, rounded_down


class AreaSearch(Search):
    primal: AreaPrimal
    rough_fit = tuning.ROUGH_FIT_IN_AREAS

    def __init__(
        self, subproblems: Subproblems, coupling: Coupling, dated: bool, settings: Settings, watch: Watch
    ) -> None:
        self.coupling, self.flooding = coupling, FloodingPrices(coupling, subproblems.portfolio)
        self.needs_no_proof = settings.needs_no_proof
        self.shares: Floats | None = None
        self.area_bound: AreaBound | None = None
        self._under_minorant: tuple[object, object, float] = None, None, np.inf
        super().__init__(subproblems, dated, settings, watch)
        if dated and not self.is_tiny:
            self.work_limit *= tuning.DATED_SHARE_IN_AREAS
        # Raising crests, or keeping a ceiling, needs neighbours to act together. Repairs alone seldom do.
        self.can_raise = any(cohort.strengths > GRADES for cohort in subproblems.portfolio.cohorts)
        self.needs_concert = self.can_raise or self.is_tiny or coupling.areas.has_ceilings

    def _new_primal(self, subproblems: Subproblems) -> AreaPrimal:
        return AreaPrimal(subproblems, self.flooding, self.dated, self.watch, self.random)

    @property
    def is_done(self) -> bool:
        """Also once the plan is that near the bound under the minorant itself. More effort cannot close the rest."""
        best, proven_on = self.primal.best, self.proven_on
        if super().is_done or best is None or self.bound <= 0 or self.is_tiny or self.coupling.areas.has_ceilings:
            return super().is_done
        if self._under_minorant[0] is not best or self._under_minorant[1] is not proven_on:
            total = proven_on.constant + sum(priced.total.sum() for priced in proven_on.repriced(best))
            self._under_minorant = best, proven_on, total
        return self._under_minorant[2] <= self.bound * (1 + self.gap)

    def quick(self, prices: Floats, near: Plan | None = None) -> None:
        self.prices = prices.ravel()
        if near is not None:
            self._aim(
                self.coupling.shares(self.subproblems.blocks, (each.strength for each in self.subproblems.split(near)))
            )
        if near is None or self.needs_concert:
            self._choose_standards(())
        super().quick(self.prices)

    def _warm_up(self) -> None:
        self.primal.aim(self.coupling.areas.as_new(), np.zeros(self.coupling.areas.ceiling.shape))
        damage_left = tuning.DAMAGE_LEFT_IF_FEW if self.assets <= tuning.FEW else tuning.DAMAGE_LEFT
        for number, (nodes, passes) in enumerate(tuning.WARM_UP):
            self.subproblems.grow(self.prices, nodes)
            self._price(passes)
            # Where money is free, a second round of best responses changes almost nothing.
            if not number or self.needs_concert or self.prices.any() or self.assets <= tuning.SOME:
                self._choose_standards(damage_left if number and self.needs_concert else ())
        if self.needs_concert and self.assets > tuning.FEW:
            self._price(passes)
            self._prove()

    def _resume(self, plan: Plan | None) -> None:
        super()._resume(plan)
        if plan is None:
            self._choose_standards(tuning.DAMAGE_LEFT if self.needs_concert else ())
        else:
            self.shares = self.primal.shares

    def _aim(self, shares: Floats) -> None:
        self.shares = shares
        self.primal.aim(shares)

    def _choose_standards(self, damage_left: Sequence[float]) -> None:
        self.watch.say("Choosing each area's standard")
        tried = standards(self.coupling, damage_left) if self.shares is None or self.needs_concert else ()
        self._aim(best_standards(Trials(self.subproblems, self.flooding, self.prices, self.watch), self.shares, tried))

    def _price(self, passes: int, rough: bool = True) -> None:
        # Another standard may call for much more work.
        self.has_ample_budget &= not self.needs_concert
        if self.relaxation and not self.has_ample_budget and self.relaxation.subproblems is not self.subproblems:
            self.relaxation = None
        super()._price(passes, rough)

    def _prove(self) -> None:
        self.watch.say("Proving a lower bound")
        if self.area_bound is None:
            self.area_bound = AreaBound(self.flooding, self.subproblems.portfolio, self.primal.shares)
        prices = self.prices if self.bound_prices is None else self.bound_prices
        is_worth_steps = (self.needs_concert or self.assets <= tuning.FEW) and not self.needs_no_proof
        steps = tuning.MINORANT_STEPS if is_worth_steps else 1
        if self.coupling.areas.has_ceilings or self.is_tiny:
            steps = tuning.MOST_MINORANT_STEPS
        if self.is_stopping:
            steps = 1
        elif prices.any():
            if self.needs_concert and steps > 1:
                self.area_bound.improved(self.subproblems, prices, steps)
            relaxation = ConvexRelaxation(self.area_bound.applied(self.subproblems), prices, self._known_spend())
            relaxation.widen(tuning.SAMPLING)
            prices = relaxation.improve(tuning.BOUND_PRICE_PASSES, self.random, self._is_late)
        subproblems, bounds = self.area_bound.improved(self.subproblems, prices, steps)
        if any(cohort.has_ceilings for cohort in subproblems.portfolio.cohorts):
            bounds = subproblems.asset_bounds(prices)
        self._keep(subproblems, Certificate(prices, bounds, self.budget, subproblems.constant))
        self.bound_prices = self.certificate.prices if self.certificate.bound > 0 else None

    def _start_primal(self, first: bool) -> None:
        if first and self.relaxation is None:
            self.primal.expect(self.primal.spend)
        else:
            super()._start_primal(first)

    def _fits(self, effort: Effort) -> None:
        """A fit changes the slopes, so even a large portfolio or one with no budget gains by another."""
        if self.has_budget and self.assets <= tuning.SOME:
            super()._fits(effort)
            return
        for number in range(tuning.MOST_FITS):
            total_before, prices_before = self.primal.best_total, self.flooding.price
            if number and self.primal.best and self.assets > tuning.SOME and not self.needs_concert:
                self._focused_fit(effort)
            else:
                self._fit(effort, self.rough_fit)
            gain = total_before - self.primal.best_total if self.primal.best else np.inf
            has_settled = gain <= tuning.WORTHWHILE_FIT * (self.primal.best_total - self.bound)
            if self.is_done or (has_settled and (prices_before == self.flooding.price).all()):
                return

    def _exact_steps(self) -> None:
        """Adds each standard's policies to the pool, and combines them on the exact risk."""
        primal, effort = self.primal, tuning.DATED if self.dated else tuning.THOROUGH
        if self.is_done:
            return
        for standard in standards(self.coupling, tuning.DAMAGE_LEFT_IF_FEW):
            primal.aim(primal.shares, standard)
            primal.expect(primal.spend)
            for penalty in tuning.GENTLE_FIT.penalties:
                primal.sweep(self.prices, effort, penalty, tuning.GENTLE_FIT.step_size)
        primal.hold(primal.best or primal.fallback)
        self._combine(Pool(primal, self.prices, tuning.MOST_CANDIDATES * self.assets).by_asset())
        self._search_neighbours()
        if self.dated and (listing := listed_programmes(self.proven_on, self.certificate, primal.best_total)):
            listed, least_unlisted = listing
            self.bound = max(self.bound, min(self._combine(listed), least_unlisted))
        self._say()

    def _combine(self, by_asset: list[Priced]) -> float:
        if not all(len(priced.total) for priced in by_asset):
            return np.inf
        found = best_combination(self.coupling, by_asset, self.budget, self.prices, self.watch)
        if found.chosen is not None:
            parts = [priced.policies.take(row) for priced, row in zip(by_asset, found.chosen[:, None], strict=True)]
            hold_policies(self.primal, Policies.join(parts))
        return rounded_down(found.total + self.subproblems.constant) if found.is_exhaustive else 0.0
