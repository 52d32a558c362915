"""The waves that come with a water level, as a function of independent standard normals."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from tideward.arrays import Floats
from tideward.loads.climate import Change
from tideward.loads.copulas import Copula, GaussianCopula
from tideward.loads.depth_limit import GRAVITY
from tideward.loads.distributions import Distribution, floats

HEIGHT = "wave_height_m"
PERIOD = "wave_period_s"


class Waves(ABC):
    @property
    @abstractmethod
    def dimensions(self) -> int:
        """How many standard normals `at` takes. The first, if there is one, drives the height."""

    @property
    @abstractmethod
    def follow_rarity(self) -> bool:
        """Whether a rarer level brings other waves."""

    @property
    def follow_depth(self) -> bool:
        """Whether a higher level does, however rare it is."""
        return False

    @abstractmethod
    def at(self, level_m: Floats, rarity: Floats, normals: Sequence[Floats], change: Change) -> dict[str, Floats]:
        """The loads by name. `rarity` is the standard normal of the level."""


@dataclass(frozen=True)
class Steepness:
    """The period follows from the height, by s = 2π H / (g T²)."""

    value: float


@dataclass(frozen=True)
class JointWaves(Waves):
    """The height depends on the level, and the period on the height, each through a copula. A number is exact."""

    height: Distribution | float
    period: Distribution | Steepness | float
    height_with_level: Copula = field(default_factory=GaussianCopula)
    period_with_height: Copula = field(default_factory=GaussianCopula)

    @property
    def dimensions(self) -> int:
        return isinstance(self.height, Distribution) + isinstance(self.period, Distribution)

    @property
    def follow_rarity(self) -> bool:
        return isinstance(self.height, Distribution) and not self.height_with_level.independent

    def at(self, level_m: Floats, rarity: Floats, normals: Sequence[Floats], change: Change) -> dict[str, Floats]:
        if isinstance(self.height, Distribution):
            height_normal = self.height_with_level.second(rarity, normals[0]) if self.follow_rarity else normals[0]
            height = np.maximum(self.height.at_normal(height_normal), 0.0)
        else:
            height_normal, height = floats(0.0), floats(self.height)
        height = height * change.wave_height_factor
        if isinstance(self.period, Distribution):
            period = np.maximum(self.period.at_normal(self.period_with_height.second(height_normal, normals[-1])), 0.0)
        elif isinstance(self.period, Steepness):
            period = np.sqrt(2 * np.pi / (GRAVITY * self.period.value) * height)
        else:
            period = floats(self.period)
        return {HEIGHT: height, PERIOD: period * change.wave_period_factor}
