"""Dimensional analysis: the unit of a formula's value, or why it has none."""

from collections.abc import Mapping
from typing import NamedTuple

from thermoq.models.declaration import Quantity
from thermoq.models.errors import InputError
from thermoq.models.formulas.expression import Expression, Operation, names_in, text_of, value_of
from thermoq.models.units import CURRENCIES, si_name, si_size

TEMPERATURE = si_size("K").powers
YEAR = 31557600.0
DIGITS = 9
"""Powers are rounded, so that the cube of a cube root is whole."""


class Dimension(NamedTuple):
    powers: Mapping[str, float]
    levels: float | None = None
    """How many times a scale's zero counts in it: 1 in a temperature, 0 in a difference of two. None if unknown."""

    @classmethod
    def of(cls, quantity: Quantity) -> "Dimension":
        levels = 0.0 if quantity.difference else 1.0 if quantity.scale.offset else None
        return cls(si_size(quantity.unit).powers, levels)

    def __str__(self) -> str:
        return f"in {si_name(self.powers)}" if self.powers else "a plain number"


PLAIN = Dimension({})


def _product(*terms: tuple[Dimension, float]) -> Mapping[str, float]:
    bases = dict.fromkeys(base for term, _ in terms for base in term.powers)
    powers = {base: round(sum(t.powers.get(base, 0) * power for t, power in terms), DIGITS) for base in bases}
    return {base: power for base, power in powers.items() if power}


def _constant(expression: Expression) -> float | None:
    return None if any(names_in(expression)) else float(value_of(expression, {}))


def checked(expression: Expression, known: Mapping[str, Dimension]) -> tuple[Expression, Dimension]:
    """The expression as it is computed on SI values, and its dimension."""
    if not isinstance(expression, Operation):
        return expression, known[expression] if isinstance(expression, str) else PLAIN
    name, typed = expression
    operands, terms = map(list, zip(*(checked(operand, known) for operand in typed), strict=True))
    if name == "annuity" and terms[1].powers == si_size("s").powers:
        operands[1], terms[1] = Operation("/", (operands[1], YEAR)), PLAIN
    if name in ("+", "-", "min", "max"):
        dimension = _of_like_terms(name, typed, terms)
    elif name in ("*", "/"):
        dimension = _of_product(name, typed, terms)
    elif name == "^":
        dimension = _of_power(typed, terms)
    elif name == "sqrt":
        dimension = Dimension(_product((terms[0], 0.5)))
    elif name == "abs":
        dimension = terms[0]
    elif name == "negative":
        dimension = Dimension(terms[0].powers, terms[0].levels and -terms[0].levels)
    else:
        _require_plain(name, typed, terms)
        dimension = PLAIN
    return Operation(name, tuple(operands)), dimension


def _require_plain(user: str, operands: tuple[Expression, ...], terms: list[Dimension]) -> None:
    for operand, term in zip(operands, terms, strict=True):
        if term.powers:
            raise InputError(
                f"gives {user} {text_of(operand)}, which is {term}, where it needs a plain number. "
                "Divide it by a parameter in that unit."
            )


def _of_like_terms(name: str, operands: tuple[Expression, ...], terms: list[Dimension]) -> Dimension:
    # Zero is zero in any unit, but for a temperature: nobody means 0 K by it.
    has_level = any(term.powers == TEMPERATURE and term.levels for term in terms)
    pairs = [pair for pair in zip(operands, terms, strict=True) if pair[0] != 0 or has_level] or [(0.0, PLAIN)]
    first, like = pairs[0]
    for operand, term in pairs[1:]:
        if term.powers != like.powers:
            verb = {"+": "adds", "-": "subtracts"}.get(name, "compares")
            raise InputError(
                f"{verb} unlike quantities: {text_of(first)} is {like}, and {text_of(operand)} is {term}."
                + _remedy([first, operand], [like, term])
            )
    levels = [0.0 if operand == 0 else term.levels for operand, term in zip(operands, terms, strict=True)]
    if name in ("min", "max"):
        return Dimension(like.powers, like.levels if all(term.levels == like.levels for _, term in pairs) else None)
    left, right = levels
    return Dimension(like.powers, None if left is None or right is None else left + (right if name == "+" else -right))


def _remedy(operands: list[Expression], terms: list[Dimension]) -> str:
    if any(_constant(operand) is not None for operand in operands):
        return " A number in a formula has no unit: put a quantity in [parameters], and use its name."
    if len({base for term in terms for base in term.powers if base in CURRENCIES}) > 1:
        return ' To have the model\'s own prices in your money, write currency = "…" above the first table.'
    return ""


def _of_product(name: str, operands: tuple[Expression, ...], terms: list[Dimension]) -> Dimension:
    sign = 1 if name == "*" else -1
    powers = _product((terms[0], 1), (terms[1], sign))
    # A fixed weight scales the count of levels, so that (a + b) / 2 is a temperature again.
    for place, term in ((1, terms[0]), (0, terms[1]))[: 2 if name == "*" else 1]:
        if term.levels is not None and not terms[place].powers:
            weight = _constant(operands[place])
            if weight or not term.levels:
                return Dimension(powers, round(term.levels * (weight or 1) ** sign, DIGITS))
    return Dimension(powers)


def _of_power(operands: tuple[Expression, ...], terms: list[Dimension]) -> Dimension:
    _require_plain("a power the exponent", operands[1:], terms[1:])
    exponent = _constant(operands[1])
    if terms[0].powers and (exponent is None or not abs(exponent) <= 9):
        raise InputError(
            f"raises {text_of(operands[0])}, which is {terms[0]}, to a power that is not a number from -9 to 9. "
            "Divide it by a parameter in that unit first."
        )
    return Dimension(_product((terms[0], exponent or 0)))


def factors_in(expression: Expression) -> set[str]:
    """The names that are themselves multiplied, divided or raised: there, a scale's zero changes the answer."""
    if not isinstance(expression, Operation):
        return set()
    name, operands = expression
    own = {operand for operand in operands if isinstance(operand, str) and name in ("*", "/", "^", "sqrt")}
    return own.union(*map(factors_in, operands))
