"""Remembers which functions numba cannot compile, so that a later run neither loads it nor waits for its refusal."""

import hashlib
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from thermoq.models.declaration import Input
from thermoq.models.kernel.cache import cache_folder, package_digest, write_whole
from thermoq.models.user.declare import Declaration
from thermoq.models.user.frozen import frozen_state


def loop_or_reason(function: Any, declared: Declaration, inputs: Mapping[str, Input]) -> Callable[..., None] | str:
    """`loop(columns, results, raised)`; or else why the function stays Python."""
    state = frozen_state(function)
    note = _note(state, declared, inputs) if state else None
    if note:
        with suppress(OSError, ValueError):
            if reason := note.read_text(encoding="utf-8"):
                return reason
    from thermoq.models.user.compiling import Refusal, compile_loop

    loop = compile_loop(function, declared, inputs, state)
    if not isinstance(loop, Refusal):
        return loop
    if note and loop.lasting:
        with suppress(OSError):
            write_whole(note, loop.reason.encode())
    return loop.reason


def _note(state: str, declared: Declaration, inputs: Mapping[str, Input]) -> Path:
    arguments = [(name, given.choices, given.whole, name in declared.switches) for name, given in inputs.items()]
    compiler = package_digest(), metadata.version("numba"), sys.implementation.cache_tag
    digest = hashlib.sha256(repr((state, arguments, list(declared.outputs), compiler)).encode()).hexdigest()
    return cache_folder() / f"thermoq_python_{digest[:24]}.txt"
