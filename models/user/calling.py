"""Calls a user's function in Python, on one case or on arrays, and checks what it returns."""

import math
import traceback
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.declaration import Input
from thermoq.models.errors import InputError
from thermoq.models.model import Model
from thermoq.models.user.source import is_installed


def scalar_calls(
    function: Callable[..., Any], switches: Collection[str], model: Model, table: Floats
) -> Iterator[tuple[list[float], str]]:
    """For each row of inputs: what the function returned, and its error if it raised one."""
    names = list(model.inputs)
    arguments = [
        map(bool if name in switches else model.inputs[name].decode, column.tolist())
        for name, column in zip(names, table.T, strict=True)
    ]
    with np.errstate(all="ignore"):
        for _, *given in zip(range(len(table)), *arguments, strict=True):
            try:
                returned = function(**dict(zip(names, given, strict=True)))
            except (Exception, SystemExit) as error:
                yield [math.nan] * len(model.outputs), _reason(error)
            else:
                yield _numbers(returned, model), ""


def array_call(
    function: Callable[..., Any], switches: Collection[str], model: Model, table: Floats
) -> tuple[Floats, list[str]]:
    """A row of outputs for each row of inputs, and each row's error or else an empty text.

    A call that raises is tried again in halves, so that only the cases at fault are undefined.
    """
    call = partial(array_call, function, switches, model)
    arguments = {
        name: column.astype(bool) if name in switches else _array(declared, column)
        for (name, declared), column in zip(model.inputs.items(), table.T, strict=True)
    }
    try:
        with np.errstate(all="ignore"):
            returned = function(**arguments)
    except (Exception, SystemExit) as error:
        if len(table) == 1:
            return np.full((1, len(model.outputs)), np.nan), [_reason(error)]
    else:
        columns = _columns(returned, model, len(table))
        # One number for many cases may be a constant, or a sum over them by mistake.
        single = {place: column.item() for place, column in enumerate(columns) if column.size == 1}
        for row in (0, -1) if single and len(table) > 1 else ():
            _require_constant(model, single, call(table[[row]])[0][0])
        return np.column_stack([np.broadcast_to(column, len(table)) for column in columns]), [""] * len(table)
    (first, first_errors), (second, second_errors) = map(call, np.array_split(table, 2))
    return np.vstack([first, second]), first_errors + second_errors


def _require_constant(model: Model, together: Mapping[int, float], alone: Floats) -> None:
    for place, value in together.items():
        if not np.isclose(value, alone[place], rtol=1e-12, atol=0, equal_nan=True):
            raise InputError(
                f"{model.name} returned one {list(model.outputs)[place]} for a whole array of cases. "
                "With vectorized=True, return an array with a number for each."
            )


def _array(declared: Input, column: Floats) -> Any:
    """A copy, which the function may change."""
    if declared.choices is not None:
        return np.array(declared.choices)[column.astype(np.intp)]
    return np.rint(column).astype(np.int64) if declared.whole else column.copy()


def _reason(error: BaseException) -> str:
    """With the innermost line of the user's own code."""
    lines = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    place = next((f" ({Path(file).name}:{line})" for file, line in reversed(lines) if not is_installed(file)), "")
    return (f"{type(error).__name__}: {error}"[:300].strip(": \n") + place).encode(errors="replace").decode()


def _by_name(returned: Mapping[Any, Any], model: Model) -> list[Any]:
    """Keys that are not outputs are left out."""
    if missing := [name for name in model.outputs if name not in returned]:
        raise InputError(
            f"{model.name} returned a dictionary without {', '.join(missing)}. "
            f"Its keys are: {', '.join(map(str, returned)) or 'none':.200}."
        )
    return [returned[name] for name in model.outputs]


def _misfit(returned: Any, model: Model, each: str) -> InputError:
    count = len(model.outputs)
    return InputError(
        f"{model.name} returned {' '.join(repr(returned).split()):.80}, but it declares {count} "
        f"output{'s' * (count > 1)}: {', '.join(model.outputs)}. Return {each} for each, in that order or by name."
    )


def _numbers(returned: Any, model: Model) -> list[float]:
    count = len(model.outputs)
    if returned is None:
        return [math.nan] * count
    several = isinstance(returned, tuple | list) or (isinstance(returned, np.ndarray) and returned.ndim > 0)
    parts = returned if several else _by_name(returned, model) if isinstance(returned, Mapping) else (returned,)
    try:
        numbers = [math.nan if part is None or isinstance(part, complex) else float(part) for part in parts]
    except OverflowError:
        return [math.nan] * count
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) != count:
        raise _misfit(returned, model, "one number")
    return numbers


def _columns(returned: Any, model: Model, cases: int) -> list[Floats]:
    """A table is refused: where it is square, nothing tells its rows from its columns."""
    count = len(model.outputs)
    if isinstance(returned, Mapping):
        parts = _by_name(returned, model)
    else:
        several = isinstance(returned, tuple) or (isinstance(returned, list) and count > 1)
        parts = list(returned) if several else [returned] * (count if returned is None else 1)
    try:
        arrays: list[Any] = [np.ma.asarray(part, complex).filled(np.nan) for part in parts]
    except (TypeError, ValueError, OverflowError):
        arrays = []
    if len(arrays) != count or any(array.shape not in ((), (1,), (cases,)) for array in arrays):
        raise _misfit(returned, model, f"an array of {cases}")
    return [np.where(array.imag == 0, array.real, np.nan) for array in arrays]
