"""The designs that no other beats, and two cheap ways to find more of them."""

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.aim import Aim
from thermoq.optim.assessor import Assessor
from thermoq.optim.local.feasibility import project
from thermoq.optim.pareto.dominance import distances, evenly, normalised, undominated
from thermoq.optim.population import Scores, join
from thermoq.optim.strategies.evolution import breed

MOST = 3000


class Cloud:
    def __init__(self, assessor: Assessor, seen: Scores, random: np.random.Generator) -> None:
        self.assessor, self.space, self.random = assessor, assessor.space, random
        self.nearest_miss = seen.best()
        self.front = seen[:0]
        """Feasible and undominated, in order of the first cost."""
        self.add(seen)

    def add(self, scores: Scores) -> None:
        if not len(self.front):
            self.nearest_miss = join([self.nearest_miss, scores]).best()
        pool = join([self.front, scores[scores.violation == 0]])
        self.front = pool[undominated(pool.costs)]
        if len(self.front) > 2 * MOST:
            self.front = self.spread(MOST // 2)

    def spread(self, count: int) -> Scores:
        return self.front[evenly(self.front.costs, count)]

    def sample(self, points: Floats) -> Scores:
        scores = self.assessor.assess(points)
        if self.assessor.equal.any() and self.space.continuous.size:
            return project(Aim(self.assessor), scores)
        return scores

    def evolve(self, size: int, generations: int) -> None:
        """Differential evolution, in which the front and the best of the rest survive."""
        random = self.random
        population = join([self.spread(size // 2), self.sample(self.space.spread(size, random))])
        try:
            for _ in range(generations):
                population = _survivors(population, size)
                count = len(population)
                scale, crossing = random.uniform(0.2, 0.9, count), random.choice([0.1, 0.5, 0.9], count)
                leaders = np.where(random.random(count) < 0.5, np.arange(count), random.permutation(count))
                points = breed(self.space, population.points, leaders, population.points, scale, crossing, random)
                population = join([population, self.sample(points)])
        finally:
            self.add(population)

    def fill(self, corners: Scores, count: int) -> None:
        """Try blends of designs that are neighbours on the front. They are often nearly as good."""
        goals = corners.costs.shape[1]
        if len(corners) < 2 or count < 1:
            return
        if goals == 2:
            order = np.argsort(corners.costs[:, 0])
            arc = np.linalg.norm(np.diff(normalised(corners.costs)[order], axis=0), axis=1).cumsum()
            places = np.interp(np.linspace(0, arc[-1], count), np.append(0, arc), np.arange(len(order)))
            left = np.minimum(places.astype(np.intp), len(order) - 2)
            groups = np.column_stack([order[left], order[left + 1]])
            weights = np.column_stack([left + 1 - places, places - left])
        else:
            places = normalised(corners.costs)
            nearest = np.argsort(distances(places, places), axis=1)[:, 1:9]
            first = self.random.integers(len(corners), size=count)
            others = nearest[first[:, None], self.random.integers(nearest.shape[1], size=(count, goals - 1))]
            groups = np.column_stack([first, others])
            weights = self.random.dirichlet(np.ones(goals), count)
        points = (corners.points[groups] * weights[:, :, None]).sum(axis=1)
        heaviest = groups[np.arange(count), weights.argmax(axis=1)]
        points[:, self.space.unordered] = corners.points[heaviest][:, self.space.unordered]
        blends = self.assessor.assess(points)
        self.add(blends)
        outside = blends[np.isfinite(blends.violation) & (blends.violation > 0)]
        if len(outside) and self.space.continuous.size:
            self.add(project(Aim(self.assessor), outside, inequalities=True))


def _survivors(population: Scores, size: int) -> Scores:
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
