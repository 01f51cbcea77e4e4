"""One pump drives the fuel through coils in a bath of antifreeze, which nitrogen bubbles through.

The balances are in `bath.py`.
"""

from operator import itemgetter
from typing import NamedTuple

from thermoq.models.fuel.bath import Bath, Exchange, bath_plant, run_bath
from thermoq.models.fuel.bubbles import BubbleCautions, Bubbles, bubble_cautions, bubbled_film
from thermoq.models.fuel.charge import COOLING, CURVE, Charge, CrystallisationPoint
from thermoq.models.fuel.coiled_tube import CoilLength, Tubes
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
from thermoq.models.fuel.fuel_loop import FuelLoop, LoopLimits, covered, fuel_loop, immersed_exchange, loop_limits
from thermoq.models.fuel.sketches import bath_sketch
from thermoq.models.fuel.surroundings import Air, Sun
from thermoq.models.fuel.tank import Pump, Tank, TankCautions, tank_cautions
from thermoq.models.kernel.maths import compiled, subroutine
from thermoq.models.physics import physical_model
from thermoq.models.properties.insulation import price_per_area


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
    bubbles: Bubbles
    pump: Pump
    crystallisation_temperature: CrystallisationPoint
    prices: Prices


class Outcome(NamedTuple):
    result: CooledBath
    limits: LoopLimits
    bubbles: BubbleCautions
    tank: TankCautions


class BubbledCoils(NamedTuple):
    loop: FuelLoop
    bubbles: Bubbles


@subroutine
def bubbled_exchange(exchanger: BubbledCoils, inlet: float, bath: float) -> Exchange:
    loop = exchanger.loop
    return immersed_exchange(loop, bubbled_film(exchanger.bubbles, loop.coils, loop.area, bath), inlet, bath)


@compiled
def bath_cooling(case: Case) -> Outcome:
    charge, tank, setting = case.charge, case.tank, case.bath.bath_temperature
    loop = fuel_loop(charge.grade, case.pump, case.tubes, case.coil_length)
    supply = nitrogen_supply(case.supply, case.economiser_effectiveness)
    economiser = economiser_area(supply)
    sunlight = case.sun.solar_absorptance * case.sun.solar_flux
    exchanger = BubbledCoils(loop, case.bubbles)
    plant = bath_plant(
        bubbled_exchange,
        exchanger,
        charge,
        case.bath,
        supply,
        tank,
        case.air,
        sunlight,
        loop.mass + ECONOMISER_METAL * economiser,
        0.0,
    )
    run = run_bath(plant, covered(loop, case.bath))

    end, first, last = run.end, run.first, run.last
    area = loop.area + economiser
    insulation = price_per_area(tank.layer) * (plant.tank.area + plant.vessel.area)
    cost = case.supply.nitrogen_price * end.supply + plant_cost(case.prices, end.pumps, area, insulation)
    most_heat = first.conductance * (charge.fuel_start_temperature - setting)
    return Outcome(
        result=cooled_bath(plant, run, tank, case.crystallisation_temperature, area, cost),
        bubbles=bubble_cautions(case.bubbles, loop.coils, setting, most_heat, first.wall_excess, last.wall_excess),
        limits=loop_limits(loop, case.bath, run, True),
        tank=tank_cautions(tank, charge, case.air),
    )


MODEL = physical_model(
    "bath-cooling",
    bath_cooling,
    title="Fuel cooled in a coil, in an antifreeze bath bubbled with liquid nitrogen",
    source=SOURCE,
    headline=(*HEADLINE, "freezing_margin"),
    redeclare=REDECLARED,
    orders=(COOLING,),
    charts=bath_charts,
    course=CURVE,
    paced_by=itemgetter("nitrogen_flow"),
    sketch=bath_sketch,
)
