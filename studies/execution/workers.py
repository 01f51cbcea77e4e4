"""The cores or the cluster that a run may use."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import joblib
from threadpoolctl import threadpool_limits

from thermoq.models.errors import InputError
from thermoq.models.model import Model
from thermoq.studies.execution.cluster import Cluster, ClusterPool, connect
from thermoq.studies.execution.pools import InPlace, Pool, Processes

Answer = TypeVar("Answer")

MOST_JOBS = 1024


@dataclass(frozen=True)
class Workers:
    count: int
    cluster: Cluster | None = None

    @property
    def alone(self) -> bool:
        return self.cluster is None and self.count == 1

    def complete(
        self, tasks: Iterable[tuple[int, Callable[[], Answer]]], *, thread_safe: bool
    ) -> Iterator[tuple[int, Answer]]:
        """A cheap model's tasks, on threads or on the cluster: each one's number and answer, as it finishes."""
        if self.alone or not thread_safe:
            yield from (_numbered(*task) for task in tasks)
        elif self.cluster:
            yield from self.cluster.complete(tasks)
        else:
            parallel = joblib.Parallel(self.count, backend="threading", return_as="generator_unordered", batch_size=1)
            answers = parallel(joblib.delayed(_numbered)(*task) for task in tasks)
            try:
                yield from answers
            finally:
                with warnings.catch_warnings(action="ignore"):  # joblib warns of the tasks that Ctrl-C cancels
                    answers.close()

    def pool(self, model: Model, *, must_stop: bool) -> Pool:
        """For a slow model's cases. `must_stop` says that they have a time limit."""
        if self.cluster:
            return ClusterPool(model, self.cluster)
        if self.alone and model.traits.callers_own and not must_stop:
            return InPlace(model)
        return Processes(model, self.count)


def _numbered(number: int, task: Callable[[], Answer]) -> tuple[int, Answer]:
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
            with connect(cluster) as connected:
                yield Workers(connected.threads, connected)
