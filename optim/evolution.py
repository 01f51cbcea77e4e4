"""Differential evolution on whole batches, for landscapes that defeat a local search.

The step sizes adapt as in SHADE (Tanabe and Fukunaga), and constraints come in gradually, as in the
ε-constrained method (Takahama and Sakai). SciPy's version handles each member in Python, which costs
far more than a compiled model does.
"""

from contextlib import suppress

import numpy as np
from numpy.random import Generator

from thermoq.models.batch import Floats
from thermoq.optim.budget import Exhausted
from thermoq.optim.design_space import DesignSpace
from thermoq.optim.local.feasibility import project
from thermoq.optim.pareto.archive import Archive
from thermoq.optim.pareto.dominance import evenly, undominated
from thermoq.optim.population import Indices, Population, join
from thermoq.optim.scoring import Scorer
from thermoq.optim.subproblem import Subproblem
from thermoq.optim.tolerances import SAME_COST

MEMORY = 6
"""Generations whose successful step sizes are remembered."""
SPREAD, LEAST_SCALE, ELITE = 0.1, 0.05, 0.11
"""SHADE's scatter around a remembered step size, the shortest step, and the share of the population that leads."""
LAST_SHARE, LEAST_SIZE = 0.08, 8
"""The population shrinks steadily to this share of its first size, so late generations are many and cheap."""
LENIENT_SHARE, LENIENT_TIME = 0.2, 0.3
"""At first this share of the population counts as feasible. The allowance is gone after this share of the time."""
LENIENT_POWER = 6
FRONT_SCALES, FRONT_CROSSINGS = (0.2, 0.9), (0.1, 0.5, 0.9)
"""A front has no one best design to adapt its steps to, so each child draws its own."""
PROJECTED = 1e-6
"""The violation of an equality that a projection may leave."""
SAME_VIOLATION = 1e-5
JITTER, NEW_CHOICE = 0.3, 0.1
"""A discrete input moves by so many steps more, and a choice is drawn afresh so often, lest it never change again."""


def evolve(
    subproblem: Subproblem, population: Population, generations: int, agreement: float, random: Generator
) -> Population:
    """The last population, best first. It shrinks as it goes, and ends early once its costs agree."""
    space, first_size = subproblem.space, len(population)
    projected = bool(subproblem.equalities.any() and space.continuous.size)
    floor = PROJECTED if projected else 0.0
    finite = population.violation[np.isfinite(population.violation)]
    first_allowance = min(float(np.quantile(finite, LENIENT_SHARE)), 1.0) if finite.size else 0.0
    memory = np.full((MEMORY, 2), 0.5)
    retired = population.points[:0]
    for generation in range(generations):
        progress = generation / generations
        allowance = max(first_allowance * max(1 - progress / LENIENT_TIME, 0) ** LENIENT_POWER, floor)
        size = max(round(first_size * (1 - (1 - LAST_SHARE) * progress)), LEAST_SIZE)
        population = population[population.order(allowance)[:size]]
        size = len(population)
        if _agrees(subproblem, population, floor, agreement):
            break
        remembered, leaders = (random.random((2, size)) * [[MEMORY], [max(size * ELITE, 2)]]).astype(np.intp)
        scale = abs(memory[remembered, 0] + SPREAD * random.standard_cauchy(size)).clip(LEAST_SCALE, 1.0)
        crossing = random.normal(memory[remembered, 1], SPREAD).clip(0.0, 1.0)
        trials = subproblem.score(_breed(space, population.points, leaders, retired, scale, crossing, random))
        trials = project(subproblem, trials) if projected else trials

        new, old = np.maximum(trials.violation, allowance), np.maximum(population.violation, allowance)
        with np.errstate(invalid="ignore"):
            gains = np.where(new == old, population.costs[:, 0] - trials.costs[:, 0], old - new)
        won = (gains > 0).nonzero()[0]
        if won.size:
            won, weights = won[gains[won].argsort()], np.arange(won.size) ** 2 + 1.0
            memory[generation % MEMORY] = (
                weights @ scale[won] ** 2 / (weights @ scale[won]),
                weights @ crossing[won] / weights.sum(),
            )
            retired = np.concatenate([population.points[won], retired])[: 2 * size]
        population = join([trials, population])[np.arange(size) + size * (gains < 0)]
    return population[population.order(floor)]


def evolve_front(scorer: Scorer, archive: Archive, size: int, generations: int, random: Generator) -> None:
    """For several objectives: the front and the best of the rest survive, as in NSGA-II, and enter the archive."""

    def scored(points: Floats) -> Population:
        designs = scorer.score(points)
        return project(Subproblem(scorer), designs) if scorer.equalities.any() and space.continuous.size else designs

    space, population = scorer.space, archive.spread(size // 2)
    with suppress(Exhausted):
        population = join([population, scored(space.spread(size, random))])
        for _ in range(generations):
            population = _survivors(population, size)
            count, parents = len(population), population.points
            scale, crossing = random.uniform(*FRONT_SCALES, count), random.choice(FRONT_CROSSINGS, count)
            leaders = np.where(random.random(count) < 0.5, np.arange(count), random.permutation(count))
            population = join([population, scored(_breed(space, parents, leaders, parents, scale, crossing, random))])
    archive.add(population)


def _survivors(population: Population, size: int) -> Population:
    """Whole fronts for as long as they fit, then a spread of the next, then the least infeasible."""
    left = np.flatnonzero(population.violation == 0)
    kept: list[int] = []
    while left.size and len(kept) < size:
        front = undominated(population.costs[left])
        kept += left[front][evenly(population.costs[left[front]], max(size - len(kept), 3))].tolist()
        left = np.delete(left, front)
        if len(kept) > 0.9 * size:
            return population[np.array(kept)]
    infeasible = np.flatnonzero(population.violation > 0)
    kept += infeasible[np.argsort(population.violation[infeasible])][: size - len(kept)].tolist()
    return population[np.array(kept)]


def _breed(
    space: DesignSpace,
    parents: Floats,
    leaders: Indices,
    retired: Floats,
    scale: Floats,
    crossing: Floats,
    random: Generator,
) -> Floats:
    """A child of each parent: towards its leader, plus the difference of two others."""
    size, pool = len(parents), np.concatenate([parents, retired])
    one, other, always = (random.random((3, size)) * [[size], [len(pool)], [space.size]]).astype(np.intp)
    donors = parents.take(one, axis=0)
    mutants = parents + scale[:, None] * (parents.take(leaders, axis=0) - parents + donors - pool.take(other, axis=0))
    if space.discrete.size:
        mutants += random.standard_normal(parents.shape) * (JITTER * (space.counts > 0) / np.maximum(space.counts, 1))
    if space.unordered.size:
        draws = random.random((2, size, len(space.unordered)))
        mutants[:, space.unordered] = np.where(draws[0] < NEW_CHOICE, draws[1], donors[:, space.unordered])
    inside = np.minimum(np.maximum(mutants, 0.0), 1.0)
    mutants = np.where(mutants == inside, mutants, (parents + inside) / 2)
    crossed = random.random(parents.shape) < crossing[:, None]
    crossed[np.arange(size), always] = True
    return np.where(crossed, mutants, parents)


def _agrees(subproblem: Subproblem, ranked: Population, floor: float, agreement: float) -> bool:
    """Whether the better half of the population is equally good."""
    middle = len(ranked) // 2
    least, most = sorted([ranked.violation[0], ranked.violation[middle]])
    if most <= floor:
        zero = SAME_COST * subproblem.cost_scale if subproblem.space.continuous.size else 0.0
        return bool(abs(ranked.costs[middle, 0] - ranked.cost) <= agreement * max(abs(ranked.cost), zero))
    return bool(most < np.inf and most - least <= SAME_VIOLATION * least)
