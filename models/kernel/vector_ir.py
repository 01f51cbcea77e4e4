"""LLVM instructions on a vector of samples, with the `exp` and `log` that the C library has only for scalars.

They are good to about 1e-13, and keep NaN and infinity meaningful.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir

from thermoq.models.kernel.maths import WIDTH

DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
BITS = ir.VectorType(ir.IntType(1), WIDTH)
POINTER = ir.PointerType()

# The one fast-math flag: fused multiply-add. The others would assume NaN away or reorder sums.
FUSE = ("contract",)

LN2_HIGH = math.ldexp(round(math.ldexp(math.log(2), 32)), -32)
LN2_LOW = -4.2009150726810846e-11
# Adding this to a small number rounds it, and leaves it in the low bits as an integer.
ROUNDER = 1.5 * 2.0**52
ROUNDER_BITS = 0x4338 << 48
SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
BITS_BIAS = 0.045
"""The mean of log₂(1 + m) − m over a mantissa m, near enough."""


def _economised(series: Sequence[float], count: int, span: tuple[float, float]) -> list[float]:
    """So many terms that stand for a longer series over the span: those that match it at Chebyshev's nodes."""
    nodes = np.interp(np.cos(np.pi * (np.arange(count) + 0.5) / count), (-1, 1), span)
    return list(map(float, np.linalg.solve(np.vander(nodes, increasing=True), np.polyval(series[::-1], nodes))))


EXP_TERMS = _economised([1 / math.factorial(k) for k in range(1, 16)], 9, (-math.log(2) / 2, math.log(2) / 2))
"""Of (e^r − 1)/r."""
LOG_TERMS = _economised([2 / (2 * k + 1) for k in range(12)], 6, (0.0, (3 - math.sqrt(8)) ** 2))
"""Of 2·artanh(s)/s, in s²."""


class _Splat(ir.Value):  # type: ignore[misc]
    """One constant in every lane, written once and not sixteen times."""

    def __init__(self, layout: Any, value: float) -> None:
        self.type, self._text = layout, f"splat ({layout.element(value)})"

    def get_reference(self) -> str:
        return self._text

    def __str__(self) -> str:
        return f"{self.type} {self._text}"


def doubles(value: float) -> Any:
    return _Splat(DOUBLES, float(value))


def integers(value: int) -> Any:
    return _Splat(INTEGERS, value)


def _declared(builder: Any, name: str) -> Any:
    """The module's function of this name from one vector to another."""
    return builder.module.globals.get(name) or ir.Function(builder.module, ir.FunctionType(DOUBLES, [DOUBLES]), name)


def builtin(builder: Any, x: Any, name: str) -> Any:
    return builder.call(_declared(builder, f"llvm.{name}.v{WIDTH}f64"), [x])


def multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    return builder.fadd(builder.fmul(a, b, flags=FUSE), c, flags=FUSE)


def horner(builder: Any, x: Any, coefficients: Sequence[Any]) -> Any:
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = multiply_add(builder, total, x, coefficient)
    return total


def _series(builder: Any, x: Any, terms: Sequence[float]) -> Any:
    """A polynomial as its even and odd halves, which run side by side."""
    square = builder.fmul(x, x)
    even, odd = (horner(builder, square, [doubles(term) for term in terms[start::2]]) for start in (0, 1))
    return multiply_add(builder, odd, x, even)


def _subroutine(body: Callable[..., Any]) -> Callable[..., Any]:
    """Emit the body once and call it: a copy at every use would multiply the compile time."""

    def call(builder: Any, x: Any, *constants: int) -> Any:
        function = _declared(builder, "_".join(map(str, ("thermoq", body.__name__, *constants))))
        if function.is_declaration:
            function.linkage = "internal"
            for attribute in ("noinline", "nounwind", "readnone"):
                function.attributes.add(attribute)
            inner = ir.IRBuilder(function.append_basic_block())
            inner.ret(body(inner, function.args[0], *constants))
        return builder.call(function, [x])

    return call


def _when(builder: Any, x: Any, relation: str, limit: float, chosen: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered(relation, x, doubles(limit)), chosen, otherwise)


def _split_exponential(builder: Any, x: Any) -> tuple[Any, Any]:
    """(s, p) with exp(x) = s·(1 + p) and s a power of two. s is 0 under e^-708.7 and infinite over e^709.4."""
    x = _when(builder, x, "<", -709.0, doubles(-709.0), x)
    x = _when(builder, x, ">", 710.0, doubles(710.0), x)
    shifted = multiply_add(builder, x, doubles(1 / math.log(2)), doubles(ROUNDER))
    twos = builder.fsub(shifted, doubles(ROUNDER))
    rest = multiply_add(builder, twos, doubles(-LN2_HIGH), x)
    rest = multiply_add(builder, twos, doubles(-LN2_LOW), rest)
    exponent = builder.add(builder.bitcast(shifted, INTEGERS), integers(1023))
    scale = builder.bitcast(builder.shl(exponent, integers(52)), DOUBLES)
    return scale, builder.fmul(rest, _series(builder, rest, EXP_TERMS))


@_subroutine
def exp(builder: Any, x: Any) -> Any:
    scale, excess = _split_exponential(builder, x)
    return builder.fmul(scale, builder.fadd(excess, doubles(1.0)))


@_subroutine
def expm1(builder: Any, x: Any) -> Any:
    scale, excess = _split_exponential(builder, x)
    finite = multiply_add(builder, scale, excess, builder.fsub(scale, doubles(1.0)))
    return _when(builder, scale, "==", math.inf, scale, finite)


@_subroutine
def inverse_root(builder: Any, x: Any, order: int) -> Any:
    """x^(−1/order), for x from 0 up and with no division. It is finite at 0, so that x times it is 0.

    A float's bits are nearly its logarithm, which gives a guess y within 4 %. Then y·(1 − e)^(−1/order) is exact,
    where e = 1 − x·y^order, and two steps of that series are enough.
    """
    high = builder.lshr(builder.bitcast(builtin(builder, x, "fabs"), INTEGERS), integers(32))
    logarithm = builder.bitcast(builder.or_(high, integers(ROUNDER_BITS)), DOUBLES)
    offset = ROUNDER + (1 + 1 / order) * (1023 - BITS_BIAS) * 2**20
    guess = multiply_add(builder, builder.fsub(logarithm, doubles(ROUNDER)), doubles(-1 / order), doubles(offset))
    root = builder.bitcast(builder.shl(builder.bitcast(guess, INTEGERS), integers(32)), DOUBLES)
    binomial = np.cumprod([1.0, *((k + 1 / order) / (k + 1) for k in range(4))])
    for terms in (5, 4):
        square = builder.fmul(root, root)
        power = builder.fmul(x, root) if order % 2 else x
        for _ in range(order // 2):
            power = builder.fmul(power, square, flags=FUSE)
        error = builder.fsub(doubles(1.0), power, flags=FUSE)
        root = builder.fmul(root, horner(builder, error, [doubles(term) for term in binomial[:terms]]))
    return _when(builder, x, "<", 0.0, doubles(math.nan), root)


@_subroutine
def log(builder: Any, x: Any) -> Any:
    """x = m·2^k with m within √2 of one, and log m = 2·artanh((m − 1)/(m + 1)). Subnormals count as zero."""
    bits = builder.bitcast(x, INTEGERS)
    biased = builder.lshr(builder.add(bits, integers((1023 << 52) - SQRT_HALF_BITS)), integers(52))
    twos = builder.bitcast(builder.or_(biased, integers(ROUNDER_BITS)), DOUBLES)
    twos = builder.fsub(twos, doubles(ROUNDER + 1023))
    removed = builder.shl(builder.sub(biased, integers(1023)), integers(52))
    mantissa = builder.bitcast(builder.sub(bits, removed), DOUBLES)
    ratio = builder.fdiv(builder.fsub(mantissa, doubles(1.0)), builder.fadd(mantissa, doubles(1.0)))
    series = _series(builder, builder.fmul(ratio, ratio), LOG_TERMS)
    value = multiply_add(builder, twos, doubles(math.log(2)), builder.fmul(ratio, series))
    value = _when(builder, x, "<", math.inf, value, x)
    value = _when(builder, x, "<", 2.0**-1022, doubles(-math.inf), value)
    return _when(builder, x, "<", 0.0, doubles(math.nan), value)
