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
    Place,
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
    found += f", with {_choice(result, size.for_each, size)}" if size.for_each else ""
    said = [f"The smallest {size.input} that {f'meets {needs}' if needs else 'serves'} is {found}."]
    if over := _over_nominal(result, size):
        nominal = show(size.nominal, display)
        said.append(f"That is {over} the nominal size, {nominal}, which ignores uncertainty.")
    elif size.nominal == size.design.get(size.input) and any(state.interval for state in size.constraints):
        said.append("That is also the nominal size, which ignores uncertainty.")
    said += [
        f"On a fresh sample, {_measure(state)} is {show_estimate(fresh, display_for(result, state))}."
        for state in size.constraints
        if (fresh := state.interval)
    ]
    if len(size.constraints) > 1 and (binding := constraints.active(size)):
        said.append(f"The size is set by {listed(binding)}.")
    said += [_alternative(result, size.for_each or "", each) for each in size.each if each.design != size.design]
    return Brief(said, said)


def _choice(result: Result, name: str, size: Sizing) -> str:
    return f"{name} = {show(size.design.get(name), display_of(result, name))}"


def _alternative(result: Result, name: str, size: Sizing) -> str:
    if not size.feasible:
        return f"With {_choice(result, name, size)}, no {size.input} in the range serves."
    display, over = display_of(result, size.input), _over_nominal(result, size)
    margin = f", {over} its nominal {show(size.nominal, display)}" if over else ""
    return f"With {_choice(result, name, size)} it is {show(size.design.get(size.input), display)}{margin}."


def _each(result: Result, size: Sizing) -> Table:
    name, display = size.for_each or size.input, display_of(result, size.input)
    rows: list[list[Cell]] = [
        [
            reading(each.design.get(name), display_of(result, name)),
            reading(each.design.get(size.input) if each.feasible else None, display),
            reading(each.nominal, display),
            reading(None if display.offset else each.margin, CHANCE, 3),
        ]
        for each in size.each
    ]
    heads = [(name, display_of(result, name).unit), (size.input, display.unit), ("nominal", display.unit)]
    return Table("size-each", [*(Column(*head) for head in heads), Column("margin", CHANCE.unit)], rows)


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
        Section("The size", [table, _each(result, size)], Place.ANSWER),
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
