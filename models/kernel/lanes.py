"""Teaches numba `Lanes`, a vector of samples that behaves like a float, and `Mask`, its condition.

Physics compiled for `Lanes` is vector code by construction: nothing rests on what LLVM's loop vectoriser accepts.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    overload,
    register_jitable,
    register_model,
    type_callable,
)

from thermoq.models.kernel import maths, vector_ir
from thermoq.models.kernel.linking import LinkOnly
from thermoq.models.kernel.vector_ir import BITS, DOUBLES, FUSE

NUMBERS = (types.Float, types.Integer)


class Vector(types.Type):  # type: ignore[misc]
    """A vector that absorbs its own kind of scalar, as in `total = 0.0` before a loop."""

    def __init__(self, name: str, scalars: tuple[Any, ...], layout: Any) -> None:
        super().__init__(name)
        self.scalars, self.layout = scalars, layout

    def takes(self, other: Any) -> bool:
        return bool(other == self) or isinstance(other, self.scalars)

    def unify(self, _: Any, other: Any) -> Any:
        return self if self.takes(other) else None

    def can_convert_from(self, _: Any, other: Any) -> Any:
        return Conversion.safe if self.takes(other) else None


LANES = Vector("Lanes", NUMBERS, DOUBLES)
MASK = Vector("Mask", (types.Boolean,), BITS)


def _layout(manager: Any, kind: Vector) -> Any:
    return models.PrimitiveModel(manager, kind, kind.layout)


def _spread(context: Any, builder: Any, source: Any, target: Vector, value: Any) -> Any:
    element = types.float64 if target == LANES else types.boolean
    return vector_ir.spread(builder, context.cast(builder, value, source, element))


register_model(Vector)(_layout)
for _scalar in (*NUMBERS, types.Boolean):
    lower_cast(_scalar, Vector)(_spread)


def _define(function: Any, arity: int, operand: Vector, result: Any, emit: Callable[..., Any]) -> None:
    """Give `function` a meaning on vectors. Scalars among its arguments are spread."""

    def typed(*kinds: Any) -> Any:
        return result if operand in kinds and all(operand.takes(kind) for kind in kinds) else None

    typer = (lambda a: typed(a)) if arity == 1 else (lambda a, b: typed(a, b))
    type_callable(function)(lambda _: typer)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(context.cast(builder, value, kind, operand) for value, kind in pairs))

    lower_builtin(function, *[Vector] * arity)(lower)
    for scalar in operand.scalars if arity == 2 else ():
        lower_builtin(function, Vector, scalar)(lower)
        lower_builtin(function, scalar, Vector)(lower)


def _extreme(relation: str) -> Callable[..., Any]:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        plain = builder.select(builder.fcmp_ordered(relation, a, b), a, b)
        return builder.select(builder.fcmp_unordered("uno", a, a), a, plain)

    return emit


def _any_lane(builder: Any, mask: Any) -> Any:
    packed = builder.bitcast(mask, ir.IntType(maths.WIDTH))
    return builder.icmp_unsigned("!=", packed, packed.type(0))


def _define_operators() -> None:
    for name, instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        for function in (getattr(operator, name), getattr(operator, f"i{name}")):
            _define(function, 2, LANES, LANES, lambda b, x, y, i=instruction: getattr(b, i)(x, y, flags=FUSE))
    for name, relation in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        _define(getattr(operator, name), 2, LANES, MASK, lambda b, x, y, r=relation: b.fcmp_ordered(r, x, y))
    _define(operator.ne, 2, LANES, MASK, lambda b, x, y: b.fcmp_unordered("!=", x, y))
    _define(operator.neg, 1, LANES, LANES, lambda b, x: b.fneg(x))
    for function in (operator.and_, operator.iand):
        _define(function, 2, MASK, MASK, lambda b, x, y: b.and_(x, y))
    for function in (operator.or_, operator.ior):
        _define(function, 2, MASK, MASK, lambda b, x, y: b.or_(x, y))


def _define_functions() -> None:
    for function, name in ((abs, "fabs"), (maths.sqrt, "sqrt"), (maths.floor, "floor")):
        _define(function, 1, LANES, LANES, lambda b, x, name=name: vector_ir.builtin(b, name, x))
    _define(maths.exp, 1, LANES, LANES, vector_ir.exp)
    _define(maths.expm1, 1, LANES, LANES, vector_ir.expm1)
    _define(maths.log, 1, LANES, LANES, vector_ir.log)
    _define(maths.minimum, 2, LANES, LANES, _extreme("<"))
    _define(maths.maximum, 2, LANES, LANES, _extreme(">"))
    _define(maths.negate, 1, MASK, MASK, lambda b, x: b.not_(x))
    _define(maths.any_of, 1, MASK, types.boolean, _any_lane)


_define_operators()
_define_functions()


def _type_power(_: Any) -> Any:
    return lambda a, b: LANES if LANES in (a, b) and LANES.takes(a) and LANES.takes(b) else None


def _power(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """A whole power is products, ½ and ¼ are square roots, and any other goes through the logarithm."""
    base, exponent = (context.cast(builder, v, k, LANES) for v, k in zip(values, signature.args, strict=True))
    kind = signature.args[1]
    if isinstance(kind, types.Integer):
        whole = ir.FunctionType(DOUBLES, [DOUBLES, ir.IntType(32)])
        powi = cgutils.get_or_insert_function(builder.module, whole, f"llvm.powi.v{maths.WIDTH}f64.i32")
        return builder.call(powi, [base, context.cast(builder, values[1], kind, types.int32)])
    general = vector_ir.exp(builder, builder.fmul(exponent, vector_ir.log(builder, base)))
    result = builder.select(builder.fcmp_ordered("==", exponent, vector_ir.doubles(0)), vector_ir.doubles(1), general)
    if kind != LANES:
        # The exponent is a constant in practice, so LLVM keeps one of these and drops the rest.
        root = base
        for fraction in (0.5, 0.25):
            root = vector_ir.builtin(builder, "sqrt", root)
            result = builder.select(builder.fcmp_ordered("==", exponent, vector_ir.doubles(fraction)), root, result)
    return result


type_callable(operator.pow)(_type_power)
for _pair in ((Vector, Vector), *((Vector, n) for n in NUMBERS), *((n, Vector) for n in NUMBERS)):
    lower_builtin(operator.pow, *_pair)(_power)


def _joined(a: Any, b: Any) -> Any:
    """The type that `where` gives for two alternatives."""
    if isinstance(a, types.BaseNamedTuple) and isinstance(b, types.BaseNamedTuple):
        fields = [_joined(x, y) for x, y in zip(a, b, strict=False)]
        same = a.instance_class is b.instance_class and None not in fields
        return types.BaseTuple.from_types(fields, a.instance_class) if same else None
    return next((kind for kind in (LANES, MASK) if kind.takes(a) and kind.takes(b)), None)


def _select(context: Any, builder: Any, mask: Any, result: Any, alternatives: list[tuple[Any, Any]]) -> Any:
    if isinstance(result, Vector):
        return builder.select(mask, *(context.cast(builder, value, kind, result) for value, kind in alternatives))
    fields = [
        _select(context, builder, mask, field, [(builder.extract_value(v, i), k[i]) for v, k in alternatives])
        for i, field in enumerate(result)
    ]
    return context.make_tuple(builder, result, fields)


def _where(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    alternatives = list(zip(values[1:], signature.args[1:], strict=True))
    return _select(context, builder, values[0], signature.return_type, alternatives)


def _polynomial(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    pairs = zip(cgutils.unpack_tuple(builder, values[1]), signature.args[1], strict=True)
    return vector_ir.horner(builder, values[0], [context.cast(builder, v, kind, LANES) for v, kind in pairs])


type_callable(maths.where)(lambda _: lambda mask, a, b: _joined(a, b) if mask == MASK else None)
lower_builtin(maths.where, Vector, types.Any, types.Any)(_where)
type_callable(maths.polynomial)(lambda _: lambda x, terms: LANES if x == LANES else None)
lower_builtin(maths.polynomial, Vector, types.BaseTuple)(_polynomial)


def _scalar_polynomial(x: Any, coefficients: Any) -> Any:
    total = 0.0
    for power in range(len(coefficients) - 1, -1, -1):
        total = total * x + coefficients[power]
    return total


def _define_for_scalars() -> None:
    """The same vocabulary on plain floats, for users' compiled models and for constants within ours."""

    def on_scalars(function: Any, body: Any) -> None:
        def choose(*kinds: Any) -> Any:
            vectors = kinds if function in (maths.minimum, maths.maximum) else kinds[:1]
            return None if any(isinstance(kind, Vector) for kind in vectors) else body

        overload(function, strict=False)(choose)

    for same in (maths.exp, maths.expm1, maths.log, maths.sqrt, maths.floor, maths.minimum, maths.maximum):
        on_scalars(same, same)
    on_scalars(maths.negate, lambda condition: np.logical_not(condition))
    on_scalars(maths.any_of, lambda condition: condition)
    on_scalars(maths.where, lambda condition, chosen, otherwise: chosen if condition else otherwise)
    on_scalars(maths.polynomial, _scalar_polynomial)


_define_for_scalars()


def register_compiled() -> None:
    """Introduce to numba every `@compiled` function imported so far."""
    while maths.COMPILED:
        # A call that stays a call copies every vector of its NamedTuples, a third of a kernel's time.
        function = maths.COMPILED.pop()
        inline = function not in maths.SUBROUTINES
        register_jitable(error_model="numpy", forceinline=inline, pipeline_class=LinkOnly)(function)


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    return builder.bitcast(
        builder.gep(context.make_array(kind)(context, builder, array).data, [index]), DOUBLES.as_pointer()
    )


@intrinsic  # type: ignore[untyped-decorator]
def load(_: Any, numbers: Any, starts: Any, strides: Any, field: Any, at: Any) -> Any:
    """The lanes of one input, from `numbers[starts[field] + strides[field] * at]` on."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start, stride = (
            builder.load(builder.gep(context.make_array(starts)(context, builder, table).data, [values[3]]))
            for table in values[1:3]
        )
        index = builder.add(start, builder.mul(stride, values[4]))
        return builder.load(_address(context, builder, numbers, values[0], index), align=8, typ=DOUBLES)

    return LANES(numbers, starts, strides, types.intp, types.intp), emit


@intrinsic  # type: ignore[untyped-decorator]
def store(_: Any, numbers: Any, index: Any, lanes: Any) -> Any:
    """Write lanes to `numbers[index]` on."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, numbers, values[0], values[1]), align=8)
        return context.get_dummy_value()

    return types.void(numbers, types.intp, LANES), emit
