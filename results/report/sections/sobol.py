"""Sobol indices: which inputs matter to each output, and how well that is known."""

from thermoq.results.records.record import Estimate
from thermoq.results.records.run import RunRecord
from thermoq.results.records.sobol import Indices, Sensitivity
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
)
from thermoq.results.report.sections import given_data, surrogate, undefined, varied
from thermoq.results.wording import PLAIN, convert, counted, listed, percent, show

NEAR_ZERO = "not distinguishable from zero"
MOST_IN_SUMMARY, MOST_BARS, MOST_IN_MAP, MOST_CURVES = 6, 12, 12, 5
NOTABLE_PAIR = 0.01
"""A grid with fewer than two pairs this strong is as good as empty: the findings name the one."""
MOST_DECIMALS = 5


def near_zero(index: Estimate) -> bool:
    return index.low is not None and index.low <= 0


def _ranked(indices: Indices) -> list[str]:
    return sorted(indices.ST, key=lambda name: -indices.ST[name].value)


def _distinguishable(indices: Indices) -> list[str]:
    return [name for name in _ranked(indices) if not near_zero(indices.ST[name])]


def _decimals(value: float, places: int = 3) -> str:
    return f"{round(value, places) + 0.0:.{places}f}"


def _cell(index: Estimate | None) -> Reading:
    if index is None or convert(index.value, PLAIN) is None:
        return Reading(None, "")
    if index.low is not None and index.high is not None and max(-index.low, index.high) < 0.001:
        return Reading(index.value, "< 0.001", index.low, index.high)
    text = _decimals(index.value)
    for places in range(3, MOST_DECIMALS + 1):
        if index.low is not None and index.high is not None and round(index.low, places) != round(index.high, places):
            text = (
                f"{_decimals(index.value, places)} ({_decimals(index.low, places)} to {_decimals(index.high, places)})"
            )
            break
    return Reading(index.value, text, index.low, index.high)


def _rounded(index: Estimate) -> str:
    return "< 0.001" if 0 < index.value < 0.0005 else _decimals(index.value)


def _remark(indices: Indices, name: str) -> str:
    if isinstance(indices, Sensitivity) and indices.doubt:
        return "not to be used"
    if near_zero(indices.ST[name]):
        return NEAR_ZERO
    return f"S1 {NEAR_ZERO}" if name in indices.S1 and near_zero(indices.S1[name]) else ""


def _verdict(result: RunRecord, output: str, study: Sensitivity) -> str:
    subject = f"The {words_of(result, output)}"
    if study.state == "constant":
        return f"{subject} is constant over the inputs varied, so it has no Sobol indices."
    if study.state == "undefined":
        said = f"{subject} is undefined in {percent(study.undefined_share)} of the samples, so it has no Sobol indices."
        causes = _distinguishable(study.failure or Indices())
        return f"{said} Whether it is defined depends most on {words_of(result, causes[0])}." if causes else said
    if study.dependent:
        return given_data.verdict(result, output, study)
    if study.doubt:
        return f"The sample cannot give Sobol indices of the {words_of(result, output)}: {study.doubt}."
    clear = _distinguishable(study)
    if not clear:
        return f"No Sobol index of the {words_of(result, output)} is distinguishable from zero."
    leading = [name for name in clear[:3] if study.ST[name].value >= 0.1 * study.ST[clear[0]].value]
    indices = [
        f"{words_of(result, name)} ({'total Sobol index ' * (name == clear[0])}{study.ST[name].value:.2f})"
        for name in leading
    ]
    return f"Of the inputs varied, the {words_of(result, output)} depends most on {listed(indices)}."


def _source(study: Sensitivity) -> str:
    cases = counted(study.evaluations, "evaluation")
    return f"{counted(study.samples, 'row')} of {study.table}" if study.table else cases


def brief(result: RunRecord) -> Brief | None:
    if not result.sobol:
        return None
    scope = varied.in_brief(result, "The Sobol study", max(result.sobol.values(), key=lambda study: len(study.ST)))
    lines: list[str | Listing] = []
    for output, study in result.sobol.items():
        lines += ["", f"Sobol indices of {output}, from {_source(study)}:"]
        if study.dependent:
            lines.append(given_data.listing(study))
        elif study.state == "varies" and not study.doubt:
            lines.append(_listing(study))
        else:
            lines += [] if study.findings else [_verdict(result, output, study)]
        lines += study.findings
        lines += [surrogate.described(output, study.surrogate)] if study.surrogate and not study.doubt else []
        if study.failure and study.failure.ST:
            lines += [f"What decides whether {output} is defined:", _listing(study.failure)]
    verdicts = [_verdict(result, output, study) for output, study in result.sobol.items()]
    verdicts += surrogate.in_brief(result, "The indices", {name: one.surrogate for name, one in result.sobol.items()})
    return Brief([*verdicts, *scope], [*lines, "", *scope])


def _listing(indices: Indices) -> Listing:
    names = _ranked(indices)
    rows = [["", "total (95 % interval)", "first order"]]
    shown = [name for name in names[:MOST_IN_SUMMARY] if name in names[:3] or indices.ST[name].value >= 0.005]
    for name in shown:
        first = _rounded(indices.S1[name]) if name in indices.S1 else ""
        rows.append([name, _cell(indices.ST[name]).text, first, NEAR_ZERO * near_zero(indices.ST[name])])
    if len(names) > len(shown):
        rows.append([f"and {len(names) - len(shown)} smaller"])
    return Listing(rows)


def sections(result: RunRecord) -> list[Section]:
    found = []
    for output, study in (result.sobol or {}).items():
        blocks, checks = _blocks(result, output, study), _convergence(output, study)
        notable = [pair for pair in study.S2.values() if pair.value >= NOTABLE_PAIR and not near_zero(pair)]
        (blocks if len(notable) > 1 and not study.doubt else checks).extend(_interactions(output, study))
        words = words_of(result, output)
        found += [Section(f"What drives the {words}", blocks)]
        found += [Section(f"Checks on the Sobol indices of the {words}", checks, Place.APPENDIX)]
    return found


def _blocks(result: RunRecord, output: str, study: Sensitivity) -> list[Block]:
    display = display_of(result, output)
    basis = f"From {counted(study.samples, 'base sample')} ({counted(study.evaluations, 'evaluation')})."
    if study.method != "sampling":
        basis = f"From {_source(study)}."
    if study.state == "varies" and study.mean is not None:
        mean, spread = show(study.mean, display), show(study.sd, display, spread=True)
        over = "Over the surrogate" if study.surrogate and study.surrogate.fits else "Over them"
        basis += f" {over}, {output} has a mean of {mean} and a standard deviation of {spread}."
    blocks: list[Block] = [Points(study.findings or [_verdict(result, output, study)])]
    blocks += [varied.in_full(result, study), basis]
    blocks += [f"The group {name} is {listed(members)}." for name, members in study.groups.items()]
    if study.dependent:
        blocks += given_data.blocks(output, study)
    elif study.state == "varies":
        blocks += [] if study.doubt else [_bars(f"Share of the variance of {output}", study)]
        blocks += [_table("sobol", output, study)]
    blocks += surrogate.validation("sobol", output, study.surrogate, display)
    blocks += undefined.reasons("sobol-undefined", study.undefined_reasons, {"output": output})
    if study.failure and study.failure.ST:
        title = f"What decides whether {output} is defined"
        blocks += [_bars(title, study.failure), _table("sobol-failure", output, study.failure)]
    return blocks


def _bars(title: str, indices: Indices) -> Figure:
    names = _ranked(indices)[:MOST_BARS]
    traces = []
    for name, order, fill in (("total", indices.ST, plots.BLUE), ("first order", indices.S1, plots.ORANGE)):
        cells = [_cell(order.get(input_name)) for input_name in names]
        bars = plots.bars(list(range(len(names))), [cell.value for cell in cells], name, fill)
        traces.append(bars | {"error_x": plots.whiskers([(c.value, c.low, c.high) for c in cells])})
    remarks = [
        {
            "x": max(total.high or total.value, 0),
            "y": row,
            "text": plots.label(NEAR_ZERO if near_zero(total) else _rounded(total)),
            "xanchor": "left",
            "xshift": 6,
            "yshift": 5,
        }
        | {"showarrow": False, "font": {"size": 11, "color": plots.GREY}}
        for row, total in enumerate(indices.ST[name] for name in names)
    ]
    x = plots.axis("Sobol index", rangemode="tozero", zeroline=True, zerolinecolor=plots.GREY)
    height = 110 + 32 * len(names)
    figure = plots.plot(traces, x, plots.rows_axis(names), height=height, annotations=remarks, bargap=0.28)
    note = "First order is an input's share alone; total adds its interactions. Whiskers: 95 % intervals."
    if len(indices.ST) > MOST_BARS:
        note += f" The {MOST_BARS} largest are drawn."
    return Figure(title, figure, note, wide=True)


def _table(name: str, output: str, indices: Indices) -> Table:
    columns = [Column("input"), Column("ST", interval=True), Column("S1", interval=True), Column("remark")]
    rows: list[list[Cell]] = [
        [source, _cell(indices.ST[source]), _cell(indices.S1.get(source)), _remark(indices, source)]
        for source in _ranked(indices)
    ]
    return Table(
        name,
        columns,
        rows,
        title="Total (ST) and first-order (S1) indices",
        note="Brackets hold 95 % intervals.",
        about={"output": output},
    )


def _interactions(output: str, study: Sensitivity) -> list[Block]:
    names = _ranked(study)
    pairs = {
        (one, other): index
        for row, other in enumerate(names)
        for one in names[:row]
        if (index := study.S2.get(f"{one},{other}") or study.S2.get(f"{other},{one}"))
    }
    if not pairs:
        return []
    names = names[:MOST_IN_MAP]
    grid = [[pairs.get((one, other)) for one in names[:-1]] for other in names[1:]]
    shades = [[index and (0.0 if near_zero(index) else index.value) for index in row] for row in grid]
    heatmap = {
        "type": "heatmap",
        "z": shades,
        "text": [["" if i is None else "·" if near_zero(i) else _rounded(i) for i in row] for row in grid],
        "texttemplate": "%{text}",
        "hovertext": [[_cell(index).text for index in row] for row in grid],
        "hoverinfo": "x+y+text",
        "hoverongaps": False,
        "colorscale": [[0, "#F0F4F8"], [1, plots.BLUE]],
        "zmin": 0,
        "zmax": max(0.02, *(shade or 0 for row in shades for shade in row)),
        "xgap": 2,
        "ygap": 2,
        "showscale": False,
    }
    x, y = plots.names_axis(names[:-1], showline=False, tickangle=-40), plots.rows_axis(names[1:])
    figure = plots.plot([heatmap], x, y | {"showline": False}, height=170 + 32 * len(names))
    rows: list[list[Cell]] = [[*pair, _cell(i), NEAR_ZERO * near_zero(i)] for pair, i in pairs.items()]
    columns = [Column("input"), Column("with"), Column("S2", interval=True), Column("remark")]
    table = Table("sobol-interactions", columns, rows, about={"output": output})
    note = f"S2: the share of the variance that a pair causes only together. A dot marks one {NEAR_ZERO}."
    if len(study.ST) > MOST_IN_MAP:
        note += f" The {MOST_IN_MAP} inputs with the largest total index are drawn."
    return [Figure(f"Interactions in {output}", figure, note, table, wide=True)]


def _convergence(output: str, study: Sensitivity) -> list[Block]:
    if len(study.convergence) < 2:
        return []
    samples = [step.samples for step in study.convergence]
    widest = [convert(step.widest, PLAIN) for step in study.convergence]
    counting = "base samples" if study.method == "sampling" else "cases"
    columns = ["base samples", "widest half-width", "input", "ST"]
    rows: list[list[Cell]] = [
        [step.samples, width, name, convert(total, PLAIN)]
        for step, width in zip(study.convergence, widest, strict=True)
        for name, total in step.ST.items()
    ]
    table = Table("sobol-convergence", columns, rows, about={"output": output})
    totals = [
        plots.line(samples, [step.ST.get(name) for step in study.convergence], name, place)
        for place, name in enumerate(_ranked(study)[:MOST_CURVES])
    ]
    x = plots.axis(counting)
    settling = plots.plot(totals, x, plots.axis("total index", rangemode="tozero"), showlegend=True)
    width = plots.line(samples, widest, "widest half-width", mode="lines+markers")
    narrowing = plots.plot([width], x, plots.axis("half-width of the index", rangemode="tozero"))
    return [
        Figure(f"Convergence of the largest indices of {output}", settling, table=table),
        Figure(f"Convergence of the widest interval of {output}", narrowing, table=table),
    ]
