"""`[design]`: what a search may change."""

import math
from typing import Annotated, Any

from thermoq.models.errors import InputError
from thermoq.optim.numerics.grid import Grid
from thermoq.optim.problem import Variable
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.document import Key, quoted
from thermoq.studies.reading.section import Several, Shape, Typed, read_section, table_of


class Range(Shape):
    """A range, with an optional step, or a list of choices."""

    min: Typed | None = None
    max: Typed | None = None
    step: Typed | None = None
    """Only min, min + step, … are allowed."""
    choices: Several[Typed] | None = None
    """The names of a choice, or the only sizes that a quantity comes in."""


Ranges = Annotated[dict[str, Any], table_of(Range)]


def read_variable(name: str, raw: object, context: Context, key: Key) -> Variable | None:
    """None if it has a fault, which is noted."""
    document = context.document
    before = len(document.faults())
    entry, faulty = read_section(Range, raw, document, key)
    values: dict[str | int, float] = {}
    typed: dict[Any, Typed] = entry.model_dump(exclude_none=True, exclude={"choices"})
    for part, value in (typed | dict(enumerate(entry.choices or ()))).items():
        place, label = ((part,), part) if isinstance(part, str) else (("choices", part), "choices")
        with document.at(*key, *place):
            values[part] = context.value(name, value, f"{name}.{label}", spread=part == "step")
    if faulty or len(values) < len(typed) + len(entry.choices or ()) or len(document.faults()) > before:
        return None
    with document.at(*key, lead=name):
        return _variable(name, entry, values, context)
    return None


def _variable(name: str, entry: Range, values: dict[str | int, float], context: Context) -> Variable:
    declared = context.model.inputs[name]
    if entry.choices is not None:
        if entry.model_fields_set != {"choices"} or not entry.choices:
            raise InputError("needs either at least one choice, or min and max.")
        levels = tuple(dict.fromkeys(values.values()))
        levels = levels if declared.choices is not None else tuple(sorted(levels))
        return Variable(name, min(levels), max(levels), levels=levels)
    if declared.choices is not None:
        raise InputError(f"is a choice. Write {{ choices = [{', '.join(map(quoted, declared.choices))}] }}.")
    if not {"min", "max"} <= values.keys():
        raise InputError("needs both min and max, or a list of choices.")
    low, high, step = values["min"], values["max"], values.get("step", 1.0 if declared.whole else None)
    if low > high:
        raise InputError(f"has its min, {declared.show(low)}, above its max, {declared.show(high)}.")
    if not math.isfinite(high - low):
        raise InputError("has a range too wide to compute with.")
    if low == high:
        return Variable(name, low, high, levels=(low,))
    if step is None:
        return Variable(name, low, high)
    if not (high - low) * 1e-12 < step <= (high - low) * (1 + 1e-9) or (declared.whole and step != round(step)):
        raise InputError(f"needs a positive{' whole' * declared.whole} step that fits between its min and max.")
    grid = Grid(low, high, step)
    return Variable(name, low, float(grid.at(grid.count - 1)), step)
