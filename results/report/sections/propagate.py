"""The spread of outputs under uncertainty, and the chance of events."""

import itertools

from thermoq.results.records.propagate import Event, Propagation, Spread
from thermoq.results.records.record import Display, Estimate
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
    Reading,
    Section,
    Table,
    interval,
    reading,
)
from thermoq.results.report.sections import undefined
from thermoq.results.wording import (
    CHANCE,
    as_spread,
    bare,
    convert,
    counted,
    digits_to_part,
    percent,
    show,
    show_estimate,
)

STATISTICS = ("mean", "sd", "p05", "p50", "p95")


def chance(estimate: Estimate) -> str:
    """A probability in words. What was never seen is bounded, not called impossible."""
    if estimate.value == 0 and estimate.high:
        return f"below {percent(estimate.high)} (never seen)"
    if estimate.value == 1 and estimate.low is not None and estimate.low < 1:
        return f"above {percent(estimate.low)} (seen in every sample)"
    return show_estimate(estimate, CHANCE)


def _event(event: Event) -> str:
    holes = f"; a further {percent(event.undefined_share)} of all samples have no solution"
    return f"The chance of {event.event} is {chance(event)}{holes if event.undefined_share else ''}."


def _range(result: RunRecord, output: str, spread: Spread) -> str:
    if spread.mean is None:
        return f"{output} is undefined in every sample."
    display = display_of(result, output)
    digits = digits_to_part(spread.p05, spread.p95, display)
    mean, low, high = (show(value, display, digits=digits) for value in (spread.mean, spread.p05, spread.p95))
    said = f"Over the uncertain inputs, {output} averages {mean}, with 90 % of cases from {low} to {high}"
    holes = f", leaving out the {percent(spread.undefined_share)} in which it is undefined"
    return f"{said}{holes if spread.undefined_share else ''}."


def _display(display: Display, statistic: str) -> Display:
    return as_spread(display) if statistic == "sd" else display


def brief(result: RunRecord) -> Brief | None:
    if (study := result.propagate) is None:
        return None
    rows = [["", *STATISTICS, "undefined" * any(s.undefined_share for s in study.outputs.values())]]
    for output, spread in study.outputs.items():
        display = display_of(result, output)
        digits = digits_to_part(spread.p05, spread.p95, display)
        values = [show(getattr(spread, name), _display(display, name), digits=digits) for name in STATISTICS]
        rows.append([output, *values, percent(spread.undefined_share) if spread.undefined_share else ""])
    events = [_event(event) for event in study.events]
    heading = f"Uncertainty, from {counted(study.samples, 'sample')}:"
    ranges = [_range(result, output, spread) for output, spread in study.outputs.items()]
    return Brief([*ranges[:1], *events], [heading, Listing(rows if study.outputs else []), *(study.findings or events)])


def sections(result: RunRecord) -> list[Section]:
    if (study := result.propagate) is None:
        return []
    basis = f"From {counted(study.samples, 'sample')} of the uncertain inputs. Brackets hold 95 % intervals."
    blocks: list[Block] = [Points(study.findings), basis]
    for output, spread in study.outputs.items():
        blocks += _histogram(output, spread, display_of(result, output))
    blocks += [_statistics(result, study), _events(study)]
    return [Section("Uncertainty", blocks + undefined.reasons("propagate-undefined", study.undefined_reasons, {}))]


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
    for event in study.events:
        probability = interval(event, CHANCE)
        if isinstance(probability, Reading) and event.value in (0, 1):
            probability = probability._replace(text=chance(event).replace(" %", ""))
        rows.append([event.event, probability, event.seen, reading(event.undefined_share, CHANCE, 3)])
    columns = [
        Column("event"),
        Column("probability", CHANCE.unit, interval=True),
        Column("times seen"),
        Column("undefined", CHANCE.unit),
    ]
    holes = "An undefined sample meets no requirement: add that share to an event that describes a failure."
    note = holes if any(event.undefined_share for event in study.events) else ""
    return Table("events", columns, rows, title="Events", note=note)
