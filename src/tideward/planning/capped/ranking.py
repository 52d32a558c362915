"""Every work that a plan's policies may call for in its first years, with its gain for each unit of money."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.planning.capped.rationing import PolicyValues, discounted_risk
from tideward.planning.forward import Choices, follow
from tideward.planning.model import Cohort
from tideward.planning.policy import Policies


class RankedCalls(NamedTuple):
    """A row for each node of one year that has a work. A work that may not wait has an infinite gain."""

    year: int
    asset: Ints
    work: Ints
    chance: Floats
    belief: Floats  # (calls, states): the mean over all the reports that lead to the node
    gain_per_unit: Floats


def ranked_calls(
    alone: Cohort, policies: Policies, discount: Floats, prices: Floats, years: int
) -> Iterator[RankedCalls]:
    """`alone` is linearised, so that each asset bears the risk that it adds to its area."""
    valued, first = PolicyValues(alone, policies, discounted_risk(alone, discount), discount, prices), policies.first
    width = int(np.diff(first[:, : years + 2]).max())
    mass = np.zeros((width, *alone.belief.shape))
    mass[0], choices = alone.belief, Choices(policies.work, policies.inspection, policies.next)
    for year in range(years):
        node = np.minimum(first[:, year] + np.arange(width)[:, None], first[:, year + 1] - 1)
        chance, work = mass.sum(axis=2), policies.work[node]
        belief = np.divide(mass, np.maximum(chance, 1e-300)[:, :, None], order="C")
        gain = valued.gain_per_unit(year, valued.weigh(year, belief, node, np.zeros(node.shape, bool))[0])
        row, asset = np.nonzero((work > 0) & (chance > 0))
        own = np.where(alone.work_allowed[asset, year, 0], gain[row, asset, work[row, asset]], np.inf)
        yield RankedCalls(year, asset, work[row, asset], chance[row, asset], belief[row, asset], own)
        nodes = np.ascontiguousarray(first[:, year : year + 2])
        mass = follow(valued.steps, alone, choices, nodes, mass.swapaxes(0, 1), year).final.swapaxes(0, 1)
