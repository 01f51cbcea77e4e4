"""The case that a run ends on: its outputs, and the model's own charts of it."""

from thermoq.results.case import BarChart, LineChart
from thermoq.results.report import plots
from thermoq.results.report.displays import display_of
from thermoq.results.report.document import (
    Block,
    Brief,
    Cell,
    Column,
    Figure,
    Listing,
    Section,
    Table,
    converted,
    reading,
)
from thermoq.results.report.optimum import design_name
from thermoq.results.result import Result
from thermoq.results.wording import convert, listed, sentence, show

MOST_HEADLINES = 6


def case_name(result: Result) -> str:
    if result.size:
        return "size found" if result.size.feasible else "nearest miss"
    if result.optimize:
        return design_name(result.optimize)
    return "fitted case" if result.calibrate else "base case"


def headlines(result: Result) -> dict[str, str]:
    """The few outputs that stand for the case, with their units."""
    if result.case is None or result.case.reason:
        return {}
    outputs = result.case.outputs
    names = [name for name in result.headline if name in outputs] or list(outputs)[:MOST_HEADLINES]
    return {name: show(outputs[name], display_of(result, name)) for name in names}


def brief(result: Result) -> Brief | None:
    if result.case is None:
        return None
    search = result.size or result.optimize
    if result.case.reason:
        if search and search.reason:
            return None  # The search has said so.
        said = [sentence(f"The {case_name(result)} has no solution: {result.case.reason}")]
        return Brief(said, said)
    values = headlines(result)
    alone = not (
        search or result.calibrate or result.sobol or result.morris or result.propagate or result.sweep
    )
    gives = f"The {case_name(result)} gives {listed(f'{name} = {value}' for name, value in values.items())}."
    return Brief([gives] if alone else [], [f"The {case_name(result)} gives:", Listing(list(values.items()))])


def sections(result: Result) -> list[Section]:
    if (case := result.case) is None:
        return []
    title = f"The {case_name(result)} in detail"
    if case.reason:
        return [Section(title, [sentence(f"It has no solution: {case.reason}")])]
    blocks: list[Block] = [_lines(c) if isinstance(c, LineChart) else _bars(c) for c in case.charts]
    rows: list[list[Cell]] = []
    for name, value in case.outputs.items():
        display = display_of(result, name)
        rows.append([name, reading(value, display), display.unit, display.meaning])
    note = "Uncertain inputs, if there are any, are at their medians."
    blocks.append(Table("outputs", ["output", "value", "unit", "meaning"], rows, "Every output", note))
    return [Section(title, blocks)]


def _lines(chart: LineChart) -> Figure:
    x = converted(chart.x, chart.x_display)
    curves = {name: converted(values, chart.y_display) for name, values in chart.curves.items()}
    figure = plots.plot(
        [plots.line(x, values, name, index) for index, (name, values) in enumerate(curves.items())],
        plots.axis(plots.titled(chart.x_name, chart.x_display), **plots.scale_for(x)),
        plots.axis(plots.titled(chart.y_name, chart.y_display)),
    )
    columns = [
        Column(chart.x_name, chart.x_display.unit),
        *(Column(name, chart.y_display.unit) for name in curves),
    ]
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
        plots.names_axis(list(chart.bars), width=16, autorange="reversed"),
        barmode="relative",  # A negative part stacks leftwards, and hides nothing.
        bargap=0.45,
        showlegend=len(parts) > 1,
    )
    columns = [Column("bar"), *(Column(part, chart.display.unit) for part in parts)]
    table = Table(
        f"chart-{chart.title.lower()}", columns, list(zip(chart.bars, *lengths.values(), strict=True))
    )
    return Figure(chart.title, figure, chart.note, table)
