"""The design space as a unit cube, in which every search moves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.model import Model
from thermoq.optim.numerics.grid import Grid
from thermoq.optim.problem import Variable

WIDE = 100.0
"""A positive range whose ends are this many times apart spans decades."""
LONGEST_TABLE = 2**16
"""A grid's values are looked up, unless it has more than this."""


@dataclass(frozen=True)
class Axis:
    """One input. A discrete one cuts [0, 1] into `count` equal bins; a continuous one has `count` 0."""

    name: str
    low: float
    high: float
    count: int
    grid: Grid | None = None
    levels: Floats | None = None
    ordered: bool = True

    @classmethod
    def of(cls, variable: Variable, model: Model) -> "Axis":
        declared = model.input(variable.name)
        if variable.levels is not None:
            levels = np.unique(variable.levels).astype(float)
            ordered = declared.choices is None
            return cls(variable.name, levels[0], levels[-1], len(levels), levels=levels, ordered=ordered)
        low, high = float(variable.low), float(variable.high)
        if variable.step or low == high:
            grid = Grid(low, high, variable.step or 1.0)
            return cls(variable.name, low, high, grid.count, grid)
        return cls(variable.name, low, high, 0)

    @property
    def wide(self) -> bool:
        return not self.count and 0 < WIDE * self.low <= self.high

    @cached_property
    def _warp(self) -> tuple[float, float, float]:
        """A softplus: logarithmic below a knee and linear above it, with half of the axis for each.

        A plain logarithm would starve the top decade when `low` is only there to keep off zero.
        """
        knee = self.high / math.log(self.high / self.low)
        return knee, math.log(math.expm1(self.low / knee)), math.log(math.expm1(self.high / knee))

    @cached_property
    def _table(self) -> Floats:
        return self.grid.at(np.arange(self.count)) if self.grid else np.asarray(self.levels)

    def value(self, place: Floats) -> Floats:
        if self.count:
            index = (place * self.count).astype(np.intp)
            if self.grid and self.count > LONGEST_TABLE:
                return self.grid.at(np.minimum(index, self.count - 1))
            return self._table.take(index, mode="clip")
        if self.wide:
            knee, first, last = self._warp
            value = knee * np.log1p(np.exp(first + place * (last - first)))
        else:
            value = self.low + place * (self.high - self.low)
        value = np.minimum(np.maximum(value, self.low), self.high)
        value[place <= 0], value[place >= 1] = self.low, self.high
        return value

    def place(self, value: float) -> float:
        """Where a value lies, or the nearest one that the input may take."""
        value = min(max(value, self.low), self.high)
        if self.levels is not None:
            return (int(np.argmin(abs(self.levels - value))) + 0.5) / self.count
        if self.grid:
            return (float(self.grid.nearest(value)) + 0.5) / self.count
        if self.wide:
            return float(self.warped(np.array(value)))
        return (value - self.low) / (self.high - self.low)

    def warped(self, value: Floats) -> Floats:
        knee, first, last = self._warp
        return np.asarray((np.log(np.expm1(value / knee)) - first) / (last - first))


class DesignSpace:
    """Points are rows, with a column for each axis."""

    def __init__(self, variables: tuple[Variable, ...], model: Model) -> None:
        self.axes = [Axis.of(variable, model) for variable in variables]
        self.size = len(self.axes)
        self.counts = np.array([axis.count for axis in self.axes], dtype=float)
        self.continuous = np.flatnonzero(self.counts == 0)
        self.discrete = np.flatnonzero(self.counts > 0)
        self.unordered = np.flatnonzero([not axis.ordered for axis in self.axes])
        self.combinations = math.prod(axis.count for axis in self.axes if axis.count)
        self._low = np.array([axis.low for axis in self.axes])[:, None]
        self._high = np.array([axis.high for axis in self.axes])[:, None]
        self._wide = [(i, axis) for i, axis in enumerate(self.axes) if axis.wide]
        self._not_linear = [(i, axis) for i, axis in enumerate(self.axes) if axis.count or axis.wide]

    def snap(self, points: Floats) -> Floats:
        """Into the cube, with discrete inputs at the middles of their bins."""
        points = np.minimum(np.maximum(points, 0.0), 1.0)
        if self.discrete.size:
            middles = (np.floor(np.minimum(points, 1 - 1e-16) * self.counts) + 0.5) / np.maximum(self.counts, 1)
            return np.where(self.counts, middles, points)
        return points

    def values(self, points: Floats) -> dict[str, Floats]:
        places = np.ascontiguousarray(points.T)
        values = np.minimum(np.maximum(self._low * (1 - places) + self._high * places, self._low), self._high)
        for row, axis in self._not_linear:
            values[row] = axis.value(places[row])
        return {axis.name: column for axis, column in zip(self.axes, values, strict=True)}

    def design(self, point: Floats) -> dict[str, float]:
        return {name: float(column[0]) for name, column in self.values(point[None]).items()}

    def point(self, design: Mapping[str, float]) -> Floats:
        return np.array([axis.place(design[axis.name]) for axis in self.axes])

    def spread(self, count: int, random: np.random.Generator) -> Floats:
        """A Latin hypercube. In every other point, inputs that span decades are spread evenly by value."""
        strata = random.permuted(np.tile(np.arange(count), (self.size, 1)), axis=1).T
        points = (strata + random.random((count, self.size))) / count
        for column, axis in self._wide:
            points[::2, column] = axis.warped(axis.low + points[::2, column] * (axis.high - axis.low))
        return self.snap(points)

    def combinations_between(self, first: int, last: int) -> Floats:
        """These of all the combinations of the discrete inputs, with the continuous ones at mid-range."""
        counts = self.counts[self.discrete]
        indices = np.unravel_index(np.arange(first, min(last, self.combinations)), counts.astype(int).tolist())
        points = np.full((len(indices[0]), self.size), 0.5)
        points[:, self.discrete] = (np.column_stack(indices) + 0.5) / counts
        return points

    def magnitudes(self, point: Floats) -> Floats:
        """For each continuous input, the move along its axis that changes it by about its own size."""
        points = (point + np.array([[-1e-6], [0.0], [1e-6]])).clip(0, 1)
        below, here, above = np.array(list(self.values(points).values()))[self.continuous].T
        width = (points[2] - points[0])[self.continuous]
        return np.asarray(abs(here) * width / np.maximum(above - below, 1e-300))
