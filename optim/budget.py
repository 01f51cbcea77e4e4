"""Runs the model for a search, within `max_evaluations` and `timeout`."""

import hashlib
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Literal

import numpy as np

from thermoq.models.batch import Batch, Floats, Values
from thermoq.optim.problem import Problem

CHUNK_SECONDS = 1.0
"""A Python model's results are saved about this often."""
LEAST_CHUNK = 8
"""Fewer cases at a time would leave workers idle."""


class Exhausted(Exception):
    """The search may evaluate no more."""


class Budget:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.compiled = problem.model.engine.prepare() is None
        self.spent = 0
        self.stopped_by: Literal["convergence", "max_evaluations", "timeout"] = "convergence"
        self._limit = math.inf if problem.max_evaluations is None else problem.max_evaluations
        self._deadline = math.inf if problem.timeout is None else time.monotonic() + problem.timeout
        self._held = 0
        self._pace = 0.0
        self._timed = 0

    @property
    def left(self) -> float:
        """Cases that `max_evaluations` still allows."""
        return max(self._limit - self.spent - self._held, 0)

    @property
    def affordable(self) -> float:
        """Cases that the timeout should allow as well, at a Python model's pace so far."""
        if self.compiled or not self._pace:
            return self.left
        return min(self.left, max(self._seconds_left(), 0) / self._pace)

    @contextmanager
    def holding(self, cases: float) -> Iterator[None]:
        """Keep back some cases, and the time that they will take, for work that follows."""
        self._held += int(cases)
        try:
            yield
        finally:
            self._held -= int(cases)

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Spend at most this part of what is left, and end the block quietly when it runs out."""
        limit, deadline = self._limit, self._deadline
        if math.isfinite(limit):
            self._limit -= math.floor(self.left * (1 - fraction))
        if math.isfinite(deadline):
            self._deadline -= max(self._seconds_left(), 0) * (1 - fraction)
        try:
            yield
        except Exhausted:
            pass
        finally:
            self._limit, self._deadline = limit, deadline

    def designs_allowed(self, wanted: int, cases_each: int) -> int:
        if self.left < wanted * cases_each:
            self.stopped_by = "max_evaluations"
            return int(self.left // cases_each)
        return wanted

    def evaluate(self, values: Values, outputs: Sequence[str] | None, count: int) -> Batch:
        """Evaluate cases that were held back, whatever the time."""
        batch = self._timed_evaluate(values, outputs, count)
        self.charge(count)
        return batch

    def run(self, values: Values, outputs: Sequence[str], count: int) -> Floats:
        """A row for each output, and a last one that is 1 where the case is defined.

        At the timeout it gives only the cases that were finished.
        """
        if not self.compiled:
            table = self._run_python(values, outputs, count)
        elif self._seconds_left() > 0:
            table = _table(self._timed_evaluate(values, outputs, count), outputs, count)
            self.charge(count)
        else:
            table = np.empty((len(outputs) + 1, 0))
        if table.shape[1] < count:
            self.stopped_by = "timeout"
        return table

    def charge(self, cases: int) -> None:
        self.spent += cases
        self.problem.on_progress(self.spent)

    def _seconds_left(self) -> float:
        return self._deadline - time.monotonic() - self._held * self._pace

    def _timed_evaluate(self, values: Values, outputs: Sequence[str] | None, count: int) -> Batch:
        started = time.monotonic()
        batch = self.problem.evaluate(values, outputs)
        # A compiled model's small batch takes the time of the call, which says nothing of a large one.
        if not self.compiled or count >= 1000:
            pace = (time.monotonic() - started) / count
            self._pace = (self._pace + pace) / 2 if self._timed else pace
            self._timed += count
        return batch

    def _chunk(self) -> int:
        """How many cases to run next. It depends on the clock, so nothing else may depend on it."""
        pace = max(self._pace, 1e-9)
        size = min(max(LEAST_CHUNK, CHUNK_SECONDS / pace), max(LEAST_CHUNK, 4 * self._timed))
        if math.isinf(self._deadline):
            return int(size)
        affordable = self._seconds_left() / pace
        return 0 if affordable < 1 else int(max(1, min(size, affordable / 2, 2 * self._timed)))

    def _run_python(self, values: Values, outputs: Sequence[str], count: int) -> Floats:
        """Cases are saved in groups of a fixed size, so that a rerun finds them however they were chunked."""
        varied = [value for value in values.values() if isinstance(value, np.ndarray)]
        fixed = [(name, None if np.ndim(value) else float(value)) for name, value in values.items()]
        heading = repr((self.problem.label, fixed, list(outputs))).encode()
        rows = np.column_stack(varied)
        group = 1 if count <= 32 or math.isfinite(self._deadline) else LEAST_CHUNK
        table = np.empty((len(outputs) + 1, count))
        computed = 0

        def compute(first: int, last: int) -> Floats:
            nonlocal computed
            if computed < last:
                size = self._chunk() // group * group
                if not size:
                    raise Exhausted
                computed = min(first + size, count)
                part = {k: v[first:computed] if isinstance(v, np.ndarray) else v for k, v in values.items()}
                batch = self._timed_evaluate(part, outputs, computed - first)
                table[:, first:computed] = _table(batch, outputs, computed - first)
                self.problem.on_progress(self.spent + computed)
            return table[:, first:last].flatten()

        done = 0
        try:
            while done < count:
                last = min(done + group, count)
                key = hashlib.blake2b(heading + rows[done:last].tobytes(), digest_size=16).digest()
                table[:, done:last] = self.problem.remember(key, partial(compute, done, last)).reshape(-1, last - done)
                done = last
        except Exhausted:
            pass
        self.charge(done)
        return table[:, :done]


def _table(batch: Batch, outputs: Sequence[str], count: int) -> Floats:
    table = np.empty((len(outputs) + 1, count))
    for row, name in enumerate(outputs):
        table[row] = batch.outputs[name]
    table[-1] = batch.status == 0
    return table
