"""The equipment of one case: a sketch, and a data sheet."""

from typing import Literal

from thermoq.results.records.record import Display, Record, Setting


class Mark(Record):
    kind: Literal["box", "circle", "polygon", "line", "arrow", "label", "dimension"]
    points: list[tuple[float, float]]
    """On the page, with y running down. A box has two opposite corners."""
    material: Literal["plain", "hot", "cold", "bath", "metal", "insulation"] = "plain"
    size: float = 0.0
    """A radius, a line's width, or how far a dimension stands off."""
    text: str = ""
    anchor: Literal["start", "middle", "end"] = "middle"


class Sketch(Record):
    title: str
    note: str = ""
    width: float
    height: float
    marks: list[Mark]


class Entry(Record):
    label: str
    values: list[Setting | None]
    display: Display


class DataTable(Record):
    """One part of a data sheet. Each entry has a value for each column."""

    title: str
    columns: list[str]
    entries: list[Entry]
    note: str = ""
