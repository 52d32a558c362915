"""The decision model, as arrays. Every planner reads this and nothing else.

Work 0 and inspection 0 are always `none`. Grades are counted from 0 here. Arrays that are the same for every asset or
year may be broadcast views.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tideward.arrays import Bools, Floats, Ints
from tideward.planning.areas.model import Areas


@dataclass(frozen=True, eq=False)
class Dynamics:
    """What the assets of one class share.

    A raised crest multiplies the states: they come in equal blocks, one for each step, and only a work moves between
    blocks, with certainty. The chance of failure depends on the state only through its *strength*, which is
    its grade at its crest: step × 5 + grade.
    """

    grade: Ints  # (states,)
    strength: Ints  # (states,)
    deterioration: Floats  # (states, states)
    works: tuple[str, ...]
    effect: Floats  # (works, states, states)
    phasing: Floats  # (works, lags): the share of the cost that is paid so many years after the work
    inspections: tuple[str, ...]
    observation: Floats  # (inspections, states, 5): `none` always reports grade 0
    after_failure: int = 0  # the work whose effect a failure has, free, before the year's deterioration; 0 for none
    without_upkeep: Floats | None = None  # (states, states): the deterioration under a plan that stops the upkeep

    @property
    def states(self) -> int:
        return len(self.grade)

    @cached_property
    def abandoned(self) -> "Dynamics":
        """With no upkeep."""
        return (
            self
            if self.without_upkeep is None
            else replace(self, deterioration=self.without_upkeep, without_upkeep=None)
        )

    @cached_property
    def is_observed(self) -> bool:
        """Whether any inspection tells the states apart."""
        return bool(self.observation[:, :, 1:].any())


@dataclass(frozen=True)
class Cohort:
    """The assets of one class.

    `work_allowed` and `inspection_allowed` hold every rule on a single choice: committed works, closed years, lead
    times and mandatory inspections. `affordable` adds the rule against payments larger than a year's budget.
    """

    name: str
    dynamics: Dynamics
    belief: Floats  # (assets, states)
    work_cost: Floats  # (assets, works)
    inspection_cost: Floats  # (assets, inspections)
    consequence: Floats  # (assets,): its own loss. An area's is in `Portfolio.areas`, and adds
    consequence_growth: Floats  # (years,): the factor on the consequence in each year
    profile: Ints  # (assets,): the asset's row of `failure`
    failure: Floats  # (profiles, years, strengths): the yearly chance of failure
    terminal_cost: Floats  # (assets, states): charged on the final state, before discounting
    work_allowed: Bools  # (assets, years, works)
    inspection_allowed: Bools  # (assets, years, inspections)
    work_pots: Bools  # (assets, works, pots): the budgets that a payment counts against
    inspection_pots: Bools  # (assets, inspections, pots)
    ceiling: Floats  # (assets,): the most that the expected chance of failure may be in any year; 1 for no limit
    area_risk: Floats | None = None  # (assets, years, strengths): see `linearised`, which alone sets it
    hazard: Floats | None = None  # (assets, 1 + links, years, works), for assessed sections alone: see `assessed`
    option_names: NDArray[np.str_] | None = None  # (assets, works), likewise. A slot with no option has no name
    upkeep_cost: Floats | None = None  # (assets,): paid in every year, from the pots of work 0, whatever else is done

    def __len__(self) -> int:
        return len(self.belief)

    @property
    def strengths(self) -> int:
        return int(self.failure.shape[2])

    @property
    def has_ceilings(self) -> bool:
        return bool((self.ceiling < 1).any())

    @property
    def is_assessed(self) -> bool:
        return self.hazard is not None

    @property
    def work_names(self) -> NDArray[np.str_]:
        """(assets, works), or a single row if all the assets have the same works."""
        return np.array([self.dynamics.works]) if self.option_names is None else self.option_names

    def dynamics_of(self, asset: int) -> Dynamics:
        """With the works under the names that they have for this asset."""
        if self.option_names is None:
            return self.dynamics
        return replace(self.dynamics, works=tuple(self.option_names[asset].tolist()))

    def risk_by_strength(self, assets: Ints | slice = slice(None)) -> Floats:
        """(assets, years, strengths), undiscounted. Every planner of single assets reads its risk from here."""
        at_stake = self.consequence[assets, None] * self.consequence_growth
        own = at_stake[:, :, None] * self.failure[self.profile[assets]]
        return np.asarray(own if self.area_risk is None else own + self.area_risk[assets])

    def risk(self, asset: int) -> Floats:
        """The asset's undiscounted risk, by year and state."""
        return np.asarray(self.risk_by_strength(slice(asset, asset + 1))[0][:, self.dynamics.strength])

    def abandoned(self) -> "Cohort":
        """With its upkeep stopped, as under a plan that does nothing at all."""
        if self.dynamics.without_upkeep is None:
            return self
        return replace(self, dynamics=self.dynamics.abandoned, upkeep_cost=None)

    def take(self, assets: Ints | slice) -> "Cohort":
        arrays = {name: array[assets] for name in BY_ASSET if (array := getattr(self, name)) is not None}
        return Cohort(**vars(self) | arrays)


BY_ASSET = (
    "belief", "work_cost", "inspection_cost", "consequence", "profile", "terminal_cost", "work_allowed",
    "inspection_allowed", "work_pots", "inspection_pots", "ceiling", "area_risk", "hazard", "option_names",
    "upkeep_cost",
)  # fmt: skip


@dataclass(frozen=True)
class Portfolio:
    """Every asset, and the budgets that they share. Pots may overlap; with no budget there are none."""

    cohorts: tuple[Cohort, ...]
    discount: Floats  # (years + 1,): the factor for each year, and for the terminal cost
    pots: tuple[str, ...]
    budget: Floats  # (pots, years): the limit on undiscounted expected spend
    areas: Areas | None = None

    @property
    def years(self) -> int:
        return len(self.discount) - 1

    @property
    def assets(self) -> int:
        return sum(map(len, self.cohorts))

    @property
    def is_assessed(self) -> Bools:
        """(assets,)."""
        return np.repeat([cohort.is_assessed for cohort in self.cohorts], [*map(len, self.cohorts)])

    def take(self, assets: Sequence[Ints]) -> "Portfolio":
        """With only these assets of each cohort, and without the cohorts that have none. Take an area whole."""
        cohorts = tuple(cohort.take(own) for cohort, own in zip(self.cohorts, assets, strict=True) if len(own))
        return replace(self, cohorts=cohorts, areas=self.areas and self.areas.take(assets))
