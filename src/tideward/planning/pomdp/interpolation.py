"""The best way to write a belief as an interpolation of beliefs whose least cost is bounded already.

The least cost is concave in the belief, so b = Σ λᵢ bᵢ with λ ≥ 0 proves V(b) ≥ Σ λᵢ V(bᵢ). The first nodes are the
vertices, one for each state, and they take up whatever the others leave. That makes the best λ a packing problem:
maximise Σ λᵢ gainᵢ with Σ λᵢ bᵢ ≤ b, where a node's gain is its bound less the vertices' bound at its belief.

It is solved by the simplex method on a few columns at a time. The proof does not rest on the simplex method: the
weights are checked against b afterwards, and a poor answer only loosens the bound. The programme is Hauskrecht's, in
"Value-function approximations for partially observable Markov decision processes".
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tideward.arrays import Floats, Ints
from tideward.kernels import lean_kernel

PRICINGS = 5
COLUMNS_A_PRICING = 12
SMALLEST_PIVOT = 1e-9
ROUNDING = 1e-14


class Nodes(NamedTuple):
    belief: Floats  # (nodes, states)
    by_state: Floats  # (states, nodes)
    support: NDArray[np.uint64]  # (words, nodes): a bit for each possible state


def nodes_from(belief: Floats) -> Nodes:
    possible = np.hstack([belief > 0, np.zeros((len(belief), -belief.shape[1] % 64), bool)])
    support = np.packbits(possible, axis=1, bitorder="little").view("<u8")
    return Nodes(belief, belief.T.copy(), support.T.copy())


class Tableau(NamedTuple):
    """Working space. Rows are the belief's possible states, scaled so that each has a capacity of 1."""

    state: Ints  # (rows,)
    column: Floats  # (rows, columns): scaled so that the largest entry is 1
    node: Ints  # (columns,)
    scale: Floats  # (columns,)
    gain: Floats  # (columns,)
    inverse: Floats  # (rows, rows): the basis's inverse
    basis: Ints  # (rows,): a column, or -1 for a slack
    amount: Floats  # (rows,)
    dual: Floats  # (rows,)
    direction: Floats  # (rows,)
    eligible: Floats  # (nodes,): the gain, or -inf for a node with a state that the belief rules out
    profit: Floats  # (nodes and columns,)


def tableau_for(states: int, nodes: int) -> Tableau:
    columns = states + PRICINGS * COLUMNS_A_PRICING
    return Tableau(
        np.empty(states, np.int64), np.empty((states, columns)), np.empty(columns, np.int64), np.empty(columns),
        np.empty(columns), np.empty((states, states)), np.empty(states, np.int64), np.empty(states), np.empty(states),
        np.empty(states), np.empty(nodes), np.empty(nodes + columns),
    )  # fmt: skip


@lean_kernel()
def _begin(belief: Floats, nodes: Nodes, gain: Floats, lp: Tableau) -> int:
    """Start from the vertices alone, and return the number of rows."""
    rows = 0
    eligible = lp.eligible
    for node in range(len(gain)):
        eligible[node] = gain[node]
    for word in range(len(nodes.support)):
        ruled_out = np.uint64(0)
        for state in range(64 * word, min(64 * word + 64, len(belief))):
            if belief[state] > 1e-100:
                lp.state[rows] = state
                rows += 1
            else:
                ruled_out |= np.uint64(1) << np.uint64(state - 64 * word)
        support = nodes.support[word]
        for node in range(len(gain)):
            eligible[node] = -np.inf if support[node] & ruled_out else eligible[node]
    for row in range(rows):
        lp.basis[row], lp.amount[row], lp.dual[row] = -1, 1.0, 0.0
        for other in range(rows):
            lp.inverse[row, other] = row == other
    return rows


@lean_kernel(inline="always")
def _add_column(belief: Floats, nodes: Nodes, node: int, lp: Tableau, rows: int, at: int) -> None:
    largest = 0.0
    for row in range(rows):
        lp.column[row, at] = nodes.belief[node, lp.state[row]] / belief[lp.state[row]]
        largest = max(largest, lp.column[row, at])
    scale = 1 / largest
    for row in range(rows):
        lp.column[row, at] *= scale
    lp.node[at], lp.scale[at], lp.gain[at] = node, scale, lp.eligible[node] * scale


@lean_kernel(fastmath={"reassoc", "contract"})
def _simplex(lp: Tableau, rows: int, columns: int, tolerance: float) -> None:
    """Pivot until none of the columns at hand, and no slack, improves the answer."""
    profit, direction, inverse, column, dual, amount = (
        lp.profit,
        lp.direction,
        lp.inverse,
        lp.column,
        lp.dual,
        lp.amount,
    )
    for _ in range(4 * rows + 8):
        best, entering, slack = tolerance, -1, -1
        for at in range(columns):
            profit[at] = lp.gain[at]
        for row in range(rows):
            price = dual[row]
            if -price > best:
                best, slack = -price, row
            if price != 0:
                for at in range(columns):
                    profit[at] -= price * column[row, at]
        for at in range(columns):
            if profit[at] > best:
                best, entering = profit[at], at
        if entering < 0 and slack < 0:
            return
        leaving, step = -1, np.inf
        for row in range(rows):
            profit[row] = column[row, entering] if entering >= 0 else row == slack
        for row in range(rows):
            total = 0.0
            for other in range(rows):
                total += inverse[row, other] * profit[other]
            direction[row] = total
            if total > SMALLEST_PIVOT and amount[row] < step * total:
                leaving, step = row, amount[row] / total
        if leaving < 0:
            return
        for other in range(rows):
            profit[other] = inverse[leaving, other] / direction[leaving]
            dual[other] += best * profit[other]
        direction[leaving] -= 1
        for row in range(rows):
            factor = direction[row]
            if factor != 0:
                amount[row] = max(amount[row] - step * factor, 0.0)
                for other in range(rows):
                    inverse[row, other] -= factor * profit[other]
        lp.basis[leaving] = entering


@lean_kernel(fastmath={"contract"})
def _price(belief: Floats, nodes: Nodes, lp: Tableau, rows: int, columns: int, tolerance: float) -> int:
    """Add the most profitable node of each part of the list, and return the new number of columns."""
    count, profit, eligible, by_state = len(lp.eligible), lp.profit, lp.eligible, nodes.by_state
    for node in range(count):
        profit[node] = eligible[node]
    for row in range(rows):
        state = lp.state[row]
        price = lp.dual[row] / belief[state]
        if price > 0:
            for node in range(count):
                profit[node] -= price * by_state[state, node]
    for part in range(COLUMNS_A_PRICING):
        best, chosen = tolerance, -1
        for node in range(part, count, COLUMNS_A_PRICING):
            if profit[node] > best:
                best, chosen = profit[node], node
        if chosen >= 0:
            _add_column(belief, nodes, chosen, lp, rows, columns)
            columns += 1
    return columns


@lean_kernel()
def _write(belief: Floats, nodes: Nodes, lp: Tableau, rows: int, node: Ints, weight: Floats, start: int) -> int:
    """Write the weights from `start`, shrunk to fit under the belief, then the vertices' rest. Return their end."""
    end, filled = start, lp.direction
    for row in range(rows):
        filled[row] = 0.0
    for row in range(rows):
        at = lp.basis[row]
        if at >= 0 and lp.amount[row] * lp.scale[at] > ROUNDING:
            node[end], weight[end] = lp.node[at], lp.amount[row] * lp.scale[at]
            for other in range(rows):
                filled[other] += weight[end] * nodes.belief[node[end], lp.state[other]]
            end += 1
    shrink = 1.0
    for row in range(rows):
        if filled[row] * shrink > belief[lp.state[row]] + ROUNDING:
            shrink = belief[lp.state[row]] / filled[row]
    for at in range(start, end):
        weight[at] *= shrink
    for row in range(rows):
        rest = belief[lp.state[row]] - shrink * filled[row]
        if rest > ROUNDING:
            node[end], weight[end] = lp.state[row], rest
            end += 1
    return end


@lean_kernel()
def interpolate(
    belief: Floats, nodes: Nodes, gain: Floats, tolerance: float, lp: Tableau,
    node: Ints, weight: Floats, old_start: int, old_end: int, start: int,
) -> int:  # fmt: skip
    """Improve on the weights at `old_start:old_end` of `node` and `weight`. Write them from `start`; return their end.

    `belief` is (states,) and `gain` (nodes,).
    """
    rows = _begin(belief, nodes, gain, lp)
    columns = np.int64(0)
    for at in range(old_start, old_end):
        if lp.eligible[node[at]] > 0:
            _add_column(belief, nodes, node[at], lp, rows, columns)
            columns += 1
    _simplex(lp, rows, columns, 0.01 * tolerance)
    for _ in range(PRICINGS):
        before, columns = columns, _price(belief, nodes, lp, rows, columns, tolerance)
        if columns == before:
            break
        _simplex(lp, rows, columns, 0.01 * tolerance)
    return int(_write(belief, nodes, lp, rows, node, weight, start))
