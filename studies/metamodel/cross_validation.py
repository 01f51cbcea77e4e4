"""Fits each kind of surrogate to one output, and keeps the one that best predicts cases left out of its fit."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats
from thermoq.optim.surrogates import gaussian_process, polynomial_chaos
from thermoq.optim.surrogates.gaussian_process import GaussianProcess
from thermoq.optim.surrogates.polynomial_chaos import PolynomialChaos
from thermoq.results.records.surrogate import Kind, Surrogate
from thermoq.results.wording import listed, percent
from thermoq.studies.metamodel.coordinates import WIDE_RATIO, Coordinate, Coordinates
from thermoq.studies.statistics.intervals import student
from thermoq.studies.statistics.sobol_estimator import ROUNDING

FOLDS = 8
LARGEST_ERROR = 0.45
"""A surrogate fits if it predicts four fifths of the variance."""
DISTRUST_OF_TAILS = 3.0
"""No case tests a tail, so it is trusted only as far as the fit elsewhere is exact. Lognormal tails need this much."""
GOOD_ENOUGH = 1e-4
"""With an error below this, no other kind is tried."""
MOST_CASES_FOR_LENGTHS = 256
MOST_CASES_FOR_A_PROCESS = 1024
"""A process takes time as the cube of its cases, and more so to find its length scales."""
MOST_PLOTTED = 512

Fit = TypeVar("Fit")
Rows = NDArray[np.intp]
Predict = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Fitted:
    kind: Kind
    predict: Predict
    """From coordinates of shape (points, dimensions)."""
    without_each: list[Predict]
    """The same kind, fitted anew without each fold of the cases."""
    points: Floats
    values: Floats
    """Of the cases that it was tested on."""
    extent: tuple[float, float]
    """The least and the greatest value of all its cases."""
    expansions: list[PolynomialChaos] | None = None
    """For a chaos of the output itself: the whole fit, then those without each fold."""

    @cached_property
    def left_out(self) -> Floats:
        """Each case as the fit without its fold predicts it."""
        parts = zip(self.without_each, np.array_split(self.points, FOLDS), strict=True)
        return np.concatenate([predict(points) for predict, points in parts])

    @cached_property
    def residuals(self) -> Floats:
        """In standard deviations of the output."""
        return np.asarray((self.values - self.left_out) / self.values.std())

    @cached_property
    def error(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))

    @cached_property
    def unexplained(self) -> float:
        """An upper 95 % bound on the share of the variance that the surrogate misses."""
        squares = self.residuals**2
        return float(squares.mean() + 2 * squares.std() / np.sqrt(squares.size))

    @property
    def distrust(self) -> float:
        """How far its tails may be out, beyond the values of all the cases, as a share of their effect."""
        return min(DISTRUST_OF_TAILS * math.sqrt(self.error), 1.0)

    def doubt(self, coordinates: Coordinates) -> str | None:
        """Why nothing may be concluded from it, if that is so."""
        if self.error > LARGEST_ERROR:
            return (
                f"the surrogate does not fit: its error on cases left out is {percent(self.error)} of the standard "
                f"deviation, and the limit is {percent(LARGEST_ERROR)}"
            )
        if unseen := coordinates.unseen_choices(self.points):
            return f"the surrogate does not fit every choice: no case has some of those of {listed(unseen)}"
        return None

    def record(self, *, fits: bool) -> Surrogate:
        worst_first = np.argsort(-np.abs(self.residuals), kind="stable")
        shown = np.sort(worst_first[:: -(-self.values.size // MOST_PLOTTED)])
        true, predicted = self.values[shown].tolist(), self.left_out[shown].tolist()
        return Surrogate(kind=self.kind, error=self.error, fits=fits, true=true, predicted=predicted)


@dataclass(frozen=True)
class Trial:
    """The fits on one choice of scales."""

    coordinates: Coordinates
    points: Floats
    values: Floats
    guided: int
    """The first cases are no fair sample, so they are in every fit and test none."""
    log_inputs: bool
    log_output: bool

    @cached_property
    def _scales(self) -> list[Coordinate]:
        return [one.of_logarithm if self.log_inputs and one.of_logarithm else one for one in self.coordinates.each]

    def _scaled(self, points: Floats) -> Floats:
        columns = zip(self._scales, self.coordinates.each, points.T, strict=True)
        return np.array([x if scale is plain else scale.at(x) for scale, plain, x in columns]).T

    def in_cube(self, points: Floats) -> Floats:
        return np.hstack([scale.in_cube(x) for scale, x in zip(self._scales, self._scaled(points).T, strict=True)])

    @cached_property
    def _target(self) -> Floats:
        return np.log(self.values) if self.log_output else self.values

    def _restored(self, target: Floats) -> Floats:
        if not self.log_output:
            return target
        reach = np.ptp(self._target)  # a polynomial's tail must not overflow
        return np.asarray(np.exp(np.clip(target, self._target.min() - reach, self._target.max() + reach)))

    @cached_property
    def _standard(self) -> Floats:
        return np.asarray((self._target - self._target.mean()) / self._target.std())

    def _from_standard(self, standard: Floats) -> Floats:
        return self._restored(self._target.mean() + self._target.std() * standard)

    def _without_each(
        self, fit: Callable[[Rows], Fit], predictor: Callable[[Fit], Predict], to_beat: float
    ) -> list[Fit]:
        """Empty as soon as the error is sure to exceed `to_beat`.

        Folds are runs of cases, since each run of a Sobol sequence covers the whole space.
        """
        cases, fits, squares = np.arange(self.values.size), [], 0.0
        tested = self.values[self.guided :]
        for fold in np.array_split(cases[self.guided :], FOLDS):
            fits.append(fit(np.setdiff1d(cases, fold)))
            squares += (((predictor(fits[-1])(self.points[fold]) - self.values[fold]) / tested.std()) ** 2).sum()
            if squares >= to_beat**2 * tested.size:
                return []
        return fits

    def chaos(self, to_beat: float) -> Fitted | None:
        bases, points = [scale.polynomials for scale in self._scales], self._scaled(self.points)

        def fit(rows: Rows) -> PolynomialChaos:
            return polynomial_chaos.fit(points[rows], self._target[rows], bases)

        def predictor(expansion: PolynomialChaos) -> Predict:
            return lambda x: self._restored(expansion.mean(self._scaled(x)))

        if not (folds := self._without_each(fit, predictor, to_beat)):
            return None
        expansions = [fit(np.arange(self.values.size)), *folds]
        fitted = self._fitted("polynomial_chaos", *map(predictor, expansions))
        return fitted if self.log_output else replace(fitted, expansions=expansions)

    def _fitted(self, kind: Kind, whole: Predict, *folds: Predict) -> Fitted:
        tested, extent = slice(self.guided, None), (self.values.min(), self.values.max())
        return Fitted(kind, whole, list(folds), self.points[tested], self.values[tested], extent)

    def process(self, kernel: gaussian_process.Kernel) -> "_Rival | None":
        cube, target = self.in_cube(self.points[:MOST_CASES_FOR_A_PROCESS]), self._standard
        with suppress(np.linalg.LinAlgError):  # cases that all but coincide
            found = gaussian_process.fit(cube[:MOST_CASES_FOR_LENGTHS], target[:MOST_CASES_FOR_LENGTHS], kernel=kernel)
            process = GaussianProcess(cube, target[: len(cube)], found.hyperparameters)
            missed = self._from_standard(process.leave_one_out()[0]) - self.values[: len(cube)]
            return _Rival(
                float(np.sqrt(np.mean((missed[self.guided :] / self.values[self.guided :].std()) ** 2))), self, process
            )
        return None

    def validated(self, process: GaussianProcess, to_beat: float) -> Fitted | None:
        cube, known = self.in_cube(self.points), process.hyperparameters

        def fit(rows: Rows) -> GaussianProcess:
            rows = rows[:MOST_CASES_FOR_A_PROCESS]
            if self.values.size > MOST_CASES_FOR_LENGTHS:  # then one fold hardly moves the lengths
                return GaussianProcess(cube[rows], self._standard[rows], known)
            return gaussian_process.fit(cube[rows], self._standard[rows], kernel=known.kernel, start=known)

        def predictor(one: GaussianProcess) -> Predict:
            return lambda x: self._from_standard(one.mean(self.in_cube(x)))

        with suppress(np.linalg.LinAlgError):
            if folds := self._without_each(fit, predictor, to_beat):
                return self._fitted("gaussian_process", *map(predictor, [process, *folds]))
        return None


class _Rival(NamedTuple):
    promise: float
    """Its leave-one-out error: quick, but flattering, since every case had a say in the length scales."""
    trial: Trial
    process: GaussianProcess


def varies(values: Floats) -> bool:
    return bool(np.ptp(values) > ROUNDING * np.abs(values).max())


def best_surrogate(coordinates: Coordinates, points: Floats, values: Floats, guided: int = 0) -> Fitted:
    """For an output that varies, and is defined in all of at least `FOLDS` cases."""
    guided = guided if varies(values[guided:]) else 0
    log_inputs = {False, any(one.of_logarithm for one in coordinates.each)}
    log_output = {False, bool(values.min() > 0 and values.max() > WIDE_RATIO * values.min())}
    trials = [
        Trial(coordinates, points, values, guided, *logs) for logs in product(sorted(log_inputs), sorted(log_output))
    ]
    best = trials[0].chaos(np.inf)
    assert best is not None
    for trial in trials[1:]:
        best = (trial.chaos(best.error) if best.error > GOOD_ENOUGH else None) or best
    rivals = [rival for trial in trials if best.error > GOOD_ENOUGH and (rival := trial.process("matern"))]
    if not rivals:
        return best
    rival = min(rivals, key=lambda one: one.promise)
    if (smoother := rival.trial.process("gaussian")) and smoother.promise < rival.promise:
        rival = smoother
    return (rival.trial.validated(rival.process, best.error) if rival.promise < best.error else None) or best


def jackknife_reach(without_each: Floats) -> Floats:
    """The half-width of a statistic's 95 % interval, from its values without each fold."""
    return np.asarray(student(FOLDS - 1) * np.sqrt(FOLDS - 1) * without_each.std(axis=0))
