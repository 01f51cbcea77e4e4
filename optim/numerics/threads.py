"""A search's matrices are small: BLAS threads would only wait for each other, and could change the rounding."""

from contextlib import AbstractContextManager

import scipy.linalg  # noqa: F401  The controller sees only the libraries that are loaded.
from threadpoolctl import ThreadpoolController

_THREAD_POOLS = ThreadpoolController()


def one_blas_thread() -> AbstractContextManager[object]:
    limiter: AbstractContextManager[object] = _THREAD_POOLS.limit(limits=1, user_api="blas")
    return limiter
