"""A local search of the continuous inputs, by SciPy's SLSQP on batched slopes."""

import warnings
from contextlib import suppress

import numpy as np
from scipy.optimize import minimize

from thermoq.models.batch import Floats
from thermoq.optim.aim import Aim
from thermoq.optim.budget import Exhausted
from thermoq.optim.conditions import Bools
from thermoq.optim.local.feasibility import restore
from thermoq.optim.local.jacobian import Slopes, slopes_at
from thermoq.optim.population import Scores

FIRST_STEP = 0.3
"""The cost is scaled so that SLSQP's first step is this long, in the unit cube."""
UNDEFINED = 1e8
"""The scaled cost of an undefined design, from which the line search backs away."""


def polish(aim: Aim, start: Scores, *, zoom: Floats | float = 1.0, tolerance: float | None = None) -> Scores:
    """The local optimum that `start` leads to. `zoom` shortens the scale on which each input moves."""
    if not start.defined or not aim.space.continuous.size:
        return start
    best = start
    for _ in range(3):
        run = _Run(aim, best, zoom, tolerance or aim.precision / (1000 if aim.plentiful else 30))
        found = run.solve()
        progressed = aim.clearly_beats(found, best)
        best = found if found.beats(best) else best
        if run.stranded and best.feasible:
            zoom = 0.1 * zoom
        elif run.converged or not progressed:
            break
    return best


def refine(aim: Aim, start: Scores) -> Scores:
    """Polish again, with each input on the scale of its own value, until nothing more is gained."""
    best = start
    for _ in range(4 if aim.space.continuous.size else 0):
        zoom = (10 * aim.space.magnitudes(best.point)).clip(1e-6, 1.0)
        before, best = best, polish(aim, best, zoom=zoom, tolerance=aim.precision / 1e4)
        if not best.beats(before, aim.precision):
            break
    return best


class _Ended(Exception):
    """SLSQP has converged, stalled, or left the region where the model is defined."""


class _Run:
    """One call of SLSQP, in moves from the start."""

    def __init__(self, aim: Aim, start: Scores, zoom: Floats | float, tolerance: float) -> None:
        self.aim, self.start, self.zoom, self.tolerance = aim, start, zoom, tolerance
        self.free = aim.space.continuous
        self.slopes = slopes_at(aim, start.point, zoom)
        self.best = self.here = self.slopes.here
        self.converged = False
        self.stranded = False
        """It ended outside the constraints, with no way back: its steps were too long."""
        self._ahead: Slopes | None = None
        self._at = self._sloped_at = np.zeros(len(self.free))
        self._calm, self._stalled, self._last, self._least = 0, 0, start, np.inf

    def solve(self) -> Scores:
        aim = self.aim
        if not self.here.defined:
            return self.start
        # A search that is cut short is usually just outside a constraint, and needs a few designs to get in.
        with aim.budget.holding(3 * aim.assessor.cases_each * bool(aim.equal.size)):
            exhausted = True
            with suppress(Exhausted):
                with suppress(_Ended), warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Values in x were outside bounds")
                    self._minimize()
                exhausted = False
        found = restore(aim, self.here if self.here.defined else self.slopes.here, self.slopes)
        self.stranded = not found.feasible
        if exhausted:
            raise Exhausted
        return found if found.beats(self.best) else self.best

    def _minimize(self) -> None:
        zoom, place = self.zoom, self.start.point[self.free]
        cost_scale = float(np.linalg.norm(self.slopes.cost * zoom)) / FIRST_STEP
        cost_scale = max(cost_scale, 1e-7 * abs(self.start.cost)) or self.aim.cost_scale
        norms = np.linalg.norm(self.slopes.excess * zoom, axis=1)
        self._scales = np.maximum(norms, 1e-3 * abs(self.start.excess[0])) + (norms == 0)

        def cost(move: Floats) -> float:
            scores = self._scores(move)
            return (scores.cost - self.start.cost) / cost_scale if scores.defined else UNDEFINED

        def constraint(kind: str, rows: Bools) -> dict[str, object]:
            scales = -self._scales[rows]

            def slack(move: Floats) -> Floats:
                scores = self._scores(move)
                return scores.excess[0, rows] / scales if scores.defined else -np.ones(len(scales))

            return {
                "type": kind,
                "fun": slack,
                "jac": lambda move: self._slopes(move).excess[rows] * zoom / scales[:, None],
            }

        equal = self.aim.equal
        kinds = (("eq", _independent(self.slopes.excess / self._scales[:, None], equal)), ("ineq", ~equal))
        result = minimize(
            cost,
            np.zeros(len(place)),
            jac=lambda move: self._slopes(move).cost * zoom / cost_scale,
            method="SLSQP",
            bounds=np.column_stack([-place / zoom, (1 - place) / zoom]),
            constraints=[constraint(kind, rows) for kind, rows in kinds if rows.any()],
            options={"maxiter": 60 + 6 * len(place), "ftol": self.tolerance * 1e-4},
        )
        self.converged = bool(result.success)

    def _point(self, move: Floats) -> Floats:
        point = self.start.point.copy()
        place = point[self.free] + move * self.zoom
        point[self.free] = np.where(place < 1e-13, 0.0, np.where(place > 1 - 1e-13, 1.0, place))
        return point

    def _scores(self, move: Floats) -> Scores:
        if (move != self._at).any():
            length = abs(move - self._sloped_at).max()
            full_step = self._at is self._sloped_at
            if not length > 1e-3 * self.tolerance:
                self.converged = full_step
                raise _Ended
            if self.aim.plentiful and full_step:  # It is usually taken, and its slopes cost no extra batch.
                self._ahead = slopes_at(self.aim, self._point(move), self.zoom)
                self.here = self._ahead.here
            else:
                self._ahead, self.here = None, self.aim.assess(self._point(move)[None])
            self._at = move.copy()
            if self.here.beats(self.best):
                self.best = self.here
        return self.here

    def _slopes(self, move: Floats) -> Slopes:
        if (move != self._sloped_at).any():
            self._judge(self._scores(move))
            self.slopes = self._ahead or slopes_at(self.aim, self.here.point, self.zoom)
            self._sloped_at = self._at
        return self.slopes

    def _judge(self, step: Scores) -> None:
        """End the run when steps stop paying. SLSQP's own test is absolute, and so depends on the start."""
        if not step.defined:
            raise _Ended
        excess = step.excess[0] / self._scales
        outside = np.max(np.where(self.aim.equal, abs(excess), excess), initial=0.0)
        inside = outside < max(10 * self.tolerance, 1e-7)
        calm = abs(step.cost - self._last.cost) <= self.tolerance * abs(step.cost)
        self._calm = self._calm + 1 if calm else 0
        self._stalled = 0 if inside or self.best.feasible or outside < 0.9 * self._least else self._stalled + 1
        self._last, self._least = step, min(self._least, outside)
        if self._calm >= (2 if inside else 4) or self._stalled >= 4 + len(self.free):
            self.converged = bool(inside)
            raise _Ended


def _independent(slopes: Floats, equal: Bools) -> Bools:
    """The equalities that say something new. SLSQP gives up on one that is constant or repeats others."""
    kept = np.zeros_like(equal)
    for index in np.flatnonzero(equal):
        kept[index] = True
        kept[index] = np.linalg.matrix_rank(slopes[kept], tol=1e-8) == kept.sum()
    return kept
