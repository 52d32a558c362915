"""The likelihood of a panel under a hidden chain, and its gradient, by the forward-backward recursion.

A state is a grade and the whole years spent in it; a grade's last state holds all later years. A Markov model has one
state a grade. A part f of a year moves the chain by (1 − f) I + f P, where P is the yearly step.

The kernels share these arrays. A row is one step of a history: a year, a part of a year, or an inspection.

    firsts   (6,)            each grade's first state, and then the number of states
    path     (rows, states)  the belief before each row
    sums     (rows, 2, 5)    each grade's share, and the share whose sojourn ends
    value    (states,)       the slope of the history's log-likelihood in the belief, carried backwards
    entered  (5,)            `value` at each grade's first state, times the part of a year

The others are the tables of `Chances`, and `by_x` gathers the slope of the log-likelihood in the table x.
"""

from typing import Any, NamedTuple

import numpy as np

from tideward.arrays import GRADES, Floats, Ints
from tideward.condition.learning.panel import Panel
from tideward.kernels import kernel

# Unsigned indices spare the check for negative ones, which lets the loops over states use vector instructions.
_ONE = np.uint64(1)
_step = kernel(fastmath={"reassoc", "contract"}, inline="always")


class Chances(NamedTuple):
    keep: Floats  # (states,): of staying in the grade for a year
    leave: Floats  # (states,): of the sojourn ending
    onward: Floats  # (5, 5): of each next grade, if it ends
    repair: Floats  # (5, 5): of a move in a year, whatever the time in grade
    reports: Floats  # (tiers, 5, 5): of each report, by true grade
    start: Floats  # (origins, states)


class Likelihood(NamedTuple):
    log: float
    gradient: Chances
    forecasts: Floats  # (inspections, 5): of each report, from the history before it; empty unless asked for


def likelihood(panel: Panel, clocks: Ints, chances: Chances, *, forecast: bool = False) -> Likelihood:
    """`clocks` has the number of states in each grade."""
    firsts = np.concatenate([[0], np.cumsum(clocks)]).astype(np.uint64)
    chances = Chances(*(np.ascontiguousarray(table, float) for table in chances))
    gradient = Chances(*map(np.zeros_like, chances))
    forecasts = np.zeros((len(panel.grade) * forecast, GRADES))
    histories = panel.origin, panel.length, panel.gap_years, panel.tier, panel.grade
    return Likelihood(_all_histories(*histories, firsts, chances, gradient, forecasts), gradient, forecasts)


@kernel(fastmath={"reassoc", "contract"})
def _all_histories(
    origin: Ints, length: Ints, gaps: Floats, tier: Ints, grade: Ints, firsts: Any, chances: Any, slope: Any, out: Any
) -> float:
    """The log-likelihood. It adds the gradient to `slope`, and forecasts to `out` (inspections, 5) if that has rows.

    `origin` and `length` are (histories,), and `gaps`, `tier` and `grade` are (inspections,), as in `Panel`.
    """
    ends = np.cumsum(length)
    rows = 1
    for history in range(len(length)):
        rows = max(rows, 1 + int(gaps[ends[history] - length[history] : ends[history]].sum()) + 2 * length[history])
    keep, leave, onward, repair, reports, start = chances
    by_keep, by_leave, by_onward, by_repair, by_reports, by_start = slope
    path, value, sums = np.zeros((rows, len(keep))), np.zeros(len(keep)), np.zeros((rows, 2, GRADES))
    evidence, entered, total = np.zeros(rows), np.zeros(GRADES), 0.0
    for history in range(len(length)):
        row, first = 0, ends[history] - length[history]
        for state in range(len(keep)):
            path[0, state], value[state] = start[origin[history], state], 1.0
        for look in range(first, ends[history]):
            for year in range(int(np.ceil(gaps[look]))):
                _age(path, sums, row, min(gaps[look] - year, 1.0), firsts, keep, leave, onward, repair)
                row += 1
            evidence[row] = _observe(path, sums, row, firsts, reports, tier[look], grade[look])
            total += np.log(evidence[row])
            if len(out):
                for true in range(GRADES):
                    for said in range(GRADES):
                        out[look, said] += sums[row, 0, true] * reports[tier[look], true, said]
            row += 1
        for look in range(ends[history] - 1, first - 1, -1):
            row -= 1
            _unobserve(path, value, row, firsts, reports, by_reports, tier[look], grade[look], 1 / evidence[row])
            for year in range(int(np.ceil(gaps[look])) - 1, -1, -1):
                row -= 1
                part = min(gaps[look] - year, 1.0)
                _credit_moves(sums, value, entered, row, part, firsts, by_onward, by_repair)
                _unage(path, value, entered, row, part, firsts, keep, leave, onward, repair, by_keep, by_leave)
        for state in range(len(keep)):
            by_start[origin[history], state] += value[state]
    return total


@_step
def _age(
    path: Any, sums: Any, row: int, part: float, firsts: Any, keep: Any, leave: Any, onward: Any, repair: Any
) -> None:
    """Forwards over `part` of a year: fills `path[row + 1]` (states,) and `sums[row]` (2, 5)."""
    for grade in range(GRADES):
        first, last = firsts[grade], firsts[grade + 1] - _ONE
        held, left = path[row, last], path[row, last] * leave[last]
        path[row + 1, first] = (1 - part) * path[row, first]
        for state in range(first, last):
            held += path[row, state]
            left += path[row, state] * leave[state]
            path[row + 1, state + _ONE] = (1 - part) * path[row, state + _ONE] + part * path[row, state] * keep[state]
        path[row + 1, last] += part * path[row, last] * keep[last]
        sums[row, 0, grade], sums[row, 1, grade] = held, left
    for to in range(GRADES):
        arrived = 0.0
        for grade in range(GRADES):
            arrived += sums[row, 0, grade] * repair[grade, to] + sums[row, 1, grade] * onward[grade, to]
        path[row + 1, firsts[to]] += part * arrived


@_step
def _observe(path: Any, sums: Any, row: int, firsts: Any, reports: Any, tier: Any, said: Any) -> float:
    """Bayes's rule: fills `path[row + 1]` (states,) and `sums[row, 0]` (5,). Returns the report's chance."""
    evidence = 0.0
    for grade in range(GRADES):
        held = 0.0
        for state in range(firsts[grade], firsts[grade + 1]):
            held += path[row, state]
        sums[row, 0, grade] = held
        evidence += held * reports[tier, grade, said]
    for grade in range(GRADES):
        weight = reports[tier, grade, said] / evidence
        for state in range(firsts[grade], firsts[grade + 1]):
            path[row + 1, state] = path[row, state] * weight
    return evidence


@_step
def _unobserve(
    path: Any, value: Any, row: int, firsts: Any, reports: Any, by_reports: Any, tier: Any, said: Any, scale: Any
) -> None:
    """Backwards over an inspection whose chance was 1 / `scale`: updates `value` (states,) and `by_reports`."""
    for grade in range(GRADES):
        credit, weight = 0.0, reports[tier, grade, said] * scale
        for state in range(firsts[grade], firsts[grade + 1]):
            credit += path[row, state] * value[state]
            value[state] *= weight
        by_reports[tier, grade, said] += credit * scale


@_step
def _credit_moves(
    sums: Any, value: Any, entered: Any, row: int, part: float, firsts: Any, by_onward: Any, by_repair: Any
) -> None:
    """Backwards over the changes of grade in a row: fills `entered` (5,), and adds to the two (5, 5) slopes."""
    for to in range(GRADES):
        entered[to] = part * value[firsts[to]]
        for grade in range(GRADES):
            by_repair[grade, to] += sums[row, 0, grade] * entered[to]
            by_onward[grade, to] += sums[row, 1, grade] * entered[to]


@_step
def _unage(
    path: Any,
    value: Any,
    entered: Any,
    row: int,
    part: float,
    firsts: Any,
    keep: Any,
    leave: Any,
    onward: Any,
    repair: Any,
    by_keep: Any,
    by_leave: Any,
) -> None:
    """Backwards over `part` of a year: updates `value`, and adds to `by_keep` and `by_leave`, all (states,)."""
    for grade in range(GRADES):
        left, repaired, last = 0.0, 0.0, firsts[grade + 1] - _ONE
        for to in range(GRADES):
            left += onward[grade, to] * entered[to]
            repaired += repair[grade, to] * entered[to]
        for state in range(firsts[grade], last):
            kept = part * value[state + _ONE]
            by_keep[state] += path[row, state] * kept
            by_leave[state] += path[row, state] * left
            value[state] = (1 - part) * value[state] + keep[state] * kept + leave[state] * left + repaired
        by_keep[last] += path[row, last] * part * value[last]
        by_leave[last] += path[row, last] * left
        value[last] = (1 - part + part * keep[last]) * value[last] + leave[last] * left + repaired
