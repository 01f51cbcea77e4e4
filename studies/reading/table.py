"""A CSV of measurements, as people and spreadsheets save one."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise, zip_longest

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.catalogue import beside
from thermoq.models.declaration import Input, Quantity
from thermoq.models.errors import InputError, suggest
from thermoq.models.units import has_unit, read_unit, split_quantity
from thermoq.studies.reading import limits
from thermoq.studies.reading.document import Document, quoted
from thermoq.studies.reading.text import decode, read_bytes

ROWS_SEARCHED_FOR_HEADER = 50
FAULTS_A_COLUMN = 10
_BLANKS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_HEADING = re.compile(r"([^\[(,]*)(?:\[(.*)\]|\((.*)\)|,(.*))?")
_NUMERIC = re.compile(r"[-−+]?[.,]?[0-9](?!/)")

Row = tuple[int, list[str]]


def column_key(name: str) -> str:
    """A name without what people vary: letter case, and spaces for underscores."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def _heading(cell: str) -> tuple[str, str]:
    """A heading's name and unit."""
    match = _HEADING.fullmatch(" ".join(cell.split()))
    return (match[1].strip(), (match[2] or match[3] or match[4] or "").strip()) if match else (cell, "")


@dataclass(frozen=True)
class Table:
    name: str
    header_line: int
    headings: list[tuple[str, str]]
    rows: list[Row]
    """Each with its line number."""
    decimal: str

    def find(self, name: str) -> int:
        places = [n for n, heading in enumerate(self.headings) if column_key(heading[0]) == column_key(name)]
        exact = [place for place in places if self.headings[place][0] == name]
        if len(exact or places) != 1:
            hint = suggest(name, (heading[0] for heading in self.headings if heading[0]))
            cause = f"has two columns called {name}." if places else f"has no column {name}. {hint}"
            raise InputError(f"{self.name}:{self.header_line} {cause}")
        return (exact or places)[0]

    def cells(self, place: int) -> list[str]:
        return [cells[place] if place < len(cells) else "" for _, cells in self.rows]

    def column(self, place: int, quantity: Quantity, *, blanks: bool) -> Floats:
        """A column in SI. If `blanks` are allowed they are NaN."""
        name, unit = self.headings[place]
        read = self._reader(name, unit, quantity)
        values, faults = np.full(len(self.rows), np.nan), []
        for row, cell in enumerate(self.cells(place)):
            is_blank = cell.casefold() in _BLANKS and cell.casefold() not in (getattr(quantity, "choices", None) or ())
            try:
                if not is_blank:
                    values[row] = quantity.check(read(cell)) if isinstance(quantity, Input) else read(cell)
                elif not blanks:
                    raise InputError("is empty, and the model needs it.")
            except InputError as error:
                faults.append(f"{self.name}:{self.rows[row][0]} {name} = {quoted(cell)} {error}")
                if len(faults) == FAULTS_A_COLUMN:
                    break
        if faults:
            raise InputError(*faults)
        return values

    def _reader(self, name: str, unit: str, quantity: Quantity) -> Callable[[str], float]:
        if getattr(quantity, "choices", None) is not None:
            return quantity.read
        place = f"{self.name}:{self.header_line} column {name}"
        try:
            scale = read_unit(unit, quantity.unit, difference=quantity.difference) if unit else None
        except InputError as error:
            raise InputError(f"{place} {error}") from None
        if scale is None and has_unit(quantity.unit) and not re.search(r"[^\W\deE]|°", self.cells(self.find(name))[0]):
            raise InputError(f"{place} has no unit. Write {name} [{quantity.shown_unit}].")

        def read(cell: str) -> float:
            number, own_unit = split_quantity(cell, self.decimal)
            return scale.to_si(number) if scale and not own_unit else quantity.read(f"{number:.17e} {own_unit}")

        return read


def read_table(typed_path: str, known: Iterable[str], document: Document) -> Table:
    """The header is the row that holds most of the `known` names; rows above it are titles."""
    path = beside(document.folder, typed_path)
    content = read_bytes(path, limits.DATA_BYTES)
    document.data_files.append(content)
    text, keys = decode(content, path), set(map(column_key, known))
    if text.count("\n") > limits.DATA_ROWS:
        raise InputError(f"{typed_path} has more than the limit of {limits.DATA_ROWS} rows.")
    try:
        delimiter, header_line, header = _header(text, keys)
        rows = [row for row in _rows(text, delimiter) if row[0] > header_line and row[1] != header]
    except csv.Error as error:
        raise InputError(f"{typed_path} cannot be read as CSV: {error}.") from None
    if not rows:
        raise InputError(f"{typed_path} has no rows of data under a header.")
    if long := [line for line, cells in rows if len(cells) > len(header)][:FAULTS_A_COLUMN]:
        cause = "has more cells than the header. With decimal commas, separate the cells with semicolons."
        raise InputError(*(f"{typed_path}:{line} {cause}" for line in long))
    headings = list(map(_heading, header))
    if _is_units_row(rows, headings):
        units = zip_longest(headings, rows.pop(0)[1], fillvalue="")
        headings = [
            (heading[0], heading[1] or re.sub(r"^[\[(](.*)[\])]$", r"\1", str(unit))) for heading, unit in units
        ]
    return Table(typed_path, header_line, headings, rows, _decimal_sign(rows, delimiter))


def _is_units_row(rows: list[Row], headings: list[tuple[str, str]]) -> bool:
    """Whether the first row holds no number, but words over the numbers of columns that have no unit yet."""
    if len(rows) < 2 or any(map(_NUMERIC.match, rows[0][1])):
        return False
    columns = zip(headings, rows[0][1], rows[1][1], strict=False)
    named = [unit for (_, unit), word, below in columns if word.casefold() not in _BLANKS and _NUMERIC.match(below)]
    return bool(named) and not any(named)


def _rows(text: str, delimiter: str) -> list[Row]:
    """The rows that hold something, trimmed."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    for cells in reader:
        trimmed = [cell.strip().removeprefix("'") for cell in cells]
        while trimmed and not trimmed[-1]:
            trimmed.pop()
        if trimmed and not re.match(r"#\s*\S+\s", trimmed[0]):  # a comment, but not "#" or "#12" in a first column
            rows.append((reader.line_num, trimmed))
    return rows


def _header(text: str, keys: set[str]) -> tuple[str, int, list[str]]:
    """The delimiter, and the header's line and cells."""
    top = "\n".join(text.split("\n")[:ROWS_SEARCHED_FOR_HEADER])
    candidates = []
    for delimiter in ";\t,|":
        rows = _rows(top, delimiter)
        for (line, cells), (_, below) in pairwise([*rows, (0, [])]):
            named = sum(column_key(_heading(cell)[0]) in keys for cell in cells)
            over_numbers = any(map(_NUMERIC.match, below))
            worded = not any(re.fullmatch(r"[-−+0-9., ]+", cell) for cell in cells)
            fits = len(cells) if len(cells) == len(below) else 0
            candidates.append(((named, worded and over_numbers, fits, -line), delimiter, line, cells))
    return max(candidates, key=lambda candidate: candidate[0], default=((), ",", 0, []))[1:]


def _decimal_sign(rows: list[Row], delimiter: str) -> str:
    """What the numbers that cannot be grouped thousands show; failing those, what the delimiter implies."""
    shown = set()
    for cell in (cell for _, cells in rows for cell in cells):
        number = re.fullmatch(r"[-−+]?([0-9][0-9 .,]*?([.,])[0-9]+)(?:[eE].{1,4})?", cell[:100])
        if number and number[1].count(number[2]) == 1 and not re.fullmatch("[1-9][0-9]{0,2}[.,][0-9]{3}", number[1]):
            shown.add(number[2])
    return shown.pop() if len(shown) == 1 else "," if delimiter == ";" else "."
