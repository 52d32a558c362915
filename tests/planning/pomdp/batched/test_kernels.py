"""The batched kernels, each against a plain NumPy statement of it."""

import numpy as np
import pytest
from planning.one_asset import awkward_dyke, least_total, policy_total

from tideward.planning.forward import follow
from tideward.planning.lanes import LANES
from tideward.planning.pomdp.batched.charges import Charges
from tideward.planning.pomdp.batched.controller import back_up, blank_policies, controllers_for, without_unreached
from tideward.planning.pomdp.batched.growth import grow
from tideward.planning.pomdp.batched.points import add_reached_points, points_for, pool_points
from tideward.planning.pomdp.batched.recursion import recurse, recursed_for
from tideward.planning.pomdp.batched.solver import ClassSolver, Effort
from tideward.planning.pomdp.batched.visits import visit, visits_for

YEARS = 4
ONLY = np.zeros(1, int)


def dense(rows, columns):
    matrix = np.zeros((len(rows.first) - 1, columns))
    np.add.at(matrix, (np.repeat(np.arange(len(matrix)), np.diff(rows.first)), rows.column), rows.value)
    return matrix


@pytest.fixture(scope="module", params=[1, 2])
def solver(request):
    solver = ClassSolver(*awkward_dyke(request.param, YEARS, phases=request.param))
    grow(solver, np.zeros((0, YEARS)), 40)
    return solver


@pytest.fixture(scope="module")
def recursion(solver):
    """Random charges for two groups, some barred, and the recursion of the second."""
    random, graph = np.random.default_rng(0), solver.layout.graph
    work, inspection = random.random((2, 2, YEARS, 3, LANES))
    work[:, :, 1:][random.random((2, YEARS, 2, LANES)) < 0.2] = np.inf
    risk, end = 3 * random.random((2, YEARS, 5, LANES)), random.random((2, graph.belief.shape[1], LANES))
    charges, found = (
        Charges(work, 0.02 * inspection, risk, end, np.zeros((2, 0, 3, 5, LANES))),
        recursed_for(graph, YEARS),
    )
    recurse(graph, charges, 1, found)
    return graph, charges, found


def test_the_graphs_weights_add_up_to_the_true_next_belief(solver):
    graph, dynamics = solver.layout.graph, solver.cohort.dynamics
    onward = dense(graph.onward, len(graph.belief)).reshape(-1, 3, len(graph.belief))
    worked = np.einsum("ns,wst->nwt", graph.belief, dynamics.effect)
    assert (onward >= 0).all()
    for tier in range(3):
        assert onward[graph.outcome, tier] @ graph.belief == pytest.approx(worked @ dynamics.deterioration, abs=1e-12)
    assert dense(graph.strength, 5)[graph.outcome] == pytest.approx(worked @ np.eye(5)[dynamics.strength], abs=1e-12)


def test_each_reports_interpolation_is_its_posterior(solver):
    layout = solver.layout
    weights = dense(layout.interpolations, len(layout.graph.belief))
    assert weights @ layout.graph.belief == pytest.approx(layout.successors.belief, abs=1e-12)


def test_recurse_is_the_bellman_recursion(recursion):
    graph, charges, found = recursion
    onward = dense(graph.onward, len(graph.belief)).reshape(-1, 3, len(graph.belief))
    value = graph.belief @ charges.end[1]
    for year in reversed(range(YEARS)):
        by_tier = charges.inspection[1, year] + onward @ value
        after_work = by_tier.min(axis=1) + dense(graph.strength, 5) @ charges.risk[1, year]
        by_work = charges.work[1, year] + after_work[graph.outcome]
        value = by_work.min(axis=1)
        assert found.value[year] == pytest.approx(value, rel=1e-13)
        assert (found.work[year] == by_work.argmin(axis=1)).all()
        assert (found.inspection[year] == by_tier.argmin(axis=1)).all()


@pytest.fixture(scope="module")
def visits(recursion):
    graph, charges, found = recursion
    visits = visits_for(graph, charges)
    visits.node[0] = np.random.default_rng(1).dirichlet(np.ones(len(graph.belief)), LANES).T
    visit(graph, charges, 1, found, visits)
    return visits


@pytest.mark.parametrize("lane", [0, 5, 15])
def test_visit_follows_the_best_choices(recursion, visits, lane):
    graph, _, found = recursion
    onward, here = dense(graph.onward, len(graph.belief)), visits.node[0, :, lane]
    for year in range(YEARS):
        work = found.work[year, :, lane]
        outcome = graph.outcome[np.arange(len(here)), work]
        tier = found.inspection[year, outcome, lane]
        assert visits.node[year, :, lane] == pytest.approx(here, abs=1e-4)
        assert visits.chance[1, year, ..., lane].ravel() == pytest.approx(
            np.bincount(3 * work + tier, here, 9), abs=1e-4
        )
        assert visits.strength[1, year, :, lane] == pytest.approx(here @ dense(graph.strength, 5)[outcome], abs=1e-4)
        here = here @ onward[3 * outcome + tier]


def pooled(recursion, visits, most, width):
    graph, _, found = recursion
    cluster, states = np.arange(len(graph.belief)) % 4, graph.belief.shape[1]
    points = points_for(YEARS, width, states)
    pool_points(graph, cluster, found.work, visits.node, most, np.ones((12, states + 2, LANES)), points)
    points.belief[0, 0] = graph.belief[-1, :, None]
    return cluster, points


@pytest.mark.parametrize("most", [2, 12])
def test_points_are_the_mean_beliefs_of_the_heaviest_pools(recursion, visits, most):
    graph, _, found = recursion
    cluster, points = pooled(recursion, visits, most, most)
    for lane in range(LANES):
        pool, here = 3 * cluster + found.work[1, :, lane], visits.node[1, :, lane]
        sums = (np.arange(12)[:, None] == pool) * here * (here > 1e-5) @ graph.belief
        weight = sums.sum(axis=1)
        kept = np.argsort(-weight)[: min(most, np.count_nonzero(weight))]
        assert points.belief[1, : len(kept), :, lane] == pytest.approx(sums[kept] / weight[kept, None], abs=1e-12)
        assert (points.work[1, : len(kept), lane] == kept % 3).all()
        assert not points.belief[1, len(kept) : points.in_all[1], :, lane].any()


def backed_up(solver, charges, points):
    years, width, states, _ = points.belief.shape
    space, (first, choices) = controllers_for(states, width), blank_policies(LANES, years, width, 1)
    back_up(solver.transitions, charges, 1, points, space, first, choices)
    return first, choices, space.cost


def followed_policies(solver, first, choices, belief):
    copies = solver.cohort.take(np.zeros(LANES, int))
    return follow(solver.steps, copies, choices, first, np.tile(belief, (LANES, 1, 1)), keeps="mass")


def test_the_beliefs_that_policies_reach_join_the_points_and_dropping_the_rest_changes_nothing(
    solver, recursion, visits
):
    graph, charges, _ = recursion
    _, points = pooled(recursion, visits, 12, 24)
    first, choices, _ = backed_up(solver, charges, points)
    followed = followed_policies(solver, first, choices, graph.belief[-1])
    add_reached_points(first, followed, points)
    own = slice(*first[3, 2:4])
    mass = followed.mass[own][followed.reached[own]]
    assert points.belief[2, points.pooled[2] :, :, 3][: len(mass)] == pytest.approx(mass / mass.sum(axis=1)[:, None])
    again = followed_policies(solver, *without_unreached(first, choices, followed.reached), graph.belief[-1])
    assert not followed.reached.all() and again.reached.all()
    assert (again.chance == followed.chance).all() and (again.final == followed.final).all()


def test_a_backup_gives_each_point_of_each_lane_its_least_cost(solver, recursion):
    dynamics, random, charges = solver.cohort.dynamics, np.random.default_rng(2), recursion[1]
    points = points_for(2, 25, dynamics.states)
    points.belief[:], points.in_all[:] = (
        random.dirichlet(np.full(dynamics.states, 0.3), (2, 25, LANES)).swapaxes(2, 3),
        25,
    )
    cost = backed_up(solver, charges, points)[2]
    for lane in range(LANES):
        belief, (now, later) = points.belief[0, :, :, lane], cost[..., lane]
        work, inspection, risk = (part[1, 0, :, lane] for part in charges[:3])
        worked = np.einsum("ps,wst->pwt", belief, dynamics.effect)
        onward = np.einsum("pws,isg,ns->pwign", worked @ dynamics.deterioration, dynamics.observation, later)
        totals = (
            (work + worked @ risk[dynamics.strength])[..., None] + inspection + np.nanmin(onward, axis=4).sum(axis=3)
        )
        assert np.nanmin(belief @ now.T, axis=1) == pytest.approx(totals.min(axis=(1, 2)), rel=1e-12)


def test_a_written_policy_costs_what_is_claimed_and_brackets_the_optimum_with_its_bound(solver):
    priced = solver.solve(ONLY, np.zeros((0, YEARS)), Effort(8, 2))
    assert priced.total[0] == pytest.approx(policy_total(solver.cohort, solver.discount, priced.policies), rel=1e-12)
    assert priced.bound[0] * (1 - 1e-12) <= least_total(solver.cohort, solver.discount) <= priced.total[0] * (1 + 1e-12)
