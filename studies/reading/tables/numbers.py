"""What a column's numbers mean together: its decimal sign, and the codes that stand for no reading."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats
from thermoq.studies.reading.tables.cells import Exact

FAR = 3
"""A code such as 9999 is a sentinel if it is this many times the size of every true value."""
FEWEST_TO_STAND_OUT = 5
"""Among fewer different values than this, none can be said to stand apart."""

# Loggers write nines, the ends of a 16-bit integer, or the largest number that they have.
_NINES = [float("9" * digits + end) for digits in range(3, 9) for end in ("", ".9", ".99", ".999")]
_ENDS = [end / 10**decimals for end in (32767, 32768, 65535, 2147483647, 2147483648) for decimals in range(3)]
_CODES = [*_NINES, *_ENDS, 6999, 7999, 8888, 888.88, 999.25]
SENTINELS = np.array([*_CODES, *(-code for code in _CODES), -99, -99.9, -99.99, -273.15, -459.67])
OVERFLOW = 1e30

_ONES = str.maketrans("23456789", "1" * 8)
_DIGITS = re.compile(
    r"[-−+]? ?([0-9][0-9 '’\u00a0\u202f.,]{0,40}?[0-9]|[0-9])(?:[eE][-+]?[0-9]+)?(?: ?[^\W\d].*| ?[°%].*)?\Z"
)
EITHER = re.compile(r"[-−+]? ?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,]|[eE][-+]?[0-9])")
"""1,250 and 1.250 may each be a fraction, or a thousand and more."""
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?\Z")


class Marks(NamedTuple):
    """The signs that some numbers show beyond doubt."""

    decimal: set[str]
    thousands: set[str]


def shapes(cells: Iterable[str]) -> set[str]:
    """How the cells are written, with 1 for any digit but 0. A long column has only a few shapes to look at."""
    return set("\n".join(cell for cell in cells if type(cell) is not Exact).translate(_ONES).split("\n"))


def marks_shown(cells: Iterable[str]) -> Marks:
    marks = Marks(set(), set())
    for cell in cells:
        number = None if EITHER.match(cell) else _DIGITS.match(cell)
        if number is None or re.match("0[0-9]", number[1]):  # 01.03 is a date
            continue
        signs = re.findall("[.,]", number[1])
        if len(signs) == 1:
            marks.decimal.add(signs[0])
        elif _GROUPED.match(number[1]):
            marks.thousands.add(signs[0])
            marks.decimal.add("." if signs[0] == "," else ",")
    return marks


def meaning_of_mark(mark: str, column: Collection[str], in_file: Marks, delimiter: str) -> tuple[str, bool]:
    """Whether the mark in 1,250 is "decimal", "thousands" or "" for unknown; and whether that is certain.

    The shapes of the column's other numbers decide; failing them, the file's; failing those, the delimiter.
    """
    own = marks_shown(column)
    doubtful = [match[0] for cell in column if (match := EITHER.match(cell))]
    whole = [int(cell.lstrip("-+")) for cell in column if re.fullmatch("[-+]?[1-9][0-9]{0,2}", cell)]
    for shown in (own, in_file):
        if shown.decimal == {mark}:
            return "decimal", True
        if shown.thousands == {mark} and mark not in shown.decimal:
            return "thousands", True
        if shown.decimal:
            is_thousands = shown is in_file and mark not in shown.decimal and max(whole, default=0) >= 100
            return "thousands" if is_thousands else "", False
    if mark == "." and delimiter == ",":
        return "decimal", True
    # A program that writes 300 with no decimals writes 1.02, and not 1.020.
    if whole and (max(whole) >= 100 or any(number.endswith("0") for number in doubtful)):
        return "", False
    return "decimal" if (mark == ",") == (delimiter == ";") else "", False


def sentinels(numbers: Floats) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which of the numbers, as typed, are codes for no reading; and which of the others may be."""
    coded = np.isin(numbers, SENTINELS) | (np.abs(numbers) >= OVERFLOW)
    true = numbers[~coded & ~np.isnan(numbers)]
    if not true.size:
        return coded & (numbers <= -999), coded & (numbers > -999)
    far = coded & np.where(numbers < 0, numbers / FAR < min(true.min(), 0), numbers / FAR > np.abs(true).max())
    far &= (np.abs(numbers) < OVERFLOW) | (np.abs(true).max() < OVERFLOW**0.5)
    outside = (np.abs(numbers) < OVERFLOW) & ((numbers < true.min()) | (numbers > true.max()))
    return far, (coded & ~far & outside) | np.isin(numbers, _lone_ends(np.unique(true)))


def _lone_ends(values: Floats) -> list[float]:
    """The lowest or the highest of these ascending values, if it lies far from all the rest: a code that we lack."""
    if len(values) < FEWEST_TO_STAND_OUT:
        return []

    def lone(scale: Floats, times: float) -> NDArray[np.bool_]:
        return np.array([scale[1] - scale[0], scale[-1] - scale[-2]]) > times * float(scale[-2] - scale[1])

    # In a series such as 1, 10, 100, 1000 the last is far from the rest, but not in ratio.
    is_lone = lone(values, FAR) & (lone(np.log(values), 1) if values[0] > 0 else True)
    return list(values[[0, -1]][is_lone])
