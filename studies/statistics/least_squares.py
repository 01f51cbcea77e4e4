"""A least-squares fit to columns of different units and noise, and how well it is known to first order."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats
from thermoq.optim.numerics.proportion import Z_95
from thermoq.studies.statistics.fitted_ranges import FittedRanges
from thermoq.studies.statistics.intervals import student
from thermoq.studies.statistics.levenberg_marquardt import EPSILON, SumOfSquares, descend, misfit_of
from thermoq.studies.statistics.multistart_fit import (
    AGREEING,
    CLOSE_FIT,
    THOROUGH,
    Effort,
    Multistart,
    margin,
    off_centre,
)

REWEIGHINGS = 12
POLISHING_STEPS = 500
SINGULAR = 1e-7
"""A direction that moves the predictions less than this share of the strongest is lost in the differencing."""
SMALLEST_SHARE = 1e-9
"""Relative noise is taken of at least this share of a column's largest value, so that a zero can be weighed."""


class Noise(NamedTuple):
    """A measurement's standard deviation: in the column's unit, or as a share of the value. None if unknown."""

    size: float | None = None
    relative: bool = False


@dataclass(frozen=True)
class Regression:
    """Measurements end to end, column after column, and the model that is to give them."""

    predict: Callable[[Floats], Floats]
    """A row of predictions for each row of values of the fitted inputs."""
    measured: Floats
    columns: NDArray[np.intp]
    """Which column each measurement is of."""
    noise: list[Noise]
    ranges: FittedRanges

    @cached_property
    def estimated(self) -> NDArray[np.bool_]:
        """The measurements whose noise is to come from the residuals."""
        return np.array([noise.size is None for noise in self.noise])[self.columns]

    def deviations(self, predicted: Floats | None = None) -> Floats:
        """Each measurement's standard deviation. Before any fit, a column's own spread stands in for an unknown one."""
        deviations = np.empty(len(self.measured))
        freedom_share = 1 - len(self.ranges.low) / len(self.measured)  # the fit uses up some of the residuals' freedom
        for column, (size, relative) in enumerate(self.noise):
            own = self.columns == column
            measured = self.measured[own]
            largest = np.abs(measured).max() or 1.0
            shape = np.full(len(measured), 1.0)
            if relative:
                values = np.abs(measured if predicted is None else predicted[own])
                shape = np.maximum(values, SMALLEST_SHARE * largest)
                if predicted is None:
                    shape[values == 0] = largest
            if size is None and predicted is None:
                size = 1.0 if relative else measured.std() + 1e-3 * largest
            elif size is None and predicted is not None:
                size = np.sqrt(np.mean(((measured - predicted[own]) / shape) ** 2) / freedom_share)
            # Never zero, so that data with no noise at all can still be weighed.
            deviations[own] = np.maximum(size * shape, EPSILON * (shape if relative else largest))
        return deviations

    def squares(self, noise: Floats | None = None) -> SumOfSquares:
        deviations = self.deviations() if noise is None else noise

        def residuals(points: Floats) -> Floats:
            with np.errstate(over="ignore"):
                return (self.predict(self.ranges.values(points)) - self.measured) / deviations

        means = np.bincount(self.columns, self.measured) / np.bincount(self.columns)
        size = _rms(self.measured / deviations) or 1.0
        spread = min(_rms((self.measured - means[self.columns]) / deviations), size) + 1e-3 * size
        return SumOfSquares(residuals, spread, EPSILON * size)

    def squares_near(self, point: Floats, deviations: Floats) -> SumOfSquares:
        """With the rounding that the model shows there."""
        values = self.ranges.values(point)
        own_size = np.abs(values / self.ranges.stretch(values))
        direction = np.where(own_size > 0, np.minimum(own_size, 1), 1) * np.linspace(1, 0.6, len(point))
        return self.squares(deviations).with_rounding_at(point, direction)


@dataclass(frozen=True)
class Fitted:
    regression: Regression
    values: Floats
    predicted: Floats
    deviations: Floats
    squares: SumOfSquares
    slopes: Floats
    """Of the weighted residuals, by the shares of the ranges."""
    converged: bool
    starts: int
    agreeing: int
    others: list[tuple[Floats, float]]
    """Where other descents ended with nearly as good a fit, and by how much their chi-square is higher."""

    @property
    def sure(self) -> bool:
        return self.converged and self.agreeing >= AGREEING

    @cached_property
    def residuals(self) -> Floats:
        """Measured less fitted, over the noise."""
        return (self.regression.measured - self.predicted) / self.deviations

    @property
    def freedom(self) -> int:
        return len(self.predicted) - len(self.values)

    @cached_property
    def _spectrum(self) -> tuple[Floats, Floats, Floats, NDArray[np.bool_]]:
        """The Jacobian's column lengths; and with unit columns, its singular values, their axes, and which count."""
        strength = np.linalg.norm(self.slopes, axis=0)
        ranges = self.regression.ranges
        across_range = strength * np.maximum((ranges.high - ranges.low) / ranges.stretch(self.values), 1)
        felt = across_range > 1e3 * EPSILON ** (2 / 3) * self.squares.spread
        strength = np.where(felt, strength, 1.0)
        _, sizes, axes = np.linalg.svd(self.slopes * felt / strength, full_matrices=False)
        return strength, sizes, axes, sizes > SINGULAR

    @cached_property
    def inflation(self) -> Floats:
        """How many times wider each interval is than if the other inputs were known."""
        _, sizes, axes, known = self._spectrum
        free = (np.abs(axes[~known]) > 1e-3).any(axis=0)
        return np.where(free, np.inf, np.linalg.norm(axes[known] / sizes[known, None], axis=0))

    @cached_property
    def standard_errors(self) -> Floats:
        """Infinite where the data leave an input free."""
        return self.inflation / self._spectrum[0] * self.regression.ranges.stretch(self.values)

    @cached_property
    def half_widths(self) -> Floats:
        """Of the 95 % intervals."""
        return self.standard_errors * (student(self.freedom) if self.regression.estimated.any() else Z_95)

    @cached_property
    def correlation(self) -> Floats:
        _, sizes, axes, _ = self._spectrum
        root = axes / np.maximum(sizes, SINGULAR)[:, None]
        root /= np.linalg.norm(root, axis=0)
        return np.asarray((root.T @ root).clip(-1, 1))

    @property
    def rivals(self) -> list[tuple[Floats, float]]:
        """The other minima that lie well outside the intervals."""
        least = 1e-6 * self.regression.ranges.stretch(self.values)
        return [other for other in self.others if (np.abs(other[0] - self.values) > 2 * self.half_widths + least).any()]


def fit(
    whole: Regression, sample: Regression, first: Floats, effort: Effort, rng: np.random.Generator
) -> Fitted | None:
    """Search on a `sample` of the measurements, from the points `first`. Then polish on the `whole`.

    None if nothing that the search found gives every measurement a solution.
    """
    deviations = sample.deviations()
    likeliest = first[misfit_of(sample.squares(deviations).residuals(first)).argmin()]
    found = Multistart(sample.squares_near(likeliest, deviations), sample.ranges, effort, rng).search(first)
    points, ranges, rows = found.finalists, whole.ranges, len(whole.measured)
    # Within 1e-7 standard errors of the minimum, or 1e-5 where cases are dear.
    tolerance = (1e-14 if effort is THOROUGH else 1e-10) / rows
    deviations = whole.deviations()
    for _ in range(REWEIGHINGS):
        squares = whole.squares_near(points[0], deviations)
        ends = descend(squares, points, tolerance=tolerance, iterations=POLISHING_STEPS, central=True)
        if np.isinf(ends.misfits.min()):
            return None
        level = ends.misfits.min() + margin(squares, ends.misfits.min(), rows)
        order = np.lexsort((off_centre(ends.points), ~ends.converged, np.maximum(ends.misfits, level)))
        points, misfits, converged = ends.points[order], ends.misfits[order], ends.converged[order]
        predicted = whole.predict(ranges.values(points[:1]))[0]
        before, deviations = deviations, whole.deviations(predicted)
        ratios = before / deviations
        exact = misfits[0] < rows * (1e-10 * squares.spread) ** 2
        if exact or np.ptp(ratios) < 1e-4 * ratios.mean():
            break
    # Residuals finer than the model's own rounding are luck, and no measure of the noise.
    deviations = deviations * np.where(whole.estimated, max(squares.rounding * _rms(ratios), 1), 1)
    rescaling, plain = _rms(before / deviations), whole.squares(deviations)
    squares = replace(plain, rounding=max(squares.rounding * rescaling, plain.rounding))
    excess = (np.maximum(misfits, level) - level) * rescaling**2
    return Fitted(
        regression=whole,
        values=ranges.values(points[0]),
        predicted=predicted,
        deviations=deviations,
        squares=squares,
        slopes=squares.slopes(points[:1], (predicted - whole.measured)[None] / deviations)[0][0],
        converged=bool(converged[0]),
        starts=found.starts,
        agreeing=found.agreeing,
        others=[
            (ranges.values(points[place]), float(excess[place]))
            for place in range(1, len(points))
            if converged[place] and excess[place] < CLOSE_FIT
        ],
    )


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
