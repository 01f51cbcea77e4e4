"""A surrogate that an answer rests on: what it is, and how it predicts cases that it was not fitted on."""

from collections.abc import Mapping

from thermoq.results.records.record import Display
from thermoq.results.records.run import RunRecord
from thermoq.results.records.surrogate import Surrogate
from thermoq.results.report import plots
from thermoq.results.report.displays import words_of
from thermoq.results.report.document import Block, Column, Figure, Table, converted
from thermoq.results.wording import percent

KINDS = {"polynomial_chaos": "a sparse polynomial chaos", "gaussian_process": "a Gaussian process"}
NEGLIGIBLE_ERROR = 1e-4


def error_share(surrogate: Surrogate) -> str:
    if surrogate.error is None:
        return "an unknown share"
    return f"under {percent(NEGLIGIBLE_ERROR)}" if surrogate.error < NEGLIGIBLE_ERROR else percent(surrogate.error)


def described(output: str, surrogate: Surrogate) -> str:
    verdict = "The intervals include that error." if surrogate.fits else "No conclusion is drawn from it."
    return (
        f"The surrogate of {output} is {KINDS[surrogate.kind]}. On cases that it was not fitted on, its error is "
        f"{error_share(surrogate)} of the standard deviation. {verdict}"
    )


def in_brief(result: RunRecord, subject: str, surrogates: Mapping[str, Surrogate | None]) -> list[str]:
    """For the page that is signed: that a surrogate stands behind the figures, and the largest of its errors."""
    used = {name: one for name, one in surrogates.items() if one and one.fits}
    if not used:
        return []
    worst = max(used, key=lambda name: used[name].error or 0)
    whose = f"the {words_of(result, worst)}" if len(used) == 1 else f"the worst, the {words_of(result, worst)},"
    return [f"{subject} come from a surrogate, which predicts {whose} to {error_share(used[worst])} of its spread."]


def validation(section: str, output: str, surrogate: Surrogate | None, display: Display, note: str = "") -> list[Block]:
    if surrogate is None or not surrogate.true:
        return []
    true, predicted = converted(surrogate.true, display), converted(surrogate.predicted, display)
    ends = converted([min(surrogate.true), max(surrogate.true)], display)
    diagonal = plots.line(ends, ends, "predicted = true") | {
        "line": {"color": plots.GREY, "width": 1.4, "dash": "dash"}
    }
    x, y = (plots.axis(f"{kind} {plots.titled(output, display)}") for kind in ("true", "predicted"))
    figure = plots.plot([diagonal, plots.dots(true, predicted, "cases left out", size=6)], x, y, showlegend=True)
    columns = [Column("true"), Column("predicted"), Column("unit")]
    rows = [[*pair, display.unit] for pair in zip(true, predicted, strict=True)]
    table = Table(f"{section}-surrogate", columns, rows, about={"output": output})
    note = note or f"Each case is predicted by a fit that left it out. {described(output, surrogate)}"
    return [Figure(f"Predicted against true {output}", figure, note, table)]
