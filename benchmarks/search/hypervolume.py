"""Pareto fronts beside the true ones, which are known in closed form."""

import time
from dataclasses import dataclass

import numpy as np

import thermoq
from benchmarks.search.peers import PeerProblem, pymoo_front
from benchmarks.search.published import compiled
from thermoq.models.user.interruptible import interruptibly

TARGET = 0.99
_ALONG = np.linspace(0, 1, 200_001)
_X = 5 * _ALONG
_Y = np.minimum(_X, 3)
TRUE_CURVES = {
    "zdt1": (_ALONG, 1 - np.sqrt(_ALONG)),
    "zdt2": (_ALONG, 1 - _ALONG**2),
    "zdt3": (_ALONG, 1 - np.sqrt(_ALONG) - _ALONG * np.sin(10 * np.pi * _ALONG)),
    "binh-korn": (4 * (_X**2 + _Y**2), (_X - 5) ** 2 + (_Y - 5) ** 2),
}


@dataclass(frozen=True)
class Coverage:
    name: str
    share: float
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


def coverage(name: str) -> Coverage:
    study, started = compiled(name), time.process_time()
    found = thermoq.run(study, jobs=1).optimize
    seconds = time.process_time() - started
    points = np.array([[design.outputs["f1"], design.outputs["f2"]] for design in found.front])
    return Coverage(name, share_of_true(name, points), len(points), found.evaluations, seconds)


def peer_coverage(ours: Coverage) -> Coverage:
    problem, started = PeerProblem(compiled(ours.name)), time.process_time()
    points = interruptibly(lambda: pymoo_front(problem, ours.points, ours.evaluations))
    seconds = time.process_time() - started
    return Coverage(ours.name, share_of_true(ours.name, points), len(points), problem.evaluations, seconds)
