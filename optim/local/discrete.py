"""A local search of the discrete inputs, with the continuous ones polished at each setting."""

import itertools

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.design_space import DesignSpace
from thermoq.optim.local.slsqp import polish
from thermoq.optim.population import Population, join
from thermoq.optim.subproblem import Subproblem
from thermoq.optim.tolerances import ROUNDING

FEW_SETTINGS, FEW_SAMPLED_SETTINGS, POLISHED_LEAPS = 32, 12, 4
"""With few settings, all are polished. With more, only the likeliest leaps are."""
INPUTS_A_LEAP = 1.5, 4.5
LEAPS, LEAPS_AN_INPUT = 4000, 15
"""Leaps tried at once: very many where they are cheap and need no polish."""


class Descent:
    """Finds local optima of a subproblem. It remembers the settings that it has polished."""

    def __init__(self, subproblem: Subproblem, random: np.random.Generator) -> None:
        self.subproblem, self.space, self.random = subproblem, subproblem.space, random
        self._polished: dict[bytes, Population] = {}

    def descend(self, start: Population, *, thorough: bool = False) -> Population:
        return self.walk(self.polish(start, again=True), thorough=thorough)

    def walk(self, best: Population, *, thorough: bool = False) -> Population:
        """On until no step of one discrete input improves the design; if `thorough`, nor one of several."""
        while self.space.combinations > 1:
            better = self._step(best) or (self._leap(best) if thorough else None)
            if better is None:
                break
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

    def _leap(self, best: Population) -> Population | None:
        """Moves of several inputs at once, which can follow a constraint that blocks each alone."""
        subproblem, scorer, mixed = self.subproblem, self.subproblem.scorer, bool(self.space.continuous.size)
        if mixed and self.space.combinations <= (FEW_SAMPLED_SETTINGS if scorer.sample else FEW_SETTINGS):
            return self._try_all(best)
        count = LEAPS if scorer.plentiful and not mixed else LEAPS_AN_INPUT * len(self.space.discrete)
        far = subproblem.score(_leaps(self.space, best.point, count, self.random))
        if not mixed:
            return far.best() if far.best().beats(best) else None
        # Without a polish there is no telling whether a broken constraint matters: try both rankings.
        by_cost = np.argsort(far.costs[:, 0] / subproblem.cost_scale + far.violation)
        ranked = dict.fromkeys(itertools.chain(*zip(by_cost, far.order(), strict=True)))
        for index in list(ranked)[:POLISHED_LEAPS]:
            found = self.polish(far.row(index))
            if found.beats(best, ROUNDING):
                return found
        return None

    def _try_all(self, best: Population) -> Population | None:
        points = self.space.combinations_between(0, self.space.combinations)
        points[:, self.space.continuous] = best.point[self.space.continuous]
        starts = self.subproblem.score(points)
        found = join([self.polish(starts.row(row)) for row in starts.order()]).best()
        return found if found.beats(best, ROUNDING) else None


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


def _leaps(space: DesignSpace, point: Floats, count: int, random: np.random.Generator) -> Floats:
    """Random moves of two or three inputs or so, most of them short."""
    counts = space.counts[space.discrete]
    shape = (count, len(counts))
    longest = np.maximum(counts / 2, 2) ** (random.random((count, 1)) ** 2)
    lengths = np.ceil(longest * random.random(shape)) * random.choice([-1, 1], shape)
    moved = random.random(shape) < random.uniform(*INPUTS_A_LEAP, (count, 1)) / len(counts)
    points = np.tile(point, (count, 1))
    points[:, space.discrete] += lengths * moved / counts
    points[:, space.unordered] %= 1.0
    return np.unique(space.snap(points), axis=0)
