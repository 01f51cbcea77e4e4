"""Describes all that numba would freeze into a user's function, so that a change to any of it compiles afresh."""

import enum
import hashlib
from collections.abc import Iterator
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from thermoq.models.user.source import is_installed


class Opaque(Exception):
    """The function uses something whose state cannot be described."""


def names_in(code: CodeType) -> Iterator[str]:
    """The globals and attributes that the code may read."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def is_users_module(module: ModuleType) -> bool:
    file = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", ())), None)
    return file is not None and not is_installed(file) and module.__name__.partition(".")[0] != "thermoq"


def frozen_state(function: Any) -> str | None:
    """None if it cannot be told."""
    try:
        return hashlib.sha256(_describe(function, [], {}).encode()).hexdigest()
    except Opaque:
        return None


def _describe(thing: Any, names: list[str], seen: dict[Any, int]) -> str:
    if thing is None or thing is ... or isinstance(thing, int | float | complex | str | bytes | np.generic):
        return f"{type(thing).__name__} {thing.value if isinstance(thing, enum.Enum) else thing!r}"
    if isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
        return f"{thing.dtype} {thing.shape} {hashlib.sha256(thing.tobytes()).hexdigest()}"
    if isinstance(thing, tuple):
        return f"{getattr(thing, '_fields', '')}({','.join(_describe(part, names, seen) for part in thing)})"
    if isinstance(thing, CodeType):
        body = thing.co_code, thing.co_exceptiontable, thing.co_names, thing.co_varnames, thing.co_argcount
        return _describe((*body, thing.co_consts), names, seen)
    if isinstance(thing, FunctionType) and not is_installed(thing.__code__.co_filename):
        if thing in seen:
            return f"function {seen[thing]}"
        seen[thing], own = len(seen), sorted(set(names_in(thing.__code__)))
        reads = tuple((name, thing.__globals__[name]) for name in own if name in thing.__globals__)
        cells = tuple(cell.cell_contents for cell in thing.__closure__ or ())
        defaults = thing.__defaults__, tuple((thing.__kwdefaults__ or {}).items())
        return _describe((thing.__code__, reads, cells, defaults), own, seen)
    if isinstance(thing, ModuleType):
        key = thing, tuple(names)
        if not is_users_module(thing) or key in seen:
            return f"module {thing.__name__} {vars(thing).get('__version__')}"
        seen[key] = len(seen)
        return _describe(tuple((name, getattr(thing, name)) for name in names if hasattr(thing, name)), names, seen)
    is_error = isinstance(thing, type) and issubclass(thing, Exception)
    if is_error or isinstance(thing, FunctionType | BuiltinFunctionType | np.ufunc):
        return f"{getattr(thing, '__module__', '')}.{thing.__name__}"
    raise Opaque
