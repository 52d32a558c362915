"""Pays a list of calls for money in order, and passes over each that does not fit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tideward.arrays import Bools, Floats, Ints
from tideward.kernels import lean_kernel
from tideward.planning.model import Cohort
from tideward.planning.payments import ROUNDING, due_years, instalments, pot_spend


class Calls(NamedTuple):
    """Each has a row for every call. Of the calls with one `future` and `asset`, only the first that fits is paid."""

    future: Ints
    asset: Ints  # its place among all those that call
    priority: Floats  # the highest is paid first
    cost: Floats
    pots: Bools  # (calls, pots)
    phasing: Floats  # (calls, lags)


def fund(calls: Sequence[Calls], year: int, money: Floats) -> list[Bools]:
    """Which of the calls are paid. Every instalment is taken at once from `money`, (futures, pots, years)."""
    ends = np.cumsum([len(each.cost) for each in calls])
    lags = max(each.phasing.shape[1] for each in calls)
    phasing = np.zeros((ends[-1], lags))
    for each, end in zip(calls, ends, strict=True):
        phasing[end - len(each.cost) : end, : each.phasing.shape[1]] = each.phasing
    future, asset, priority, cost, pots = map(np.concatenate, zip(*(each[:-1] for each in calls), strict=True))
    order, due = np.argsort(-priority, kind="stable"), due_years(money.shape[2], lags)[year]
    served, paid = np.zeros((len(money), asset.max(initial=0) + 1), bool), np.zeros(len(cost), bool)
    _fund_in_order(order, future, asset, cost, pots, phasing, due, money, np.zeros(lags), served, paid)
    return np.split(paid, ends[:-1])


@lean_kernel()
def _fund_in_order(
    order: Ints, future: Ints, asset: Ints, cost: Floats, pots: Bools, phasing: Floats, due: Ints, money: Floats,
    payments: Floats, served: Bools, paid: Bools,
) -> None:  # fmt: skip
    """Fills `paid`. `due` (lags,) is each instalment's year. `payments` and `served` are working space."""
    year, span = due[0], due[-1] - due[0] + 1
    for call in order:
        own = future[call]
        if served[own, asset[call]]:
            continue
        for lag in range(span):
            payments[lag] = 0.0
        for lag in range(len(due)):
            payments[due[lag] - year] += cost[call] * phasing[call, lag]
        fits = True
        for pot in range(money.shape[1]):
            for lag in range(span if pots[call, pot] else 0):
                fits &= payments[lag] * (1 - ROUNDING) <= max(money[own, pot, year + lag], 0.0)
        if fits:
            paid[call] = served[own, asset[call]] = True
            for pot in range(money.shape[1]):
                for lag in range(span if pots[call, pot] else 0):
                    money[own, pot, year + lag] -= payments[lag]


def mandatory_spend(cohort: Cohort) -> Floats:
    """(pots, years): what commitments and routine inspections cost."""
    works = np.eye(cohort.work_cost.shape[1])[cohort.work_allowed.argmax(axis=2)] * cohort.work_cost[:, None]
    tiers = np.eye(cohort.inspection_cost.shape[1])[cohort.inspection_allowed.argmax(axis=2)]
    inspections = tiers * cohort.inspection_cost[:, None]
    return np.asarray(pot_spend(cohort, instalments(works, cohort.dynamics.phasing), inspections).sum(axis=0))
