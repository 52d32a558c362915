"""The best dated programme, exactly, by listing every one that could be part of it: reduced-cost fixing.

At any prices, a plan's total is at least the Lagrangian bound plus each asset's excess over its own bound. So a
programme whose excess is above the gap of a plan in hand cannot be part of a better one. An integer programme picks
among the rest. See Baldacci, Christofides and Mingozzi, "An exact algorithm for the vehicle routing problem based on
the set partitioning formulation with additional cuts", for the same idea.
"""

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.planning.evaluate import forecast
from tideward.planning.policy import Policies
from tideward.planning.pomdp.batched.solver import ClassSolver, Priced
from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.ceilings import over_ceiling
from tideward.planning.portfolio.primal import PrimalHeuristic
from tideward.planning.portfolio.small.integer_programme import choose
from tideward.planning.portfolio.small.recombination import candidates_of, hold_policies
from tideward.planning.portfolio.subproblems import Subproblems
from tideward.planning.proof import Certificate, rounded_down


def listed_programmes(
    subproblems: Subproblems, certificate: Certificate, best_total: float
) -> tuple[list[Priced], float] | None:
    """Each asset's programmes, by rising reduced cost, and the least total of a plan with any other.

    None if too many.
    """
    prices, asset_bounds, floor = certificate.prices, certificate.asset_bounds, certificate.bound
    gap = best_total - floor if np.isfinite(best_total) else tuning.EXCESS_WITH_NO_PLAN * asset_bounds.sum()
    for share in tuning.LISTED_SHARES_OF_GAP:
        listed = _listed(subproblems, prices, asset_bounds + share * gap)
        if (
            listed is not None
            and sum(each.spend.size or len(each.total) for each in listed) <= tuning.MOST_LISTED_ENTRIES
        ):
            return listed, rounded_down(floor + share * gap)
    return None


def best_programme(primal: PrimalHeuristic, certificate: Certificate) -> float:
    """Holds the best programme among those listed, and returns a lower bound on all."""
    if (listing := listed_programmes(primal.subproblems, certificate, primal.best_total)) is None:
        return 0.0
    listed, least_unlisted = listing
    if not all(len(each.total) for each in listed):
        return least_unlisted
    choice = choose(candidates_of(listed), primal.budget, tuning.THOROUGH_BRANCHES, primal.watch)
    if choice.chosen is not None:
        hold_policies(primal, Policies.join([each.policies for each in listed]).take(choice.chosen))
    return min(choice.bound + rounded_down(certificate.constant), least_unlisted)


def _listed(subproblems: Subproblems, prices: Floats, limits: Floats) -> list[Priced] | None:
    listed: list[Priced] = []
    for solver in subproblems.solvers:
        for asset in range(len(solver.cohort)):
            works = programmes_under(solver, asset, subproblems.by_pot(prices), limits[len(listed)])
            if works is None:
                return None
            listed.append(_scored(solver, asset, works, prices))
    return listed


def _scored(solver: ClassSolver, asset: int, works: Ints, prices: Floats) -> Priced:
    """Those of an asset's programmes that keep its ceiling."""
    # One more programme is scored and dropped, so that there is never none to score.
    count, works = len(works), np.vstack([works, np.zeros((1, solver.years), np.uint8)])
    copies = np.full(len(works), asset)
    policies = Policies.dated(works, solver.cohort.inspection_allowed[copies].argmax(axis=2))
    priced = solver.scored(forecast(solver.cohort.take(copies), policies), policies, np.zeros(len(works)))
    kept = np.flatnonzero(~over_ceiling(solver, copies, priced)[:count].any(axis=1))
    return priced.take(kept[np.argsort((priced.total + priced.spend @ prices)[kept], kind="stable")])


def programmes_under(solver: ClassSolver, asset: int, prices: Floats, limit: float) -> Ints | None:
    """(programmes, years) of works: all whose priced cost is at most `limit`. None if there are too many to list."""
    dynamics, assets = solver.cohort.dynamics, np.array([asset])
    charges = solver.charges(solver.cohort.take(assets), prices)
    # A vertex's bound holds for its state however the asset came there, and cost is concave in the belief.
    vertices = solver.relax(assets, charges)[1].value[:, : dynamics.states, 0]
    work_cost, inspection_cost, risk = (part[0, :, :, 0] for part in charges[:3])
    beliefs, costs, works = solver.cohort.belief[assets], np.zeros(1), np.zeros((1, 0), np.uint8)
    failure = solver.cohort.failure[solver.cohort.profile[asset]]
    for year in range(len(risk)):
        worked = np.einsum("ns,wst->nwt", beliefs, dynamics.effect, optimize=True)
        costs = costs[:, None] + work_cost[year] + inspection_cost[year].min() + worked @ risk[year, dynamics.strength]
        failing = worked * failure[year, dynamics.strength]
        beliefs = (worked - failing + failing @ dynamics.effect[dynamics.after_failure]) @ dynamics.deterioration
        parent, work = np.nonzero(costs + beliefs @ vertices[year + 1] <= limit * (1 + 1e-9))
        if len(parent) > tuning.MOST_PROGRAMMES_AN_ASSET:
            return None
        beliefs, costs = beliefs[parent, work], costs[parent, work]
        works = np.column_stack([works[parent], work.astype(np.uint8)])
    return works
