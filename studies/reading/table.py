"""A table of measurements from a text file or a workbook, and its columns in SI."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.catalogue import beside
from thermoq.models.declaration import Input, Quantity
from thermoq.models.errors import InputError, suggest
from thermoq.models.units import Scale, has_unit, read_unit, split_quantity
from thermoq.studies.reading import limits
from thermoq.studies.reading.document import Document, quoted
from thermoq.studies.reading.tables import workbook
from thermoq.studies.reading.tables.cells import IS_GAP, STARTS_AS_NUMBER, Exact, Row, lines_named
from thermoq.studies.reading.tables.delimited import DELIMITERS, SPACES, split_rows
from thermoq.studies.reading.tables.header import column_key, find_header, heading_text
from thermoq.studies.reading.tables.layout import Layout
from thermoq.studies.reading.tables.numbers import EITHER, Marks, marks_shown, meaning_of_mark, sentinels, shapes
from thermoq.studies.reading.text import decode, read_bytes

__all__ = ["Table", "column_key", "read_table"]

FAULTS_A_COLUMN = 10
ROWS_SHOWING_MARKS = 2000
_PLAIN = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?\Z")
_SWITCHES = {"true": "1", "false": "0", "yes": "1", "no": "0", "on": "1", "off": "0"}


@dataclass(frozen=True)
class Table:
    name: str
    sheet: str
    """Its name in the workbook; empty for text."""
    header_line: int
    header: list[str]
    headings: list[tuple[str, str]]
    """Each column's name and unit."""
    rows: list[Row]
    """The rows of data, each with its line in the file or its row on the sheet."""
    delimiter: str
    """Empty for a workbook, or a single column."""
    content: bytes
    notes: list[str]
    """The study's own list, to which reading a column adds."""

    def find(self, name: str) -> int:
        """The column with this name, or else with this whole heading."""
        places = [n for n, heading in enumerate(self.headings) if column_key(heading[0]) == column_key(name)]
        places = places or [n for n, cell in enumerate(self.header) if _is_headed(cell, name)]
        exact = [place for place in places if self.headings[place][0] == name]
        if len(exact or places) != 1:
            hint = suggest(name, (heading[0] for heading in self.headings if heading[0]))
            cause = f"has two columns called {name}." if places else f"has no column {name}. {hint}"
            raise InputError(f"{self.name}:{self.header_line} {cause}")
        return (exact or places)[0]

    def cells(self, place: int) -> list[str]:
        return [cells[place] if place < len(cells) else "" for _, cells in self.rows]

    def column(self, place: int, quantity: Quantity, *, blanks: bool) -> Floats:
        """A column in SI. If `blanks` are allowed, its gaps and sentinels are NaN, with a note."""
        name, cells = self.headings[place][0], self.cells(place)
        faults: dict[int, str] = {}
        if isinstance(quantity, Input) and quantity.choices is not None:
            values = self._choices(cells, quantity, faults)
        else:
            values = self._numbers(place, cells, quantity, faults)
        gaps = [row for row in np.flatnonzero(np.isnan(values)).tolist() if row not in faults]
        for row in () if blanks or faults else gaps[:FAULTS_A_COLUMN]:
            faults[row] = (
                f"is {'empty' if IS_GAP.match(cells[row]) else 'a code for no reading'}, and the model needs it."
            )
        if isinstance(quantity, Input):
            low, high = quantity.bounds
            wrong = (values < low) | (values > high) | (quantity.whole & (np.abs(values - np.rint(values)) > 0))
            for row in np.flatnonzero(wrong)[:FAULTS_A_COLUMN].tolist():
                try:
                    quantity.check(values[row])
                except InputError as error:
                    faults[row] = str(error)
        if faults:
            shown = sorted(faults.items())[:FAULTS_A_COLUMN]
            raise InputError(*(f"{self.name}:{self.rows[n][0]} {name} = {quoted(cells[n])} {why}" for n, why in shown))
        if gaps:
            codes = list(dict.fromkeys(cells[row] for row in gaps if cells[row]))[:4]
            written = f", taking {', '.join(map(quoted, codes))} as a gap" if codes else ""
            self._note(f"{name} has no value at {self._lines(gaps)}{written}.")
        return values

    def _note(self, text: str) -> None:
        self.notes.append(f"{self.name}: {text}")

    def _lines(self, rows: Iterable[int]) -> str:
        return lines_named([self.rows[row][0] for row in rows])

    def _choices(self, cells: list[str], declared: Input, faults: dict[int, str]) -> Floats:
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            try:
                values[row] = declared.read(cell) if cell else np.nan
            except InputError as error:
                if not IS_GAP.match(cell):
                    faults[row] = str(error)
                if len(faults) == FAULTS_A_COLUMN:
                    break
        return values

    def _numbers(self, place: int, cells: list[str], quantity: Quantity, faults: dict[int, str]) -> Floats:
        scale = self._scale(place, cells, quantity)
        meanings = self._meanings_of_marks(place, cells)
        is_switch = isinstance(quantity, Input) and quantity.whole and quantity.bounds == (0, 1)
        numbers, units = np.full(len(cells), np.nan), {}
        for row, cell in (
            enumerate(_SWITCHES.get(cell.casefold(), cell) for cell in cells) if is_switch else enumerate(cells)
        ):
            try:
                if _PLAIN.match(cell) and (meanings.get(".", "decimal") == "decimal" or isinstance(cell, Exact)):
                    numbers[row] = float(cell)
                elif not IS_GAP.match(cell):
                    numbers[row], units[row] = _split(cell, meanings)
            except InputError as error:
                faults[row] = str(error)
                if len(faults) == FAULTS_A_COLUMN:
                    return np.full(len(cells), np.nan)
        coded, doubted = sentinels(numbers)
        if doubted.any():
            rows = np.flatnonzero(doubted).tolist()
            self._note(
                f"{self.headings[place][0]} = {cells[rows[0]]} at {self._lines(rows)} is read as a measurement. "
                "If it is a code for no reading, empty the cell."
            )
        numbers[coded] = np.nan
        values = np.array([scale.to_si(number) for number in numbers.tolist()]) if scale else numbers.copy()
        is_suspect = np.isinf(values) | ((values < 0) & bool(scale and scale.offset)) | (scale is None)
        is_suspect[[row for row, unit in units.items() if unit]] = True
        for row in np.flatnonzero(is_suspect & ~np.isnan(numbers)).tolist():
            try:
                values[row] = _in_si(float(numbers[row]), units.get(row, ""), scale, quantity)
            except InputError as error:
                faults[row] = str(error)
                if len(faults) >= FAULTS_A_COLUMN:
                    break
        return values

    def _scale(self, place: int, cells: list[str], quantity: Quantity) -> Scale | None:
        """Of the heading's unit. None if each cell must give its own."""
        name, unit = self.headings[place]
        where = f"{self.name}:{self.header_line} column {name}"
        if not unit and has_unit(quantity.unit):
            if not re.search(r"[^\W\deE]|[°:]", next((cell for cell in cells if not IS_GAP.match(cell)), "°")):
                raise InputError(f"{where} has no unit. Write {name} [{quantity.shown_unit}].")
            return None
        try:
            scale = read_unit(unit, quantity.unit, difference=quantity.difference, gas=quantity.gas)
            if scale.offset and quantity.may_be_difference:
                quantity.read(f"1 {unit}")
        except InputError as error:
            raise InputError(f"{where} {error}") from None
        sizes = [abs(float(cell)) for cell in cells if isinstance(cell, Exact)] if "%" in unit else []
        if sizes and max(sizes) <= 2 and workbook.may_show_percentages(self.content):
            raise InputError(
                f"{where} is ambiguous: a cell that holds {max(sizes):g} may be {max(sizes):g} % or, formatted as a "
                f"percentage, {100 * max(sizes):g} %. Give fractions, and take the % out of the heading."
            )
        return scale

    @cached_property
    def _marks(self) -> Marks:
        rows = self.rows[:: len(self.rows) // ROWS_SHOWING_MARKS + 1]
        return marks_shown(shapes(cell for _, cells in rows for cell in cells))

    def _meanings_of_marks(self, place: int, cells: list[str]) -> dict[str, str]:
        """What a point and a comma mean in those numbers of the column, such as 1,250, that may be read two ways."""
        column, meanings = shapes(cells), {}
        for mark in sorted({match[1] for shape in column if (match := EITHER.match(shape))}):
            meanings[mark], is_certain = meaning_of_mark(mark, column, self._marks, self.delimiter)
            if meanings[mark] and not is_certain:
                matches = (EITHER.match(cell) for cell in cells if not isinstance(cell, Exact))
                example = next((match[0] for match in matches if match and match[1] == mark), f"1{mark}250")
                value = _split(example, meanings)[0]
                self._note(f"in {self.headings[place][0]}, a number such as {example} is read as {value:g}.")
        return meanings


def _is_headed(cell: str, name: str) -> bool:
    return re.match(rf"{re.escape(column_key(name))}_?(?:$|[\[(,])", column_key(heading_text(cell))) is not None


def _split(cell: str, meanings: dict[str, str]) -> tuple[float, str]:
    """A cell's number and its own unit."""
    either = None if isinstance(cell, Exact) else EITHER.match(cell)
    if either is None:
        return split_quantity(cell)
    mark, meaning = either[1], meanings[either[1]]
    if meaning == "thousands":
        return split_quantity(cell.replace(mark, "", 1))
    # Told of the other decimal sign, it refuses the number and gives both readings.
    return split_quantity(cell, mark if meaning else ",."[mark == ","])


def _in_si(number: float, own_unit: str, scale: Scale | None, quantity: Quantity) -> float:
    if own_unit or scale is None:
        value = quantity.read(f"{number!r} {own_unit}")
        is_level = quantity.unit == "K" and value < 0 and quantity.read(f"0 {own_unit}") > 0
    else:
        value, is_level = scale.to_si(number), scale.offset > 0
    if is_level and value < 0:
        raise InputError(f"is below {'absolute zero' if quantity.unit == 'K' else 'a perfect vacuum'}.")
    if abs(value) == np.inf:
        raise InputError("is too large to be a number.")
    return value


def read_table(typed_path: str, known: Iterable[str], document: Document, sheet: str | None = None) -> Table:
    """The table whose header holds most of the `known` names. The document's notes say what was read."""
    path, keys = beside(document.folder, typed_path), frozenset(map(column_key, known))
    if isinstance(table := document.tables.get((typed_path, sheet, keys)), Table):
        return table
    content = read_bytes(path, limits.DATA_BYTES)
    document.data_files.append(content)
    name = typed_path if sheet is None else f"{typed_path}[{sheet[:40]}]"
    if workbook.is_workbook(content):
        delimiter, (title, rows) = "", workbook.sheet_rows(content, sheet, typed_path)
    elif sheet is None:
        title, (delimiter, rows) = "", _text_rows(decode(content, path), keys, name)
    else:
        raise InputError(f"{typed_path} is text, and has no sheets. Leave sheet out.")
    place = find_header(rows[: limits.PREAMBLE_LINES], keys)[1]
    if len(rows) <= place + 1:
        raise InputError(f"{name} has no rows of data under a header.")
    layout = Layout(name, rows[place], rows[place + 1 :], keys)
    if not layout.rows:
        raise InputError(f"{name} has no rows of data under a header.")
    if len(layout.rows) > limits.DATA_ROWS:
        raise InputError(f"{name} has more than the limit of {limits.DATA_ROWS} rows.")
    line, header = rows[place]
    _check_widths(layout, delimiter)
    document.notes += layout.notes()
    table = Table(
        name, title, line, header, layout.headings, layout.rows, delimiter * (len(header) > 1), content, document.notes
    )
    document.tables[typed_path, sheet, keys] = table
    return table


def _text_rows(text: str, keys: Collection[str], name: str) -> tuple[str, list[Row]]:
    """The delimiter that gives the likeliest header, and the rows."""
    if text.count("\n") > limits.DATA_LINES:
        raise InputError(f"{name} has more than the limit of {limits.DATA_ROWS} rows.")
    lines = text.split("\n")
    top = text[: limits.PREAMBLE_BYTES].split("\n")[: limits.PREAMBLE_LINES]

    def score(delimiter: str) -> tuple[int, ...]:
        try:
            found = find_header(list(split_rows(top, delimiter, name)), keys)[0]
        except InputError:  # a stray quote, which will be reported if this is the delimiter
            found = find_header(list(split_rows([line.replace('"', "") for line in top], delimiter, name)), keys)[0]
        # Spaces also part the words of a heading, so they must find more names than the others do.
        return found[:1] if delimiter == SPACES else found

    delimiter = max((d for d in DELIMITERS if d == DELIMITERS[0] or any(d in line for line in top)), key=score)
    return delimiter, list(split_rows(lines, delimiter, name))


def _check_widths(layout: Layout, delimiter: str) -> None:
    """Refuse rows whose cells may have slipped into other columns. On a sheet they cannot."""
    width = len(layout.header[1])
    if delimiter == SPACES:
        wrong = [line for line, cells in layout.rows if len(cells) != width]
        cause = "has not one cell for each heading. Where spaces part the cells, write a gap as NA."
    else:
        # Words beyond the last column are a remark, or a note that has the delimiter in it.
        first = width - (delimiter == ",")
        wrong = [
            n for n, cells in layout.rows if len(cells) > width and any(map(STARTS_AS_NUMBER.match, cells[first:]))
        ]
        cause = "has more cells than the header. With decimal commas, separate the cells with semicolons."
    if wrong and delimiter:
        raise InputError(*(f"{layout.name}:{line} {cause}" for line in wrong[:FAULTS_A_COLUMN]))
