"""A sketch of the shop in section: air enters low on the windward side, and leaves by the roof."""

from thermoq.models.drawing import Sketch, Solved

LEFT, RIGHT, EAVES, FLOOR = 230, 500, 72, 196
INLET, OUTLET = 168, 32
MOST_SHIELDS_DRAWN = 3


def shop_sketch(case: Solved) -> Sketch:
    sketch = Sketch("The shop in section", 218)
    sketch.line([(150, FLOOR), (580, FLOOR)], "metal", width=3)
    sketch.line([(LEFT, FLOOR), (LEFT, INLET + 12)], width=3)
    sketch.line([(LEFT, INLET - 12), (LEFT, EAVES), (330, 46), (330, 18), (365, 8), (400, 18), (400, 22)], width=3)
    sketch.line([(400, OUTLET + 10), (400, 46), (RIGHT, EAVES), (RIGHT, FLOOR)], width=3)
    sketch.line([(RIGHT, INLET), (RIGHT + 20, INLET)], "metal")
    sketch.dimension((RIGHT + 20, OUTLET), (RIGHT + 20, INLET), f"{case.text('height')}, inlets to outlets", offset=8)

    area = f", {case.text('opening_area')}" if "opening_area" in case else ""
    sketch.arrow([(180, INLET), (268, INLET)], "cold", width=3)
    air = f"{case.text('air_flow')}\nat {case.text('outside_temperature')}"
    sketch.label((172, INLET - 12), f"Inlets{area}\n{air}", "end", "cold")
    sketch.arrow([(365, 70), (365, OUTLET), (440, OUTLET)], "hot", width=3)
    sketch.label((446, OUTLET - 8), f"Outlets{area}", "start", "hot")
    if case["wind_speed"] > 0:
        for level in (70, 84):
            sketch.arrow([(130, level), (190, level)], "metal", width=1.2)
        sketch.label((122, 81), f"wind {case.text('wind_speed')}", "end")

    sketch.box((320, 172), (410, FLOOR - 2), "hot")
    shields = round(case["shields"]) if "shields" in case else 0
    for shield in range(min(shields, MOST_SHIELDS_DRAWN)):
        sketch.line([(316, 167 - 4 * shield), (414, 167 - 4 * shield)], "metal", width=1.5)
    behind = f", behind {case.counted('shields', 'shield')}" if shields else ""
    surface = f"{case.text('surface_area')} at {case.text('surface_temperature')}"
    sketch.label((365, 133), f"Hot surface, {case.text('heat_release')}\n{surface}{behind}", material="hot")
    sketch.label((365, 96), f"inside {case.text('inside_temperature')}")
    return sketch
