"""Which row is the header, and each heading's name and unit."""

import re
from collections.abc import Collection, Sequence

from thermoq.models.units import is_known_unit
from thermoq.studies.reading.tables.cells import IS_NUMBER, STARTS_AS_NUMBER, Row

LONGEST_HEADING = 300
MOST_COLUMNS = 16_384
MOST_HEADER_ROWS = 12
"""Between the names and the first numbers: units, serial numbers, kinds of average."""

_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)")
_REMARK = re.compile(r"(?i) \((?:[^()]*:[^()]*|(?:avg|average|mean|measured|sensor|channel|ch)\b[^()]*)\)")
_CHANGES_THE_UNIT = re.compile(r"(?i)^\(?(?:g|gauge|изб\.?)\)?$|[x×*/·] ?10|10\^|1e|000|thousand|million")


def column_key(name: str) -> str:
    """A name without what people vary: letter case, and spaces for underscores."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def heading_text(cell: str) -> str:
    """The cell on one line, without the mark that makes a header a comment."""
    return re.sub(r"^(?:#+|%|//) ?(?=\S)", "", " ".join(cell[:LONGEST_HEADING].split()))


def split_heading(cell: str, keys: Collection[str]) -> tuple[str, str]:
    """The name and unit in "mass [kg]", "mass (kg)", "mass, kg" or, for a known name, "mass / kg" and "mass_kg"."""
    text = heading_text(cell)
    name = re.split(r"[\[(,]", text, maxsplit=1)[0].strip()
    if column_key(name) not in keys:
        for gap in reversed(list(re.finditer(r" in | ?/ ?|[ _]", name))):
            if column_key(text[: gap.start()]) in keys and is_known_unit(text[gap.end() :]):
                return text[: gap.start()], text[gap.end() :]
    rest = _REMARK.sub("", text[len(name) :]).strip()
    if rest.startswith(",") and "[" not in rest:
        return name, rest[1:].strip()
    groups = list(re.finditer(r"\[([^\]]*)\]", rest)) or list(_BRACKETS.finditer(rest))
    if not groups:
        return (name, "") if not rest else (text, "")
    unit = next((group for group in groups if is_known_unit(group[1])), groups[0])
    after = rest[unit.end() :].strip()
    before = rest[: unit.start()].strip()
    others = [part for part in (before, after) if _CHANGES_THE_UNIT.search(part)]
    return name, " ".join([unit[1].strip(), *others])


def known_places(cells: Sequence[str], keys: Collection[str]) -> list[int]:
    """The cells that are headings with a known name."""
    return [
        place
        for place, cell in enumerate(cells[:MOST_COLUMNS])
        if cell
        and not IS_NUMBER.match(cell)
        and (column_key(heading_text(cell)) in keys or column_key(split_heading(cell, keys)[0]) in keys)
    ]


def find_header(rows: Sequence[Row], keys: Collection[str]) -> tuple[tuple[int, ...], int]:
    """The likeliest header among these rows, by its place, after a score that compares with other delimiters'.

    It has the most known names. Of several, it is the first that stands over numbers with no other between.
    """
    named = [known_places(cells, keys) for _, cells in rows]
    scores = []
    for place, (_, cells) in enumerate(rows):
        columns = named[place] or range(len(cells))[:MOST_COLUMNS]
        below = place + 1
        while below < min(len(rows), place + MOST_HEADER_ROWS) and not named[below]:
            if any(STARTS_AS_NUMBER.match(rows[below][1][n]) for n in columns if n < len(rows[below][1])):
                break
            below += 1
        over_numbers = below < min(len(rows), place + MOST_HEADER_ROWS) and not named[below]
        worded = not any(map(IS_NUMBER.match, cells))
        fits = len(cells) if over_numbers and len(cells) == len(rows[below][1]) else 0
        has_units = any(split_heading(cells[n], keys)[1] for n in named[place])
        is_near = bool(named[place]) or below == place + 1
        scores.append(((len(named[place]), worded and over_numbers and is_near, has_units, fits), -place))
    score, place = max(scores, default=((), 0))
    # A header that is repeated down the file starts the table where it first stands.
    return score, next((n for n, row in enumerate(rows) if row[1] == rows[-place][1]), 0)
