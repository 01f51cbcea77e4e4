"""The most likely failing case: the one nearest to the origin of standard normal space."""

import math

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.reliability.limit_state import Metered
from thermoq.optim.reliability.mixture import fit_mixture

STARTS = 4
ITERATIONS = 8
DAMPINGS = np.array([1.0, 0.5, 0.2])
DIFFERENCE = 0.01
"""Standard deviations. Wide enough for a model that rounds."""
SCAN = np.array([0.0, 0.5, 0.8, 0.95, 1.0, 1.1])
BISECTIONS = 9
SLIGHT = 0.02
"""An input that is within so many standard deviations of its median is given at its median."""
NUDGES = np.array([1.0, 1.0001, 1.001])
SAME_WAY = 0.5
"""A failing case is of the design point's kind if it goes this share of the way in that direction."""


def design_point(limit: Metered, failing: Floats, weights: Floats) -> Floats:
    """From the regions' centres, by damped steps of Hasofer, Lind, Rackwitz and Fiessler. It always fails itself."""
    best = failing[np.argmin(np.linalg.norm(failing, axis=1))]
    centres = fit_mixture(failing, weights).centres
    labels = np.argmax(failing @ centres.T - (centres**2).sum(axis=1) / 2, axis=1)
    heaviest = np.argsort(-np.bincount(labels, weights, len(centres)))[:STARTS]
    best = _nearest_on_rays(limit, np.vstack([best, centres[heaviest]]), best)
    for _ in range(ITERATIONS):
        if limit.left < 2 * len(best) + 1:
            break
        margins = limit(np.vstack([best, best + DIFFERENCE * np.eye(len(best))]))
        with np.errstate(invalid="ignore"):
            slope = np.nan_to_num(margins[1:] - margins[0], posinf=0, neginf=0)
        before = best = _without_idle(limit, best, np.flatnonzero((slope == 0) & (best != 0)).tolist())
        if slope.any():
            slope /= abs(slope).max()
            step = np.where(slope != 0, slope * (slope @ best) / (slope @ slope) - best, 0)
            best = _nearest_on_rays(limit, best + DAMPINGS[:, None] * step, best)
        if math.isclose(before @ before, best @ best, rel_tol=1e-3):
            break
    tidy = np.where(abs(best) < SLIGHT, 0.0, best)
    return _first_failure_near(limit, tidy, best) if (tidy != best).any() else np.asarray(best)


def _first_failure_near(limit: Metered, point: Floats, otherwise: Floats) -> Floats:
    nudged = NUDGES[:, None] * point
    fails = limit(nudged) <= 0 if limit.left >= len(NUDGES) else np.zeros(1, bool)
    return np.asarray(nudged[fails.argmax()] if fails.any() else otherwise)


def share_like(point: Floats, failing: Floats, weights: Floats) -> float:
    """The share of the chance that lies in this point's direction."""
    return float(weights[failing @ point >= SAME_WAY * (point @ point)].sum() / weights.sum())


def _without_idle(limit: Metered, point: Floats, flat: list[int]) -> Floats:
    """With each input that the failure does not need at its median."""
    for place in flat[: limit.left]:
        moved = np.where(np.arange(len(point)) == place, 0.0, point)
        if limit(moved[None])[0] <= 0:
            point = moved
    return point


def _nearest_on_rays(limit: Metered, ends: Floats, best: Floats) -> Floats:
    """The first failing point on the way to any of these, if it is nearer than `best`."""
    if limit.left < len(ends) * (len(SCAN) + BISECTIONS):
        return best
    fails = limit((SCAN[None, :, None] * ends[:, None]).reshape(-1, len(best))).reshape(len(ends), -1) <= 0
    if not fails.any():
        return best
    ends, first = ends[fails.any(axis=1)], fails[fails.any(axis=1)].argmax(axis=1)
    safe, failing = SCAN[np.maximum(first - 1, 0)], SCAN[first]
    for _ in range(BISECTIONS):
        middle = (safe + failing) / 2
        fails = limit(middle[:, None] * ends) <= 0
        safe, failing = np.where(fails, safe, middle), np.where(fails, middle, failing)
    points = np.vstack([best, failing[:, None] * ends])
    return np.asarray(points[np.argmin(np.linalg.norm(points, axis=1))])
