"""Calls the slowest kernels to compile, on a made-up pair of assets, so that Numba keeps them on disk.

Numba compiles on one core. On a first run the command starts this in a second process, and it takes the kernels that
the run will need last. A kernel that it has not reached, the run compiles for itself.
"""

import numpy as np

from tideward.arrays import GRADES
from tideward.planning.areas.minorant import Reach, risk_minorant
from tideward.planning.areas.model import Areas
from tideward.planning.areas.response import FloodResponse, Losses
from tideward.planning.baselines.renewal.programme import best_renewals
from tideward.planning.capped.rationing import PolicyValues, rationed_futures
from tideward.planning.evaluate import evaluate, forecast
from tideward.planning.model import Cohort, Dynamics, Portfolio
from tideward.planning.policy import Policies
from tideward.planning.pomdp.batched.charges import charges_of
from tideward.planning.pomdp.batched.controller import back_up, blank_policies, controllers_for, transitions_of
from tideward.planning.pomdp.batched.points import points_for
from tideward.planning.spend_range import cumulants, payments, spend_range

ASSETS, YEARS, CHOICES = 2, 3, 2


def _portfolio() -> Portfolio:
    grades, known = np.arange(GRADES), np.eye(GRADES)
    best = np.tile(known[0], (GRADES, 1))
    dynamics = Dynamics(
        grade=grades,
        strength=grades,
        deterioration=known,
        works=("none", "renew"),
        effect=np.array([known, best]),
        phasing=np.ones((CHOICES, 1)),
        inspections=("none", "look"),
        observation=np.array([best, known]),
        after_failure=1,
    )
    cost, profile = np.tile([0.0, 1.0], (ASSETS, 1)), np.zeros(ASSETS, np.int64)
    allowed, pots = np.ones((ASSETS, YEARS, CHOICES), bool), np.ones((ASSETS, CHOICES, 1), bool)
    cohort = Cohort(
        name="rehearsal",
        dynamics=dynamics,
        belief=known[-ASSETS:],
        work_cost=cost,
        inspection_cost=cost,
        consequence=np.ones(ASSETS),
        consequence_growth=np.ones(YEARS),
        profile=profile,
        failure=np.full((1, YEARS, GRADES), 0.1),
        terminal_cost=np.zeros((ASSETS, GRADES)),
        work_allowed=allowed,
        inspection_allowed=allowed,
        work_pots=pots,
        inspection_pots=pots,
        ceiling=np.ones(ASSETS),
    )
    chance = np.full((1, YEARS, GRADES, 2), 0.1)
    response = FloodResponse(profile, profile, profile, chance[..., :1], chance, chance)
    losses = Losses(np.ones((1, YEARS, 1)), np.ones((1, 1)), np.zeros((1, 1)), np.ones(YEARS))
    areas = Areas((response,), (ASSETS,), losses, np.ones((1, YEARS)))
    return Portfolio((cohort,), np.ones(YEARS + 1), ("all",), np.full((1, YEARS), 10.0), areas)


def rehearse() -> None:
    """The first steps call no kernel that a run compiles early."""
    portfolio, prices = _portfolio(), np.zeros((1, YEARS))
    (cohort,), discount, areas = portfolio.cohorts, portfolio.discount, portfolio.areas
    assert areas is not None
    charges, points = charges_of(cohort, discount, prices), points_for(YEARS, 1, GRADES)
    points.belief[:] = 0.0
    space, room = controllers_for(GRADES, 1), blank_policies(ASSETS, YEARS, 1, branches=2)
    back_up(transitions_of(cohort.dynamics, True), charges, 0, points, space, *room)
    shares = areas.as_new()
    risk_minorant(areas.cells, Reach(shares > 0, np.ones(ASSETS), shares), shares, 1.0)

    policies = Policies.dated(np.ones((ASSETS, YEARS), np.uint8))
    valued = PolicyValues(cohort, policies, cohort.risk_by_strength(), discount, prices)
    valued.weigh(0, cohort.belief[None].copy(), policies.first[None, :, 0].copy(), np.zeros((1, ASSETS), bool))
    rationed_futures(portfolio, (policies,), evaluate(portfolio, (policies,)), prices, 1, 0)
    draws = payments(forecast(cohort, policies))
    spend_range(cumulants(draws), draws, portfolio.budget[0])
    best_renewals(cohort, discount)


if __name__ == "__main__":
    rehearse()
