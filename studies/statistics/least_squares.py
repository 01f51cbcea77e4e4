"""Bounded least squares over columns of different units, and how well the answer is known.

Parameters are fractions of their ranges. `predict` takes a row of them for each trial, and gives a value by
trial, column and row.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.studies.statistics.intervals import student

Predict = Callable[[Floats], Floats]

STARTS = 3
REWEIGHINGS = 4
STEP = 1e-5
NORMAL_REACH = 1.959964
SINGULAR = 1e-6
"""A direction that moves the predictions less than this share of the strongest is lost in the differencing."""
CLEAR_EVIDENCE = 1.5
"""The gain in log-likelihood that decides between constant noise and noise that grows with the value."""
EVEN_PRECISION = 12.0
"""One over the variance of a value known only to lie in its range."""


class Noise(NamedTuple):
    """A measurement's standard deviation: in the column's unit, or as a share of the value."""

    size: float
    proportional: bool


@dataclass(frozen=True)
class Fitted:
    point: Floats
    predicted: Floats
    noise: Floats
    """The standard deviation of each measurement."""
    reach: Floats
    """The half-width of each parameter's interval; infinite where the data leave it free."""
    inflation: Floats
    """How many times wider that is than if the other parameters were known."""
    covariance: Floats
    """Of the normal distribution that has these intervals, narrowed by the ranges where the data say little."""
    misfit: float
    """The sum of squared residuals, each over its noise."""
    freedom: int


class Settled(NamedTuple):
    point: Floats
    noise: Floats
    likelihood: float


@dataclass(frozen=True)
class LeastSquares:
    predict: Predict
    measured: Floats
    given: list[Noise | None]

    def fit(self, starts: Floats) -> Fitted:
        """`starts` are points at which every measurement has a prediction."""
        typical = np.nanstd(self.measured, axis=1) + 1e-3 * np.nanmean(np.abs(self.measured), axis=1)
        columns = zip(self.given, typical, self.measured, strict=True)
        noise = np.stack([_deviations(stated or Noise(size, False), row) for stated, size, row in columns])
        best_first = np.argsort(self._misfit(starts, noise), kind="stable")
        ends = np.array([self._descend(start, noise) for start in starts[best_first[:STARTS]]])
        proportional: set[int] = set()
        best = self._settle(ends[self._misfit(ends, noise).argmin()], noise, proportional)
        rivals = [best]
        for column, row in enumerate(self.measured):
            if self.given[column] is None and np.nanmin(row) * np.nanmax(row) > 0:
                rivals.append(self._settle(best.point, best.noise, proportional | {column}))
                if rivals[-1].likelihood > best.likelihood + CLEAR_EVIDENCE:
                    best, proportional = rivals[-1], proportional | {column}
        point, noise, _ = best
        freedom = int(np.isfinite(self.measured).sum()) - len(point)
        t = student(freedom) if None in self.given else NORMAL_REACH
        reach, inflation, covariance = self._uncertainty(best, t)
        for rival in rivals:
            # Where the residuals leave the kind of noise open, take the wider interval.
            if rival is not best and rival.likelihood > best.likelihood - CLEAR_EVIDENCE:
                wider = np.fmax(reach, np.hypot(self._uncertainty(rival, t)[0], rival.point - point))
                growth = np.divide(wider, reach, out=np.ones(len(point)), where=wider < 1)
                reach, covariance = wider, covariance * np.outer(growth, growth)
        misfit = float(self._misfit(point[None], noise)[0])
        return Fitted(point, self.predict(point[None])[0], noise, reach, inflation, covariance, misfit, freedom)

    def _uncertainty(self, found: Settled, t: float) -> tuple[Floats, Floats, Floats]:
        return _uncertainty(_jacobian(partial(self._residuals, noise=found.noise), found.point), t)

    def _residuals(self, points: Floats, noise: Floats) -> Floats:
        return ((self.predict(points) - self.measured) / noise)[:, ~np.isnan(self.measured)]

    def _misfit(self, points: Floats, noise: Floats) -> Floats:
        return np.asarray((self._residuals(points, noise) ** 2).sum(axis=1))

    def _descend(self, start: Floats, noise: Floats) -> Floats:
        from scipy.optimize import least_squares

        residuals = partial(self._residuals, noise=noise)
        stops = {"ftol": 1e-11, "xtol": 1e-11, "gtol": 1e-11, "max_nfev": 200}
        found = least_squares(
            lambda x: residuals(x[None])[0], start, partial(_jacobian, residuals), (0, 1), x_scale="jac", **stops
        )
        return np.asarray(found.x)

    def _settle(self, point: Floats, noise: Floats, proportional: set[int]) -> Settled:
        """Weigh each column by the noise that its residuals show, and fit again, until the weights stand still."""
        seen = ~np.isnan(self.measured)
        freedom_share = 1 - len(point) / seen.sum()  # the fit has used up some of the residuals' freedom
        for _ in range(REWEIGHINGS):
            before, noise = noise, np.empty_like(noise)
            for column, predicted in enumerate(self.predict(point[None])[0]):
                shape = np.abs(predicted) + 1e-100 if column in proportional else 1.0
                shown = np.sqrt(np.nanmean(((self.measured[column] - predicted) / shape) ** 2) / freedom_share)
                noise[column] = _deviations(self.given[column] or Noise(shown, column in proportional), predicted)
            if np.ptp((noise / before)[seen]) < 1e-3 * np.mean((noise / before)[seen]):
                break
            point = self._descend(point, noise)
        return Settled(point, noise, float(-np.log(noise[seen]).sum() - self._misfit(point[None], noise)[0] / 2))


def _deviations(noise: Noise, values: Floats) -> Floats:
    """Never zero, so that data with no noise at all can still be weighed."""
    sizes = np.abs(values) if noise.proportional else np.ones(len(values))
    return np.asarray(np.fmax(noise.size * sizes, 1e-12 * np.nanmax(np.abs(values)) + 1e-100))


def _jacobian(residuals: Callable[[Floats], Floats], point: Floats) -> Floats:
    """Central differences in one batch; one-sided at a bound, or beside a case with no solution."""
    steps = np.diag(STEP * np.clip(point, 1e-2, 1))
    up, down = np.minimum(point + steps, 1), np.maximum(point - steps, 0)
    here, above, below = np.split(residuals(np.vstack([point, up, down])), [1, 1 + len(point)])
    width = np.diag(up - point)[:, None] * np.isfinite(above) + np.diag(point - down)[:, None] * np.isfinite(below)
    change = np.where(np.isfinite(above), above, here) - np.where(np.isfinite(below), below, here)
    return np.asarray(np.divide(change, width, out=np.zeros_like(change), where=width > 0)).T


def _uncertainty(jacobian: Floats, t: float) -> tuple[Floats, Floats, Floats]:
    strength = np.linalg.norm(jacobian, axis=0)
    felt = strength > 1e-9 * strength.max()
    strength = np.where(felt, strength, 1.0)
    _, sizes, directions = np.linalg.svd(jacobian * felt / strength, full_matrices=False)
    known = sizes > SINGULAR
    free = (np.abs(directions[~known]) > 1e-3).any(axis=0)
    inflation = np.where(free, np.inf, np.linalg.norm(directions[known] / sizes[known, None], axis=0))
    informative = (sizes * known)[:, None] * directions * strength * NORMAL_REACH / t
    _, sizes, directions = np.linalg.svd(informative)
    return t * inflation / strength, inflation, directions.T / (sizes**2 + EVEN_PRECISION) @ directions
