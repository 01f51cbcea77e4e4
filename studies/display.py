"""A model's declarations and charts, in the form that a result keeps them."""

from thermoq.models.charts import Chart, Lines
from thermoq.models.declaration import Quantity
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
