"""A choice that reaches the kernel as a record of numbers, such as a fluid's fitted properties.

A record is a NamedTuple of floats and of tuples of floats. A new choice is new numbers, so nothing is compiled again.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from thermoq.models.batch import Floats, Values
from thermoq.models.declaration import Input


def flattened(record: tuple[Any, ...]) -> list[float]:
    return [number for part in record for number in (part if isinstance(part, tuple) else (part,))]


def rebuilt(template: Any, numbers: Iterator[Any]) -> Any:
    """A record of the template's shape."""
    parts = (tuple(next(numbers) for _ in part) if isinstance(part, tuple) else next(numbers) for part in template)
    return type(template)(*parts)


@lru_cache(maxsize=32)
def _table(records: tuple[Any, ...]) -> Floats:
    """A row for each number, and a column for each choice."""
    return np.array([flattened(record) for record in records], float).T.copy()


def _numbers(declared: Input, chosen: float | Floats) -> list[Any]:
    if isinstance(chosen, np.ndarray) and chosen.size != 1:
        return list(_table(declared.records).take(chosen.astype(np.intp), axis=1))
    return flattened(declared.records[int(chosen.item() if isinstance(chosen, np.ndarray) else chosen)])


def record_of(declared: Input, chosen: float | Floats) -> Any:
    """For the physics to run on NumPy."""
    return rebuilt(declared.records[0], map(np.float64, _numbers(declared, chosen)))


def spread_out(inputs: Mapping[str, Input], values: Values) -> list[Any]:
    """For the compiled loop: the values in their order, with each record's numbers in the place of its choice."""
    spread: list[Any] = []
    for name, value in values.items():
        if inputs[name].records:
            spread += _numbers(inputs[name], value)
        else:
            spread.append(value)
    return spread
