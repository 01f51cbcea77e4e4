"""One model's run in progress: what its analyses share, and how they get their work done."""

import hashlib
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from thermoq.models.batch import Batch, Floats, Values, count_cases, join
from thermoq.models.model import Model
from thermoq.studies.execution.journal import Journal, Piece
from thermoq.studies.execution.tally import Tally
from thermoq.studies.execution.workers import Workers
from thermoq.studies.study import Study

Advance = Callable[[int, int | None], None]
"""Reports how much is done, and out of how much if that is known."""
Progress = Callable[[str], AbstractContextManager[Advance]]

# Below these, handing a batch to the workers costs more than it saves.
WORTH_THREADS_SECONDS = 0.03
WORTH_PROCESSES_SECONDS = 0.2
STARTING_PROCESSES_SECONDS = 3.0


@contextmanager
def no_progress(label: str) -> Iterator[Advance]:
    yield lambda done, total: None


@dataclass(frozen=True)
class Evaluator:
    """The model, with a guard on the inputs that a tolerance may take out of their valid range."""

    model: Model
    guarded: tuple[str, ...]

    def __call__(self, values: Values, outputs: Sequence[str] | None = None) -> Batch:
        safe, strayed = dict(values), {}
        for name in self.guarded:
            if name in values:
                safe[name] = np.clip(values[name], *self.model.inputs[name].bounds)
                strayed[name] = np.not_equal(safe[name], values[name])
        batch = self.model.evaluate(safe, outputs)
        for name, outside in strayed.items():
            batch = batch.undefined_where(outside, f"its tolerance takes {name} outside its valid range")
        return batch


@dataclass
class Session:
    study: Study
    workers: Workers
    journal: Journal
    progress: Progress = no_progress
    storage: Path | None = None
    """Files left here are published with the result."""
    held: dict[str, float] = field(default_factory=dict)
    """What the searches so far have set."""
    fitted: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: dict[str, dict[str, float]] = field(default_factory=dict)
    """For each of the model's cautions, the share of each analysis's cases that it applied to."""
    tally: Tally = field(default_factory=Tally)
    """Of the analysis in hand."""
    _seconds_a_case: float = 0.0
    _seconds_spent: float = 0.0

    @property
    def model(self) -> Model:
        return self.study.model

    @property
    def compiled(self) -> bool:
        return self.model.engine.prepare() is None

    @property
    def evaluator(self) -> Evaluator:
        return Evaluator(self.model, tuple(name for name, u in self.study.uncertain.items() if u.tolerance))

    def current(self) -> dict[str, float]:
        """The case that the analyses so far have arrived at."""
        return self.study.nominal() | self.held

    def hold(self, design: Mapping[str, float | str]) -> None:
        """Keep a design, as a result gives it, for the analyses that follow."""
        for name, value in design.items():
            self.held[name] = self.model.inputs[name].read(value) if isinstance(value, str) else float(value)

    def pieces(self, label: str, work: Callable[[int], Piece], numbers: range, advance: Advance) -> list[Floats]:
        """`work(number)` for each number, in order: from the journal, or else from the workers."""
        done: dict[int, Piece] = {}
        for number in numbers:
            if piece := self.journal.get(self._key(f"{label} {number}".encode())):
                done[number] = piece
        advance(numbers.start + len(done), numbers.stop)
        tasks = [(number, partial(work, number)) for number in numbers if number not in done]
        for number, piece in self.workers.complete(tasks, compiled=self.compiled):
            self.journal.put(self._key(f"{label} {number}".encode()), piece)
            done[number] = piece
            advance(numbers.start + len(done), numbers.stop)
        for number in numbers:
            self.tally.add(done[number].tally)
        return [done[number].numbers for number in numbers]

    def remember(self, key: bytes, compute: Callable[[], Floats]) -> Floats:
        """What an interrupted run computed under this key; or else compute it, and save it at once."""
        piece = self.journal.get(self._key(key))
        if piece is None:
            outer, self.tally = self.tally, Tally()
            try:
                piece = Piece(compute(), self.tally)
            finally:
                self.tally = outer
            self.journal.put(self._key(key), piece)
        self.tally.add(piece.tally)
        return piece.numbers

    def _key(self, key: bytes) -> bytes:
        return hashlib.sha256(self.model.name.encode() + b"\0" + key).digest()

    def evaluate(self, values: Values, outputs: Sequence[str] | None = None, *, hurried: bool = False) -> Batch:
        """A batch, shared between the workers when that pays. The numbers are the same either way.

        Processes are started only once the work has outlasted their start, and never if the caller is `hurried`.
        """
        size, start = count_cases(values), time.perf_counter()
        threads = self.compiled and self.workers.cluster is None
        worth = WORTH_THREADS_SECONDS if threads else WORTH_PROCESSES_SECONDS
        self._seconds_spent += size * self._seconds_a_case
        too_soon = not threads and (hurried or self._seconds_spent < STARTING_PROCESSES_SECONDS)
        if self.workers.alone or size == 1 or size * self._seconds_a_case < worth or too_soon:
            batch = self.evaluator(values, outputs)
            self._seconds_a_case = (time.perf_counter() - start) / max(size, 64 * self.compiled, 1)
        else:
            edges = np.linspace(0, size, min(self.workers.count, size) + 1).astype(int)
            parts = [partial(self.evaluator, rows(values, slice(*ends)), outputs) for ends in pairwise(edges)]
            done = dict(self.workers.complete(enumerate(parts), compiled=self.compiled))
            batch = join([done[place] for place in range(len(parts))])
        self.tally.count(batch, values)
        return batch

    def report_tally(self, section: str, varied: list[str]) -> None:
        """Keep what the analysis met, to be said once for the whole run."""
        for text, count in self.tally.cautions.most_common():
            self.cautions.setdefault(text, {})[section] = count / self.tally.cases
        self.warnings += [f"[{section}] {text}" for text in self.tally.failure_sentences(self.model, varied)]


def rows(values: Values, part: slice) -> dict[str, float | Floats]:
    return {name: value[part] if np.size(value) > 1 else value for name, value in values.items()}  # type: ignore[index]
