"""The ranges of fitted inputs as a unit cube, each on a linear or a logarithmic scale."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats

WIDE = 5.0
"""A range whose ends differ by this factor is searched in equal ratios."""
DECADES = 100.0
"""One whose ends differ by this factor says that the order of magnitude is unknown: its prior is log-uniform."""


@dataclass(frozen=True)
class FittedRanges:
    low: Floats
    high: Floats
    logarithmic: NDArray[np.bool_]

    @classmethod
    def spanning(cls, low: Floats, high: Floats, factor: float = WIDE) -> "FittedRanges":
        """Logarithmic where both ends have one sign, and differ by `factor`."""
        return cls(low, high, ((low > 0) & (high >= factor * low)) | ((high < 0) & (low <= factor * high)))

    @cached_property
    def _base(self) -> Floats:
        return np.where(self.logarithmic, self.low, 1.0)

    @cached_property
    def _growth(self) -> Floats:
        return np.log(np.where(self.logarithmic, self.high / self._base, np.e))

    def values(self, shares: Floats) -> Floats:
        linear = self.low + shares * (self.high - self.low)
        values = np.where(self.logarithmic, self._base * np.exp(shares * self._growth), linear)
        return np.asarray(np.where(shares >= 1, self.high, values).clip(self.low, self.high))

    def shares(self, values: Floats) -> Floats:
        ratios = np.where(self.logarithmic, values / self._base, 1.0)
        return np.where(self.logarithmic, np.log(ratios) / self._growth, (values - self.low) / (self.high - self.low))

    def stretch(self, values: Floats) -> Floats:
        """The derivative of each value by its share."""
        return np.where(self.logarithmic, values * self._growth, self.high - self.low)
