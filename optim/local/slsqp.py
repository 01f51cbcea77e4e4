"""A local search of the continuous inputs, by SciPy's SLSQP on batched gradients."""

import warnings
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from thermoq.models.batch import Floats
from thermoq.optim.budget import Exhausted
from thermoq.optim.conditions import Bools
from thermoq.optim.local.feasibility import restore
from thermoq.optim.local.linearization import Linearization, linearize
from thermoq.optim.population import Population
from thermoq.optim.subproblem import Subproblem

FIRST_STEP = 0.3
"""The cost is scaled so that SLSQP's first step is this long, in the unit cube."""
UNDEFINED = 1e8
"""The scaled cost of an undefined design, from which the line search backs away."""
FINER, PLENTIFUL_FINER, FINEST = 30, 1000, 10_000
"""A run ends when its steps gain this many times less than what tells two optima apart."""
MOST_UNDEFINED = 12
"""A run that steps on more undefined designs is creeping along their edge, which an evolution follows better."""
HOPELESS = 0.01
"""A run also ends when its steps close less than this share of the gap to the best design so far."""
CALM_INSIDE, CALM_OUTSIDE, STALLED = 2, 4, 0.9
"""Steps with no gain that end a run. Outside the constraints, a step that leaves 0.9 of the violation has stalled."""
FAR = 0.01
ITERATIONS, ITERATIONS_AN_INPUT = 60, 6
ZOOM = 10
"""A stranded run is repeated with steps so much shorter. A refinement moves each input by so many times its value."""
RESTORING_DESIGNS = 3
"""Kept back, since a run that is cut short is usually just outside a constraint."""
RESTARTS = 3
"""A run that fails or stalls begins again from its best design, with a fresh estimate of the curvature."""


def polish(
    subproblem: Subproblem, start: Population, *, zoom: Floats | float = 1.0, tolerance: float | None = None
) -> Population:
    """The local optimum that `start` leads to. `zoom` shortens the scale on which each input moves."""
    if not start.defined or not subproblem.space.continuous.size:
        return start
    best, finer = start, PLENTIFUL_FINER if subproblem.scorer.plentiful else FINER
    for _ in range(RESTARTS):
        run = _Run(subproblem, best, zoom, tolerance or subproblem.precision / finer)
        found = run.solve()
        progressed = subproblem.clearly_beats(found, best)
        best = found if found.beats(best) else best
        if run.stranded and best.feasible:
            zoom = zoom / ZOOM
        elif run.converged or not progressed:
            break
    return best


def refine(subproblem: Subproblem, start: Population) -> Population:
    """Polish again, with each input on the scale of its own value, until nothing more is gained."""
    best = start
    for _ in range(RESTARTS + 1 if subproblem.space.continuous.size else 0):
        zoom = (ZOOM * subproblem.space.magnitudes(best.point)).clip(1e-6, 1.0)
        before, best = best, polish(subproblem, best, zoom=zoom, tolerance=subproblem.precision / FINEST)
        if not best.beats(before, subproblem.precision):
            break
    return best


class _Ended(Exception):
    """SLSQP has converged, stalled, or left the region where the model is defined."""


class _Run:
    """One call of SLSQP, in moves from the start."""

    def __init__(self, subproblem: Subproblem, start: Population, zoom: Floats | float, tolerance: float) -> None:
        self._whole, self.start, self.zoom, self.tolerance = subproblem, start, zoom, tolerance
        scorer = subproblem.scorer
        kept_back = RESTORING_DESIGNS * scorer.cases_each if subproblem.equalities.size and not scorer.plentiful else 0
        self.subproblem = replace(subproblem, scorer=scorer.reserving(kept_back)) if kept_back else subproblem
        self.free = subproblem.space.continuous
        self.linear = linearize(subproblem, start.point, zoom)
        self.best = self.here = self.linear.design
        self._rival, self.converged = subproblem.best, False
        self.stranded = False
        """It ended outside the constraints with no way back, or far away with no gain: its steps were too long."""
        self._undefined = 0
        self._ahead: Linearization | None = None
        self._at = self._linearized_at = np.zeros(len(self.free))
        self._calm, self._stalled, self._last, self._least = 0, 0, start, np.inf

    def solve(self) -> Population:
        if not self.here.defined:
            return self.start
        exhausted = True
        with suppress(Exhausted):
            with suppress(_Ended), warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Values in x were outside bounds")
                self._minimize()
            exhausted = False
        found = restore(self._whole, self.here if self.here.defined else self.linear.design, self.linear)
        wandered = abs(found.point - self.start.point).max() > FAR and not self._whole.clearly_beats(found, self.start)
        self.stranded = not found.feasible or wandered
        if exhausted:
            raise Exhausted
        return found if found.beats(self.best) else self.best

    def _minimize(self) -> None:
        zoom, place = self.zoom, self.start.point[self.free]
        cost_scale = float(np.linalg.norm(self.linear.gradient * zoom)) / FIRST_STEP
        cost_scale = max(cost_scale, 1e-7 * abs(self.start.cost)) or self.subproblem.cost_scale
        norms = np.linalg.norm(self.linear.jacobian * zoom, axis=1)
        self._scales = np.maximum(norms, 1e-3 * abs(self.start.constraint_values[0])) + (norms == 0)

        def cost(move: Floats) -> float:
            design = self._design(move)
            return (design.cost - self.start.cost) / cost_scale if design.defined else UNDEFINED

        def constraint(kind: str, rows: Bools) -> dict[str, object]:
            scales = -self._scales[rows]

            def slack(move: Floats) -> Floats:
                design = self._design(move)
                return design.constraint_values[0, rows] / scales if design.defined else -np.ones(len(scales))

            return {
                "type": kind,
                "fun": slack,
                "jac": lambda move: self._linearized(move).jacobian[rows] * zoom / scales[:, None],
            }

        equal = self.subproblem.equalities
        kinds = (("eq", _independent(self.linear.jacobian / self._scales[:, None], equal)), ("ineq", ~equal))
        result = minimize(
            cost,
            np.zeros(len(place)),
            jac=lambda move: self._linearized(move).gradient * zoom / cost_scale,
            method="SLSQP",
            bounds=np.column_stack([-place / zoom, (1 - place) / zoom]),
            constraints=[constraint(kind, rows) for kind, rows in kinds if rows.any()],
            options={"maxiter": ITERATIONS + ITERATIONS_AN_INPUT * len(place), "ftol": self.tolerance * 1e-4},
        )
        self.converged = bool(result.success)

    def _point(self, move: Floats) -> Floats:
        point = self.start.point.copy()
        place = point[self.free] + move * self.zoom
        point[self.free] = np.where(place < 1e-13, 0.0, np.where(place > 1 - 1e-13, 1.0, place))
        return point

    def _design(self, move: Floats) -> Population:
        if (move != self._at).any():
            length = abs(move - self._linearized_at).max()
            full_step = self._at is self._linearized_at
            if self._undefined > MOST_UNDEFINED:
                raise _Ended
            if not length > 1e-3 * self.tolerance:
                self.converged = full_step
                raise _Ended
            if self.subproblem.scorer.plentiful and full_step:  # It is usually taken: fetch its gradient too.
                self._ahead = linearize(self.subproblem, self._point(move), self.zoom)
                self.here = self._ahead.design
            else:
                self._ahead, self.here = None, self.subproblem.score(self._point(move)[None])
            self._at, self._undefined = move.copy(), self._undefined + (not self.here.defined)
            if self.here.beats(self.best):
                self.best = self.here
        return self.here

    def _linearized(self, move: Floats) -> Linearization:
        if (move != self._linearized_at).any():
            self._judge(self._design(move))
            self.linear = self._ahead or linearize(self.subproblem, self.here.point, self.zoom)
            self._linearized_at = self._at
        return self.linear

    def _judge(self, step: Population) -> None:
        """End the run when steps stop paying. SLSQP's own test is absolute, and so depends on the start."""
        if not step.defined:
            raise _Ended
        values = step.constraint_values[0] / self._scales
        outside = np.max(np.where(self.subproblem.equalities, abs(values), values), initial=0.0)
        inside = outside < max(10 * self.tolerance, 1e-7)
        behind = step.cost - self._rival.cost if self._rival.feasible else 0.0
        calm = abs(step.cost - self._last.cost) <= max(self.tolerance * abs(step.cost), HOPELESS * behind)
        self._calm = self._calm + 1 if calm else 0
        self._stalled = 0 if inside or self.best.feasible or outside < STALLED * self._least else self._stalled + 1
        self._last, self._least = step, min(self._least, outside)
        if self._calm >= (CALM_INSIDE if inside else CALM_OUTSIDE) or self._stalled >= CALM_OUTSIDE + len(self.free):
            self.converged = bool(inside)
            raise _Ended


def _independent(jacobian: Floats, equal: Bools) -> Bools:
    """The equalities that say something new. SLSQP gives up on one that is constant or repeats others."""
    kept = np.zeros_like(equal)
    for index in np.flatnonzero(equal):
        kept[index] = True
        kept[index] = np.linalg.matrix_rank(jacobian[kept], tol=1e-8) == kept.sum()
    return kept
