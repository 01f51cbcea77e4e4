"""Describes all that a user's function reads, so that neither compiled code nor a stored case outlives a change."""

import enum
import hashlib
import sys
from collections.abc import Iterator
from pathlib import PurePath
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from thermoq.models.user.libraries import libraries_digest
from thermoq.models.user.source import is_installed

_CONSTANT = (int, float, complex, str, bytes, tuple, np.generic, np.ndarray, ModuleType)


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
    except (Opaque, RecursionError, ValueError):
        return None


def _describe(thing: Any, names: list[str], seen: dict[Any, int]) -> str:
    if thing is None or thing is ... or isinstance(thing, int | float | complex | str | bytes | np.generic):
        return f"{type(thing).__name__} {thing.value if isinstance(thing, enum.Enum) else thing!r}"
    if isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
        return f"{thing.dtype} {thing.shape} {hashlib.sha256(thing.tobytes()).hexdigest()}"
    if isinstance(thing, tuple):
        return f"{getattr(thing, '_fields', '')}({','.join(_describe(part, names, seen) for part in thing)})"
    if isinstance(thing, list | dict):
        return _describe(tuple(thing.items() if isinstance(thing, dict) else thing), names, seen)
    if isinstance(thing, frozenset | set):
        return str(sorted(_describe(part, names, seen) for part in thing))
    if isinstance(thing, PurePath):
        return repr(thing)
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
        if key in seen or thing.__name__.partition(".")[0] in sys.stdlib_module_names:
            return f"module {thing.__name__}"
        seen[key] = len(seen)
        if is_users_module(thing):
            return _describe(tuple((n, getattr(thing, n)) for n in names if hasattr(thing, n)), names, seen)
        # An installed package can be edited too, and a program can set its constants.
        constants = tuple((n, vars(thing)[n]) for n in names if isinstance(vars(thing).get(n), _CONSTANT))
        return f"module {thing.__name__} {libraries_digest([thing.__name__])} {_describe(constants, names, seen)}"
    home = getattr(thing, "__module__", None) or ""
    is_error = isinstance(thing, type) and issubclass(thing, Exception)
    is_library_class = isinstance(thing, type) and is_installed(getattr(sys.modules.get(home), "__file__", None) or "")
    if is_error or is_library_class or isinstance(thing, FunctionType | BuiltinFunctionType | np.ufunc):
        return f"{home}.{thing.__name__} {'' if is_error else libraries_digest([home])}"
    raise Opaque
