"""`[parameters]` and `[formulas]`: the inputs and outputs that a study adds to its model."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from thermoq.models.declaration import Input, Output, Quantity
from thermoq.models.errors import InputError, recognise, suggest
from thermoq.models.formulas.dimensions import TEMPERATURE, Dimension, checked, factors_in
from thermoq.models.formulas.expression import NAME, Expression, Operation, names_in, parse
from thermoq.models.formulas.extension import extended
from thermoq.models.model import Model
from thermoq.models.units import CURRENCIES, read_unit, si_name, si_size, si_unit_of, split_quantity
from thermoq.models.user.declare import SPEAKS_OF_DIFFERENCE
from thermoq.studies.reading import limits
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.document import Document, quoted
from thermoq.studies.reading.section import Shape, read_section


class Described(Shape):
    """A formula, with how it is shown."""

    formula: str = ""
    unit: str | None = None
    """The unit to show it in. It must fit the unit that the formula gives."""
    meaning: str = ""


def _formula_schema(schema: dict[str, Any]) -> None:
    schema["additionalProperties"] = {"anyOf": [{"type": "string"}, Described.model_json_schema()]}


Parameters = Annotated[
    dict[str, Annotated[Any, Field(json_schema_extra={"type": ["string", "number"]})]],
    Field(max_length=limits.FORMULAS),
]
FormulaTable = Annotated[dict[str, Any], Field(max_length=limits.FORMULAS, json_schema_extra=_formula_schema)]


class Formula(NamedTuple):
    expression: Expression
    given: Described


def add_formulas(parameters: Mapping[str, Any], formulas: Mapping[str, Any], contexts: list[Context]) -> bool:
    """Extend each context's model, and say whether that went without fault.

    In a comparison, a model gets the formulas whose names it has.
    """
    if not contexts or not (parameters or formulas):
        return True
    document = contexts[0].document
    before = len(document.faults())
    theirs = {name: model.name for model in contexts[0].compared for name in (*model.inputs, *model.outputs)}
    taken = {name: f"a name in {model}" for name, model in theirs.items()}
    inputs: dict[str, Input] = {}
    for name, typed in _new_names(parameters, "parameters", taken, document):
        with document.at("parameters", name, lead=f"{name} = {quoted(typed)}"):
            inputs[name] = _parameter(name, typed)
    parsed: dict[str, Formula] = {}
    for name, raw in _new_names(formulas, "formulas", taken, document):
        with document.at("formulas", name, lead=name):
            parsed |= _formula(name, raw, document, [*theirs, *map(str.strip, (*parameters, *formulas))])
    ordered = _in_order(parsed, document)
    for context in contexts:
        context.model = _extended(context, inputs, ordered)
    models = [context.model for context in contexts]
    for name in ordered if len(document.faults()) == before else ():
        if not any(name in model.outputs for model in models):
            document.fault(("formulas", name), f"{name} mixes the names of several models, so it fits none of them.")
    for context in contexts:
        context.compared = models
    return len(document.faults()) == before


def _new_names(
    table: Mapping[str, Any], section: str, taken: dict[str, str], document: Document
) -> Iterator[tuple[str, Any]]:
    for typed, value in table.items():
        name = typed.strip()
        if not re.fullmatch(NAME, name) or len(name) > limits.NAME_LENGTH:
            cause = f"{quoted(name)} is not a name. Use up to {limits.NAME_LENGTH} letters, digits and underscores."
        elif name in taken:
            remedy = "To set an input, use [inputs]." if section == "parameters" else "Choose another."
            cause = f"{name} is already {taken[name]}. {remedy}"
        else:
            taken[name] = f"in [{section}]"
            yield name, value
            continue
        document.fault((section, name), cause)


def _parameter(name: str, typed: object) -> Input:
    if isinstance(typed, Mapping):
        raise InputError("must be one value. Give its range in [design] or [uncertain] as well.")
    if isinstance(typed, bool) or not isinstance(typed, str | int | float):
        raise InputError("is not a number.")
    shown = split_quantity(typed)[1] if isinstance(typed, str) else ""
    unit = si_unit_of(shown)
    is_level = bool(read_unit(shown, unit).offset)
    declared = Input(unit, "A parameter of the study", shown=shown, origin="model")
    difference = unit in ("K", "Pa") and bool(SPEAKS_OF_DIFFERENCE.search(name))
    if difference and is_level:
        raise InputError(f"may be a level or a difference. Write a difference in {unit}, or choose another name.")
    # "5 K" may be a temperature or a rise, so "5 °C" in its range could be read two ways.
    unsaid = unit == "K" and not is_level and not difference
    return replace(declared, default=declared.read(typed), difference=difference, may_be_difference=unsaid)


def _formula(name: str, raw: object, document: Document, known: list[str]) -> dict[str, Formula]:
    if not isinstance(raw, str | Mapping):
        raise InputError(f"= {quoted(raw)} must be a formula in quotes. A fixed number goes in [parameters].")
    given, faulty = read_section(
        Described, {"formula": raw} if isinstance(raw, str) else raw, document, ("formulas", name)
    )
    if faulty:
        return {}
    if not given.formula.strip():
        raise InputError('needs a formula, such as "2 * area".')
    if len(given.formula) > limits.FORMULA_LENGTH:
        raise InputError(f"is longer than the limit of {limits.FORMULA_LENGTH} characters.")
    return {name: Formula(_spelled(parse(given.formula), known), given)}


def _spelled(expression: Expression, known: list[str]) -> Expression:
    """With each name as it was declared."""
    if isinstance(expression, Operation):
        return Operation(expression.name, tuple(_spelled(operand, known) for operand in expression.operands))
    if not isinstance(expression, str) or expression in known:
        return expression
    # In a formula t and T are two things, so only a name long enough to be a word may differ in case.
    name = recognise(expression, known) if len(expression) > 3 else expression
    if name not in known:
        raise InputError(
            f"uses {name[:120]}, which is not an input, output, parameter or formula. {suggest(name, known)}"
        )
    return name


def _in_order(formulas: Mapping[str, Formula], document: Document) -> dict[str, Formula]:
    """Each after those that it uses. Those on a circle are left out."""
    uses = {name: [used for used in names_in(f.expression) if used in formulas] for name, f in formulas.items()}
    try:
        return {name: formulas[name] for name in TopologicalSorter(uses).static_order()}
    except CycleError as error:
        circle = error.args[1][::-1]
    document.fault(("formulas", circle[0]), f"{circle[0]} is circular: {' uses '.join(circle)}.")
    return _in_order({name: formula for name, formula in formulas.items() if name not in circle}, document)


def _extended(context: Context, parameters: Mapping[str, Input], formulas: Mapping[str, Formula]) -> Model:
    known: dict[str, Quantity] = {**context.model.inputs, **context.model.outputs, **parameters}
    added: dict[str, tuple[Expression, Output]] = {}
    for name, (expression, given) in formulas.items():
        used = list(dict.fromkeys(names_in(expression)))
        if absent := [other for other in used if other not in known]:
            context.notes.append(f"[formulas] {name} is left out for {context.model.name}, which has no {absent[0]}.")
            continue
        with context.document.at("formulas", name, lead=name):
            if choices := [other for other in used if getattr(known[other], "choices", None) is not None]:
                raise InputError(f"uses {choices[0]}, which is a choice and not a number.")
            computed, dimension = checked(expression, {other: Dimension.of(known[other]) for other in used})
            known[name] = output = _output(dimension, given, [known[other] for other in used])
            added[name] = computed, output
            context.notes += [
                f"[formulas] {name} multiplies by {other} as an absolute value: {parameters[other].show(value)} is "
                f"{value:g} {parameters[other].unit}. If it is a difference, write it in {parameters[other].unit}."
                for other in sorted(factors_in(expression) & parameters.keys())
                for value in parameters[other].defaults.values()
                if parameters[other].scale.offset
            ]
    return extended(context.model, parameters, added)


def _output(dimension: Dimension, given: Described, operands: Iterable[Quantity]) -> Output:
    unit, levels = si_name(dimension.powers), dimension.levels
    if dimension.powers == TEMPERATURE and levels not in (None, 0, 1):
        raise InputError(
            "is neither a temperature nor a difference of two: its value would depend on the scale. "
            "Write a rise or a margin in K."
        )
    shown = given.unit if given.unit is not None else _usual_unit(dimension, operands)
    try:
        has_offset = bool(read_unit(shown, unit).offset)
    except InputError as error:
        raise InputError(f"is {dimension}, but unit = {quoted(shown)} {error}") from None
    unsaid = dimension.powers in (TEMPERATURE, si_size("Pa").powers) and levels is None and not has_offset
    meaning = given.meaning or " ".join(given.formula.split())
    return Output(unit, meaning, shown, difference=levels == 0, may_be_difference=unsaid)


def _usual_unit(dimension: Dimension, operands: Iterable[Quantity]) -> str:
    """That of an operand of its own kind; else SI, but for a rate of spending, which nobody reads by the second."""
    for operand in operands if dimension.powers else ():
        like = Dimension.of(operand)
        if like.powers == dimension.powers and (not operand.scale.offset or dimension.levels == 1):
            return operand.shown_unit
    yearly = (f"{money}/year" for money in CURRENCIES if dimension.powers == {money: 1, "second": -1})
    return next(yearly, si_name(dimension.powers))
