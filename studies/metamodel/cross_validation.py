"""Fits each kind of surrogate to one output, and keeps the one that best predicts cases left out of its fit."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats
from thermoq.optim.surrogates import gaussian_process, polynomial_chaos
from thermoq.optim.surrogates.gaussian_process import GaussianProcess
from thermoq.optim.surrogates.polynomial_chaos import PolynomialChaos
from thermoq.results.records.surrogate import Kind, Surrogate
from thermoq.results.wording import listed, percent
from thermoq.studies.metamodel.coordinates import Coordinates
from thermoq.studies.statistics.intervals import student
from thermoq.studies.statistics.sobol_estimator import ROUNDING

FOLDS = 8
LARGEST_ERROR = 0.45
"""A surrogate fits if it predicts four fifths of the variance."""
DISTRUST_OF_TAILS = 3.0
"""No case tests a tail, so it is trusted only as far as the fit elsewhere is exact. Lognormal tails need this much."""
GOOD_ENOUGH = 1e-4
"""With an error below this, no other kind is tried."""
WIDE_RATIO = 3
"""An output whose greatest value is this many times its least is also tried by its logarithm."""
MOST_CASES_FOR_LENGTHS = 320
MOST_CASES_FOR_A_PROCESS = 1024
"""A process takes time as the cube of its cases, and more so to find its length scales."""
MOST_PLOTTED = 512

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
        return (self.values - self.left_out) / self.values.std()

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
        return min(DISTRUST_OF_TAILS * self.error**0.5, 1.0)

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
class _Trial:
    """The fits to the output, or to its logarithm."""

    coordinates: Coordinates
    points: Floats
    values: Floats
    logarithmic: bool

    @cached_property
    def target(self) -> Floats:
        return np.log(self.values) if self.logarithmic else self.values

    @cached_property
    def training(self) -> list[Rows]:
        """Folds are runs of cases, since each run of a Sobol sequence covers the whole space."""
        cases = np.arange(self.values.size)
        return [np.setdiff1d(cases, fold) for fold in np.array_split(cases, FOLDS)]

    def restored(self, target: Floats) -> Floats:
        if not self.logarithmic:
            return target
        reach = np.ptp(self.target)  # a polynomial's tail must not overflow
        return np.asarray(np.exp(np.clip(target, self.target.min() - reach, self.target.max() + reach)))

    def chaos(self) -> Fitted:
        bases = [coordinate.polynomials for coordinate in self.coordinates.each]
        subsets = [np.arange(self.values.size), *self.training]
        expansions = [polynomial_chaos.fit(self.points[rows], self.target[rows], bases) for rows in subsets]

        def predictor(expansion: PolynomialChaos) -> Predict:
            return lambda x: self.restored(expansion.mean(x))

        whole, *folds = map(predictor, expansions)
        plain = None if self.logarithmic else expansions
        return Fitted("polynomial_chaos", whole, folds, self.points, self.values, plain)

    def process(self, kernel: gaussian_process.Kernel) -> GaussianProcess:
        cube, target = self.coordinates.in_cube(self.points[:MOST_CASES_FOR_A_PROCESS]), self._standard
        found = gaussian_process.fit(cube[:MOST_CASES_FOR_LENGTHS], target[:MOST_CASES_FOR_LENGTHS], kernel=kernel)
        return GaussianProcess(cube, target[: len(cube)], found.hyperparameters)

    def promise(self, process: GaussianProcess) -> float:
        """Its leave-one-out error: quick, but flattering, since every case had a say in the length scales."""
        missed = self._from_standard(process.leave_one_out()[0]) - self.values[: len(process.values)]
        return float(np.sqrt(np.mean(missed**2)) / self.values.std())

    def validated(self, process: GaussianProcess) -> Fitted:
        cube, known = self.coordinates.in_cube(self.points), process.hyperparameters

        def without(rows: Rows) -> GaussianProcess:
            rows = rows[:MOST_CASES_FOR_A_PROCESS]
            if self.values.size > MOST_CASES_FOR_LENGTHS:  # then one fold hardly moves the lengths
                return GaussianProcess(cube[rows], self._standard[rows], known)
            return gaussian_process.fit(cube[rows], self._standard[rows], kernel=known.kernel, start=known)

        def predictor(one: GaussianProcess) -> Predict:
            return lambda x: self._from_standard(one.mean(self.coordinates.in_cube(x)))

        folds = [predictor(without(rows)) for rows in self.training]
        return Fitted("gaussian_process", predictor(process), folds, self.points, self.values)

    @cached_property
    def _standard(self) -> Floats:
        return np.asarray((self.target - self.target.mean()) / self.target.std())

    def _from_standard(self, standard: Floats) -> Floats:
        return self.restored(self.target.mean() + self.target.std() * standard)


def varies(values: Floats) -> bool:
    return bool(np.ptp(values) > ROUNDING * np.abs(values).max())


def best_surrogate(coordinates: Coordinates, points: Floats, values: Floats) -> Fitted:
    """For an output that varies, and is defined in all of at least `FOLDS` cases."""
    is_wide = values.min() > 0 and values.max() > WIDE_RATIO * values.min()
    trials = [_Trial(coordinates, points, values, logarithmic) for logarithmic in (False, True)[: 1 + is_wide]]
    best = trials[0].chaos()
    if is_wide and best.error > GOOD_ENOUGH:
        best = min(best, trials[1].chaos(), key=lambda fitted: fitted.error)
    if best.error <= GOOD_ENOUGH:
        return best
    rivals = []
    for trial in trials:
        for kernel in ("matern", "gaussian"):
            with suppress(np.linalg.LinAlgError):  # cases that all but coincide
                process = trial.process(kernel)
                rivals.append((trial.promise(process), trial, process))
    if rivals:
        promise, trial, process = min(rivals, key=lambda rival: rival[0])
        with suppress(np.linalg.LinAlgError):
            if promise < best.error and (rival := trial.validated(process)).error < best.error:
                return rival
    return best


def jackknife_reach(without_each: Floats) -> Floats:
    """The half-width of a statistic's 95 % interval, from its values without each fold."""
    return np.asarray(student(FOLDS - 1) * np.sqrt(FOLDS - 1) * without_each.std(axis=0))
