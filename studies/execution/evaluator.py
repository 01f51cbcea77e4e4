"""The one way from an analysis to its model: it counts, limits, shares out, stores and reuses the cases."""

import hashlib
import math
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from thermoq.models.batch import Batch, Floats, Values, count_cases, join, rows
from thermoq.models.model import CASES_FOLDER, CaseByCase, Compute, InFolders, Model
from thermoq.results.records.run import Evaluations
from thermoq.studies.execution.blocks import Sample, run_block, run_together
from thermoq.studies.execution.journal import Journal, Piece
from thermoq.studies.execution.pools import Pool, Processes
from thermoq.studies.execution.progress import Advance, Progress, no_progress
from thermoq.studies.execution.slow_cases import SlowCases
from thermoq.studies.execution.store import Store
from thermoq.studies.execution.tally import Tally
from thermoq.studies.execution.workers import Workers
from thermoq.studies.study import Cost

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


@dataclass(frozen=True)
class Resources:
    """What the evaluators of one run share."""

    workers: Workers
    journal: Journal
    store: Store
    progress: Progress = no_progress
    fresh: bool = False
    """Reuse no case of an earlier run."""
    folder: Path | None = None
    """The run's, if it has one."""


class Evaluator:
    """Gives the same numbers however the cases are shared out, and whether or not they were stored.

    A cheap model's cases run on threads, and only the summaries of its blocks are saved. Any other model's go
    through `SlowCases`: to the store, or else to a worker process.
    """

    def __init__(self, model: Guarded, resources: Resources, case_timeout: float | None = None) -> None:
        self._guarded, self._resources, self._case_timeout = model, resources, case_timeout
        self._pool: Pool | None = None
        self._slow: SlowCases | None = None
        self._tally = Tally()
        self._warnings: list[str] = []
        self._section = ""
        self._done = self._saved = 0
        self._total: int | None = None
        self._advance: Advance = lambda done, total, saved: None
        self._computed = self._resumed = 0
        """Of a cheap model's cases."""
        self._seconds_a_case = 0.0

    @property
    def model(self) -> Model:
        return self._guarded.model

    @property
    def cases(self) -> int:
        """How many the analysis in hand has asked for."""
        return self._done

    @property
    def evaluations(self) -> Evaluations:
        slow = (self._slow.computed, self._slow.reused) if self._slow else (0, 0)
        return Evaluations(computed=self._computed + slow[0], reused=self._resumed + slow[1])

    @property
    def warnings(self) -> list[str]:
        """Of a model that does not repeat itself."""
        if not self._slow or not self._slow.interference:
            return self._warnings
        return [
            f"The model ran one case at a time, because {self._slow.interference}. To use every worker, give each "
            "case files of its own, as with tempfile.TemporaryDirectory().",
            *self._warnings,
        ]

    def prepare(self, case: Mapping[str, float] | None) -> None:
        """Compile the model, check it on this case, and choose how it runs. With no case, nothing is compiled."""
        model, resources, limit = self.model.base, self._resources, self._case_timeout
        # A user's function that is not yet compiled, or that must be stopped in time, needs a process too.
        isolated = isinstance(model.engine, CaseByCase) and (case is None or limit is not None)
        if case is not None:
            self.model.prepare(None)
            if not isolated or (model.traits.cheap and self._ends_in_time(case)):
                self.model.prepare(case)
        if resources.folder and isinstance(model.engine, InFolders):
            model = replace(model, engine=model.engine.working_in(resources.folder))
        if isolated or not model.traits.cheap:
            self._pool = resources.workers.pool(model, must_stop=limit is not None)
            self._slow = SlowCases(
                model,
                self._pool,
                resources.store,
                case_timeout=limit,
                parallel=not resources.workers.alone,
                fresh=resources.fresh,
            )

    def _ends_in_time(self, case: Mapping[str, float]) -> bool:
        model, complete = self.model.base, self.model.complete(case)
        with closing(Processes(model, 1)) as pool:
            reports = pool.run(np.array([[complete[name] for name in model.inputs]]), self._case_timeout, alone=True)
            return not any(outcome.timeout for report in list(reports) for outcome in report.outcomes.values())

    def go_alone(self, cause: str) -> None:
        """Begin again after an `Interference`, one case at a time."""
        assert self._slow is not None
        self._slow.go_alone(cause)
        self._warnings = []

    def close(self) -> None:
        if self._pool:
            self._pool.close()
        if self._resources.folder and isinstance(self.model.engine, InFolders):
            with suppress(OSError):  # it holds a failed case
                (self._resources.folder / CASES_FOLDER).rmdir()

    @contextmanager
    def analysis(self, section: str, cost: Cost) -> Iterator[None]:
        """Count and show the cases of one analysis, and then see that the model repeats a few."""
        self._section, self._tally, self._done, self._saved, self._total = section, Tally(), 0, 0, cost.cases
        silent, before = self._advance, self.evaluations.computed
        with self._resources.progress(f"[{section}]") as self._advance:
            try:
                yield
            finally:
                self._advance = silent
        limit = cost.cases if cost.until and cost.cases else math.inf
        if self._slow and (noise := self._slow.review(allowed=max(limit - (self.evaluations.computed - before), 0))):
            self._warnings.append(f"[{section}] {noise}")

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
        if self._slow:
            batch = self._through_store(values, outputs, longest)
        else:
            batch = self._guarded(values, outputs, interpret=True) if interpret else self._shared_out(values, outputs)
            self._count_cheap(batch.status.size, computed=True)
        self._tally.count(batch, values)
        return batch

    def summaries(self, label: str, sample: Sample, blocks: range) -> list[Floats]:
        """The summary of each block, in order. `label` tells this sample from the analysis's others."""
        if self._slow:
            pieces = list(run_together(sample, self.model, self._through_store, blocks))
        else:
            pieces = self._through_journal(label, sample, blocks)
        for piece in pieces:
            self._tally.add(piece.tally)
        return [piece.numbers for piece in pieces]

    def _count(self, cases: int, computed: bool) -> None:
        self._done += cases
        self._saved += 0 if computed else cases
        self._advance(self._done, self._total and max(self._total, self._done), self._saved)

    def _count_cheap(self, cases: int, *, computed: bool) -> None:
        self._computed += cases * computed
        self._resumed += cases * (not computed)
        self._count(cases, computed)

    def _through_store(self, values: Values, outputs: Sequence[str] | None, longest: float | None = None) -> Batch:
        assert self._slow is not None
        before = self._done
        batch = self._guarded(
            values, outputs, compute=partial(self._slow.compute, longest=longest, advance=self._count)
        )
        # Cases that differ only in what the derived step reads are one case of the engine.
        self._count(before + batch.status.size - self._done, False)
        return batch

    def _through_journal(self, label: str, sample: Sample, blocks: range) -> list[Piece]:
        journal, done = self._resources.journal, {}
        keys = {n: hashlib.sha256(repr((self.model.name, self._section, label, n)).encode()).digest() for n in blocks}
        for block in blocks:
            if piece := journal.get(keys[block]):
                done[block] = piece
                self._count_cheap(piece.tally.cases, computed=False)
        tasks = [(block, partial(run_block, sample, self._guarded, block)) for block in blocks if block not in done]
        for block, piece in self._resources.workers.complete(tasks, thread_safe=self.model.traits.thread_safe):
            journal.put(keys[block], piece)
            done[block] = piece
            self._count_cheap(piece.tally.cases, computed=True)
        return [done[block] for block in blocks]

    def _shared_out(self, values: Values, outputs: Sequence[str] | None) -> Batch:
        size, start, workers = count_cases(values), time.perf_counter(), self._resources.workers
        worth = WORTH_CLUSTER_SECONDS if workers.cluster else WORTH_THREADS_SECONDS
        if workers.alone or not self.model.traits.thread_safe or size == 1 or size * self._seconds_a_case < worth:
            batch = self._guarded(values, outputs)
            self._seconds_a_case = (time.perf_counter() - start) / max(size, CASES_IN_A_CALL)
            return batch
        edges = np.linspace(0, size, min(workers.count, size) + 1).astype(int)
        parts = [partial(self._guarded, rows(values, slice(*ends)), outputs) for ends in pairwise(edges)]
        done = dict(workers.complete(enumerate(parts), thread_safe=self.model.traits.thread_safe))
        return join([done[place] for place in range(len(parts))])
