"""The vocabulary that physics is written in.

A `@compiled` function is plain Python. It runs as it stands on floats and on NumPy arrays, and
`tracing.py` compiles it for `Lanes`, a vector of samples. For that it never branches on a value: it
chooses with `where`, and joins conditions with `&`, `|` and `negate`. This module imports no compiler.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
Chosen = TypeVar("Chosen")

WIDTH = 16
"""Samples in one `Lanes`: several machine vectors, so that one's latency hides behind the next."""

COMPILED: set[Callable[..., Any]] = set()
SUBROUTINES: set[Callable[..., Any]] = set()


def compiled(function: Function) -> Function:
    """Let kernels, and users' compiled models, call this function."""
    COMPILED.add(function)
    return function


def subroutine(function: Function) -> Function:
    """`compiled`, but called and not inlined: a long function used in many places then compiles once."""
    SUBROUTINES.add(function)
    return compiled(function)


def exp(x: float) -> float:
    return np.exp(x)  # type: ignore[no-any-return]


def expm1(x: float) -> float:
    """exp(x) − 1, accurate near zero."""
    return np.expm1(x)  # type: ignore[no-any-return]


def log(x: float) -> float:
    return np.log(x)  # type: ignore[no-any-return]


def sqrt(x: float) -> float:
    return np.sqrt(x)  # type: ignore[no-any-return]


def floor(x: float) -> float:
    return np.floor(x)  # type: ignore[no-any-return]


def minimum(a: float, b: float) -> float:
    """The smaller; NaN if either is."""
    return np.minimum(a, b)  # type: ignore[no-any-return]


def maximum(a: float, b: float) -> float:
    """The larger; NaN if either is."""
    return np.maximum(a, b)  # type: ignore[no-any-return]


def negate(condition: bool) -> bool:
    """`not`, sample by sample. (`~` is wrong for a Python bool.)"""
    return np.logical_not(condition)  # type: ignore[no-any-return]


def any_of(condition: bool) -> bool:
    """Whether any sample in hand meets the condition: the one thing that an `if` may test.

    Use it only to skip work whose result `where` would discard, so that no sample depends on its neighbours.
    """
    return bool(np.any(condition))


def where(condition: bool, chosen: Chosen, otherwise: Chosen) -> Chosen:
    """Choose sample by sample, between numbers, conditions, or tuples of them."""
    if not isinstance(condition, np.ndarray):
        return chosen if condition else otherwise
    if isinstance(chosen, tuple):
        parts = [where(condition, a, b) for a, b in zip(chosen, otherwise, strict=True)]
        return type(chosen)(*parts) if hasattr(chosen, "_fields") else tuple(parts)
    return np.where(condition, chosen, otherwise)


def polynomial(x: float, coefficients: tuple[float, ...]) -> float:
    """The polynomial whose coefficients run from the constant term up."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


@compiled
def clip(x: float, low: float, high: float) -> float:
    return minimum(maximum(x, low), high)


@compiled
def log1p(x: float) -> float:
    """log(1 + x), accurate near zero."""
    near = x * polynomial(x, (1.0, -1 / 2, 1 / 3, -1 / 4, 1 / 5))
    return where(abs(x) < 1e-3, near, log(1.0 + x))
