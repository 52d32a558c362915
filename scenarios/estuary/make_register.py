"""Writes the bundled example's synthetic register: an invented estuary of 200 assets. Seeded, so it repeats.

The dyke SYN-N081 has the crest and slope of the Thames section in Mehrabani's thesis. Every other figure is made up.
"""

import csv
import math
import random
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[2] / "src" / "tideward" / "demo"
ASSETS_PER_BANK = 100
# name, site, crest level (m), consequence for each metre of defence
AREAS = {
    "north": [
        ("Upper Quays", "inner", 6.05, 30_000),
        ("Alder Marsh", "inner", 5.75, 2_500),
        ("Kiln Town", "middle", 6.20, 22_000),
        ("North Saltings", "middle", 5.90, 1_500),
        ("Beacon Point", "outer", 6.45, 8_000),
    ],
    "south": [
        ("Old Wharf", "inner", 6.00, 18_000),
        ("Mill Levels", "inner", 5.80, 4_000),
        ("Ferry Village", "middle", 6.10, 10_000),
        ("South Terminal", "middle", 6.25, 35_000),
        ("Gull Flats", "outer", 6.25, 2_000),
    ],
}
# class: label, share, typical length (m), mean years in each of grades 1 to 4
CLASSES = {
    "earth_dyke": ("dyke", 0.6, 420, [14, 14, 12, 10]),
    "flood_wall": ("wall", 0.3, 220, [15, 25, 15, 15]),
    "tidal_gate": ("gate", 0.1, 8, [15, 8, 4, 3]),
}


def bank_point(bank, along_m):
    """Longitude and latitude, out in the North Sea so as to be no real place."""
    half_width = 350 + 1_600 * (along_m / 32_000) ** 2
    north_m = 1_300 * math.sin(along_m / 3_800) + (half_width if bank == "north" else -half_width)
    return f"{2.0 + along_m / 67_000:.5f} {53.0 + north_m / 111_300:.5f}"


def history(draw, asset_id, stays):
    """Inspections every two to four years. One in seven misses the true grade by one."""
    grade = draw.choices([1, 2, 3], [30, 50, 20])[0]
    year, last = 2013 + draw.randrange(3), draw.choice([2026] * 7 + [2019])
    while year <= last:
        seen = min(5, max(1, grade + draw.choices([-1, 0, 1], [1, 12, 1])[0]))
        yield asset_id, f"{year}-{draw.randint(3, 10):02d}-{draw.randint(1, 28):02d}", seen, "visual"
        gap = draw.randint(2, 4)
        if grade < 5 and draw.random() < 0.6 * gap / stays[grade - 1] * (0.4 if grade == 4 else 1):
            grade += 1
        year += gap


def main():
    draw = random.Random(1953)
    assets, inspections = [], []
    for bank, areas in AREAS.items():
        along_m = 0
        for number in range(ASSETS_PER_BANK):
            area, site, crest, per_metre = areas[number * len(areas) // ASSETS_PER_BANK]
            name = draw.choices(list(CLASSES), [share for _, share, _, _ in CLASSES.values()])[0]
            from_source = (bank, number) == ("north", 80)
            name = "earth_dyke" if from_source else name
            label, _, typical_m, stays = CLASSES[name]
            length = round(typical_m * draw.lognormvariate(0, 0.4))
            exposed_m = 250 if name == "tidal_gate" else length
            asset = {
                "asset_id": f"SYN-{bank[0].upper()}{number + 1:03d}",
                "name": f"{area} {label} {number % 20 + 1}",
                "class": name,
                "length_m": length,
                "consequence": int(round(per_metre * exposed_m * draw.lognormvariate(0, 0.4), -4)),
                "flood_area": area,
                "site": site,
                "target_grade": 3,
                "crest_level_m": 6.40 if from_source else round(crest + draw.gauss(0, 0.12), 2),
            }
            if name == "earth_dyke":
                asset["slope_cot"] = 4.2 if from_source else round(draw.uniform(3.2, 4.6), 1)
                asset["seepage_length_m"] = round(draw.uniform(38, 60))
            ends = (bank_point(bank, along_m + part * length) for part in (0, 0.5, 1))
            assets.append(asset | {"geometry": f"LINESTRING ({', '.join(ends)})"})
            inspections += history(draw, asset["asset_id"], stays)
            along_m += length
    with (FOLDER / "assets.csv").open("w", newline="") as file:
        rows = csv.DictWriter(file, list(max(assets, key=len)), lineterminator="\n")
        rows.writeheader()
        rows.writerows(assets)
    with (FOLDER / "inspections.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([("asset_id", "date", "grade", "tier"), *inspections])


if __name__ == "__main__":
    main()
