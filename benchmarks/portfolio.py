"""The whole `tideward run` command on synthetic portfolios, warm, and the front beside unseeded pymoo.

Name cases to run only those: any of CASES or OTHERS. A register's file is timed as `init` sets it up.
"""

import csv
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import make_areas

HERE = Path(__file__).parent
OPTIMAL = ("--plans", "optimal")
# An installed package has its bytecode, so a warm run must be free to keep it.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def make(folder, assets, budget=1.0, semi_markov=False, seed=0):
    options = "--budget", str(budget), "--seed", str(seed)
    subprocess.run([sys.executable, HERE / "make_portfolio.py", folder, str(assets), *options], check=True)
    path = folder / "scenario.yaml"
    if semi_markov:
        scenario = json.loads(path.read_text())
        for spec in scenario["classes"].values():
            sojourns = [round(1 / spec["deterioration"]["matrix"][grade][grade + 1]) for grade in range(4)]
            spec["deterioration"] = {"curve": [sum(sojourns[:grade]) for grade in range(5)]}
        path.write_text(json.dumps(scenario))
    return path


def from_init(folder, assets):
    """What `init` writes for a synthetic register shaped like England's."""
    register = folder.with_suffix(".csv")
    subprocess.run([sys.executable, HERE / "make_national.py", register, str(assets)], check=True)
    return initialised(folder, register)


def initialised(folder, register):
    arguments = [sys.executable, "-m", "tideward", "init", folder, "--assets", register]
    subprocess.run(arguments, check=True, capture_output=True)
    return folder / "scenario.yaml"


# What writes the scenario, the command's options, and the target.
CASES = {
    "init_100": (partial(from_init, assets=100), OPTIMAL, "3 s"),
    "init_100_every_plan": (partial(from_init, assets=100), (), "10 s"),
    "init": (partial(from_init, assets=10_000), OPTIMAL, "3% in 20 s"),
    "init_40000": (partial(from_init, assets=40_000), OPTIMAL, "in proportion"),
    "init_national": (partial(from_init, assets=142_000), OPTIMAL, "3% in 180 s and 4 GB"),
    "init_national_every_plan": (partial(from_init, assets=142_000), (), "480 s and 6 GB"),
    "areas": (partial(make_areas.write, assets=10_000), OPTIMAL, "3%"),
    "areas_raising": (partial(make_areas.write, assets=10_000, raising=True), OPTIMAL, "10%"),
    **{
        f"areas_of_{size}": (partial(make_areas.write, assets=10_000, area_size=size), OPTIMAL, "the same at any size")
        for size in (50, 5_000)
    },
    "plain": (partial(make, assets=10_000), OPTIMAL, "0.5% in 20 s"),
    "starved": (partial(make, assets=10_000, budget=0.6), OPTIMAL, "1.5% in 20 s"),
    "semi_markov": (partial(make, assets=10_000, semi_markov=True), OPTIMAL, "3% in 120 s"),
    "national": (partial(make, assets=142_000, seed=5), OPTIMAL, "0.3% in 60 s"),
    "national_seed_6": (partial(make, assets=142_000, seed=6), OPTIMAL, "0.3% in 60 s"),
}


def pace():
    """The seconds that a fixed loop takes just now. A shared machine's speed drifts, and this shows how far."""
    start = time.perf_counter()
    sum(number * number for number in range(10_000_000))
    return time.perf_counter() - start


def timed(name, path, options, target=None, out="out", environment=None):
    pace_before, start = pace(), time.perf_counter()
    arguments = [sys.executable, "-m", "tideward", "run", path, *options, "--out", path.parent / out]
    child = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        raise SystemExit(f"the run failed: {arguments}")
    plans = json.loads((path.parent / out / "summary.json").read_text())["plans"]
    plan = next(plan for plan in plans if plan["id"] == "optimal")
    if target:
        print(
            f"{name}: gap {plan['gap']:.2%} in {seconds:.1f} s and {usage.ru_maxrss / 1e6:.2f} GB (target {target});"
            f" CPU {usage.ru_utime + usage.ru_stime:.0f} s; pace {(pace_before + pace()) / 2:.2f};"
            f" total {plan['total']:,.0f}, bound {plan['lower_bound']:,.0f}",
            flush=True,
        )


def replan(folder, factor):
    """From a stored run: with a tenth of the banks and walls inspected again, ten works forced, and 10% less money."""
    path, budget = from_init(folder, 10_000), ("--set", f"budget.factor={factor}")
    with folder.with_suffix(".csv").open(newline="") as file:
        ids = [row["asset_id"] for row in csv.DictReader(file) if row["asset_sub_type"] in ("Wall", "Embankment")]
    draw = random.Random(0)
    looks = [f"{each},2026-10-01,{draw.choices(range(1, 6), make_areas.GRADE_COUNTS)[0]}" for each in ids[::10]]
    (folder / "inspections.csv").write_text("\n".join(["asset_id,date,grade", *looks]))
    changes = {
        "inspected": "register.inspections=" + str(folder / "inspections.csv"),
        "forced": "constraints.committed="
        + json.dumps([{"asset_id": each, "year": 2029, "work": "replace"} for each in ids[:10]]),
        "less_money": f"budget.factor={0.9 * factor}",
    }
    timed(f"{folder.name} first", path, (*OPTIMAL, *budget), "none")
    for name, change in changes.items():
        options = *OPTIMAL, *(() if name == "less_money" else budget), "--set", change, "--from", folder / "out"
        timed(f"{folder.name} {name}", path, options, "a quarter of the first, at the same gap", name)


def first_run(folder):
    """With no kernel compiled yet, and then again."""
    path, environment = from_init(folder, 100), os.environ | {"NUMBA_CACHE_DIR": str(folder / "kernels")}
    for name in ("first_run", "second_run"):
        timed(name, path, OPTIMAL, "the first at most 20 s more", name, environment)


def report(folder):
    """Opening lasts until the page has loaded and drawn."""
    from playwright.sync_api import sync_playwright

    sizes = ", ".join(f"{path.name} {path.stat().st_size / 1e6:.1f} MB" for path in sorted(folder.iterdir()))
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet).new_page()
        start = time.perf_counter()
        page.goto((folder / "report.html").as_uri())
        page.evaluate("new Promise(requestAnimationFrame)")
        print(f"  the report opens in {time.perf_counter() - start:.1f} s (target 3, and 25 MB); {sizes}", flush=True)


def front(folder):
    """The peer gets the same candidate policies for free, a gene for each asset, and random mixes to start from."""
    import numpy as np
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.indicators.hv import HV
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.operators.sampling.rnd import IntegerRandomSampling
    from pymoo.optimize import minimize

    import tideward
    from tideward.planning.front.front import Front
    from tideward.planning.front.seeds import Seed, at_weight
    from tideward.planning.portfolio.planner import Planner
    from tideward.planning.portfolio.solution import Settings
    from tideward.results.plans.front import WEIGHTS
    from tideward.workbench import Workbench

    bench = Workbench(tideward.load_scenario(make(folder, 1000), {"budget": None}))
    for _ in ("to warm up", "to time"):
        start, planner = time.perf_counter(), Planner(bench.portfolio, Settings(gap=0.005))
        optimal = planner.optimal()
        seeds = [
            Seed(optimal.plan, optimal.score),
            *filter(None, (at_weight(planner, weight) for weight in WEIGHTS)),
        ]
        search = Front(bench.portfolio, seeds, seeds[0], bench.traits, ())
        ours, seconds = search.score(search.search(40, 0))[0], time.perf_counter() - start
    costs = np.array([[seed.score.asset_spend, seed.score.asset_risk] for seed in search.seeds]).transpose(2, 0, 1)

    class Mixes(Problem):
        def _evaluate(self, choice, out, *_, **__):
            out["F"] = costs[np.arange(1000), choice.astype(int)].sum(axis=1)

    whole = {"vtype": float, "repair": RoundingRepair()}
    peer = NSGA2(100, IntegerRandomSampling(), crossover=SBX(**whole), mutation=PM(**whole), eliminate_duplicates=False)
    theirs = minimize(Mixes(1000, 2, xl=0, xu=len(seeds) - 1, vtype=int), peer, ("time", 10 * seconds), seed=0).F
    corner = 1.1 * np.vstack([ours, theirs]).max(axis=0)
    volume = HV(ref_point=np.ones(2))
    print(f"front: hypervolume {volume(ours / corner):.4f} in {seconds:.1f} s;", end=" ")
    print(f"unseeded pymoo {volume(theirs / corner):.4f} in {10 * seconds:.0f} s")


OTHERS = {
    "replan": partial(replan, factor=1.0),
    "replan_lean": partial(replan, factor=0.35),
    "first_run": first_run,
    "front": front,
}


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        timed("warm", from_init(folder / "warm", 100), ())
        for name in sys.argv[1:] or [*CASES, *OTHERS]:
            if name in OTHERS:
                OTHERS[name](folder / name)
            elif name in CASES:
                write, options, target = CASES[name]
                timed(name, write(folder / name), options, target)
                if name == "init_national" and shutil.which("chromium"):
                    report(folder / name / "out")
            else:
                path = initialised(folder / Path(name).stem, Path(name).resolve())
                timed(f"{Path(name).name}, optimal", path, OPTIMAL, "3 s for 100 assets")
                timed(f"{Path(name).name}, every plan", path, (), "10 s for 100 assets", "every")


if __name__ == "__main__":
    main()
