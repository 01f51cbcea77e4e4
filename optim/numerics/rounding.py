"""A model's rounding, as its scatter about a smooth curve along a short line: the idea of Moré and Wild's ECnoise."""

from collections.abc import Callable

import numpy as np

from thermoq.models.batch import Floats

PROBE = np.array([0.0, 1.13, 1.91, 3.07, 4.23, 4.89, 6.0]) / 6
"""Uneven, since even steps can keep in time with the rounding and hide it."""
PROBE_LENGTHS = 3e-5, 1e-3, 3e-2
"""In the unit cube. The line grows until it crosses several of the model's last digits."""


def scatter_along(line: Floats, degree: int) -> Floats:
    """The standard deviation of each column about a polynomial, from a row for each place in `PROBE`."""
    smooth, _ = np.linalg.qr(np.vander(PROBE, degree + 1))
    line = line - line[0]
    return np.asarray(np.sqrt(((line - smooth @ (smooth.T @ line)) ** 2).sum(axis=0) / (len(PROBE) - degree - 1)))


def rounding_near(function: Callable[[Floats], Floats], point: Floats, direction: Floats) -> Floats:
    """Of each value that `function` gives; zero for one that hardly moves. It gives a row for each point.

    The line begins beside the point, which may be a round number that sits on a jump.
    """
    found = np.array(np.nan)
    for length in PROBE_LENGTHS:
        line = function(point + np.outer(PROBE + 0.1, np.where(point > 0.5, -length, length) * direction))
        if len(line) < len(PROBE) or np.isnan(line).any():
            break
        moves = (np.diff(line, axis=0) != 0).mean(axis=0) >= 0.5
        found = np.where(np.isnan(found) & moves, scatter_along(line, 2), found)
        if not np.isnan(found).any():
            break
    return np.asarray(np.nan_to_num(found))
