"""From points of the unit cube to columns of inputs, and the scrambled Sobol blocks that the points come in."""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from scipy import special

from thermoq.models.batch import Floats
from thermoq.models.model import Model
from thermoq.optim.problem import Scatter, Variable
from thermoq.studies.statistics.distributions import Column, Distribution, Listed, Steps, uniform
from thermoq.studies.statistics.sobol_sequence import SobolSequence

FEWEST_BLOCKS = 16
"""Intervals come from the spread between blocks. More blocks steady them; larger blocks narrow them."""
SMALLEST_BLOCK = 4


def seeded(seed: int, purpose: str, *numbers: int) -> np.random.Generator:
    """A stream that depends on nothing else, so that it is the same on any worker and after any restart."""
    return np.random.default_rng([zlib.crc32(purpose.encode()), *numbers, seed])


def unit_block(dimensions: int, size: int, rng: np.random.Generator) -> Floats:
    """The start of a newly scrambled Sobol sequence, with one row for each dimension."""
    return SobolSequence.scrambled(dimensions, rng).points(0, size)


class Blocks(NamedTuple):
    number: int
    size: int

    @property
    def samples(self) -> int:
        return self.number * self.size

    @classmethod
    def covering(cls, samples: int, largest: int) -> "Blocks":
        """At least this many samples, in blocks whose size is a power of two."""
        size = min(max(1 << max(samples // FEWEST_BLOCKS, 1).bit_length() - 1, SMALLEST_BLOCK), largest)
        if 2 * size <= largest and 2 * size * FEWEST_BLOCKS <= 1.25 * samples:
            size *= 2
        return cls(max(FEWEST_BLOCKS, -(-samples // size)), size)

    def rounding_note(self, section: str, asked: int) -> list[str]:
        if asked == self.samples:
            return []
        return [
            f"[{section}] samples = {asked} is rounded up to {self.samples}: {self.number} blocks of {self.size}, "
            "because a Sobol sequence is balanced at a power of two."
        ]


def correlation_matrix(names: Sequence[str], pairs: Mapping[tuple[str, str], float]) -> Floats:
    return np.array([[float(a == b) or pairs.get((a, b), pairs.get((b, a), 0.0)) for b in names] for a in names])


@dataclass(frozen=True)
class Uncertain:
    distribution: Distribution
    description: str
    tolerance: bool = False
    """The distribution is of the deviation from the design value."""
    assumed: bool = False
    """It is the input's plausible range, so the nominal case keeps the default."""
    factor: bool = False
    """The distribution is of a factor on a default that follows a choice."""


class Ranges(Protocol):
    """What a study says of how its model's inputs vary."""

    @property
    def model(self) -> Model: ...
    @property
    def design(self) -> Mapping[str, Variable]: ...
    @property
    def uncertain(self) -> Mapping[str, Uncertain]: ...
    @property
    def correlations(self) -> Mapping[tuple[str, str], float]: ...


class Dimension(NamedTuple):
    name: str
    distribution: Distribution
    deviation: bool = False
    """It adds to the input's design value."""
    uncertain: bool = True


def design_distribution(variable: Variable) -> Distribution:
    if variable.levels:
        return Listed.of(variable.levels)
    return Steps(variable.low, variable.high, variable.step) if variable.step else uniform(variable.low, variable.high)


@dataclass(frozen=True)
class Space:
    """The inputs that an analysis varies, and the values at which it holds the others."""

    dimensions: tuple[Dimension, ...]
    correlations: Mapping[tuple[str, str], float]
    held: Mapping[str, float]
    factors: tuple[str, ...] = ()
    """The dimensions that are factors on a default of `model`."""
    model: Model | None = None

    @classmethod
    def of(cls, study: Ranges, held: Mapping[str, float], design: Iterable[str], uncertain: Iterable[str]) -> "Space":
        dimensions = [Dimension(name, design_distribution(study.design[name]), uncertain=False) for name in design]
        scattered = {name: study.uncertain[name] for name in uncertain}
        dimensions += [Dimension(name, u.distribution, u.tolerance) for name, u in scattered.items()]
        pairs = {pair: value for pair, value in study.correlations.items() if scattered.keys() >= set(pair)}
        complete = study.model.complete(held)
        centred = (name for name, u in scattered.items() if u.tolerance or (u.assumed and not u.factor))
        centres = {name: float(complete[name]) for name in centred}
        factors = tuple(name for name, u in scattered.items() if u.factor)
        return cls(tuple(dimensions), pairs, {**held, **centres}, factors, study.model if factors else None)

    @cached_property
    def names(self) -> list[str]:
        return list(dict.fromkeys(dimension.name for dimension in self.dimensions))

    @cached_property
    def leads(self) -> list[int]:
        """For each dimension, the one whose coordinate it takes: its own, or the one that picks its table's row."""
        tables = {n: d.distribution.table for n, d in enumerate(self.dimensions) if isinstance(d.distribution, Column)}
        lead: dict[str, int] = {}
        for place in sorted(tables, key=lambda place: self.dimensions[place].name not in self.correlated):
            lead.setdefault(tables[place], place)
        return [lead[tables[place]] if place in tables else place for place in range(len(self.dimensions))]

    @cached_property
    def correlated(self) -> set[str]:
        return {name for pair in self.correlations for name in pair}

    def groups(self, chosen: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
        """The factors of a sensitivity study, each with its inputs: the chosen groups, and every other input.

        Inputs that are correlated, or drawn from one row, cannot be varied apart, so they are one factor.
        """
        label = {name: name for name in self.names}
        label |= {name: group for group, members in chosen.items() for name in members}
        rows = [(self.dimensions[lead].name, d.name) for lead, d in zip(self.leads, self.dimensions, strict=True)]
        for a, b in (*rows, *self.correlations):
            if label[a] != label[b]:
                joined = label[a], label[b]
                label = {name: "+".join(joined) if old in joined else old for name, old in label.items()}
        return {group: [name for name in self.names if label[name] == group] for group in label.values()}

    @cached_property
    def _mixing(self) -> list[tuple[list[int], Floats]]:
        """For each set of correlated dimensions, the square root of its correlation matrix."""
        mixing = []
        for members in self.groups({}).values():
            if tied := self.correlated.intersection(members):
                places = [n for n, d in enumerate(self.dimensions) if d.uncertain and d.name in tied]
                matrix = correlation_matrix([self.dimensions[place].name for place in places], self.correlations)
                sizes, axes = np.linalg.eigh(matrix)
                mixing.append((places, axes * np.sqrt(np.maximum(sizes, 0)) @ axes.T))
        return mixing

    def normal_scores(self, point: Floats) -> Floats:
        """How far into its own tail each dimension is, at this point of independent normal coordinates."""
        scores = point.copy()
        for places, root in self._mixing:
            scores[places] = root @ point[places]
        return scores[self.leads]

    def draws(self, unit: Floats) -> list[Floats]:
        """Of each dimension. Correlation comes by a Gaussian copula, which keeps each input's own distribution."""
        rows = list(unit)
        for places, root in self._mixing:
            mixed = special.ndtr(np.einsum("ij,jn->in", root, special.ndtri(unit[places])))
            for place, row in zip(places, np.clip(mixed, 1e-15, 1 - 1e-15), strict=True):
                rows[place] = row
        return [
            d.in_rows(rows[lead]) if isinstance(d, Column) else d.quantile(rows[lead])
            for (_, d, *_), lead in zip(self.dimensions, self.leads, strict=True)
        ]

    def columns(self, unit: Floats) -> dict[str, Floats]:
        """The varied inputs at these points, one row of `unit` for each dimension."""
        return self.scatter(unit).around(self.held, self.model)

    def independent(self, unit: Floats) -> dict[str, Floats]:
        """The same, but with each factor on a default still a factor, so that it can change apart from its choice."""
        scatter = self.scatter(unit)
        return {**scatter.around(self.held, None), **scatter.factors}

    def scaled(self, independent: Mapping[str, Floats]) -> dict[str, Floats]:
        values = dict(independent)
        return Scatter(values, {}, {name: values.pop(name) for name in self.factors}).around(self.held, self.model)

    def scatter(self, unit: Floats) -> Scatter:
        draws = list(zip(self.dimensions, self.draws(unit), strict=True))
        values, deviations = ({d.name: draw for d, draw in draws if d.deviation == kind} for kind in (False, True))
        factors = {name: values.pop(name) for name in self.factors}
        return Scatter(values, deviations, factors)
