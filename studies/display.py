"""A model's declarations and charts, in the form that a result keeps them."""

from typing import Any

from thermoq.models.batch import Batch, Values
from thermoq.models.charts import Chart, Lines
from thermoq.models.declaration import Quantity
from thermoq.models.drawing import WIDTH, DataTable, Sketch, Solved
from thermoq.models.model import Model
from thermoq.results.records import drawing
from thermoq.results.records.case import BarChart, LineChart
from thermoq.results.records.record import Display


def display_of(quantity: Quantity) -> Display:
    factor, offset = quantity.scale
    return Display(
        unit=quantity.shown_unit, factor=factor, offset=offset, meaning=quantity.meaning, words=quantity.words
    )


def chart_record(chart: Chart) -> LineChart | BarChart:
    if isinstance(chart, Lines):
        return LineChart(
            title=chart.title,
            note=chart.note,
            x_name=chart.x_name,
            x_display=display_of(chart.x_quantity),
            x=chart.x.tolist(),
            y_name=chart.y_name,
            y_display=display_of(chart.y_quantity),
            curves={name: curve.tolist() for name, curve in chart.curves.items()},
        )
    bars: dict[str, dict[str, float | None]] = {
        bar: {part: float(value) for part, value in parts.items()} for bar, parts in chart.bars.items()
    }
    return BarChart(title=chart.title, note=chart.note, name=chart.name, display=display_of(chart.quantity), bars=bars)


def drawings(model: Model, values: Values, batch: Batch) -> dict[str, Any]:
    """The `sketch` and `data_sheet` of the one case in `batch`, where the model has them and the case a solution."""
    if batch.reason(0):
        return {}
    numbers = {name: float(value) for name, value in model.complete(values).items()}
    numbers |= {name: float(column[0]) for name, column in batch.outputs.items()}
    case = Solved(numbers, {**model.inputs, **model.outputs})
    return {
        "sketch": _sketch_record(model.sketch(case)) if model.sketch else None,
        "data_sheet": [_table_record(table) for table in model.data_sheet(case)] if model.data_sheet else [],
    }


def _sketch_record(sketch: Sketch) -> drawing.Sketch:
    marks = [drawing.Mark(**mark._asdict()) for mark in sketch.marks]
    return drawing.Sketch(title=sketch.title, note=sketch.note, width=WIDTH, height=sketch.height, marks=marks)


def _table_record(table: DataTable) -> drawing.DataTable:
    entries = [
        drawing.Entry(label=entry.label, values=list(entry.values), display=display_of(entry.quantity))
        for entry in table.entries
    ]
    return drawing.DataTable(title=table.title, columns=list(table.columns), entries=entries, note=table.note)
