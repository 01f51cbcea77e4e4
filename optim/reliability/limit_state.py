"""An event as a limit state: a margin over standard normal space, which is at most zero where the event happens."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from thermoq.models.batch import Floats
from thermoq.optim.conditions import holds
from thermoq.optim.problem import Condition
from thermoq.results.records.record import Estimate

Margin = Callable[[Floats], Floats]
Simulate = Callable[[Floats], Mapping[str, Floats]]
"""From points to a column for each name that an event reads. An undefined case is NaN in all of them."""

FARTHEST = 8.0
"""Standard deviations. Any farther, and a float cannot tell the probability from 1."""
BEYOND_FARTHEST = 2 * float(special.ndtr(-FARTHEST))
TINY = 1e-300
RARE, ENOUGH_HITS = 0.01, 100
"""So many hits place a chance to within 20 %."""


def is_rare(chance: float, samples: int) -> bool:
    """Whether so many plain samples are too few for this chance, or for its complement."""
    smaller = min(chance, 1 - chance)
    return smaller < RARE and smaller * samples < ENOUGH_HITS


def complement(chance: Estimate) -> Estimate:
    low, high = (None if end is None else 1 - end for end in (chance.high, chance.low))
    return Estimate(value=1 - chance.value, low=low, high=high)


def to_unit(points: Floats) -> Floats:
    """The same points in the unit cube, with a row for each dimension."""
    return np.ascontiguousarray(special.ndtr(np.clip(points, -FARTHEST, FARTHEST)).T)


def sides(condition: Condition, columns: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """The side that must be the lesser for the condition to hold, and the other."""
    value = columns[condition.name]
    bound = columns[condition.bound] if isinstance(condition.bound, str) else np.full_like(value, condition.bound)
    return (bound, value) if condition.relation in (">", ">=") else (value, bound)


def spread(values: Floats) -> float:
    """A scale that a heavy tail does not inflate, and that is never zero."""
    finite = values[np.isfinite(values)]
    if not finite.size:
        return 1.0
    return float(np.ptp(np.percentile(finite, [16, 84])) / 2 or finite.std() or 1.0)


@dataclass(frozen=True)
class Failure:
    """The rare side of an event."""

    conditions: Sequence[Condition]
    opposite: bool = False
    """It happens where the conditions do not all hold."""
    when_undefined: bool = False
    """It happens where the model has no solution."""

    def gaps(self, columns: Mapping[str, Floats]) -> Floats:
        """A row for each condition, below zero where it holds."""
        gaps = [np.subtract(*sides(condition, columns)) for condition in self.conditions]
        return np.array([abs(gap) if c.relation == "==" else gap for c, gap in zip(self.conditions, gaps, strict=True)])

    def margins(self, columns: Mapping[str, Floats], scales: Floats) -> Floats:
        """`scales` make conditions in different units comparable."""
        worst = (self.gaps(columns) / scales[:, None]).max(axis=0) * (-1 if self.opposite else 1)
        happens = holds(self.conditions, columns) != self.opposite
        margins = np.where(happens, np.minimum(worst, 0), np.maximum(worst, TINY))
        return np.where(np.isnan(worst), -np.inf if self.when_undefined else np.inf, margins)


class LimitState:
    """The margin of a failure in a model. Its first batch sets the scale of each condition."""

    def __init__(self, failure: Failure, simulate: Simulate) -> None:
        self._failure, self._simulate = failure, simulate
        self._scales: Floats | None = None

    def __call__(self, points: Floats) -> Floats:
        columns = self._simulate(points)
        if self._scales is None:
            self._scales = np.array([spread(gap) for gap in self._failure.gaps(columns)])
        return self._failure.margins(columns, self._scales)


class Metered:
    """A margin, and how many more cases it may be asked for."""

    def __init__(self, margin: Margin, dimensions: int, cases: int) -> None:
        self._margin, self.dimensions, self.left = margin, dimensions, cases

    def __call__(self, points: Floats) -> Floats:
        self.left -= len(points)
        return self._margin(points)

    def share(self, fraction: float) -> "Metered":
        return Metered(self, self.dimensions, int(self.left * fraction))
