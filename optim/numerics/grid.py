"""The values of an input that moves in steps."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from thermoq.models.batch import Floats


@dataclass(frozen=True)
class Grid:
    """low, low + step, … up to `high` at most."""

    low: float
    high: float
    step: float

    @property
    def count(self) -> int:
        return math.floor((self.high - self.low + self._rounding) / self.step) + 1

    @property
    def _rounding(self) -> float:
        """A step that misses `high` by no more than this is `high`."""
        return min(1e-9 * self.step + 1e-13 * max(abs(self.low), abs(self.high)), self.step / 4)

    def at(self, index: ArrayLike) -> Floats:
        """Rounded to 14 digits, so that the third step of 0.1 is the 0.3 that a constraint names."""
        digits = 14 - math.ceil(math.log10(max(abs(self.low), abs(self.high), self.step)))
        values = np.round(self.low + np.multiply(index, self.step), digits)
        values = np.where(self.high - values < self._rounding, self.high, values)
        return np.where(np.equal(index, 0), self.low, values)

    def nearest(self, values: ArrayLike) -> Floats:
        """The index of the nearest step."""
        return np.asarray(np.rint(np.subtract(values, self.low) / self.step).clip(0, self.count - 1))
