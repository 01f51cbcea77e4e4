"""What a presentation is made of. All text here is plain: whatever writes it out escapes it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple

from thermoq.results.records.record import Display, Estimate, Setting
from thermoq.results.wording import CHANCE, bare, convert, odds, roughly, show_estimate


class Reading(NamedTuple):
    """A number in full for a file, and rounded for a page."""

    value: float | None
    text: str
    low: float | None = None
    high: float | None = None


Cell = Reading | float | int | str | bool | None
"""None is a blank. Numbers are in the unit of their column, or of their row."""


class Column(NamedTuple):
    name: str
    unit: str = ""
    interval: bool = False
    """In a file it becomes three columns: the value, `low` and `high`."""
    badge: bool = False
    """Its words are states, which the page colours."""


@dataclass(frozen=True)
class Table:
    name: str
    """Of its CSV file, and of its data frame."""
    columns: Sequence[Column | str]
    rows: Sequence[Sequence[Cell]]
    title: str = ""
    note: str = ""
    about: Mapping[str, str] = field(default_factory=dict)
    """Columns that only the file has. Tables with one name that differ in these share a file."""

    @property
    def heads(self) -> list[Column]:
        return [Column(column) if isinstance(column, str) else column for column in self.columns]


@dataclass(frozen=True)
class Figure:
    title: str
    plot: dict[str, Any]
    """A Plotly figure: `data` and `layout`."""
    note: str = ""
    table: Table | None = None
    """Its numbers, which go to a file and not on the page."""
    wide: bool = False


@dataclass(frozen=True)
class Points:
    """Sentences, as a list."""

    sentences: Sequence[str]


Block = str | Points | Table | Figure


class Place(IntEnum):
    """Where a section stands among the others."""

    ANSWER = 1
    CAUTION = 2
    ANALYSIS = 3
    BACKGROUND = 4
    APPENDIX = 5
    """Folded away: it shows that a method worked, or that there was nothing to find."""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    place: Place = Place.ANALYSIS


@dataclass(frozen=True)
class Listing:
    """A few rows for the terminal, aligned."""

    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Brief:
    answer: Sequence[str]
    """Its part of the sentences that open the report."""
    lines: Sequence[str | Listing]
    """Its part of the terminal summary."""
    aside: Sequence[str] = ()
    """Sentences about other designs. They close the answer, so that nothing after them seems to be about those."""


def reading(value: Setting | None, display: Display, digits: int = 4) -> Cell:
    """An SI value as a cell."""
    return value if isinstance(value, str) else Reading(convert(value, display), bare(value, display, digits))


def chance_cell(chance: float | None) -> Cell:
    """In per cent, and as roughly as a sample of guessed ranges deserves."""
    return None if chance is None else Reading(convert(chance, CHANCE), roughly(chance).removesuffix(" %"))


def odds_reading(chance: float | None) -> Cell:
    """For a column of percentages, in which a small chance reads "1 in 2400"."""
    return Reading(convert(chance, CHANCE), odds(chance).removesuffix(" %"))


def interval(estimate: Estimate | None, display: Display) -> Cell:
    if estimate is None:
        return None
    value, low, high = (convert(end, display) for end in (estimate.value, estimate.low, estimate.high))
    return Reading(value, show_estimate(estimate, display, unit=False), low, high)


def converted(values: Sequence[Setting | None], display: Display) -> list[Setting | None]:
    return [value if isinstance(value, str) else convert(value, display) for value in values]
