"""Sobol indices from blocks: each is reduced to a few means, and the means are pooled.

The estimators are SALib's: Saltelli's of 2010 for the first order, Jansen's for the total, and Saltelli's of 2002 for
pairs. The pooled indices are what SALib gives for all the blocks' samples at once. A mean of each block's own indices
would be biased, since an index is a ratio.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.studies.statistics.intervals import jackknife

ROUNDING = 64 * np.finfo(float).eps
"""An output that moves by less than this share of its size is constant."""

UNSEEN_EXTREMES = 3
FINEST_REACH = 0.25
"""In samples. A control variate can make the blocks agree more closely than a sample of their size can justify."""

# A summary starts with the least and greatest of A and B, of all the matrices, and of what a control leaves of them.
_EXTREMES = 6


class Scale(NamedTuple):
    """The estimators need outputs that are centred, and of a size near one."""

    centre: float = 0.0
    unit: float = 1.0

    @classmethod
    def of(cls, values: Floats) -> "Scale":
        if np.isnan(values).any():
            return cls()
        centre = float(values.mean() if np.ptp(values) else values.flat[0])
        return cls(centre, float(np.ptp(values)) or abs(centre) or 1.0)

    def __call__(self, values: Floats) -> Floats:
        return (values - self.centre) / self.unit


class Moments(NamedTuple):
    """Means over base samples. The last axis has one place, or one for each factor or pair."""

    mean_of_all: Floats
    mean: Floats
    square: Floats
    first: Floats
    shift: Floats
    total: Floats
    products: Floats
    pair_shift: Floats

    @classmethod
    def of(cls, y: Floats, factors: int) -> "Moments":
        """The rows of `y` are A, B, A with each factor from B and, for pairs, the reverse."""
        a, b, mixed, size = y[0], y[1], y[2 : 2 + factors], y.shape[1]
        means, change = y.mean(axis=1), mixed - a
        j, k = np.triu_indices(factors if len(y) > 2 + factors else 0, 1)
        products = np.einsum("jn,kn->jk", y[2 + factors :], mixed)[j, k] - np.einsum("n,n", a, b)
        return cls(
            mean_of_all=means.mean(keepdims=True),
            mean=means[:2].mean(keepdims=True),
            square=np.einsum("in,in", y[:2], y[:2]).reshape(1) / (2 * size),
            first=np.einsum("in,n->i", change, b) / size,
            shift=change.mean(axis=1),
            total=np.einsum("in,in->i", change, change) / (2 * size),
            products=products / size,
            pair_shift=means[2 + factors + j] + means[2 + k] - means[0] - means[1],
        )

    @classmethod
    def split(cls, joined: Floats, factors: int) -> "Moments":
        pairs = (joined.shape[-1] - 3 - 3 * factors) // 2
        return cls(*np.split(joined, np.cumsum([1, 1, 1, factors, factors, factors, pairs]), axis=-1))

    @property
    def joined(self) -> Floats:
        return np.concatenate(self, axis=-1)

    @property
    def variance(self) -> Floats:
        variance = self.square - self.mean**2
        return np.where(variance > 1e-12 * self.square, variance, np.nan)

    @property
    def indices(self) -> Floats:
        """Like SALib, centre on the mean of all the values, and divide by the variance of A and B."""
        alone = (self.first - self.mean_of_all * self.shift) / self.variance
        j, k = np.triu_indices(self.first.shape[-1] if self.products.size else 0, 1)
        closed = (self.products - self.mean_of_all * self.pair_shift) / self.variance
        return np.concatenate([alone, self.total / self.variance, closed - alone[..., j] - alone[..., k]], axis=-1)


class Control(NamedTuple):
    """A control variate's values at a block's samples, and its exact moments."""

    values: Floats
    exact: Moments


def summarise(y: Floats, factors: int, control: Control | None = None) -> Floats:
    """Reduce one block of one scaled output."""
    moments, span = Moments.of(y, factors).joined, (y.min(), y.max())
    left = -np.ptp(span), np.ptp(span)
    if control:
        moments += control.exact.joined - Moments.of(control.values, factors).joined
        left = (residuals := y - control.values).min(), residuals.max()
    return np.concatenate([(y[:2].min(), y[:2].max()), span, left, moments])


def merge(these: Floats, those: Floats, share: float = 0.5) -> Floats:
    """The summaries of larger blocks, in which `these` have that share of the samples."""
    merged = share * these + (1 - share) * those
    merged[..., 0:_EXTREMES:2] = np.minimum(these, those)[..., 0:_EXTREMES:2]
    merged[..., 1:_EXTREMES:2] = np.maximum(these, those)[..., 1:_EXTREMES:2]
    return merged


def mean_of(summaries: Floats, scale: Scale) -> float:
    return scale.centre + scale.unit * float(summaries[:, _EXTREMES].mean())


def is_constant(summaries: Floats, scale: Scale) -> bool:
    return bool(scale.unit * np.ptp(summaries[:, :2]) <= ROUNDING * abs(scale.centre))


@dataclass(frozen=True)
class Pooled:
    """Each array runs over the first-order indices, then the total ones, then the pairs."""

    value: Floats
    below: Floats
    above: Floats
    mean: float
    sd: float
    extreme: float
    """The most extreme value's square, over the sum of a matrix's squares: its share of the variance."""

    @property
    def widest(self) -> float:
        """The longest reach of any interval; infinite if one cannot be given."""
        return float(np.nan_to_num(np.maximum(self.below, self.above), nan=np.inf, posinf=np.inf).max())


def pool(summaries: Floats, factors: int, block_size: int, scale: Scale) -> Pooled:
    """The indices of an output that varies, from one row for each block."""
    blocks, each = len(summaries), summaries[:, _EXTREMES:]
    whole = Moments.split(each.mean(axis=0), factors)
    without_each = Moments.split((each.sum(axis=0) - each) / (blocks - 1), factors)
    with np.errstate(all="ignore"):
        below, above = jackknife(without_each.indices)
    value, mean, variance = whole.indices, whole.mean.item(), whole.variance.item()
    # No spread between blocks shows a tail that they all missed. So allow for a few more samples as extreme as
    # the most extreme one seen: they would add this share to the variance, to an index's part of it or to the rest.
    # A control variate takes most of that off. The root is a margin, since it fits worse beyond the samples.
    farthest, residual = np.abs(summaries[:, 2:4] - mean).max(), np.abs(summaries[:, 4:6]).max()
    extreme = farthest**2 / (variance * blocks * block_size)
    unseen = UNSEEN_EXTREMES * extreme * min(2 * residual / farthest, 1) ** 0.5 * np.abs(value * (1 - value))
    unseen += FINEST_REACH / (blocks * block_size) * (value != 0)
    below, above = np.hypot(below, unseen), np.hypot(above, unseen)
    return Pooled(value, below, above, scale.centre + scale.unit * mean, scale.unit * variance**0.5, float(extreme))
