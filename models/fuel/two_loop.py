"""A second pump drives the cold antifreeze through a separate shell, across the coils and against the fuel.

The balances are those of `bath.py`, with the second pump's heat and the shell's leak going into the bath.
"""

from math import pi
from operator import itemgetter
from typing import Annotated, NamedTuple

from thermoq.models.correlations.cross_flow import LEAST_PECLET, churchill_bernstein, drag_coefficient
from thermoq.models.correlations.effectiveness import counterflow
from thermoq.models.declaration import Caution, Failure, Input, Plausible
from thermoq.models.fuel.bath import Bath, Exchange, bath_plant, run_bath
from thermoq.models.fuel.charge import COOLING, CURVE, Charge, CrystallisationPoint, fuel_at
from thermoq.models.fuel.coiled_tube import (
    CoilLength,
    Tubes,
    fuel_side,
    outlet_wall,
    viscous_resistance,
)
from thermoq.models.fuel.cooled_bath import (
    ECONOMISER_METAL,
    REDECLARED,
    SOURCE,
    CooledBath,
    Economiser,
    cooled_bath,
    economiser_area,
    nitrogen_supply,
)
from thermoq.models.fuel.cooling import HEADLINE, Nitrogen
from thermoq.models.fuel.costs import Prices, plant_cost
from thermoq.models.fuel.curves import bath_charts
from thermoq.models.fuel.fuel_loop import LEAST_COVER, FuelLoop, LoopLimits, covered, fuel_loop, loop_limits
from thermoq.models.fuel.sketches import two_loop_sketch
from thermoq.models.fuel.surroundings import Air, Sun
from thermoq.models.fuel.tank import Pump, Tank, TankCautions, overfull, pump_heat, tank_cautions
from thermoq.models.kernel.maths import compiled, minimum, negate, subroutine
from thermoq.models.physics import physical_model
from thermoq.models.properties.insulation import price_per_area
from thermoq.models.properties.liquid import Liquid, antifreeze_at, prandtl

MOST_SHELL_PRESSURE = 4e6  # Pa, our estimate of the most that such a shell and pump are built for
USUAL_SHELL_SPEED = 3.0  # m/s, our estimate


class Shell(NamedTuple):
    antifreeze_flow: Annotated[
        float, Input("kg/s", "Antifreeze pumped through the shell", default="8 kg/s", within=("0.1 kg/s", "100 kg/s"))
    ]
    antifreeze_pressure_drop: Annotated[
        float,
        Input(
            "Pa",
            "Pressure that the antifreeze loses round its loop, besides the drag of the coils",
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
    economiser_effectiveness: Economiser
    tubes: Tubes
    coil_length: CoilLength
    shell: Shell
    pump: Pump
    crystallisation_temperature: CrystallisationPoint
    prices: Prices


class Outcome(NamedTuple):
    blocked: Annotated[bool, Failure("the antifreeze would need over 40 bar to get through this shell_flow_area")]
    result: CooledBath
    limits: LoopLimits
    creeping: Annotated[
        bool,
        Caution(
            "The antifreeze crosses the coils so slowly (Re·Pr below 0.2) that it is outside "
            "Churchill and Bernstein's correlation."
        ),
    ]
    rushing: Annotated[
        bool, Caution("The antifreeze crosses the coils faster than 3 m/s, which risks vibration and erosion.")
    ]
    small_shell: Annotated[
        bool,
        Caution("No shell with this shell_area can hold the coils, so the heat that passes through it is understated."),
    ]
    tank: TankCautions


class ShellAndCoils(NamedTuple):
    loop: FuelLoop
    shell: Shell


@compiled
def _shell_reynolds(exchanger: ShellAndCoils, liquid: Liquid) -> float:
    mass_flux = exchanger.shell.antifreeze_flow / exchanger.shell.shell_flow_area
    return mass_flux * exchanger.loop.coils.diameter / liquid.viscosity


@compiled
def _shell_loss(exchanger: ShellAndCoils, liquid: Liquid) -> float:
    """The pressure that the second pump must add, Pa."""
    shell, drag = exchanger.shell, drag_coefficient(_shell_reynolds(exchanger, liquid))
    head = 0.5 * (shell.antifreeze_flow / shell.shell_flow_area) ** 2 / liquid.density
    return shell.antifreeze_pressure_drop + drag * head * exchanger.loop.area / (pi * shell.shell_flow_area)


@subroutine
def shell_exchange(exchanger: ShellAndCoils, inlet: float, bath: float) -> Exchange:
    loop, shell, coils = exchanger.loop, exchanger.shell, exchanger.loop.coils
    fuel, liquid = fuel_at(loop.grade, inlet), antifreeze_at(bath)
    inside = fuel_side(coils, fuel, loop.pump.fuel_flow)
    reynolds = _shell_reynolds(exchanger, liquid)
    nusselt = churchill_bernstein(reynolds, prandtl(liquid))
    outer = coils.tubes.bath_coefficient_multiplier * nusselt * liquid.conductivity / coils.diameter
    beyond = coils.wall_resistance + 1.0 / outer
    fuel_rate, shell_rate = loop.pump.fuel_flow * fuel.heat_capacity, shell.antifreeze_flow * liquid.heat_capacity
    # The wall's correction takes the mean wall that the uncorrected coefficients give.
    heat = counterflow(loop.area / (inside.resistance + beyond), fuel_rate, shell_rate) * (inlet - bath)
    viscous = viscous_resistance(
        loop.grade, inside, minimum(bath + heat * (0.5 / shell_rate + beyond / loop.area), inlet)
    )
    conductance = counterflow(loop.area / (viscous + beyond), fuel_rate, shell_rate)
    heat = conductance * (inlet - bath)
    return Exchange(
        conductance=conductance,
        fuel_rate=fuel_rate,
        pump_heat=pump_heat(loop.pump, inside.pressure_gradient * loop.length, fuel.density),
        bath_pump_heat=shell.antifreeze_flow
        * _shell_loss(exchanger, liquid)
        / (loop.pump.pump_efficiency * liquid.density),
        outlet_wall=outlet_wall(inlet - heat / fuel_rate, bath, viscous, viscous + beyond),
        inside=inside,
        wall_excess=heat / (outer * loop.area),
    )


@compiled
def two_loop(case: Case) -> Outcome:
    charge, tank, shell = case.charge, case.tank, case.shell
    loop = fuel_loop(charge.grade, case.pump, case.tubes, case.coil_length)
    supply = nitrogen_supply(case.supply, case.economiser_effectiveness)
    economiser = economiser_area(supply)
    sunlight = case.sun.solar_absorptance * case.sun.solar_flux
    exchanger, metal = ShellAndCoils(loop, shell), loop.mass + shell.shell_mass + ECONOMISER_METAL * economiser
    plant = bath_plant(
        shell_exchange, exchanger, charge, case.bath, supply, tank, case.air, sunlight, metal, shell.shell_area
    )
    liquid = antifreeze_at(case.bath.bath_temperature)
    blocked = _shell_loss(exchanger, liquid) > MOST_SHELL_PRESSURE
    run = run_bath(plant, covered(loop, case.bath) & negate(blocked))

    end = run.end
    area = loop.area + economiser
    insulation = price_per_area(tank.layer) * (plant.tank.area + plant.vessel.area)
    cost = case.supply.nitrogen_price * end.supply + plant_cost(case.prices, end.pumps, area, insulation)
    return Outcome(
        blocked=blocked,
        result=cooled_bath(plant, run, tank, case.crystallisation_temperature, area, cost),
        creeping=_shell_reynolds(exchanger, liquid) * prandtl(liquid) < LEAST_PECLET,
        limits=loop_limits(loop, case.bath, run, False),
        rushing=shell.antifreeze_flow > USUAL_SHELL_SPEED * liquid.density * shell.shell_flow_area,
        small_shell=overfull(shell.shell_area, (1.0 + LEAST_COVER) * loop.volume),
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
    paced_by=itemgetter("nitrogen_flow"),
    sketch=two_loop_sketch,
)
