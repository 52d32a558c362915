"""Finds the prices of money that give the best lower bound.

Here an asset may hold any blend of its policies, which makes the problem convex. Each in turn takes a Frank-Wolfe step
on the augmented Lagrangian, the prices follow its slope, and their average over the later passes is the answer.
"""

from collections.abc import Callable, Sequence

import numpy as np

from tideward.arrays import Floats
from tideward.planning.portfolio.market import Market
from tideward.planning.portfolio.offers import Block, Offers
from tideward.threads import in_threads

# Blocks that are solved side by side at the same prices. It is fixed, so that results do not depend on the cores.
WAVE = 2
STIFFNESS = 1.5
LEARNING = 2.0
SETTLING = 6


def waves(blocks: Sequence[int], random: np.random.Generator) -> list[list[int]]:
    order = random.permutation(blocks).tolist()
    return [order[start : start + WAVE] for start in range(0, len(order), WAVE)]


def base_stiffness(offers: Offers, budget: Floats) -> Floats:
    """Spending twice a year's budget would double the cost of money."""
    portfolio = offers.portfolio
    by_pot = offers.by_pot(budget)
    costs = sum(cohort.work_cost.sum() + cohort.inspection_cost.sum() for cohort in portfolio.cohorts)
    scale = np.maximum(np.maximum(by_pot, 0.3 * by_pot.mean(axis=1, keepdims=True)), 1e-6 * costs + 1e-9)
    return np.asarray(portfolio.discount[:-1] / scale).ravel()


class Blend:
    """Some or all of the blocks, with their share of the budget."""

    def __init__(self, offers: Offers, budget: Floats, prices: Floats, chosen: Sequence[int], share: float) -> None:
        self.offers, self.chosen, self.passes = offers, chosen, 0
        self.total = np.full(offers.portfolio.assets, np.inf)
        self.spend = np.zeros((offers.portfolio.assets, len(budget)))
        self.base = base_stiffness(offers, budget) / share
        self.face = np.tile(offers.portfolio.discount[:-1], len(offers.portfolio.pots))
        # Until an asset has made an offer, it is taken to spend its fair share.
        self.market = Market(prices.copy(), self.base.copy(), budget * share, budget * share)
        count = sum(len(offers.blocks[index].assets) for index in chosen)
        for index in chosen:
            self.spend[offers.blocks[index].place] = budget * share / count

    def overspend(self) -> float:
        """As a share of the budget."""
        return float(np.maximum(self.market.spend - self.market.target, 0).sum() / (self.market.target.sum() + 1e-300))

    def improve(self, passes: int, random: np.random.Generator, enough: Callable[[], bool]) -> Floats:
        market, offers, summed, weight = self.market, self.offers, np.zeros(len(self.base)), 0.0
        for done in range(passes):
            market.stiffness = STIFFNESS * self.base * (1 + market.price / self.face)
            self.passes += 1
            batches = waves(self.chosen, random)
            for wave in batches:
                if enough():
                    return summed / weight if weight else market.price
                blocks, prices = [offers.blocks[index] for index in wave], np.maximum(market.slope, 0)

                def offer(block: Block, prices: Floats = prices) -> tuple[Floats, Floats]:
                    return offers.imagined(block, prices)

                for block, (total, spend) in zip(blocks, in_threads(offer, blocks), strict=True):
                    usable = np.isfinite(total)
                    total = np.where(usable, total, np.nan_to_num(self.total[block.place], posinf=1e30))
                    spend = np.where(usable[:, None], spend, self.spend[block.place])
                    market.settle(self.total[block.place], self.spend[block.place], total, spend, whole=False)
                market.learn(LEARNING / len(batches) / (1 + self.passes / SETTLING), self.face)
                if 2 * done + 2 > passes:
                    summed, weight = summed + prices, weight + 1
        return summed / weight
