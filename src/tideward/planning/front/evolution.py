"""NSGA-II (pymoo) over which plan each gene takes its policies from."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.optimize import minimize

from tideward.arrays import Bools, Floats, Ints

Scorer = Callable[[Ints], tuple[Floats, Floats]]
"""From (mixes, genes) to their objectives (mixes, objectives), and a figure (mixes,) that must not be above 0."""


class _Mixes(Problem):  # type: ignore[misc]
    def __init__(self, scorer: Scorer, genes: int, seeds: int, objectives: int) -> None:
        super().__init__(n_var=genes, n_obj=objectives, n_ieq_constr=1, xl=0, xu=seeds - 1, vtype=int)
        self.scorer = scorer

    def _evaluate(self, choice: Ints, out: dict[str, Floats], *_: Any, **__: Any) -> None:
        out["F"], out["G"] = self.scorer(choice.astype(np.int64))


class _Neighbouring(Mutation):  # type: ignore[misc]
    """Moves a gene or two to a plan that spends a little more or less."""

    def _do(self, problem: _Mixes, choice: Ints, *_: Any, random_state: np.random.Generator, **__: Any) -> Ints:
        steps = random_state.choice([-2, -1, -1, 1, 1, 2], choice.shape)
        moved = random_state.random(choice.shape) < 1.5 / problem.n_var
        return np.asarray(np.clip(choice + moved * steps, 0, problem.xu).astype(np.int64))


def evolve(scorer: Scorer, start: Ints, seeds: int, generations: int, seed: int) -> Ints:
    """The feasible mixes that no other beats, among the last generation and the first: so never worse than `start`."""
    problem = _Mixes(scorer, start.shape[1], seeds, scorer(start[:1])[0].shape[1])
    found = start
    if generations:
        search = NSGA2(
            len(start), start, crossover=UniformCrossover(), mutation=_Neighbouring(), eliminate_duplicates=False
        )
        last = minimize(problem, search, ("n_gen", generations), seed=seed, copy_algorithm=False).pop.get("X")
        found = np.vstack([start, last.astype(np.int64)])
    objectives, excess = scorer(found)
    feasible = np.flatnonzero(excess <= 0)
    different = feasible[np.sort(np.unique(objectives[feasible], axis=0, return_index=True)[1])]
    return found[different[unbeaten(objectives[different])]]


def unbeaten(points: Floats) -> Bools:
    no_worse, better = (points[:, None] <= points).all(axis=2), (points[:, None] < points).any(axis=2)
    return np.asarray(~(no_worse & better).any(axis=0))
