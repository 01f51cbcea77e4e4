"""A result's tables as flat sheets of plain values, and those as CSV."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from thermoq.results.report.contents import Chapter
from thermoq.results.report.document import Cell, Column, Figure, Reading, Table

Value = float | int | str | bool | None

LONGEST_NAME = 60
# Where a spreadsheet would start a formula. Some locales split cells at a semicolon.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=\s*[=+\-@＝＋－＠])")


@dataclass
class Sheet:
    name: str
    """Safe as a file name on any system, and unique whatever the letter case."""
    header: list[str]
    rows: list[Sequence[Value]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


def sheets(chapters: Sequence[Chapter]) -> list[Sheet]:
    found: list[Sheet] = []
    for chapter in chapters:
        shared: dict[str, Sheet] = {}
        for table in _tables(chapter):
            sheet = shared.get(table.name) if table.about else None
            if sheet is None:
                owner = "" if table.name == "run" else chapter.model
                name = _unused("-".join(filter(None, map(safe_name, (owner, table.name)))), found)
                sheet = shared[table.name] = Sheet(name, [*table.about, *_header(table.heads)])
                found.append(sheet)
            sheet.tables.append(table)
            sheet.rows += _rows(table)
    return found


def _tables(chapter: Chapter) -> list[Table]:
    blocks = (block for section in chapter.sections for block in section.blocks)
    tables = (block.table if isinstance(block, Figure) else block for block in blocks)
    # Several figures may draw on one table.
    return list({id(table): table for table in tables if isinstance(table, Table)}.values())


def safe_name(text: str) -> str:
    clipped = re.sub(r"\W+", "-", text).encode()[:LONGEST_NAME]
    return clipped.decode(errors="ignore").strip("-")


def _unused(name: str, found: list[Sheet]) -> str:
    taken = {sheet.name.casefold() for sheet in found}
    options = (name if count == 1 else f"{name}-{count}" for count in range(1, len(found) + 2))
    return next(option for option in options if option.casefold() not in taken)


def _header(columns: list[Column]) -> Iterator[str]:
    for column in columns:
        for end in ("", " low", " high") if column.interval else ("",):
            yield f"{column.name}{end} [{column.unit}]" if column.unit else f"{column.name}{end}"


def _rows(table: Table) -> list[Sequence[Value]]:
    intervals = [column.interval for column in table.heads]
    rows: list[Sequence[Value]] = []
    for cells in table.rows:
        row: list[Value] = list(table.about.values())
        for cell, has_interval in zip(cells, intervals, strict=True):
            row.append(_value(cell))
            if has_interval:
                row += (cell.low, cell.high) if isinstance(cell, Reading) else (None, None)
        rows.append(row)
    return rows


def _value(cell: Cell) -> Value:
    value = cell.value if isinstance(cell, Reading) else cell
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_csv(sheet: Sheet) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs. Text that would be a formula gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [_FORMULA.sub(r"\1'", value) if isinstance(value, str) else value for value in row]
        for row in (sheet.header, *sheet.rows)
    )
    return text.getvalue().encode("utf-8-sig")
