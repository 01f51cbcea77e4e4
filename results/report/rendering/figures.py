"""A result's plots as Plotly figures."""

import itertools
from collections.abc import Sequence

from plotly import graph_objects

from thermoq.results.report import plots
from thermoq.results.report.contents import Chapter
from thermoq.results.report.document import Figure

TITLE_HEIGHT = 74
"""Room for a title above the legend, as a plot that is saved from the page has."""


def figures(chapters: Sequence[Chapter]) -> dict[str, graph_objects.Figure]:
    found: dict[str, graph_objects.Figure] = {}
    for chapter in chapters:
        for block in (block for section in chapter.sections for block in section.blocks):
            if isinstance(block, Figure):
                title = f"{chapter.model}: {block.title}" if chapter.model else block.title
                names = itertools.chain([title], (f"{title} ({count})" for count in itertools.count(2)))
                found[next(name for name in names if name not in found)] = _titled(block.plot, title)
    return found


def _titled(plot: plots.Spec, title: str) -> graph_objects.Figure:
    figure = graph_objects.Figure(plot["data"], plot["layout"] | {"template": "none"})
    return figure.update_layout(
        title={"text": plots.label(title, 100), "x": 0.01, "y": 0.98, "yanchor": "top", "font": {"size": 15}},
        margin_t=figure.layout.margin.t + TITLE_HEIGHT,
        height=figure.layout.height + TITLE_HEIGHT,
    )
