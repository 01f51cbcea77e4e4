"""Lays a batch out for a model's compiled loop, and calls it."""

import hashlib
import inspect
import threading
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats, Values, count_cases
from thermoq.models.kernel.cache import package_digest
from thermoq.models.kernel.layout import Layout
from thermoq.models.kernel.maths import WIDTH

Physics = Callable[[Any], Any]
Kernel = Callable[..., None]
Pace = Callable[[Values], float | Floats]

_building = threading.Lock()
_kernels: dict[Physics, Kernel] = {}


@cache
def source_digest(physics: Physics) -> str:
    """Of our sources, and of the function's own file in case that lies outside them."""
    return package_digest() + hashlib.sha256(Path(inspect.getfile(physics)).read_bytes()).hexdigest()


def kernel(name: str, physics: Physics) -> Kernel:
    """The model's loop: from memory, from the cache, or compiled now."""
    if physics not in _kernels:
        with _building:
            if physics not in _kernels:
                from thermoq.models.kernel.machine_code import cached_loop

                _kernels[physics] = cached_loop(name, physics, source_digest(physics))
    return _kernels[physics]


def run(
    loop: Kernel, layout: Layout, values: Values, outputs: Sequence[str], paced_by: Pace | None
) -> tuple[dict[str, Floats], NDArray[np.int64], NDArray[np.int64]]:
    """The wanted outputs, the status and the flags, for values in the order of the declared inputs."""
    count = count_cases(values)
    size = -(-count // WIDTH) * WIDTH
    # The samples in one `Lanes` all wait for the slowest, so those of a like pace are put together.
    pace = paced_by(values) if paced_by and count > WIDTH else 0.0
    order = np.argsort(pace) if np.size(pace) > WIDTH else None
    varies = [isinstance(value, np.ndarray) and value.size > 1 for value in values.values()]
    # One buffer: a lane-wide copy of each constant, which every step reads again, then each varying column.
    head = len(varies) * WIDTH
    numbers = np.empty(head + sum(varies) * size)
    numbers[:head].reshape(-1, WIDTH).T[:] = [v.flat[0] if isinstance(v, np.ndarray) else v for v in values.values()]
    starts = np.arange(0, head, WIDTH, np.int64)
    for place, value in enumerate(values.values()):
        if varies[place]:
            starts[place] = head
            numbers[head : head + count] = value if order is None else np.take(value, order)
            numbers[head + count : head + size] = numbers[head]
            head += size
    # Rows 0 and 1 are the status and the flags; row 2 takes the outputs that nobody asked for.
    rows = np.full(len(layout.output_places), 2, np.int64)
    for row, name in enumerate(outputs, 3):
        rows[layout.output_places[name]] = row
    results = np.empty((3 + len(outputs), size))
    strides = np.array(varies, np.int64)
    loop(*(array.ctypes.data for array in (numbers, starts, strides, results, rows)), size)
    if order is not None:
        results[:, order] = results[:, :count].copy()
    columns = {name: results[rows[layout.output_places[name]], :count] for name in outputs}
    return columns, results[0, :count].astype(np.int64), results[1, :count].astype(np.int64)
