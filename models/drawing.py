"""A sketch of the equipment and its data sheet, as data. The report sets them without knowing the model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from thermoq.models.declaration import Input, Quantity

Point = tuple[float, float]
Material = Literal["plain", "hot", "cold", "bath", "metal", "insulation"]
"""What a shape is made of, or a line carries. The report chooses its colour."""
Anchor = Literal["start", "middle", "end"]

WIDTH = 720
"""Of every sketch. Text is 12 high and about 6.3 wide a letter. y runs down the page."""


class Mark(NamedTuple):
    kind: Literal["box", "circle", "polygon", "line", "arrow", "label", "dimension"]
    points: Sequence[Point]
    material: Material = "plain"
    size: float = 0.0
    """A radius, a line's width, or how far a dimension stands off."""
    text: str = ""
    anchor: Anchor = "middle"


@dataclass
class Sketch:
    """Later marks cover earlier ones."""

    title: str
    height: float = 240
    note: str = "Not to scale."
    marks: list[Mark] = field(default_factory=list)

    def box(self, corner: Point, opposite: Point, material: Material = "plain", *, radius: float = 0) -> None:
        self.marks.append(Mark("box", (corner, opposite), material, radius))

    def circle(self, centre: Point, radius: float, material: Material = "plain") -> None:
        self.marks.append(Mark("circle", (centre,), material, radius))

    def polygon(self, points: Sequence[Point], material: Material = "plain") -> None:
        self.marks.append(Mark("polygon", points, material))

    def line(self, points: Sequence[Point], material: Material = "plain", *, width: float = 1) -> None:
        self.marks.append(Mark("line", points, material, width))

    def arrow(self, points: Sequence[Point], material: Material = "plain", *, width: float = 2) -> None:
        """A pipe or a flow, with its head at the last point."""
        self.marks.append(Mark("arrow", points, material, width))

    def label(self, at: Point, text: str, anchor: Anchor = "middle", material: Material = "plain") -> None:
        """`at` is on the first line's baseline. Further lines follow 15 lower, and the first is then a heading."""
        self.marks.append(Mark("label", (at,), material, text=text, anchor=anchor))

    def dimension(self, start: Point, end: Point, text: str, *, offset: float = 0) -> None:
        """A level or upright dimension line, `offset` below or to the right of the points that it measures."""
        self.marks.append(Mark("dimension", (start, end), size=offset, text=text))


class Entry(NamedTuple):
    """A row of a data sheet: one value for each column, in SI or as text."""

    label: str
    values: Sequence[float | str]
    quantity: Quantity = Quantity("")


class DataTable(NamedTuple):
    """One part of a data sheet, such as the duty with a column for each side."""

    title: str
    entries: Sequence[Entry]
    columns: Sequence[str] = ("value",)
    note: str = ""


@dataclass(frozen=True)
class Solved:
    """The inputs and outputs of one case that has a solution."""

    values: Mapping[str, float]
    quantities: Mapping[str, Quantity]

    def __getitem__(self, name: str) -> float:
        """In SI."""
        return self.values[name]

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def text(self, name: str) -> str:
        """As people read it: "24 mm", or a choice by name."""
        quantity, value = self.quantities[name], self.values[name]
        whole_figures = len(f"{abs(quantity.scale.from_si(value)):.0f}")
        return quantity.show(value, digits=max(4, whole_figures))

    def counted(self, name: str, noun: str) -> str:
        return f"{self.text(name)} {noun}{'' if self[name] == 1 else 's'}"

    def entry(self, label: str, *names: str) -> Entry:
        """A row of these inputs or outputs, in the unit of the first."""
        declared = [self.quantities[name] for name in names]
        values = [
            one.decode(self[name]) if isinstance(one, Input) else self[name]
            for name, one in zip(names, declared, strict=True)
        ]
        return Entry(label, values, declared[0])


SketchMaker = Callable[[Solved], Sketch]
DataSheetMaker = Callable[[Solved], Sequence[DataTable]]
