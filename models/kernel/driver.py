"""Lays a batch out for a model's compiled loop, and calls it."""

import hashlib
import inspect
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats, Values, count_cases
from thermoq.models.declaration import Input
from thermoq.models.kernel.cache import package_digest
from thermoq.models.kernel.layout import Layout
from thermoq.models.kernel.maths import WIDTH
from thermoq.models.kernel.records import spread_out

Physics = Callable[[Any], Any]
Kernel = Callable[..., None]
Places = NDArray[np.int64]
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


def _gathered(numbers: list[Any], order: Any, count: int, size: int) -> tuple[Floats, Places, Places]:
    """One buffer: a lane-wide copy of each constant, which every step reads again, then each varying column.

    With it go where each number starts, and its stride: 1 if it varies, and else 0.
    """
    columns = {place: value for place, value in enumerate(numbers) if isinstance(value, np.ndarray)}
    for place, column in columns.items():
        numbers[place] = column.item(0)
    varying = [place for place, column in columns.items() if column.size > 1]
    head = len(numbers) * WIDTH
    buffer = np.empty(head + len(varying) * size)
    buffer[:head].reshape(-1, WIDTH)[:] = np.array(numbers, float)[:, None]
    table = buffer[head:].reshape(-1, size)
    for row, place in zip(table, varying, strict=True):
        row[:count] = columns[place][order]
    table[:, count:] = table[:, count - 1 : count]
    starts, strides = np.arange(0, head, WIDTH, dtype=np.int64), np.zeros(len(numbers), np.int64)
    starts[varying], strides[varying] = np.arange(head, buffer.size, size), 1
    return buffer, starts, strides


def run(
    loop: Kernel,
    layout: Layout,
    inputs: Mapping[str, Input],
    values: Values,
    outputs: Sequence[str],
    paced_by: Pace | None,
) -> tuple[dict[str, Floats], Places, Places]:
    """The wanted outputs, the status and the flags, for values in the order of the declared inputs."""
    count = count_cases(values)
    size = -(-count // WIDTH) * WIDTH
    # The samples in one `Lanes` all wait for the slowest, so those of a like pace are put together.
    pace = paced_by(values) if paced_by and count > WIDTH else 0.0
    order = np.argsort(pace) if np.size(pace) > WIDTH else slice(None)
    numbers, starts, strides = _gathered(spread_out(inputs, values), order, count, size)
    # Rows 0 and 1 are the status and the flags; row 2 takes the outputs that nobody asked for.
    rows = np.full(len(layout.output_places), 2, np.int64)
    for row, name in enumerate(outputs, 3):
        rows[layout.output_places[name]] = row
    results = np.empty((3 + len(outputs), size))
    loop(*(array.ctypes.data for array in (numbers, starts, strides, results, rows)), size)
    if not isinstance(order, slice):
        back = np.empty_like(order)
        back[order] = np.arange(count)
        results = results.take(back, axis=1)
    columns = {name: results[rows[layout.output_places[name]], :count] for name in outputs}
    return columns, results[0, :count].astype(np.int64), results[1, :count].astype(np.int64)
