"""A sketch of the heater: steam condenses on a bundle of tubes, which carry the water."""

from thermoq.models.drawing import Sketch, Solved
from thermoq.models.heater.inputs import BARE

LEFT, RIGHT, TOP, BOTTOM = 200, 520, 52, 122
HEAD, LAGGING, TUBES_DRAWN = 30, 8, 8


def heater_sketch(case: Solved) -> Sketch:
    sketch = Sketch("Steam-heated water heater", 218)
    if case["insulation_thickness"] > 0:
        sketch.box((LEFT, TOP - LAGGING), (RIGHT, BOTTOM + LAGGING), "insulation")
        sketch.line([(LEFT + 40, TOP - LAGGING - 7), (LEFT + 40, TOP - LAGGING / 2)], width=0.7)
        sketch.label((LEFT + 40, TOP - LAGGING - 11), f"{case.text('insulation_thickness')} {case.text('insulation')}")
    sketch.box((LEFT - HEAD, TOP), (RIGHT + HEAD, BOTTOM), "cold", radius=16)
    sketch.box((LEFT, TOP), (RIGHT, BOTTOM), "hot")
    for tube in range(TUBES_DRAWN):
        level = TOP + (tube + 1) * (BOTTOM - TOP) / (TUBES_DRAWN + 1)
        sketch.line([(LEFT, level), (RIGHT, level)], "cold", width=2)
    sketch.dimension((LEFT, BOTTOM + LAGGING), (RIGHT, BOTTOM + LAGGING), case.text("tube_length"), offset=22)

    sketch.arrow([(420, 8), (420, TOP)], "hot", width=4)
    steam = f"{case.text('steam_pressure')}, condensing at {case.text('saturation_temperature')}"
    sketch.label((434, 16), f"Steam, {case.text('steam_flow')}\n{steam}", "start", "hot")
    sketch.arrow([(490, BOTTOM), (490, 141), (575, 141)], "hot")
    sketch.label((581, 145), "condensate", "start", "hot")

    sketch.arrow([(LEFT - HEAD - 40, 104), (LEFT - HEAD, 104)], "cold", width=3)
    water = f"Water in\n{case.text('water_flow')}\n{case.text('water_inlet_temperature')}"
    sketch.label((LEFT - HEAD - 48, 104), water, "end", "cold")
    outlet = f"Water out\n{case.text('water_outlet_temperature')}"
    if round(case["passes"]) % 2:
        sketch.arrow([(RIGHT + HEAD, 70), (RIGHT + HEAD + 40, 70)], "cold", width=3)
        sketch.label((RIGHT + HEAD + 48, 66), outlet, "start", "cold")
    else:
        sketch.line([(LEFT - HEAD, (TOP + BOTTOM) / 2), (LEFT, (TOP + BOTTOM) / 2)])
        sketch.arrow([(LEFT - HEAD, 70), (LEFT - HEAD - 40, 70)], "cold", width=3)
        sketch.label((LEFT - HEAD - 48, 62), outlet, "end", "cold")

    passes = f"{case.text('passes')} {'pass' if case['passes'] == 1 else 'passes'}"
    sketch.label(
        ((LEFT + RIGHT) / 2, 174),
        f"{case.text('area')} for {case.text('duty')}\n"
        f"{case.counted('tube_count', 'tube')} of {case.text('tube_material')}, {case.text('tube_diameter')} "
        f"with a wall of {case.text('tube_wall_thickness')}, in {passes}\n{_surface(case)}",
    )
    return sketch


def _surface(case: Solved) -> str:
    if case["tube_treatment"] == BARE or case["treated_fraction"] == 0:
        return "bare tubes"
    return f"{case.text('tube_treatment')} on {100 * case['treated_fraction']:.3g} % of the surface"
