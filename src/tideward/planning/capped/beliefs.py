"""One year of an asset's belief, in one simulated future.

The hidden state is never drawn. A failure and a report are drawn with the chances that the belief gives them, and the
belief is updated by Bayes's rule. What the owner does depends on those alone, so the assets' states stay independent
given what was seen, and a cost averaged over the beliefs is its exact conditional mean.
"""

from typing import NamedTuple

from tideward.arrays import GRADES, Floats, Ints
from tideward.kernels import lean_kernel
from tideward.planning.forward import DETERIORATION, FIRST_EFFECT, MENDED, Steps, move


class Stakes(NamedTuple):
    """A class's figures in one year. The costs are discounted."""

    failure: Floats  # (assets, strengths)
    loss: Floats  # (assets,)
    work: Floats  # (assets, works)
    inspection: Floats  # (assets, inspections)


@lean_kernel(fastmath={"contract", "reassoc"})
def live_year(
    steps: Steps, stakes: Stakes, belief: Floats, work: Ints, inspection: Ints, draw: Floats, strength: Floats,
    outcome: Ints, total: Floats, space: Floats,
) -> None:  # fmt: skip
    """Moves `belief` (futures, assets, states) on a year, by one uniform `draw` for each future and asset.

    `strength` (futures, assets, strengths) gains the chance of each after the work, and `total` (futures,) the year's
    spend and own risk. `outcome` is set to the reported grade, plus 5 after a failure that is mended. `space` is
    (2, padded states).
    """
    (futures, assets, states), now, worked = belief.shape, 0, 1
    for future in range(futures):
        for asset in range(assets):
            done, tier = work[future, asset], inspection[future, asset]
            for state in range(states):
                space[now if done else worked, state] = belief[future, asset, state]
            if done:
                move(steps, FIRST_EFFECT + done, space, now, worked)
            fails, u = 0.0, draw[future, asset]
            for state in range(states):
                strength[future, asset, steps.strength[state]] += space[worked, state]
                fails += space[worked, state] * stakes.failure[asset, steps.strength[state]]
            total[future] += fails * stakes.loss[asset] + stakes.work[asset, done] + stakes.inspection[asset, tier]
            failed = steps.mends and u < fails
            if steps.mends:
                u = u / fails if failed else (u - fails) / (1 - fails)
                for state in range(states):
                    chance = stakes.failure[asset, steps.strength[state]]
                    space[worked, state] *= chance if failed else 1 - chance
            move(steps, MENDED if failed else DETERIORATION, space, worked, now)

            left, report, of_report = 0.0, 0, 1.0
            for state in range(states):
                left += u * space[now, state]
            for grade in range(steps.reports[tier]):
                chance = 0.0
                for state in range(states):
                    chance += space[now, state] * steps.observation[tier, grade, state]
                if chance > 0 and left >= 0:
                    report, of_report, left = grade, chance, left - chance
            for state in range(states):
                belief[future, asset, state] = space[now, state] * steps.observation[tier, report, state] / of_report
            outcome[future, asset] = report + GRADES * failed
