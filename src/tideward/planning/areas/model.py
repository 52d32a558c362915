"""A portfolio's flood areas."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.planning.areas.cells import Cells, Members, cells_of, flat_starts
from tideward.planning.areas.response import FloodResponse, Losses
from tideward.threads import in_threads

# Enough runs of areas to keep the threads evenly busy, and the least work that is worth a run.
RUNS, MEMBER_CELLS_A_RUN = 16, 20_000


@dataclass(frozen=True)
class Areas:
    """`responses` has an entry for each cohort: None if none of its assets is in an area. At least one is in one."""

    responses: tuple[FloodResponse | None, ...]
    cohort_sizes: tuple[int, ...]
    losses: Losses
    ceiling: Floats  # (areas, years): the most that the yearly chance of flooding may be; 1 for no limit

    def __len__(self) -> int:
        return len(self.ceiling)

    @cached_property
    def cells(self) -> Cells:
        return cells_of(self.responses, self.cohort_sizes, self.losses)

    @cached_property
    def area_of(self) -> Ints:
        """(assets,), in the cohorts' order: −1 for an asset in no area."""
        pairs = zip(self.responses, self.cohort_sizes, strict=True)
        return np.concatenate([np.full(size, -1) if each is None else each.area for each, size in [(None, 0), *pairs]])

    @property
    def has_ceilings(self) -> bool:
        return bool((self.ceiling < 1).any())

    def blank(self) -> Floats:
        """A flat array of zeros, with a figure for each asset, year and strength of the cohorts that have a
        response.
        """
        return np.zeros(flat_starts(self.responses, self.cohort_sizes)[-1])

    def as_new(self) -> Floats:
        """The flat shares with every asset in grade 1, at its present crest."""
        shares = self.blank()
        for own in self.by_cohort(shares):
            if own is not None:
                own[:, :, 0] = 1
        return shares

    def by_cohort(self, flat: Floats) -> list[Floats | None]:
        """Each cohort's part of a flat array, as a view (assets, years, strengths)."""
        parts = np.split(flat, flat_starts(self.responses, self.cohort_sizes)[1:])[:-1]
        return [
            None if response is None else part.reshape(-1, *response.breach.shape[1:3])
            for part, response in zip(parts, self.responses, strict=True)
        ]

    def take(self, assets: Sequence[Ints]) -> "Areas | None":
        """With only these assets of each cohort, and without the cohorts that have none. Areas keep their numbers."""
        kept = [
            (each and each.take(own), len(own)) for each, own in zip(self.responses, assets, strict=True) if len(own)
        ]
        responses, sizes = zip(*kept, strict=True)
        taken = replace(self, responses=responses, cohort_sizes=sizes)
        if not (taken.area_of >= 0).any():
            return None
        if "cells" in vars(self):
            # They serve any of the assets, and are slow to lay out again.
            vars(taken)["cells"] = self.cells_with(assets)
        return taken

    def cells_with(self, assets: Sequence[Ints]) -> Cells:
        """The same cells with only these assets of each cohort, numbered afresh."""
        cells, sizes = self.cells, [len(own) for own in assets]
        members, starts = cells.members, flat_starts(self.responses, sizes)
        offsets = np.cumsum([0, *self.cohort_sizes])
        number = np.full(offsets[-1], -1)
        number[np.concatenate([offset + own for offset, own in zip(offsets, assets, strict=False)])] = np.arange(
            sum(sizes)
        )
        kept = np.flatnonzero(number[members.asset] >= 0)
        asset, cohort = number[members.asset[kept]], np.searchsorted(offsets, members.asset[kept], side="right") - 1
        place = asset - np.cumsum([0, *sizes])[cohort]
        only = Members(np.searchsorted(kept, members.first), *(field[kept] for field in members[1:]))
        return cells._replace(
            members=only._replace(asset=asset, flat_start=starts[cohort] + place * cells.years * only.strengths)
        )


def for_runs_of_areas(cells: Cells, kernel: Callable[[int, int], None]) -> None:
    """Calls `kernel(start, end)` side by side, on runs of areas with like amounts of work."""
    work = np.cumsum(np.diff(cells.members.first) * np.diff(cells.first))
    runs = min(RUNS, work[-1] // MEMBER_CELLS_A_RUN)
    ends = np.unique([0, *np.searchsorted(work, np.linspace(0, work[-1], runs + 1)[1:-1], "right"), len(work)]).tolist()
    in_threads(lambda run: kernel(*run), pairwise(ends))
