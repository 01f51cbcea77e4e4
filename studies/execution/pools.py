"""Where a slow model's cases are computed on this machine: in worker processes that may crash or hang, or in place."""

import math
import selectors
import signal
import struct
import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple, Protocol

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.errors import InputError
from thermoq.models.model import InFolders, Model
from thermoq.studies.execution.case_server import answers, takes_arrays
from thermoq.studies.execution.file_watch import FilesUsed, FileWatch
from thermoq.studies.execution.worker_process import CAN_FORK, WorkerProcess

CHUNK_SECONDS = 0.02
"""Cases are dealt out in chunks that take about this long, so slower ones go one at a time."""
SHORTEST_CHUNK_SECONDS = 0.0005
"""Dealing out a chunk takes a good part of this."""
GATHER_SECONDS = 0.002
GATHER_ABOVE = 100
"""While a worker has more cases than this in hand they are quick ones, and its answers are left to gather."""
CALLS_IN_A_BATCH = 16
CASES_IN_A_CALL = range(64, 16385)
"""Arrays are cut alike at any number of workers, since a function's last digits may depend on their length."""
HEARTBEAT_SECONDS = 0.5
ENDED_FROM_OUTSIDE = ("SIGKILL", "SIGTERM", "SIGHUP")
"""These may be no fault of the case, so it is tried a second time."""


class Outcome(NamedTuple):
    outputs: bytes
    """Packed doubles."""
    reason: str = ""
    """Why the case is undefined, if it is."""
    timeout: float | None = None
    """The seconds after which it was stopped, if it was."""


@dataclass
class Finished:
    """The cases that have ended since the last report."""

    outcomes: dict[int, Outcome] = field(default_factory=dict)
    """By row of the table."""
    files: list[tuple[str, FilesUsed]] = field(default_factory=list)
    """With the name of the worker that used them."""


class Pool(Protocol):
    def run(self, table: Floats, limit: float | None, *, alone: bool) -> Iterator[Finished]:
        """Compute a case for each row, none for longer than `limit` seconds; if `alone`, one at a time."""

    def close(self) -> None: ...


class Pace:
    """How long a case has lately taken, and so how many to deal out at once."""

    def __init__(self) -> None:
        self._seconds = self._cases = 0.0

    def record(self, cases: int, seconds: float) -> None:
        self._cases, self._seconds = 0.95 * self._cases + cases, 0.95 * self._seconds + seconds

    def chunk(self, waiting: int, workers: int, seconds: float = CHUNK_SECONDS) -> int:
        rate = self._cases / self._seconds if self._seconds else 0.0
        fair = waiting if workers == 1 else max(waiting / (2 * workers), SHORTEST_CHUNK_SECONDS * rate)
        return max(1, math.ceil(min(int(seconds * rate), fair, 4 * self._cases)))


def array_length(cases: int) -> int:
    """How many of a batch's cases a function of arrays is handed at once."""
    return min(max(math.ceil(cases / CALLS_IN_A_BATCH), CASES_IN_A_CALL[0]), CASES_IN_A_CALL[-1])


class InPlace:
    """In this process, where a function can keep state and meet a debugger. Nothing can stop a case."""

    def __init__(self, model: Model) -> None:
        self._model, self._watch = model, FileWatch()

    def run(self, table: Floats, limit: float | None, *, alone: bool) -> Iterator[Finished]:
        size = array_length(len(table)) if takes_arrays(self._model) else max(len(table), 1)
        parts = (table[first : first + size] for first in range(0, len(table), size))
        cases = chain.from_iterable(answers(self._model, part, self._watch) for part in parts)
        finished, reported = Finished(), time.monotonic()
        with self._watch.active():
            for row, (outputs, reason, files) in enumerate(cases):
                finished.outcomes[row] = Outcome(outputs, reason)
                if files:
                    finished.files.append(("", files))
                if time.monotonic() - reported > GATHER_SECONDS:
                    with self._watch.paused():
                        yield finished
                    finished, reported = Finished(), time.monotonic()
        yield finished

    def close(self) -> None:
        pass


class Processes:
    """A worker that dies or overruns costs only its case in progress, and another takes its place."""

    def __init__(self, model: Model, count: int, *, fork: bool = CAN_FORK, whole_tables: bool = False) -> None:
        """With `whole_tables`, the caller has already cut a batch into arrays."""
        self._model, self._count, self._fork, self._whole_tables = model, count, fork, whole_tables
        self._one_by_one = not takes_arrays(model)
        self._undefined = struct.pack("<d", math.nan) * len(model.outputs)
        self._workers: dict[int, WorkerProcess] = {}
        self._selector = selectors.DefaultSelector()
        self._pace = Pace()
        self._waiting: deque[range] = deque()
        self._retried: set[int] = set()
        self._table: Floats = np.empty((0, 0))

    def run(self, table: Floats, limit: float | None, *, alone: bool) -> Iterator[Finished]:
        self._waiting, self._retried = deque([range(len(table))] if len(table) else []), set()
        self._table = table
        try:
            while self._waiting or any(worker.cases for worker in self._workers.values()):
                self._deal(1 if alone else self._count)
                yield self._collect(limit)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        for slot in list(self._workers):
            self._dismiss(slot)

    def _dismiss(self, slot: int) -> None:
        worker = self._workers.pop(slot)
        with suppress(KeyError):
            self._selector.unregister(worker.line)
        worker.end()

    def _deal(self, slots: int) -> None:
        for slot in range(slots):
            if not self._waiting:
                return
            if slot not in self._workers:
                self._workers[slot] = self._start()
                self._selector.register(self._workers[slot].line, selectors.EVENT_READ, slot)
            if not self._workers[slot].cases:
                size = self._chunk(slots)
                cases = self._waiting.popleft()
                if len(cases) > size:
                    self._waiting.appendleft(cases[size:])
                self._workers[slot].give(cases[:size], self._table)

    def _chunk(self, slots: int) -> int:
        if self._one_by_one:
            return self._pace.chunk(sum(map(len, self._waiting)), slots)
        return len(self._table) if self._whole_tables else array_length(len(self._table))

    def _start(self) -> WorkerProcess:
        try:
            return WorkerProcess(self._model, fork=self._fork)
        except OSError as error:
            raise InputError(f"A worker cannot be started: {error.strerror}. Try fewer --jobs.") from None

    def _deadline(self, worker: WorkerProcess, limit: float | None) -> float:
        if limit is None or not worker.ready or not worker.cases:
            return math.inf
        return worker.heard + limit

    def _collect(self, limit: float | None) -> Finished:
        if self._one_by_one and any(len(worker.cases) > GATHER_ABOVE for worker in self._workers.values()):
            time.sleep(GATHER_SECONDS)
        soonest = min(self._deadline(worker, limit) for worker in self._workers.values()) - time.monotonic()
        speaking = {key.data for key, _ in self._selector.select(max(min(soonest, HEARTBEAT_SECONDS), 0))}
        finished, now = Finished(), time.monotonic()
        for slot, worker in list(self._workers.items()):
            if slot not in speaking:
                # A process that the model forked may hold the line open after the worker has died.
                died = now - worker.heard > HEARTBEAT_SECONDS and worker.status() is not None
                if died or now >= self._deadline(worker, limit):
                    self._lose(slot, finished, None if died else limit)
            elif worker.receive():
                self._read(slot, finished)
            else:
                self._lose(slot, finished, None)
        return finished

    def _read(self, slot: int, finished: Finished) -> None:
        worker = self._workers[slot]
        had, began, was_ready = len(worker.cases), worker.heard, worker.ready
        for row, outputs, reason, files in worker.answers():
            finished.outcomes[row] = Outcome(outputs, reason)
            if files:
                finished.files.append((str(slot), files))
        if was_ready:
            self._pace.record(had - len(worker.cases), worker.heard - began)

    def _lose(self, slot: int, finished: Finished, timeout: float | None) -> None:
        """The first case that a worker has not answered is the one that it died of, or overran on."""
        worker = self._workers[slot]
        ending = "" if timeout else _ending(worker.status(patience=1))
        self._dismiss(slot)
        if not worker.ready and ending not in ENDED_FROM_OUTSIDE:
            raise InputError(f"{self._model.name} ended its process as it was being loaded ({ending}).")
        cases = worker.cases
        if not cases:
            return
        if len(cases) > 1 and not self._one_by_one:
            self._waiting.extendleft([cases[len(cases) // 2 :], cases[: len(cases) // 2]])
        elif ending in ENDED_FROM_OUTSIDE and cases[0] not in self._retried:
            self._retried.add(cases[0])
            self._waiting.appendleft(cases)
        else:
            reason = f"it was stopped after {timeout:g} s" if timeout else f"the model ended its process ({ending})"
            if isinstance(engine := self._model.engine, InFolders):
                case = dict(zip(self._model.inputs, self._table[cases[0]].tolist(), strict=True))
                reason = f"{reason}. {engine.remains(case)}"
            finished.outcomes[cases[0]] = Outcome(self._undefined, reason, timeout)
            if cases[1:]:
                self._waiting.appendleft(cases[1:])


def _ending(status: int | None) -> str:
    if status is None:
        return "it closed its line to the run"
    with suppress(ValueError):
        return signal.Signals(-status).name
    return f"exit status {status}"
