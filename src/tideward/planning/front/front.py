"""The front of spend against risk: seeds, their mixes by NSGA-II, and a spread of the best."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.planning.front.evolution import evolve
from tideward.planning.front.measures import Measures, genes_of
from tideward.planning.front.seeds import Seed
from tideward.planning.front.traits import Traits
from tideward.planning.model import Portfolio
from tideward.planning.policy import Plan, Policies

POPULATION = 60
# A plan that spends more than any that was made for a budget may need this many times its mean level in one year.
MOST_UNEVEN = 1.5
# The plans that are kept lie twice as close at the optimum as they do this far from it, as a share of the front.
NEAR = 0.2
# How much a plan is preferred that was made for a larger budget, or by any search of its own. A mix of seeds that lies
# between two of them is seldom as good value as they are.
LEVELLED, SEARCHED = 10, 2


@dataclass(frozen=True)
class FrontPlan:
    """`level` is set for a plan that was made for a smaller budget, and need not be on the front."""

    plan: Plan
    measures: dict[str, float]
    level: float | None = None


class Front:
    """`anchor` is the optimal plan, which must be among the seeds.

    A plan above the budget must keep the level of budget that goes with its spend, so that the front is made of plans
    that could be funded year by year, and not of ones that spend everything at once.
    """

    def __init__(
        self, portfolio: Portfolio, seeds: Sequence[Seed], anchor: Seed, traits: Traits, more: Sequence[str]
    ) -> None:
        self.portfolio, self.objectives = portfolio, ("spend", "risk", *more)
        self.seeds = sorted(seeds, key=lambda seed: seed.score.spend)
        self.anchor = next(index for index, seed in enumerate(self.seeds) if seed is anchor)
        score = anchor.score
        self.gene = genes_of(traits, score.asset_risk / (score.asset_spend + score.asset_risk + 1e-300))
        self.measures = Measures(portfolio, self.seeds, traits, self.gene)
        self.pure = np.repeat(np.arange(len(seeds))[:, None], self.measures.genes, axis=1)
        levelled = [(seed.score.spend, seed.level) for seed in self.seeds if seed.level is not None]
        self.spends, self.levels = np.array(levelled, float).reshape(-1, 2).T

    def score(self, choice: Ints) -> tuple[Floats, Floats]:
        measured = self.measures(choice)
        excess = np.zeros(len(choice))
        if self.portfolio.pots:
            above = np.searchsorted(self.spends * (1 + 1e-9), measured["spend"])
            allowed = np.append(np.maximum.accumulate(np.maximum(self.levels, 1)), np.nan)[above]
            allowed = np.where(np.isnan(allowed), np.maximum(MOST_UNEVEN * measured["mean_level"], 1), allowed)
            excess = np.maximum(measured["level"] - allowed * (1 + 1e-9), 0)
        return np.column_stack([measured[name] for name in self.objectives]), excess

    def search(self, generations: int, seed: int) -> Ints:
        random, count = np.random.default_rng(seed), len(self.seeds)
        between = random.uniform(0, count - 1, (max(POPULATION - count, count), 1))
        blends = (between + random.random((len(between), self.measures.genes))).astype(np.int64).clip(0, count - 1)
        start = np.vstack([self.pure[[self.anchor]], self.pure, blends])
        return evolve(self.score, start, count, generations if count > 1 else 0, seed)

    def plans(self, best: Ints, count: int, say: Callable[[str], None]) -> Iterator[FrontPlan]:
        """Up to `count` of the best mixes beside the anchor, by rising spend. Then those for smaller budgets."""
        chosen = self._spread(best, count)
        for choice in chosen:
            say("Putting the front's plans together")
            yield FrontPlan(self._plan(choice), self.measured(choice))
        for seed, choice in zip(self.seeds, self.pure, strict=True):
            if (seed.level or 1) < 1 and not (chosen == choice).all(axis=1).any():
                yield FrontPlan(seed.plan, self.measured(choice), seed.level)

    def measured(self, choice: Ints) -> dict[str, float]:
        return {"budget_factor": float(self.measures(choice[None])["level"][0])} if self.portfolio.pots else {}

    def _spread(self, best: Ints, count: int) -> Ints:
        """The plans made for a larger budget come first, then whichever lies furthest from those chosen.

        Distances count for more near the optimum, since the choices that an owner has in practice lie there.
        """
        points = self.score(np.vstack([self.pure[[self.anchor]], best]))[0]
        scaled = np.log(points + 0.05 * points[0] + 1e-12)
        scaled /= np.maximum(np.ptp(scaled, axis=0), 1e-9)
        is_seed = (best == best[:, :1]).all(axis=1)
        is_levelled = is_seed & np.array([(self.seeds[mix[0]].level or 1) > 1 for mix in best], bool)
        apart, chosen = np.linalg.norm(scaled[1:] - scaled[0], axis=1), list[int]()
        weight = np.select([is_levelled, is_seed], [LEVELLED, SEARCHED], 1) / (NEAR + apart)
        while len(chosen) < count and apart.max(initial=0) > 1e-3:
            chosen.append(int((apart * weight * (apart > 1e-3)).argmax()))
            apart = np.minimum(apart, np.linalg.norm(scaled[1:] - scaled[1 + chosen[-1]], axis=1))
        return best[sorted(chosen, key=lambda index: points[1 + index, 0])]

    def _plan(self, choice: Ints) -> Plan:
        plan, start = [], 0
        for index, cohort in enumerate(self.portfolio.cohorts):
            source = choice[self.gene[start : start + len(cohort)]]
            start += len(cohort)
            drawn = {seed: self.seeds[seed].plan[index] for seed in np.unique(source).tolist()}
            if len({id(policies) for policies in drawn.values()}) == 1:
                plan.append(replace(drawn[source[0]], cost_share=None))
                continue
            joined = Policies.join([policies.take(np.flatnonzero(source == seed)) for seed, policies in drawn.items()])
            plan.append(joined.take(np.argsort(np.argsort(source, kind="stable"))))
        return tuple(plan)
