"""Policies: for each year, a small graph of what to do and where each report leads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tideward.arrays import GRADES, Floats, Ints


@dataclass(frozen=True)
class Policies:
    """The policies of some assets of one cohort, packed into one list of nodes.

    Asset a's nodes of year t are `first[a, t]` up to `first[a, t + 1]`, and its years lie together. It starts at its
    first node of year 0. `next` counts from the first node of the following year, and is 0 in the last year. With no
    inspection, all five of a node's `next` are the same.

    A policy that heeds failures has five more columns in `next`, for the years in which the asset fails. `mends` is
    false only for doing nothing, under which a class's `after_failure` does not happen.

    In the years that `cost_share` covers, an asset pays that share of its work's cost. It differs from 1 only for a
    work that is certain, and that shares its mobilisation or has a price of its own.
    """

    first: NDArray[np.int64]  # (assets, years + 1)
    work: NDArray[np.uint8 | np.uint16]  # (nodes,): wider only for a section with over 255 options
    inspection: NDArray[np.uint8]  # (nodes,)
    next: NDArray[np.uint8 | np.uint16]  # (nodes, 5 or 10): wider only where a year has over 256 nodes
    mends: bool = True
    cost_share: Floats | None = None  # (assets, the first years)

    def __len__(self) -> int:
        return len(self.first)

    @property
    def years(self) -> int:
        return int(self.first.shape[1]) - 1

    @property
    def heeds_failures(self) -> bool:
        return bool(self.next.shape[1] > GRADES)

    def take(self, assets: Ints) -> "Policies":
        """A copy of some assets' policies, in the order given."""
        first = self.first[assets]
        sizes = first[:, -1] - first[:, 0]
        shift = first[:, 0] - (np.cumsum(sizes) - sizes)
        nodes = np.repeat(shift, sizes)
        nodes += np.arange(len(nodes))
        choices = self.work.take(nodes), self.inspection.take(nodes), self.next.take(nodes, axis=0)
        cost_share = None if self.cost_share is None else self.cost_share[assets]
        return Policies(first - shift[:, None], *choices, self.mends, cost_share)

    def reachable(self) -> "Policies":
        """Without the nodes that no report leads to."""
        first = self.first
        is_kept, following = np.zeros(len(self.work), bool), self.next.copy()
        nodes, asset, steps = first[:, 0], np.arange(len(self)), []
        for year in range(self.years):
            is_kept[nodes] = True
            targets = first[asset, year + 1, None] + self.next[nodes]
            steps.append((nodes, targets, first[asset, year + 1, None]))
            nodes, where = np.unique(targets, return_index=True)
            asset = asset[where // targets.shape[1]]
        number = np.concatenate([[0], np.cumsum(is_kept)])
        for nodes, targets, start in steps[:-1]:
            following[nodes] = number[targets] - number[start]
        return replace(
            self,
            first=number[first],
            work=self.work[is_kept],
            inspection=self.inspection[is_kept],
            next=following[is_kept],
        )

    @staticmethod
    def join(parts: Sequence["Policies"]) -> "Policies":
        """At full cost, since what is shared depends on the whole plan."""
        width = max(part.next.shape[1] for part in parts)
        offsets = np.cumsum([0] + [len(part.work) for part in parts[:-1]])
        return Policies(
            np.concatenate([part.first + offset for part, offset in zip(parts, offsets, strict=True)]),
            np.concatenate([part.work for part in parts]),
            np.concatenate([part.inspection for part in parts]),
            np.concatenate([part.next if part.next.shape[1] == width else np.tile(part.next, 2) for part in parts]),
            parts[0].mends,
        )

    @staticmethod
    def dated(work: Ints, inspection: Ints | None = None, mends: bool = True) -> "Policies":
        """Programmes that heed no report, from (assets, years) arrays of what is done."""
        assets, years = work.shape
        first = np.arange(assets, dtype=np.int64)[:, None] * years + np.arange(years + 1)
        looks = np.zeros(work.size, np.uint8) if inspection is None else inspection.astype(np.uint8).ravel()
        works: NDArray[Any] = work.astype(np.uint8 if work.max(initial=0) < 256 else np.uint16).ravel()
        return Policies(first, works, looks, np.zeros((work.size, GRADES), np.uint8), mends)


def narrowed(following: Ints) -> NDArray[np.uint8 | np.uint16]:
    """A `next` in the least room. Policies are most of a nation's memory."""
    return following.astype(np.uint8 if following.max(initial=0) < 256 else np.uint16)


Plan = tuple[Policies, ...]
"""A policy for every asset: one `Policies` for each of the portfolio's cohorts."""
