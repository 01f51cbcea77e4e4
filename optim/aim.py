"""One cost to make least, and the best design met on the way."""

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.assessor import Assessor
from thermoq.optim.budget import Exhausted
from thermoq.optim.population import Scores

CAP_TOLERANCE = 1e-5
"""A cap only steers the polish, so it need not be met exactly."""


class Aim:
    """The first objective, or a weighted sum of several, each of which may be capped.

    With weights, the sum comes first in `costs`, and the objectives themselves follow it.
    """

    def __init__(self, assessor: Assessor, weights: Floats | None = None, caps: Floats | None = None) -> None:
        self.assessor, self.space, self.budget = assessor, assessor.space, assessor.budget
        self.plentiful = assessor.plentiful
        self.equal = np.append(assessor.equal, np.zeros(0 if caps is None else len(caps), dtype=bool))
        self.precision = 1e-4 if assessor.sample else 1e-6
        """Two costs this close, as a fraction, are the same optimum."""
        self.best: Scores | None = None
        self.history: list[tuple[int, Scores]] = []
        """Each feasible design that was the best so far, after how many evaluations."""
        self._weights, self._caps = weights, caps

    @property
    def cost_scale(self) -> float:
        scales = self.assessor.cost_scales
        return float(scales[0] if self._weights is None else scales @ self._weights)

    def assess(self, points: Floats) -> Scores:
        scores = self.view(self.assessor.assess(points))
        self.note(scores)
        if len(scores) < len(points):
            raise Exhausted
        return scores

    def view(self, scores: Scores) -> Scores:
        """The assessor's scores, as this aim judges them."""
        if self._weights is None:
            return scores
        excess, violation = scores.excess, scores.violation
        if self._caps is None:
            total = (scores.costs * self._weights).sum(axis=1)
        else:
            over = (scores.costs - self._caps) * self._weights
            total, excess = 1 + over.sum(axis=1), np.hstack([excess, over])
            violation = violation + np.fmax(over - CAP_TOLERANCE, 0).sum(axis=1)
        return Scores(scores.points, np.column_stack([total, scores.costs]), excess, violation)

    def note(self, scores: Scores) -> None:
        best = scores.best()
        if self.best is None or best.beats(self.best):
            self.best = best
            if best.feasible and (not self.history or best.beats(self.history[-1][1], 1e-7)):
                self.history.append((self.budget.spent, best))

    def clearly_beats(self, one: Scores, other: Scores) -> bool:
        if not (one.feasible and other.feasible):
            return one.beats(other, 1e-3)
        # Around a cost of zero no fraction of it will do, unless nothing is left to polish.
        floor = 1e-3 * self.precision * self.cost_scale if self.space.continuous.size else 0.0
        return one.beats(other, self.precision) and other.cost - one.cost > floor
