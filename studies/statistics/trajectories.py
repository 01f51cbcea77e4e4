"""Morris's trajectories (1991) through the unit cube, with levels that suit each input.

A continuous input steps on the usual grid. Any other has its own values as levels, and takes them in turn: a grid of
four never lands on the third of five choices. SALib gives all inputs one grid, and builds its sample whole in memory.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats
from thermoq.models.declaration import Input
from thermoq.studies.statistics.distributions import FAMILIES, Column, Continuous, Distribution, Listed, Steps
from thermoq.studies.statistics.joint_distribution import Dimension, Space

TAIL = 0.01
"""The share cut from each unbounded end of a distribution: Morris's grid includes both ends."""
MOST_LEVELS = 4096
"""An input with more values than this has as many, evenly spread, for its levels."""


def is_discrete(dimension: Dimension, declared: Input) -> bool:
    return declared.whole or declared.choices is not None or isinstance(dimension.distribution, Listed | Steps)


def levels_of(distribution: Distribution) -> Floats:
    """For each value that a discrete input takes, in order, a coordinate that gives it."""
    if isinstance(distribution, Listed):
        return np.asarray(distribution.cumulative - np.diff(distribution.cumulative, prepend=0) / 2)
    if isinstance(distribution, Column):
        return (np.unique(distribution.values, return_index=True)[1] + 0.5) / len(distribution.values)
    coordinates = (np.arange(MOST_LEVELS) + 0.5) / MOST_LEVELS
    _, first, count = np.unique(distribution.quantile(coordinates), return_index=True, return_counts=True)
    return np.asarray(coordinates[first + count // 2])


def has_tails(dimension: Dimension, space: Space) -> bool:
    """Whether the ends of the unit interval would give infinity, by its distribution or through the copula."""
    found = dimension.distribution
    is_unbounded = isinstance(found, Continuous) and FAMILIES[found.family].support != (0, 1)
    return is_unbounded or (dimension.uncertain and dimension.name in space.correlated)


class Moves(NamedTuple):
    """One dimension's step in each trajectory, between two coordinates."""

    low: Floats
    high: Floats
    share: Floats
    """Of the input's whole range."""


def _in_turn(values: NDArray[np.intp], count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """The values in random order, each once before any comes again."""
    rounds = np.tile(values, (-(-count // len(values)), 1))
    return rng.permuted(rounds, axis=1).ravel()[:count]


def _on_grid(levels: int, count: int, tail: float, rng: np.random.Generator) -> Moves:
    low, share = _in_turn(np.arange(levels // 2), count, rng) / (levels - 1), levels / (2 * (levels - 1))
    return Moves(tail + (1 - 2 * tail) * low, tail + (1 - 2 * tail) * np.minimum(low + share, 1), np.full(count, share))


def _between_numbers(levels: Floats, count: int, rng: np.random.Generator) -> Moves:
    """From the lower half to the upper. The pairs are random, or a step of fixed size might keep to even numbers."""
    lower, upper = np.array_split(np.arange(len(levels)), 2)
    low, high = _in_turn(lower, count, rng), _in_turn(upper, count, rng)
    return Moves(levels[low], levels[high], (high - low) / (len(levels) - 1))


def _between_choices(levels: Floats, count: int, rng: np.random.Generator) -> Moves:
    """Choices have no order, so a change from any one to any other spans the range."""
    size = len(levels)
    rounds = _in_turn(np.arange(size), size * -(-count // ((size + 1) // 2)), rng).reshape(-1, size)
    pairs = np.sort(np.hstack([rounds, rounds[:, : size % 2]]).reshape(-1, 2)[:count])
    return Moves(levels[pairs[:, 0]], levels[pairs[:, 1]], np.ones(count))


def _between_rows(needed: Floats, count: int, rng: np.random.Generator) -> Moves:
    """From the top half of a table to the bottom half, which is half its range on average, by the `needed` rows."""
    ends = np.array([half + (rng.permutation(count) + rng.random(count)) / (2 * count) for half in (0, 0.5)])
    first = needed[: 2 * count]
    ends[np.arange(len(first)) % 2, np.arange(len(first)) // 2] = first
    return Moves(ends[0], ends[1], np.full(count, 0.5))


def needed_levels(space: Space, inputs: Mapping[str, Input]) -> dict[int, Floats]:
    """By dimension, the coordinates that give every value of a discrete input, or of a table's discrete columns."""
    needed: dict[int, Floats] = {}
    for dimension, lead in zip(space.dimensions, space.leads, strict=True):
        if is_discrete(dimension, inputs[dimension.name]):
            needed[lead] = np.concatenate([needed.get(lead, []), levels_of(dimension.distribution)])
    return needed


@dataclass(frozen=True)
class Trajectories:
    """Each starts at a point, and moves one factor at a time until all have reached its end."""

    starts: Floats
    """By dimension and trajectory, as are `ends`."""
    ends: Floats
    turns: NDArray[np.intp]
    """By factor and trajectory: the step at which the factor moves."""
    factor_of: NDArray[np.intp]
    """By dimension."""
    shares: Floats
    """By factor and trajectory: how much of its range it moves, negative if downward."""

    @classmethod
    def through(
        cls,
        space: Space,
        inputs: Mapping[str, Input],
        factors: Sequence[Sequence[str]],
        count: int,
        levels: int,
        rng: np.random.Generator,
    ) -> "Trajectories":
        needed, moves = needed_levels(space, inputs), []
        for place, dimension in enumerate(space.dimensions):
            own = needed.get(place, np.empty(0))
            if space.leads.count(space.leads[place]) > 1:
                moves.append(_between_rows(own, count, rng))
            elif len(own) > 1:
                is_choice = inputs[dimension.name].choices is not None
                moves.append((_between_choices if is_choice else _between_numbers)(own, count, rng))
            else:
                moves.append(_on_grid(levels, count, TAIL * has_tails(dimension, space), rng))
        low, high, share = np.array(moves).swapaxes(0, 1)
        rises = rng.random(low.shape) < 0.5
        factor_of = np.array([next(n for n, names in enumerate(factors) if d.name in names) for d in space.dimensions])
        shares = [
            share[factor_of == n].mean(axis=0) * np.where(rises[factor_of == n][0], 1, -1) for n in range(len(factors))
        ]
        turns = rng.permuted(np.tile(np.arange(len(factors))[:, None], count), axis=0)
        starts, ends = np.where(rises, [low, high], [high, low])
        return cls(starts, ends, turns, factor_of, np.array(shares))

    def points(self, which: slice) -> Floats:
        """By dimension: the points of these trajectories, one trajectory after another."""
        has_moved = self.turns[self.factor_of, which, None] < np.arange(len(self.turns) + 1)
        return np.where(has_moved, self.ends[:, which, None], self.starts[:, which, None]).reshape(len(self.starts), -1)

    def effects(self, values: Floats) -> Floats:
        """By factor and trajectory, from an output at all the points: its change for the factor's whole range."""
        changes = np.diff(values.reshape(-1, len(self.turns) + 1), axis=1).T
        return np.asarray(np.take_along_axis(changes, self.turns, axis=0) / self.shares)
