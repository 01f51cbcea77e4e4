"""Jacobians by finite differences in the unit cube, from one batch of cases."""

from collections.abc import Callable

import numpy as np

from thermoq.models.batch import Floats


def jacobian(
    function: Callable[[Floats], Floats],
    points: Floats,
    steps: Floats | float,
    *,
    central: bool = True,
    values: Floats | None = None,
) -> Floats:
    """The derivatives at one point, as [value, input]; or at several, as [point, value, input].

    `function` gives a row of values for each row of inputs, NaN where there is none. Its first batch begins with
    the points themselves, unless their `values` are given. At a bound, or beside a case with no value, the
    difference is taken on the side that is left. With neither side left, it is zero.
    """
    size = points.shape[-1]
    centres = points.reshape(-1, 1, size)
    steps = np.atleast_1d(steps)[..., None, :]  # one for all, one for each input, or one for each of each point's
    moves = np.where(centres + steps > 1, -steps, steps) * np.eye(size)
    ends = np.minimum(np.maximum([centres + moves, centres - moves], 0.0), 1.0)
    probes = ends[: 1 + central].reshape(-1, size)
    found = function(np.concatenate([centres[:, 0], probes]) if values is None else probes)
    if values is None:
        values, found = found[: len(centres)], found[len(centres) :]
    here, sides = values.reshape(len(centres), 1, -1), found.reshape(1 + central, len(centres), size, -1)
    if not central:
        sides = np.concatenate([sides, np.full_like(sides, np.nan)])
        if (lost := (np.isfinite(here) & ~np.isfinite(sides[0])).any(axis=2)).any():
            sides[1, lost] = function(ends[1, lost])
    known = np.isfinite(sides)
    ahead, behind = np.where(known, sides, here)
    forward, backward = (ends - centres).sum(axis=3, keepdims=True) * known
    change, width = ahead - behind, forward - backward
    derivatives = np.divide(change, width, out=np.zeros_like(change), where=(width != 0) & np.isfinite(change))
    return np.swapaxes(np.reshape(derivatives, (*points.shape, -1)), -1, -2)
