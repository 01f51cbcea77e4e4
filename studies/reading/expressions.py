"""Objectives, constraints and events. They are matched against a small grammar, and never run as Python.

measure    = name | mean(name) | sd(name) | median(name) | p95(name) | P(event)
event      = comparison ["and" comparison …]
comparison = side relation side [relation side], where a side is a measure or a quantity
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Literal

from thermoq.models.declaration import Quantity
from thermoq.models.errors import InputError
from thermoq.models.model import Model
from thermoq.models.units import read_unit
from thermoq.optim.problem import Condition, Constraint, Measure, Relation
from thermoq.studies.reading import limits
from thermoq.studies.reading.context import Context, NotForThisModel
from thermoq.studies.reading.document import quoted
from thermoq.studies.reading.section import as_list

_RELATIONS: dict[str, Relation] = {
    **{"<=": "<=", "≤": "<=", "⩽": "<=", "=<": "<=", "<": "<"},
    **{">=": ">=", "≥": ">=", "⩾": ">=", "=>": ">=", ">": ">", "==": "==", "=": "=="},
}
_MIRRORED: dict[Relation, Relation] = {"<=": ">=", "<": ">", ">=": "<=", ">": "<", "==": "=="}
_PIECES = re.compile(f"({'|'.join(sorted(_RELATIONS, key=len, reverse=True))}|[()])")
_NAME = r"[^\W\d]\w*"
_STATISTICS: dict[str, Literal["mean", "sd"]] = {"mean": "mean", "sd": "sd", "std": "sd"}


def _tidy(text: str) -> str:
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InputError(f"it is longer than the limit of {limits.EXPRESSION_LENGTH} characters.")
    return " ".join(text.split())


def parse_measure(text: str, context: Context) -> Measure:
    text = _tidy(text)
    if re.fullmatch(_NAME, text) or text in context.model.outputs:
        name = context.resolve(text, "either")
        return Measure(name, name)
    call = re.fullmatch(r"(\w+|[pP][0-9.]+) ?\((.*)\)", text)
    function = call[1].casefold() if call else ""
    if call and function == "p":
        event = parse_event(call[2], context)
        return Measure(text, event[0].name, "probability", event=event)
    percent = re.fullmatch(r"p([0-9]{1,2}(?:\.[0-9]+)?)", "p50" if function == "median" else function)
    if call and re.fullmatch(_NAME, call[2].strip()):
        if function in _STATISTICS:
            return Measure(text, context.resolve(call[2], "either"), _STATISTICS[function])
        if percent and float(percent[1]) > 0:
            return Measure(text, context.resolve(call[2], "either"), "percentile", float(percent[1]) / 100)
    raise InputError(
        f"{quoted(text)} is not a name, or mean(), sd(), p95() or P() of one. Put any arithmetic in [formulas]."
    )


def _sides(text: str) -> tuple[list[str], list[Relation]]:
    """Split at the relations that stand outside any bracket."""
    sides, depth = [""], 0
    relations: list[Relation] = []
    for piece in _PIECES.split(text):
        depth += (piece == "(") - (piece == ")")
        if depth < 0:
            break
        if piece in _RELATIONS and depth == 0:
            relations.append(_RELATIONS[piece])
            sides.append("")
        else:
            sides[-1] += piece
    if depth:
        raise InputError("its brackets do not match.")
    if len(relations) not in (1, 2) or not all(side.strip() for side in sides):
        raise InputError('it must compare two things, as in "duration <= 6 h".')
    return [side.strip() for side in sides], relations


def parse_constraints(text: str, context: Context) -> list[Constraint]:
    """One constraint, or two for "1 m/s <= velocity <= 2 m/s"."""
    sides, relations = _sides(_tidy(text))
    constraints = []
    for left, relation, right in zip(sides, relations, sides[1:], strict=False):
        if not re.match(_NAME, left):
            left, relation, right = right, _MIRRORED[relation], left
        measure = parse_measure(left, context)
        whole = _tidy(text) if len(relations) == 1 else f"{left} {relation} {right}"
        constraints.append(Constraint(whole, measure, relation, _bound(right, measure, context)))
    return constraints


def _bound(text: str, measure: Measure, context: Context) -> float | str:
    if measure.statistic == "probability":
        chance = _quantity(text, Quantity(""))
        if not 0 <= chance <= 1:
            raise InputError(f"a probability lies between 0 and 1, not at {text}. For a percentage write 95 %.")
        return chance
    quantity = context.model.quantity(measure.name)
    if getattr(quantity, "choices", None) is not None:
        raise InputError(f"{measure.name} is a choice, which cannot be compared. List the choices in [design].")
    if not re.fullmatch(_NAME, text):
        return _quantity(text, quantity, spread=measure.statistic == "sd")
    other = context.resolve(text, "either")
    if measure.statistic != "value":
        raise InputError(f"{measure.text} must be compared with a number.")
    try:
        read_unit(context.model.quantity(other).unit or "1", quantity.unit)
    except InputError:
        raise InputError(f"{measure.name} and {other} have different units.") from None
    return other


def _quantity(text: str, quantity: Quantity, *, spread: bool = False) -> float:
    try:
        return quantity.read(text, spread=spread)
    except InputError as error:
        raise InputError(f"{text} {error}") from None


def parse_event(text: str, context: Context) -> tuple[Condition, ...]:
    parts = re.split(r"(?i) and | ?&&? ?", _tidy(text))
    if re.search(r"(?i)(?<![\w)])(?:p[0-9.]*|mean|sd|std|median) ?\(", text):
        raise InputError("an event is about one sample, so it cannot hold a statistic or a probability.")
    constraints = [constraint for part in parts for constraint in parse_constraints(part, context)]
    return tuple(Condition(found.measure.name, found.relation, found.bound) for found in constraints)


def read_constraints(texts: str | list[str] | None, context: Context, section: str) -> tuple[Constraint, ...]:
    """A section's `subject_to`."""
    constraints: list[Constraint] = []
    for place, text in enumerate(as_list(texts)):
        with (
            context.document.at(section, "subject_to", place, lead=f"subject_to {quoted(text)}:"),
            suppress(NotForThisModel),
        ):
            found = parse_constraints(text, context)
            for constraint in found:
                require_uncertainty(constraint.measure, context)
            constraints += found
    return tuple({constraint.text: constraint for constraint in constraints}.values())


def require_uncertainty(measure: Measure, context: Context) -> None:
    if measure.statistic != "value" and not context.uncertain_names() and not context.unknown_in:
        ranged = any(declared.plausible for declared in context.model.inputs.values())
        hint = ' To take it over our assumed inputs, write assumptions = "include".' * ranged
        raise InputError(f"{measure.text} is taken over the uncertain inputs, and [uncertain] lists none.{hint}")


def outputs_in(conditions: Iterable[Condition], model: Model) -> list[str]:
    """The outputs that must be evaluated to judge these conditions."""
    names = (name for condition in conditions for name in (condition.name, condition.bound))
    return [name for name in names if isinstance(name, str) and name in model.outputs]
