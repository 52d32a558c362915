"""A lower bound on every firm plan, at the prices that prove the bound on all plans.

An asset's firm policies fall into *cases*: no firm work in the firm years, or a first one w in year t. Each case is
bounded as usual, with the works that it rules out barred, and the asset costs at least the least of them.

Where mobilisation is shared, the cases are bounded with none of it charged. A scheme S then pays at least u_t max m_i
more, where u_t is the least that a unit of any work begun in year t costs at the prices. For any θ_it ≥ 0 that sum to
at most 1 over an area, that is at least Σ_{i in S} θ_it u_t m_i, which splits by asset again. The θ are improved by
exponentiated subgradient steps. This is the Lagrangian dual of a facility location problem.
"""

from dataclasses import replace

import numpy as np

from tideward.arrays import Bools, Floats, Ints
from tideward.planning.firm.terms import FirmTerms, cohort_places, has_choices
from tideward.planning.model import Portfolio
from tideward.planning.payments import payment_factors
from tideward.planning.pomdp.batched.solver import ClassSolver
from tideward.planning.portfolio import tuning
from tideward.planning.portfolio.options.planner import planner_for
from tideward.planning.portfolio.planner import Proof
from tideward.planning.portfolio.solution import Settings, Solution
from tideward.planning.proof import ROUNDING
from tideward.threads import in_threads

CASES_AT_ONCE, SHARING_STEPS = 256, 60


def firm_bound(
    portfolio: Portfolio, terms: FirmTerms, optimal: Solution, proof: Proof | None, settings: Settings
) -> float:
    """`proof` is that of `optimal`, if its search gave one."""
    shared = terms.shared
    is_shared = bool(shared.any())
    if proof is not None:
        spans = (span for _, span in cohort_places(portfolio))
        places = np.concatenate([span.start + own for span, own in zip(spans, proof.open, strict=True)])
        settled = np.setdiff1d(np.arange(portfolio.assets), places)
        must_work = np.concatenate([~cohort.work_allowed[:, :, 0].all(axis=1) for cohort in portfolio.cohorts])
        if not shared[settled][must_work[settled]].any() and (is_shared or len(places) <= tuning.SOME):
            return max(_by_cases(proof, terms, places), 0.0 if is_shared else optimal.lower_bound)
    return _with_no_mobilisation(portfolio, shared, settings) if is_shared else optimal.lower_bound


def _with_no_mobilisation(portfolio: Portfolio, shared: Floats, settings: Settings) -> float:
    """The bound on all plans, were the mobilisation that could be shared free in every year."""
    cohorts = (
        replace(cohort, work_cost=cohort.work_cost - shared[span, : cohort.work_cost.shape[1]])
        for cohort, span in cohort_places(portfolio)
    )
    cheaper = replace(portfolio, cohorts=tuple(cohorts))
    found = planner_for(cheaper, settings).search(cheaper, dated=False)
    return 0.0 if found is None else found.lower_bound


def _by_cases(proof: Proof, terms: FirmTerms, places: Ints) -> float:
    """`places` are those of the proof's assets. Above some thousands, each has the one case of all its policies."""
    subproblems, certificate = proof.subproblems, proof.certificate
    portfolio, prices, years = subproblems.portfolio, subproblems.by_pot(certificate.prices), terms.years
    shared, is_firm = terms.shared[places], terms.is_firm[places]
    cases: list[tuple[Ints, Ints, Ints, Floats]] = []
    least_unit = np.full(years, np.inf)
    for solver, (cohort, span) in zip(subproblems.solvers, cohort_places(portfolio), strict=True):
        works = len(cohort.dynamics.works)
        own_shared, known = shared[span, :works], certificate.asset_bounds[span]
        unit = portfolio.discount[:-1, None, None] + np.tensordot(prices.T, cohort.work_pots.T, 1)
        unit = payment_factors(cohort.dynamics.phasing, unit)[:years]
        least_unit = np.minimum(least_unit, unit[:, own_shared.T > 0].min(axis=1, initial=np.inf))
        asset, year, work, allowed = _cases(cohort.work_allowed[:, :years], is_firm[span, :works], len(places))
        # The known bound may be the higher, since it has prices on the asset's ceiling.
        bound = (known - (unit * own_shared.T).max(axis=1).sum(axis=0) * (1 + ROUNDING))[asset]
        solved = np.flatnonzero(own_shared[asset].any(axis=1) | (np.bincount(asset)[asset] > 1))
        found = _bounds(solver, asset[solved], allowed[solved], own_shared, prices)
        bound[solved] = np.maximum(bound[solved], found)
        cases.append((span.start + asset, year, work, bound))
    asset, year, work, bound = map(np.concatenate, zip(*cases, strict=True))
    charge = shared[asset, work] * np.nan_to_num(least_unit, posinf=0.0)[year] * (1 - ROUNDING)
    area = np.unique(terms.area[places], return_inverse=True)[1]
    return replace(certificate, asset_bounds=_with_shares_of_mobilisation(asset, year, bound, charge, area)).bound


def _cases(allowed: Bools, is_firm: Bools, assets_in_all: int) -> tuple[Ints, Ints, Ints, Bools]:
    """In order of asset: each case's asset, the year and the work that it has first, and the works that it allows."""
    assets, years, works = allowed.shape
    none = np.zeros(assets, np.int64)
    if assets_in_all > tuning.SOME:
        return np.arange(assets), none, none, allowed
    asset, year, work = np.nonzero(allowed & is_firm[:, None])
    asset, year, work = np.append(asset, np.arange(assets)), np.append(year, none + years), np.append(work, none)
    when = np.sign(np.arange(years) - year[:, None])[:, :, None]
    is_case = np.where(when < 0, ~is_firm[asset, None], (when > 0) | (np.arange(works) == work[:, None, None]))
    own = allowed[asset] & is_case
    kept = np.flatnonzero(has_choices(own))
    kept = kept[np.argsort(asset[kept], kind="stable")]
    return asset[kept], year[kept] % years, work[kept], own[kept]


def _bounds(solver: ClassSolver, assets: Ints, allowed: Bools, shared: Floats, prices: Floats) -> Floats:
    """Each case's bound, with no mobilisation that could be shared charged in the firm years."""
    years = allowed.shape[1]

    def of_some(start: int) -> Floats:
        some = slice(start, start + CASES_AT_ONCE)
        part = solver.cohort.take(assets[some])
        part.work_allowed[:, :years] = allowed[some]
        charges = solver.charges(part, prices)
        if shared.any():
            cheaper = solver.charges(replace(part, work_cost=part.work_cost - shared[assets[some]]), prices)
            charges.work[:, :years] = cheaper.work[:, :years]
        return solver.relax(assets[some], charges)[0] * (1 - ROUNDING)

    return np.concatenate([np.zeros(0), *in_threads(of_some, range(0, len(assets), CASES_AT_ONCE))])


def _with_shares_of_mobilisation(asset: Ints, year: Ints, bound: Floats, charge: Floats, area: Ints) -> Floats:
    """Each asset's least case under its area's best θ. `charge` is each case's u_t m_i, and `area` is by asset."""
    first, weight = np.flatnonzero(np.diff(asset, prepend=-1)), np.ones((len(area), year.max() + 1))
    best = np.minimum.reduceat(bound, first)
    for step in range(SHARING_STEPS if charge.any() else 0):
        in_area = np.zeros((area.max() + 1, weight.shape[1]))
        np.add.at(in_area, area, weight)
        value = bound + charge * (weight / in_area[area])[asset, year]
        least = np.minimum.reduceat(value, first)
        best = np.where((np.bincount(area, least) > np.bincount(area, best))[area], least, best)
        taken = (value == least[asset]) & (charge > 0)
        weight[asset[taken], year[taken]] *= np.exp(1 / np.sqrt(step + 1))
    return np.asarray(best)
