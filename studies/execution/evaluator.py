"""The one way from an analysis to its model: it counts, limits, shares out, stores and reuses the cases."""

import hashlib
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from thermoq.models.batch import Batch, Floats, Values, count_cases, join, rows
from thermoq.models.model import Compute, Model
from thermoq.studies.execution.blocks import Sample, run_block
from thermoq.studies.execution.journal import Journal, Piece
from thermoq.studies.execution.progress import Advance, Cost, Progress, no_progress
from thermoq.studies.execution.tally import Tally
from thermoq.studies.execution.workers import Workers

# Below these, handing a batch to the workers costs more than it saves.
WORTH_THREADS_SECONDS = 0.03
WORTH_CLUSTER_SECONDS = 0.5
CASES_IN_A_CALL = 64
"""A call of a cheap model takes about as long as this many cases, however few it has."""


@dataclass(frozen=True)
class Guarded:
    """The model, with a guard on the inputs that a tolerance may take out of their valid range."""

    model: Model
    toleranced: tuple[str, ...]

    def __call__(
        self, values: Values, outputs: Sequence[str] | None, *, interpret: bool = False, compute: Compute | None = None
    ) -> Batch:
        safe, strayed = dict(values), {}
        for name in self.toleranced:
            if name in values:
                safe[name] = np.clip(values[name], *self.model.inputs[name].bounds)
                strayed[name] = np.not_equal(safe[name], values[name])
        batch = self.model.evaluate(safe, outputs, interpret=interpret, compute=compute)
        for name, outside in strayed.items():
            batch = batch.undefined_where(outside, f"its tolerance takes {name} outside its valid range")
        return batch


class Evaluator:
    """Gives the same numbers however the cases are shared out, and whether or not they were stored."""

    def __init__(self, model: Guarded, workers: Workers, journal: Journal, progress: Progress = no_progress) -> None:
        self._guarded, self._workers, self._journal, self._progress = model, workers, journal, progress
        self._tally = Tally()
        self._section = ""
        self._done = 0
        self._total: int | None = None
        self._advance: Advance = lambda done, total: None
        self._seconds_a_case = 0.0

    @property
    def model(self) -> Model:
        return self._guarded.model

    @property
    def cases(self) -> int:
        """How many the analysis in hand has asked for."""
        return self._done

    @contextmanager
    def analysis(self, section: str, cost: Cost) -> Iterator[None]:
        """Count and show the cases of one analysis."""
        self._section, self._tally, self._done, self._total = section, Tally(), 0, cost.cases
        silent = self._advance
        with self._progress(f"[{section}]") as self._advance:
            try:
                yield
            finally:
                self._advance = silent

    def take_tally(self) -> Tally:
        """What the cases met since it was last taken."""
        tally, self._tally = self._tally, Tally()
        return tally

    def evaluate(
        self,
        values: Values,
        outputs: Sequence[str] | None = None,
        *,
        interpret: bool = False,
        longest: float | None = None,
    ) -> Batch:
        """A batch of cases.

        `interpret` spares a few cases of a built-in model the wait for the compiler. A slow case that takes
        more than `longest` seconds is undefined, as one that outlasts the study's `case_timeout` is.
        """
        batch = self._guarded(values, outputs, interpret=True) if interpret else self._shared_out(values, outputs)
        self._tally.count(batch, values)
        self._count(batch.status.size)
        return batch

    def summaries(self, label: str, sample: Sample, blocks: range) -> list[Floats]:
        """The summary of each block, in order. `label` tells this sample from the analysis's others."""
        done: dict[int, Piece] = {}
        for block in blocks:
            if piece := self._journal.get(self._key(label, block)):
                done[block] = piece
                self._count(piece.tally.cases)
        tasks = [(block, partial(run_block, sample, self._guarded, block)) for block in blocks if block not in done]
        for block, piece in self._workers.complete(tasks, compiled=self.model.traits.thread_safe):
            self._journal.put(self._key(label, block), piece)
            done[block] = piece
            self._count(piece.tally.cases)
        for block in blocks:
            self._tally.add(done[block].tally)
        return [done[block].numbers for block in blocks]

    def _key(self, label: str, block: int) -> bytes:
        return hashlib.sha256(repr((self.model.name, self._section, label, block)).encode()).digest()

    def _count(self, cases: int) -> None:
        self._done += cases
        self._advance(self._done, self._total and max(self._total, self._done))

    def _shared_out(self, values: Values, outputs: Sequence[str] | None) -> Batch:
        size, start, workers = count_cases(values), time.perf_counter(), self._workers
        worth = WORTH_CLUSTER_SECONDS if workers.cluster or not self.model.traits.cheap else WORTH_THREADS_SECONDS
        if workers.alone or size == 1 or size * self._seconds_a_case < worth:
            batch = self._guarded(values, outputs)
            self._seconds_a_case = (time.perf_counter() - start) / max(size, CASES_IN_A_CALL)
            return batch
        edges = np.linspace(0, size, min(workers.count, size) + 1).astype(int)
        parts = [partial(self._guarded, rows(values, slice(*ends)), outputs) for ends in pairwise(edges)]
        done = dict(workers.complete(enumerate(parts), compiled=self.model.traits.thread_safe))
        return join([done[place] for place in range(len(parts))])
