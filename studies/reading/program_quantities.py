"""`[inputs]` and `[outputs]` of a program's description. The program works in their units, and thermoq in SI."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Literal, TypeVar

from thermoq.models.declaration import Input, Output
from thermoq.models.errors import InputError
from thermoq.models.external.program import Writing
from thermoq.models.external.readings import Reading
from thermoq.models.units import gas_named, read_unit, si_unit_of
from thermoq.models.user.declare import MOST_NAMES, SPEAKS_OF_DIFFERENCE
from thermoq.studies.reading.document import Document, quoted
from thermoq.studies.reading.section import Several, Shape, Typed, read_section


class Entry(Shape):
    unit: str = ""
    meaning: str = ""
    shown: str | None = None
    difference: bool | None = None


class InputEntry(Entry):
    default: Typed | None = None
    min: Typed | None = None
    max: Typed | None = None
    whole: bool = False
    choices: Several[str] | None = None


class OutputEntry(Entry):
    pattern: str | None = None
    take: Literal["only", "last"] = "only"


Kind = TypeVar("Kind", bound=Entry)


def read_inputs(table: Mapping[str, Any], document: Document) -> tuple[dict[str, Input], dict[str, Writing]]:
    inputs, writings = {}, {}
    for name, entry in _entries(InputEntry, table, document, "inputs"):
        with document.at("inputs", name, lead=name):
            inputs[name] = declared = _input(name, entry)
            scale = read_unit(entry.unit, declared.unit, difference=declared.difference)
            writings[name] = Writing(scale, as_integer=not entry.unit and isinstance(entry.default, int))
    return inputs, writings


def read_outputs(table: Mapping[str, Any], document: Document) -> tuple[dict[str, Output], dict[str, Reading]]:
    outputs, readings = {}, {}
    for name, entry in _entries(OutputEntry, table, document, "outputs"):
        with document.at("outputs", name, lead=name):
            outputs[name] = declared = Output(**_fields(name, entry))
            if entry.pattern is not None:
                _check_pattern(entry.pattern)
            last = entry.take == "last"
            readings[name] = Reading(entry.unit, declared.unit, declared.difference, entry.pattern, last)
    return outputs, readings


def _entries(shape: type[Kind], table: Mapping[str, Any], document: Document, key: str) -> Iterator[tuple[str, Kind]]:
    if len(table) > MOST_NAMES:
        document.fault((key,), f"[{key}] lists more than the limit of {MOST_NAMES}.")
    for name, raw in table.items():
        entry, faulty = read_section(shape, {"unit": raw} if isinstance(raw, str) else raw, document, (key, name))
        if not name.isidentifier():
            document.fault((key, name), f"{quoted(name)} must be a name of letters, digits and underscores.")
        elif not faulty:
            yield name, entry


def _fields(name: str, entry: Entry) -> dict[str, Any]:
    si_unit = si_unit_of(entry.unit)
    in_doubt = entry.difference is None and bool(SPEAKS_OF_DIFFERENCE.search(name))
    if read_unit(entry.unit, si_unit).offset and in_doubt:
        raise InputError(f"in {entry.unit} may be a difference or a level. Add difference = true or false.")
    read_unit(shown := entry.shown or entry.unit.strip(), si_unit)
    return {
        "unit": si_unit,
        "meaning": entry.meaning,
        "shown": shown if shown != "-" else "",
        "difference": bool(entry.difference) or bool(re.match("[Δ∆]|delta_", entry.unit)),
        "may_be_difference": in_doubt and not re.match("[Δ∆]|delta_", entry.unit),
        "gas": gas_named(name),
    }


def _input(name: str, entry: InputEntry) -> Input:
    switch = isinstance(entry.default, bool)
    declared = Input(**_fields(name, entry), origin="model", whole=entry.whole or switch)
    scale = read_unit(entry.unit, declared.unit, difference=declared.difference)
    if entry.choices is not None:
        if not entry.choices or len(set(entry.choices)) < len(entry.choices):
            raise InputError("must list each of its choices once.")
        if entry.unit or entry.whole or entry.min is not None or entry.max is not None:
            raise InputError("has choices, so it takes no unit, min, max or whole.")
        declared = replace(declared, choices=tuple(entry.choices))
    elif declared.whole and scale != (1, 0):
        raise InputError(f'can be whole only in SI. Give it a step in [design], such as step = "1 {entry.unit}".')

    def read(key: str, typed: Typed) -> float:
        """A bare number is in the unit beside it."""
        try:
            if isinstance(typed, str | bool) or declared.choices:
                return declared.check(declared.read(typed))
            return declared.check(scale.to_si(float(typed)))
        except InputError as error:
            raise InputError(f"has {key} = {quoted(typed)}, which {error}") from None

    low = -math.inf if entry.min is None else read("min", entry.min)
    high = math.inf if entry.max is None else read("max", entry.max)
    if low > high:
        raise InputError("has its min above its max.")
    declared = replace(declared, within=(0, 1) if switch else (low, high))
    if entry.default is None:
        return declared
    default = read("default", entry.default)
    return replace(declared, default=declared.decode(default) if declared.choices else default)


def _check_pattern(pattern: str) -> None:
    try:
        groups = re.compile(pattern).groups
    except (re.error, OverflowError) as error:
        raise InputError(f"has a pattern that is not a regular expression: {error}.") from None
    if groups != 1:
        raise InputError(
            f"needs one group in its pattern, around the number, as in 'Duty:\\s*(\\S+)'. It has {groups}."
        )
