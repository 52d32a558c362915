"""Between `.pomdp` files and the planner: solving a file, and writing an asset's model as one."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from tideward.arrays import GRADES, Floats, Ints
from tideward.files.pomdp_format.contents import PomdpFile
from tideward.files.pomdp_format.writing import pomdp_lines
from tideward.planning.model import Cohort
from tideward.planning.pomdp.asset import asset_costs, asset_process
from tideward.planning.pomdp.belief_graph import TooLargeError
from tideward.planning.pomdp.finite import solve_finite
from tideward.planning.pomdp.process import Costs, Process, Stop
from tideward.problems import InputError, Problem

MOST_STEP_COSTS = 50_000_000
MOST_NODES, MOST_NODES_WHEN_TIMED = 3000, 30_000


@dataclass(frozen=True)
class FileSolution:
    """Values are in the file's own sense. The policy starts at node 0; `next` is empty in a horizon's last step."""

    contents: PomdpFile
    horizon: int | None
    policy_value: float
    bound: float
    stopped: Stop
    action: Ints
    next: list[list[int]]

    @property
    def gap(self) -> float | None:
        """The distance between the two as a share of the bound, or None where the bound is 0 and they differ."""
        distance = abs(self.policy_value - self.bound)
        return distance / abs(self.bound) if self.bound else None if distance else 0.0

    def as_json(self, with_policy: bool) -> dict[str, Any]:
        actions = self.contents.actions
        summary = {
            "policy_value": self.policy_value,
            "bound": self.bound,
            "gap": self.gap,
            "stopped": self.stopped,
            "values": self.contents.values,
            "discount": self.contents.discount,
            "horizon": self.horizon,
            "first_action": actions[self.action[0]],
            "policy_nodes": len(self.action),
        }
        if not with_policy:
            return summary
        nodes = [{"action": actions[a], "next": following} for a, following in zip(self.action, self.next, strict=True)]
        return summary | {"observations": self.contents.observations, "policy": nodes}


def starting_in(contents: PomdpFile, state: str, file: str) -> PomdpFile:
    index = {key: place for place, name in enumerate(contents.states) for key in (name, str(place))}
    if state not in index:
        mend = f"Give a name from 'states:', or a number from 0 to {len(contents.states) - 1}"
        raise InputError([Problem(file, "--start", f"there is no state {state!r}", mend)])
    return replace(contents, start=(np.arange(len(contents.states)) == index[state]).astype(np.float64))


def solve_file(contents: PomdpFile, file: str, horizon: int | None, gap: float, seconds: float | None) -> FileSolution:
    if horizon is None and contents.discount == 1:
        message = "the discount is 1, so the sum over an endless horizon may have no limit"
        raise InputError([Problem(file, "discount", message, "Give a number of steps with --horizon")])
    if horizon is not None and horizon * contents.value.size > MOST_STEP_COSTS:
        most = MOST_STEP_COSTS // contents.value.size
        raise InputError([Problem(file, "--horizon", f"{horizon:,} steps are too many", f"Give at most {most:,}")])
    sign = 1.0 if contents.values == "cost" else -1.0
    process, cost = Process(contents.transition(), contents.observation, contents.start), sign * contents.value
    limits = gap, seconds, MOST_NODES if seconds is None else MOST_NODES_WHEN_TIMED
    try:
        if horizon is None:
            from tideward.planning.pomdp.discounted import solve_discounted

            endless = solve_discounted(process, cost, contents.discount, *limits)
            values = sign * endless.cost + 0.0, sign * endless.bound + 0.0
            return FileSolution(contents, None, *values, endless.stopped, endless.action, endless.next.tolist())
        step = contents.discount ** np.arange(horizon)[:, None, None] * cost
        found = solve_finite(process, Costs(step, np.ones(step.shape[:2], bool), np.zeros(len(cost.T))), *limits)
    except TooLargeError as error:
        raise InputError([Problem(file, "", str(error), "Use a smaller model")]) from error
    ends = np.cumsum([len(layer.action) for layer in found.layers])
    following = [
        row for layer, end in zip(found.layers[:-1], ends, strict=False) for row in (layer.next + end).tolist()
    ]
    following += [[] for _ in found.layers[-1].action]
    action = np.concatenate([layer.action for layer in found.layers])
    return FileSolution(
        contents, horizon, sign * found.cost + 0.0, sign * found.bound + 0.0, found.stopped, action, following
    )


def asset_file(cohort: Cohort, asset: int, discount: Floats, start_year: int = 0) -> PomdpFile:
    """The asset's model, with the year put into the state, and a last state in which nothing more is paid.

    Costs are written as negative rewards, since some solvers maximise whatever a file says. A choice that a rule
    forbids costs more than any policy does in all.
    """
    dynamics, process, costs = cohort.dynamics, asset_process(cohort, asset), asset_costs(cohort, asset, discount)
    years, actions, states = costs.step.shape
    step = costs.step.copy()
    step[-1] += process.transition @ costs.end
    step[~costs.allowed] += 2 * step.max(axis=(1, 2)).sum() + 1
    factor = float(min(discount[1] / discount[0], 1.0))
    value = -(step / factor ** np.arange(years)[:, None, None]).transpose(1, 0, 2).reshape(actions, -1)
    ended, moves = years * states, np.array(np.nonzero(process.transition))
    yearly = [moves + states * np.array([[0], [year], [year + 1]]) for year in range(years - 1)]
    action, last = (part.ravel() for part in np.indices((actions, states + 1)))
    ending = np.array([action, last + ended - states, np.full(len(last), ended)])
    silent = np.broadcast_to(np.eye(GRADES)[0], (actions, 1, GRADES))
    names = [f"y{start_year + t}-grade{grade + 1}-s{s}" for t in range(years) for s, grade in enumerate(dynamics.grade)]
    return PomdpFile(
        states=(*names, "ended"),
        actions=tuple(f"{work}-{inspection}" for work in dynamics.works for inspection in dynamics.inspections),
        observations=tuple(f"grade{grade + 1}" for grade in range(GRADES)),
        discount=factor,
        values="reward",
        start=np.pad(process.start, (0, ended + 1 - states)),
        moves=np.hstack([*yearly, ending]),
        move_chance=np.concatenate([np.tile(process.transition[tuple(moves)], years - 1), np.ones(len(last))]),
        observation=np.concatenate([np.tile(process.observation, (1, years, 1)), silent], axis=1),
        value=np.pad(value, ((0, 0), (0, 1))),
    )


def write_asset_file(path: Path, asset_id: str, contents: PomdpFile, years: int) -> None:
    comments = (
        f"Asset {asset_id} over {years} years, written by Tideward. Nothing is paid after step {years}.",
        "Rewards are minus the spend and risk. An action is a work and an inspection.",
        "With no inspection, grade1 is always reported. The end charge is part of the last year's reward.",
    )
    try:
        with path.open("w", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in pomdp_lines(contents, comments))
    except OSError as error:
        raise InputError(
            [Problem(str(path), "", f"cannot be written: {error.strerror}", "Choose another path")]
        ) from None
