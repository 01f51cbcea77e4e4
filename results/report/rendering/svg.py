"""A sketch as SVG, which stands alone as a file or inside a page."""

import html
import math
import re
from collections.abc import Iterable

from thermoq.results.records.drawing import Mark, Sketch
from thermoq.results.report.plots import BLUE, GREY, INK, VERMILION

Point = tuple[float, float]

FILLS = {
    "plain": "white",
    "hot": "#FBE3CF",
    "cold": "#D5EAF7",
    "bath": "#D6EFE6",
    "metal": "#B8BFC8",
    "insulation": "#F7EFC4",
}
INKS = {"plain": INK, "hot": VERMILION, "cold": BLUE, "bath": "#00805D", "metal": GREY, "insulation": "#8A7400"}
LINE_HEIGHT = 15
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def sketch_svg(sketch: Sketch) -> str:
    size = f"{sketch.width:g} {sketch.height:g}"
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size}" width="{sketch.width:g}" role="img" '
            'font-family="Segoe UI, Helvetica Neue, Arial, sans-serif" font-size="12" stroke-linejoin="round">',
            f"<title>{_escaped(sketch.title)}</title>",
            '<rect width="100%" height="100%" fill="white"/>',
            *map(_mark, sketch.marks),
            "</svg>",
        ]
    )


def _mark(mark: Mark) -> str:
    (x, y), last = mark.points[0], mark.points[-1]
    ink, solid = INKS[mark.material], f'fill="{FILLS[mark.material]}" stroke="{INK}"'
    match mark.kind:
        case "box":
            place = f'x="{min(x, last[0]):.1f}" y="{min(y, last[1]):.1f}"'
            extent = f'width="{abs(last[0] - x):.1f}" height="{abs(last[1] - y):.1f}"'
            return f'<rect {place} {extent} rx="{mark.size:.1f}" {solid}/>'
        case "circle":
            return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{mark.size:.1f}" {solid}/>'
        case "polygon":
            return f'<polygon points="{_points(mark.points)}" {solid}/>'
        case "line":
            return _line(mark.points, ink, mark.size)
        case "arrow":
            length = 5 + 2 * mark.size
            neck = _towards(last, mark.points[-2], length - 1)
            return _line([*mark.points[:-1], neck], ink, mark.size) + _head(last, mark.points[-2], ink, length, 0.45)
        case "label":
            return _text((x, y), mark.text, mark.anchor, ink)
        case "dimension":
            return _dimension((x, y), last, mark.size, mark.text)


def _dimension(start: Point, end: Point, offset: float, text: str) -> str:
    """The text stands above a level line, and beside an upright one on the side that it is offset to."""
    level = abs(end[0] - start[0]) >= abs(end[1] - start[1])
    dx, dy = (0.0, offset) if level else (offset, 0.0)
    one, other = ((x + dx, y + dy) for x, y in (start, end))
    parts = [_line([point, _towards(moved, point, -4)], GREY, 0.6) for point, moved in ((start, one), (end, other))]
    # Heads that do not fit between the ends point at them from outside.
    side = 1 if math.dist(one, other) > 20 else -1
    parts += [_head(tip, _towards(tip, far, side), INK, 7, 0.3) for tip, far in ((one, other), (other, one))]
    x, y = (one[0] + other[0]) / 2, (one[1] + other[1]) / 2
    if level:
        words = _text((x, y - 5), text, "middle", INK)
    else:
        words = _text((x - 7, y + 4), text, "end", INK) if offset < 0 else _text((x + 7, y + 4), text, "start", INK)
    return "".join([*parts, _line([one, other], INK, 0.7), words])


def _towards(start: Point, end: Point, distance: float) -> Point:
    share = distance / math.dist(start, end) if start != end else 0.0
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


def _head(tip: Point, behind: Point, ink: str, length: float, spread: float) -> str:
    x, y = _towards(tip, behind, length)
    dx, dy = spread * (tip[1] - y), spread * (x - tip[0])
    return f'<polygon points="{_points([tip, (x + dx, y + dy), (x - dx, y - dy)])}" fill="{ink}"/>'


def _line(points: Iterable[Point], ink: str, width: float) -> str:
    return f'<polyline points="{_points(points)}" fill="none" stroke="{ink}" stroke-width="{width:g}"/>'


def _text(at: Point, text: str, anchor: str, ink: str) -> str:
    lines = text.split("\n")
    return "".join(
        f'<text x="{at[0]:.1f}" y="{at[1] + row * LINE_HEIGHT:.1f}" text-anchor="{anchor}" fill="{INK if row else ink}"'
        + (' font-weight="600"' if row == 0 and len(lines) > 1 else "")
        + f">{_escaped(line)}</text>"
        for row, line in enumerate(lines)
        if line
    )


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _escaped(text: str) -> str:
    return html.escape(_NOT_XML.sub(" ", text))
