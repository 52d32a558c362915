"""What a `.pomdp` file holds."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from tideward.arrays import Floats, Ints


@dataclass(frozen=True)
class PomdpFile:
    """Transitions are listed one by one, since a model with the year in its state has very few of them."""

    states: tuple[str, ...]
    actions: tuple[str, ...]
    observations: tuple[str, ...]
    discount: float
    values: Literal["reward", "cost"]
    start: Floats  # (states,)
    moves: Ints  # (3, moves): the action, the state and the new state
    move_chance: Floats  # (moves,)
    observation: Floats  # (actions, new states, observations)
    value: Floats  # (actions, states): the expected reward or cost of one step

    def transition(self) -> Floats:
        """(actions, states, new states)"""
        chances = np.zeros((len(self.actions), len(self.states), len(self.states)))
        chances[tuple(self.moves)] = self.move_chance
        return chances
