"""The short summary of a run, as plain text for a terminal."""

import itertools
import re

from thermoq.results.records.run import RunRecord
from thermoq.results.report import warnings
from thermoq.results.report.contents import briefs
from thermoq.results.report.document import Brief, Listing
from thermoq.results.report.sections import compare

# A user's text must not be able to steer the terminal.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def summary(result: RunRecord) -> str:
    """The answer and its warnings first, then the other analyses and the notes, in engineering units."""
    model = result.model if isinstance(result.model, str) else ", ".join(result.model)
    lines = [f"{result.title} ({model})" if result.title != model else model, *_body(result)]
    for name, part in compare.in_order(result).items():
        lines += ["", f"{name}:", *(f"  {line}" for line in _body(part) if line)]
    text = "\n".join(_CONTROL.sub(" ", line).rstrip() for line in lines)
    return re.sub(r"\n{3,}", "\n\n", text).strip()


def _body(result: RunRecord) -> list[str]:
    answer, further = briefs(result)
    lines = [*_lines(answer), "", *(f"Warning: {text}" for text in warnings.here(result)), *_lines(further), ""]
    if others := warnings.elsewhere(result):
        lines += ["About other cases than the one reported:", *(f"Warning: {text}" for text in others)]
    return lines + [f"Note: {text}" for text in result.notes]


def _lines(parts: list[Brief]) -> list[str]:
    lines = []
    for brief in parts:
        lines.append("")
        for line in brief.lines:
            lines += _aligned(line) if isinstance(line, Listing) else [line]
    return lines


def _aligned(listing: Listing) -> list[str]:
    widths = [max(map(len, column)) for column in itertools.zip_longest(*listing.rows, fillvalue="")]
    return ["".join(f"  {cell:{width}}" for cell, width in zip(row, widths, strict=False)) for row in listing.rows]
