"""The spread of outputs under uncertainty, and the chance of events."""

import itertools
import re

from thermoq.results.chances import chance, tail_sentences
from thermoq.results.records.propagate import Event, Propagation, Spread
from thermoq.results.records.record import Display, Estimate, Setting
from thermoq.results.records.run import RunRecord
from thermoq.results.report import plots
from thermoq.results.report.displays import display_of, words_of
from thermoq.results.report.document import (
    Block,
    Brief,
    Cell,
    Column,
    Figure,
    Listing,
    Place,
    Points,
    Reading,
    Section,
    Table,
    interval,
    odds_reading,
    reading,
)
from thermoq.results.report.naming import condition_words
from thermoq.results.report.ranges import holds_assumptions, sampled, spans
from thermoq.results.report.sections import surrogate, undefined
from thermoq.results.wording import (
    CHANCE,
    as_spread,
    bare,
    convert,
    counted,
    digits_to_part,
    listed,
    odds,
    percent,
    show,
    show_range,
)

STATISTICS = ("mean", "sd", "p05", "p50", "p95")


def _event(result: RunRecord, event: Event) -> str:
    def setting(name: str, value: Setting) -> str:
        return f"{words_of(result, name)} = {show(value, display_of(result, name))}"

    holes = f"; a further {odds(event.undefined_share)} of all samples have no solution"
    words = condition_words(result, event.event)
    opening = "With our assumptions at their defaults, the" if holds_assumptions(result) else "The"
    said = f"{opening} chance of {words} is {chance(event)}{holes if event.undefined_share else ''}."
    return " ".join([said, *tail_sentences(event, setting)])


def _repeated(result: RunRecord, study: Propagation) -> list[Event]:
    """Events whose chance, or that of their opposite, the search has already given from its own fresh sample."""
    search = result.size or result.optimize
    checked = [(s.text, s.interval) for s in search.constraints if s.interval and not s.quantity] if search else []

    def agrees(event: Event, text: str, fresh: Estimate) -> bool:
        """Two figures that differ by more than their sampling explains are both worth giving."""
        if fresh.low is None or fresh.high is None or event.low is None or event.high is None:
            return False
        own = _plain(event.event)
        for wording, value in ((own, event.value), (own.translate(str.maketrans("<>", "><")), 1 - event.value)):
            if f"({wording})" in _plain(text):
                return abs(value - fresh.value) <= fresh.high - fresh.low + event.high - event.low
        return False

    return [event for event in study.events if not event.tail and any(agrees(event, *check) for check in checked)]


def _plain(condition: str) -> str:
    return re.sub(r"[\s=]", "", condition).replace("≤", "<").replace("≥", ">")


def _findings(result: RunRecord, study: Propagation) -> list[str]:
    repeated = tuple(f"{event.event} " for event in _repeated(result, study))
    return [finding for finding in study.findings if not finding.startswith(repeated)]


def _range(result: RunRecord, output: str, spread: Spread) -> str:
    words, display = words_of(result, output), display_of(result, output)
    if spread.mean is None:
        return f"The {words} is undefined in every sample."
    if spread.surrogate and not spread.surrogate.fits:
        return f"The surrogate of the {words} does not fit, so no conclusion is drawn about its spread."
    mean = show(spread.mean, display, digits=digits_to_part(spread.p05, spread.p95, display))
    said = f"Over {sampled(result)}, the {words} averages {mean}"
    if spread.p05 != spread.p95:
        said += f", and is {show_range(spread.p05, spread.p95, display)} in 9 cases of 10"
    holes = f", leaving out the {percent(spread.undefined_share)} in which it is undefined"
    return f"{said}{holes if spread.undefined_share else ''}."


def _display(display: Display, statistic: str) -> Display:
    return as_spread(display) if statistic == "sd" else display


def _source(study: Propagation) -> str:
    samples = counted(study.samples, "sample")
    return f"a surrogate fitted to {samples}" if study.method == "surrogate" else samples


def brief(result: RunRecord) -> Brief | None:
    if (study := result.propagate) is None:
        return None
    rows = [["", *STATISTICS, "undefined" * any(s.undefined_share for s in study.outputs.values())]]
    for output, spread in study.outputs.items():
        display = display_of(result, output)
        digits = digits_to_part(spread.p05, spread.p95, display)
        values = [show(getattr(spread, name), _display(display, name), digits=digits) for name in STATISTICS]
        rows.append([output, *values, percent(spread.undefined_share) if spread.undefined_share else ""])
    events = [_event(result, event) for event in study.events if event not in _repeated(result, study)]
    held = ", with our assumptions at their defaults" * holds_assumptions(result)
    heading = f"Uncertainty, from {_source(study)}{held}:"
    ranges = [_range(result, output, spread) for output, spread in study.outputs.items()]
    # After a search, the answer has given the range that our assumptions leave too.
    has_range = bool(result.assumptions and (result.optimize or result.size))
    lines: list[str | Listing] = [heading, Listing(rows if study.outputs else [])]
    said = [*ranges[: 0 if has_range else 1], *events]
    if not has_range and held and (span := spans(result).get(first := next(iter(study.outputs), ""))):
        said.append(f"With our assumptions varied too, the {words_of(result, first)} is {span} in 9 cases of 10.")
    surrogates = {name: spread.surrogate for name, spread in study.outputs.items()}
    said += surrogate.in_brief(result, "These figures", surrogates) if said else []
    fitting = [surrogate.described(name, one) for name, one in surrogates.items() if one and one.fits]
    return Brief(said, [*lines, *(_findings(result, study) or events), *fitting])


def sections(result: RunRecord) -> list[Section]:
    if (study := result.propagate) is None:
        return []
    basis = f"From {_source(study)} of {sampled(result)}. Brackets hold 95 % intervals."
    blocks: list[Block] = [Points(_findings(result, study)), basis]
    for output, spread in study.outputs.items():
        blocks += _histogram(output, spread, display_of(result, output))
        blocks += surrogate.validation("propagate", output, spread.surrogate, display_of(result, output))
    blocks += [_statistics(result, study), *undefined.reasons("propagate-undefined", study.undefined_reasons, {})]
    if not (repeated := _repeated(result, study)):
        return [Section("Uncertainty", [*blocks, _events(study), *_likeliest_cases(result, study)])]
    again = (
        f"The answer takes the chance of {listed(event.event for event in repeated)} from the search's own check. "
        "This sample is a separate one, and agrees with it within the error of sampling."
    )
    blocks += _likeliest_cases(result, study)
    return [Section("Uncertainty", blocks), Section("A second check", [again, _events(study)], Place.APPENDIX)]


def _histogram(output: str, spread: Spread, display: Display) -> list[Block]:
    if spread.histogram is None or not spread.histogram.shares:
        return []
    bins = list(itertools.pairwise(spread.histogram.edges))
    shares = [convert(share, CHANCE) for share in spread.histogram.shares]
    bars = {
        "type": "bar",
        "x": [convert((low + high) / 2, display) for low, high in bins],
        "width": [convert(high - low, as_spread(display)) for low, high in bins],
        "y": shares,
        "marker": {"color": plots.SKY, "line": {"color": "white", "width": 0.5}},
        "hoverinfo": "x+y",
        "showlegend": False,
    }
    shapes = [
        *plots.rule("x", convert(spread.p50, display), "median", dash="solid", ink=plots.INK),
        *plots.rule("x", convert(spread.p05, display), "5th and 95th percentiles", ink=plots.INK),
        *plots.rule("x", convert(spread.p95, display), ink=plots.INK),
    ]
    x, y = plots.axis(plots.titled(output, display), showgrid=False), plots.axis("share of samples [%]")
    columns = [Column("from", display.unit), Column("to", display.unit), Column("share", CHANCE.unit)]
    rows = [
        [convert(low, display), convert(high, display), share] for (low, high), share in zip(bins, shares, strict=True)
    ]
    notes = ["The end bins also hold the few values beyond them."]
    if spread.undefined_share:
        notes.append(f"The {percent(spread.undefined_share)} of samples in which it is undefined are left out.")
    figure = plots.plot([bars], x, y, shapes=shapes, showlegend=True, height=300)
    table = Table(f"histogram-{output}", columns, rows)
    return [Figure(f"Spread of {output}", figure, " ".join(notes), table)]


def _statistic(spread: Spread, name: str, display: Display) -> Cell:
    """These intervals are mostly far narrower than the figures worth reading, so they show as ±."""
    digits = 4 if name == "sd" else digits_to_part(spread.p05, spread.p95, display)
    display, value, ends = _display(display, name), getattr(spread, name), spread.intervals.get(name)
    if value is None or ends is None or ends.low is None or ends.high is None:
        return reading(value, display, digits)
    reach = bare(max(ends.high - value, value - ends.low), as_spread(display), 2)
    text = f"{bare(value, display, digits)} (± {reach})"
    return Reading(convert(value, display), text, convert(ends.low, display), convert(ends.high, display))


def _statistics(result: RunRecord, study: Propagation) -> Table:
    rows: list[list[Cell]] = []
    for output, spread in study.outputs.items():
        display = display_of(result, output)
        cells = [_statistic(spread, name, display) for name in STATISTICS]
        rows.append([output, *cells, display.unit, reading(spread.undefined_share, CHANCE, 3)])
    statistics = [Column(name, interval=True) for name in STATISTICS]
    columns = [Column("output"), *statistics, Column("unit"), Column("undefined", CHANCE.unit)]
    return Table("propagate", columns, rows, title="Statistics of the defined samples")


def _events(study: Propagation) -> Table:
    rows: list[list[Cell]] = []
    followed = any(event.tail for event in study.events)
    for event in study.events:
        probability = interval(event, CHANCE)
        if isinstance(probability, Reading) and event.value in (0, 1):
            probability = probability._replace(text=chance(event).replace(" %", ""))
        holes = odds_reading(event.undefined_share)
        rows.append([event.event, probability, event.seen, holes, *[event.method] * followed])
    columns = [
        Column("event"),
        Column("probability", CHANCE.unit, interval=True),
        Column("times seen"),
        Column("undefined", CHANCE.unit),
        *[Column("method")] * followed,
    ]
    advice = "An undefined sample meets no requirement: add that share to an event that describes a failure."
    note = advice if any(event.undefined_share for event in study.events) else ""
    return Table("events", columns, rows, title="Events", note=note)


def _likeliest_cases(result: RunRecord, study: Propagation) -> list[Block]:
    cases = {
        event.event: event.tail.likeliest_case for event in study.events if event.tail and event.tail.likeliest_case
    }
    if not cases:
        return []
    rows: list[list[Cell]] = []
    for name in next(iter(cases.values())):
        display = display_of(result, name)
        rows.append([name, *(reading(case[name], display) for case in cases.values()), display.unit])
    note = "For an event that nearly always holds, this is the most likely case in which it fails."
    return [Table("likeliest-cases", ["input", *cases, "unit"], rows, title="The most likely rare cases", note=note)]
