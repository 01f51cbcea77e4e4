"""What stands beside the answer on the page that is signed."""

from typing import NamedTuple

from thermoq.results.records.drawing import Sketch
from thermoq.results.records.run import RunRecord
from thermoq.results.report import warnings
from thermoq.results.report.displays import display_of, words_of
from thermoq.results.report.ranges import spans
from thermoq.results.report.sections import case, compare
from thermoq.results.wording import show

MOST_ROWS = 12
"""Of a design: the page must keep room for the rest. The design's own table has every row."""


class Panel(NamedTuple):
    """A small table in words. A column that is empty is left out."""

    heads: list[str]
    rows: list[list[str]]


class FirstPage(NamedTuple):
    subject: str
    """What the warnings, the sketch and the panels describe."""
    warnings: list[str]
    sketch: Sketch | None
    panels: list[Panel]


def first_page(result: RunRecord) -> FirstPage:
    """A comparison shows its best model. If it has none, it shows every model's warnings."""
    if not result.compare:
        sketch = result.case.sketch if result.case else None
        panels = [_filled(panel) for panel in (_design(result), _outputs(result)) if panel.rows]
        return FirstPage(f"the {case.case_name(result)}", warnings.only_here(result), sketch, panels)
    if result.ranking and result.ranking[0].feasible and (best := result.ranking[0].model) in result.compare:
        page = first_page(result.compare[best])
        return page._replace(subject=f"{page.subject} of {best}", warnings=[*warnings.here(result), *page.warnings])
    theirs = [f"{name}: {text}" for name, part in compare.in_order(result).items() for text in warnings.here(part)]
    rows = compare.headlines_side_by_side(result, in_words=True)
    return FirstPage(
        "these cases", [*warnings.here(result), *theirs], None, [Panel(rows[0], rows[1:])] * bool(rows[1:])
    )


def _design(result: RunRecord) -> Panel:
    design = {name: value for one in (result.optimize, result.size) if one for name, value in one.design.items()}
    rows = [[words_of(result, name), show(value, display_of(result, name))] for name, value in design.items()]
    if len(rows) > MOST_ROWS:
        rows[MOST_ROWS - 1 :] = [[f"and {len(rows) - MOST_ROWS + 1} more, below", ""]]
    return Panel([f"The {case.case_name(result)}", "value"], rows)


def _outputs(result: RunRecord) -> Panel:
    ranged = spans(result)
    rows = [[words_of(result, name), value, ranged.get(name, "")] for name, value in case.headlines(result).items()]
    subject = "It" if result.optimize or result.size else f"The {case.case_name(result)}"
    return Panel([f"{subject} gives", "nominal" if ranged else "value", "in 9 cases of 10"], rows)


def _filled(panel: Panel) -> Panel:
    kept = [place for place in range(len(panel.heads)) if any(row[place] for row in panel.rows)]
    return Panel([panel.heads[place] for place in kept], [[row[place] for place in kept] for row in panel.rows])
