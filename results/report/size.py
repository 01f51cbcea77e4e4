"""The smallest size that serves, and its margin over the nominal size."""

import re

from thermoq.results.optimize import ConstraintState
from thermoq.results.report import constraints, plots
from thermoq.results.report.displays import display_for, display_of
from thermoq.results.report.document import (
    Block,
    Brief,
    Cell,
    Column,
    Figure,
    Section,
    Table,
    converted,
    reading,
)
from thermoq.results.result import Result
from thermoq.results.size import Sizing
from thermoq.results.wording import CHANCE, convert, listed, percent, show, show_change, show_estimate


def brief(result: Result) -> Brief | None:
    if (size := result.size) is None:
        return None
    display = display_of(result, size.input)
    found = show(size.design.get(size.input), display)
    if not size.feasible:
        span = (
            f", {show(min(size.sizes), display)} to {show(max(size.sizes), display)}," if size.sizes else ""
        )
        said = [f"No {size.input} in the range{span} serves; the nearest miss is {found}."]
        said += constraints.obstacles(result, size, size.blocking)
        return Brief(said, said)
    needs = listed(state.text for state in size.constraints)
    said = [f"The smallest {size.input} that {f'meets {needs}' if needs else 'serves'} is {found}."]
    if over := _over_nominal(result, size):
        nominal = show(size.nominal, display)
        said.append(f"That is {over} the nominal size, {nominal}, which ignores uncertainty.")
    said += [
        f"On a fresh sample, {_measure(state)} is {show_estimate(fresh, display_for(result, state))}."
        for state in size.constraints
        if (fresh := state.interval)
    ]
    if len(size.constraints) > 1 and (binding := constraints.active(size)):
        said.append(f"The size is set by {listed(binding)}.")
    return Brief(said, said)


def _over_nominal(result: Result, size: Sizing) -> str | None:
    found, display = size.design.get(size.input), display_of(result, size.input)
    if size.nominal is None or not isinstance(found, int | float) or found == size.nominal:
        return None
    if size.margin is None or display.offset:
        amount = show_change(abs(found - size.nominal), display)
    else:
        amount = percent(abs(size.margin))
    return f"a margin of {amount} over" if found > size.nominal else f"{amount} under"


def sections(result: Result) -> list[Section]:
    if (size := result.size) is None:
        return []
    display = display_of(result, size.input)
    found = reading(size.design.get(size.input), display)
    rows: list[list[Cell]] = [
        ["smallest that serves" if size.feasible else "nearest miss", found, display.unit]
    ]
    if size.nominal is not None:
        rows.append(["nominal", reading(size.nominal, display), display.unit])
    if size.margin is not None and size.feasible and not display.offset:
        rows.append(["margin over nominal", reading(size.margin, CHANCE, 3), CHANCE.unit])
    table = Table("size", [size.input, "value", "unit"], rows)
    drawn = [state for state in size.constraints if state.text in size.curves]
    columns = [
        Column(size.input, display.unit),
        *(Column(s.text, display_for(result, s).unit) for s in drawn),
    ]
    curves = [converted(size.curves[state.text], display_for(result, state)) for state in drawn]
    numbers = Table("size-curves", columns, list(zip(converted(size.sizes, display), *curves, strict=True)))
    figures: list[Block] = [_curve(result, size, state, numbers) for state in drawn]
    return [
        Section("The size", [table], before_warnings=True),
        *constraints.section(result, size, "size-constraints"),
        Section("Sizing curves", figures),
    ]


def _curve(result: Result, size: Sizing, state: ConstraintState, numbers: Table) -> Figure:
    across, up = display_of(result, size.input), display_for(result, state)
    measure = "probability" if state.quantity is None else _measure(state)
    sizes = converted(size.sizes, across)
    shapes = plots.rule("y", convert(state.bound, up), "limit", ink=plots.VERMILION)
    found = size.design.get(size.input)
    if size.nominal != found:
        shapes += plots.rule("x", convert(size.nominal, across), "nominal size", dash="dot")
    name = "size found" if size.feasible else "nearest miss"
    traces = [
        plots.line(sizes, converted(size.curves[state.text], up), measure, showlegend=False),
        plots.dots(converted([found], across), converted([state.value], up), name, color=plots.INK, size=10),
    ]
    x = plots.axis(plots.titled(size.input, across), **plots.scale_for(sizes))
    figure = plots.plot(traces, x, plots.axis(plots.titled(measure, up)), shapes=shapes, showlegend=True)
    return Figure(state.text, figure, table=numbers)


def _measure(state: ConstraintState) -> str:
    """The side of the constraint that varies, such as `p95(duration)`."""
    if state.quantity is None:
        return event[0] if (event := re.search(r"[Pp]\s*\(.*\)", state.text)) else "the probability"
    sides = re.split("[<>=≤≥]+", state.text)
    return next((side.strip() for side in sides if state.quantity in side), state.text)
