"""Inputs fitted to measurements, and how well the model then fits them."""

import itertools
from collections.abc import Sequence

from thermoq.results.records.calibrate import Band, Calibration, Fit, PosteriorSummary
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
    Points,
    Section,
    Table,
    converted,
    interval,
    reading,
)
from thermoq.results.wording import PLAIN, as_spread, convert, counted, listed, percent, show, show_estimate

MOST_DOTS = 4000
"""Measurements that the plots show between them. More would only hide each other, and swell the page."""
MOST_PAIRS = 6
SHADE = "rgba(213,94,0,0.22)"


def _doubts(study: Calibration) -> list[str]:
    unsure = study.search is not None and not study.search.sure
    return ["The search is not sure that this is the best fit."] * unsure + [
        f"The data cannot tell {listed(names)} apart." if len(names) > 1 else f"The data say nothing of {names[0]}."
        for names in study.inseparable
    ]


def _quoted(study: Calibration, name: str) -> Estimate:
    """The best fit with the interval to trust. On a bound, it lies just outside the posterior's central 95 %."""
    best = study.parameters[name]
    if study.posterior is None or name not in study.curved():
        return best
    drawn = study.posterior.intervals[name]
    ends = [end for end in (drawn.low, drawn.high, best.value) if end is not None]
    return Estimate(value=best.value, low=min(ends), high=max(ends))


def brief(result: RunRecord) -> Brief | None:
    if (study := result.calibrate) is None:
        return None
    rows = [[name, show_estimate(_quoted(study, name), display_of(result, name))] for name in study.parameters]
    count = counted(sum(len(fit.measured) for fit in study.fits.values()), "measurement")
    opening = f"Fitted to {count} in {study.data}, with 95 % intervals:"
    answer = f"{opening} {listed(f'{words_of(result, name)} = {value}' for name, value in rows)}."
    return Brief([answer, *_doubts(study)], [opening, Listing(rows), *(study.findings or _doubts(study))])


def sections(result: RunRecord) -> list[Section]:
    if (study := result.calibrate) is None:
        return []
    blocks: list[Block] = [Points([*(study.findings or _doubts(study)), *_methods(study)]), _parameters(result, study)]
    for output, fit in study.fits.items():
        blocks += _figures(output, fit, MOST_DOTS // len(study.fits))
    if study.posterior:
        blocks += _joint_distribution(result, study, study.posterior)
    pairs: list[list[Cell]] = [
        [one, other, convert(study.correlations[f"{one},{other}"], PLAIN)]
        for one, other in itertools.permutations(study.parameters, 2)
        if f"{one},{other}" in study.correlations
    ]
    note = "Near 1 or -1, a change in one input can be made up by the other."
    blocks.append(Table("calibrate-correlations", ["input", "with", "correlation"], pairs, "Correlations", note))
    return [Section("Calibration", blocks)]


def _methods(study: Calibration) -> list[str]:
    if study.search is None or study.posterior is None:
        return []
    search, posterior = study.search, study.posterior
    if posterior.method == "mcmc":
        state = "converged" if posterior.trusted else "did not converge"
        source = f"MCMC on the model, which {state}"
        source += (
            f" (R-hat {show(posterior.r_hat, PLAIN, digits=3)}; worth {posterior.effective_draws} independent draws)"
        )
    else:
        source = f"a linearisation, which {'passed' if posterior.trusted else 'failed'} its check against the model"
    return [
        f"Of {search.starts} starts across the ranges, {max(search.agreeing, 1)} ended at the best fit.",
        f"The band and later analyses draw the fitted inputs from their posterior, by {source}.",
    ]


def _parameters(result: RunRecord, study: Calibration) -> Table:
    columns: list[Column | str] = ["input", Column("fitted", interval=True), "unit", "meaning"]
    rows: list[list[Cell]] = []
    for name, value in study.parameters.items():
        display = display_of(result, name)
        rows.append([name, interval(value, display), display.unit, display.meaning])
        if study.posterior:
            error = reading(study.standard_errors[name], as_spread(display), 3)
            rows[-1] += [error, interval(study.posterior.intervals[name], display)]
    note = ""
    if study.posterior:
        columns += ["standard error", Column("posterior", interval=True)]
        note = "The fitted value's interval is linearised. The posterior is given by its median and central 95 %."
    return Table("calibrate", columns, rows, f"Fitted to {study.data}, with 95 % intervals", note)


def _figures(output: str, fit: Fit, most_dots: int) -> list[Block]:
    display, spread = fit.display, as_spread(fit.display)
    against = (fit.against_display or PLAIN) if fit.against else display
    measured, fitted = converted(fit.measured, display), converted(fit.predicted, display)
    residuals = converted([seen - model for seen, model in zip(fit.measured, fit.predicted, strict=True)], spread)
    columns = {
        Column("line"): list(fit.rows),
        Column("measured", display.unit): measured,
        Column("fitted", display.unit): fitted,
        Column("residual", spread.unit): residuals,
    }
    x: Sequence[Setting | None] = fitted
    if fit.against:
        x = columns[Column(fit.against, against.unit)] = converted(fit.against_values, against)
    table = Table(f"residuals-{output}", list(columns), list(zip(*columns.values(), strict=True)))
    band_x: Sequence[Setting | None] = converted(fit.band.at, against) if fit.band else []
    x_axis = plots.axis(plots.titled(fit.against or f"fitted {output}", against))
    if choices := list(dict.fromkeys(value for value in (*x, *band_x) if isinstance(value, str))):
        x, band_x = ([choices.index(str(value)) for value in values] for values in (x, band_x))
        x_axis = plots.names_axis(choices, fit.against or "")

    outliers = set(fit.outliers)
    odd = [place for place, row in enumerate(fit.rows) if row in outliers][:most_dots]
    count = len(fit.rows)
    # Steps of the golden ratio thin the rows evenly, and keep time with no period in them.
    shown = range(count) if count <= most_dots else sorted({int(n * 0.618034 % 1 * count) for n in range(most_dots)})
    size = 8 if len(shown) < 200 else 4

    def dots(y: Sequence[Setting | None], name: str, **marker: object) -> list[plots.Spec]:
        kinds = (
            (shown, name, {"size": size, **marker}),
            (odd, "outlier", {"color": plots.INK, "symbol": "x", "size": 9}),
        )
        return [
            plots.dots([x[n] for n in places], [y[n] for n in places], label, **style)
            | {"hovertext": [f"row {fit.rows[n]}" for n in places]}
            for places, label, style in kinds
            if places
        ]

    if fit.band:
        model = _band(fit.band, band_x, display)
    else:
        model = dots(fitted, "fitted model", color=plots.VERMILION, symbol="cross-thin-open")
    y_axis = plots.axis(plots.titled(output, display))
    agreement = plots.plot([*dots(measured, "measured", symbol="circle-open"), *model], x_axis, y_axis)

    noise, misses, unit = fit.noise, residuals, spread
    if fit.noise_share is not None:
        noise, unit = fit.noise_share, Display(unit="%", factor=0.01)
        shares = [seen / model - 1 if model else None for seen, model in zip(fit.measured, fit.predicted, strict=True)]
        misses = converted(shares, unit)
    rules = [
        *plots.rule("y", 0, dash="solid"),
        *plots.rule("y", convert(2 * noise, unit), "twice the noise"),
        *plots.rule("y", convert(-2 * noise, unit)),
    ]
    y_axis = plots.axis(plots.titled("measured less fitted", unit))
    scatter = plots.plot(dots(misses, "residual"), x_axis, y_axis, shapes=rules, showlegend=True)
    amount = show(noise, spread, digits=3) if fit.noise_share is None else f"{percent(noise)} of the value"
    thinned = f" {len(shown)} of the {count} measurements are drawn." * (len(shown) < count)
    meaning = "The band is where the model's true value lies; measurements scatter about it." * bool(fit.band)
    return [
        Figure(f"Measured and fitted {output}", agreement, meaning + thinned, table),
        Figure(f"Residuals of {output}", scatter, f"The noise is {amount}. It should show no pattern.{thinned}", table),
    ]


def _band(band: Band, x: Sequence[Setting | None], display: Display) -> list[plots.Spec]:
    fitted, low, high = ([convert(v, display) for v in values] for values in (band.fitted, band.low, band.high))
    if not band.curve:
        crosses = plots.dots(x, fitted, "fitted model, with its 95 % band", color=plots.VERMILION, size=5)
        return [crosses | {"error_y": plots.whiskers(list(zip(fitted, low, high, strict=True)))}]
    outline = plots.line([*x, *x[::-1]], [*low, *high[::-1]], "95 % band", fill="toself", fillcolor=SHADE)
    model = plots.line(x, fitted, "fitted model") | {"line": {"color": plots.VERMILION, "width": 1.6}}
    return [outline | {"line": {"width": 0}, "hoverinfo": "skip"}, model]


def _joint_distribution(result: RunRecord, study: Calibration, posterior: PosteriorSummary) -> list[Block]:
    displays = {name: display_of(result, name) for name in posterior.draws}
    draws = {name: converted(values, displays[name]) for name, values in posterior.draws.items()}
    best = {name: convert(study.parameters[name].value, displays[name]) for name in draws}
    heads = [Column(name, display.unit) for name, display in displays.items()]
    table = Table("calibrate-posterior", heads, list(zip(*draws.values(), strict=True)))

    def axis(name: str) -> plots.Spec:
        values = posterior.draws[name]
        wide = not displays[name].offset and max(values) > 30 * min(values) > 0
        return plots.axis(plots.titled(name, displays[name]), type="log" if wide else "linear")

    if len(draws) == 1:
        (name,) = draws
        bars = {"type": "histogram", "x": draws[name], "histnorm": "percent", "marker": {"color": plots.BLUE}}
        x_axis, rule = axis(name) | {"type": "linear"}, plots.rule("x", best[name], "best fit")
        plot = plots.plot([bars | {"name": "posterior"}], x_axis, plots.axis("share of the draws [%]"), shapes=rule)
        return [Figure(f"Posterior distribution of {name}", plot, table=table)]
    pairs = sorted(itertools.combinations(draws, 2), key=lambda pair: -abs(study.correlations[",".join(pair)]))
    note = "Each dot is a pair of values that the data allow."
    note += f" The {MOST_PAIRS} most strongly correlated pairs are drawn." * (len(pairs) > MOST_PAIRS)
    figures: list[Block] = []
    for one, other in pairs[:MOST_PAIRS]:
        cloud = plots.dots(draws[one], draws[other], "posterior draws", size=4, opacity=0.35)
        fitted = plots.dots([best[one]], [best[other]], "best fit", color=plots.VERMILION, size=10, symbol="diamond")
        plot = plots.plot([cloud, fitted], axis(one), axis(other))
        figures.append(Figure(f"Joint distribution of {one} and {other}", plot, "" if figures else note, table))
    return figures
