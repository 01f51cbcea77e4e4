"""The case that a run ends on: its inputs and where they came from, its outputs, and the model's charts of it."""

from typing import Literal

from thermoq.results.records.drawing import DataTable, Sketch
from thermoq.results.records.record import Display, Number, Record, Setting


class InputRecord(Record):
    value: Setting
    origin: Literal["user", "printed", "assumed", "model", "searched", "fitted"]
    """`model` is a default in the user's own model; `searched` was set by a search, `fitted` by calibration."""
    varied: str = ""
    """Its design range or its distribution, in words."""


class LineChart(Record):
    kind: Literal["lines"] = "lines"
    title: str
    note: str = ""
    x_name: str
    x_display: Display
    x: list[Number]
    y_name: str
    y_display: Display
    curves: dict[str, list[Number]]


class BarChart(Record):
    """Stacked bars: `bars[bar][part]`."""

    kind: Literal["bars"] = "bars"
    title: str
    note: str = ""
    name: str
    display: Display
    bars: dict[str, dict[str, Number]]


class Case(Record):
    """The design found, or else the starting one, with uncertain inputs at their medians."""

    inputs: dict[str, InputRecord]
    outputs: dict[str, Number]
    reason: str | None = None
    """Why it has no solution."""
    charts: list[LineChart | BarChart] = []
    sketch: Sketch | None = None
    data_sheet: list[DataTable] = []
