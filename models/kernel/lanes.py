"""`Lanes`, a vector of samples that behaves like a float, and `Mask`, its condition.

Arithmetic on them computes nothing: it writes the LLVM instruction that will. Physics that is run on them is so
vector code by construction, and nothing rests on what LLVM's loop vectoriser accepts.
"""

import math
import operator
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir

from thermoq.models.kernel import maths, vector_ir
from thermoq.models.kernel.vector_ir import BITS, DOUBLES, FUSE

ROOTS = (3, 5, 6)
"""Thirds, fifths and sixths, the commonest powers in correlations, take under half the time of any other."""

BUILDER: ContextVar[Any] = ContextVar("builder")
"""Where the next instruction goes."""


class Vector:
    layout: Any
    __array_ufunc__ = None  # so that a NumPy constant leaves its arithmetic to us

    def __init__(self, value: Any = None, address: Any = None) -> None:
        self.value, self.address = value, address

    def __bool__(self) -> bool:
        raise TypeError("physics cannot branch on a sample's value: use `where`, or `if any_of(…)`")

    @classmethod
    def read(cls, thing: Any) -> Any:
        """The LLVM value of a vector of this kind, or of a constant in every lane."""
        if isinstance(thing, cls):
            return BUILDER.get().load(thing.address, typ=cls.layout) if thing.value is None else thing.value
        if kind_of(thing) is not cls:
            raise TypeError(f"a {type(thing).__name__} cannot stand for {cls.__name__}")
        return vector_ir.doubles(thing) if cls is Lanes else ir.Constant(BITS, [int(thing)] * maths.WIDTH)


def _arithmetic(instruction: str) -> tuple[Callable[..., "Lanes"], Callable[..., "Lanes"]]:
    def forward(a: Any, b: Any) -> "Lanes":
        return Lanes(getattr(BUILDER.get(), instruction)(Lanes.read(a), Lanes.read(b), flags=FUSE))

    return forward, lambda a, b: forward(b, a)


def _comparison(relation: str) -> Callable[..., Any]:
    compare = "fcmp_unordered" if relation == "!=" else "fcmp_ordered"
    return lambda a, b: Mask(getattr(BUILDER.get(), compare)(relation, Lanes.read(a), Lanes.read(b)))


def _logic(instruction: str) -> Callable[..., "Mask"]:
    return lambda a, b: Mask(getattr(BUILDER.get(), instruction)(Mask.read(a), Mask.read(b)))


def _function(emit: Callable[[Any, Any], Any]) -> Callable[[Any], "Lanes"]:
    return lambda x: Lanes(emit(BUILDER.get(), Lanes.read(x)))


_exp, _expm1, _log = map(_function, (vector_ir.exp, vector_ir.expm1, vector_ir.log))
_abs, _sqrt, _floor = (_function(partial(vector_ir.builtin, name=name)) for name in ("fabs", "sqrt", "floor"))


def _power(base: Any, exponent: Any) -> Any:
    """A whole power is products, a simple fraction is a root, and any other goes through the logarithm."""
    if isinstance(exponent, Lanes):
        logarithm = _log(base) if isinstance(base, Lanes) else math.log(base)
        return _where(exponent == 0.0, 1.0, _exp(exponent * logarithm))
    if exponent in (0.5, 0.25):
        return _power(_sqrt(base), 2 * exponent)
    for order in ROOTS if 0 < exponent < 1 else ():
        if abs(exponent * order - (share := round(exponent * order))) < 1e-15:
            root = Lanes(vector_ir.inverse_root(BUILDER.get(), Lanes.read(base), order))
            return _where(base == math.inf, base, base * _power(root, order - share))
    if exponent != int(exponent):
        return _exp(exponent * _log(base))
    if exponent < 0:
        return 1.0 / _power(base, -exponent)
    if exponent < 2:
        return base if exponent else 1.0
    half = _power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


class Lanes(Vector):
    layout = DOUBLES
    __add__, __radd__ = _arithmetic("fadd")
    __sub__, __rsub__ = _arithmetic("fsub")
    __mul__, __rmul__ = _arithmetic("fmul")
    __truediv__, __rtruediv__ = _arithmetic("fdiv")
    __lt__, __le__, __gt__, __ge__, __eq__, __ne__ = map(_comparison, ("<", "<=", ">", ">=", "==", "!="))
    __neg__, __abs__, __pow__ = _function(ir.IRBuilder.fneg), _abs, _power

    def __rpow__(self, base: float) -> Any:
        return _power(base, self)


class Mask(Vector):
    layout = BITS
    __and__ = __rand__ = _logic("and_")
    __or__ = __ror__ = _logic("or_")


class Test(Vector):
    """One answer for all the lanes, which an `if` can act on."""


def kind_of(thing: Any) -> type[Vector] | None:
    """The vector that can hold this."""
    if isinstance(thing, Mask | bool | np.bool_):
        return Mask
    return Lanes if isinstance(thing, Lanes | float | int | np.number) else None


def mapped(function: Callable[..., Any], *trees: Any) -> Any:
    """The function of the corresponding leaves of equal tuples and NamedTuples, in a tree of the same shape."""
    first = trees[0]
    if not isinstance(first, tuple):
        return function(*trees)
    parts = [mapped(function, *branches) for branches in zip(*trees, strict=True)]
    return type(first)(*parts) if hasattr(first, "_fields") else tuple(parts)


def _where(mask: Any, chosen: Any, otherwise: Any) -> Any:
    if not isinstance(mask, Vector):
        return chosen if mask else otherwise

    def select(a: Any, b: Any) -> Any:
        kind = kind_of(a) or Lanes
        return a if a is b else kind(BUILDER.get().select(Mask.read(mask), kind.read(a), kind.read(b)))

    return mapped(select, chosen, otherwise)


def _extreme(beats: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    """NaN if either is. Against a constant, that takes one instruction."""
    if not isinstance(b, Lanes):
        a, b = b, a
    plain = _where(beats(a, b), a, b)
    return _where(a != a, a, plain) if isinstance(a, Lanes) else plain


def _any_of(mask: Mask) -> Test:
    packed = BUILDER.get().bitcast(Mask.read(mask), ir.IntType(maths.WIDTH))
    return Test(BUILDER.get().icmp_unsigned("!=", packed, packed.type(0)))


def _item(table: Any, place: Any) -> Any:
    """A row of a table, at a loop's counter."""
    chosen = table[0]
    for row in range(1, len(table)):
        chosen = _where(place == row, table[row], chosen)
    return chosen


VOCABULARY: dict[Any, Callable[..., Any]] = {
    maths.exp: _exp,
    maths.expm1: _expm1,
    maths.log: _log,
    maths.sqrt: _sqrt,
    maths.floor: _floor,
    maths.minimum: partial(_extreme, operator.lt),
    maths.maximum: partial(_extreme, operator.gt),
    maths.negate: lambda mask: Mask(BUILDER.get().not_(Mask.read(mask))),
    maths.any_of: _any_of,
    maths.where: _where,
    operator.not_: lambda test: Test(BUILDER.get().not_(test.value)) if isinstance(test, Test) else not test,
    operator.getitem: _item,
}
"""What stands in for each function when one of its arguments is a vector."""
