"""Differential evolution on whole batches, for landscapes that defeat a local search.

The step sizes adapt as in SHADE (Tanabe and Fukunaga), and constraints come in gradually, as in the
ε-constrained method (Takahama and Sakai). SciPy's version handles each member in Python, which costs
far more than a compiled model does.
"""

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.aim import Aim
from thermoq.optim.design_space import Space
from thermoq.optim.local.feasibility import project
from thermoq.optim.population import Indices, Scores, join

MEMORY = 6


def evolve(aim: Aim, population: Scores, generations: int, random: np.random.Generator, *, linear: bool) -> Scores:
    """The last population, best first. It shrinks as it goes, and ends early once it agrees.

    If `linear`, inputs that span decades move by differences of value, which suits an optimum in the top one.
    """
    space, first_size = aim.space, len(population)
    projected = bool(aim.equal.any() and space.continuous.size)
    floor = 1e-6 if projected else 0.0
    finite = population.violation[np.isfinite(population.violation)]
    first_allowance = min(float(np.quantile(finite, 0.2)), 1.0) if finite.size else 0.0
    memory = np.full((MEMORY, 2), 0.5)
    retired = population.points[:0]
    for generation in range(generations):
        progress = generation / generations
        allowance = max(first_allowance * max(1 - progress / 0.3, 0) ** 6, floor)
        size = max(round(first_size * (1 - 0.92 * progress)), 8)
        population = population[population.order(allowance)[:size]]
        size = len(population)
        if _agrees(aim, population, floor):
            break
        means = memory[random.integers(MEMORY, size=size)]
        scale = abs(means[:, 0] + 0.1 * random.standard_cauchy(size)).clip(0.05, 1.0)
        crossing = (means[:, 1] + 0.1 * random.standard_normal(size)).clip(0.0, 1.0)
        leaders = random.integers(max(size // 9, 2), size=size)
        parents = space.straight(population.points) if linear else population.points
        points = breed(space, parents, leaders, retired, scale, crossing, random)
        points = space.bent(points) if linear else points
        trials = project(aim, aim.assess(points)) if projected else aim.assess(points)

        new, old = np.maximum(trials.violation, allowance), np.maximum(population.violation, allowance)
        won = (new < old) | ((new == old) & (trials.costs[:, 0] < population.costs[:, 0]))
        if won.any():
            with np.errstate(invalid="ignore"):
                gains = np.where(new < old, old - new, population.costs[:, 0] - trials.costs[:, 0])[won]
            weights = np.argsort(np.argsort(gains)) ** 2 + 1.0
            memory[generation % MEMORY] = (
                weights @ scale[won] ** 2 / (weights @ scale[won]),
                weights @ crossing[won] / weights.sum(),
            )
            retired = np.concatenate([parents[won], retired])[: 2 * size]
        kept = won | ((new == old) & ~(trials.costs[:, 0] > population.costs[:, 0]))
        population = join([trials[kept], population[~kept]])
    return population[population.order(floor)]


def breed(
    space: Space,
    parents: Floats,
    leaders: Indices,
    retired: Floats,
    scale: Floats,
    crossing: Floats,
    random: np.random.Generator,
) -> Floats:
    """A child of each parent: towards its leader, plus the difference of two others."""
    size = len(parents)
    pool = np.concatenate([parents, retired])
    one, other = parents[random.integers(size, size=size)], pool[random.integers(len(pool), size=size)]
    mutants = parents + scale[:, None] * (parents[leaders] - parents + one - other)
    if space.discrete.size:
        # A population that agrees on a discrete input would otherwise never try another value.
        counts = space.counts[space.discrete]
        mutants[:, space.discrete] += 0.3 * random.standard_normal((size, len(counts))) / counts
        draws = random.random((2, size, len(space.unordered)))
        mutants[:, space.unordered] = np.where(draws[0] < 0.1, draws[1], one[:, space.unordered])
    mutants = np.where(mutants < 0, parents / 2, np.where(mutants > 1, (parents + 1) / 2, mutants))
    crossed = random.random(parents.shape) < crossing[:, None]
    crossed[np.arange(size), random.integers(space.size, size=size)] = True
    return np.where(crossed, mutants, parents)


def _agrees(aim: Aim, ranked: Scores, floor: float) -> bool:
    """Whether the better half of the population is equally good."""
    middle = len(ranked) // 2
    violation, costs = ranked.violation[[0, middle]], ranked.costs[[0, middle], 0]
    if violation.max() <= floor:
        least = 1e-6 * aim.cost_scale if aim.space.continuous.size else 0.0
        return bool(abs(costs[1] - costs[0]) <= aim.precision * max(abs(costs[0]), least))
    return bool(violation.max() < np.inf and violation.max() - violation.min() <= 1e-5 * violation.min())
