"""A result's sheets as one Excel workbook. Each cell is written by its type, so no text becomes a formula."""

import io
import itertools
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import xlsxwriter

from thermoq.results.report.rendering.sheets import Sheet, Value

# Excel's limits.
MOST_ROWS = 1_048_576
LONGEST_SHEET_NAME = 31
LONGEST_TEXT = 32_767

MOST_CELLS_IN_A_RUN = 250_000
"""Of one table. A cell takes about 10 µs to write, so a very large sweep would take far longer to save than to run."""
CONTENTS = "contents"
NO_DATE = datetime(1980, 1, 1)
"""As its zip entries have: the same result then gives the same bytes."""
ROWS_MEASURED, NUMBER_WIDTH, WIDEST_COLUMN = 100, 12, 70


class _Tab(NamedTuple):
    name: str
    sheet: Sheet
    rows: Sequence[Sequence[Value]]


def workbook(title: str, sheets: Sequence[Sheet], *, quick: bool = False) -> bytes:
    """A list of contents, and then each sheet under its own name, as far as Excel allows that name."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": NO_DATE})
        heading = book.add_format({"bold": True, "bottom": 1})
        tabs = list(_tabs([_unless_too_large(sheet) for sheet in sheets] if quick else sheets))
        contents = book.add_worksheet(CONTENTS)
        listing = [(tab.name, f"{tab.sheet.name}.csv", len(tab.rows), title) for tab in tabs]
        _fill(contents, ["sheet", "also in", "rows", "study"], listing, heading)
        for row, tab in enumerate(tabs, 1):
            contents.write_url(row, 0, f"internal:'{tab.name}'!A1", string=tab.name)
            _fill(book.add_worksheet(tab.name), tab.sheet.header, tab.rows, heading)
    return file.getvalue()


def _unless_too_large(sheet: Sheet) -> Sheet:
    """No rows rather than some: the least of a part would pass for the least of all."""
    if len(sheet.rows) * len(sheet.header) <= MOST_CELLS_IN_A_RUN:
        return sheet
    notes = [f"Its {len(sheet.rows)} rows are in {sheet.name}.csv.", '"thermoq report FOLDER" writes them here too.']
    return Sheet(sheet.name, ["This table was left out, to keep the run quick."], [[note] for note in notes])


def _tabs(sheets: Sequence[Sheet]) -> Iterator[_Tab]:
    """A table with more rows than a sheet can hold goes on in the next."""
    taken = {CONTENTS}
    for sheet in sheets:
        for first in range(0, len(sheet.rows), MOST_ROWS - 1):
            name = next(name for name in _names(sheet.name) if name.casefold() not in taken)
            taken.add(name.casefold())
            yield _Tab(name, sheet, sheet.rows[first : first + MOST_ROWS - 1])


def _names(name: str) -> Iterator[str]:
    """A sheet's name has only letters, digits, hyphens and underscores already."""
    if name.casefold() == "history":  # Excel keeps this name for itself.
        name += "_"
    for count in itertools.count(1):
        ending = f" ({count})" if count > 1 else ""
        # Excel counts in UTF-16.
        clipped = name.encode("utf-16-le")[: 2 * (LONGEST_SHEET_NAME - len(ending))]
        yield clipped.decode("utf-16-le", errors="ignore") + ending


def _fill(tab: Any, header: Sequence[str], rows: Sequence[Sequence[Value]], heading: Any) -> None:
    for column, name in enumerate(header):
        _write_text(tab, 0, column, name, heading)
        texts = [text for row in rows[:ROWS_MEASURED] if isinstance(text := row[column], str)]
        tab.set_column(column, column, min(max(NUMBER_WIDTH, *map(len, [name, *texts])) + 2, WIDEST_COLUMN))
    tab.freeze_panes(1, 0)
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values):
            if isinstance(value, bool):
                tab.write_boolean(row, column, value)
            elif isinstance(value, str):
                _write_text(tab, row, column, value)
            elif value is not None:
                tab.write_number(row, column, value)


def _write_text(tab: Any, row: int, column: int, text: str, *style: Any) -> None:
    text = text[:LONGEST_TEXT]
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as XML. In pieces, it is escaped.
        tab.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    elif text:
        tab.write_string(row, column, text, *style)
