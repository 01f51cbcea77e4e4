"""Sobol indices from blocks: each is reduced to a few sums, and the sums are pooled.

The pooled indices are what SALib gives for all the blocks' samples at once. A mean of each block's own
indices would be biased, since an index is a ratio.
"""

from dataclasses import dataclass

import numpy as np

from thermoq.models.batch import Floats
from thermoq.studies.statistics.intervals import jackknife

ROUNDING = 64 * np.finfo(float).eps
"""An output that moves by less than this share of its size is constant."""

UNSEEN_EXTREMES = 3

_HEAD = 4  # a summary starts with the centre, the scale, the mean of all the values, and the variance of A and B


def summary_length(factors: int, second_order: bool) -> int:
    return _HEAD + 3 * factors + (factors * (factors - 1) if second_order else 0)


def summarise(values: Floats, factors: int) -> Floats:
    """Reduce one block of one output. Its rows are A, B, A with each factor from B and, for pairs, the reverse."""
    from SALib.analyze.sobol import first_order, total_order

    second_order = len(values) > factors + 2
    summary = np.zeros(summary_length(factors, second_order))
    low, high = values.min(), values.max()
    if low == high:
        summary[0] = low
        return summary
    # SALib's estimators need outputs that are centred, and of a size near one.
    centre = values[:2].mean()
    scale = max(high - centre, centre - low)
    y = values - centre
    y /= scale
    a, b, mixed = y[0], y[1], y[2 : 2 + factors]
    means, variance = y.mean(axis=1), y[:2].var()
    summary[:_HEAD] = centre, scale, means.mean(), variance
    first, total, shift = summary[_HEAD : _HEAD + 3 * factors].reshape(3, factors)
    shift[:] = means[2 : 2 + factors] - means[0]
    if variance > 1e-12:
        first[:] = [variance * first_order(a, row, b) for row in mixed]
        total[:] = [variance * total_order(a, row, b) for row in mixed]
    else:  # a rare event that A and B both missed: the sums still count, but SALib would divide by zero
        first[:], total[:] = (b * (mixed - a)).mean(axis=1), ((mixed - a) ** 2).mean(axis=1) / 2
    if second_order:
        # Saltelli's 2002 estimator, as in SALib's second_order, for all pairs in one product.
        j, k = np.triu_indices(factors, 1)
        products = np.einsum("jn,kn->jk", y[2 + factors :], mixed)[j, k] / len(a) - (a * b).mean()
        shifts = means[2 + factors + j] + means[2 + k] - means[0] - means[1]
        summary[_HEAD + 3 * factors :] = np.concatenate([products, shifts])
    return summary


def is_constant(summaries: Floats) -> bool:
    centre, scale, _, variance = summaries[:, :_HEAD].T
    seen = max(np.ptp(centre), (scale * np.sqrt(variance)).max())
    return bool(seen <= ROUNDING * np.abs(centre).max())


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


def pool(summaries: Floats, factors: int, block_size: int) -> Pooled:
    """The indices of an output that varies, from one row for each block."""
    origin = summaries[:, 0].mean()
    unit = max(summaries[:, 1].max(), np.ptp(summaries[:, 0]))
    centre, scale = (summaries[:, :1] - origin) / unit, summaries[:, 1:2] / unit
    first, total, shift = np.split(summaries[:, _HEAD : _HEAD + 3 * factors], 3, axis=1)
    products, pair_shift = np.split(summaries[:, _HEAD + 3 * factors :], 2, axis=1)
    # Every block's sums about one origin and in one unit, so that they add.
    parts = [
        centre + scale * summaries[:, 2:3],
        centre,
        centre**2 + scale**2 * summaries[:, 3:4],
        scale**2 * first + centre * scale * shift,
        scale * shift,
        scale**2 * total,
        scale**2 * products + centre * scale * pair_shift,
        scale * pair_shift,
    ]
    blocks = len(summaries)
    whole = [part.mean(axis=0, keepdims=True) for part in parts]
    without_each = [(mean * blocks - part) / (blocks - 1) for mean, part in zip(whole, parts, strict=True)]
    with np.errstate(all="ignore"):
        below, above = jackknife(_indices(*without_each))
    mean, square = whole[1].item(), whole[2].item()
    value, variance = _indices(*whole)[0], square - mean**2
    # No spread between blocks shows a tail that they all missed. So allow for a few more samples as extreme as
    # the most extreme one seen: they would add this share to the variance, to an index's part of it or to the rest.
    extreme = (np.abs(centre - mean) + scale).max() ** 2 / (variance * blocks * block_size)
    unseen = UNSEEN_EXTREMES * extreme * np.abs(value * (1 - value))
    below, above = np.hypot(below, unseen), np.hypot(above, unseen)
    return Pooled(value, below, above, origin + unit * mean, unit * np.sqrt(variance), float(extreme))


def _indices(*moments: Floats) -> Floats:
    """Like SALib, centre on the mean of all the values, and divide by the variance of A and B."""
    mean_of_all, mean, square, first, shift, total, products, pair_shift = moments
    variance = square - mean**2
    variance = np.where(variance > 1e-12 * square, variance, np.nan)
    alone = (first - mean_of_all * shift) / variance
    j, k = np.triu_indices(first.shape[1] if products.size else 0, 1)
    together = (products - mean_of_all * pair_shift) / variance - alone[:, j] - alone[:, k]
    return np.hstack([alone, total / variance, together])
