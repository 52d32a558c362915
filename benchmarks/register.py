"""Imports a synthetic national register and its history into SQLite, each in a process of its own.

The files have the layout of the Environment Agency's: a GeoPackage of 36 columns with lines, and day-first dates.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ASSETS, INSPECTIONS = 142_000, 1_000_000


def write_files(folder):
    import numpy as np
    import pandas as pd
    import pyogrio
    import shapely

    random = np.random.default_rng(0)
    days = pd.date_range("2000-01-01", "2025-12-31").strftime("%d/%m/%Y").to_numpy(object)
    ids = (100_000 + np.arange(ASSETS)).astype(str).astype(object)

    def some(*texts, count=ASSETS):
        return random.choice(np.array(texts, object), count)

    columns = {
        "asset_id": ids,
        "asset_sub_type": some("Embankment", "Wall", "Natural High Ground", "Flood Gate"),
        "asset_length": random.lognormal(5, 1, ASSETS).round(2),
        "current_condition": some("  ", "  ", "  ", "0", "2", "3", "4"),
        "target_condition": some("2", "3"),
        "design_sop": random.choice([0, 50, 100, 9999], ASSETS),
        **{name: some(*days) for name in ("last_inspection_date", "next_inspection_date", "asset_start_date")},
    }
    for name in ("effective_cl", "actual_ucl", "actual_dcl", "design_ucl", "design_dcl", "toe_level"):
        columns[name] = np.where(random.random(ASSETS) < 0.2, -9999, random.uniform(1, 200, ASSETS).round(3))
    columns |= {f"attribute_{n}": some("", "Local Authority", "Private, or a company") for n in range(len(columns), 36)}
    points = random.uniform(1e5, 6e5, (ASSETS, 1, 2)) + random.normal(0, 20, (ASSETS, 10, 2)).cumsum(axis=1)
    lines = shapely.to_wkb(shapely.linestrings(points.round(3)))
    layer = {"geometry_type": "MultiLineString", "promote_to_multi": True, "crs": "EPSG:27700"}
    pyogrio.raw.write(folder / "assets.gpkg", lines, list(columns.values()), list(columns), **layer)
    pd.DataFrame(columns).to_csv(folder / "assets.csv", index=False)

    asset, day = np.divmod(random.choice(ASSETS * len(days), INSPECTIONS, replace=False), len(days))
    history = {
        "Asset AIMS ID": ids[asset],
        "Completion Date": days[day],
        "Calculated Condition": random.integers(1, 6, INSPECTIONS),
        "Asset FCRM Target Condition": some("2 - Good", "3 - Fair", count=INSPECTIONS),
        "Year Last Refurbished": some("", "1998", "2011", count=INSPECTIONS),
    }
    pd.DataFrame(history).to_csv(folder / "inspections.csv", index=False)


def measure(label, target, *arguments):
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as said:
        process = subprocess.Popen([sys.executable, "-m", "tideward", *arguments], stdout=said, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            said.seek(0)
            sys.exit(said.read())
    wall, cpu, gigabytes = time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9
    print(
        f"{label}: {wall:.1f} s ({cpu:.1f} s of CPU), {gigabytes:.2f} GB{target and f' (target {target})'}", flush=True
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # A child's peak memory starts from its parent's, so this process stays small.
        writer = multiprocessing.Process(target=write_files, args=(folder,))
        writer.start()
        writer.join()
        for label, target, kind, file, db in (
            (f"{ASSETS:,} assets from CSV", "10 s", "assets", "assets.csv", "plain.db"),
            (f"{ASSETS:,} assets from a GeoPackage", "10 s", "assets", "assets.gpkg", "register.db"),
            (f"{INSPECTIONS:,} inspections", "30 s and 1.5 GB", "inspections", "inspections.csv", "register.db"),
            ("the same again", "", "inspections", "inspections.csv", "register.db"),
        ):
            measure(label, target, "import", kind, folder / file, "--db", folder / db)
        measure("their export", "", "export", "inspections", "--db", folder / db, "--out", folder / "out.csv")
