"""Morris screening: each input's mean effect on an output, and how much that effect varies."""

from thermoq.results.records.morris import Screening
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
    Points,
    Section,
    Table,
    converted,
    interval,
    reading,
)
from thermoq.results.report.sections import varied
from thermoq.results.wording import as_spread, convert, counted, listed, percent, show, show_estimate

MOST_IN_SUMMARY, MOST_BARS = 6, 25


def _ranked(study: Screening) -> list[str]:
    return sorted(study.mu_star, key=lambda name: -study.mu_star[name].value)


def _verdict(result: RunRecord, output: str, study: Screening) -> str:
    words = words_of(result, output)
    if study.state == "constant":
        return f"The {words} is constant over the inputs screened."
    if study.state == "undefined":
        share = percent(study.undefined_share)
        return f"The {words} is undefined in {share} of the samples, so it is not screened."
    display, names = display_of(result, output), _ranked(study)
    effects = [
        f"{words_of(result, name)} ({show(study.mu_star[name].value, display, spread=True, digits=3)})"
        for name in names[:3]
        if study.mu_star[name].value >= 0.1 * study.mu_star[names[0]].value
    ]
    return f"By Morris's mean effect over an input's range, the {words} depends most on {listed(effects)}."


def brief(result: RunRecord) -> Brief | None:
    if not result.morris:
        return None
    lines: list[str | Listing] = []
    for output, study in result.morris.items():
        display, names = as_spread(display_of(result, output)), _ranked(study)
        lines += ["", f"Morris screening of {output}, from {counted(study.evaluations, 'evaluation')}:"]
        if names:
            rows = [
                [name, show_estimate(study.mu_star[name], display), show(study.sigma.get(name), display)]
                for name in names[:MOST_IN_SUMMARY]
            ]
            rest = [[f"and {len(names) - MOST_IN_SUMMARY} smaller"]] * (len(names) > MOST_IN_SUMMARY)
            lines.append(Listing([["", "mu* (95 % interval)", "sigma"], *rows, *rest]))
        lines += study.findings or [_verdict(result, output, study)]
    scope = varied.in_brief(result, "The screening", max(result.morris.values(), key=lambda study: len(study.mu_star)))
    verdicts = [_verdict(result, output, study) for output, study in result.morris.items()]
    return Brief([*verdicts, *scope], [*lines, "", *scope])


def sections(result: RunRecord) -> list[Section]:
    return [
        Section(f"Screening of the {words_of(result, output)}", _blocks(result, output, study))
        for output, study in (result.morris or {}).items()
    ]


def _blocks(result: RunRecord, output: str, study: Screening) -> list[Block]:
    blocks: list[Block] = [
        Points(study.findings or [_verdict(result, output, study)]),
        varied.in_full(result, study),
        f"Morris's method: {counted(study.evaluations, 'evaluation')}, {study.trajectories} trajectories.",
    ]
    if study.state != "varies":
        return blocks
    display, names = as_spread(display_of(result, output)), _ranked(study)
    drawn = names[:MOST_BARS]
    places = list(range(len(drawn)))
    means = [
        (convert(mean.value, display), convert(mean.low, display), convert(mean.high, display))
        for mean in (study.mu_star[name] for name in drawn)
    ]
    traces = [
        plots.bars(places, [mean[0] for mean in means], "μ*", plots.BLUE) | {"error_x": plots.whiskers(means)},
        plots.bars(places, converted([study.sigma.get(name) for name in drawn], display), "σ", plots.ORANGE),
    ]
    x = plots.axis(plots.titled(f"effect on {output}", display), rangemode="tozero")
    figure = plots.plot(traces, x, plots.rows_axis(drawn), height=110 + 32 * len(drawn), bargap=0.28)
    note = (
        "μ* is the mean size of an input's effect, scaled to its whole range, with its 95 % interval. "
        "A large σ means that the effect is curved, or depends on other inputs."
    )
    if len(names) > MOST_BARS:
        note += f" The {MOST_BARS} largest are drawn."
    rows: list[list[Cell]] = [
        [
            name,
            interval(study.mu_star[name], display),
            *(reading(effect.get(name), display) for effect in (study.mu, study.sigma)),
            display.unit,
        ]
        for name in names
    ]
    columns: list[Column | str] = ["input", Column("mu*", interval=True), "mu", "sigma", "unit"]
    table = Table("morris", columns, rows, title="Elementary effects", about={"output": output})
    return [*blocks, Figure(f"Effects on {output}", figure, note, wide=True), table]
