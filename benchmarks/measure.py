"""Timing, and the row that each benchmark reports."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Row:
    """One piece of work beside its peer, measured in the same run."""

    work: str
    peer: str
    ours: float
    theirs: float
    unit: str = "s"

    def __str__(self) -> str:
        sizes = (duration(size) if self.unit == "s" else f"{size:.0f} {self.unit}" for size in (self.ours, self.theirs))
        ratio = self.theirs / self.ours
        return f"| {self.work} | {self.peer} | {' | '.join(sizes)} | {ratio:.{0 if ratio >= 10 else 2}f} |"


class Disagreement(Exception):
    """thermoq and its peer gave different answers, so their times cannot be compared."""


def timed(
    work: Callable[[], Value], repeats: int = 3, clock: Callable[[], float] = time.perf_counter
) -> tuple[float, Value]:
    """The shortest time of several runs, in seconds, and what the work gave."""
    best = float("inf")
    for _ in range(repeats):
        start = clock()
        value = work()
        best = min(best, clock() - start)
    return best, value


def python(*arguments: str, **variables: str) -> str:
    """What a new Python process prints, with these added to its environment."""
    command, environment = [sys.executable, *arguments], os.environ | variables
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def duration(seconds: float) -> str:
    unit, size = next((pair for pair in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)) if seconds >= pair[1]), ("ns", 1e-9))
    return f"{seconds / size:.3g} {unit}"
