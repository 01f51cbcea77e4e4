"""A limit state as Gaussian processes predict it: one for each condition, and one for where the model is undefined."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.conditions import holds
from thermoq.optim.reliability.limit_state import Failure, sides, spread
from thermoq.optim.surrogates.gaussian_process import GaussianProcess, Kernel, fit

Coordinates = Callable[[Floats], Floats]
"""From points to what a process takes as its inputs."""

KERNELS: tuple[Kernel, ...] = ("matern", "gaussian")


class Response(NamedTuple):
    """One way to write a condition as a number that is below zero where it holds."""

    values: Floats
    """NaN where it is undefined."""
    log_stretch: float = 0.0
    """The log of the Jacobian from the plain gap, by which the likelihoods of two ways compare."""


@dataclass(frozen=True)
class Gap:
    process: GaussianProcess
    coordinates: Coordinates
    way: int
    """Which of the condition's responses it follows."""
    scale: float

    @classmethod
    def likeliest(cls, points: Floats, ways: Sequence[Response], choices: Sequence[Coordinates]) -> "Gap":
        options = product(range(len(ways)), choices, KERNELS)
        gaps = [cls._fitted(points, ways, way, coordinates, kernel=kernel) for way, coordinates, kernel in options]
        return min(gaps, key=lambda gap: gap.process.deviance()[0] - 2 * ways[gap.way].log_stretch)

    def refitted(self, points: Floats, ways: Sequence[Response]) -> "Gap":
        start = self.process.hyperparameters
        way = min(self.way, len(ways) - 1)
        return self._fitted(points, ways, way, self.coordinates, kernel=start.kernel, earlier=self.process)

    @classmethod
    def _fitted(
        cls,
        points: Floats,
        ways: Sequence[Response],
        way: int,
        coordinates: Coordinates,
        *,
        kernel: Kernel,
        earlier: GaussianProcess | None = None,
    ) -> "Gap":
        defined = np.isfinite(ways[way].values)
        values, start = ways[way].values[defined], earlier.hyperparameters if earlier else None
        return cls(
            fit(coordinates(points[defined]), values, kernel=kernel, start=start), coordinates, way, spread(values)
        )

    def predict(self, points: Floats) -> Floats:
        """The mean and the standard deviation, over the scale."""
        return np.array(self.process.predict(self.coordinates(points))) / self.scale

    @property
    def error(self) -> float:
        """Of each case as the others predict it, over the cases' standard deviation."""
        misses = self.process.leave_one_out()[0] - self.process.values
        return float(np.sqrt(np.mean(misses**2)) / (self.process.values.std() or 1.0))


def responses(failure: Failure, columns: Mapping[str, Floats]) -> list[list[Response]]:
    """The ways to write each condition; and last, if any case is undefined, a label that is below zero for the rest."""
    found = []
    for condition, gap in zip(failure.conditions, failure.gaps(columns), strict=True):
        defined = np.isfinite(gap)
        lesser, greater = sides(condition, columns)
        if np.all(gap[defined] == np.round(gap[defined])):  # Counts: the limit lies halfway between two.
            found.append([Response(gap + 0.5 - holds([condition], columns))])
        elif condition.relation != "==" and min(lesser[defined].min(), greater[defined].min()) > 0:
            stretch = -np.log(columns[condition.name][defined]).sum()
            found.append([Response(gap), Response(np.log(lesser / greater), float(stretch))])
        else:
            found.append([Response(gap)])
    return found if defined.all() else [*found, [Response(0.5 - defined)]]


@dataclass(frozen=True)
class KrigedLimit:
    failure: Failure
    gaps: Sequence[Gap]

    def predict(self, points: Floats) -> tuple[Floats, Floats]:
        """The margin and its standard deviation, both from the condition that decides it."""
        means, deviations = np.stack([gap.predict(points) for gap in self.gaps], axis=1)
        count, cases = len(self.failure.conditions), np.arange(len(points))
        deciding = means[:count].argmax(axis=0)
        mean, deviation = means[deciding, cases] * (-1 if self.failure.opposite else 1), deviations[deciding, cases]
        if len(self.gaps) == count:
            return mean, deviation
        label = -means[-1] if self.failure.when_undefined else means[-1]
        # The label's size means nothing, so the surer of the two decides.
        surer = label / np.maximum(deviations[-1], 1e-150) - mean / np.maximum(deviation, 1e-150)
        decides = surer < 0 if self.failure.when_undefined else surer > 0
        return np.where(decides, label, mean), np.where(decides, deviations[-1], deviation)

    def margin(self, points: Floats, doubt: float | Floats = 0.0) -> Floats:
        """So many standard deviations above the prediction."""
        mean, deviation = self.predict(points)
        return mean + doubt * deviation
