"""Distributions of one input, each as the map from a probability to a value."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from thermoq.models.batch import Floats


class Family(NamedTuple):
    """A standard form, before its location and scale. Closed forms: scipy.stats costs more than our kernels."""

    cdf: Callable[..., Any]
    quantile: Callable[..., Any]
    support: tuple[float, float]


def _triangular_cdf(z: float, peak: float) -> float:
    return z * z / peak if z < peak else 1 - (1 - z) ** 2 / (1 - peak)


def _triangular_quantile(p: Floats, peak: float) -> Floats:
    return np.where(p < peak, np.sqrt(p * peak), 1 - np.sqrt((1 - p) * (1 - peak)))


FAMILIES = {
    "uniform": Family(lambda z: z, lambda p: p, (0, 1)),
    "normal": Family(special.ndtr, special.ndtri, (-math.inf, math.inf)),
    "lognormal": Family(
        lambda z, s: special.ndtr(np.log(z) / s), lambda p, s: np.exp(s * special.ndtri(p)), (0, math.inf)
    ),
    "triangular": Family(_triangular_cdf, _triangular_quantile, (0, 1)),
    "beta": Family(lambda z, a, b: special.betainc(a, b, z), lambda p, a, b: special.betaincinv(a, b, p), (0, 1)),
    "weibull": Family(lambda z, k: -np.expm1(-np.power(z, k)), lambda p, k: (-np.log1p(-p)) ** (1 / k), (0, math.inf)),
    "gumbel": Family(lambda z: np.exp(-np.exp(-z)), lambda p: -np.log(-np.log(p)), (-math.inf, math.inf)),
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

    def share_outside(self, low: float, high: float) -> tuple[float, float]:
        below = max(self._below(min(low, self.high)) - self._below(self.low), 0)
        above = max(self._below(self.high) - self._below(max(high, self.low)), 0)
        return below / self.kept, above / self.kept

    def within(self, low: float, high: float) -> "Continuous":
        return replace(self, low=max(self.low, low), high=min(self.high, high))

    def quantile(self, p: Floats) -> Floats:
        if self.kept < 1:
            p = np.clip(self._below(self.low) + self.kept * p, 1e-300, 1 - 2**-53)
        values: Floats = self.location + self.scale * FAMILIES[self.family].quantile(p, *self.shape)
        if math.isfinite(self.low) or math.isfinite(self.high):
            np.clip(values, self.low, self.high, out=values)
        return np.rint(values) if self.whole else values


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
        count = round((self.high - self.low) / self.step) + 1
        return np.minimum(self.low + self.step * np.floor(p * count), self.high)


@dataclass(frozen=True, eq=False)
class Listed:
    """Choices or measured values, in ascending order, with the share of all up to and including each."""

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


Distribution = Continuous | Steps | Listed | TwoPiece


def uniform(low: float, high: float) -> Continuous:
    return Continuous("uniform", low, high - low, low=low, high=high)


def median(distribution: Distribution) -> float:
    return float(distribution.quantile(np.array([0.5]))[0])
