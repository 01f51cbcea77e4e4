"""The geometry of a Pareto front. Costs are rows, and less is better in every column."""

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.conditions import Bools
from thermoq.optim.population import Indices

BLOCK = 256
"""Rows compared with each other at once."""
BULGE, NEAR_END = 0.01, 0.9
"""A knee's scaled costs sum to this much less than an end's, and none is above the second number."""


def undominated(costs: Floats) -> Indices:
    """The rows that no other equals or beats in every column, by their first cost. Of equal rows, one."""
    order = np.lexsort(costs.T[::-1])
    if costs.shape[1] == 2:
        second = costs[order, 1]
        return order[np.flatnonzero(second < np.append(np.inf, np.minimum.accumulate(second)[:-1]))]
    kept = order[:0]
    for first in range(0, len(order), BLOCK):
        block = order[first : first + BLOCK]
        block = block[~covers(costs[kept], costs[block]).any(axis=0)]
        kept = np.append(kept, block[~np.triu(covers(costs[block], costs[block]), 1).any(axis=0)])
    return kept


def covers(some: Floats, others: Floats) -> Bools:
    """[i, j] is whether some[i] is at least as good as others[j] in every column."""
    result = np.ones((len(some), len(others)), dtype=bool)
    for one, other in zip(some.T, others.T, strict=True):
        result &= one[:, None] <= other
    return result


def spans(costs: Floats) -> Floats:
    """Each column's range; for one that does not vary, its size."""
    sizes = abs(costs).max(axis=0)
    ranges = np.ptp(costs, axis=0)
    return np.asarray(np.where(ranges > 1e-7 * sizes, ranges, sizes + (sizes == 0)))


def normalised(costs: Floats) -> Floats:
    return np.asarray((costs - costs.min(axis=0)) / spans(costs))


def distances(some: Floats, others: Floats) -> Floats:
    squares = np.zeros((len(some), len(others)))
    for one, other in zip(some.T, others.T, strict=True):
        squares += (one[:, None] - other) ** 2
    return np.asarray(np.sqrt(squares))


def evenly(costs: Floats, count: int) -> Indices:
    """Up to `count` rows of a front that is sorted by its first cost, evenly spread and with its ends."""
    if len(costs) <= count:
        return np.arange(len(costs))
    if count == 1:
        return np.array([knee(costs)])
    places = normalised(costs)
    return _along_curve(places, count) if costs.shape[1] == 2 else _furthest_apart(places, count)


def _along_curve(places: Floats, count: int) -> Indices:
    """At equal steps of arc length, in which a break in the front counts as one step."""
    lengths = np.linalg.norm(np.diff(places, axis=0), axis=1)
    step = lengths.sum() / (count - 1)
    for _ in range(30):
        step = np.minimum(lengths, step).sum() / (count - 1)
    arc = np.append(0.0, np.cumsum(np.minimum(lengths, step)))
    return np.unique(np.searchsorted((arc[1:] + arc[:-1]) / 2, np.linspace(0, arc[-1], count)))


def _furthest_apart(places: Floats, count: int) -> Indices:
    chosen = list(dict.fromkeys(places.argmin(axis=0).tolist()))[:count]
    gaps = distances(places, places[chosen]).min(axis=1)
    columns = np.ascontiguousarray(places.T)
    while len(chosen) < count:
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.sqrt(((columns - places[chosen[-1], :, None]) ** 2).sum(axis=0)))
    return np.unique(chosen)


def knee(costs: Floats) -> int:
    """With each cost scaled from 0 at its best to 1 at its worst, the design with the least sum.

    A front that does not bulge towards the ideal has no knee; then it is the one whose worst cost is least.
    """
    places = normalised(costs)
    sums = places.sum(axis=1)
    bulges = sums.min() < sums[places.argmin(axis=0)].min() - BULGE and places[sums.argmin()].max() < NEAR_END
    return int(sums.argmin() if bulges else places.max(axis=1).argmin())
