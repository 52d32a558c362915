"""Writes a synthetic portfolio of flood areas: make_areas.py FOLDER ASSETS [--raising] [--budget 1.0] [--seed 0].

Areas have 5 to 100 assets. Grades follow the mix in England's register, and every other figure is assumed.
"""

import argparse
import csv
import json
import math
import random
from pathlib import Path

GRADE_COUNTS = [477, 8437, 23328, 2917, 528]
STANDARDS = [20, 50, 100, 200]
SPEND_PER_METRE = 22
LOSS_PER_METRE = 6_000
REPAIR = [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 0.8, 0.2, 0, 0], [0, 0.4, 0.5, 0.1, 0], [0, 0, 0.1, 0.3, 0.6]]
# mean years in grades 1 to 4, median length in metres, cost factor
CLASSES = {
    "embankment": ([15, 15, 30, 20], 300, 1.0),
    "revetted_bank": ([15, 15, 15, 15], 200, 1.3),
    "wall": ([20, 25, 25, 20], 80, 2.0),
}


def asset_class(sojourns, factor, raising):
    matrix = [[0.0] * 5 for _ in range(4)] + [[0, 0, 0, 0, 1.0]]
    for grade, years in enumerate(sojourns):
        matrix[grade][grade : grade + 2] = [1 - 1 / years, 1 / years]
    works = {
        "repair": {"cost": {"fixed": 12_000, "per_m": 400 * factor}, "effect": REPAIR},
        "replace": {"cost": {"fixed": 60_000, "per_m": 2_000 * factor}, "effect": "renew"},
    }
    if raising:
        works["raise_crest"] = {"cost": {"fixed": 40_000, "per_m": 900 * factor}, "raise_crest_m": 0.5}
    breach = {
        "if_overtopped": [0.001, 0.002, 0.006, 0.04, 0.15],
        "if_not_overtopped": [0, 0, 0.0002, 0.002, 0.02],
        "per_length_m": 1000,
    }
    climate = {"sea_level_rise_m_per_year": 0.006, "decimation_height_m": 0.5}
    return {
        "deterioration": {"model": "markov", "matrix": matrix},
        "failure": {"model": "standard_of_protection", **climate, "breach": breach},
        "works": works,
        "after_failure": "repair",
    }


def write(folder, assets, raising=False, budget=1.0, seed=0, area_size=None):
    draw, rows, areas = random.Random(seed), [], []
    while len(rows) < assets:
        size = round(math.exp(draw.uniform(math.log(5), math.log(100))))
        size = size if assets - len(rows) - size >= 5 else min(assets - len(rows), 100)
        size = area_size or size
        name, standard, metres = f"P{len(areas):04d}", draw.randrange(len(STANDARDS)), 0.0
        for _ in range(size):
            kind = draw.choices(list(CLASSES), [5, 2, 3])[0]
            length = round(CLASSES[kind][1] * draw.lognormvariate(0, 0.7), 1)
            # Most of a line is built to one standard, with a few low and high stretches.
            own = min(max(standard + draw.choices([-1, 0, 1], [1, 7, 2])[0], 0), len(STANDARDS) - 1)
            grade = draw.choices(range(1, 6), GRADE_COUNTS)[0]
            rows.append([f"A{len(rows):06d}", kind, length, grade, STANDARDS[own], name])
            metres += length
        loss = round(LOSS_PER_METRE * metres * draw.lognormvariate(0, 1))
        areas.append([name, loss, round(0.2 * loss)])
    folder.mkdir(parents=True, exist_ok=True)
    tables = {
        "assets.csv": [["asset_id", "class", "length_m", "grade", "standard_of_protection", "flood_area"], *rows],
        "polders.csv": [["area_id", "consequence", "overtopping_consequence"], *areas],
    }
    for name, table in tables.items():
        with (folder / name).open("w", newline="") as file:
            csv.writer(file).writerows(table)
    scenario = {
        "name": f"Synthetic flood areas with {assets} assets",
        "start_year": 2027,
        "years": 50,
        "discount_rate": 0.035,
        "register": {"assets": "assets.csv", "areas": "polders.csv"},
        "budget": {"annual": round(budget * SPEND_PER_METRE * sum(row[2] for row in rows))},
        "inspections": {
            "visual": {"cost": {"fixed": 150, "per_m": 0.2}, "accuracy": 0.8},
            "detailed": {"cost": {"fixed": 2_500, "per_m": 4}, "accuracy": 0.95},
        },
        "classes": {name: asset_class(sojourns, factor, raising) for name, (sojourns, _, factor) in CLASSES.items()},
    }
    (folder / "scenario.yaml").write_text(json.dumps(scenario, indent=1))
    return folder / "scenario.yaml"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("assets", type=int)
    parser.add_argument("--raising", action="store_true")
    parser.add_argument("--budget", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=0)
    write(**vars(parser.parse_args()))
