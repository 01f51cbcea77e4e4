"""The smallest size that serves, and its margin over the nominal size."""

import re

from thermoq.results.chances import by_method
from thermoq.results.records.optimize import ConstraintState
from thermoq.results.records.run import RunRecord
from thermoq.results.records.size import Sizing
from thermoq.results.report import plots
from thermoq.results.report.displays import display_for, display_of, words_of
from thermoq.results.report.document import Brief, Cell, Column, Figure, Place, Section, Table, converted, reading
from thermoq.results.report.naming import condition_words, measure_words
from thermoq.results.report.ranges import range_sentence, sampled
from thermoq.results.report.sections import constraints
from thermoq.results.wording import CHANCE, convert, listed, percent, show, show_change, show_estimate, show_range


def _found(size: Sizing) -> float:
    return float(size.design[size.input])


def _variants(result: RunRecord, size: Sizing) -> dict[str, Sizing]:
    """The sizing for each choice of `for_each`, or else the only one, under no name."""
    if not (size.for_each and size.each):
        return {"": size}
    return {show(one.design[size.for_each], display_of(result, size.for_each)): one for one in size.each}


def brief(result: RunRecord) -> Brief | None:
    if (size := result.size) is None:
        return None
    display = display_of(result, size.input)
    found, words = show(_found(size), display), words_of(result, size.input)
    choice_words = words_of(result, size.for_each or "")
    if size.for_each:
        found += f", with {choice_words} = {show(size.design[size.for_each], display_of(result, size.for_each))}"
    if not size.feasible:
        span = f", {show_range(min(size.sizes), max(size.sizes), display, digits=4)}," if size.sizes else ""
        said = [f"No {words} in the range{span} serves; the nearest miss is {found}."]
        said += constraints.obstacles(result, size, size.blocking)
        return Brief(said, said)
    needs = listed(condition_words(result, state.text) for state in size.constraints)
    said = [f"The smallest {words} that {f'meets {needs}' if needs else 'serves'} is {found}."]
    if margin := _over_nominal(result, size):
        said.append(f"That is {margin}, which ignores uncertainty.")
    said += [
        f"On a fresh sample of {sampled(result)}, {_subject(result, state)} is "
        f"{show_estimate(fresh, display_for(result, state))}{by_method(state.method)}."
        for state in size.constraints
        if (fresh := state.interval)
    ]
    if len(size.constraints) > 1 and (binding := constraints.active(size)):
        said.append(f"The size is set by {listed(condition_words(result, text) for text in binding)}.")
    needed = [name for state in size.constraints if state.active for name in re.findall(r"\w+", state.text)]
    said += range_sentence(result, needed)
    others = [
        f"With {choice_words} = {choice}, {_alternative(result, other)}."
        for choice, other in _variants(result, size).items()
        if other.design != size.design
    ]
    return Brief(said, said, others)


def _subject(result: RunRecord, state: ConstraintState) -> str:
    measure = _measure(state)
    if state.quantity is None and measure.endswith(")"):
        return f"the chance of {condition_words(result, measure[measure.index('(') + 1 : -1])}"
    return measure if state.quantity is None else f"the {measure_words(result, measure)}"


def _alternative(result: RunRecord, size: Sizing) -> str:
    if not size.feasible:
        return f"no {words_of(result, size.input)} in the range serves"
    margin = _over_nominal(result, size)
    return f"it takes {show(_found(size), display_of(result, size.input))}{margin and ': '}{margin}"


def _over_nominal(result: RunRecord, size: Sizing) -> str:
    if size.nominal is None:
        return ""
    display, excess = display_of(result, size.input), _found(size) - size.nominal
    if not excess:
        return "also the nominal size" if any(state.interval for state in size.constraints) else ""
    # A share of a temperature would depend on its scale.
    amount = show_change(abs(excess), display) if size.margin is None or display.offset else percent(abs(size.margin))
    nominal = f"the nominal size, {show(size.nominal, display)}"
    return f"a margin of {amount} over {nominal}" if excess > 0 else f"{amount} under {nominal}"


def sections(result: RunRecord) -> list[Section]:
    if (size := result.size) is None:
        return []
    variants = _variants(result, size)
    drawn = [state for state in size.constraints if state.text in size.curves]
    numbers = _curve_table(result, size, drawn)
    display = display_of(result, size.input)
    rows: list[list[Cell]] = [
        [
            choice or size.input,
            reading(_found(one), display),
            None if one.nominal is None else reading(one.nominal, display),
            reading(one.margin, CHANCE, 3) if one.feasible and one.margin is not None and not display.offset else None,
            "feasible" if one.feasible else "not feasible",
        ]
        for choice, one in variants.items()
    ]
    columns = [
        Column(size.for_each or "input"),
        Column("size", display.unit),
        Column("nominal size", display.unit),
        Column("margin", CHANCE.unit),
        Column("state", badge=True),
    ]
    note = "The nominal size takes every uncertain input at its median."
    if not all(one.feasible for one in variants.values()):
        note += " Where none is feasible, the size is the nearest miss."
    return [
        Section(
            f"The smallest {words_of(result, size.input)}", [Table("size", columns, rows, note=note)], Place.ANSWER
        ),
        *constraints.section(result, size, "size-constraints"),
        Section("Sizing curves", [_curves(result, size, state, numbers) for state in drawn]),
    ]


def _curve_table(result: RunRecord, size: Sizing, drawn: list[ConstraintState]) -> Table:
    display = display_of(result, size.input)
    columns = [Column(size.for_each)] if size.for_each else []
    columns += [Column(size.input, display.unit), *(Column(s.text, display_for(result, s).unit) for s in drawn)]
    rows: list[list[Cell]] = []
    for choice, one in _variants(result, size).items():
        curves = [converted(one.curves.get(s.text, [None] * len(one.sizes)), display_for(result, s)) for s in drawn]
        points = zip(converted(one.sizes, display), *curves, strict=True)
        rows += [[choice, *point] if size.for_each else list(point) for point in points]
    return Table("size-curves", columns, rows)


def _curves(result: RunRecord, size: Sizing, state: ConstraintState, numbers: Table) -> Figure:
    across, up = display_of(result, size.input), display_for(result, state)
    measure = "probability" if state.quantity is None else _measure(state)
    variants = _variants(result, size)
    shapes = plots.rule("y", convert(state.bound, up), "limit", ink=plots.INK)
    traces = []
    for index, (choice, one) in enumerate(variants.items()):
        curve = converted(one.curves.get(state.text, []), up)
        name = f"{size.for_each} = {choice}" if size.for_each else measure
        traces.append(plots.line(converted(one.sizes, across), curve, name, index, showlegend=bool(choice)))
        if one.nominal != _found(one):
            named = "" if len(shapes) > 1 else "nominal size"
            shapes += plots.rule("x", convert(one.nominal, across), named, dash="dot")
    for name, feasible, symbol in (("size found", True, "circle"), ("nearest miss", False, "x")):
        if marked := [one for one in variants.values() if one.feasible == feasible]:
            values = [s.value for one in marked for s in one.constraints if s.text == state.text]
            at = converted([_found(one) for one in marked], across), converted(values, up)
            traces.append(plots.dots(*at, name, color=plots.INK, size=10, symbol=symbol))
    x = plots.axis(plots.titled(size.input, across), **plots.scale_for(converted(size.sizes, across)))
    figure = plots.plot(traces, x, plots.axis(plots.titled(measure, up)), shapes=shapes, showlegend=True)
    return Figure(state.text, figure, table=numbers)


def _measure(state: ConstraintState) -> str:
    """The side of the constraint that varies, such as `p95(duration)`."""
    if state.quantity is None:
        return event[0] if (event := re.search(r"[Pp]\s*\(.*\)", state.text)) else "the probability"
    sides = re.split("[<>=≤≥]+", state.text)
    return next((side.strip() for side in sides if state.quantity in side), state.text)
