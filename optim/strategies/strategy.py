"""What a search strategy is. A module with these two functions is one."""

from typing import NamedTuple, Protocol

import numpy as np

from thermoq.optim.population import Population
from thermoq.optim.scoring import Scorer
from thermoq.optim.subproblem import History


class Found(NamedTuple):
    designs: Population
    """The best design; with several objectives, those that no other beats; with none feasible, the nearest miss."""
    history: History
    doubtful: bool = False
    """Independent searches ended at different designs."""


class Strategy(Protocol):
    def suits(self, scorer: Scorer) -> bool: ...

    def search(self, scorer: Scorer, opening: Population, random: np.random.Generator) -> Found:
        """The scorer holds the problem, its settings and the evaluator. `opening` is the start and a few others.

        When the budget is exhausted, it returns the best that it has.
        """
