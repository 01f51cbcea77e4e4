"""Runs tasks through joblib: on threads for a compiled model, on processes for a Python one, or on a cluster."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, TypeVar

import joblib
from joblib.externals.loky.process_executor import TerminatedWorkerError
from threadpoolctl import threadpool_limits

from thermoq.models.errors import InputError
from thermoq.models.kernel.cache import package_digest

Outcome = TypeVar("Outcome")

CONNECT_SECONDS = 4
WORKER_WAIT_SECONDS = 20


@dataclass(frozen=True)
class Workers:
    count: int
    client: Any = None
    """A dask client, on a cluster."""

    def complete(
        self, tasks: Iterable[tuple[int, Callable[[], Outcome]]], *, compiled: bool
    ) -> Iterator[tuple[int, Outcome]]:
        """Each task's number and outcome, as it finishes."""
        if self.client is None and self.count == 1:
            yield from ((number, task()) for number, task in tasks)
            return
        if self.client is not None:
            backend = {"backend": "dask", "client": self.client}
        else:
            backend = (
                {"backend": "threading"} if compiled else {"backend": "loky", "inner_max_num_threads": 1}
            )
        with joblib.parallel_config(**backend):
            parallel = joblib.Parallel(
                -1 if self.client else self.count, return_as="generator_unordered", batch_size=1
            )
        # Tasks carry no arguments: dask would scatter those to one worker, and lose them with it.
        outcomes = parallel(
            joblib.delayed(partial(_work, *task, self.client is not None))() for task in tasks
        )
        try:
            yield from outcomes
        except TerminatedWorkerError:
            raise InputError(
                "A worker died: the model crashed, or ran out of memory. Try it with --jobs 1."
            ) from None
        finally:
            with warnings.catch_warnings(
                action="ignore"
            ):  # joblib warns of the tasks that an interruption cancels
                outcomes.close()


def _work(number: int, task: Callable[[], Outcome], on_cluster: bool) -> tuple[int, Outcome]:
    if on_cluster:
        _limit_thread_pools()
    return number, task()


@cache
def _limit_thread_pools() -> None:
    threadpool_limits(1)


@contextmanager
def hire(jobs: int | None, cluster: str | None) -> Iterator[Workers]:
    """By default, as many as the cores that affinity and a container's quota leave this process."""
    if jobs is not None and jobs != -1 and not 1 <= jobs <= 1024:
        raise InputError(f"--jobs must be between 1 and 1024, not {jobs}.")
    with threadpool_limits(1):
        if cluster is None:
            yield Workers(jobs if jobs and jobs > 0 else joblib.cpu_count())
        else:
            with _connect(cluster) as client:
                yield Workers(max(sum(client.nthreads().values()), 1), client)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--cluster needs dask. Install thermoq with its extra: pip install ".[cluster]"'
        ) from None
    if not address.strip():
        raise InputError("--cluster needs the scheduler's address, as in tcp://HOST:8786.")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, OverflowError) as error:
        raise InputError(f"The dask scheduler at {address} cannot be reached: {error}.") from None
    try:
        client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
    except TimeoutError:
        client.close()
        raise InputError(
            f"The dask scheduler at {address} has no worker. Start one: dask worker {address}"
        ) from None
    if not _runs_our_code(client):
        client.close()
        raise InputError(
            f"A worker at {address} lacks thermoq, or has another version. Install this one on each."
        )
    return client


def _runs_our_code(client: Any) -> bool:
    try:
        return set(client.run(package_digest).values()) <= {package_digest()}
    except ImportError:
        return False
