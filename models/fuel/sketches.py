"""A sketch of each scheme: the tank on the left, what cools or warms its fuel on the right, and captions below."""

import math

from thermoq.models.drawing import Material, Point, Sketch, Solved

HEIGHT = 218
CAPTION = 166
"""The baseline of the captions' first line."""
FEED, RETURN = 130, 28
"""The levels of the pipes that take the fuel from the tank and bring it back."""
MOST_DRAWN = 4
"""Sections. The caption gives their number."""


def recuperative_sketch(case: Solved) -> Sketch:
    sketch = _pumped_from_tank("Pipe-in-pipe cooler", case, inlet=(350, 104), outlet=(540, 52))
    for behind in range(min(round(case["sections"]), MOST_DRAWN) - 1, -1, -1):
        shift = 4 * behind
        sketch.box((330 + shift, 52 - shift), (560 + shift, 104 - shift), "hot")
    sketch.box((305, 68), (590, 88), "cold")
    sketch.arrow([(250, 78), (305, 78)], "cold")
    sketch.label((272, 68), "liquid", material="cold")
    sketch.arrow([(590, 78), (625, 78), (625, 40)], "cold")
    sketch.label((632, 48), f"Gas out\n{case.text('gas_outlet_temperature')}", "start", "cold")
    sketch.dimension((365, 68), (365, 88), f"bore {case.text('section_bore')}")
    sketch.dimension((462, 88), (462, 104), f"gap {case.text('annulus_gap')}")
    sketch.dimension((330, 104), (560, 104), case.text("section_length"), offset=38)
    path = f" in {case.text('fuel_path')}" if case["sections"] > 1 else ""
    sketch.label(
        (450, CAPTION),
        f"{case.counted('sections', 'section')}{path}\nnitrogen inside, fuel around it\n"
        f"{case.text('exchanger_area')} in all, walls {case.text('section_wall_thickness')}",
    )
    sketch.label((640, CAPTION), _nitrogen(case), material="cold")
    return sketch


def bubbling_sketch(case: Solved) -> Sketch:
    sketch = Sketch("Nitrogen injected into the fuel", HEIGHT)
    _tank(sketch, case, left=230, right=490)
    sketch.arrow([(130, 98), (275, 98)], "cold")
    sketch.line([(275, 98), (450, 98)], "cold", width=2)
    _bubbles(sketch, 285, 450, 88, 60)
    sketch.arrow([(440, 52), (440, 20), (540, 20)], "cold")
    sketch.label((548, 24), "gas out", "start", "cold")
    sketch.label((122, 94), _nitrogen(case), "end", "cold")
    sketch.label((510, 80), f"Degassing\n{case.text('degassing_nitrogen')} of nitrogen", "start")
    return sketch


def bath_sketch(case: Solved) -> Sketch:
    """Cooled by nitrogen, or warmed by a heater."""
    sketch = _pumped_from_tank("Coils in an antifreeze bath", case, inlet=(310, RETURN + 12), outlet=(500, RETURN + 12))
    _bath(sketch, case, 330, 560)
    sketch.line([(310, RETURN + 12), (385, RETURN + 12), (385, 64)], "hot", width=2)
    sketch.line([(500, RETURN + 12), (500, 64)], "hot", width=2)
    _helix(sketch, (385, 64), (500, 108))
    sketch.dimension((506, 64), (506, 108), case.text("coil_diameter"), offset=66)
    sketch.label((430, CAPTION), _coils(case, "coil_length", "exchanger_area"))
    sketch.label((625, CAPTION), f"{_bath_caption(case)}\n{_supply(case)}")
    return sketch


def two_loop_sketch(case: Solved) -> Sketch:
    sketch = _pumped_from_tank("A separate exchanger and bath", case, inlet=(290, 98), outlet=(385, 62))
    sketch.box((270, 48), (410, 112), "bath", radius=8)
    sketch.line([(290, 112), (290, 62)], "hot", width=2)
    sketch.line([(385, 48), (385, 62)], "hot", width=2)
    _helix(sketch, (290, 62), (385, 98))
    sketch.dimension((270, 62), (270, 98), case.text("coil_diameter"), offset=-8)
    _bath(sketch, case, 520, 650)
    sketch.arrow([(520, 80), (410, 80)], "bath")
    sketch.arrow([(310, 112), (310, FEED), (520, FEED)], "bath")
    _pump(sketch, (470, 80), leftwards=True)
    sketch.label((466, 106), case.text("antifreeze_flow"), material="bath")
    sketch.label((385, CAPTION), _coils(case, "coil_length", "exchanger_area"))
    sketch.label((605, CAPTION), f"{_bath_caption(case)}\n{_supply(case)}")
    return sketch


def coil_sketch(case: Solved) -> Sketch:
    sketch = Sketch("The coil in its bath", HEIGHT)
    _bath(sketch, case, 240, 480)
    sketch.arrow([(170, RETURN), (295, RETURN), (295, 64)], "hot")
    sketch.arrow([(420, 64), (420, RETURN), (550, RETURN)], "hot")
    _helix(sketch, (295, 64), (420, 108))
    sketch.dimension((289, 64), (289, 108), case.text("coil_diameter"), offset=-62)
    inlet = f"{case.text('fuel')} in\n{case.text('fuel_flow')} at {case.text('fuel_inlet_temperature')}"
    sketch.label((162, RETURN), inlet, "end", "hot")
    outlet = f"Fuel out\n{case.text('fuel_outlet_temperature')}, {case.text('pressure_drop')} lost"
    sketch.label((558, RETURN), outlet, "start", "hot")
    sketch.label((270, CAPTION), _coils(case, "length", "area"))
    taken = f"takes {case.text('duty')}\nliquid nitrogen, {case.text('nitrogen_demand')}"
    sketch.label((480, CAPTION), f"Bath at {case.text('bath_temperature')}\n{taken}")
    return sketch


def _tank(sketch: Sketch, case: Solved, left: float, right: float) -> None:
    top, bottom, lagging = 52, 108, 9
    middle = (left + right) / 2
    if case["insulation_thickness"] > 0:
        sketch.box((left, top - lagging), (right, bottom + lagging), "insulation", radius=30)
    sketch.box((left + lagging, top), (right - lagging, bottom), "hot", radius=22)
    if case["insulation_thickness"] > 0:
        sketch.dimension((left + 34, top - lagging), (left + 34, top), "")
        sketch.label((left + 34, top - lagging - 23), case.text("insulation"))
        sketch.label((left + 34, top - lagging - 10), case.text("insulation_thickness"))
    span = f"from {case.text('fuel_start_temperature')} to {case.text('fuel_target_temperature')}"
    sketch.label(
        (middle, CAPTION),
        f"{case.text('fuel_mass')} of {case.text('fuel')}\n{span}\n"
        f"in {case.text('duration')}\ntank of {case.text('tank_area')}",
    )


def _pumped_from_tank(title: str, case: Solved, *, inlet: Point, outlet: Point) -> Sketch:
    sketch = Sketch(title, HEIGHT)
    _tank(sketch, case, left=15, right=175)
    sketch.arrow([(120, 108), (120, FEED), (inlet[0], FEED), inlet], "hot")
    sketch.arrow([outlet, (outlet[0], RETURN), (120, RETURN), (120, 52)], "hot")
    _pump(sketch, (222, FEED))
    sketch.label((222, FEED + 26), case.text("fuel_flow"), material="hot")
    return sketch


def _pump(sketch: Sketch, centre: Point, *, leftwards: bool = False) -> None:
    (x, y), ahead = centre, -1 if leftwards else 1
    sketch.circle(centre, 10)
    sketch.polygon([(x + 10 * ahead, y), (x - 5 * ahead, y - 8.6), (x - 5 * ahead, y + 8.6)], "metal")


def _bath(sketch: Sketch, case: Solved, left: float, right: float) -> None:
    """With its heater or its sparger, fed from the right."""
    sketch.box((left, 50), (right, 140), "bath", radius=4)
    heated = "heater_power" in case
    material: Material = "hot" if heated else "cold"
    if heated:
        zigzag = [(x, 128 + 5 * (-1) ** turn) for turn, x in enumerate(range(int(left) + 25, int(right) - 20, 10))]
        sketch.line([*zigzag, (right - 15, 128), (right + 35, 128)], material, width=2)
    else:
        sketch.arrow([(right + 55, 130), (right, 130)], material)
        sketch.line([(right, 130), (left + 15, 130)], material, width=2)
        _bubbles(sketch, left + 20, right - 15, 120, 62)
        sketch.arrow([(right - 14, 50), (right - 14, 34)], material, width=1.2)
        sketch.label((right - 14, 20), "gas, to the economiser" if _economised(case) else "gas out", material=material)
    sketch.label((right + 8, 146), "heater" if heated else "nitrogen", "start", material)


def _economised(case: Solved) -> bool:
    return "economiser_effectiveness" in case and case["economiser_effectiveness"] > 0


def _bubbles(sketch: Sketch, left: float, right: float, bottom: float, top: float) -> None:
    for place, x in enumerate(range(int(left), int(right), 13)):
        risen = place * 0.618 % 1  # Steps of the golden ratio scatter them evenly.
        sketch.circle((x, bottom + risen * (top - bottom)), 1.6 + 1.4 * risen)


def _helix(sketch: Sketch, start: Point, opposite: Point) -> None:
    """From the top left corner to the top right one."""
    turns, steps, radius = 6, 20, (opposite[1] - start[1]) / 2
    angles = [2 * math.pi * step / steps for step in range(turns * steps + 1)]
    advance = (opposite[0] - start[0]) / angles[-1]
    points = [(start[0] + advance * a + 7 * math.sin(a), start[1] + radius * (1 - math.cos(a))) for a in angles]
    sketch.line([(round(x, 1), round(y, 1)) for x, y in points], "hot", width=2)


def _coils(case: Solved, length: str, area: str) -> str:
    each = "each " if case["sections"] > 1 else ""
    whole = "with the economiser" if _economised(case) else "in all"
    return (
        f"{case.counted('sections', 'coil')}{' in parallel' if each else ''}\n{each}{case.text(length)} of tube\n"
        f"bore {case.text('tube_bore')}, wall {case.text('tube_wall_thickness')}\n{case.text(area)} {whole}"
    )


def _bath_caption(case: Solved) -> str:
    return f"Bath at {case.text('bath_temperature')}\n{case.text('antifreeze_mass')} of antifreeze"


def _supply(case: Solved) -> str:
    if "heater_power" in case:
        return f"heater of {case.text('heater_power')}\n{case.text('electric_energy')} in all"
    return f"nitrogen up to {case.text('nitrogen_flow')}\n{case.text('nitrogen_mass')} in all"


def _nitrogen(case: Solved) -> str:
    return f"Liquid nitrogen\n{case.text('nitrogen_flow')}\n{case.text('nitrogen_mass')} in all"
