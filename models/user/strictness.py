"""Makes compiled arithmetic raise where it would silently differ from Python's.

Compiled, a whole number wraps round past 2⁶³, `2 ** -1` is 0, and `sqrt(-1)` is a NaN that a later `if` or `max`
swallows. A case that raises is run again as Python, which gives the true value or the true error.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.core import ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.untyped_passes import IRProcessing
from numba.extending import overload

LARGEST_WHOLE = 2.0**62


def _checked_function(function: Callable[[float], float]) -> Any:
    def checked(x: float) -> float:
        value = function(x)
        if not math.isfinite(value) and math.isfinite(x):
            raise ValueError
        return value

    return numba.njit(checked)


def _checked_operator(operation: Callable[[Any, Any], Any], is_power: bool) -> Callable[[Any, Any], Any]:
    def plain(a: Any, b: Any) -> Any:
        return operation(a, b)

    def on_whole_numbers(a: Any, b: Any) -> Any:
        if not abs(operation(float(a), float(b))) < LARGEST_WHOLE or (is_power and b < 0):
            raise OverflowError
        return operation(a, b)

    def real_power(a: Any, b: Any) -> Any:
        value = operation(a, b)
        if not math.isfinite(value) and math.isfinite(a) and math.isfinite(b):
            raise ValueError
        return value

    def choose(a: Any, b: Any) -> Any:
        if isinstance(a, types.Integer) and isinstance(b, types.Integer):
            return on_whole_numbers
        are_real = all(isinstance(kind, types.Integer | types.Float) for kind in (a, b))
        return real_power if is_power and are_real else plain

    overload(plain, strict=False)(choose)
    return plain


STRICT_FUNCTIONS = {f: _checked_function(f) for f in (math.sqrt, math.log, math.log10, math.exp, math.asin, math.acos)}
_STRICT_OPERATORS = {
    operation: _checked_operator(operation, operation in (operator.pow, operator.ipow))
    for operation in (operator.mul, operator.imul, operator.pow, operator.ipow)
}


class _CheckOperators(FunctionPass):  # type: ignore[misc]
    _name = "thermoq_check_operators"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            body = []
            for statement in block.body:
                found = getattr(statement, "value", None)
                if isinstance(found, ir.Expr) and found.op.endswith("binop") and found.fn in _STRICT_OPERATORS:
                    checked = block.scope.redefine("$checked", found.loc)
                    body.append(
                        ir.Assign(ir.Global("checked", _STRICT_OPERATORS[found.fn], found.loc), checked, found.loc)
                    )
                    statement.value = ir.Expr.call(checked, [found.lhs, found.rhs], (), found.loc)
                body.append(statement)
            block.body = body
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        return True


register_pass(mutates_CFG=False, analysis_only=False)(_CheckOperators)


class StrictCompiler(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_CheckOperators, IRProcessing)
        pipeline.finalize()
        return [pipeline]
