"""A polynomial that follows an output, as a control variate of its Sobol estimators.

The polynomial's moments are known exactly. So the error that a sample makes in them is known too, and is taken off the
output's. A poor polynomial removes less of the error, but adds no bias.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import special

from thermoq.models.batch import Floats
from thermoq.optim.surrogates import polynomial_chaos
from thermoq.optim.surrogates.polynomial_chaos import PolynomialChaos, Polynomials
from thermoq.studies.statistics.joint_distribution import Space
from thermoq.studies.statistics.sobol_estimator import Control, Moments

CELLS = 4096
"""An input is rounded to one of this many equally likely values, over which its polynomials are exactly orthonormal."""
FEWEST_SAMPLES = 256
MOST_TERMS = 80
MOST_CANDIDATES = 600
MOST_UNEXPLAINED = 0.02
"""With more of the variance left than this, the residual is rough, and the sequence does as well alone."""
FLAT_KURTOSIS, LIGHT_KURTOSIS = 2.5, 4.0
FLAT_DEGREE, TAILED_DEGREE = 14, 6
"""High degrees have their weight in the tails, where few samples fall."""
SAMPLES_AT_ONCE = 512


@dataclass(frozen=True)
class Coordinates:
    """What the polynomials take for each dimension of the unit cube."""

    nodes: Floats
    """(dimensions, CELLS): the input's value, or its normal score if it is correlated or has a heavy tail."""
    bases: list[Polynomials]

    @classmethod
    def of(cls, space: Space) -> "Coordinates":
        middles = (np.arange(CELLS) + 0.5) / CELLS
        nodes, bases = [], []
        for dimension in space.dimensions:
            values = dimension.distribution.quantile(middles)
            values = (values - values.mean()) / (values.std() or 1.0)
            kurtosis = np.square(values**2).mean()
            if dimension.name in space.correlated or not kurtosis < LIGHT_KURTOSIS:
                values, kurtosis = special.ndtri(middles), 3.0
            levels, counts = np.unique(values, return_counts=True)
            nodes.append(values)
            bases.append(
                Polynomials.of(levels, counts / CELLS, FLAT_DEGREE if kurtosis < FLAT_KURTOSIS else TAILED_DEGREE)
            )
        return cls(np.array(nodes), bases)

    def at(self, points: Floats) -> Floats:
        """Of points shaped (…, dimensions, samples)."""
        return self.nodes[np.arange(len(self.nodes))[:, None], (points * CELLS).astype(np.intp)]


@dataclass(frozen=True)
class ControlVariate:
    coordinates: Coordinates
    chaos: PolynomialChaos
    from_b: NDArray[np.bool_]
    """(matrices, dimensions): where each matrix of the design takes a dimension from B."""
    factors: int

    @classmethod
    def fit(
        cls, coordinates: Coordinates, points: Floats, from_b: NDArray[np.bool_], factors: int, y: Floats
    ) -> "ControlVariate | None":
        """Fitted to A and B, and judged on all the matrices in `y`. None where it would not pay."""
        if y.shape[1] < FEWEST_SAMPLES or not np.isfinite(y).all() or not y[:2].std():
            return None
        # An input that changed nothing gets no terms, so that its indices stay exactly zero.
        is_active = from_b[2 : 2 + factors][(y[2 : 2 + factors] != y[0]).any(axis=1)].any(axis=0)
        constant = Polynomials(np.empty(0), np.empty(0))
        bases = [basis if active else constant for basis, active in zip(coordinates.bases, is_active, strict=True)]
        cases = np.hstack(list(coordinates.at(points))).T
        chaos = polynomial_chaos.fit(
            cases, y[:2].ravel(), bases, most_terms=MOST_TERMS, most_candidates=MOST_CANDIDATES
        )
        control = cls(coordinates, chaos, from_b, factors)
        return control if np.mean((y - control.values(points)) ** 2) < MOST_UNEXPLAINED * y[:2].var() else None

    def at(self, points: Floats) -> Control:
        return Control(self.values(points), self._exact)

    def values(self, points: Floats) -> Floats:
        """(matrices, samples), from the points of A and B."""
        (rows, weights), degrees, parts = self._products, self.chaos.degrees.max(axis=0), []
        for part in np.split(self.coordinates.at(points), range(SAMPLES_AT_ONCE, points.shape[2], SAMPLES_AT_ONCE), 2):
            tables = [
                basis.values(x, n) for m in part for basis, x, n in zip(self.chaos.bases, m, degrees, strict=True)
            ]
            table = np.vstack(tables)
            products = table[rows[0]]
            for further in rows[1:]:
                products *= table[further]
            parts.append(weights @ products)
        return np.hstack(parts)

    @cached_property
    def _products(self) -> tuple[NDArray[np.intp], Floats]:
        """The matrices share most terms. Each distinct one's rows in the table of polynomials, and its weights."""
        degrees = self.chaos.degrees
        heights = degrees.max(axis=0) + 1
        rows = np.cumsum(heights) - heights + degrees + heights.sum() * self.from_b[:, None]
        width = max(np.count_nonzero(degrees, axis=1).max(), 1)
        rows = np.sort(rows * (degrees > 0), axis=2)[..., -width:]  # row 0 holds ones
        distinct, places = np.unique(rows.reshape(-1, width), axis=0, return_inverse=True)
        weights = np.zeros((len(self.from_b), len(distinct)))
        np.put_along_axis(weights, places.reshape(len(weights), -1), self.chaos.coefficients, axis=1)
        return distinct.T, weights

    @cached_property
    def _exact(self) -> Moments:
        mean, variances, factors = self.chaos.coefficients[:1], self.chaos.coefficients[1:] ** 2, self.factors
        involved = (self.from_b[2 : 2 + factors] @ (self.chaos.degrees[1:] > 0).T).astype(int)
        count = involved.sum(axis=0)
        pairs = list(combinations(involved, 2)) if len(self.from_b) > 2 + factors else []
        return Moments(
            mean_of_all=mean,
            mean=mean,
            square=mean**2 + variances.sum(),
            first=(involved == count) @ variances,
            shift=np.zeros(factors),
            total=involved @ variances,
            products=np.array([(this + that == count) @ variances for this, that in pairs]),
            pair_shift=np.zeros(len(pairs)),
        )
