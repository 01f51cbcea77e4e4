"""Sparse polynomial chaos: a few products of orthonormal polynomials, chosen one at a time by least squares.

The candidates grow from the terms already chosen, so a high degree is reached only where it pays. The expansion
ends where the corrected leave-one-out error is least (Blatman and Sudret, 2011).
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats

Degrees = NDArray[np.intp]
Term = tuple[int, ...]

HIGHEST_DEGREE = 20
HIGHEST_UNBOUNDED_DEGREE = 10
"""Higher ones have their weight in tails that no case reaches."""
MOST_TERMS = 300
MOST_CANDIDATES = 4000
FIRST_DEGREE = 4
MOST_PARTNERS = 12
"""A chosen term is tried in products with this many inputs: the first to be chosen themselves."""
MOST_INPUTS_FOR_ALL_PAIRS = 24
HANDICAP = 0.3
"""For each degree, and each further input, a term must gain this much more: of many, some gain by chance."""
UNSEEN_NORM = 0.05
"""Added to a term's mean square over the cases. One that they hardly see would get a wild coefficient."""
PATIENCE = 12
EXACT = 1e-24
"""A squared relative error that is only rounding."""
ROWS_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class Polynomials:
    """Orthonormal under one input's distribution: widths[k]·p[k+1] = (x − centres[k])·p[k] − widths[k−1]·p[k−1]."""

    centres: Floats
    widths: Floats
    ordered: bool = True
    """False for choices, whose degrees are all alike."""

    @classmethod
    def legendre(cls) -> "Polynomials":
        """Uniform on 0 to 1."""
        k = np.arange(1.0, HIGHEST_DEGREE + 1)
        return cls(np.full(k.size, 0.5), k / (2 * np.sqrt(4 * k**2 - 1)))

    @classmethod
    def hermite(cls) -> "Polynomials":
        """Standard normal."""
        k = np.arange(1.0, HIGHEST_UNBOUNDED_DEGREE + 1)
        return cls(np.zeros(k.size), np.sqrt(k))

    @classmethod
    def of(cls, nodes: Floats, weights: Floats, degree: int = HIGHEST_DEGREE, *, ordered: bool = True) -> "Polynomials":
        """Of a discrete distribution, or a quadrature rule, by Lanczos's form of Stieltjes's procedure."""
        origin = np.average(nodes, weights=weights)
        nodes, vectors = nodes - origin, np.sqrt(weights / weights.sum())[None]
        centres, widths = [], []
        for _ in range(min(degree, np.unique(nodes).size - 1)):
            following = nodes * vectors[-1]
            centre = following @ vectors[-1]
            for _ in range(2):  # once leaves rounding errors that grow with the degree
                following -= (vectors @ following) @ vectors
            if (width := np.linalg.norm(following)) <= 1e-8 * np.abs(nodes).max():
                break
            centres.append(origin + centre)
            widths.append(width)
            vectors = np.vstack([vectors, following / width])
        return cls(np.array(centres), np.array(widths), ordered)

    @property
    def degree(self) -> int:
        return len(self.widths)

    def values(self, x: Floats, degree: int) -> Floats:
        """(degree + 1, points)"""
        table = np.ones((degree + 1, len(x)))
        for k in range(degree):
            before = self.widths[k - 1] * table[k - 1] if k else 0
            table[k + 1] = ((x - self.centres[k]) * table[k] - before) / self.widths[k]
        return table


def _products(tables: Sequence[Floats], degrees: Degrees) -> Floats:
    """(terms, points), from each input's polynomials at the points."""
    products = np.ones((len(degrees), tables[0].shape[1]))
    for place in np.flatnonzero(degrees.any(axis=0)).tolist():
        terms = np.flatnonzero(degrees[:, place])
        products[terms] *= tables[place][degrees[terms, place]]
    return products


@dataclass(frozen=True, eq=False)
class PolynomialChaos:
    bases: Sequence[Polynomials]
    degrees: Degrees
    """(terms, inputs). The first term is the constant."""
    coefficients: Floats
    """With independent inputs, the square of each is its term's variance."""

    def terms(self, points: Floats) -> Floats:
        """(terms, points), at points of shape (points, inputs)."""
        columns = zip(self.bases, points.T, self.degrees.max(axis=0), strict=True)
        return _products([basis.values(x, degree) for basis, x, degree in columns], self.degrees)

    def mean(self, points: Floats) -> Floats:
        parts = np.split(points, range(ROWS_AT_ONCE, len(points), ROWS_AT_ONCE))
        return np.concatenate([self.coefficients @ self.terms(part) for part in parts])


class _Selection:
    """Orthogonal least squares: the chosen terms as an orthonormal frame, and what each candidate would add to it."""

    def __init__(self, points: Floats, values: Floats, bases: Sequence[Polynomials], most: int, room: int) -> None:
        self.bases, self.cases = bases, len(values)
        self.tables = [basis.values(x, basis.degree) for basis, x in zip(bases, points.T, strict=True)]
        self.ordered = np.array([basis.ordered for basis in bases])
        self.residuals, self.leverages = values.copy(), np.zeros(self.cases)
        self.frame, self.inverse = np.empty((most, self.cases)), np.zeros((most, most))
        self.chosen: list[Term] = []
        self.partners = dict.fromkeys(range(len(bases)) if len(bases) <= MOST_PARTNERS else ())
        self.candidates: dict[Term, None] = {}
        self.columns = np.empty((room, self.cases))
        # Of each candidate: its squared length outside the frame, its product with the residuals, and its handicap.
        self.outside, self.pull, self.handicap = np.empty((3, room))
        self.noise = 0.0
        """The trace of the inverse of the chosen terms' Gram matrix."""

    def offer(self, terms: Iterable[Term]) -> None:
        start = len(self.candidates)
        new = [term for term in dict.fromkeys(terms) if term not in self.candidates][: len(self.columns) - start]
        if not new:
            return
        self.candidates |= dict.fromkeys(new)
        degrees, places = np.array(new), slice(start, start + len(new))
        self.columns[places] = columns = _products(self.tables, degrees)
        inside = columns @ self.frame[: len(self.chosen)].T
        self.outside[places] = np.einsum("ij,ij->i", columns, columns) - np.einsum("ij,ij->i", inside, inside)
        self.pull[places] = columns @ self.residuals
        self.handicap[places] = 1 + HANDICAP * (degrees * self.ordered + (degrees > 0) * (2 - self.ordered)).sum(axis=1)

    def choose(self, place: int) -> None:
        count, offered, column = len(self.chosen), len(self.candidates), self.columns[place]
        frame = self.frame[:count]
        inside = frame @ column
        direction = column - inside @ frame
        direction -= (frame @ direction) @ frame
        length = np.linalg.norm(direction)
        self.frame[count] = direction = direction / length
        self.inverse[: count + 1, count] = np.append(-self.inverse[:count, :count] @ inside, 1) / length
        self.noise += float(self.inverse[:, count] @ self.inverse[:, count])
        along, overlaps = direction @ self.residuals, self.columns[:offered] @ direction
        self.residuals -= along * direction
        self.leverages += direction**2
        self.outside[:offered] -= overlaps**2
        self.pull[:offered] -= along * overlaps
        self.chosen.append(term := list(self.candidates)[place])
        if offered < len(self.columns):
            self.offer(self._neighbours(term))

    def best(self) -> int | None:
        outside, pull, handicap = (row[: len(self.candidates)] for row in (self.outside, self.pull, self.handicap))
        gains = np.where(outside > 1e-6 * self.cases, pull**2 / (outside + UNSEEN_NORM * self.cases) / handicap, 0)
        return int(gains.argmax()) if gains.max() > 0 else None

    def error(self) -> float:
        """The mean squared leave-one-out error, with Chapelle's correction for few cases."""
        left_out = self.residuals / np.maximum(1 - self.leverages, 1e-9)
        return float(left_out @ left_out / (self.cases - len(self.chosen)) * (1 + self.noise))

    def _neighbours(self, term: Term) -> Iterator[Term]:
        own = dict.fromkeys(place for place, degree in enumerate(term) if degree)
        if len(self.partners) < MOST_PARTNERS:
            self.partners |= own
        for place in own | self.partners:
            # Two steps at once, since an even or an odd function has only every other degree.
            basis, now = self.bases[place], term[place]
            for degree in (now - 1, now + 1, now + 2) if basis.ordered else range(basis.degree + 1):
                if 0 <= degree <= basis.degree:
                    yield (*term[:place], degree, *term[place + 1 :])


def _first_terms(bases: Sequence[Polynomials]) -> Iterator[Term]:
    def term(degrees: dict[int, int]) -> Term:
        return tuple(degrees.get(place, 0) for place in range(len(bases)))

    yield term({})
    for degree in range(1, HIGHEST_DEGREE + 1):
        for place, basis in enumerate(bases):
            if degree <= (min(basis.degree, FIRST_DEGREE) if basis.ordered else basis.degree):
                yield term({place: degree})
    if len(bases) <= MOST_INPUTS_FOR_ALL_PAIRS:
        varying = (place for place, basis in enumerate(bases) if basis.degree)
        yield from (term(dict.fromkeys(pair, 1)) for pair in combinations(varying, 2))


def fit(
    points: Floats,
    values: Floats,
    bases: Sequence[Polynomials],
    *,
    most_terms: int = MOST_TERMS,
    most_candidates: int = MOST_CANDIDATES,
) -> PolynomialChaos:
    """`points` is (cases, inputs). The time goes as cases × terms × candidates."""
    level, scale = values.mean(), np.ptp(values) or 1.0
    standard, most = (values - level) / scale, max(min(most_terms, 2 * len(values) // 3), 1)
    selection = _Selection(points, standard, bases, most, most_candidates)
    selection.offer(_first_terms(bases))
    errors: list[float] = []
    place: int | None = 0
    while place is not None:
        selection.choose(place)
        errors.append(selection.error())
        kept = int(np.argmin(errors)) + 1
        is_done = len(errors) == most or len(errors) - kept >= PATIENCE or errors[-1] < EXACT
        place = None if is_done else selection.best()
    degrees = np.array(selection.chosen[:kept])
    coefficients = scale * selection.inverse[:kept, :kept] @ (selection.frame[:kept] @ standard)
    coefficients[0] += level
    return PolynomialChaos(bases, degrees, coefficients)
