"""One cost to make least, as a local search or an evolution sees it, and the best design met on the way."""

from dataclasses import dataclass, field

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import tolerances
from thermoq.optim.budget import Exhausted
from thermoq.optim.conditions import Bools
from thermoq.optim.design_space import DesignSpace
from thermoq.optim.population import Population
from thermoq.optim.scoring import Scorer

CAP_TOLERANCE = 1e-5
"""A cap only steers the polish, so it need not be met exactly."""
CLEARLY_LESS_VIOLATION = 1e-3
"""Nearest misses are polished less exactly than optima are."""

History = list[tuple[int, Population]]
"""Each design that was the best so far, after how many evaluations."""


@dataclass(frozen=True)
class Subproblem:
    """The first objective; or a weighted sum of all, each of which may be capped. The sum is then the first cost."""

    scorer: Scorer
    weights: Floats | None = None
    caps: Floats | None = None
    history: History = field(default_factory=list)

    @property
    def space(self) -> DesignSpace:
        return self.scorer.space

    @property
    def best(self) -> Population:
        return self.history[-1][1]

    @property
    def equalities(self) -> Bools:
        own = self.scorer.equalities
        return own if self.caps is None else np.append(own, np.zeros(len(self.caps), dtype=bool))

    @property
    def precision(self) -> float:
        return tolerances.SAME_SAMPLED_COST if self.scorer.sample else tolerances.SAME_COST

    @property
    def cost_scale(self) -> float:
        scales = self.scorer.cost_scales
        return float(scales[0] if self.weights is None else scales @ self.weights)

    def score(self, points: Floats) -> Population:
        designs = self.adopt(self.scorer.score(points))
        if len(designs) < len(points):
            raise Exhausted
        return designs

    def adopt(self, designs: Population) -> Population:
        """The scorer's designs as this subproblem judges them. The best of them may enter the history."""
        if self.weights is not None:
            values, violation = designs.constraint_values, designs.violation
            if self.caps is None:
                total = designs.costs @ self.weights
            else:
                over = (designs.costs - self.caps) * self.weights
                total, values = 1 + over.sum(axis=1), np.hstack([values, over])
                violation = violation + np.fmax(over - CAP_TOLERANCE, 0).sum(axis=1)
            designs = Population(designs.points, np.column_stack([total, designs.costs]), values, violation)
        best = designs.best()
        if not self.history or best.beats(self.best):
            self.history.append((self.scorer.budget.meter.cases, best))
        return designs

    def plain(self, designs: Population) -> Population:
        """The inverse of `adopt`, for designs that keep within the caps."""
        values = designs.constraint_values[:, : len(self.scorer.equalities)]
        return Population(designs.points, designs.costs[:, int(self.weights is not None) :], values, designs.violation)

    def clearly_beats(self, one: Population, other: Population) -> bool:
        if not (one.feasible and other.feasible):
            return one.beats(other, CLEARLY_LESS_VIOLATION)
        # Around a cost of zero no fraction of it will do, unless nothing is left to polish.
        floor = 1e-3 * self.precision * self.cost_scale if self.space.continuous.size else 0.0
        return one.beats(other, self.precision) and other.cost - one.cost > max(floor, self._blur(one))

    def _blur(self, design: Population) -> float:
        """The difference that rounding alone can make between this cost and another polished one."""
        rounding = self.scorer.rounding
        if rounding is None or self.weights is not None:
            return 0.0
        reach = 2 * tolerances.WITHIN_ROUNDING  # Either design may be out by that much.
        shares = rounding.constraints / self.scorer.constraint_scales
        binding = shares[design.constraint_values[0] > -reach * shares]
        # A smaller cost may be printed to more decimals.
        shrinkage = min(abs(design.cost) / max(abs(rounding.at_costs[0]), 1e-300), 1.0)
        return float(reach * shrinkage * max(rounding.costs[0], binding.max(initial=0.0) * self.cost_scale))
