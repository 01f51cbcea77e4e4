"""The designs that no other beats."""

from thermoq.optim.pareto.dominance import evenly, undominated
from thermoq.optim.population import Population, join

MOST, KEPT = 6000, 1500
"""An archive that outgrows the first is thinned to the second."""


class Archive:
    def __init__(self, designs: Population) -> None:
        self._nearest_miss = designs.best()
        self.front = designs[:0]
        """Feasible and undominated, in order of the first cost."""
        self.add(designs)

    @property
    def designs(self) -> Population:
        return self.front or self._nearest_miss

    def add(self, designs: Population) -> None:
        if not self.front:
            self._nearest_miss = join([self._nearest_miss, designs]).best()
        pool = join([self.front, designs[designs.violation == 0]])
        self.front = pool[undominated(pool.costs)]
        if len(self.front) > MOST:
            self.front = self.spread(KEPT)

    def spread(self, count: int) -> Population:
        return self.front[evenly(self.front.costs, count)]
