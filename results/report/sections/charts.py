"""The model's own charts of the case that a run ends on."""

from thermoq.results.records.case import BarChart, LineChart
from thermoq.results.records.run import RunRecord
from thermoq.results.report import plots
from thermoq.results.report.document import Column, Figure, Section, Table, converted
from thermoq.results.report.sections.case import case_name, case_place
from thermoq.results.wording import convert


def sections(result: RunRecord) -> list[Section]:
    charts = result.case.charts if result.case else []
    figures = [_lines(chart) if isinstance(chart, LineChart) else _bars(chart) for chart in charts]
    return [Section(f"The {case_name(result)} in detail", figures, case_place(result))]


def _lines(chart: LineChart) -> Figure:
    x = converted(chart.x, chart.x_display)
    curves = {name: converted(values, chart.y_display) for name, values in chart.curves.items()}
    figure = plots.plot(
        [plots.line(x, values, name, index) for index, (name, values) in enumerate(curves.items())],
        plots.axis(plots.titled(chart.x_name, chart.x_display), **plots.scale_for(x)),
        plots.axis(plots.titled(chart.y_name, chart.y_display)),
    )
    columns = [Column(chart.x_name, chart.x_display.unit), *(Column(name, chart.y_display.unit) for name in curves)]
    table = Table(f"chart-{chart.title.lower()}", columns, list(zip(x, *curves.values(), strict=True)))
    return Figure(chart.title, figure, chart.note, table)


def _bars(chart: BarChart) -> Figure:
    parts = list(dict.fromkeys(part for bar in chart.bars.values() for part in bar))
    lengths = {part: [convert(bar.get(part), chart.display) for bar in chart.bars.values()] for part in parts}
    traces = [
        plots.bars(list(range(len(chart.bars))), lengths[part], part, plots.colour(index))
        for index, part in enumerate(parts)
    ]
    for trace in traces:
        trace["marker"]["line"] = {"color": "white", "width": 1}
    figure = plots.plot(
        traces,
        plots.axis(plots.titled(chart.name, chart.display), zeroline=True, zerolinecolor=plots.GREY),
        plots.rows_axis(list(chart.bars), width=16),
        barmode="relative",  # A negative part stacks leftwards, and hides nothing.
        bargap=0.45,
        showlegend=len(parts) > 1,
    )
    columns = [Column("bar"), *(Column(part, chart.display.unit) for part in parts)]
    table = Table(f"chart-{chart.title.lower()}", columns, list(zip(chart.bars, *lengths.values(), strict=True)))
    return Figure(chart.title, figure, chart.note, table)
