"""One pump drives the fuel through coils in a bath of antifreeze, which electric heaters warm.

The balances are in `bath.py`. No sun helps, and no gas stirs the bath, so the coils see natural convection.
"""

from operator import itemgetter
from typing import Annotated, NamedTuple

from thermoq.models.correlations.natural_convection import TUBE_EXPONENT, TUBE_FACTOR, TUBE_RAYLEIGH_RANGE, rayleigh
from thermoq.models.declaration import ASSUMED, Caution, Failure, Input, Output, Plausible
from thermoq.models.fuel.bath import (
    Bath,
    BathOutputs,
    BeyondAntifreezeData,
    Exchange,
    StartFaults,
    Supply,
    bath_outputs,
    bath_plant,
    run_bath,
)
from thermoq.models.fuel.charge import CURVE, HEATING, Charge
from thermoq.models.fuel.coiled_tube import (
    CoilLength,
    Tubes,
    buoyant_film,
    outside,
)
from thermoq.models.fuel.cooled_bath import SOURCE
from thermoq.models.fuel.cooling import Totals, Unheld, totals
from thermoq.models.fuel.costs import Prices, plant_cost
from thermoq.models.fuel.curves import bath_charts
from thermoq.models.fuel.fuel_limits import FuelLimits, fuel_limits
from thermoq.models.fuel.fuel_loop import FuelLoop, LoopLimits, covered, fuel_loop, immersed_exchange, loop_limits
from thermoq.models.fuel.sketches import bath_sketch
from thermoq.models.fuel.surroundings import Air
from thermoq.models.fuel.tank import Pump, Tank, TankCautions, tank_cautions
from thermoq.models.kernel.maths import compiled, maximum, subroutine
from thermoq.models.physics import physical_model
from thermoq.models.properties import antifreeze
from thermoq.models.properties.insulation import price_per_area
from thermoq.models.properties.liquid import antifreeze_at


class Case(NamedTuple):
    charge: Charge
    heater_power: Annotated[
        float, Input("W", "Most power that the heaters can give", default="180 kW", within=("0.01 kW", "2000 kW"))
    ]
    tank: Tank
    air: Air
    bath: Bath
    tubes: Tubes
    coil_length: CoilLength
    pump: Pump
    prices: Prices


class Outcome(NamedTuple):
    electric_energy: Annotated[
        float, Output("J", "Electricity for the heaters and the pump", shown="kWh", words="electricity")
    ]
    totals: Totals
    heat_from_heater: Annotated[
        float, Output("J", "Heat that the heaters put in; with the other four heats it sums to zero", shown="MJ")
    ]
    peak_heater_demand: Annotated[
        float,
        Output(
            "W",
            "Power that holding the bath demands when the fuel's pump starts, supplied or not",
            shown="kW",
            words="power to hold the bath at first (supplied or not)",
        ),
    ]
    final_heater_power: Annotated[float, Output("W", "Power that the heaters draw at the end", shown="kW")]
    holding_power: Annotated[
        float, Output("W", "Heater power that then keeps the fuel at its target, with the pump running", shown="kW")
    ]
    bath: BathOutputs
    fuel: FuelLimits
    cool_bath: Annotated[
        bool, Failure("the fuel never reaches the target, because bath_temperature is not warmer than the target")
    ]
    unprepared: Annotated[
        bool,
        Failure(
            "the fuel never reaches the target: the heater is too weak for the losses even to bring "
            "the bath to its temperature"
        ),
    ]
    start: StartFaults
    never: Annotated[
        bool,
        Failure("the fuel never reaches the target: the heater, or the coil, is too weak for the losses to the air"),
    ]
    overshoots: Annotated[
        bool,
        Failure("the bath cannot be held at its temperature, because the air warms it further with the heater off"),
    ]
    unheld: Unheld
    short_supply: Annotated[
        bool,
        Caution(
            "Holding the bath at first takes more than heater_power (see peak_heater_demand). The "
            "analytic method "
            'assumes that it is supplied, so its duration is too short; method = "numeric" lets the '
            "bath cool."
        ),
    ]
    cannot_hold: Annotated[
        bool,
        Caution(
            "The heater is weaker than holding_power, so it cannot keep both the fuel and the bath "
            "at their temperatures."
        ),
    ]
    convection: Annotated[
        bool,
        Caution(
            "The Rayleigh number outside the coil leaves 10⁴ to 10⁹, the range of the natural-convection correlation."
        ),
    ]
    extrapolated: BeyondAntifreezeData
    limits: LoopLimits
    tank: TankCautions


@subroutine
def still_exchange(loop: FuelLoop, inlet: float, bath: float) -> Exchange:
    liquid, diameter = antifreeze_at(bath), loop.coils.diameter
    nusselt = TUBE_FACTOR * rayleigh(liquid, 1.0, diameter) ** TUBE_EXPONENT
    at_one_kelvin = loop.coils.tubes.bath_coefficient_multiplier * nusselt * liquid.conductivity / diameter
    film = buoyant_film(at_one_kelvin, TUBE_EXPONENT, loop.area)
    return immersed_exchange(loop, film, inlet, bath)


@compiled
def bath_heating(case: Case) -> Outcome:
    charge, tank, setting = case.charge, case.tank, case.bath.bath_temperature
    loop = fuel_loop(charge.grade, case.pump, case.tubes, case.coil_length)
    none = 0.0 * setting
    plant = bath_plant(
        still_exchange,
        loop,
        charge,
        case.bath,
        Supply(case.heater_power, none, none),
        tank,
        case.air,
        none,
        loop.mass,
        none,
    )
    run = run_bath(plant, covered(loop, case.bath))

    end, first, last = run.end, run.first, run.last
    electricity = end.supply + end.pumps
    insulation = price_per_area(tank.layer) * (plant.tank.area + plant.vessel.area)
    cost = plant_cost(case.prices, electricity, loop.area, insulation)
    first_rayleigh = rayleigh(antifreeze_at(setting), first.wall_excess, loop.coils.diameter)
    last_rayleigh = rayleigh(antifreeze_at(end.companion), last.wall_excess, loop.coils.diameter)
    return Outcome(
        electric_energy=electricity,
        totals=totals(charge, tank, end, run.equipment_heat, plant.mass, cost),
        heat_from_heater=end.supply,
        peak_heater_demand=run.first_demand,
        final_heater_power=run.last_supply,
        holding_power=run.holding,
        bath=bath_outputs(run, loop.area),
        fuel=fuel_limits(
            charge.grade.fuel,
            charge.fuel_start_temperature,
            charge.fuel_target_temperature,
            maximum(first.outlet_wall, last.outlet_wall),
        ),
        cool_bath=setting <= charge.fuel_target_temperature,
        unprepared=run.unprepared,
        start=run.faults,
        never=run.never,
        overshoots=run.overshoots,
        unheld=run.unheld,
        short_supply=run.short_supply,
        cannot_hold=run.holding > case.heater_power,
        convection=outside(first_rayleigh, TUBE_RAYLEIGH_RANGE) | outside(last_rayleigh, TUBE_RAYLEIGH_RANGE),
        extrapolated=case.bath.equipment_start_temperature < antifreeze.TEMPERATURE_RANGE[0],
        limits=loop_limits(loop, case.bath, run, True),
        tank=tank_cautions(tank, charge, case.air),
    )


MODEL = physical_model(
    "bath-heating",
    bath_heating,
    title="Fuel warmed in a coil, in an electrically heated antifreeze bath",
    source=SOURCE,
    headline=("electric_energy", "duration", "peak_heater_demand", "holding_power", "cost"),
    redeclare={
        "fuel_start_temperature": {"default": "-20 °C", "origin": ASSUMED},
        "equipment_start_temperature": {"default": "-20 °C"},
        "fuel_target_temperature": {"default": "20 °C", "origin": ASSUMED},
        "air_temperature": {
            "default": "-20 °C",
            "plausible": Plausible(
                "-35 °C", "-10 °C", "A winter day on which fuel has cooled to −20 °C (our estimate)"
            ),
        },
        "bath_temperature": {"default": "40 °C", "within": ("-50 °C", "95 °C"), "origin": ASSUMED},
    },
    orders=(HEATING,),
    charts=bath_charts,
    course=CURVE,
    paced_by=itemgetter("heater_power"),
    sketch=bath_sketch,
)
