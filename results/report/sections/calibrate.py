"""Inputs fitted to measurements, and how well the model then fits them."""

import itertools

from thermoq.results.records.calibrate import Calibration, Fit
from thermoq.results.records.run import RunRecord
from thermoq.results.report import plots
from thermoq.results.report.displays import display_of
from thermoq.results.report.document import (
    Block,
    Brief,
    Cell,
    Column,
    Figure,
    Listing,
    Points,
    Section,
    Table,
    converted,
    interval,
)
from thermoq.results.wording import PLAIN, as_spread, convert, counted, listed, show, show_estimate


def _doubts(study: Calibration) -> list[str]:
    return [
        f"The data cannot tell {listed(names)} apart." if len(names) > 1 else f"The data say nothing of {names[0]}."
        for names in study.inseparable
    ]


def brief(result: RunRecord) -> Brief | None:
    if (study := result.calibrate) is None:
        return None
    rows = [[name, show_estimate(value, display_of(result, name))] for name, value in study.parameters.items()]
    count = counted(sum(len(fit.measured) for fit in study.fits.values()), "measurement")
    opening = f"Fitted to {count} in {study.data}, with 95 % intervals:"
    answer = f"{opening} {listed(f'{name} = {value}' for name, value in rows)}."
    return Brief([answer, *_doubts(study)], [opening, Listing(rows), *(study.findings or _doubts(study))])


def sections(result: RunRecord) -> list[Section]:
    if (study := result.calibrate) is None:
        return []
    rows: list[list[Cell]] = []
    for name, value in study.parameters.items():
        display = display_of(result, name)
        rows.append([name, interval(value, display), display.unit, display.meaning])
    columns: list[Column | str] = ["input", Column("fitted", interval=True), "unit", "meaning"]
    blocks: list[Block] = [
        Points(study.findings or _doubts(study)),
        Table("calibrate", columns, rows, title=f"Fitted to {study.data}, with 95 % intervals"),
    ]
    for output, fit in study.fits.items():
        blocks += _figures(output, fit)
    pairs: list[list[Cell]] = [
        [one, other, convert(study.correlations[f"{one},{other}"], PLAIN)]
        for one, other in itertools.permutations(study.parameters, 2)
        if f"{one},{other}" in study.correlations
    ]
    note = "Near 1 or -1, a change in one input can be made up by the other."
    blocks.append(Table("calibrate-correlations", ["input", "with", "correlation"], pairs, "Correlations", note))
    return [Section("Calibration", blocks)]


def _figures(output: str, fit: Fit) -> list[Block]:
    display, spread = fit.display, as_spread(fit.display)
    measured, fitted = converted(fit.measured, display), converted(fit.predicted, display)
    residuals = converted([seen - model for seen, model in zip(fit.measured, fit.predicted, strict=True)], spread)
    columns = {
        Column("line"): list(fit.rows),
        Column("measured", display.unit): measured,
        Column("fitted", display.unit): fitted,
        Column("residual", spread.unit): residuals,
    }
    if fit.against:
        against = fit.against_display or PLAIN
        x = converted(fit.against_values, against)
        columns[Column(fit.against, against.unit)] = x
        x_axis = plots.axis(plots.titled(fit.against, against))
        if choices := list(dict.fromkeys(value for value in x if isinstance(value, str))):
            x, x_axis = [choices.index(str(value)) for value in x], plots.names_axis(choices, fit.against)
        model = plots.dots(x, fitted, "fitted model", color=plots.VERMILION, symbol="cross-thin-open")
    else:
        x, x_axis = fitted, plots.axis(plots.titled(f"fitted {output}", display))
        ends = converted([min(fit.predicted), max(fit.predicted)], display)
        model = plots.line(ends, ends, "perfect fit", 1)
    table = Table(f"residuals-{output}", list(columns), list(zip(*columns.values(), strict=True)))
    seen = plots.dots(x, measured, "measured", symbol="circle-open", size=8)
    agreement = plots.plot([seen, model], x_axis, plots.axis(plots.titled(output, display)))
    band = [
        *plots.rule("y", 0, dash="solid"),
        *plots.rule("y", convert(2 * fit.noise, spread), "twice the noise"),
        *plots.rule("y", convert(-2 * fit.noise, spread)),
    ]
    misses = plots.dots(x, residuals, "residual") | {"hovertext": [f"line {row}" for row in fit.rows]}
    y_axis = plots.axis(plots.titled("measured less fitted", spread))
    scatter = plots.plot([misses], x_axis, y_axis, shapes=band, showlegend=True)
    note = f"The noise is {show(fit.noise, spread, digits=3)}. A pattern points to a fault in the model."
    return [
        Figure(f"Measured and fitted {output}", agreement, table=table),
        Figure(f"Residuals of {output}", scatter, note, table),
    ]
