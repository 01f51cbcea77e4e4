"""Compiles a user's function, and the user's helpers that it calls, into a loop over columns."""

import dis
import math
import re
import warnings
from collections.abc import Callable, Mapping
from itertools import pairwise
from types import CellType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numba
from numba.core.errors import NumbaError, UnsupportedBytecodeError

from thermoq.models.declaration import Input
from thermoq.models.kernel.cache import Loop
from thermoq.models.user.declare import Declaration
from thermoq.models.user.frozen import is_users_module, names_in
from thermoq.models.user.source import is_installed
from thermoq.models.user.strictness import STRICT_FUNCTIONS, StrictCompiler

SIGNATURE = "void(float64[:, ::1], float64[:, ::1], boolean[::1])"

_jit = numba.njit(nogil=True, boundscheck=True, pipeline_class=StrictCompiler)
_loops: dict[tuple[str, str], "Callable[..., None] | Refusal"] = {}


class Refusal(NamedTuple):
    reason: str
    lasting: bool
    """It lies in the code, and not in a want of memory or the like."""


class Native(Exception):
    """numba could call it, but it may end the process, keep state or take minutes, as compiled code must not."""


def _compilable(thing: Any, names: set[str], done: dict[Any, Any], label: str) -> Any:
    """A twin of the user's function or module that numba can call. Anything else is itself."""
    if type(thing).__module__ in ("ctypes", "_cffi_backend"):
        raise Native
    if isinstance(thing, type(math.sqrt)):
        return STRICT_FUNCTIONS.get(thing, thing)
    if isinstance(thing, ModuleType):
        if thing is not math and not is_users_module(thing):
            return thing
        key = (thing, frozenset(names))
        if key not in done:
            done[key] = twin = ModuleType(f"{thing.__name__}_twin")
            vars(twin).update(
                {n: _compilable(getattr(thing, n), names, done, label) for n in names if hasattr(thing, n)}
            )
        return done[key]
    if isinstance(thing, FunctionType) and not is_installed(thing.__code__.co_filename):
        return done[thing] if thing in done else _twin(thing, done, label)
    return thing


def _twin(function: FunctionType, done: dict[Any, Any], label: str) -> Any:
    """`label` tells this model's functions from another's of the same names, when both come from the cache."""
    # Cached code names its module, which must be there in every later run; the user's is named for its text.
    scope, originals = function.__globals__ | {"__name__": __name__}, function.__closure__ or ()
    cells = tuple(CellType() for _ in originals)
    twin = FunctionType(function.__code__, scope, function.__name__, function.__defaults__, cells)
    twin.__qualname__ = f"{function.__name__}_{label}_{len(done)}"
    twin.__kwdefaults__ = function.__kwdefaults__
    done[function] = _jit(twin)
    names = set(names_in(function.__code__))
    scope.update({name: _compilable(scope[name], names, done, label) for name in names if name in scope})
    for cell, original in zip(cells, originals, strict=True):
        cell.cell_contents = _compilable(original.cell_contents, names, done, label)
    return done[function]


def _returns_dictionary(function: Any) -> bool:
    """Written out at every `return`. numba would round what is later put into one that began with whole numbers."""
    steps = [step.opname for step in dis.get_instructions(function)] if isinstance(function, FunctionType) else []
    returned = {before for before, step in pairwise(steps) if step == "RETURN_VALUE"}
    return bool(returned) and returned <= {"BUILD_MAP", "BUILD_CONST_KEY_MAP"}


def _loop_source(inputs: Mapping[str, Input], declared: Declaration, by_name: bool) -> str:
    arguments = []
    for place, (name, declaration) in enumerate(inputs.items()):
        value = f"columns[{place}, case]"
        if declaration.choices is not None:
            value = f"{declaration.choices!r}[int({value})]"
        elif declaration.whole:
            value = f"{value} != 0" if name in declared.switches else f"int({value})"
        arguments.append(f"{name}={value}")
    outputs = [f"y{place}" for place in range(len(declared.outputs))]
    returned = ", ".join(outputs)
    if by_name:
        returned, outputs = "named", [f"named[{name!r}]" for name in declared.outputs]
    return "\n".join(
        [
            "@jit",
            "def one(columns, results, case):",
            f"    {returned} = function({', '.join(arguments)})",
            *(f"    results[{place}, case] = float({output})" for place, output in enumerate(outputs)),
            "def loop(columns, results, raised):",
            "    for case in range(raised.size):",
            "        try:",
            "            one(columns, results, case)",
            "        except Exception:",
            "            raised[case] = True",
            "",
        ]
    )


def compile_loop(
    function: Any, declared: Declaration, inputs: Mapping[str, Input], state: str | None
) -> Callable[..., None] | Refusal:
    """`loop(columns, results, raised)`. `state` describes all that the function reads, if that can be told."""
    source = _loop_source(inputs, declared, _returns_dictionary(function))
    if state is None:
        return _compile(function, source, None)
    if (source, state) not in _loops:
        _loops[source, state] = _compile(function, source, state)
    return _loops[source, state]


def _compile(function: Any, source: str, state: str | None) -> Callable[..., None] | Refusal:
    try:
        with warnings.catch_warnings(action="ignore"):
            twin = _twin(function, {}, (state or "")[:16]) if isinstance(function, FunctionType) else function
            loop = Loop(function.__name__, source, SIGNATURE, {"function": twin, "jit": numba.njit})
            compiled: Callable[..., None] = loop.cached(state) if state else loop.compiled()
            return compiled
    except Native:
        return Refusal("it calls a native library", lasting=True)
    except Exception as error:  # numba refuses code in many ways, not all of them its own errors
        return Refusal(_reason(str(error)), lasting=isinstance(error, NumbaError | UnsupportedBytecodeError))


def _reason(message: str) -> str:
    unknown = re.search(r"(?:Untyped global name|Unknown attribute) '(\w+)'", message)
    return f"numba cannot compile its use of {unknown[1]}" if unknown else "numba cannot compile it"
