"""Bounded least squares in the unit cube, by Levenberg and Marquardt's method, from many starts at once.

SciPy follows one start at a time, and so hands the model one trial at a time. Here all starts step in one batch.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats
from thermoq.optim.numerics.finite_differences import jacobian
from thermoq.optim.numerics.rounding import PROBE, PROBE_LENGTHS, scatter_along

EPSILON = float(np.finfo(float).eps)
HUGE = 1e100
"""A larger residual counts as no solution, so that no sum of squares overflows."""
PATIENCE = 8
"""A descent ends after this many steps that were refused, or gained no more than rounding."""
STEP_LIMITS = 1e-14, 0.05
"""Of a difference step, as a share of the range."""
OVERSTEP = {True: 4.0, False: 100.0}
"""How many times too long a step may be: for central differences, and for the one-sided ones that only explore."""
COARSEST = 0.05
"""Scatter above this share of the data's spread is no rounding: the model is rugged there."""


@dataclass(frozen=True)
class SumOfSquares:
    function: Callable[[Floats], Floats]
    """A row of weighted residuals for each point; NaN where the model has no solution."""
    spread: float
    """The standard deviation of the weighted measurements."""
    rounding: float
    """The root mean square error of a residual from the model's own arithmetic or printing."""

    @property
    def rough(self) -> bool:
        """One-sided differences would keep fewer than five digits, too few to follow a narrow valley."""
        return self.rounding > 1e-10 * self.spread

    def residuals(self, points: Floats) -> Floats:
        found = self.function(points)
        return np.where(np.abs(found) < HUGE, found, np.nan)

    def jitter(self, misfit: Floats | float, count: int) -> Floats:
        """How far rounding alone can move a sum of squares."""
        return np.asarray(4 * self.rounding * np.sqrt(misfit) + count * self.rounding**2 + 8 * EPSILON * misfit)

    def with_rounding_at(self, point: Floats, direction: Floats) -> "SumOfSquares":
        """Measure the rounding as the scatter about a quartic along a short line, over all the residuals."""
        for length in PROBE_LENGTHS:
            line = self.residuals(point + np.outer(PROBE, np.where(point > 0.5, -length, length) * direction))
            if np.isnan(line).any():
                break
            scatter = math.sqrt(np.mean(scatter_along(line, 4) ** 2))
            if scatter > COARSEST * self.spread:
                break
            moving = (np.diff(line, axis=0) != 0).mean()
            if moving > 0.5 or 0 < scatter < 1e3 * self.rounding or length == PROBE_LENGTHS[-1]:
                return replace(self, rounding=max(scatter, self.rounding))
        return self

    def steps(self, slopes: Floats | None = None, misfit: Floats | float = 0.0, *, central: bool = True) -> Floats:
        """Difference steps that balance rounding against curvature, given the last Jacobian as [.., residual, input].

        Each is to move the predictions by the cube root of the relative rounding; for one-sided differences, its
        square root. That holds however wide a range is beside the value in it.
        """
        share = (self.rounding / self.spread) ** (1 / 3 if central else 1 / 2)
        longest = min(10 * share, STEP_LIMITS[1])
        if slopes is None:
            return np.asarray(min(share, longest))
        size = np.maximum(self.spread * math.sqrt(slopes.shape[-2]), np.sqrt(misfit))[..., None]
        strength = np.linalg.norm(slopes, axis=-2) + 1 / HUGE
        return np.asarray(np.clip(share * size / strength / 2, STEP_LIMITS[0], longest))

    def slopes(
        self, points: Floats, residuals: Floats, steps: Floats | None = None, *, central: bool = True
    ) -> tuple[Floats, Floats]:
        """The Jacobian at each point, taken again while its steps prove far too long; and the steps for next time."""
        steps = np.full(points.shape, self.steps(central=central) if steps is None else steps)
        slopes, at = np.empty((*residuals.shape, points.shape[1])), np.arange(len(points))
        for _ in range(3):
            used = steps[at]
            slopes[at] = jacobian(self.residuals, points[at], used, central=central, values=residuals[at])
            steps[at] = self.steps(slopes[at], misfit_of(residuals[at]), central=central)
            if not (at := at[(used > OVERSTEP[central] * steps[at]).any(axis=1)]).size:
                break
        return slopes, steps


class Descents(NamedTuple):
    points: Floats
    misfits: Floats
    converged: NDArray[np.bool_]


def misfit_of(residuals: Floats) -> Floats:
    """Infinite where a residual is missing."""
    return np.asarray(np.nan_to_num(np.einsum("...n,...n", residuals, residuals), nan=np.inf, posinf=np.inf))


def descend(
    squares: SumOfSquares,
    starts: Floats,
    *,
    tolerance: float,
    iterations: int,
    central: bool,
    pinned: NDArray[np.bool_] | None = None,
) -> Descents:
    """Each start goes on until a Gauss–Newton step promises less than `tolerance` of its misfit.

    `pinned` marks, for each start, the inputs that are to stay where they are.
    """
    movable = np.ones(starts.shape, bool) if pinned is None else ~pinned
    points = starts.copy()
    residuals = squares.residuals(points)
    misfits, (count, size), rows = misfit_of(residuals), points.shape, residuals.shape[1]
    slopes, steps = np.zeros((count, rows, size)), np.full(points.shape, squares.steps(central=central))
    damping, idle = np.full(count, 0.1), np.zeros(count, int)
    running, moved, converged = np.isfinite(misfits), np.ones(count, bool), np.zeros(count, bool)
    for _ in range(iterations * running.any()):
        if (stale := running & moved).any():
            slopes[stale], steps[stale] = squares.slopes(points[stale], residuals[stale], steps[stale], central=central)
        at = np.flatnonzero(running)
        linear = _Linearised(points[at], residuals[at], slopes[at], movable[at])
        jitter, promised = squares.jitter(misfits[at], rows), linear.promise()
        arrived = promised <= tolerance * misfits[at] + size * squares.rounding**2
        stalled = idle[at] >= PATIENCE
        # To stall within two standard errors of where the slopes point is to arrive.
        converged[at] = arrived | (stalled & (promised <= 4 * misfits[at] / rows + 4 * jitter))
        going = ~(arrived | stalled)
        running[at], at, jitter = going, at[going], jitter[going]
        if not at.size:
            break
        linear = _Linearised(points[at], residuals[at], slopes[at], movable[at])
        trials, found, expected = linear.try_step(squares, damping[at] * misfits[at])
        gain = misfits[at] - misfit_of(found)
        moved[at] = better = gain > -jitter
        foreseen, poor = gain > 0.6 * expected - jitter, gain < 0.25 * expected - jitter
        damping[at] *= np.select([~better, poor, foreseen], [4.0 * 2.0 ** idle[at], 2.0, 0.15], 1.0)
        # Heavy damping gains little, but that is no reason to stop while it is still being eased.
        easing = better & foreseen & (expected < 0.1 * promised[going]) & (damping[at] > 1e-30)
        idle[at] = np.where(gain > np.maximum(jitter, tolerance * misfits[at]), 0, idle[at] + ~easing)
        points[at[better]], residuals[at[better]] = trials[better], found[better]
        misfits[at[better]] = misfit_of(found[better])
    return Descents(points, misfits, converged)


class _Linearised:
    """The residuals as linear functions about each point."""

    def __init__(self, points: Floats, residuals: Floats, slopes: Floats, movable: NDArray[np.bool_]) -> None:
        self.points, self.residuals, self.slopes = points, residuals, slopes
        self.normal = slopes.swapaxes(1, 2) @ slopes
        self.gradient = self._project(residuals)
        self.free = movable & ~self._blocked(-self.gradient)

    def promise(self) -> Floats:
        return np.asarray(-(self._solve(self.gradient, np.zeros(len(self.points))) * self.gradient).sum(axis=1))

    def try_step(self, squares: SumOfSquares, damping: Floats) -> tuple[Floats, Floats, Floats]:
        """The next points, their residuals, and the gain that the linear model expected.

        A step that disappoints is corrected once for the curvature that it met, which lets it follow a bent valley.
        """
        self.free &= ~self._blocked(self._solve(self.gradient, damping))
        trials = (self.points + self._solve(self.gradient, damping)).clip(0, 1)
        foreseen = self.residuals + (self.slopes @ (trials - self.points)[..., None])[..., 0]
        found, before = squares.residuals(trials), misfit_of(self.residuals)
        expected, misfits = before - misfit_of(foreseen), misfit_of(found)
        correction = self._solve(self._project(np.nan_to_num(found - foreseen)), damping)
        slight = np.linalg.norm(correction, axis=1) < np.linalg.norm(trials - self.points, axis=1)
        short = before - misfits < 0.6 * expected - squares.jitter(before, found.shape[1])
        if (at := np.flatnonzero(short & slight & np.isfinite(misfits))).size:
            corrected = (trials[at] + correction[at]).clip(0, 1)
            again = squares.residuals(corrected)
            better = misfit_of(again) < misfits[at]
            trials[at[better]], found[at[better]] = corrected[better], again[better]
        return trials, found, expected

    def _project(self, residuals: Floats) -> Floats:
        return (residuals[:, None] @ self.slopes)[:, 0]

    def _blocked(self, moves: Floats) -> NDArray[np.bool_]:
        return ((self.points <= 0) & (moves < 0)) | ((self.points >= 1) & (moves > 0))

    def _solve(self, gradient: Floats, damping: Floats) -> Floats:
        """Scaled to a unit diagonal, with just enough added to it that inputs which act alike leave it regular."""
        diagonal = np.diagonal(self.normal, axis1=1, axis2=2) + damping[:, None]
        scale = self.free / np.sqrt(diagonal + 1 / HUGE)
        matrix = self.normal * scale[:, :, None] * scale[:, None, :]
        places = np.arange(gradient.shape[1])
        matrix[:, places, places] = 1 + 100 * EPSILON
        return np.asarray(-scale * np.linalg.solve(matrix, (scale * gradient)[..., None])[..., 0])
