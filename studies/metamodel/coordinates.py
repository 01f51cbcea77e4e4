"""The inputs as a surrogate sees them: each on a scale that suits it, with its distribution's polynomials."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from thermoq.models.batch import Floats
from thermoq.models.model import Model
from thermoq.optim.surrogates.polynomial_chaos import HIGHEST_DEGREE, HIGHEST_UNBOUNDED_DEGREE, Polynomials
from thermoq.studies.statistics.distributions import FAMILIES, Column, Continuous, Distribution, Listed, Steps
from thermoq.studies.statistics.joint_distribution import Space

SCORES = np.linspace(-7, 7, 1401)
"""The trapezoid rule over normal scores integrates a smooth function of any input almost exactly."""
STEP_NODES = 1 << 16
WIDE_RATIO = 1.5
"""A quantity whose greatest value is this many times its least is also tried by its logarithm."""
SKEWED = 1.5
"""A positive input with more skewness than this is taken by its logarithm, if that has less."""


def _quadrature(distribution: Distribution) -> tuple[Floats, Floats]:
    """Nodes and weights."""
    if isinstance(distribution, Column):
        distribution = Listed.of(distribution.values)
    elif isinstance(distribution, Steps) or (isinstance(distribution, Continuous) and distribution.whole):
        distribution = Listed.of(distribution.quantile((np.arange(STEP_NODES) + 0.5) / STEP_NODES))
    if isinstance(distribution, Listed):
        return distribution.values, np.diff(distribution.cumulative, prepend=0)
    return distribution.quantile(special.ndtr(SCORES)), np.exp(-(SCORES**2) / 2)


def _skewness(nodes: Floats, weights: Floats) -> float:
    offsets = (nodes - np.average(nodes, weights=weights)) / np.ptp(nodes)
    return float(np.average(offsets**3, weights=weights) / np.average(offsets**2, weights=weights) ** 1.5)


@dataclass(frozen=True, eq=False)
class Coordinate:
    polynomials: Polynomials
    logarithmic: bool = False
    choices: Floats | None = None
    """The values of a choice. The coordinate is the place among them."""
    of_logarithm: "Coordinate | None" = None
    """A second scale to try. Physical models are often near power laws."""

    @classmethod
    def of(cls, distribution: Distribution, *, is_choice: bool) -> "Coordinate":
        nodes, weights = _quadrature(distribution)
        if is_choice:
            return cls(Polynomials.of(np.arange(float(nodes.size)), weights, ordered=False), choices=nodes)
        family = distribution.family if isinstance(distribution, Continuous) else "uniform"
        logarithmic = 0 < nodes.min() < nodes.max() and (
            family in ("lognormal", "loguniform")
            or _skewness(nodes, weights) > max(SKEWED, abs(_skewness(np.log(nodes), weights)))
        )
        degree = HIGHEST_DEGREE if FAMILIES[family].support == (0, 1) else HIGHEST_UNBOUNDED_DEGREE
        is_wide = nodes.min() > 0 and nodes.max() > WIDE_RATIO * nodes.min() and nodes.size > 2
        logged = cls(Polynomials.of(np.log(nodes), weights, degree), True) if logarithmic or is_wide else None
        if logged and logarithmic:
            return logged
        # Near zero the logarithm has a long tail of its own.
        is_fair = logged and _skewness(np.log(nodes), weights) > -SKEWED
        return cls(Polynomials.of(nodes, weights, degree), of_logarithm=logged if is_fair else None)

    def at(self, values: Floats) -> Floats:
        if self.choices is not None:
            return np.searchsorted(self.choices, values).astype(float)
        return np.log(np.maximum(values, np.finfo(float).tiny)) if self.logarithmic else values

    def in_cube(self, x: Floats) -> Floats:
        """Columns with the spread of the unit cube. Choices have no order, so each gets a column of its own."""
        if self.choices is not None and self.choices.size > 2:
            return np.asarray(np.equal.outer(x, np.arange(self.choices.size)) / np.sqrt(2))
        return np.asarray(self.polynomials.values(x, min(self.polynomials.degree, 1))[-1:].T / np.sqrt(12))


@dataclass(frozen=True, eq=False)
class Coordinates:
    space: Space
    each: list[Coordinate]
    """For each of the space's dimensions."""

    @classmethod
    def of(cls, space: Space, model: Model) -> "Coordinates":
        choices = {name for name in space.names if model.inputs[name].choices is not None}
        return cls(space, [Coordinate.of(d.distribution, is_choice=d.name in choices) for d in space.dimensions])

    @cached_property
    def independent(self) -> bool:
        return len(self.space.groups({})) == len(self.space.names)

    def points(self, draws: Sequence[Floats]) -> Floats:
        """(cases, dimensions), from the values of each dimension."""
        return np.array([coordinate.at(values) for coordinate, values in zip(self.each, draws, strict=True)]).T

    def drawn(self, unit: Floats) -> Floats:
        return self.points(self.space.draws(unit))

    def unseen_choices(self, points: Floats) -> list[str]:
        """The inputs that have a choice which none of these cases takes."""
        return [
            dimension.name
            for dimension, coordinate, x in zip(self.space.dimensions, self.each, points.T, strict=True)
            if coordinate.choices is not None and np.unique(x).size < coordinate.choices.size
        ]
