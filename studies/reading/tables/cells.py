"""What one cell may be, and how rows are named in a message."""

import re
from collections.abc import Sequence

Row = tuple[int, list[str]]
"""Its line in the file or its row on the sheet, and its cells less the empty ones at the end."""

MOST_LINES_NAMED = 8

STARTS_AS_NUMBER = re.compile(r"[-−+]?[.,]?[0-9](?!/[^0-9])")
IS_NUMBER = re.compile(r"[-−+]?[.,]?[0-9][0-9., ]{0,40}(?:[eE][-+]?[0-9]{1,3})?\Z")
IS_GAP = re.compile(
    r"(?i)(?:[-–—_?*#.]*|#?n[./]?[av]\.?|n[./]?d\.?|<na>|-?nan|nat|null|none|nil|[-+]?inf|missing|no ?(?:data|value)|"
    r"k\.? ?a\.?|#?н[./]?д\.?|нет(?: данных)?|#[^\s]{2,12}[!?]|err(?:or)?|err:[0-9]+|bad(?: input)?|invalid|offline|"
    r"[-+]?over(?:range)?|[-+]?ol|\+{3,}|-?1\.#(?:qnan|ind|inf)0*|i/o timeout|comm fail|calc failed|shutdown)\Z"
)


class Exact(str):
    """A cell that a workbook holds as a number, so that its point is no thousands separator."""

    __slots__ = ()


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def lines_named(lines: Sequence[int]) -> str:
    """Such as "lines 4, 9 and 2 more"."""
    more = f" and {len(lines) - MOST_LINES_NAMED} more" if len(lines) > MOST_LINES_NAMED else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:MOST_LINES_NAMED]))}{more}"
