"""The inner kernels on one core, beside what that core can do in arithmetic and in reading its cache and memory.

Run it with OPENBLAS_NUM_THREADS=1. Each multiply-add of the recursion reads one new number of 8 bytes.
"""

import os
import tempfile
import timeit
from pathlib import Path

import numpy as np
from portfolio import from_init

import tideward
from tideward.planning.areas.risk import area_risk
from tideward.planning.lanes import LANES
from tideward.planning.pomdp.batched.recursion import recurse, recursed_for
from tideward.planning.portfolio.subproblems import Subproblems
from tideward.planning.portfolio.tuning import ROUNDS
from tideward.workbench import Workbench

DEMO = Path(tideward.__file__).parent / "demo" / "scenario.yaml"
BLOCK = np.arange(128)


def seconds(job, number):
    return min(timeit.repeat(job, number=number, repeat=7)) / number


def reading(size, number):
    """Bytes a second, from a sum of squares over so many bytes."""
    values = np.ones(size // 8)
    return size / seconds(lambda: values @ values, number)


def one_class(folder):
    """The largest class with works in what `init` writes."""
    portfolio = Workbench(tideward.load_scenario(from_init(folder / "case", 1000))).portfolio
    subproblems = Subproblems(portfolio)
    prices = np.zeros(portfolio.budget.shape)
    subproblems.grow(prices.ravel(), ROUNDS[0].nodes)
    solvers = [solver for solver in subproblems.solvers if solver.cohort.work_allowed[:, :, 1:].any()]
    solver = max(solvers, key=lambda solver: len(solver.cohort))
    graph, charges = solver.layout.graph, solver.charges(solver.cohort.take(np.arange(LANES)), prices)
    found = recursed_for(graph, portfolio.years)
    risk_rows = graph.mending[:2] if charges.chances.shape[1] else [graph.strength]
    terms = len(graph.onward.value) + sum(len(rows.value) for rows in risk_rows) + graph.outcome.size
    print(f"{len(graph.belief)} nodes, {graph.belief.shape[1]} states, {found.value[0].nbytes / 1e3:.0f} kB a year")
    rate = portfolio.years * terms * LANES / seconds(lambda: recurse(graph, charges, 0, found), 20)
    print(f"recursion: {2 * rate / 1e9:.0f} GFLOP/s, reading {8 * rate / 1e9:.0f} GB/s")
    jobs = {
        "its bound": lambda: solver.bounds(BLOCK, prices),
        "the choices behind it too": lambda: solver.bounded(BLOCK, prices),
        "a policy too": lambda: solver.solve(BLOCK, prices, ROUNDS[0].effort),
    }
    print("an asset:", "; ".join(f"{name} {1e3 * seconds(job, 2) / len(BLOCK):.2f} ms" for name, job in jobs.items()))


def areas():
    """The demo's, whose chances come from physics. Each call reads every asset's table once."""
    areas = Workbench(tideward.load_scenario(DEMO)).portfolio.areas
    cells, shares = areas.cells, areas.blank() + 0.1
    size, taken = cells.table.nbytes + cells.edge_cell.nbytes, seconds(lambda: area_risk(cells, shares), 3)
    print(f"the demo's areas: {size / 1e6:.0f} MB in {1e3 * taken:.0f} ms, reading {size / taken / 1e9:.1f} GB/s")


if __name__ == "__main__":
    os.environ["TIDEWARD_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as scratch:
        one_class(Path(scratch))
    areas()
    square = np.ones((1000, 1000))
    print(f"matrix product: {2 / seconds(lambda: square @ square, 2):.0f} GFLOP/s")
    print(f"second-level cache: {reading(2**19, 200) / 1e9:.0f} GB/s; memory: {reading(2**30, 1) / 1e9:.0f} GB/s")
