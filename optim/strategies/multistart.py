"""One objective: local searches from many starts, and evolutions, for as long as independent attempts disagree."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thermoq.optim.budget import Exhausted
from thermoq.optim.evolution import evolve
from thermoq.optim.local.cobyla import cobyla
from thermoq.optim.local.discrete import Descent
from thermoq.optim.local.slsqp import refine
from thermoq.optim.population import Population, join
from thermoq.optim.scoring import Scorer
from thermoq.optim.strategies.strategy import Found
from thermoq.optim.subproblem import Subproblem


class Effort(NamedTuple):
    starts: int
    """The search ends at once if so many local searches all reach one optimum."""
    confirmations: int
    """Or else when so many rounds have reached the best design. A hard landscape needs one more."""
    designs: int
    """No new round starts after so many, unless `max_evaluations` allows more."""


PLENTIFUL = Effort(3, 2, 1_500_000)
FRUGAL = Effort(8, 2, 250_000)
SAMPLED = Effort(4, 1, 3000)


class Size(NamedTuple):
    """A number that grows with the inputs."""

    base: int
    each_input: int
    most: int = 10**9

    def of(self, inputs: int) -> int:
        return min(self.base + self.each_input * inputs, self.most)


PLENTIFUL_EVOLUTION, FRUGAL_EVOLUTION = (Size(40, 10, 130), Size(100, 20)), (Size(12, 4), Size(40, 10))
"""The first population, and the most generations."""
UNPOLISHED = 6
"""With discrete inputs alone, no polish finishes an evolution's work. Its population is so many times larger."""
LEAST_POPULATION, LEAST_PROJECTED, LEAST_GENERATIONS = 8, 12, 4
FIRST_SAMPLE, FIRST_SHARE = Size(40, 2), 0.2
"""The designs that the first starts are picked from, and their share of a budget: twice that if most are discrete."""
ROUND_STARTS, MORE_STARTS, MOST_STARTS = 5, 2, 11
"""Each sign of a hard landscape adds starts to the next round."""
TIGHT = 8
"""With discrete inputs, COBYLA takes all of a budget of so few gradients, and half of one below its square."""
MOST_ROUNDS, MOST_INFEASIBLE_ROUNDS = 12, 5
HARD = 2
"""A landscape is hard once so many rounds have missed the best design or found a better one."""
POPULATION_GROWTH, GENERATIONS_GROWTH, HARDEST = 1.4, 1.6, 4
"""Each sign of a hard landscape enlarges the next evolution by these factors, so many times at most."""
ROUGH_AGREEMENT = 1e-3
"""Until rounds disagree, an evolution ends when its costs agree this closely. The polish does the rest."""
LARGE_SAMPLE, THINNING = 1024, 8
"""From a sample this large, the search first takes one in so many, which still tells the basins apart."""


def suits(scorer: Scorer) -> bool:
    return len(scorer.problem.goals) == 1


def search(scorer: Scorer, opening: Population, random: np.random.Generator) -> Found:
    subproblem, confirmed = Subproblem(scorer), True
    with suppress(Exhausted):
        effort = PLENTIFUL if scorer.plentiful else SAMPLED if scorer.sample else FRUGAL
        multistart, opening = Multistart(subproblem, effort, random), subproblem.adopt(opening)
        confirmed = multistart.shortcut(opening) or multistart.run(opening)
    return Found(subproblem.best, subproblem.history, doubtful=not confirmed)


class Multistart:
    def __init__(self, subproblem: Subproblem, effort: Effort, random: np.random.Generator) -> None:
        self.subproblem, self.effort, self.random = subproblem, effort, random
        self.space, self.scorer = subproblem.space, subproblem.scorer
        self.descent = Descent(subproblem)

    def shortcut(self, opening: Population) -> bool:
        """Search on part of a large sample, and descend on the whole of it. Whether that settled the optimum."""
        if not (self.scorer.sample and self.scorer.samples >= LARGE_SAMPLE and self.space.continuous.size):
            return False
        part = self.scorer.sample[list(range(self.scorer.samples // THINNING))]
        thinned = Subproblem(replace(self.scorer, sample=part, samples=len(part), log=None, _paid_for={}))
        scout = Multistart(thinned, self.effort, self.random)
        local = scout._local_searches(thinned.score(opening.points))
        # Only a local search follows, so one must be able to reach the optimum.
        if not ((scout._agree(local) or scout._rounds(None)) and any(map(scout._matches, local))):
            return False
        found = refine(self.subproblem, self.descent.descend(self.subproblem.score(thinned.best.points)))
        return found.feasible and self._matches(found)

    def run(self, opening: Population) -> bool:
        """Whether independent attempts agreed on the best design, which the subproblem holds."""
        if self.effort is PLENTIFUL:
            return self._rounds(opening)
        return self._agree(self._local_searches(opening)) or self._rounds(None)

    def _rounds(self, opening: Population | None) -> bool:
        scorer, subproblem, effort = self.scorer, self.subproblem, self.effort
        most = effort.designs * scorer.cases_each
        if math.isfinite(scorer.budget.left):
            most = max(most, int(min(scorer.budget.left, PLENTIFUL.designs * scorer.cases_each)))
        most += scorer.budget.meter.cases
        confirmations = hardness = 0
        for number in range(MOST_ROUNDS):
            before, found = subproblem.best, self._round(hardness, opening)
            if opening or subproblem.clearly_beats(subproblem.best, before):
                self._finish()
            if opening and self._agree(found):
                return True
            opening = None
            improved, matched = subproblem.clearly_beats(subproblem.best, before), any(map(self._matches, found))
            confirmations = matched + (0 if improved else confirmations)
            hardness += improved or not matched
            hard = effort.confirmations > 1 and (hardness >= HARD or not self.space.continuous.size)
            if confirmations >= effort.confirmations + hard and subproblem.best.defined:
                return True
            hopeless = number + 1 >= MOST_INFEASIBLE_ROUNDS and not subproblem.best.feasible
            if hopeless or scorer.budget.meter.cases > most:
                break
        return False

    def _local_searches(self, opening: Population) -> list[Population]:
        scorer, space, subproblem = self.scorer, self.space, self.subproblem
        mostly_discrete = len(space.continuous) < space.size / 2
        affordable = scorer.designs_left * FIRST_SHARE * (1 + mostly_discrete)
        count = int(min(FIRST_SAMPLE.of(space.size), affordable)) - len(opening)
        if count > 0:
            opening = join([opening, subproblem.score(space.spread(count, self.random))])
        gradients = scorer.designs_left / (space.size + 1)
        if space.discrete.size and gradients < TIGHT**2:
            with suppress(Exhausted):
                cobyla(replace(subproblem, scorer=scorer.share(1.0 if gradients < TIGHT else 0.5)), subproblem.best)
            opening = join([opening, subproblem.best])
        found = [self.descent.descend(start) for start in _apart(opening, self.effort.starts)]
        self._finish()
        return found

    def _round(self, hardness: int, opening: Population | None) -> list[Population]:
        """Local searches from new starts, and one evolution of a new population."""
        subproblem, descent, (size, generations) = self.subproblem, self.descent, self._evolution_size(hardness)
        sample = subproblem.score(self.space.spread(size, self.random))
        starts = min(ROUND_STARTS + MORE_STARTS * hardness, MOST_STARTS)
        if self.effort is PLENTIFUL and hardness < HARD:  # A large evolution confirms an optimum as well as starts do.
            starts = self.effort.starts if opening else 0
        candidates = join([opening, sample]) if opening else sample
        found = [descent.polish(start, again=True) for start in _apart(candidates, starts)]
        if found and self.space.discrete.size:
            found = [descent.walk(join(found).best())]
        population = sample[np.argsort(np.isinf(sample.violation), kind="stable")]
        if not population.defined:
            population = join([subproblem.best, population])
        if population.defined:
            rough = self.scorer.plentiful and hardness < HARD and self.space.continuous.size
            agreement = ROUGH_AGREEMENT if rough else subproblem.precision
            population = evolve(subproblem, population, generations, agreement, self.random)
            found.append(descent.descend(population[:1]))
        return found

    def _evolution_size(self, hardness: int) -> tuple[int, int]:
        scorer, space = self.scorer, self.space
        size, generations = (n.of(space.size) for n in (PLENTIFUL_EVOLUTION if scorer.plentiful else FRUGAL_EVOLUTION))
        size *= UNPOLISHED if scorer.plentiful and not space.continuous.size else 1
        hardness = min(hardness, HARDEST)
        size, generations = int(size * POPULATION_GROWTH**hardness), int(generations * GENERATIONS_GROWTH**hardness)
        each = len(space.continuous) + 4 if self.subproblem.equalities.any() and space.continuous.size else 1
        if each > 1:  # Each design is projected on the equalities, which takes a gradient and three steps.
            size, generations = max(size // 4, LEAST_PROJECTED), generations // 2
        affordable = min(scorer.designs_left, self.effort.designs / 2 if scorer.sample else math.inf) / each
        if affordable < size * generations / 2:
            size = int(min(size, max(math.sqrt(affordable), LEAST_POPULATION)))
            generations = int(max(affordable / size, LEAST_GENERATIONS))
        return size, generations

    def _finish(self) -> None:
        self.descent.walk(refine(self.subproblem, self.subproblem.best))

    def _agree(self, found: list[Population]) -> bool:
        """A polish from far away may have stopped short, so each gets a second chance."""
        if len(found) < 2 or not (self.subproblem.best.feasible and self.space.continuous.size):
            return False
        return all(self._matches(design) or self._matches(refine(self.subproblem, design)) for design in found)

    def _matches(self, design: Population) -> bool:
        return not self.subproblem.clearly_beats(self.subproblem.best, design)


def _apart(candidates: Population, count: int) -> list[Population]:
    """Good designs that lie apart: by turns the best that is left, and the furthest from those taken."""
    candidates = candidates[candidates.order()[: np.isfinite(candidates.violation).sum()]]
    distance, starts = np.full(len(candidates), np.inf), []
    for turn in range(min(count, len(candidates))):
        apart = distance >= (distance.max() if turn % 2 else min(distance.max(), np.median(distance) / 2))
        starts.append(candidates.row(np.argmax(apart)))
        distance = np.minimum(distance, np.linalg.norm(candidates.points - starts[-1].point, axis=1))
    return starts
