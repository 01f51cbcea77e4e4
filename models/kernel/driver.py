"""Writes and calls the loop that feeds a physics function with `Lanes` of samples."""

import hashlib
import inspect
import itertools
import threading
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats, Values, count_cases
from thermoq.models.declaration import Caution, Failure, Input, Output
from thermoq.models.kernel.cache import Loop, package_digest
from thermoq.models.kernel.layout import Layout, layout_of, members
from thermoq.models.kernel.maths import WIDTH
from thermoq.models.kernel.records import rebuilt

Physics = Callable[[Any], Any]
Kernel = Callable[..., None]

SIGNATURE = "void(float64[::1], intp[::1], intp[::1], float64[::1], intp[::1], intp)"

_building = threading.Lock()
_kernels: dict[Physics, Kernel] = {}


@cache
def source_digest(physics: Physics) -> str:
    """Of our sources, and of the function's own file in case that lies outside them."""
    return package_digest() + hashlib.sha256(Path(inspect.getfile(physics)).read_bytes()).hexdigest()


def loop_source(layout: Layout) -> str:
    loads = (f"load(numbers, starts, strides, {place}, at)" for place in itertools.count())
    imports = [f"from {layout.physics.__module__} import {layout.physics.__name__} as physics"]

    def read(declared: Input) -> str:
        if not declared.records:
            return next(loads)
        record = rebuilt(declared.records[0], loads)
        return call(type(record), [f"({', '.join(part)},)" if isinstance(part, tuple) else part for part in record])

    def build(group: type) -> str:
        return call(group, [read(part) if isinstance(part, Input) else build(part) for part in members(group).values()])

    def call(group: type, arguments: list[str]) -> str:
        alias = f"Group{len(imports)}"
        imports.append(f"from {group.__module__} import {group.__name__} as {alias}")
        return f"{alias}({', '.join(arguments)})"

    outputs = [f"outcome.{field.path}" for field in layout.fields(Output)]
    failures = list(enumerate(layout.fields(Failure), 1))
    body = [
        f"outcome = physics({build(layout.case_class)})",
        # Zero times anything is zero, unless that thing is NaN or infinite.
        f"status = where({' + '.join(f'0.0 * {output}' for output in outputs)} == 0.0, 0.0, {len(failures) + 1}.0)",
        *(f"status = where(outcome.{field.path}, {code}.0, status)" for code, field in reversed(failures)),
        "defined = status == 0.0",
        "flags = 0.0",
        *(f"flags += where(outcome.{field.path}, {2.0**bit}, 0.0)" for bit, field in enumerate(layout.fields(Caution))),
        "store(results, at, status)",
        "store(results, size + at, where(defined, flags, 0.0))",
        *(
            f"store(results, rows[{place}] * size + at, where(defined, {output}, nan))"
            for place, output in enumerate(outputs)
        ),
    ]
    return "\n".join(
        [
            "from math import nan",
            "from thermoq.models.kernel.lanes import load, store",
            "from thermoq.models.kernel.maths import where",
            *imports,
            "def loop(numbers, starts, strides, results, rows, size):",
            f"    for at in range(0, size, {WIDTH}):",
            *(f"        {line}" for line in body),
            "",
        ]
    )


def loop_of(name: str, physics: Physics) -> Loop:
    return Loop(name, loop_source(layout_of(physics)), SIGNATURE)


def kernel(name: str, physics: Physics) -> Kernel:
    """The model's loop: from memory, from the cache, or compiled now."""
    if physics not in _kernels:
        with _building:
            if physics not in _kernels:
                _kernels[physics] = loop_of(name, physics).cached(source_digest(physics))
    return _kernels[physics]


def run(
    loop: Kernel, layout: Layout, values: Values, outputs: Sequence[str], paced_by: str | None
) -> tuple[dict[str, Floats], NDArray[np.int64], NDArray[np.int64]]:
    """The wanted outputs, the status and the flags, for values in the order of the declared inputs."""
    count = count_cases(values)
    size = -(-count // WIDTH) * WIDTH
    # The samples in one `Lanes` all wait for the slowest, so those of a like pace are put together.
    pace = values[paced_by] if paced_by else 0.0
    order = np.argsort(pace) if np.size(pace) > WIDTH else None
    varies = [isinstance(value, np.ndarray) and value.size > 1 for value in values.values()]
    # One buffer: a lane-wide copy of each constant, which every step reads again, then each varying column.
    head = len(varies) * WIDTH
    numbers = np.empty(head + sum(varies) * size)
    numbers[:head].reshape(-1, WIDTH).T[:] = [v.flat[0] if isinstance(v, np.ndarray) else v for v in values.values()]
    starts = np.arange(0, head, WIDTH)
    for place, value in enumerate(values.values()):
        if varies[place]:
            starts[place] = head
            numbers[head : head + count] = value if order is None else np.take(value, order)
            numbers[head + count : head + size] = numbers[head]
            head += size
    # Rows 0 and 1 are the status and the flags; row 2 takes the outputs that nobody asked for.
    rows = np.full(len(layout.output_places), 2, np.intp)
    for row, name in enumerate(outputs, 3):
        rows[layout.output_places[name]] = row
    results = np.empty((3 + len(outputs), size))
    loop(numbers, starts, np.array(varies, np.intp), results.reshape(-1), rows, size)
    if order is not None:
        results[:, order] = results[:, :count].copy()
    columns = {name: results[rows[layout.output_places[name]], :count] for name in outputs}
    return columns, results[0, :count].astype(np.int64), results[1, :count].astype(np.int64)
