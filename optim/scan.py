"""The first feasible place along one axis, with nothing assumed of the constraints' shape."""

from contextlib import suppress

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.assessor import Assessor
from thermoq.optim.budget import Exhausted
from thermoq.optim.conditions import Bools
from thermoq.optim.population import Scores, join

GAPS_AT_ONCE = 32


def smallest(assessor: Assessor) -> Scores | None:
    """The smallest design that serves, or else the nearest miss.

    It scans the range, and then keeps splitting each gap that could hide a smaller design that serves.
    """
    space, plentiful = assessor.space, assessor.plentiful
    axis = space.axes[0]
    count = int(min(4096 if plentiful else 64 if assessor.budget.compiled or not assessor.sample else 32,
                    max(assessor.designs_left / 3, 2)))  # fmt: skip
    cuts = np.arange(1, 16 if plentiful else 2) / (16 if plentiful else 2)
    places = np.linspace(0, 1, count + 1)
    if 0 < axis.count <= min(2**17 if plentiful else 2 * count, assessor.designs_left):
        places = space.settings(0, axis.count)[:, 0]
    seen: Scores | None = None
    with suppress(Exhausted):
        while places.size:
            scores = assessor.assess(np.unique(space.snap(places[:, None]), axis=0))
            seen = join([seen, scores]) if seen else scores
            seen = seen[np.unique(seen.points[:, 0], return_index=True)[1]]
            gaps = np.flatnonzero(_worth_splitting(assessor, seen))[:GAPS_AT_ONCE]
            low, high = seen.points[gaps], seen.points[gaps + 1]
            places = np.setdiff1d(space.snap((low + cuts * (high - low)).reshape(-1, 1)), seen.points)
    if seen is None:
        return None
    return seen.row(np.argmin(seen.violation))


def _worth_splitting(assessor: Assessor, seen: Scores) -> Bools:
    """For each gap between neighbours, whether it could hold a smaller design that serves."""
    places, violation = seen.points[:, 0], seen.violation
    widths, serves, defined = np.diff(places), violation == 0, np.isfinite(violation)
    sizes = assessor.space.axes[0].value(places)
    relative = np.diff(sizes) / np.maximum(abs(sizes[1:]), 1e-300)
    precision = 1e-15 if assessor.equal.any() else 1e-5 if assessor.sample else 1e-10

    # A constraint that is broken the same way at both ends is taken to be broken in between...
    ways = np.sign(seen.excess) * (assessor.broken(seen.excess) > 0)
    unblocked = ~((ways[1:] == ways[:-1]) & (ways[1:] != 0)).any(axis=1) & (defined[1:] | defined[:-1])
    # ...unless the violation dips there, deeply enough that it might reach zero.
    dips = _dips(violation)
    if not serves.any():
        dips[np.argmin(violation)] = defined.any()
    beside_dip = (dips[1:] | dips[:-1]) & (relative > max(precision, 1e-7))
    below_answer = np.cumsum(serves)[:-1] == 0
    return np.asarray(((unblocked & (relative > precision)) | beside_dip) & below_answer & (widths > 1e-15))


def _dips(violation: Floats) -> Bools:
    padded = np.pad(np.minimum(violation, 1e300), 1, mode="reflect")
    before, here, after = padded[:-2], padded[1:-1], padded[2:]
    return np.asarray((here < before) & (here <= after) & (here < 2 * (np.maximum(before, after) - here)))
