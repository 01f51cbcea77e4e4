"""The pump and the coils of the schemes with a bath, and their exchange when the coils lie in it."""

from typing import NamedTuple

from thermoq.models.correlations.effectiveness import one_stream
from thermoq.models.fuel.bath import Exchange
from thermoq.models.fuel.charge import Fuel, fuel_at
from thermoq.models.fuel.coiled_tube import Coils, Film, Tubes, film_at_work, fuel_side, outlet_wall, wind_coils
from thermoq.models.fuel.tank import Pump, pipe_mass, pump_heat
from thermoq.models.kernel.maths import compiled


class FuelLoop(NamedTuple):
    """The pump and the coils that it feeds."""

    grade: Fuel
    pump: Pump
    coils: Coils
    length: float
    area: float
    mass: float


@compiled
def fuel_loop(grade: Fuel, pump: Pump, tubes: Tubes, length: float) -> FuelLoop:
    coils = wind_coils(tubes)
    mass = pipe_mass(tubes.tube_bore, tubes.tube_wall_thickness, tubes.sections * length)
    return FuelLoop(grade, pump, coils, length, coils.girth * length, mass)


@compiled
def immersed_exchange(loop: FuelLoop, film: Film, inlet: float, bath: float) -> Exchange:
    fuel = fuel_at(loop.grade, inlet)
    inside = fuel_side(loop.coils, fuel, loop.pump.fuel_flow)
    fuel_rate = loop.pump.fuel_flow * fuel.heat_capacity
    inner_resistance = inside.resistance + loop.coils.wall_resistance
    outer = film_at_work(film, loop.area, inner_resistance, fuel_rate, inlet - bath)
    resistance = inner_resistance + 1.0 / outer
    conductance = one_stream(loop.area / resistance, fuel_rate)
    heat = conductance * (inlet - bath)
    return Exchange(
        conductance=conductance,
        pump_heat=pump_heat(loop.pump, inside.pressure_gradient * loop.length, fuel.density),
        bath_pump_heat=0.0 * heat,
        outlet_wall=outlet_wall(inlet - heat / fuel_rate, bath, inside.resistance, resistance),
        reynolds=inside.reynolds,
        wall_excess=heat / (outer * loop.area),
    )
