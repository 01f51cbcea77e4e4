"""A dask.distributed cluster, as a joblib backend."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

from joblib.parallel import ParallelBackendBase
from threadpoolctl import threadpool_limits

from thermoq.models.errors import InputError
from thermoq.models.kernel.cache import package_digest

CONNECT_SECONDS = 4
WORKER_WAIT_SECONDS = 20
_SAVED = "The finished work is saved: the same command goes on from there."
_LOST = f"The dask scheduler was lost. {_SAVED}"


class ClusterBackend(ParallelBackendBase):  # type: ignore[misc]
    """joblib's own dask backend runs tasks on the client when the cluster has one thread, and waits for ever
    on a task that kills its workers."""

    supports_retrieve_callback = True

    def __init__(self, client: Any) -> None:
        super().__init__()
        self.client = client
        self.threads = sum(client.nthreads().values())
        self._pending: set[Any] = set()

    def effective_n_jobs(self, n_jobs: int | None) -> int:
        return max(self.threads, 2)

    def submit(self, func: Any, callback: Callable[[Any], None]) -> Any:
        # The bare tasks, which unlike their wrapper do not refer back to this backend.
        tasks = [task for task, _, _ in func.items]
        with self._failures_explained():
            future = self.client.submit(partial(_work, tasks), pure=False)
        self._pending.add(future)
        future.add_done_callback(callback)
        return future

    def retrieve_result_callback(self, future: Any) -> Any:
        self._pending.discard(future)
        with self._failures_explained():
            return future.result()

    def abort_everything(self, ensure_ready: bool = True) -> None:
        self._pending.clear()  # dask drops a task that nobody holds

    @contextmanager
    def _failures_explained(self) -> Iterator[None]:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        try:
            yield
        except KilledWorker:
            raise InputError(f"One block has killed several workers: the model crashes on it. {_SAVED}") from None
        except Exception as error:
            # The connection may close before the client's status says so.
            if isinstance(error, CancelledError | CommClosedError) or self.client.status != "running":
                raise InputError(_LOST) from None
            raise


def _work(tasks: list[Callable[[], Any]]) -> list[Any]:
    _limit_thread_pools()
    return [task() for task in tasks]


@cache
def _limit_thread_pools() -> None:
    threadpool_limits(1)


@contextmanager
def connect(address: str) -> Iterator[ClusterBackend]:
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
            is_ours = set(client.run(package_digest).values()) <= {package_digest()}
        except TimeoutError:
            raise InputError(f"The scheduler at {address} has no worker. Start one: dask worker {address}") from None
        except CommClosedError:
            raise InputError(_LOST) from None
        except ImportError:
            is_ours = False
        if not is_ours:
            raise InputError(f"A worker at {address} lacks thermoq, or has another version. Install this one on each.")
        yield ClusterBackend(client)
