"""Designs, and how good each is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Population:
    points: Floats
    costs: Floats
    """A column for each objective, signed so that less is better. NaN where the design is undefined."""
    constraint_values: Floats
    """A column for each constraint, over its scale: above zero where an inequality is broken."""
    violation: Floats
    """How badly the constraints are broken in all: 0 if feasible, infinite if undefined."""

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, rows: Indices | NDArray[np.bool_] | slice) -> "Population":
        if isinstance(rows, np.ndarray) and rows.dtype != bool:  # `take` is several times faster than indexing.
            return Population(*(table.take(rows, axis=0) for table in vars(self).values()))
        return Population(*(table[rows] for table in vars(self).values()))

    def row(self, index: int | np.intp) -> "Population":
        return self[int(index) : int(index) + 1]

    def order(self, allowance: float = 0.0) -> Indices:
        """Best first: by violation beyond the allowance, then by the first cost."""
        return np.lexsort((self.costs[:, 0], np.maximum(self.violation, allowance)))

    def best(self) -> "Population":
        if len(self) == 1:
            return self
        least = (self.violation == self.violation.min()).nonzero()[0]
        return self[least[self.costs[least, 0].argmin(keepdims=True)]]  # A copy, which keeps no large batch alive.

    # The rest speak of the first design, which is usually the only one.

    @property
    def point(self) -> Floats:
        return np.asarray(self.points[0])

    @property
    def cost(self) -> float:
        return float(self.costs[0, 0])

    @property
    def feasible(self) -> bool:
        return bool(self.violation[0] == 0)

    @property
    def defined(self) -> bool:
        return bool(self.violation[0] < np.inf)

    def beats(self, other: "Population", by: float = 0.0) -> bool:
        """Whether it is better by more than the fraction `by`."""
        if self.feasible and other.feasible:
            return self.cost < other.cost - by * abs(other.cost)
        return bool(self.violation[0] < other.violation[0] * (1 - by))


def join(parts: Sequence[Population]) -> Population:
    return Population(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))
