"""Last steps that only small portfolios can afford, and need: there one job can take a whole year's money."""

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.planning.evaluate import forecast
from tideward.planning.model import Cohort
from tideward.planning.policy import Policies
from tideward.planning.pomdp.asset import AssetSolution, budget_prices, solve_asset
from tideward.planning.portfolio.ceilings import over_ceiling
from tideward.planning.portfolio.choice import choose
from tideward.planning.portfolio.offers import ROUNDING, Offers
from tideward.planning.portfolio.pricing import ClassPricer, Priced
from tideward.planning.portfolio.primal import Assembly
from tideward.planning.portfolio.programmes import programmes_under
from tideward.planning.threads import in_threads

MOST_ENTRIES = 40_000
MOST_NODES = 2_000


def recombine(assembly: Assembly, prices: Floats) -> None:
    """The best combination of the most promising offers that were seen."""
    offers, seen = assembly.offers, [*enumerate(assembly.best or assembly.held), *assembly.seen]
    asset = np.concatenate([np.arange(offers.portfolio.assets)[offers.blocks[index].place] for index, _ in seen])
    total, spend = (np.concatenate([getattr(each, name) for _, each in seen]) for name in ("total", "spend"))
    _, kept = np.unique(np.column_stack([asset, total, spend @ np.cos(np.arange(spend.shape[1]))]), axis=0, return_index=True)
    priced, lowest = total + spend @ prices, np.full(offers.portfolio.assets, np.inf)
    np.minimum.at(lowest, asset, priced)
    excess = np.where(kept < len(lowest), -1, (priced - lowest[asset])[kept])
    kept = np.sort(kept[np.argsort(excess, kind="stable")[: max(MOST_ENTRIES // (8 * len(prices)), 3 * len(lowest))]])
    start = np.arange(len(lowest)) if assembly.best else None
    chosen = choose(asset[kept], total[kept], spend[kept], assembly.budget, MOST_NODES // 10, start).chosen
    if chosen is not None:
        _hold(assembly, Policies.join([each.policies for _, each in seen]).take(kept[chosen]))


def _hold(assembly: Assembly, policies: Policies) -> None:
    offers, every = assembly.offers, np.arange(len(policies))
    assembly.hold([offers.scored(block, policies.take(every[block.place])) for block in offers.blocks])


def best_programme(assembly: Assembly, prices: Floats, asset_bounds: Floats) -> float:
    """Chooses among all the dated programmes that could do better than the best so far. Returns a lower bound."""
    offers, floor = assembly.offers, float(asset_bounds.sum() - prices @ assembly.budget)
    slack = assembly.best_total - floor if assembly.best else 10 * asset_bounds.sum()
    for _ in range(4):
        listed = _listed(offers, prices, asset_bounds + slack)
        if listed is not None and sum(len(each.total) for each in listed) * len(prices) <= MOST_ENTRIES:
            break
        slack /= 3
    else:
        return floor
    if not all(len(each.total) for each in listed):
        return floor + slack
    asset = np.repeat(np.arange(len(listed)), [len(each.total) for each in listed])
    total, spend = (np.concatenate([getattr(each, name) for each in listed]) for name in ("total", "spend"))
    choice = choose(asset, total, spend, assembly.budget, MOST_NODES)
    if choice.chosen is not None:
        _hold(assembly, Policies.join([each.policies for each in listed]).take(choice.chosen))
    return max(floor, min(choice.bound * (1 - 1e-9), floor + slack))


def _listed(offers: Offers, prices: Floats, limits: Floats) -> list[Priced] | None:
    listed: list[Priced] = []
    for pricer in offers.pricers:
        for asset in range(len(pricer.cohort)):
            works = programmes_under(pricer, asset, offers.by_pot(prices), limits[len(listed)])
            if works is None:
                return None
            listed.append(_scored(pricer, asset, works))
    return listed


def _scored(pricer: ClassPricer, asset: int, works: Ints) -> Priced:
    """Those of an asset's programmes that keep its ceiling."""
    if not len(works):
        nothing = np.zeros(0)
        return Priced(nothing, nothing, nothing, nothing, Policies.dated(works))
    copies = np.full(len(works), asset)
    policies = Policies.dated(works, pricer.cohort.inspection_allowed[copies].argmax(axis=2))
    priced = pricer.scored(forecast(pricer.cohort.take(copies), policies), policies, np.zeros(len(works)))
    over = over_ceiling(pricer, copies, priced).any(axis=1)
    return _scored(pricer, asset, works[~over]) if over.any() else priced


def solve_singly(assembly: Assembly, prices: Floats, gap: float) -> Floats:
    """Gives each asset to the one-asset solver, which is slower and tighter. Returns their bounds, and holds the policies."""
    offers, discount = assembly.offers, assembly.offers.portfolio.discount
    assets = [(cohort, asset) for cohort in offers.portfolio.cohorts for asset in range(len(cohort))]

    def solve(which: tuple[Cohort, int]) -> AssetSolution:
        assembly.watch.check()
        return solve_asset(*which, discount, budget_prices(*which, discount, offers.by_pot(prices)), gap=gap, most_nodes=1200)

    solutions = in_threads(solve, assets)
    policies, every = Policies.join([each.policies for each in solutions]), np.arange(len(assets))
    held = []
    for block, before in zip(offers.blocks, assembly.best or assembly.held, strict=True):
        after = offers.scored(block, policies.take(every[block.place]))
        kept = ~over_ceiling(offers.pricers[block.cohort], block.assets, after).any(axis=1)
        held.append(before.where(kept & (after.total + after.spend @ prices < before.total + before.spend @ prices), after))
    assembly.hold(held)
    return np.array([each.bound for each in solutions]) * (1 - ROUNDING)
