"""Ordinary kriging: a Gaussian process with a constant mean, and one length scale for each input.

The mean and the variance are profiled out, and the lengths maximise the restricted likelihood under a log-normal
prior. With tens of cases that prior is what keeps a length from collapsing, and scikit-learn's regressor has none.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import linalg, optimize
from scipy.spatial.distance import cdist

from thermoq.models.batch import Floats

Kernel = Literal["matern", "gaussian"]
"""Matérn 5/2, which suits most models, or the squared exponential, which suits very smooth ones."""

LENGTH_PER_ROOT_INPUT = 0.5
"""The prior's median length, over the root of the number of inputs: distances in a cube grow as that root."""
LENGTH_LOG_SD = 1.5
LENGTHS = (0.01, 1000.0)
NUGGETS = (1e-10, 10.0)
"""The noise's variance over the signal's. The least keeps the matrix of near points positive definite."""
FIRST_NUGGET = 1e-4
MOST_ITERATIONS = 60
ROWS_AT_ONCE = 2048


@dataclass(frozen=True)
class Hyperparameters:
    lengths: Floats
    nugget: float = NUGGETS[0]
    kernel: Kernel = "matern"

    def correlation(self, these: Floats, those: Floats) -> Floats:
        squared: Floats = cdist(these / self.lengths, those / self.lengths, "sqeuclidean")
        if self.kernel == "gaussian":
            squared *= -0.5
            return np.exp(squared, out=squared)
        # In place, since most of a search's time is spent here.
        squared *= 5
        distance = np.sqrt(squared)
        squared /= 3
        squared += distance
        squared += 1
        squared *= np.exp(np.negative(distance, out=distance), out=distance)
        return squared


def _slope(squared: Floats, kernel: Kernel) -> Floats:
    """Minus twice the correlation's derivative by these squared distances."""
    if kernel == "gaussian":
        return np.exp(-squared / 2)
    distance = np.sqrt(5 * squared)
    return np.asarray(5 / 3 * (1 + distance) * np.exp(-distance))


@dataclass(frozen=True)
class GaussianProcess:
    points: Floats
    """(cases, inputs), scaled to about the unit cube."""
    values: Floats
    hyperparameters: Hyperparameters

    @cached_property
    def whitening(self) -> Floats:
        """The inverse of the Cholesky factor of the cases' correlation."""
        correlation = self.hyperparameters.correlation(self.points, self.points)
        correlation.flat[:: len(correlation) + 1] += self.hyperparameters.nugget
        factor = linalg.cholesky(correlation, lower=True, overwrite_a=True, check_finite=False)
        inverse: Floats = linalg.lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
        return inverse

    def of(self, values: Floats) -> "GaussianProcess":
        """The process of other values at the same points. It shares this one's factorisation."""
        other = GaussianProcess(self.points, values, self.hyperparameters)
        vars(other)["whitening"] = self.whitening
        return other

    def believing(self, points: Floats) -> "GaussianProcess":
        """As if these cases had come out at their means. That narrows the errors near them, and moves nothing."""
        values = np.append(self.values, self.mean(points))
        other = GaussianProcess(np.vstack([self.points, points]), values, self.hyperparameters)
        vars(other)["variance"] = self.variance
        return other

    @cached_property
    def _white_ones(self) -> Floats:
        return np.asarray(self.whitening.sum(axis=1))

    @cached_property
    def level(self) -> float:
        """The constant mean, by generalised least squares."""
        ones = self._white_ones
        return float(ones @ (self.whitening @ self.values) / (ones @ ones))

    @cached_property
    def weights(self) -> Floats:
        return self.whitening.T @ (self.whitening @ (self.values - self.level))

    @cached_property
    def variance(self) -> float:
        """Of the signal. Never zero, so that a constant output still has a likelihood."""
        residuals = self.whitening @ (self.values - self.level)
        return max(float(residuals @ residuals) / max(len(residuals) - 1, 1), 1e-300)

    @cached_property
    def _precision(self) -> Floats:
        """The inverse correlation, less the part that estimating the mean uses up."""
        towards_mean = self.whitening.T @ self._white_ones
        return np.asarray(self.whitening.T @ self.whitening - np.outer(towards_mean, towards_mean) / towards_mean.sum())

    def mean(self, points: Floats) -> Floats:
        parts = np.split(points, range(ROWS_AT_ONCE, len(points), ROWS_AT_ONCE))
        return self.level + np.concatenate(
            [self.hyperparameters.correlation(part, self.points) @ self.weights for part in parts]
        )

    def predict(self, points: Floats) -> tuple[Floats, Floats]:
        """The mean and the standard deviation of the output, without its noise."""
        correlation, ones = self.hyperparameters.correlation(points, self.points), self._white_ones
        white = correlation @ self.whitening.T
        unexplained = 1 - np.einsum("ij,ij->i", white, white) + (1 - white @ ones) ** 2 / (ones @ ones)
        return self.level + correlation @ self.weights, np.sqrt(self.variance * np.maximum(unexplained, 0))

    def leave_one_out(self) -> tuple[Floats, Floats]:
        """Each case as the others predict it, and the standard deviation of that, noise included (Dubrule)."""
        precision = np.diag(self._precision)
        return self.values - self.weights / precision, np.sqrt(self.variance / precision)

    @property
    def misfit(self) -> float:
        """Minus twice the restricted log likelihood."""
        determinant = np.log(self._white_ones @ self._white_ones) - 2 * np.log(np.diag(self.whitening)).sum()
        return float((len(self.points) - 1) * np.log(self.variance) + determinant)

    def deviance(self) -> tuple[float, Floats]:
        """The misfit, and its gradient by the logs of the lengths and the nugget."""
        scaled = self.points / self.hyperparameters.lengths
        sensitivity = self._precision - np.outer(self.weights, self.weights) / self.variance
        pull = sensitivity * _slope(cdist(scaled, scaled, "sqeuclidean"), self.hyperparameters.kernel)
        by_length = 2 * (pull.sum(axis=1) @ scaled**2 - np.einsum("ij,ij->j", scaled, pull @ scaled))
        gradient = np.append(by_length, self.hyperparameters.nugget * np.trace(sensitivity))
        return self.misfit, gradient


def fit(
    points: Floats, values: Floats, *, kernel: Kernel = "matern", start: Hyperparameters | None = None
) -> GaussianProcess:
    """The most probable process. `start` is an earlier fit to most of these cases, which saves most of the time."""
    inputs = points.shape[1]
    median = np.log(LENGTH_PER_ROOT_INPUT * np.sqrt(inputs))

    def process(logs: Floats) -> GaussianProcess:
        return GaussianProcess(points, values, Hyperparameters(np.exp(logs[:-1]), float(np.exp(logs[-1])), kernel))

    def objective(logs: Floats) -> tuple[float, Floats]:
        deviance, gradient = process(logs).deviance()
        scores = (logs[:-1] - median) / LENGTH_LOG_SD
        return deviance + scores @ scores, gradient + np.append(2 * scores / LENGTH_LOG_SD, 0)

    first = np.log([*start.lengths, start.nugget]) if start else np.array([*[median] * inputs, np.log(FIRST_NUGGET)])
    if np.ptp(values) == 0:
        return process(first)
    bounds = np.log([*[LENGTHS] * inputs, NUGGETS])
    options = {"maxiter": MOST_ITERATIONS, "ftol": 1e-6}
    return process(optimize.minimize(objective, first, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x)
