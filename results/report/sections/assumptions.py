"""What the answer rests on: the ranges that our assumptions leave, and the inputs that would narrow them."""

from thermoq.results.records.assumptions import Assumptions
from thermoq.results.records.run import RunRecord
from thermoq.results.report.displays import display_of
from thermoq.results.report.document import (
    Block,
    Brief,
    Cell,
    Column,
    Place,
    Reading,
    Section,
    Table,
    chance_cell,
    reading,
)
from thermoq.results.report.naming import condition_words, glossary
from thermoq.results.report.ranges import ranges, unknowns
from thermoq.results.report.sections import undefined
from thermoq.results.wording import CHANCE, convert, digits_to_part, listed, percent, roughly, sentence, show_range

TITLE = "What the answer rests on"
DIGITS = 3
"""A range of guesses deserves no more, unless its ends would print alike."""
MOST_DRIVERS = 3
LEAST_DRIVER = 0.05
SAMPLING_ERROR = 0.015
"""A chance that falls short of the one asked for by less than this may only be the samples' noise."""


def brief(result: RunRecord) -> Brief | None:
    if (found := result.assumptions) is None or found.undefined_share == 1:
        return None
    said = [*_chances(result, found), *_undefined(found)]
    if found.measure_first:
        said.append(f"Measure or state first: {listed(_plausible(result, found, n) for n in found.measure_first)}.")
    return Brief(said, said) if said else None


def _plausible(result: RunRecord, found: Assumptions, name: str) -> str:
    """By its name in a study, since the reader is to write it there."""
    return f"{name} ({show_range(found.inputs[name].low, found.inputs[name].high, display_of(result, name))})"


def _chances(result: RunRecord, found: Assumptions) -> list[str]:
    """Where the search already judged an event over the same inputs, its own figure stands, unless ours is worse."""
    plain = [chance for chance in found.constraints if chance.wanted is None]
    limits: dict[str, list[str]] = {}
    for one in sorted(plain, key=lambda chance: chance.probability):
        limits.setdefault(roughly(one.probability), []).append(condition_words(result, one.text))
    said = [
        f"{listed(texts)} {'each hold' if texts[1:] else 'holds'} in {share} of cases"
        for share, texts in limits.items()
    ]
    sentences = [sentence(f"Allowing for what is not known, {'; '.join(said)}")] if said else []
    for chance in () if found.included else found.constraints:
        if chance.wanted is not None and chance.probability < chance.wanted - SAMPLING_ERROR:
            sentences.append(
                f"With our assumptions varied too, {condition_words(result, chance.event)} holds in only "
                f"{roughly(chance.probability)} of cases, "
                f'not the {percent(chance.wanted)} asked for. To design against them, write assumptions = "include".'
            )
    return sentences


def _undefined(found: Assumptions) -> list[str]:
    if not found.undefined_share:
        return []
    counted = " They count against each constraint, and the ranges leave them out." if found.constraints else ""
    reason = next(iter(found.undefined_reasons), "")
    mostly = "mostly " * (len(found.undefined_reasons) > 1)
    opening = sentence(f"{percent(found.undefined_share)} of these cases have no solution, {mostly}because {reason}")
    return [opening + (counted or " The ranges leave them out.")]


def sections(result: RunRecord) -> list[Section]:
    if (found := result.assumptions) is None:
        return []
    blocks: list[Block] = [
        f"The design is held, and {unknowns(result)} are varied together in {found.samples} cases. "
        "An assumed input is one that the study leaves at our default. Give it a value in [inputs], or a "
        "distribution in [uncertain], and it is no longer assumed.",
        _ranges(result, found),
        _constraints(found),
        _inputs(result, found, "measure-first", found.measure_first, "Measure or state these first"),
        *undefined.reasons("assumptions-undefined", found.undefined_reasons, {}),
    ]
    everything = _inputs(result, found, "assumed-inputs", list(found.inputs), "")
    return [Section(TITLE, blocks, Place.ANSWER), Section("Our assumptions", [everything], Place.BACKGROUND)]


def _ranges(result: RunRecord, found: Assumptions) -> Table:
    rows: list[list[Cell]] = []
    moved = ranges(result)
    for name, spread in found.outputs.items():
        display, nominal = display_of(result, name), result.case.outputs.get(name) if result.case else None
        digits = digits_to_part(spread.p05, spread.p95, display, DIGITS) if (name in moved) else DIGITS
        values = [reading(value, display, digits) for value in (nominal, spread.p05, spread.p50, spread.p95)]
        strongest = list(found.drivers.get(name, {}).items())[:MOST_DRIVERS]
        drivers = ", ".join(f"{driver} ({100 * index:.0f} %)" for driver, index in strongest if index >= LEAST_DRIVER)
        if name not in moved and spread.p50 is not None:  # The file keeps its ends, which would print alike.
            values[1::2] = [Reading(convert(end, display), "") for end in (spread.p05, spread.p95)]
            drivers = "as good as fixed"
        rows.append([name, *values, display.unit, drivers])
    columns = ["output", "nominal", "p05", "p50", "p95", "unit", "moved most by"]
    note = "Nine cases in ten lie between p05 and p95. Brackets hold an input's total share of the output's variance."
    return Table(
        "assumptions", columns, rows, title="Ranges", note=f"{note} {glossary([result], list(found.outputs))}".strip()
    )


def _constraints(found: Assumptions) -> Table:
    rows: list[list[Cell]] = [
        [one.event or one.text, chance_cell(one.probability), one.wanted and reading(one.wanted, CHANCE)]
        for one in found.constraints
    ]
    columns = [Column("requirement"), Column("holds in", CHANCE.unit), Column("asked for", CHANCE.unit)]
    note = "A design that just meets a constraint at the nominal inputs meets it in about half of the cases."
    return Table("assumptions-constraints", columns, rows, title="The chance that each constraint holds", note=note)


def _inputs(result: RunRecord, found: Assumptions, table: str, names: list[str], title: str) -> Table:
    rows: list[list[Cell]] = []
    for name in names:
        display, assumed = display_of(result, name), found.inputs[name]
        default = result.case.inputs[name].value if result.case else None
        ends = [reading(value, display) for value in (default, assumed.low, assumed.high)]
        rows.append([name, *ends, display.unit, assumed.reason])
    return Table(table, ["input", "assumed", "from", "to", "unit", "why"], rows, title=title)
