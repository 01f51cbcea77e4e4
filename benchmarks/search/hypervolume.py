"""Pareto fronts beside the true ones, which are known in closed form."""

import time
from dataclasses import dataclass
from functools import cache

import numpy as np

import thermoq
from benchmarks.search.published import compiled

TARGET = 0.99
_ALONG = np.linspace(0, 1, 200_001)
_X = 5 * _ALONG
_Y = np.minimum(_X, 3)


def _osyczka() -> tuple[np.ndarray, np.ndarray]:
    """Five straight pieces in x1, x2, x3 and x5, with x4 and x6 at zero (Deb, 2001)."""
    pieces = [
        ((5, 1, 5, 5), (5, 1, 1, 5)),
        ((5, 1, 5, 1), (5, 1, 1, 1)),
        ((5, 1, 1, 1), (4.056, 2.056 / 3, 1, 1)),
        ((0, 2, 3.732, 1), (0, 2, 1, 1)),
        ((0, 2, 1, 1), (1, 1, 1, 1)),
    ]
    x1, x2, x3, x5 = x = np.vstack([np.linspace(*ends, 40_000) for ends in pieces]).T
    return -(25 * (x1 - 2) ** 2 + (x2 - 2) ** 2 + (x3 - 1) ** 2 + 16 + (x5 - 1) ** 2), (x**2).sum(axis=0)


TRUE_CURVES = {
    "zdt1": (_ALONG, 1 - np.sqrt(_ALONG)),
    "zdt2": (_ALONG, 1 - _ALONG**2),
    "zdt3": (_ALONG, 1 - np.sqrt(_ALONG) - _ALONG * np.sin(10 * np.pi * _ALONG)),
    "zdt4": (_ALONG, 1 - np.sqrt(_ALONG)),
    "osyczka": _osyczka(),
    "binh-korn": (4 * (_X**2 + _Y**2), (_X - 5) ** 2 + (_Y - 5) ** 2),
}


@dataclass(frozen=True)
class Coverage:
    name: str
    share: float
    gap: float
    points: int
    evaluations: int
    seconds: float

    @property
    def reached(self) -> bool:
        return TARGET <= self.share <= 1


def hypervolume(points: np.ndarray, reference: np.ndarray) -> float:
    first, second = np.minimum(points[np.argsort(points[:, 0])], reference).T
    return float(np.diff(first, append=reference[0]) @ (reference[1] - np.minimum.accumulate(second)))


def share_of_true(name: str, points: np.ndarray) -> float:
    """Measured from the true front's worst corner, which is the strictest reference point in use."""
    curve = np.column_stack(TRUE_CURVES[name])
    reference = np.array([curve[curve[:, 1].argmin(), 0], curve[0, 1]])
    return hypervolume(points, reference) / hypervolume(curve, reference)


def worst_gap(name: str, points: np.ndarray) -> float:
    """The most that any design could gain in both objectives at once, as a share of their ranges."""
    curve = np.column_stack(TRUE_CURVES[name])
    first, second = (curve / np.ptp(curve, axis=0)).T.copy()
    return max(0.0, *(np.minimum(a - first, b - second).max() for a, b in points / np.ptp(curve, axis=0)))


@cache
def coverage(name: str) -> Coverage:
    study, started = compiled(name), time.process_time()
    found = thermoq.run(study, jobs=1).optimize
    seconds = time.process_time() - started
    points = np.array([[design.outputs["f1"], design.outputs["f2"]] for design in found.front])
    return Coverage(name, share_of_true(name, points), worst_gap(name, points), len(points), found.evaluations, seconds)
