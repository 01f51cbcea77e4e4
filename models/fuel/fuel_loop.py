"""The pump and the coils of the schemes with a bath, and their exchange when the coils lie in it."""

from math import pi, sqrt
from typing import Annotated, NamedTuple

from thermoq.models.correlations.effectiveness import one_stream
from thermoq.models.declaration import Failure
from thermoq.models.fuel.bath import Bath, Exchange, Run
from thermoq.models.fuel.charge import Fuel, fuel_at
from thermoq.models.fuel.coiled_tube import (
    CoilLimits,
    Coils,
    Film,
    Tubes,
    coil_limits,
    film_at_work,
    fuel_side,
    outlet_wall,
    viscous_resistance,
    wind_coils,
)
from thermoq.models.fuel.piping import PumpPressure, pipe_mass
from thermoq.models.fuel.tank import Pump, overfull, pump_heat
from thermoq.models.kernel.maths import compiled, maximum, negate
from thermoq.models.properties import antifreeze

LEAST_COVER = 2.0 * sqrt(3.0) / pi * 1.25**2 - 1.0
"""The liquid between tubes in the closest usual bundle, a triangular pitch of 1.25 diameters, over their volume."""


class LoopLimits(NamedTuple):
    pump_pressure: PumpPressure
    uncovered: Annotated[bool, Failure("antifreeze_mass is too little to cover the coils, however closely they lie")]
    cramped: Annotated[bool, Failure("no vessel with this bath_area can hold the antifreeze and any coils in it")]
    coils: CoilLimits


class FuelLoop(NamedTuple):
    """The pump and the coils that it feeds."""

    grade: Fuel
    pump: Pump
    coils: Coils
    length: float
    area: float
    mass: float
    volume: float


@compiled
def fuel_loop(grade: Fuel, pump: Pump, tubes: Tubes, length: float) -> FuelLoop:
    coils = wind_coils(tubes)
    mass = pipe_mass(tubes.tube_bore, tubes.tube_wall_thickness, tubes.sections * length)
    area = coils.girth * length
    return FuelLoop(grade, pump, coils, length, area, mass, 0.25 * coils.diameter * area)


@compiled
def immersed_exchange(loop: FuelLoop, film: Film, inlet: float, bath: float) -> Exchange:
    fuel = fuel_at(loop.grade, inlet)
    inside = fuel_side(loop.coils, fuel, loop.pump.fuel_flow)
    fuel_rate = loop.pump.fuel_flow * fuel.heat_capacity
    inner_resistance = inside.resistance + loop.coils.wall_resistance
    outer = film_at_work(film, loop.area, inner_resistance, fuel_rate, inlet - bath)
    # The wall's correction takes the mean wall that the uncorrected coefficients give.
    beyond = loop.coils.wall_resistance + 1.0 / outer
    flux = one_stream(loop.area / (inside.resistance + beyond), fuel_rate) * (inlet - bath) / loop.area
    viscous = viscous_resistance(loop.grade, inside, bath + flux * beyond)
    conductance = one_stream(loop.area / (viscous + beyond), fuel_rate)
    heat = conductance * (inlet - bath)
    return Exchange(
        conductance=conductance,
        fuel_rate=fuel_rate,
        pump_heat=pump_heat(loop.pump, inside.pressure_gradient * loop.length, fuel.density),
        bath_pump_heat=0.0 * heat,
        outlet_wall=outlet_wall(inlet - heat / fuel_rate, bath, viscous, viscous + beyond),
        inside=inside,
        wall_excess=heat / (outer * loop.area),
    )


@compiled
def covered(loop: FuelLoop, bath: Bath) -> bool:
    return bath.antifreeze_mass >= LEAST_COVER * loop.volume * antifreeze.density(bath.bath_temperature)


@compiled
def loop_limits(loop: FuelLoop, bath: Bath, run: Run, immersed: bool) -> LoopLimits:
    first, last = run.first.inside, run.last.inside
    pressure = loop.pump.circuit_pressure_drop + loop.length * maximum(first.pressure_gradient, last.pressure_gradient)
    liquid = bath.antifreeze_mass / antifreeze.density(bath.bath_temperature)
    cramped = overfull(bath.bath_area, liquid)
    if immersed:
        ends = 0.5 * pi * loop.coils.tubes.coil_diameter**2
        cramped = overfull(bath.bath_area, liquid + loop.volume) | (ends > bath.bath_area)
    coils = coil_limits(loop.coils, loop.length, pressure, first, last)
    return LoopLimits(pressure, negate(covered(loop, bath)), cramped, coils)
