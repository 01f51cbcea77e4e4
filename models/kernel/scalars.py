"""Teaches numba the vocabulary of `maths.py`, so that users' compiled models can call our physics on floats."""

from typing import Any

import numpy as np
from numba.extending import overload, register_jitable

from thermoq.models.kernel import maths
from thermoq.models.kernel.linking import LinkOnly

_registered: set[Any] = set()


def _polynomial(x: Any, coefficients: Any) -> Any:
    total = 0.0
    for power in range(len(coefficients) - 1, -1, -1):
        total = total * x + coefficients[power]
    return total


def _define(function: Any, body: Any) -> None:
    overload(function, strict=False)(lambda *_: body)


for _same in (maths.exp, maths.expm1, maths.log, maths.sqrt, maths.floor, maths.minimum, maths.maximum):
    _define(_same, _same)
_define(maths.negate, lambda condition: np.logical_not(condition))
_define(maths.any_of, lambda condition: condition)
_define(maths.where, lambda condition, chosen, otherwise: chosen if condition else otherwise)
_define(maths.polynomial, _polynomial)


def register_compiled() -> None:
    """Introduce to numba every `@compiled` function imported so far."""
    for function in maths.COMPILED - _registered:
        inline = function not in maths.SUBROUTINES
        register_jitable(error_model="numpy", forceinline=inline, pipeline_class=LinkOnly)(function)
        _registered.add(function)
