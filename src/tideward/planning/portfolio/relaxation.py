"""The prices of money that give the best lower bound, from the convex relaxation of the portfolio.

If each asset i may hold any blend x_i of its policies, the problem

    minimise Σ_i total_i(x_i)  subject to  Σ_i spend_i(x_i) ≤ budget

is a linear programme, and its multipliers are the prices that maximise the Lagrangian bound. It is solved by
block-coordinate Frank-Wolfe steps on the augmented Lagrangian: see Gidel, Pedregosa and Lacoste-Julien, "Frank-Wolfe
splitting via augmented Lagrangian method". The answer is the average of the prices over the later passes.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from tideward.arrays import Floats
from tideward.planning.pomdp.batched.solver import Priced, Relaxed
from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.lagrangian import AugmentedLagrangian, base_penalty, face_values
from tideward.planning.portfolio.subproblems import Block, Subproblems, waves
from tideward.threads import in_threads

# Stands for the total of an asset that has no solution yet within its ceiling.
NO_SOLUTION = 1e30


class ConvexRelaxation:
    """A large portfolio's prices come from a sample of its blocks, with their share of the budget.

    `known` (assets, rows) is what each asset must spend, or spends in a like problem. The sample stands only for the
    change from that, so a large commitment counts in full whether or not it is drawn.

    It `is_slack` while the budget may not bind at all. Money is then free of any premium, and one pass settles it.
    """

    def __init__(self, subproblems: Subproblems, prices: Floats, known: Floats) -> None:
        portfolio, self.known = subproblems.portfolio, known
        self.subproblems, self.passes, self.sample = subproblems, 0, list[int]()
        self.is_slack = not prices.any()
        self.base, self.face = base_penalty(portfolio), face_values(portfolio)
        self.lagrangian = AugmentedLagrangian(prices.copy(), self.base, 0 * self.face, 0 * self.face)
        self.total, self.spend = np.full(portfolio.assets, np.inf), known.copy()

    def widen(self, sampling: tuning.Sampling) -> None:
        """Takes a sample at least so large. What is known of the assets in the last one is kept."""
        portfolio, blocks, sizes = self.subproblems.portfolio, self.subproblems.blocks, self.subproblems.sizes
        sample = _sample(len(blocks), portfolio.assets, sampling)
        if len(sample) <= len(self.sample):
            return
        sampled = np.concatenate([np.arange(portfolio.assets)[blocks[index].place] for index in sample])
        share = sizes[sampled].sum() / sizes.sum()
        known = self.known[sampled].sum(axis=0)
        budget = np.maximum(known + share * (portfolio.budget.ravel() - self.known.sum(axis=0)), 0)
        if np.isfinite(self.total).any():
            self.spend = self.expected_spend()
        else:
            # Until an asset has been solved, it is taken to spend an equal part of what is left.
            self.spend[sampled] += (budget - known) / len(sampled)
        self.sample, self.base = sample, base_penalty(portfolio) / share
        self.lagrangian.target, self.lagrangian.spend = budget, self.spend[sampled].sum(axis=0)

    def overspend(self) -> float:
        """As a share of the budget."""
        spend, budget = self.lagrangian.spend, self.lagrangian.target
        return float(np.maximum(spend - budget, 0).sum() / (budget.sum() + 1e-300))

    def most_used(self) -> float:
        """The largest share of any year's budget."""
        return float((self.lagrangian.spend / (self.lagrangian.target + 1e-300)).max())

    def expected_spend(self) -> Floats:
        """(assets, rows). Those outside the sample are taken to change like it, in proportion to their size."""
        spend, sizes, unseen = self.spend.copy(), self.subproblems.sizes, np.isinf(self.total)
        if unseen.any() and not unseen.all():
            change = spend[~unseen].sum(axis=0) - self.known[~unseen].sum(axis=0)
            spend[unseen] = self.known[unseen] + np.outer(sizes[unseen] / sizes[~unseen].sum(), change)
        return spend

    def improve(self, passes: int, random: np.random.Generator, must_stop: Callable[[], bool]) -> Floats:
        """The prices, after so many more passes over the sample."""
        lagrangian, later_prices = self.lagrangian, list[Floats]()
        if self.is_slack and self._keeps_budget_at_face_value():
            return 0 * self.face
        self.is_slack = False
        for done in range(passes):
            lagrangian.penalty = tuning.RELAXATION_PENALTY * self.base * (1 + lagrangian.price / self.face)
            self.passes += 1
            batches = waves(self.sample, random)
            step_size = tuning.RELAXATION_STEP_SIZE / len(batches) / (1 + self.passes / tuning.HALVING_PASSES)
            for wave in batches:
                if must_stop():
                    return np.asarray(np.mean(later_prices or [lagrangian.price], axis=0))
                prices = np.maximum(lagrangian.slope, 0)
                self._step(wave, prices)
                lagrangian.update_prices(step_size, self.face)
                if done >= passes // 2:
                    later_prices.append(prices)
        return np.asarray(np.mean(later_prices, axis=0))

    def _keeps_budget_at_face_value(self) -> bool:
        """Stops at the first sign that it does not, and then changes nothing."""
        subproblems, spend, solved = self.subproblems, 0 * self.face, list[tuple[Block, Relaxed | Priced]]()
        for wave in waves(self.sample, np.random.default_rng(0)):
            blocks = [subproblems.blocks[index] for index in wave]
            solutions = in_threads(partial(subproblems.relaxed, prices=0 * self.face), blocks)
            solved += zip(blocks, solutions, strict=True)
            spend = spend + sum(each.spend.sum(axis=0) for each in solutions)
            if (spend > self.lagrangian.target).any():
                return False
        for block, solution in solved:
            self.total[block.place], self.spend[block.place] = solution.total, solution.spend
        self.lagrangian.spend = spend
        return True

    def _step(self, wave: list[int], prices: Floats) -> None:
        blocks = [self.subproblems.blocks[index] for index in wave]
        solutions = in_threads(partial(self.subproblems.relaxed, prices=prices), blocks)
        for block, solution in zip(blocks, solutions, strict=True):
            total, spend = solution.total, solution.spend
            held_total, held_spend, usable = self.total[block.place], self.spend[block.place], np.isfinite(total)
            total = np.where(usable, total, np.nan_to_num(held_total, posinf=NO_SOLUTION))
            spend = np.where(usable[:, None], spend, held_spend)
            self.lagrangian.move(held_total, held_spend, total, spend, whole=False)


def _sample(blocks: int, assets: int, sampling: tuning.Sampling) -> list[int]:
    share = max(sampling.assets / assets, sampling.least_share)
    count = blocks if share > tuning.MOST_SAMPLED_SHARE else int(np.ceil(blocks * share))
    return [round(index) for index in np.linspace(0, blocks - 1, count)]
