"""The report as one HTML file that needs nothing else."""

import base64
import html
import importlib.util
import json
import math
from collections.abc import Mapping, Sequence
from importlib import resources
from itertools import accumulate
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from thermoq.results.records.run import RunRecord
from thermoq.results.report.contents import Chapter, chapters
from thermoq.results.report.document import Block, Figure, Place
from thermoq.results.report.first_page import first_page
from thermoq.results.report.rendering.grid import LONGEST_OPEN, grid
from thermoq.results.report.rendering.sheets import Sheet, safe_name, sheets, to_csv
from thermoq.results.report.rendering.svg import sketch_svg

LARGEST_EMBEDDED = 2_000_000
"""Bytes in all. The page holds copies of the smallest CSV files, and links to the rest beside it."""


def page(parts: Sequence[Chapter], tables: Sequence[Sheet], files: Mapping[str, bytes]) -> str:
    """`files` holds each sheet's CSV, by the sheet's name."""
    blocks = [block for part in parts for section in part.sections for block in section.blocks]
    figures = [block for block in blocks if isinstance(block, Figure)]
    by_size = sorted(files.items(), key=lambda file: len(file[1]))
    data = {
        "figures": [{"title": f.title, "file": safe_name(f.title) or "plot", **f.plot} for f in figures],
        "tables": {
            f"{name}.csv": base64.b64encode(content).decode()
            for (name, content), total in zip(by_size, accumulate(len(file) for _, file in by_size), strict=True)
            if total <= LARGEST_EMBEDDED
        },
    }
    csv_names = {id(table): f"{sheet.name}.csv" for sheet in tables for table in sheet.tables}
    places = {id(figure): place for place, figure in enumerate(figures)}
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    return environment.from_string(_own("page.html")).render(
        result=parts[0].result,
        chapters=parts,
        appendix=[(part.model, s) for part in parts for s in part.sections if s.place == Place.APPENDIX],
        body=lambda part: [section for section in part.sections if section.place != Place.APPENDIX],
        first_page=first_page,
        grid=grid,
        sketch_svg=lambda sketch: Markup(sketch_svg(sketch)),
        longest_open=LONGEST_OPEN,
        runs=_runs,
        kind=lambda block: type(block).__name__,
        csv_name=lambda table: csv_names[id(table)],
        place=lambda figure: places[id(figure)],
        style=Markup(_own("page.css")),
        script=Markup(_own("page.js")),
        plotly=Markup(_plotly() if figures else ""),
        # With no "<" in it, no text can end the script element.
        data=Markup(json.dumps(_finite(data), separators=(",", ":")).replace("<", "\\u003c")),
    )


def framed(result: RunRecord) -> str:
    """The report in a sandboxed frame, so that its styles and scripts never touch the notebook around it."""
    parts = chapters(result)
    tables = sheets(parts)
    report = page(parts, tables, {sheet.name: to_csv(sheet) for sheet in tables})
    return (
        f'<iframe title="{html.escape(result.title)}" sandbox="allow-scripts allow-downloads" '
        'style="width:100%;height:720px;border:1px solid #d5d9de;resize:vertical;background:white" '
        f'srcdoc="{html.escape(report)}"></iframe>'
    )


def _runs(blocks: Sequence[Block]) -> list[list[Block]]:
    """Blocks in order, with neighbouring figures together, so that they can stand side by side."""
    runs: list[list[Block]] = []
    for block in blocks:
        if runs and all(isinstance(one, Figure) and not one.wide for one in (block, runs[-1][-1])):
            runs[-1].append(block)
        else:
            runs.append([block])
    return runs


def _finite(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data


def _own(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="utf-8")


def _plotly() -> str:
    """Plotly's bundled script. The package is found, not imported."""
    package = importlib.util.find_spec("plotly")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("The report needs the plotly package.")
    return (Path(package.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
