"""Prints storms.csv, a synthetic record: Mehrabani does not print the one that the thesis uses.

It keeps what the thesis does state: 14 years, thresholds of 1.2 and 0.5 m, 1000-year values of 4.68 and 2.53 m, and
correlations of 0.11 and 0.71. The rate, the shape and the periods' distribution are assumed.
"""

import numpy as np
from scipy.special import ndtr

YEARS = 14
STORMS_PER_YEAR = 50
SHAPE = -0.1


def pareto(normal, threshold, level_1000):
    scale = (level_1000 - threshold) * SHAPE / ((1000 * STORMS_PER_YEAR) ** SHAPE - 1)
    return threshold + scale / SHAPE * (ndtr(-normal) ** -SHAPE - 1)


def correlated(normal, correlation, random):
    return correlation * normal + np.sqrt(1 - correlation**2) * random.standard_normal(len(normal))


def record():
    random = np.random.default_rng(0)
    level = random.standard_normal(YEARS * STORMS_PER_YEAR)
    height = correlated(level, 0.11, random)
    period = correlated(height, 0.71, random)
    days = np.sort(random.choice(np.arange(0, YEARS * 365, 3), len(level), replace=False))
    columns = pareto(level, 1.201, 4.68), pareto(height, 0.501, 2.53), 4 * np.exp(0.11 * period)
    rows = zip(np.datetime64("2000-01-01") + days, *columns, strict=True)
    lines = [f"{date},{level:.3f},{height:.3f},{period:.2f}" for date, level, height, period in rows]
    return "\n".join(["date,water_level_m,wave_height_m,wave_period_s", *lines])


if __name__ == "__main__":
    print(record())
