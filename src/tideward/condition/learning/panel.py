"""Inspections as histories: runs of one asset's grades with no recorded work between them."""

from dataclasses import dataclass, replace

import numpy as np

from tideward.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Dated:
    """Inspections or works. `kind` numbers the tier or the work from 0."""

    asset: Ints
    year: Floats
    kind: Ints


@dataclass(frozen=True)
class Panel:
    asset: Ints  # (histories,)
    origin: Ints  # (histories,): 0 if it starts at an inspection, or else 1 + the kind of work that it follows
    length: Ints  # (histories,)
    gap_years: Floats  # (inspections,): since the inspection or work before
    tier: Ints  # (inspections,)
    grade: Ints  # (inspections,), from 0
    origins: int
    tiers: int

    @property
    def follows(self) -> Bools:
        """Which inspections follow another in their history."""
        follows = np.ones(len(self.grade), bool)
        follows[np.cumsum(self.length) - self.length] = False
        return follows

    def only(self, histories: Bools) -> "Panel":
        rows = np.repeat(histories, self.length)
        kept = replace(self, asset=self.asset[histories], origin=self.origin[histories], length=self.length[histories])
        return replace(kept, gap_years=self.gap_years[rows], tier=self.tier[rows], grade=self.grade[rows])

    def drawn(self, share: float, seed: int) -> Bools:
        """The histories of a random share of the assets."""
        assets, place = np.unique(self.asset, return_inverse=True)
        return np.asarray(np.random.default_rng(seed).permutation(len(assets))[place] < np.ceil(share * len(assets)))

    def sample(self, inspections: int) -> "Panel":
        return self if len(self.grade) <= inspections else self.only(self.drawn(inspections / len(self.grade), seed=1))


def panel_of(inspections: Dated, grades: Ints, works: Dated | None = None) -> Panel:
    """An inspection on the day of a work comes after it. A lone inspection shows no change, and is left out."""
    works = works or Dated(np.zeros(0, int), np.zeros(0), np.zeros(0, int))
    asset, year, kind = (
        np.concatenate([getattr(inspections, name), getattr(works, name)]) for name in ("asset", "year", "kind")
    )
    order = np.lexsort((np.arange(len(asset)) < len(grades), year, asset))
    asset, year, kind, is_work = asset[order], year[order], kind[order].astype(np.int64), order >= len(grades)
    same = np.diff(asset, prepend=-1) == 0
    after_work = same & np.roll(is_work, 1)
    gaps = np.where(same, year - np.roll(year, 1), 0.0)
    starts = (~same | after_work) & ~is_work
    panel = Panel(
        asset[starts],
        np.where(after_work, 1 + np.roll(kind, 1), 0)[starts],
        np.diff(np.flatnonzero(starts[~is_work]), append=len(grades)),
        gaps[~is_work],
        kind[~is_work],
        grades[order[~is_work]].astype(np.int64),
        origins=2 + int(works.kind.max(initial=-1)),
        tiers=1 + int(inspections.kind.max(initial=0)),
    )
    return panel.only((panel.length > 1) | (panel.origin > 0))
