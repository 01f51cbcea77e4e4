"""Text split into rows and cells.

The csv module would let a stray quote, such as a ditto mark, swallow every row up to the next one.
"""

import re
from collections.abc import Iterator

from thermoq.models.errors import InputError
from thermoq.studies.reading.tables.cells import IS_NUMBER, Row, trimmed

SPACES = " "
DELIMITERS = (";", "\t", ",", "|", SPACES)
LONGEST_CELL_IN_LINES = 50

_QUOTED = re.compile(r' *"((?:[^"]++|"")*+)" *')
_SPACED = re.compile(r'"([^"]*)"|(\S+(?: +(?:\[[^\]]{0,99}\]|\([^)]{0,99}\))(?!\S))?)')


def split_rows(lines: list[str], delimiter: str, name: str) -> Iterator[Row]:
    """The rows that hold something."""
    at = 0
    while at < len(lines):
        first, line = at + 1, lines[at]
        if delimiter == SPACES:
            cells = [quoted or bare for quoted, bare in _SPACED.findall(re.sub(r"^\s*# +", "#", line))]
        elif '"' in line:
            cells, at = _with_quotes(lines, at, delimiter, name)
        else:
            cells = line.split(delimiter)
        at += 1
        if cells := trimmed([cell.strip().removeprefix("'") for cell in cells]):
            yield first, cells


def _with_quotes(lines: list[str], at: int, delimiter: str, name: str) -> tuple[list[str], int]:
    """The cells of the row that starts at this line, and the line at which it ends."""
    cells: list[str] = []
    text, place = lines[at], 0
    while place <= len(text):
        end = text.find(delimiter, place)
        cell = text[place : end if end >= 0 else None]
        quoted = None
        if cell.lstrip(" ").startswith('"'):
            is_lone = cell.strip() == '"'
            quoted = _closed(text, place, delimiter)
            if quoted and is_lone and quoted[1].rstrip(" ").endswith(delimiter):
                quoted = None  # two ditto marks in one row
            elif not quoted and (end < 0 or not is_lone):
                longer = "\n".join([text, *lines[at + 1 : at + LONGEST_CELL_IN_LINES]])
                quoted = _closed(longer, place, delimiter)
                taken = lines[at + 1 : at + 1 + quoted[1].count("\n")] if quoted else []
                # A ditto mark may be "closed" by one that starts the next row, with nothing between them.
                inside = quoted[1] if quoted and not is_lone else "\n".join(["", *taken])
                if not _holds_rows(inside, delimiter, len(cells)):
                    text, at = "\n".join([text, *taken]), at + len(taken)
                elif is_lone:
                    quoted = None
                else:
                    raise InputError(
                        f"{name}:{at + 1} opens a quote that ends at line {at + 1 + len(taken)}, and so takes in what "
                        "look like rows. Close the quote, or take the line breaks out of that cell."
                    )
        cells.append(quoted[1].replace('""', '"') if quoted else re.sub(r'^="(.*)"$', r"\1", cell))
        place = (quoted.end() if quoted else place + len(cell)) + 1
    return cells, at


def _closed(text: str, place: int, delimiter: str) -> re.Match[str] | None:
    """The quoted cell that starts here, if it ends where a cell may."""
    quoted = _QUOTED.match(text, place)
    return quoted if quoted and text[quoted.end() : quoted.end() + 1] in ("", "\n", delimiter) else None


def _holds_rows(quoted: str, delimiter: str, cells_before: int) -> bool:
    """Whether a quotation over several lines has the rest of its own row in it, or the start of another."""
    first, *others = (line.split(delimiter) for line in quoted.split("\n"))
    rows = [first[1:], *(cells for cells in others if len(cells) > cells_before)]
    return any(IS_NUMBER.match(cell.strip()) for cells in rows for cell in cells)
