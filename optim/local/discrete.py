"""A local search of the discrete inputs, with the continuous ones polished at each setting."""

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.design_space import DesignSpace
from thermoq.optim.local.slsqp import polish
from thermoq.optim.population import Population
from thermoq.optim.subproblem import Subproblem
from thermoq.optim.tolerances import ROUNDING


class Descent:
    """Finds local optima of a subproblem. It remembers the settings that it has polished."""

    def __init__(self, subproblem: Subproblem) -> None:
        self.subproblem, self.space = subproblem, subproblem.space
        self._polished: dict[bytes, Population] = {}

    def descend(self, start: Population) -> Population:
        return self.walk(self.polish(start, again=True))

    def walk(self, best: Population) -> Population:
        """On until no step of one discrete input improves the design."""
        while self.space.combinations > 1 and (better := self._step(best)):
            best = better
        return best

    def polish(self, start: Population, *, again: bool = False) -> Population:
        key = start.point[self.space.discrete].tobytes()
        known = self._polished.get(key)
        if known is None or again or start.beats(known):
            found = polish(self.subproblem, start)
            if self.space.continuous.size and self.subproblem.weights is None:
                self.subproblem.scorer.record("polish", found)
            if known is None or found.beats(known):
                self._polished[key] = found
            return found
        return known

    def _step(self, best: Population) -> Population | None:
        near = self.subproblem.score(_steps(self.space, best.point))
        for index in near.order():
            found = self.polish(near.row(index))
            if found.beats(best, ROUNDING):
                return self._follow(best, found)
        return None

    def _follow(self, before: Population, best: Population) -> Population:
        """Go on the way that paid, twice as far each time."""
        move = np.zeros(self.space.size)
        move[self.space.discrete] = (best.point - before.point)[self.space.discrete]
        move[self.space.unordered] = 0.0
        while move.any():
            move *= 2
            found = self.polish(self.subproblem.score((best.point + move)[None]))
            if not found.beats(best, ROUNDING):
                break
            best = found
        return best


def _steps(space: DesignSpace, point: Floats) -> Floats:
    """One input at a time: a step either way, or any other choice."""
    points = []
    for column in space.discrete:
        axis = space.axes[column]
        index = int(point[column] * axis.count)
        for other in (index - 1, index + 1) if axis.ordered else range(axis.count):
            if other != index and 0 <= other < axis.count:
                points.append(point.copy())
                points[-1][column] = (other + 0.5) / axis.count
    return np.array(points)
