"""Sketches of the three exchangers, labelled with the case's dimensions and temperatures."""

from thermoq.models.drawing import Anchor, Material, Point, Sketch, Solved
from thermoq.models.exchanger.streams import HOT

MOST_BAFFLES_DRAWN = 9
PLATES_DRAWN = 13
_INLET_LEVELS: tuple[tuple[Material, float], ...] = (("hot", 53), ("cold", 177))


def _sides(case: Solved, choice: str) -> tuple[Material, Material]:
    """The outer stream and the inner one."""
    return ("hot", "cold") if case[choice] == HOT else ("cold", "hot")


def _inlet(sketch: Sketch, case: Solved, side: Material, at: Point, anchor: Anchor) -> None:
    state = f"{case.text(f'{side}_flow')}, {case.text(f'{side}_inlet_temperature')}"
    sketch.label(at, f"{case.text(f'{side}_fluid')[:20]} in\n{state}", anchor, side)


def _outlet(sketch: Sketch, case: Solved, side: Material, at: Point, anchor: Anchor) -> None:
    state = f"{case.text(f'{side}_outlet_temperature')}\nloses {case.text(f'{side}_pressure_drop')}"
    sketch.label(at, f"{case.text(f'{side}_fluid')[:20]} out\n{state}", anchor, side)


def _counted(count: float, one: str, several: str = "") -> str:
    return f"{count:.0f} {one if count == 1 else several or one + 's'}"


def shell_and_tube(case: Solved) -> Sketch:
    shells = "" if case["shells"] == 1 else f", one of {case['shells']:.0f} in series"
    sketch = Sketch(f"The shell and its tubes{shells}", 255, "Not to scale. Only some tubes and baffles are drawn.")
    outer, inner = _sides(case, "shell_side")
    left, right, top, bottom, passes = 190, 560, 62, 152, round(case["tube_passes"])
    sketch.box((left - 40, top), (right + 40, bottom), inner, radius=16)
    sketch.box((left, top), (right, bottom), outer)
    for row in range(8):
        level = top + (row + 0.5) * (bottom - top) / 8
        sketch.line([(left, level), (right, level)], inner, width=3)
    drawn = min(round(case["baffle_count"]), MOST_BAFFLES_DRAWN)
    window = case["baffle_cut"] * (bottom - top)
    for place in range(drawn):
        x = right - (place + 1) * (right - left) / (drawn + 1)
        sketch.line([(x, top + window), (x, bottom)] if place % 2 else [(x, top), (x, bottom - window)], width=2)
    for x in (left, right):
        sketch.box((x - 3, top - 5), (x + 3, bottom + 5), "metal")
    for turn in range(1, passes):
        level, x = bottom - turn * (bottom - top) / passes, left - 40 if turn % 2 else right
        sketch.line([(x, level), (x + 40, level)], width=2)

    sketch.arrow([(right - 18, top - 42), (right - 18, top)], outer)
    _inlet(sketch, case, outer, (right - 28, top - 40), "end")
    sketch.arrow(
        [(left + 18, top), (left + 18, top - 42)] if drawn % 2 else [(left + 18, bottom), (left + 18, bottom + 42)],
        outer,
    )
    _outlet(sketch, case, outer, (left + 28, top - 40 if drawn % 2 else bottom + 18), "start")
    sketch.arrow([(left - 20, bottom + 42), (left - 20, bottom)], inner)
    _inlet(sketch, case, inner, (left - 30, bottom + 22), "end")
    x = right + 20 if passes % 2 else left - 20
    sketch.arrow([(x, top), (x, top - 42)], inner)
    _outlet(sketch, case, inner, (x + 8 if passes % 2 else x - 10, top - 40), "start" if passes % 2 else "end")

    sketch.dimension((left, bottom), (right, bottom), case.text("tube_length"), offset=56)
    sketch.dimension((right + 40, top), (right + 40, bottom), case.text("shell_diameter"), offset=16)
    tubes = f"{_counted(case['tube_count'], 'tube')} of {case.text('tube_diameter')}"
    tubes += f" in {_counted(passes, 'pass', 'passes')}"
    baffles = f"{_counted(case['baffle_count'], 'baffle')}, {case.text('baffle_spacing')} apart"
    sketch.label((360, 242), f"{tubes}, on a {case.text('tube_layout')} pitch of {case.text('pitch')}; {baffles}")
    return sketch


def double_pipe(case: Solved) -> Sketch:
    sketch = Sketch(
        f"One hairpin of {case['hairpin_count']:.0f}",
        255,
        "Not to scale. The temperatures are those of the whole exchanger.",
    )
    outer, inner = _sides(case, "annulus_side")
    left, right, upper, lower = 230, 600, 80, 140
    sketch.box((right - 34, upper), (right - 12, lower), outer)
    for level in (upper, lower):
        sketch.box((left, level - 15), (right, level + 15), outer)
    bend = [(right + 25, lower), (right + 45, lower - 18), (right + 45, upper + 18), (right + 25, upper)]
    sketch.line([(left - 25, lower), *bend, (left - 25, upper)], inner, width=9)
    sketch.arrow([(left - 65, lower), (left - 27, lower)], inner)
    _inlet(sketch, case, inner, (left - 72, lower - 3), "end")
    sketch.arrow([(left - 27, upper), (left - 65, upper)], inner)
    _outlet(sketch, case, inner, (left - 72, upper - 12), "end")
    sketch.arrow([(left + 20, upper - 55), (left + 20, upper - 15)], outer)
    _inlet(sketch, case, outer, (left + 30, upper - 50), "start")
    sketch.arrow([(left + 20, lower + 15), (left + 20, lower + 52)], outer)
    _outlet(sketch, case, outer, (left + 30, lower + 30), "start")
    sketch.dimension((left, lower + 15), (right, lower + 15), case.text("leg_length"), offset=66)
    banks = f"{_counted(case['banks'], 'bank')} of {_counted(case['hairpins'], 'hairpin')}"
    sketch.label(
        (360, 248), f"{banks}; a pipe of {case.text('tube_diameter')} in a bore of {case.text('annulus_diameter')}"
    )
    return sketch


def plate(case: Solved) -> Sketch:
    sketch = Sketch("The pack and one plate", 255, "Not to scale. Only some plates are drawn, in one pass.")
    left, step, top, bottom = 175, 14, 45, 185
    right = left + (PLATES_DRAWN - 1) * step
    for place in range(PLATES_DRAWN - 1):
        x = left + place * step
        side: Material = "cold" if place % 2 else "hot"
        sketch.box((x, top), (x + step, bottom), side)
        ends = [(x + step / 2, 95.0), (x + step / 2, 135.0)]
        sketch.arrow(ends[::-1] if place % 2 else ends, side, width=1)
    for x in (left - 10, right):
        sketch.box((x, top - 10), (x + 10, bottom + 10), "metal")
    for side, inlet in _INLET_LEVELS:
        sketch.arrow([(left - 30, inlet), (left - 10, inlet)], side)
        _inlet(sketch, case, side, (left - 34, inlet - 3), "end")
    sketch.arrow([(right + 10, bottom - 8), (right + 30, bottom - 8)], "hot")
    _outlet(sketch, case, "hot", (right + 35, bottom - 11), "start")
    sketch.arrow([(right + 10, top + 8), (right + 30, top + 8)], "cold")
    _outlet(sketch, case, "cold", (right + 35, top + 5), "start")
    sketch.dimension((left, bottom + 10), (right, bottom + 10), case.text("pack_length"), offset=20)

    near, far = 560, 630
    sketch.box((near, top - 10), (far, bottom + 10), "metal", radius=8)
    for level in range(top + 30, bottom - 30, 12):
        sketch.line([(near + 6, level), ((near + far) / 2, level + 16), (far - 6, level)])
    for level in (top + 8, bottom - 8):
        sketch.circle((near + 17, level), 10, "hot")
        sketch.circle((far - 17, level), 10, "cold")
    sketch.dimension((far, top + 8), (far, bottom - 8), case.text("plate_length"), offset=16)
    sketch.dimension((near, bottom + 10), (far, bottom + 10), case.text("plate_width"), offset=20)
    passes = f"{_counted(case['hot_passes'], 'hot pass', 'hot passes')} and {case['cold_passes']:.0f} cold"
    sketch.label((360, 246), f"{case['plates']:.0f} plates with chevrons at {case.text('chevron_angle')}; {passes}")
    return sketch
