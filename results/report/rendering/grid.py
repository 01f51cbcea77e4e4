"""A table as the page sets it: rounded, aligned, and without its empty columns."""

from typing import NamedTuple

from thermoq.results.report.document import Cell, Column, Reading, Table
from thermoq.results.wording import number, unit_text

LONGEST_OPEN = 120
"""A table with more rows than this is left to its CSV file."""


class GridCell(NamedTuple):
    text: str
    kind: str
    """Its CSS class."""
    aside: str = ""
    """A column's unit, or a value's interval, set more lightly."""


class Grid(NamedTuple):
    heads: list[GridCell]
    rows: list[list[GridCell]]


def grid(table: Table) -> Grid:
    heads, columns = [], []
    for place, (column, cells) in enumerate(zip(table.heads, zip(*table.rows, strict=True), strict=True)):
        if all(cell is None or cell == "" for cell in cells):
            continue
        kind = _kind(column, cells) if place or not isinstance(cells[0], str) else "name"
        name = "" if column.name == "worth unit" else column.name
        heads.append(GridCell(name, kind, f"[{unit_text(column.unit)}]" if column.unit else ""))
        columns.append([_cell(cell, kind) for cell in cells])
    return Grid(heads, [list(row) for row in zip(*columns, strict=True)])


def _kind(column: Column, cells: tuple[Cell, ...]) -> str:
    if column.badge:
        return "badge"
    if column.name.endswith("unit") and all(isinstance(cell, str | None) for cell in cells):
        return "unit"
    is_number = (isinstance(cell, Reading | float | int) and not isinstance(cell, bool) for cell in cells)
    return "number" if any(is_number) else "words"


def _cell(cell: Cell, kind: str) -> GridCell:
    if isinstance(cell, Reading):
        value, bracket, ends = cell.text.partition(" (")
        return GridCell(value, kind, f"({ends}" if bracket else "")
    if cell is None or isinstance(cell, bool):
        return GridCell("yes" if cell else "", kind)
    if isinstance(cell, str):
        return GridCell(unit_text(cell) if kind == "unit" else cell, kind)
    return GridCell(number(cell), kind)
