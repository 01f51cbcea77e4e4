"""Runs tasks through joblib: on threads for a compiled model, on processes for a Python one, or on a cluster."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import joblib
from joblib.externals.loky.process_executor import TerminatedWorkerError
from threadpoolctl import threadpool_limits

from thermoq.models.errors import InputError
from thermoq.studies.execution.cluster import ClusterBackend, connect

Outcome = TypeVar("Outcome")

MOST_JOBS = 1024


@dataclass(frozen=True)
class Workers:
    count: int
    cluster: ClusterBackend | None = None

    @property
    def alone(self) -> bool:
        return self.cluster is None and self.count == 1

    def complete(
        self, tasks: Iterable[tuple[int, Callable[[], Outcome]]], *, compiled: bool
    ) -> Iterator[tuple[int, Outcome]]:
        """Each task's number and outcome, as it finishes."""
        if self.alone:
            yield from (_numbered(*task) for task in tasks)
            return
        processes = {"backend": "loky", "inner_max_num_threads": 1}
        with joblib.parallel_config(
            **({"backend": self.cluster or "threading"} if self.cluster or compiled else processes)
        ):
            parallel = joblib.Parallel(self.count, return_as="generator_unordered", batch_size=1)
        outcomes = parallel(joblib.delayed(partial(_numbered, *task))() for task in tasks)
        try:
            yield from outcomes
        except TerminatedWorkerError:
            raise InputError("A worker died: the model crashed, or ran out of memory.") from None
        finally:
            with warnings.catch_warnings(action="ignore"):  # joblib warns of the tasks that an interruption cancels
                outcomes.close()


def _numbered(number: int, task: Callable[[], Outcome]) -> tuple[int, Outcome]:
    return number, task()


@contextmanager
def hire(jobs: int | None, cluster: str | None) -> Iterator[Workers]:
    """By default, as many as the cores that affinity and a container's quota leave this process."""
    if jobs not in (None, -1, *range(1, MOST_JOBS + 1)):
        raise InputError(f"--jobs must be between 1 and {MOST_JOBS}, not {jobs}.")
    with threadpool_limits(1):
        if cluster is None:
            yield Workers(jobs if jobs and jobs > 0 else joblib.cpu_count())
        else:
            with connect(cluster) as backend:
                yield Workers(max(backend.threads, 1), backend)
