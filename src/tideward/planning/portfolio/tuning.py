"""The numbers that steer the portfolio search. None bears on the proof: a poor one costs time, or widens the gap.

They were chosen on synthetic portfolios of 6 to 142,000 assets, with ample and with starved budgets.
"""

from typing import NamedTuple

from tideward.planning.pomdp.batched.solver import Effort

# Sizes of portfolio. The fewer the assets, the more one job counts, and the more the search can afford to try.
FEW = 400
"""Up to here, every policy found is kept for a local search, and the first year's jobs are bounded whole."""
SOME = 2_000
"""Up to here, the plan is fitted to the budget gently and several times. Above, one quick fit loses little."""
TINY_ASSET_YEARS = 300
"""Up to here, exact steps are affordable: the one-asset solver, and integer programmes."""


class Round(NamedTuple):
    nodes: int
    effort: Effort


# Each round costs about twice the last. More nodes tighten the bound, and more effort improves the policies.
ROUNDS = (Round(130, Effort(8, 1)), Round(260, Effort(14, 1)), Round(500, Effort(20, 2)))
WARM_UP = ((30, 3), (60, 4))
"""Nodes and passes. Rough prices from small graphs come first, so that the large ones grow where they are needed."""
QUICK, QUICK_UNOBSERVED, THOROUGH = Effort(8, 1), Effort(4, 1), Effort(16, 2)
DATED = Effort(4, 2)
"""A dated programme reaches one belief a year, so a second pass at that belief does more than further points."""

EXACT_GAP = 1e-7
"""A gap this small is only the allowance for rounding."""

# When to stop, in deterministic seconds: for any portfolio, and for each state of each asset in each year.
SECONDS, SECONDS_A_STATE_YEAR = 14.0, 8e-6
DATED_SHARE_OF_SECONDS, DATED_SHARE_IN_AREAS = 0.35, 0.2
"""Larger graphs do little for a dated programme's bound, and less still in areas, where the second multiplies it."""
NEXT_ROUND_COST = 1.5
"""A round is begun only if this multiple of the last one's time is left."""
WORTHWHILE_ROUND, WORTHWHILE_FIT = 0.07, 0.02
"""The share of the gap that a round, or a fit to the budget, must close for there to be another."""
MOST_FITS, FITS_SHARE_OF_SECONDS = 8, 0.2
LUMPY_SHARE_OF_GAP = 0.4
IDLE_FITS = 2
"""Fits are partly random, so one that gains nothing does not end them."""
WARM_GAP_FACTOR = 1.05
"""A search from an earlier one stops within this multiple of that one's gap, since luck moves it as much."""
ON_BUDGET, NEAR_BUDGET, WARM_PASSES = 0.3, 0.05, 4
"""Its prices stand if its plan is off the budget by no more than this share of the gap. Most of its policies stand if
that is no more than this share of the budgets that bind. Otherwise it makes so many rough passes for the prices.
"""
WARM_GROWTH = 1.3
"""Other prices lead to other beliefs, so the graphs then grow to this multiple of their size."""
FOCUSED_SHARE = 0.22
"""A large portfolio that has a plan first solves again only this share of its assets: those furthest from their
bounds.
"""
PRICING_SHARE_OF_TIME = 0.3
"""Under a time limit, the rest is kept for the policies."""

# The graphs: a power of the number of states, limits on the root of the class's share, and a factor.
NODES_BY_STATES, NODES_BY_SHARE, NODES_IF_UNOBSERVED = 0.3, (0.4, 1.2), 2

# Larger blocks spend less time in Python, and move the prices in coarser steps.
BLOCKS_WANTED, LARGEST_BLOCK = 160, 128
WAVE, FEWEST_LARGE_WAVES = 2, 100
"""Blocks solved side by side at the same prices, or a multiple if that leaves so many waves. Threads wait for each
other after each. It does not depend on the cores, so that the results do not.
"""


class Sampling(NamedTuple):
    """The assets that a pass for the prices takes, and the least share of all that they may be."""

    assets: int
    least_share: float


# The prices. A larger sample or more passes give a better bound; larger steps get there sooner, and overshoot.
ROUGH_SAMPLING, SAMPLING, MOST_SAMPLED_SHARE = Sampling(1_500, 0.04), Sampling(5_000, 0.15), 0.45
PRICE_PASSES = 2
AMPLE_USE = 0.7
"""If the coarsest graphs use less of every year's money than this, finer ones will not need prices either."""
RELAXATION_PENALTY, RELAXATION_STEP_SIZE, HALVING_PASSES = 1.5, 2.0, 6
LARGEST_PRICE_MOVE = 0.5
LEAN_YEAR = 0.3
"""A year's penalty is set as if it had at least this share of the mean budget."""


class Fit(NamedTuple):
    """The penalty of each sweep, the step size of the prices, and the penalty's growth a pass after that."""

    penalties: tuple[float, ...]
    step_size: float
    growth: float
    steers: bool = False


# The primal heuristic. A penalty that grows slowly loses less to whole jobs, and takes more passes.
GENTLE_FIT = Fit((1.5, 5.0), 0.5, 10.0)
ROUGH_FIT, QUICK_FIT = Fit((0.9,), 1.5, 1e10, steers=True), Fit((1.5,), 2.5, 1e6, steers=True)
ROUGH_FIT_IN_AREAS = ROUGH_FIT._replace(growth=30_000.0)
"""A sweep ends further from the budget there, since the risk's slopes are those from before it."""
LAST_WAVES = 6
"""A sweep that steers raises its penalty until this many waves are left. With fewer, the prices swing."""
PENALTY_SCATTER = (0.8, 1.25)
PAYMENT_LIKELIHOODS = (0.15, 0.3, 0.6)
"""Both are drawn at random, so that repeated fits find different policies."""
FEWEST_PRICE_STEPS, MOST_GROWTH_A_WAVE = 3, 4.0
"""These keep the steps small where a pass has only a wave or two."""
UNDERSHOOT = 0.1
"""Aiming this far under the budget, for each unit over, ends a fit sooner at no cost worth counting."""
GROWTH_IF_WITHIN = 0.4
"""The power of the growth for years within budget, so that an overspend is not merely moved into them."""

# Plans with no proof, for the front: passes, the overspend that earns another pass, and when to stop trying.
QUICK_PASSES, QUICK_OVERSPEND, QUICK_LOSS, QUICK_SECONDS = 3, 0.1, 0.02, 1.5
# A pass over few assets makes few price steps. With only 3, plans for 40 assets were up to 9% dearer.
QUICK_PASSES_IF_FEW = 10

# Ceilings. Faster growth of a failure price finds a policy within the ceiling sooner, and a more expensive one.
FAILURE_PRICE_DECAY, FAILURE_PRICE_GROWTHS = 0.7, tuple(1.4 + 0.3 * attempt for attempt in range(10))
FIRST_FAILURE_PRICE, FIRST_FAILURE_PRICE_GROWTH = 0.01, 1.5
CEILING_STEPS, CEILING_STEPS_IF_FEW = 6, 40

# Small portfolios. Entries are candidates × budget rows. Each limit keeps its step to about a second.
CYCLES = 60
MOST_LOCAL_ENTRIES, MOST_RECOMBINED_ENTRIES, MOST_LISTED_ENTRIES = 300_000, 5_000, 40_000
MOST_FAVOURED, LEAST_REGRET, FAVOURING_FIT = 3, 0.15, Fit((5.0,), 0.5, 30.0)
"""After each fit, so many assets may be favoured whose regret is this share of the gap."""
QUICK_BRANCHES, THOROUGH_BRANCHES = 200, 2_000
MOST_TREE_VARIABLES, MOST_TREE_VARIABLES_UNDER_CEILINGS = 5_000, 40_000
NEIGHBOURHOOD_STEPS, MOST_NEIGHBOURS, MOST_NEIGHBOUR_NODES, CHANCE_OF_CHANGE, CHANCE_OF_SPLIT = (
    8,
    1_500,
    50_000,
    0.5,
    0.6,
)
MOST_SINGLE_NODES, MOST_PROGRAMMES_AN_ASSET = 1_200, 20_000
LISTED_SHARES_OF_GAP = (1, 1 / 3, 1 / 9, 1 / 27)
"""If too many programmes are within the gap, those within part of it still close that part."""
EXCESS_WITH_NO_PLAN = 10
"""With no plan in hand, programmes are listed up to this multiple of the bound."""

# Flood areas. Each standard costs two passes over the assets, level and rising, and two best responses.
DAMAGE_LEFT, DAMAGE_LEFT_IF_FEW = (0.6,), (0.7, 0.4, 0.15)
SHARPNESS_A_STEP, FIRST_SHARES_WEIGHT = 0.5, 8
"""Sharper steps correct the shares of a loss sooner, and overshoot. The plan counts as so many steps."""
MINORANT_STEPS, MOST_MINORANT_STEPS, BOUND_PRICE_PASSES = 3, 12, 3
"""Each solves every asset. With repairs alone the first minorant is nearly the best, and ceilings need the most."""
FIRST_FLOODING_PRICE, FLOODING_PRICE_GROWTH, FLOODING_PRICE_DECAY, FLOODING_PRICE_STEPS = 0.002, 1.8, 0.9, 15
MOST_CANDIDATES, MOST_BEAM_ENTRIES = 150, 4_000_000
SUMMED_PLAN_UP_TO = 60
"""Up to here a search's luck can outweigh the sharing of risk, so the plan for risk that adds is made too."""
