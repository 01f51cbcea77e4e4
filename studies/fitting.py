"""Bounded least squares over columns of different units, and how well the answer is known.

Parameters are fractions of their ranges. `predict` takes a row of them for each trial, and gives a value by
trial, column and row.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.studies.intervals import student

Predict = Callable[[Floats], Floats]

STARTS = 3
REWEIGHINGS = 4
STEP = 1e-5
SINGULAR = 1e-6
"""A direction that moves the predictions less than this share of the strongest is lost in the differencing."""
EVIDENCE_FOR_PROPORTIONAL = 1.5
"""The gain in log-likelihood at which noise is taken to grow with the value."""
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


def fit(predict: Predict, measured: Floats, given: list[Noise | None], starts: Floats) -> Fitted:
    """`starts` are points at which every measurement has a prediction."""
    from scipy.optimize import least_squares

    seen = ~np.isnan(measured)
    freedom = int(seen.sum()) - starts.shape[1]
    typical = np.nanstd(measured, axis=1) + 1e-3 * np.nanmean(np.abs(measured), axis=1) + 1e-100
    noise = np.stack(
        [
            _deviations(n or Noise(size, False), row)
            for n, size, row in zip(given, typical, measured, strict=True)
        ]
    )

    def residuals(points: Floats) -> Floats:
        return ((predict(points) - measured) / noise)[:, seen]

    def descend(start: Floats) -> tuple[float, Floats]:
        found = least_squares(
            lambda x: residuals(x[None])[0],
            start,
            lambda x: _jacobian(residuals, x),
            (0, 1),
            x_scale="jac",
            ftol=1e-11,
            xtol=1e-11,
            gtol=1e-11,
            max_nfev=200,
        )
        return found.cost, found.x

    best_first = np.argsort((residuals(starts) ** 2).sum(axis=1), kind="stable")
    point = min((descend(start) for start in starts[best_first[:STARTS]]), key=lambda found: found[0])[1]
    for _ in range(REWEIGHINGS):
        predicted = predict(point[None])[0]
        columns = zip(given, measured, predicted, strict=True)
        before, noise = (
            noise,
            np.stack([_deviations(n or _likeliest(y, f, freedom / seen.sum()), f) for n, y, f in columns]),
        )
        if np.ptp((noise / before)[seen]) < 1e-3 * np.mean((noise / before)[seen]):
            break
        point = descend(point)[1]
    t = student(freedom) if None in given else student(10**9)
    reach, inflation, covariance = _uncertainty(_jacobian(residuals, point), t)
    misfit = float((residuals(point[None]) ** 2).sum())
    return Fitted(point, predict(point[None])[0], noise, reach, inflation, covariance, misfit, freedom)


def _deviations(noise: Noise, values: Floats) -> Floats:
    floor = 1e-12 * np.nanmax(np.abs(values)) + 1e-100
    return np.asarray(
        np.fmax(noise.size * (np.abs(values) if noise.proportional else np.ones(len(values))), floor)
    )


def _likeliest(measured: Floats, predicted: Floats, freedom_share: float) -> Noise:
    """The noise that explains one column's residuals. The fit has used up some of their freedom."""
    seen = ~np.isnan(measured)
    residuals, sizes = (measured - predicted)[seen], predicted[seen]
    constant = float(np.sqrt(np.mean(residuals**2) / freedom_share))
    if constant > 0 and ((sizes > 0).all() or (sizes < 0).all()):
        share = float(np.sqrt(np.mean((residuals / sizes) ** 2) / freedom_share))
        if np.log(constant / (share * np.abs(sizes))).sum() > EVIDENCE_FOR_PROPORTIONAL:
            return Noise(share, True)
    return Noise(constant, False)


def _jacobian(residuals: Callable[[Floats], Floats], point: Floats) -> Floats:
    """Central differences in one batch; one-sided at a bound, or beside a case with no solution."""
    steps = np.diag(STEP * np.clip(point, 1e-2, 1))
    up, down = np.minimum(point + steps, 1), np.maximum(point - steps, 0)
    here, above, below = np.split(residuals(np.vstack([point, up, down])), [1, 1 + len(point)])
    width = np.diag(up - point)[:, None] * np.isfinite(above) + np.diag(point - down)[:, None] * np.isfinite(
        below
    )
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
    informative = (sizes * known)[:, None] * directions * strength * student(10**9) / t
    _, sizes, directions = np.linalg.svd(informative)
    return t * inflation / strength, inflation, directions.T / (sizes**2 + EVEN_PRECISION) @ directions
