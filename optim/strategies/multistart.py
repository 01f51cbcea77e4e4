"""The search for one objective's optimum. It goes on for as long as independent attempts disagree."""

import itertools
import math

import numpy as np

from thermoq.optim.aim import Aim
from thermoq.optim.local.cobyla import sprint
from thermoq.optim.local.discrete import Descent
from thermoq.optim.local.slsqp import refine
from thermoq.optim.population import Scores, join
from thermoq.optim.strategies.evolution import evolve
from thermoq.optim.strategies.optuna_study import Explorer

DESIGNS = {"plentiful": 1_500_000, "python": 250_000, "sampled": 3000}
"""No new round starts after this many designs, unless `max_evaluations` allows more."""
TIGHT = 8
"""A budget of fewer slopes than this is tight. Discrete inputs make it so sooner."""
CONFIRMATIONS = 3
"""How many rounds must reach the best design, each from nothing."""


class Search:
    """Without an explorer it is a side search, which settles for less evidence."""

    def __init__(self, aim: Aim, random: np.random.Generator, explorer: Explorer | None = None) -> None:
        self.aim, self.explorer, self.random = aim, explorer, random
        self.space, self.assessor = aim.space, aim.assessor
        self.descent = Descent(aim, random)
        self.confirmed = False
        """Whether independent attempts agreed on the best design, or every design was tried."""

    @property
    def best(self) -> Scores:
        assert self.aim.best is not None
        return self.aim.best

    def run(self, seen: Scores) -> None:
        """Leaves the optimum in `aim.best`, also when the budget ends the search."""
        aim, assessor = self.aim, self.assessor
        aim.note(seen)
        enumerable = min(500_000 if aim.plentiful else 300, assessor.designs_left)
        if not self.space.continuous.size and self.space.combinations <= enumerable:
            for first in range(0, self.space.combinations, 2**15):
                aim.assess(self.space.settings(first, first + 2**15))
            self.confirmed = True
            return

        slopes = assessor.designs_left / (self.space.size + 1)
        if slopes < TIGHT * (8 if self.space.discrete.size else 1):
            with aim.budget.share(1.0 if slopes < TIGHT else 0.5):
                sprint(aim, self.best)
            seen = join([seen, self.best])
        trusting = not (aim.plentiful and self.explorer)
        found = self._descend_from(seen, 8 if self.explorer and not assessor.sample else 4, each=trusting)
        self._finish()
        if trusting and self.best.feasible and self.space.continuous.size:
            self.confirmed = len(found) > 1 and all(map(self._leads_to_best, found))
        if not self.confirmed:
            self._go_on()

    def _go_on(self) -> None:
        aim, assessor = self.aim, self.assessor
        limit = DESIGNS["plentiful" if aim.plentiful else "sampled" if assessor.sample else "python"]
        if math.isfinite(aim.budget.left):
            limit = max(limit, min(int(aim.budget.left / assessor.cases_each), DESIGNS["plentiful"]))
        if not self.explorer:
            limit = assessor.designs + limit // 8
        confirmations = level = 0
        for rounds in itertools.count(1):
            before = self.best
            found = self._round(level, linear=rounds % 2 == 0)
            if self.best.beats(before):
                self._finish()
            if aim.clearly_beats(self.best, before):
                confirmations = 0
            matched = any(map(self._matches, found))
            confirmations += matched
            # A round that misses the best design, or finds a new one, shows that the landscape is hard.
            level += not matched or aim.clearly_beats(self.best, before)
            hard = level > 1 or not self.space.continuous.size
            needed = 1 if assessor.sample or not self.explorer else CONFIRMATIONS if hard else 2
            self.confirmed = confirmations >= needed and self.best.defined
            if self.confirmed or assessor.designs > limit or rounds >= (12 if self.best.feasible else 5):
                return

    def _round(self, level: int, *, linear: bool) -> list[Scores]:
        """Local searches from new starts, and one evolution of a new population."""
        aim, space = self.aim, self.space
        if aim.plentiful:
            size, generations = min(40 + 10 * space.size, 130), 100 + 20 * space.size
            size *= 1 if space.continuous.size else 6  # There is no polish to finish its work.
        else:
            size, generations = 12 + 4 * space.size, 40 + 10 * space.size
        size, generations = int(size * 1.4 ** min(level, 5)), int(generations * 1.6 ** min(level, 4))
        each = len(space.continuous) + 4 if aim.equal.any() and space.continuous.size else 1
        if each > 1:
            size, generations = max(size // 4, 12), generations // 2
        affordable = min(self.assessor.designs_left, DESIGNS["sampled"] / 2 if self.assessor.sample else math.inf)
        if affordable < size * generations * each / 2:
            size = int(min(size, max(math.sqrt(affordable / each), 8)))
            generations = int(max(affordable / each / size, 4))

        sample = self._sample(size)
        found = self._descend_from(
            join([self.explorer.propose(4), sample]) if self.explorer else sample, 4 + 3 * min(level, 3)
        )
        population = sample[np.argsort(np.isinf(sample.violation), kind="stable")[:size]]
        if not population.defined:
            return []
        population = evolve(aim, population, generations, self.random, linear=linear)
        if np.ptp(population.points, axis=0).max() > 0.2:  # It has not settled on one optimum.
            found += self._descend_from(population, 2 + 2 * min(level, 3))
        found.append(self.descent.descend(population[:1], thorough=True))
        self._tell("evolution", found[-1])
        return found

    def _sample(self, size: int) -> Scores:
        """Designs all over the space; and more of them, up to a point, while none is defined."""
        count = size * (10 if self.aim.plentiful else 1)
        for _ in range(30):
            sample = self.aim.assess(self.space.spread(count, self.random))
            if np.isfinite(sample.violation).any():
                return sample
        return join([self.best, sample])

    def _descend_from(self, candidates: Scores, count: int, *, each: bool = False) -> list[Scores]:
        """Start from good designs that lie apart: by turns the best that is left, and the furthest.

        All are polished. The discrete inputs are then searched from `each`, or else from the best two.
        """
        candidates = candidates[candidates.order()]
        candidates = candidates[np.isfinite(candidates.violation)]
        distance = np.full(len(candidates), np.inf)
        found = []
        for turn in range(min(count, len(candidates))):
            apart = distance >= (distance.max() if turn % 2 else min(distance.max(), np.median(distance) / 2))
            start = candidates.row(np.argmax(apart))
            distance = np.minimum(distance, np.linalg.norm(candidates.points - start.point, axis=1))
            found.append(self.descent.descend(start) if each else self.descent.polish(start, again=True))
            self._tell("polish", found[-1])
        if found and not each:
            found += [self.descent.walk(found[row]) for row in join(found).order()[:2]]
        return found

    def _tell(self, stage: str, design: Scores) -> None:
        if self.explorer:
            self.explorer.learn(stage, design)

    def _finish(self) -> None:
        self.descent.descend(refine(self.aim, self.best), thorough=True)

    def _leads_to_best(self, design: Scores) -> bool:
        """A polish from far away may have stopped short, so it gets a second chance."""
        return self._matches(design) or self._matches(refine(self.aim, design))

    def _matches(self, design: Scores) -> bool:
        return not self.aim.clearly_beats(self.best, design)
