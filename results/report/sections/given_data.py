"""The sensitivity of a table whose columns depend on each other: what each input tells of the output, alone."""

from thermoq.results.records.run import RunRecord
from thermoq.results.records.sobol import Sensitivity
from thermoq.results.report import plots
from thermoq.results.report.displays import words_of
from thermoq.results.report.document import Block, Cell, Column, Figure, Listing, Reading, Table
from thermoq.results.wording import listed

MOST_IN_SUMMARY, MOST_BARS = 6, 12


def _ranked(study: Sensitivity) -> list[str]:
    return sorted(study.S1, key=lambda name: -study.S1[name].value)


def _share(study: Sensitivity, name: str) -> Reading:
    index = study.S1[name]
    return Reading(index.value, f"{index.value:.2f} ({index.low:.2f} to {index.high:.2f})", index.low, index.high)


def verdict(result: RunRecord, output: str, study: Sensitivity) -> str:
    words, clear = words_of(result, output), [name for name in _ranked(study) if study.S1[name].low]
    said = f"The table's columns depend on each other, so the {words} has no total Sobol indices."
    if not clear:
        return f"{said} No input alone tells anything of it."
    shares = listed(f"{words_of(result, name)} ({study.S1[name].value:.2f})" for name in clear[:3])
    return f"{said} The largest first-order indices are of {shares}; each includes the inputs that move with it."


def listing(study: Sensitivity) -> Listing:
    names = _ranked(study)
    rows = [[name, _share(study, name).text, f"{study.delta[name]:.2f}"] for name in names[:MOST_IN_SUMMARY]]
    more = [[f"and {len(names) - len(rows)} smaller"]] * (len(names) > len(rows))
    return Listing([["", "first order (95 % interval)", "delta"], *rows, *more])


def blocks(output: str, study: Sensitivity) -> list[Block]:
    names = _ranked(study)
    drawn = [study.S1[name] for name in names[:MOST_BARS]]
    bars = plots.bars(list(range(len(drawn))), [index.value for index in drawn], "first order", plots.ORANGE)
    bars["error_x"] = plots.whiskers([(index.value, index.low, index.high) for index in drawn])
    x = plots.axis("first-order index", rangemode="tozero")
    figure = plots.plot([bars], x, plots.rows_axis(names[:MOST_BARS]), height=110 + 32 * len(drawn))
    shared = "Inputs that move together share an effect, so the bars may sum to more than 1. Whiskers: 95 % intervals."
    rows: list[list[Cell]] = [
        [name, _share(study, name), Reading(study.delta[name], f"{study.delta[name]:.2f}")] for name in names
    ]
    note = (
        "Brackets hold 95 % intervals. Borgonovo's delta is how far knowing the input moves the output's whole "
        f"distribution. With so many rows, chance alone gives it up to about {study.delta_by_chance:.2f}."
    )
    columns = [Column("input"), Column("S1", interval=True), Column("delta")]
    return [
        Figure(f"Share of the variance of {output} that each input explains alone", figure, shared, wide=True),
        Table("sobol-given-data", columns, rows, title="Measures for given data", note=note, about={"output": output}),
    ]
