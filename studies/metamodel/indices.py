"""Sobol indices of a surrogate, with intervals that hold its error.

Let the model be the surrogate g plus a residual r. An index's part of the variance is |P(g + r)|² for a projection P,
so it differs from the surrogate's by 2⟨Pg, r⟩ + |Pr|². The first term averages out over the cases, and the fits
without each fold show its size. The second is at most the variance that the surrogate misses.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats
from thermoq.optim.surrogates.polynomial_chaos import PolynomialChaos
from thermoq.studies.metamodel.coordinates import Coordinates
from thermoq.studies.metamodel.cross_validation import Fitted, Predict, jackknife_reach
from thermoq.studies.statistics.joint_distribution import Space, seeded
from thermoq.studies.statistics.sobol_estimator import Moments, Pooled, Scale, pool, summarise
from thermoq.studies.statistics.sobol_sequence import SobolSequence

SEQUENCES = 8
FIRST_SAMPLES = 1024
MOST_POINTS = 1 << 20
MOST_WORK = 1 << 28
"""Points times cases: a few seconds."""
SAMPLING_SHARE = 0.5
"""A surrogate is sampled until that adds no more than this share of its own error."""
LEAST_REACH = 1e-5
"""The polynomials are orthonormal only to about this, under a distribution with a corner."""


@dataclass(frozen=True)
class Decomposition:
    """Splits a surrogate's variance. Arrays run over the first-order indices, then the total ones, then the pairs."""

    coordinates: Coordinates
    factors: Mapping[str, list[str]]
    second_order: bool
    seed: int
    rival_spaces: Sequence[Space] = ()
    """Where the inputs' distributions are themselves estimated from the cases: as they are without each fold."""

    @cached_property
    def _members(self) -> NDArray[np.bool_]:
        """(factors, dimensions)"""
        return np.array(
            [[d.name in factor for d in self.coordinates.space.dimensions] for factor in self.factors.values()]
        )

    def of(self, fitted: Fitted) -> Pooled:
        scale = Scale.of(fitted.values)
        table = self._matrices(fitted.predict, 0, FIRST_SAMPLES)
        rough = self._indices(table, scale)
        tails = rough - self._indices(np.clip(table, *fitted.extent), scale)
        further = np.hypot(fitted.distrust * np.nan_to_num(tails), self._doubt_of_distributions(fitted, scale))
        if fitted.expansions and self.coordinates.independent:
            found, *others = map(self._exact, fitted.expansions)
            return _widened(found, np.hypot(_reach(fitted, found.value, [one.value for one in others]), further))
        reach = np.hypot(_reach(fitted, rough, [self._roughly(one, scale) for one in fitted.without_each]), further)
        return _widened(self._sampled(fitted, scale, SAMPLING_SHARE * reach.max()), reach)

    def _doubt_of_distributions(self, fitted: Fitted, scale: Scale) -> Floats | float:
        rivals = [replace(self, coordinates=replace(self.coordinates, space=space)) for space in self.rival_spaces]
        return jackknife_reach(np.array([one._roughly(fitted.predict, scale) for one in rivals])) if rivals else 0.0

    def _indices(self, table: Floats, scale: Scale) -> Floats:
        return Moments.of(scale(table), len(self.factors)).indices

    def _roughly(self, predict: Predict, scale: Scale) -> Floats:
        """Always from the same few points, so the difference between two surrogates is known far better than either."""
        return self._indices(self._matrices(predict, 0, FIRST_SAMPLES), scale)

    def _exact(self, expansion: PolynomialChaos) -> Pooled:
        """Each term's variance belongs to the factors that it involves (Sudret, 2008)."""
        involved = ((expansion.degrees[1:] > 0) @ self._members.T).astype(float)
        variances, count = expansion.coefficients[1:] ** 2, involved.sum(axis=1)
        shares = variances / (variances.sum() or 1.0)
        together = (involved.T * (shares * (count == 2))) @ involved
        pairs = together[np.triu_indices(len(self.factors) * self.second_order, 1)]
        value = np.concatenate([(shares * (count == 1)) @ involved, shares @ involved, pairs])
        none = np.zeros_like(value)
        return Pooled(value, none, none, float(expansion.coefficients[0]), float(np.sqrt(variances.sum())), 0.0)

    def _matrices(self, predict: Predict, number: int, size: int) -> Floats:
        """The surrogate over Saltelli's design, from one of the independent sequences."""
        sequence = SobolSequence.scrambled(2 * self._members.shape[1], seeded(self.seed, "surrogate indices", number))
        unit = sequence.points(0, size)
        a, b = self.coordinates.drawn(unit[0::2]), self.coordinates.drawn(unit[1::2])
        from_b = [False, True, *self._members, *(~self._members if self.second_order else ())]
        return np.array([predict(np.where(taken, b, a)) for taken in from_b])

    def _sampled(self, fitted: Fitted, scale: Scale, wanted: float) -> Pooled:
        factors, size = len(self.factors), FIRST_SAMPLES // 2
        most = min(MOST_POINTS, MOST_WORK // fitted.values.size) // (2 + factors * (1 + self.second_order))
        while True:
            tables = (self._matrices(fitted.predict, number, size) for number in range(SEQUENCES))
            found = pool(np.array([summarise(scale(table), factors) for table in tables]), factors, size, scale)
            size *= 4
            if found.widest <= wanted or SEQUENCES * size > most:
                return found


def _reach(fitted: Fitted, value: Floats, without_each: Sequence[Floats]) -> Floats:
    share = np.clip(np.nan_to_num(value), 0, 1)
    # The folds may all agree on a wrong fit, so the scatter is never less than independent residuals would give.
    least = 4 * np.sqrt(share * (1 - share) * fitted.unexplained / fitted.values.size)
    scatter = np.maximum(jackknife_reach(np.array(without_each)), least)
    return np.asarray(np.hypot(scatter, fitted.unexplained) + LEAST_REACH)


def _widened(found: Pooled, reach: Floats) -> Pooled:
    """With a further independent error. True indices lie between 0 and 1, and so do these and their intervals."""
    value = np.clip(np.nan_to_num(found.value), 0, 1)
    below, above = (np.nan_to_num(np.hypot(side, reach), nan=1.0) for side in (found.below, found.above))
    return replace(found, value=value, below=np.minimum(below, value), above=np.minimum(above, 1 - value))
