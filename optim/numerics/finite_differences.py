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
    centres = points.reshape(-1, size)
    steps = np.where(centres + steps > 1, -steps, steps)
    forward, backward = (centres + steps).clip(0, 1), (centres - steps).clip(0, 1)
    moved = np.eye(size, dtype=bool)
    probes = [np.where(moved, ends[:, None], centres[:, None]).reshape(-1, size) for ends in (forward, backward)]

    found = function(np.concatenate([centres] * (values is None) + probes[: 1 + central]))
    if values is None:
        values, found = found[: len(centres)], found[len(centres) :]
    here = np.repeat(values.reshape(len(centres), -1), size, axis=0)
    ahead, behind = found[: len(here)], found[len(here) :]
    has_ahead = np.isfinite(ahead)
    if not central:
        behind = np.full_like(ahead, np.nan)
        if (lost := (np.isfinite(here) & ~has_ahead).any(axis=1)).any():
            behind[lost] = function(probes[1][lost])
    has_behind = np.isfinite(behind)
    width = (forward - centres).reshape(-1, 1) * has_ahead + (centres - backward).reshape(-1, 1) * has_behind
    change = np.where(has_ahead, ahead, here) - np.where(has_behind, behind, here)
    derivatives = np.divide(change, width, out=np.zeros_like(change), where=(width != 0) & np.isfinite(change))
    return np.swapaxes(np.reshape(derivatives, (*points.shape, -1)), -1, -2)
