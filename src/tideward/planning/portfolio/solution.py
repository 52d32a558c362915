"""What a search is asked for, and what it gives."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tideward.arrays import Floats
from tideward.planning.evaluate import Score
from tideward.planning.policy import Plan

Stopped = Literal["gap", "stalled", "time", "interrupted"]


@dataclass(frozen=True)
class Settings:
    """`work_factor` multiplies the deterministic time after which a search counts as having ceased to improve.

    A search that `needs_no_proof` finds its bound only to know when to stop, and so takes less trouble over it.
    """

    gap: float = 0.005
    seconds: float | None = None
    seed: int = 0
    work_factor: float = 1.0
    needs_no_proof: bool = False


class Nodes(NamedTuple):
    """What a class's graph is laid out from."""

    belief: Floats  # (nodes, states)
    gain: Floats  # (nodes,)


@dataclass(frozen=True)
class WarmStart:
    """Where a search ended, for another on like inputs to begin. It saves time, and no bound rests on it."""

    graphs: Mapping[str, Nodes]  # by class
    prices: Floats  # (pots, years)
    bound_prices: Floats
    round: int
    gap: float
    plan: Plan | None = None  # only for the same assets, works and years


@dataclass(frozen=True)
class Solution:
    """`prices` (pots, years) is the discounted total that one more unit of each year's money would save."""

    plan: Plan
    score: Score
    lower_bound: float
    prices: Floats
    stopped: Stopped
    start: WarmStart | None = None


class OutOfTimeError(Exception):
    pass


@dataclass
class Watch:
    """Passes on progress, and ends a search that has reached its time limit."""

    seconds: float | None
    progress: Callable[[str], None]
    gap: float = math.inf
    started: float = field(default_factory=time.monotonic)

    def say(self, text: str) -> None:
        self.progress(text if math.isinf(self.gap) else f"{text}: proven gap {self.gap:.2%}")

    def is_past(self, share: float) -> bool:
        return self.seconds is not None and time.monotonic() - self.started >= share * self.seconds

    def check(self) -> None:
        if self.is_past(1.0):
            raise OutOfTimeError
