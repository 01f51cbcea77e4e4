"""A dask.distributed cluster: it takes whole blocks of a cheap model, and chunks of a slow model's cases."""

import logging
import pickle
import queue
import socket
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from thermoq.models.batch import Floats
from thermoq.models.errors import InputError
from thermoq.models.model import Model
from thermoq.studies.execution.case_server import takes_arrays
from thermoq.studies.execution.pools import Finished, Pace, Processes, array_length
from thermoq.studies.execution.release import code_digest
from thermoq.studies.execution.worker_process import pickled

Answer = TypeVar("Answer")

CONNECT_SECONDS = 4
WORKER_WAIT_SECONDS = 20
POLL_SECONDS = 2
TASKS_A_THREAD = 2
"""One in progress, and one on its way."""
CHUNK_SECONDS = 0.2
"""Long beside the few milliseconds that the scheduler takes for a task."""
_SAVED = "The finished work is saved: the same command goes on from there."
_LOST = f"The dask scheduler was lost. {_SAVED}"
_OTHER_CODE = "lacks thermoq, or has another version of it or of Python. Install the same on each."

_log = logging.getLogger("thermoq")
_pools: dict[tuple[str, int], Processes] = {}
"""On a dask worker: the process that each of its threads keeps for a run's model."""


class Cluster:
    def __init__(self, client: Any) -> None:
        self.client = client
        self.threads = max(sum(client.nthreads().values()), 1)

    def complete(
        self, tasks: Iterable[tuple[int, Callable[[], Answer]]], *, alone: bool = False
    ) -> Iterator[tuple[int, Answer]]:
        """Each task's number and answer, as it finishes. A task is taken only when there is room for it."""
        waiting = iter(tasks)
        pending: dict[str, tuple[int, Any]] = {}
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        counted = time.monotonic()
        with self._failures_explained():
            while True:
                room = 1 if alone else TASKS_A_THREAD * self.threads
                for number, task in islice(waiting, max(room - len(pending), 0)):
                    future = self.client.submit(partial(_work, _code(), task), pure=False)
                    pending[future.key] = number, future  # dask drops a task that nobody holds
                    future.add_done_callback(done.put)
                if not pending:
                    return
                with suppress(queue.Empty):
                    number, future = pending.pop(done.get(timeout=POLL_SECONDS).key)
                    yield number, self._fetch(future)
                if time.monotonic() - counted >= POLL_SECONDS:
                    self._count_workers()
                    counted = time.monotonic()

    def _fetch(self, future: Any) -> Any:
        while True:  # its worker may have died since, with the answer
            with suppress(TimeoutError):
                return future.result(timeout=POLL_SECONDS + WORKER_WAIT_SECONDS * (future.status == "finished"))
            self._count_workers()

    def _count_workers(self) -> None:
        if self.client.status != "running":
            raise InputError(_LOST)
        if not self.client.nthreads():
            _log.warning("The cluster has no worker left. Waiting %d s for one to join.", WORKER_WAIT_SECONDS)
            try:
                self.client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
            except TimeoutError:
                raise InputError(f"The last dask worker died, and no other has joined. {_SAVED}") from None
        self.threads = max(sum(self.client.nthreads().values()), 1)

    @contextmanager
    def _failures_explained(self) -> Iterator[None]:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        try:
            yield
        except KilledWorker:
            raise InputError(f"One task has killed several workers: it may need more memory. {_SAVED}") from None
        except Exception as error:
            # The connection may close before the client's status says so.
            if isinstance(error, CancelledError | CommClosedError) or self.client.status != "running":
                raise InputError(_LOST) from None
            raise


class ClusterPool:
    """Each dask thread runs the model in a process of its own, so that a crash or a hang costs one case."""

    def __init__(self, model: Model, cluster: Cluster) -> None:
        self._model, self._cluster = pickled(model), cluster
        self._name, self._pace, self._takes_arrays = uuid.uuid4().hex, Pace(), takes_arrays(model)

    def run(self, table: Floats, limit: float | None, *, alone: bool) -> Iterator[Finished]:
        def tasks() -> Iterator[tuple[int, Callable[[], tuple[Finished, float]]]]:
            first = 0
            while first < len(table):
                paced = self._pace.chunk(len(table) - first, self._cluster.threads, CHUNK_SECONDS)
                size = array_length(len(table)) if self._takes_arrays else paced
                yield first, partial(_compute, self._name, self._model, table[first : first + size], limit)
                first += size

        for first, (finished, seconds) in self._cluster.complete(tasks(), alone=alone):
            self._pace.record(len(finished.outcomes), seconds)
            yield Finished({first + row: outcome for row, outcome in finished.outcomes.items()}, finished.files)

    def close(self) -> None:
        if self._cluster.client.status == "running":
            with suppress(Exception):  # a lost cluster has nothing left to close
                self._cluster.client.run(_close, self._name)


def _compute(run: str, model: bytes, table: Floats, limit: float | None) -> tuple[Finished, float]:
    key, started, whole = (run, threading.get_ident()), time.monotonic(), Finished()
    if key not in _pools:
        for left_over in [other for other in list(_pools) if other[1] == key[1]]:
            _pools.pop(left_over).close()
        _pools[key] = Processes(pickle.loads(model), 1, fork=False, whole_tables=True)
    for finished in _pools[key].run(table, limit, alone=True):
        whole.outcomes |= finished.outcomes
        for _, files in finished.files:
            # Machines that share no disk may well use the same path.
            scratch = frozenset(str(Path(socket.gethostname()) / file.lstrip("/")) for file in files.scratch)
            whole.files.append((f"{_this_process()} {key[1]}", type(files)(files.sources, scratch)))
    return whole, time.monotonic() - started


@cache
def _this_process() -> str:
    return uuid.uuid4().hex


def _close(run: str) -> None:
    for key in [key for key in list(_pools) if key[0] == run]:
        _pools.pop(key).close()


def _code() -> tuple[str, int, int]:
    return code_digest(), *sys.version_info[:2]


def _work(code: tuple[str, int, int], task: Callable[[], Answer]) -> Answer:
    if code != _code():  # it may have joined after the run began
        raise InputError(f"A dask worker on {socket.gethostname()} {_OTHER_CODE}")
    _limit_thread_pools()
    return task()


@cache
def _limit_thread_pools() -> None:
    threadpool_limits(1)


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
        from distributed.comm import CommClosedError
    except ImportError:
        raise InputError('--cluster needs dask. Install thermoq with its extra: pip install ".[cluster]"') from None
    if not address.strip():
        raise InputError("--cluster needs the scheduler's address, as in tcp://HOST:8786.")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, OverflowError) as error:
        raise InputError(f"The dask scheduler at {address} cannot be reached: {error}.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
            is_ours = set(client.run(_code).values()) <= {_code()}
        except TimeoutError:
            raise InputError(f"The scheduler at {address} has no worker. Start one: dask worker {address}") from None
        except CommClosedError:
            raise InputError(_LOST) from None
        except (ImportError, AttributeError):
            is_ours = False
        if not is_ours:
            raise InputError(f"A worker at {address} {_OTHER_CODE}")
        yield Cluster(client)
