"""Indicative classes of asset, in pounds. Every figure here is assumed.

The curves for embankments, walls, gates, weirs, beaches and demountables are the Environment Agency's medium-rate,
maintained ones (report SC060078, from a second-hand copy). The other curves, and all sums, are round figures of the
right order. They are there to be replaced.
"""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class StarterClass:
    """Each sum is (fixed, per metre). `words` are looked for in the register's name for a class."""

    name: str
    words: str
    curve: tuple[int, ...]
    repair: tuple[int, int]
    replace: tuple[int, int]
    consequence: tuple[int, int]
    length_m: int
    standard_years: int = 50


# The first class whose words fit wins, so "gate" comes before "wall" and "culvert" before "channel".
LIBRARY = (
    StarterClass("screen", "screen|grille", (0, 8, 18, 28, 35), (9_000, 0), (40_000, 0), (40_000, 0), 5, 30),
    StarterClass("outfall", "outfall|flap|valve", (0, 15, 35, 60, 75), (12_000, 0), (60_000, 0), (60_000, 0), 5),
    StarterClass("gate", "gate|sluice|penstock|lock", (0, 18, 34, 42, 50), (45_000, 0), (220_000, 0), (250_000, 0), 5),
    StarterClass("pump", "pump", (0, 8, 16, 24, 30), (120_000, 0), (600_000, 0), (800_000, 0), 10),
    StarterClass("demountable", "demountable", (0, 5, 10, 45, 55), (5_000, 400), (20_000, 2_000), (40_000, 2_000), 20),
    StarterClass(
        "culvert", "culvert|siphon|pipe", (0, 30, 55, 80, 100), (15_000, 600), (60_000, 3_000), (80_000, 2_000), 30
    ),
    StarterClass("weir", "weir", (0, 30, 50, 70, 90), (70_000, 0), (400_000, 0), (300_000, 0), 15),
    StarterClass(
        "spillway", "spillway", (0, 15, 30, 60, 80), (15_000, 500), (60_000, 2_500), (200_000, 2_500), 50, 100
    ),
    StarterClass("groyne", "groyne|breakwater", (0, 10, 20, 28, 35), (25_000, 0), (150_000, 0), (70_000, 0), 50, 30),
    StarterClass(
        "beach", "beach|dune|shingle", (0, 16, 30, 50, 75), (10_000, 300), (50_000, 1_500), (20_000, 800), 300
    ),
    StarterClass(
        "high_ground", "high ?ground|cliff", (0, 25, 50, 80, 110), (8_000, 150), (30_000, 800), (10_000, 300), 300
    ),
    StarterClass(
        "revetment",
        "revetment|armour|rip ?rap",
        (0, 15, 30, 45, 60),
        (10_000, 500),
        (50_000, 2_500),
        (40_000, 1_800),
        200,
    ),
    StarterClass(
        "wall",
        "wall|quay|promenade|abutment|pile|piling",
        (0, 20, 45, 70, 90),
        (10_000, 800),
        (40_000, 4_000),
        (80_000, 3_500),
        80,
    ),
    StarterClass(
        "embankment",
        "embankment|dike|dyke|levee|bund|bank",
        (0, 15, 30, 60, 80),
        (12_000, 400),
        (60_000, 2_000),
        (50_000, 1_500),
        300,
    ),
    StarterClass(
        "channel",
        "channel|watercourse|ditch|drain",
        (0, 20, 45, 75, 100),
        (4_000, 60),
        (20_000, 400),
        (5_000, 100),
        300,
        30,
    ),
)
FALLBACK = StarterClass("other", "", (0, 15, 35, 55, 70), (15_000, 200), (70_000, 1_000), (60_000, 800), 50)


def starter_class(label: str) -> StarterClass:
    words = re.sub(r"[\W_]+", " ", label.casefold())
    return next((entry for entry in LIBRARY if re.search(entry.words, words)), FALLBACK)
