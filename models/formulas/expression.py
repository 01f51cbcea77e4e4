"""A formula's text as a tree, and that tree's value on columns. The text is parsed, and never run as Python."""

import ast
import functools
import math
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from thermoq.models.batch import Floats, Values
from thermoq.models.errors import InputError, suggest

NAME = r"[^\W\d]\w*"
DEEPEST = 100
"""Levels of a tree. Each term of a sum is a level, and each level is a few calls on Python's stack."""

_TOKEN = re.compile(rf"\s*(?:([0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?|\.[0-9]+(?:[eE][-+]?[0-9]+)?)|({NAME})|(\*\*|\S))")
_SIGNS = {**{sign: sign for sign in "+-*/(),"}, "^": "**", "**": "**", "−": "-", "×": "*", "·": "*"}
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}


class Operation(NamedTuple):
    name: str
    operands: "tuple[Expression, ...]"


Expression = float | str | Operation
"""A number, the name of an input or output, or an operation on expressions."""


def annuity(rate: Floats, years: Floats) -> Floats:
    """The capital recovery factor: the share of a price that, paid each year, repays it with interest."""
    factor = np.where(rate == 0, np.divide(1, years), np.divide(rate, -np.expm1(-years * np.log1p(rate))))
    return np.where(years > 0, factor, np.nan)


class Function(NamedTuple):
    compute: Callable[..., Any]
    usage: str
    fewest: int = 1
    most: float = 1


FUNCTIONS = {
    "min": Function(lambda *terms: functools.reduce(np.minimum, terms), "min(a, b, …)", 2, math.inf),
    "max": Function(lambda *terms: functools.reduce(np.maximum, terms), "max(a, b, …)", 2, math.inf),
    "abs": Function(np.abs, "abs(a)"),
    "sqrt": Function(np.sqrt, "sqrt(a)"),
    "exp": Function(np.exp, "exp(a)"),
    "log": Function(np.log, "log(a), the natural logarithm"),
    "annuity": Function(annuity, "annuity(rate, years)", 2, 2),
}
_COMPUTE: dict[str, Callable[..., Any]] = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "negative": np.negative},
    **{name: function.compute for name, function in FUNCTIONS.items()},
}


def parse(text: str) -> Expression:
    """Python's parser sees only signs and stand-ins, so `lambda` is a name like any other."""
    atoms: list[float | str] = []
    pieces = ["("]
    for number, name, sign in _TOKEN.findall(text):
        if sign and sign not in _SIGNS:
            raise InputError(f"has a sign, {sign!r}, that a formula cannot hold. It may use + - * / ^ and brackets.")
        if not sign and pieces[-1][0] == "a":
            raise InputError(
                f"lacks a sign before {number or name}. A number in a formula has no unit: "
                "put a quantity in [parameters], and use its name."
            )
        if number and math.isinf(float(number)):
            raise InputError(f"has a number, {number}, that is too large.")
        pieces.append(_SIGNS[sign] if sign else f"a{len(atoms)}")
        atoms += [] if sign else [name or float(number)]
    if pieces.count(")") != pieces.count("(") - 1:
        raise InputError("has brackets that do not match.")
    try:
        return _tree(ast.parse(" ".join(pieces[1:]), mode="eval").body, atoms, DEEPEST)
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError("cannot be read as arithmetic. Look for a missing or doubled sign.") from None


def _tree(node: ast.expr, atoms: list[float | str], levels_left: int) -> Expression:
    if not levels_left:
        raise InputError(f"is deeper than the limit of {DEEPEST} operations. Split it into several formulas.")

    def branches(*nodes: ast.expr) -> tuple[Expression, ...]:
        return tuple(_tree(part, atoms, levels_left - 1) for part in nodes)

    match node:
        case ast.Name(id=stand_in):
            return atoms[int(stand_in[1:])]
        case ast.BinOp(left, operator, right):
            return Operation(_OPERATORS[type(operator)], branches(left, right))
        case ast.UnaryOp(operator, operand):
            return Operation("negative", branches(operand)) if isinstance(operator, ast.USub) else branches(operand)[0]
        case ast.Call(ast.Name(id=stand_in), arguments, []) if isinstance(name := atoms[int(stand_in[1:])], str):
            function = FUNCTIONS.get(name.casefold())
            if function is None:
                raise InputError(f"calls {name}, which is not a function. {suggest(name, FUNCTIONS)}")
            if not function.fewest <= len(arguments) <= function.most:
                raise InputError(f"gives {name} the wrong number of arguments. Write {function.usage}.")
            return Operation(name.casefold(), branches(*arguments))
        case ast.Tuple(elts=[_, *_]):
            raise InputError("has a comma outside a function. Write decimals with a point.")
        case ast.Call():
            raise InputError("lacks a sign before a bracket. Write 2 * (a + b).")
    raise SyntaxError


def names_in(expression: Expression) -> Iterator[str]:
    if isinstance(expression, str):
        yield expression
    elif isinstance(expression, Operation):
        for operand in expression.operands:
            yield from names_in(operand)


def text_of(expression: Expression, *, bracketed: bool = False) -> str:
    """For a message about one part of a formula."""
    if not isinstance(expression, Operation):
        return expression if isinstance(expression, str) else f"{expression:g}"
    name, operands = expression
    if name in FUNCTIONS:
        return f"{name}({', '.join(map(text_of, operands))})"
    # Read from the left, a run of sums or of products needs no brackets.
    first, run = operands[0], "+-*/^" if name in "+-" else "*/^" if name in "*/" else ""
    left = text_of(first, bracketed=not (isinstance(first, Operation) and first.name in run))
    text = f"-{left}" if name == "negative" else f"{left} {name} {text_of(operands[1], bracketed=True)}"
    return f"({text})" if bracketed else text


def value_of(expression: Expression, values: Values) -> float | Floats:
    """NaN or infinite where the arithmetic is impossible."""
    if not isinstance(expression, Operation):
        return values[expression] if isinstance(expression, str) else expression
    operands = [value_of(operand, values) for operand in expression.operands]
    with np.errstate(all="ignore"):
        value: float | Floats = _COMPUTE[expression.name](*operands)
    return value
