"""Distributions of one input, each as the map from a probability to a value."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from thermoq.models.batch import Floats
from thermoq.optim.numerics.grid import Grid


class Family(NamedTuple):
    """A standard form, before its location and scale. Closed forms: scipy.stats costs more than our kernels."""

    cdf: Callable[..., Any]
    quantile: Callable[..., Any]
    support: tuple[float, float]


class Tail(NamedTuple):
    """The logarithm of a standard form's share beyond a value, and its inverse: far out, the share underflows."""

    log_share: Callable[..., Any]
    quantile: Callable[..., Any]


def _triangular_cdf(z: float, peak: float) -> float:
    return z * z / peak if z < peak else 1 - (1 - z) ** 2 / (1 - peak)


def _triangular_quantile(p: Floats, peak: float) -> Floats:
    return np.where(p < peak, np.sqrt(p * peak), 1 - np.sqrt((1 - p) * (1 - peak)))


FAMILIES = {
    "uniform": Family(lambda z: z, lambda p: p, (0, 1)),
    "loguniform": Family(
        lambda z, s: np.log1p(z * np.expm1(s)) / s, lambda p, s: np.expm1(p * s) / np.expm1(s), (0, 1)
    ),
    "normal": Family(special.ndtr, special.ndtri, (-math.inf, math.inf)),
    "lognormal": Family(
        lambda z, s: special.ndtr(np.log(z) / s), lambda p, s: np.exp(s * special.ndtri(p)), (0, math.inf)
    ),
    "triangular": Family(_triangular_cdf, _triangular_quantile, (0, 1)),
    "beta": Family(lambda z, a, b: special.betainc(a, b, z), lambda p, a, b: special.betaincinv(a, b, p), (0, 1)),
    "weibull": Family(lambda z, k: -np.expm1(-np.power(z, k)), lambda p, k: (-np.log1p(-p)) ** (1 / k), (0, math.inf)),
    "gumbel": Family(lambda z: np.exp(-np.exp(-z)), lambda p: -np.log(-np.log(p)), (-math.inf, math.inf)),
}

FAR_TAIL = 1e-6
"""A truncation that keeps less than this is computed in logarithms."""

_MINIMUM = Tail(
    lambda y: np.where(y < -30, y, np.log(-np.expm1(-np.exp(y)))),
    lambda q: np.where(q < -30, q, np.log(-np.log1p(-np.exp(q)))),
)
"""The lower tail of 1 − exp(−exp(y)), which the Weibull and Gumbel distributions share."""

# The lower tail, then the upper.
TAILS = {
    "normal": (
        Tail(special.log_ndtr, special.ndtri_exp),
        Tail(lambda z: special.log_ndtr(-z), lambda q: -special.ndtri_exp(q)),
    ),
    "lognormal": (
        Tail(lambda z, s: special.log_ndtr(np.log(z) / s), lambda q, s: np.exp(s * special.ndtri_exp(q))),
        Tail(lambda z, s: special.log_ndtr(-np.log(z) / s), lambda q, s: np.exp(-s * special.ndtri_exp(q))),
    ),
    "weibull": (
        Tail(lambda z, k: _MINIMUM.log_share(k * np.log(z)), lambda q, k: np.exp(_MINIMUM.quantile(q) / k)),
        Tail(lambda z, k: -np.power(z, k), lambda q, k: (-q) ** (1 / k)),
    ),
    "gumbel": (
        Tail(lambda z: -np.exp(-z), lambda q: -np.log(-q)),
        Tail(lambda z: _MINIMUM.log_share(-z), lambda q: -_MINIMUM.quantile(q)),
    ),
}


@dataclass(frozen=True)
class Continuous:
    """location + scale · (the family's standard form), truncated to `low`…`high`."""

    family: str
    location: float
    scale: float
    shape: tuple[float, ...] = ()
    low: float = -math.inf
    high: float = math.inf
    whole: bool = False

    @cached_property
    def support(self) -> tuple[float, float]:
        first, last = (self.location + self.scale * end for end in FAMILIES[self.family].support)
        return max(first, self.low), min(last, self.high)

    def _below(self, value: float) -> float:
        """The untruncated distribution's share below a value."""
        family, z = FAMILIES[self.family], (value - self.location) / self.scale
        if not family.support[0] < z < family.support[1]:
            return float(z > family.support[0])
        with np.errstate(over="ignore"):
            return float(family.cdf(z, *self.shape))

    @cached_property
    def kept(self) -> float:
        """The share of the distribution that truncation leaves."""
        return self._below(self.high) - self._below(self.low)

    @cached_property
    def _is_far(self) -> bool:
        return self.kept < FAR_TAIL and self.family in TAILS

    @cached_property
    def _is_upper(self) -> bool:
        return self._below(self.low) > 0.5

    def _log_beyond(self, value: float) -> float:
        """The logarithm of the untruncated share beyond a value, in the tail that truncation keeps."""
        z = np.clip((value - self.location) / self.scale, *FAMILIES[self.family].support)
        with np.errstate(all="ignore"):
            return float(TAILS[self.family][self._is_upper].log_share(z, *self.shape))

    def _share_between(self, low: float, high: float) -> float:
        """In proportion to the untruncated share. In a far tail, it is of all that lies beyond the nearer end."""
        if low >= high:
            return 0.0
        if not self._is_far:
            return self._below(high) - self._below(low)
        whole = max(self._log_beyond(self.low), self._log_beyond(self.high))
        return abs(math.exp(self._log_beyond(high) - whole) - math.exp(self._log_beyond(low) - whole))

    @property
    def is_empty(self) -> bool:
        """Whether truncation leaves nothing that can be drawn from."""
        return not self._share_between(*self.support) > 1e-9

    def share_outside(self, low: float, high: float) -> tuple[float, float]:
        below = self._share_between(self.low, min(low, self.high))
        above = self._share_between(max(high, self.low), self.high)
        whole = self._share_between(self.low, self.high)
        return below / whole, above / whole

    def within(self, low: float, high: float) -> "Continuous":
        return replace(self, low=max(self.low, low), high=min(self.high, high))

    def quantile(self, p: Floats) -> Floats:
        if self._is_far:
            standard = self._far_quantile(p)
        else:
            p = np.clip(self._below(self.low) + self.kept * p, 1e-300, 1 - 2**-53) if self.kept < 1 else p
            standard = FAMILIES[self.family].quantile(p, *self.shape)
        values: Floats = self.location + self.scale * standard
        if math.isfinite(self.low) or math.isfinite(self.high):
            np.clip(values, self.low, self.high, out=values)
        return np.rint(values) if self.whole else values

    def _far_quantile(self, p: Floats) -> Any:
        p = np.clip(p, 1e-300, 1 - 2**-53)
        with np.errstate(all="ignore"):
            log_share = np.logaddexp(self._log_beyond(self.low) + np.log1p(-p), self._log_beyond(self.high) + np.log(p))
            return TAILS[self.family][self._is_upper].quantile(log_share, *self.shape)


@dataclass(frozen=True)
class Steps:
    """low, low + step, … high, each as likely as the next."""

    low: float
    high: float
    step: float

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def quantile(self, p: Floats) -> Floats:
        grid = Grid(self.low, self.high, self.step)
        return grid.at(np.floor(p * grid.count))


@dataclass(frozen=True, eq=False)
class Listed:
    """Choices, in ascending order, with the share of all up to and including each."""

    values: Floats
    cumulative: Floats

    @classmethod
    def of(cls, values: Any, weights: Any = None) -> "Listed":
        unique, places = np.unique(np.asarray(values, float), return_inverse=True)
        totals = np.bincount(places, weights)
        return cls(unique[totals > 0], np.cumsum(totals[totals > 0]) / totals.sum())

    @property
    def support(self) -> tuple[float, float]:
        return float(self.values[0]), float(self.values[-1])

    def quantile(self, p: Floats) -> Floats:
        return self.values[np.searchsorted(self.cumulative[:-1], p)]


@dataclass(frozen=True)
class TwoPiece:
    """Uniform on each side of `middle`, which is the median."""

    low: float
    middle: float
    high: float

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def quantile(self, p: Floats) -> Floats:
        return np.interp(p, (0, 0.5, 1), (self.low, self.middle, self.high))


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table whose rows are drawn whole: measurements taken together, or a posterior's draws."""

    table: str
    """Columns with the same name here take the same row."""
    values: Floats

    @cached_property
    def _ascending(self) -> Floats:
        return np.sort(self.values)

    @property
    def support(self) -> tuple[float, float]:
        return float(self._ascending[0]), float(self._ascending[-1])

    def quantile(self, p: Floats) -> Floats:
        """Of this column alone."""
        return self._ascending[self._places(p)]

    def in_rows(self, p: Floats) -> Floats:
        """The values in the rows that lie this far down the table."""
        return self.values[self._places(p)]

    def _places(self, p: Floats) -> NDArray[np.intp]:
        return np.asarray(np.clip(np.ceil(p * len(self.values)) - 1, 0, len(self.values) - 1), np.intp)


def by_rows(table: str, columns: Mapping[str, Floats], sorted_by: str | None = None) -> dict[str, Column]:
    """Columns of equal length, to be drawn by rows.

    The rows are put in order along their first principal component, or by one column. Like rows are then
    neighbours, so that points that are spread evenly down the table are spread evenly over its values too.
    """
    if sorted_by is None and len(columns) > 1:
        ranks = np.array([np.searchsorted(np.sort(values), values) for values in columns.values()], float)
        ranks -= ranks.mean(axis=1, keepdims=True)
        # Rounded, so that the order is the same with any linear algebra library.
        axis = np.linalg.eigh(ranks @ ranks.T)[1][:, -1].round(6)
        key = (ranks * axis[:, None]).sum(axis=0) * np.sign(axis[np.abs(axis).argmax()])
    else:
        key = columns[sorted_by or next(iter(columns))]
    order = np.argsort(key, kind="stable")
    return {name: Column(table, np.asarray(values, float)[order]) for name, values in columns.items()}


Distribution = Continuous | Steps | Listed | TwoPiece | Column


def uniform(low: float, high: float) -> Continuous:
    return Continuous("uniform", low, high - low, low=low, high=high)


def median(distribution: Distribution) -> float:
    return float(distribution.quantile(np.array([0.5]))[0])
