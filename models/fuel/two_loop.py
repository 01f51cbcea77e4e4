"""A second pump drives the cold antifreeze through a separate shell, across the coils and against the fuel.

The balances are those of `bath.py`, with the second pump's heat and the shell's leak going into the bath.
"""

from typing import Annotated, NamedTuple

from thermoq.models.correlations.cross_flow import LEAST_PECLET, churchill_bernstein
from thermoq.models.correlations.effectiveness import counterflow
from thermoq.models.declaration import Caution, Input, Plausible
from thermoq.models.fuel.bath import Bath, Exchange, bath_plant, run_bath
from thermoq.models.fuel.charge import COOLING, CURVE, Charge, CrystallisationPoint, fuel_at
from thermoq.models.fuel.coiled_tube import (
    CoilLength,
    OutsideHelixRange,
    Tubes,
    fuel_side,
    outlet_wall,
    outside_helix_range,
)
from thermoq.models.fuel.cooled_bath import REDECLARED, SOURCE, CooledBath, cooled_bath
from thermoq.models.fuel.cooling import HEADLINE, Nitrogen
from thermoq.models.fuel.costs import Prices, plant_cost
from thermoq.models.fuel.curves import bath_charts
from thermoq.models.fuel.fuel_loop import FuelLoop, fuel_loop
from thermoq.models.fuel.surroundings import Air, Sun
from thermoq.models.fuel.tank import Pump, Tank, TankCautions, pump_heat, tank_cautions
from thermoq.models.kernel.maths import compiled, subroutine
from thermoq.models.physics import physical_model
from thermoq.models.properties.insulation import price_per_area
from thermoq.models.properties.liquid import Liquid, antifreeze_at, prandtl


class Shell(NamedTuple):
    antifreeze_flow: Annotated[
        float, Input("kg/s", "Antifreeze pumped through the shell", default="8 kg/s", within=("0.1 kg/s", "100 kg/s"))
    ]
    antifreeze_pressure_drop: Annotated[
        float,
        Input(
            "Pa",
            "Pressure that the antifreeze loses round its loop",
            default="200 kPa",
            within=("0 kPa", "2000 kPa"),
            plausible=Plausible(
                "80 kPa", "400 kPa", "No paper prints it: from a short loop to a long, throttled one (our estimate)"
            ),
        ),
    ]
    shell_flow_area: Annotated[
        float,
        Input(
            "m^2",
            "Free area through which the antifreeze crosses the coils",
            default="0.05 m²",
            within=("0.002 m²", "2 m²"),
        ),
    ]
    shell_area: Annotated[
        float,
        Input(
            "m^2",
            "Outer surface of the shell and its pipes, insulated as the tank is",
            default="6 m²",
            within=("0 m²", "200 m²"),
            plausible=Plausible("4 m²", "9 m²", "A shell round the coils, with 3 to 15 m of pipe (our estimate)"),
        ),
    ]
    shell_mass: Annotated[
        float,
        Input(
            "kg",
            "Metal of the shell, the second pump and their pipes",
            default="300 kg",
            within=("0 kg", "20 t"),
            plausible=Plausible("180 kg", "500 kg", "That shell in steel of 3 to 6 mm, and a pump (our estimate)"),
        ),
    ]


class Case(NamedTuple):
    charge: Charge
    supply: Nitrogen
    tank: Tank
    air: Air
    sun: Sun
    bath: Bath
    tubes: Tubes
    coil_length: CoilLength
    shell: Shell
    pump: Pump
    crystallisation_temperature: CrystallisationPoint
    prices: Prices


class Outcome(NamedTuple):
    result: CooledBath
    creeping: Annotated[
        bool,
        Caution(
            "The antifreeze crosses the coils so slowly (Re·Pr below 0.2) that it is outside "
            "Churchill and Bernstein's correlation."
        ),
    ]
    helix: OutsideHelixRange
    tank: TankCautions


class ShellAndCoils(NamedTuple):
    loop: FuelLoop
    shell: Shell


@compiled
def _shell_reynolds(exchanger: ShellAndCoils, liquid: Liquid) -> float:
    mass_flux = exchanger.shell.antifreeze_flow / exchanger.shell.shell_flow_area
    return mass_flux * exchanger.loop.coils.diameter / liquid.viscosity


@subroutine
def shell_exchange(exchanger: ShellAndCoils, inlet: float, bath: float) -> Exchange:
    loop, shell, coils = exchanger.loop, exchanger.shell, exchanger.loop.coils
    fuel, liquid = fuel_at(loop.grade, inlet), antifreeze_at(bath)
    inside = fuel_side(coils, fuel, loop.pump.fuel_flow)
    nusselt = churchill_bernstein(_shell_reynolds(exchanger, liquid), prandtl(liquid))
    outer = coils.tubes.bath_coefficient_multiplier * nusselt * liquid.conductivity / coils.diameter
    resistance = inside.resistance + coils.wall_resistance + 1.0 / outer
    fuel_rate = loop.pump.fuel_flow * fuel.heat_capacity
    conductance = counterflow(loop.area / resistance, fuel_rate, shell.antifreeze_flow * liquid.heat_capacity)
    heat = conductance * (inlet - bath)
    return Exchange(
        conductance=conductance,
        pump_heat=pump_heat(loop.pump, inside.pressure_gradient * loop.length, fuel.density),
        bath_pump_heat=shell.antifreeze_flow
        * shell.antifreeze_pressure_drop
        / (loop.pump.pump_efficiency * liquid.density),
        outlet_wall=outlet_wall(inlet - heat / fuel_rate, bath, inside.resistance, resistance),
        reynolds=inside.reynolds,
        wall_excess=heat / (outer * loop.area),
    )


@compiled
def two_loop(case: Case) -> Outcome:
    charge, tank, shell = case.charge, case.tank, case.shell
    loop = fuel_loop(charge.grade, case.pump, case.tubes, case.coil_length)
    sunlight = case.sun.solar_absorptance * case.sun.solar_flux
    exchanger, flow, metal = (ShellAndCoils(loop, shell), case.supply.nitrogen_flow, loop.mass + shell.shell_mass)
    plant = bath_plant(
        shell_exchange, exchanger, charge, case.bath, flow, tank, case.air, sunlight, metal, shell.shell_area
    )
    run = run_bath(plant)

    end, liquid = run.stages.end, antifreeze_at(case.bath.bath_temperature)
    insulation = price_per_area(tank.layer) * (plant.tank.area + plant.vessel.area)
    cost = case.supply.nitrogen_price * end.supply + plant_cost(case.prices, end.pumps, loop.area, insulation)
    return Outcome(
        result=cooled_bath(plant, run, tank, case.crystallisation_temperature, loop.area, cost),
        creeping=_shell_reynolds(exchanger, liquid) * prandtl(liquid) < LEAST_PECLET,
        helix=outside_helix_range(loop.coils, run.first.reynolds, run.last.reynolds),
        tank=tank_cautions(tank, charge, case.air),
    )


MODEL = physical_model(
    "two-loop",
    two_loop,
    title="Fuel cooled in a separate exchanger, by antifreeze pumped from a nitrogen-cooled bath",
    source=f"{SOURCE}, which compares with this older layout",
    headline=(*HEADLINE, "freezing_margin"),
    redeclare=REDECLARED,
    orders=(COOLING,),
    charts=bath_charts,
    course=CURVE,
    paced_by="nitrogen_flow",
)
