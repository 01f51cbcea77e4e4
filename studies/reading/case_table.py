"""A table of cases that the user already has, read in place of a model."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from thermoq.models.declaration import Input, Output
from thermoq.models.errors import InputError
from thermoq.models.given_cases import GivenCases
from thermoq.models.model import Model
from thermoq.models.units import is_known_unit
from thermoq.models.units.unit import si_unit_of
from thermoq.results.wording import counted, listed
from thermoq.studies.reading import limits
from thermoq.studies.reading.document import Document, quoted
from thermoq.studies.reading.table import Table, read_table
from thermoq.studies.reading.tables.cells import IS_GAP, STARTS_AS_NUMBER

MOST_CHOICES = 20
_DATE_OR_TIME = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{1,4}|\d{1,2}:\d\d")
_COUNTER = re.compile(r"(?i)(?:#|№|(?:run|case|row|sample|test|trial|eval)?[ _]?(?:id|no\.?|nr\.?|number|index)?)\Z")


def read_case_table(
    path: str, sheet: str | None, outputs: Sequence[str], over: Sequence[str] | None, document: Document
) -> Model | None:
    """Its inputs are the columns in `over`, or else every other column that can be one. None after a fault."""
    faults, table = len(document.faults()), None
    with document.at("sobol", "data", lead="data:"):
        table = read_table(path, [*outputs, *(over or ())], document, sheet)
    if table is None:
        return None
    # An index has no unit, so a column in a unit that we do not know can stand as it is.
    table = replace(table, headings=[(name, unit if is_known_unit(unit) else "") for name, unit in table.headings])
    watched = _places(table, outputs, "outputs", document)
    varied = _places(table, over, "over", document) if over else _other_columns(table, watched)
    declared_inputs, declared_outputs, columns = {}, {}, {}
    for place in (*watched, *varied):
        name, unit = table.headings[place]
        with document.at("sobol", "data", lead="data:"):
            if name in columns:
                both = place in watched and place in varied
                raise InputError(f"{name} is in both outputs and over." if both else f"two columns are called {name}.")
            if place in watched:
                declared_outputs[name] = Output(_si_unit(table, place), shown=unit or None)
            elif labels := _labels(table, place):
                declared_inputs[name] = Input("", default=0, choices=labels)
            else:
                declared_inputs[name] = Input(_si_unit(table, place), default=0, shown=unit or None)
            columns[name] = table.column(place, (declared_outputs | declared_inputs)[name], blanks=True)
    if len(document.faults()) > faults:
        return None
    if not 0 < len(varied) <= limits.VARIED_INPUTS:
        cause = f"has {counted(len(varied), 'column')} of inputs, and needs 1 to {limits.VARIED_INPUTS}."
        document.fault(("sobol", "data"), f"data: {table.name} {cause} Name them in over.")
        return None
    engine = GivenCases(columns, [line for line, _ in table.rows])
    title, source = f"The cases in {table.name}", f"the table {table.name}"
    return Model(
        table.name,
        title,
        source,
        declared_inputs,
        declared_outputs,
        engine,
        is_builtin=False,
        runs_as="no model was run",
    )


def _places(table: Table, names: Sequence[str], key: str, document: Document) -> list[int]:
    places = []
    for position, name in enumerate(names):
        with document.at("sobol", key, position, lead=f"{key}:"):
            places.append(table.find(name))
    return list(dict.fromkeys(places))


def _si_unit(table: Table, place: int) -> str:
    name, unit = table.headings[place]
    try:
        return si_unit_of(unit) if unit else ""
    except InputError as error:
        raise InputError(f"{table.name}:{table.header_line} column {name} {error}") from None


def _filled(table: Table, place: int) -> list[str]:
    return [cell for cell in table.cells(place) if not IS_GAP.match(cell)]


def _is_text(cells: Sequence[str]) -> bool:
    return 2 * sum(bool(STARTS_AS_NUMBER.match(cell)) for cell in cells) < len(cells)


def _labels(table: Table, place: int) -> tuple[str, ...]:
    """The choices of a column of text. There, "none" is one of them and no gap."""
    if not _is_text(_filled(table, place)):
        return ()
    cells = (cell for cell in table.cells(place) if not IS_GAP.match(cell) or cell.casefold() == "none")
    labels = tuple(sorted(set(cells)))
    if len(labels) > MOST_CHOICES:
        name = table.headings[place][0]
        raise InputError(f"{name} holds {len(labels)} different texts, and a choice may have {MOST_CHOICES}.")
    return labels


def _other_columns(table: Table, watched: Sequence[int]) -> list[int]:
    places, left_out = [], []
    for place, (name, _) in enumerate(table.headings):
        if place in watched or not (cells := _filled(table, place)):
            continue
        if why := _why_no_input(name, cells):
            left_out.append(f"{name or f'column {place + 1}'} ({why})")
        else:
            places.append(place)
    if left_out:
        table.notes.append(f"{table.name}: not taken as inputs: {listed(left_out)}. To choose the inputs, give over.")
    return places


def _why_no_input(name: str, cells: Sequence[str]) -> str | None:
    different = len(set(cells))
    if not name:
        return "it has no heading"
    if different == 1:
        return f"it is always {quoted(cells[0])}"
    if _DATE_OR_TIME.match(cells[0]):
        return "it is a date or a time"
    if _is_text(cells):
        return "its texts are too many to be choices" if different > min(MOST_CHOICES, len(cells) / 2) else None
    if different == len(cells) and all(map(str.isdecimal, cells)):
        is_in_order = (np.diff(np.array(cells, float)) == 1).all() and int(cells[0]) <= 1
        return "it numbers the rows" if is_in_order or _COUNTER.match(name) else None
    return None
