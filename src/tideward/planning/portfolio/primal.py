"""The primal heuristic: one whole policy for each asset, so that together they keep the budget and cost little.

It is block-coordinate descent on the augmented Lagrangian. Each block in turn is solved at the marginal prices that the
others' spend leaves it, and an asset takes its new policy if that lowers the Lagrangian. The penalty then grows until
nothing is overspent, as in the method of multipliers. Nothing here bears on the bound.
"""

import numpy as np

from tideward.arrays import Bools, Floats
from tideward.planning.policy import Plan
from tideward.planning.pomdp.batched.solver import Effort, Priced
from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.ceilings import over_ceiling, safest
from tideward.planning.portfolio.lagrangian import AugmentedLagrangian, MarginalPrices, base_penalty, face_values
from tideward.planning.portfolio.solution import Watch
from tideward.planning.portfolio.subproblems import Block, Subproblems, breaks_rules, waves
from tideward.planning.proof import ProofError
from tideward.threads import in_threads

# A multiple of the base penalty that makes the budget a wall.
HARD = 1e9
# Tighter than the evaluator's, so that it always agrees.
TOLERANCE = 1e-10


class PrimalHeuristic:
    """`held` is each block's present policies, and `best` the cheapest set so far that keeps every limit.

    A portfolio of few assets also keeps a `pool` of every block's solutions, to be recombined. Assets that are
    `is_fixed` keep their policies until the next `hold`.
    """

    checks_every_pass = False

    def __init__(self, subproblems: Subproblems, dated: bool, watch: Watch, random: np.random.Generator) -> None:
        portfolio = subproblems.portfolio
        self.subproblems, self.dated, self.watch, self.random = subproblems, dated, watch, random
        self.budget, self.base, self.face = portfolio.budget.ravel(), base_penalty(portfolio), face_values(portfolio)
        self.lagrangian = AugmentedLagrangian(0 * self.face, self.base, self.budget, 0 * self.face)
        self.best: list[Priced] | None = None
        self.best_total = np.inf
        self.pool: list[tuple[int, Priced]] = []
        self.fallback = self._fallbacks()
        self.hold(self.fallback)

    def _fallbacks(self) -> list[Priced]:
        return in_threads(self._fallback, self.subproblems.blocks)

    def _fallback(self, block: Block) -> Priced:
        """The cheapest policies that keep the rules, as far as they can be told without a search."""
        solver, mandatory = self.subproblems.solvers[block.cohort], self.subproblems.mandatory(block)
        over = np.asarray(over_ceiling(solver, block.assets, mandatory).any(axis=1))
        return mandatory.where(over, safest(solver, block.assets)) if over.any() else mandatory

    def hold(self, held: list[Priced]) -> None:
        self.held, solvers = list(held), self.subproblems.solvers
        self.is_fixed: Bools = np.zeros(self.subproblems.portfolio.assets, bool)
        self.keeps_ceilings = not any(
            over_ceiling(solvers[block.cohort], block.assets, priced).any()
            for block, priced in zip(self.subproblems.blocks, held, strict=True)
        )
        self.total = np.concatenate([priced.total for priced in held])
        self.spend = np.concatenate([priced.spend for priced in held])
        self.lagrangian.spend = self.spend.sum(axis=0)
        for index, priced in enumerate(held):
            self._add_to_pool(index, priced)
        self._after_pass()

    def adopt(self, plan: Plan) -> None:
        """Holds a plan that was made elsewhere. An asset whose policy breaks a rule here takes its fallback."""
        subproblems, held = self.subproblems, []
        for block, priced, fallback in zip(subproblems.blocks, subproblems.split(plan), self.fallback, strict=True):
            solver = subproblems.solvers[block.cohort]
            is_barred = breaks_rules(solver.cohort.take(block.assets), priced.policies)
            is_barred |= over_ceiling(solver, block.assets, priced).any(axis=1)
            held.append(priced.where(is_barred, subproblems.reprice(block, fallback)))
        self.hold(held)

    @property
    def is_within_limits(self) -> bool:
        """Whether the policies now held are those of the best plan."""
        return self.best is not None and self.held_total <= self.best_total and self._within_budget()

    def check_rules(self) -> None:
        def breaks_any(own: tuple[Block, Priced]) -> bool:
            block, priced = own
            return bool(
                breaks_rules(self.subproblems.portfolio.cohorts[block.cohort].take(block.assets), priced.policies).any()
            )

        if any(in_threads(breaks_any, zip(self.subproblems.blocks, self.best or (), strict=False))):
            raise ProofError("the search's plan makes a choice that is not allowed. Please report this")

    def hold_better(self, found: list[Priced], prices: Floats) -> None:
        """The best plan, with each of these policies that keeps its ceiling and costs less at the prices."""
        held, subproblems = [], self.subproblems
        for block, old, new in zip(
            subproblems.blocks, subproblems.repriced(self.best or self.held), found, strict=True
        ):
            is_cheaper = new.total + new.spend @ prices < old.total + old.spend @ prices
            is_over = over_ceiling(subproblems.solvers[block.cohort], block.assets, new).any(axis=1)
            held.append(old.where(is_cheaper & ~is_over, new))
        self.hold(held)

    def expect(self, spend: Floats) -> None:
        """Until each asset is first solved, takes it to spend this."""
        self.total[:], self.spend, self.lagrangian.spend = np.inf, spend, spend.sum(axis=0)

    def sweep(self, prices: Floats, effort: Effort, penalty: float, step_size: float, steers: bool = False) -> None:
        """Solves every block once, at prices that start from these and follow the spend.

        If it `steers`, the penalty is inverse to the share of blocks still to come, since they alone can make up what
        the spend is then out by. The sweep so ends near the budget, with little money either owed or left idle.
        """
        lagrangian = self.lagrangian
        lagrangian.price, lagrangian.target = prices.copy(), self.budget
        at_first, batches = penalty * self.base * (1 + prices / self.face), self._waves()
        for done, wave in enumerate(batches):
            left = min(max(len(batches) - done, tuning.LAST_WAVES) / len(batches), 1) if steers else 1
            lagrangian.penalty = at_first / left
            self._solve(wave, effort)
            lagrangian.update_prices(left * step_size / max(len(batches), tuning.FEWEST_PRICE_STEPS), self.face)
        self._after_pass()

    def tighten(self, effort: Effort, growth_a_pass: float) -> None:
        """Makes overspending ever more expensive, and stops as soon as there is none."""
        lagrangian = self.lagrangian
        hardest = HARD * self.base * (1 + lagrangian.price / self.face)
        while not self._within_budget() and (lagrangian.penalty < hardest)[lagrangian.spend > self.budget].any():
            batches = self._waves()
            growth = min(growth_a_pass ** (1 / len(batches)), tuning.MOST_GROWTH_A_WAVE)
            for wave in batches:
                over = np.maximum(lagrangian.spend - self.budget, 0)
                lagrangian.target = lagrangian.target - tuning.UNDERSHOOT * (growth - 1) * over
                lagrangian.penalty = lagrangian.penalty * growth ** np.where(over > 0, 1, tuning.GROWTH_IF_WITHIN)
                self._solve(wave, effort)
                if self._within_budget():
                    break
            if self._within_budget() or self.checks_every_pass:
                self._after_pass()

    def fill(self, prices: Floats, effort: Effort) -> None:
        """From the best plan, lets each asset in turn spend what is left, at a random share of the prices."""
        if self.best is None:
            return
        self.hold(self.best)
        lagrangian = self.lagrangian
        lagrangian.price, lagrangian.target, lagrangian.penalty = 0 * prices, self.budget, HARD * self.base
        for wave in self._waves():
            self._solve(wave, effort, floor=self.subproblems.by_pot(prices) * self.random.random())
        self._after_pass()

    def abandon(self) -> None:
        """With no time to search, reaches the budget by dropping the policies that gain least for their overspend."""
        self.hold(self.held)
        loss = np.concatenate([priced.total for priced in self.subproblems.repriced(self.fallback)]) - self.total
        saving = self.spend - np.concatenate([priced.spend for priced in self.fallback])
        dropped, spend = np.zeros(len(saving), bool), self.lagrangian.spend.copy()
        while (over := spend > self.budget).any() and (helps := ~dropped & (saving @ over > 0)).any():
            candidates = np.flatnonzero(helps)
            for asset in candidates[np.argsort(loss[candidates] / (saving[candidates] @ over), kind="stable")]:
                dropped[asset], spend = True, spend - saving[asset]
                if (spend[over] <= self.budget[over]).any():
                    break
        blocks = zip(self.held, self.fallback, self.subproblems.blocks, strict=True)
        self.hold([held.where(dropped[block.place], fallback) for held, fallback, block in blocks])

    def _waves(self) -> list[list[int]]:
        return waves(range(len(self.held)), self.random)

    def _solve(self, wave: list[int], effort: Effort, floor: Floats | None = None) -> None:
        self.watch.check()
        subproblems, lagrangian = self.subproblems, self.lagrangian
        # A dated payment is certain, and so is any in the first year.
        later = 1.0 if self.dated else self.random.choice(tuning.PAYMENT_LIKELIHOODS)
        likelihood = np.where(np.arange(subproblems.portfolio.years) > 0, later, 1.0)
        slope, penalty = lagrangian.slope, lagrangian.penalty

        def solve(index: int) -> Priced:
            block, held = subproblems.blocks[index], self.held[index]
            free = np.flatnonzero(~self.is_fixed[block.place])
            if not len(free):
                return held
            of_others = subproblems.by_pot(slope - penalty * self.spend[block.place][free])
            prices = MarginalPrices(of_others, subproblems.by_pot(penalty), likelihood, floor)
            found = subproblems.policies(block._replace(assets=block.assets[free]), prices, effort)
            if len(free) < len(block.assets):
                found = held.with_rows(free, found)
            return found.where(np.isinf(found.total), held)

        for index, found in zip(wave, in_threads(solve, wave), strict=True):
            place = subproblems.blocks[index].place
            moved = lagrangian.move(self.total[place], self.spend[place], found.total, found.spend, whole=True)
            self.held[index] = self.held[index].where(moved > 0, found)
            self._add_to_pool(index, found)
        self._after_wave()

    def _after_wave(self) -> None:
        self._after_pass()

    def _after_pass(self) -> None:
        self.held_total = self.subproblems.constant + float(self.total.sum())
        self._keep_if_best()

    def _add_to_pool(self, block: int, priced: Priced) -> None:
        if self.keeps_ceilings and len(self.total) <= tuning.FEW:
            self.pool.append((block, priced))

    def _within_budget(self) -> bool:
        """By the running sum, which has rounded, so a year with no money is allowed a trace."""
        trace = 1e-3 * TOLERANCE * self.budget.max(initial=0)
        return bool((self.lagrangian.spend <= self.budget * (1 + 0.1 * TOLERANCE) + trace).all())

    def _keep_if_best(self) -> None:
        if self.keeps_ceilings and self._within_budget() and self.held_total < self.best_total:
            self.lagrangian.spend = self.spend.sum(axis=0)
            if (self.lagrangian.spend <= self.budget * (1 + TOLERANCE)).all():
                self.best, self.best_total = list(self.held), self.held_total
