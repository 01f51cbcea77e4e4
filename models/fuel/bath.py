"""The two stages of every scheme with an antifreeze bath, whether nitrogen cools it or a heater warms it.

The bath is brought to its temperature:   C_b dT_b/dτ = k·F_b·(T_cond − T_b) − S·h(T_b)
The fuel is pumped past it:                 C dT/dτ = K·(T_cond − T) + Q_pump − UA·(T − T_b)
                                        C_b dT_b/dτ = k·F_b·(T_cond − T_b) + UA·(T − T_b) − S·h(T_b)

S is the supply, and h the heat that a unit of it takes: r + c_N·(T_b − T_boil) for nitrogen, −1 for a heater.
In the second stage S is what holds the bath. While that is more than there is, the bath drifts.
An economiser passes heat from the fuel, on its way to the coils, to the gas that leaves the bath.
"""

from collections.abc import Callable
from math import inf, nan
from typing import Annotated, Any, NamedTuple

from thermoq.models.declaration import PRINTED, Caution, Failure, Input, Output, Plausible
from thermoq.models.fuel.charge import (
    ANALYTIC,
    Charge,
    EquipmentStart,
    fuel_capacity,
    heat_from_fuel,
    mean_capacity,
    mean_temperature,
    temperature_drop,
)
from thermoq.models.fuel.closed_form import approach
from thermoq.models.fuel.coiled_tube import FuelSide, outside
from thermoq.models.fuel.cooling import holding
from thermoq.models.fuel.surroundings import Air, Envelope, Skin, guess_skin, heat_leak, linear_leak, vessel_diameter
from thermoq.models.fuel.tank import Tank, equipment_mass, tank_envelope
from thermoq.models.kernel.maths import any_of, compiled, expm1, maximum, minimum, negate, where
from thermoq.models.numerics.progress import Progress, outset, times
from thermoq.models.numerics.quadrature import Leg, integrate
from thermoq.models.numerics.rosenbrock import march
from thermoq.models.properties import antifreeze, nitrogen
from thermoq.models.properties.insulation import resistance

RATED_FREEZING_POINT = 208.15  # K, of antifreeze A-65
LIQUID_BATH = (RATED_FREEZING_POINT - 1e-6, antifreeze.TEMPERATURE_RANGE[1])
MOST_DRIFTS = 6
EXHAUST_HEAT_CAPACITY = nitrogen.gas_heat_capacity(260.0)
"""J/(kg·K). It is level to 0.1 % between any bath and any fuel."""

FrozenBath = Annotated[bool, Failure("the antifreeze freezes, at −65 °C, before the bath is at its temperature")]
BeyondAntifreezeData = Annotated[
    bool,
    Caution(
        "The bath is colder than −51 °C, where the data for the antifreeze end, so its properties are extrapolated."
    ),
]


class Bath(NamedTuple):
    bath_temperature: Annotated[
        float,
        Input(
            "K", "Temperature at which the bath is held", default="-50 °C", within=("-70 °C", "60 °C"), origin=PRINTED
        ),
    ]
    equipment_start_temperature: EquipmentStart
    antifreeze_mass: Annotated[
        float,
        Input(
            "kg",
            "Antifreeze in the bath",
            default="800 kg",
            within=("10 kg", "50 t"),
            plausible=Plausible(
                "600 kg",
                "1000 kg",
                "No paper prints it: enough to cover the coils, packed tightly or loosely (our estimate)",
            ),
        ),
    ]
    bath_metal_mass: Annotated[
        float,
        Input(
            "kg",
            "Metal of the bath's vessel and fittings, without the coils",
            default="330 kg",
            within=("0 kg", "50 t"),
            plausible=Plausible("200 kg", "500 kg", "A steel vessel of 3 to 8 mm, with its fittings"),
        ),
    ]
    bath_area: Annotated[
        float,
        Input(
            "m^2",
            "Surface of the bath's vessel, which is insulated as the tank is",
            default="7 m²",
            within=("0.1 m²", "300 m²"),
            plausible=Plausible("6.5 m²", "9 m²", "A vessel of 1.2 to 1.8 m³"),
        ),
    ]


class BathOutputs(NamedTuple):
    bath_preparation_time: Annotated[
        float, Output("s", "The part of the duration that brings the bath to its temperature", shown="h")
    ]
    final_bath_temperature: Annotated[float, Output("K", "Temperature of the bath at the end", shown="°C")]
    exchanger_conductance: Annotated[
        float, Output("W/K", "The exchanger's effective conductance, ε·G·c, at the fuel's mean temperature")
    ]
    exchanger_area: Annotated[float, Output("m^2", "Outer surface of the coils, and of any economiser", shown="m²")]


class StartFaults(NamedTuple):
    past_setting: Annotated[
        bool,
        Failure("the bath starts beyond bath_temperature (see equipment_start_temperature), so it is not held there"),
    ]
    unready: Annotated[
        bool, Failure("the antifreeze starts frozen or beyond its data: see equipment_start_temperature, −65 to 96 °C")
    ]
    unaided: Annotated[bool, Failure("the air alone takes the fuel to its target before the bath is ready")]


class Supply(NamedTuple):
    most: float
    """kg/s of nitrogen, or W of heater."""
    stored_heat: float
    economiser: float
    """Its effectiveness."""


class Exchange(NamedTuple):
    """An exchanger at one temperature of the fuel and one of the bath."""

    conductance: float
    """UA = ε·G·c."""
    fuel_rate: float
    pump_heat: float
    bath_pump_heat: float
    outlet_wall: float
    inside: FuelSide
    wall_excess: float
    """The mean temperature of the tube's outside, less the antifreeze's."""


class Plant(NamedTuple):
    exchange: Callable[[Any, float, float], Exchange]
    """Takes `exchanger`, the fuel's temperature and the bath's."""
    exchanger: Any
    charge: Charge
    bath: Bath
    supply: Supply
    tank: Envelope
    vessel: Envelope
    tank_capacity: float
    vessel_capacity: float
    mass: float
    """Of all the equipment."""


class Skins(NamedTuple):
    tank: Skin
    vessel: Skin


class Pumping(NamedTuple):
    """The second stage."""

    end: Progress
    first_demand: float
    last_demand: float
    stalled: bool
    drifting: bool
    """The bath is not held at the end."""


class Run(NamedTuple):
    end: Progress
    """With `hold_time`."""
    preparation_time: float
    first: Exchange
    last: Exchange
    coldest_wall: float
    equipment_heat: float
    first_demand: float
    last_supply: float
    holding: float
    """The supply that keeps fuel and bath at their temperatures, with the pumps running."""
    unprepared: bool
    """The bath never reaches its temperature."""
    faults: StartFaults
    never: bool
    overshoots: bool
    """The air takes the bath past its temperature with the supply shut."""
    unheld: bool
    short_supply: bool
    """The closed form has taken more than there is."""
    conductance: float


@compiled
def bath_plant(
    exchange: Callable[[Any, float, float], Exchange],
    exchanger: Any,
    charge: Charge,
    bath: Bath,
    supply: Supply,
    tank: Tank,
    air: Air,
    sunlight: float,
    exchanger_mass: float,
    exchanger_surface: float,
) -> Plant:
    """The exchanger's metal, and any surface that it has in the open, count with the bath's."""
    zero = 0.0 * supply.most
    area, diameter = bath.bath_area + exchanger_surface, vessel_diameter(bath.bath_area)
    return Plant(
        exchange,
        exchanger,
        charge,
        bath,
        supply,
        tank_envelope(tank, air, sunlight, zero),
        Envelope(air, sunlight, area, diameter, resistance(tank.layer), zero),
        tank.tank_mass * tank.metal_heat_capacity,
        (bath.bath_metal_mass + exchanger_mass) * tank.metal_heat_capacity,
        equipment_mass(tank, bath.bath_metal_mass + exchanger_mass + bath.antifreeze_mass, tank.tank_area + area),
    )


@compiled
def _taken(plant: Plant, bath: float) -> float:
    return where(temperature_drop(plant.charge) > 0.0, nitrogen.heat_taken(bath) - plant.supply.stored_heat, -1.0)


@compiled
def _recovered(plant: Plant, fuel: float, bath: float) -> float:
    """What a kilogram of gas takes in the economiser, J."""
    return plant.supply.economiser * EXHAUST_HEAT_CAPACITY * (fuel - bath)


@compiled
def _bath_capacity(plant: Plant, bath: float) -> float:
    return plant.bath.antifreeze_mass * antifreeze.heat_capacity(bath) + plant.vessel_capacity


@compiled
def _heat_from_bath(plant: Plant, bath: float) -> float:
    """What the antifreeze and its metal have given up, on their way from the start to this temperature."""
    start = plant.bath.equipment_start_temperature
    liquid = plant.bath.antifreeze_mass * (antifreeze.enthalpy(start) - antifreeze.enthalpy(bath))
    return liquid + plant.vessel_capacity * (start - bath)


@compiled
def _preparing(plant: Plant, bath: float, _: float, skin: Skin) -> tuple[Progress, Skin]:
    leak, skin = heat_leak(plant.vessel, bath, skin)
    removed, zero = plant.supply.most * _taken(plant, bath), 0.0 * bath
    warming = (leak - removed) / _bath_capacity(plant, bath)
    return Progress(warming, zero, zero + 1.0, leak, zero, removed, plant.supply.most, zero), skin


@compiled
def _prepare_closed_form(plant: Plant, skin: Skin) -> Leg:
    start, setting, most = plant.bath.equipment_start_temperature, plant.bath.bath_temperature, plant.supply.most
    mean = 0.5 * (start + setting)
    leak = linear_leak(plant.vessel, heat_leak(plant.vessel, mean, skin)[1])
    # The supply takes at_zero + gas_rate·T_b.
    gas_rate = where(temperature_drop(plant.charge) > 0.0, most * nitrogen.gas_heat_capacity(mean), 0.0)
    at_zero = most * _taken(plant, mean) - gas_rate * mean
    drive = leak.conductance * leak.temperature - at_zero
    capacity = _heat_from_bath(plant, setting) / (start - setting)
    run = approach(capacity, drive, leak.conductance + gas_rate, start, setting)
    leaked = leak.conductance * (leak.temperature - run.mean_temperature) * run.time
    removed, zero = (at_zero + gas_rate * run.mean_temperature) * run.time, 0.0 * mean
    end = Progress(setting, setting, run.time, leaked, zero, removed, most * run.time, zero)
    return Leg(end, negate(run.stalled), run.stalled)


@compiled
def _prepare(plant: Plant, skin: Skin, analytic: bool, wanted: bool) -> Leg:
    """The first stage, where it is `wanted`."""
    start, setting = plant.bath.equipment_start_temperature, plant.bath.bath_temperature
    last, skin = _preparing(plant, setting, start, skin)
    first, skin = _preparing(plant, start, start, skin)
    unbegun = outset(start, start)
    leg = integrate(_preparing, plant, skin, unbegun, setting, first, last, start + inf, wanted & negate(analytic))
    if any_of(analytic):
        leg = where(analytic, _prepare_closed_form(plant, skin), leg)
    return where(wanted, leg, Leg(unbegun, negate(wanted), wanted))


@compiled
def _wait(plant: Plant, ready: Progress, skin: Skin) -> Progress:
    """The start of the second stage. The weather has moved the fuel meanwhile, at its first α_Σ."""
    charge, start, leak = plant.charge, plant.charge.fuel_start_temperature, linear_leak(plant.tank, skin)
    decay = leak.conductance * ready.time / (fuel_capacity(charge, start) + plant.tank_capacity)
    fuel = start - (leak.temperature - start) * expm1(-decay)
    leaked = (mean_capacity(charge, start, fuel) + plant.tank_capacity) * (fuel - start)
    return Progress(fuel, plant.bath.bath_temperature, ready.time, ready.surroundings + leaked, *ready[4:])


@compiled
def _precooling(plant: Plant, exchange: Exchange, supply: float) -> float:
    """The economiser's ε·C_min, W/K."""
    return plant.supply.economiser * minimum(supply * EXHAUST_HEAT_CAPACITY, exchange.fuel_rate)


@compiled
def _balance(
    plant: Plant, fuel: float, bath: float, exchange: Exchange, tank_leak: float, bath_leak: float, held: bool
) -> Progress:
    """The second stage: with the bath `held`, or else at the full supply, so that what it is short of moves it."""
    taken, recovered = _taken(plant, bath), _recovered(plant, fuel, bath)
    direct, idle = exchange.conductance * (fuel - bath), bath_leak + exchange.bath_pump_heat
    # The coils pass less for what the economiser has already taken, by their effectiveness.
    relief = exchange.conductance / exchange.fuel_rate
    supply = (direct + idle) / (taken + relief * recovered) if held else plant.supply.most
    precooled = _precooling(plant, exchange, supply) * (fuel - bath)
    passed = direct - relief * precooled
    if held:
        supply, drift = (passed + idle) / taken, 0.0 * fuel
    else:
        drift = (passed + idle - supply * taken) / _bath_capacity(plant, bath)
    capacity = fuel_capacity(plant.charge, fuel)
    warming = (tank_leak + exchange.pump_heat - passed - precooled) / (capacity + plant.tank_capacity)
    pumps, floor = exchange.pump_heat + exchange.bath_pump_heat, -capacity * warming / (taken + recovered)
    removed = supply * taken + precooled
    return Progress(warming, drift, 0.0 * fuel + 1.0, tank_leak + bath_leak, pumps, removed, supply, floor)


@compiled
def _rates(plant: Plant, fuel: float, bath: float, skins: Skins, held: bool) -> tuple[Progress, Skins]:
    tank_leak, tank = heat_leak(plant.tank, fuel, skins.tank)
    bath_leak, vessel = heat_leak(plant.vessel, bath, skins.vessel)
    exchange = plant.exchange(plant.exchanger, fuel, bath)
    return _balance(plant, fuel, bath, exchange, tank_leak, bath_leak, held), Skins(tank, vessel)


@compiled
def _held(plant: Plant, fuel: float, bath: float, skins: Skins) -> tuple[Progress, Skins]:
    return _rates(plant, fuel, bath, skins, True)


@compiled
def _drifting(plant: Plant, fuel: float, bath: float, skins: Skins) -> tuple[Progress, Skins]:
    return _rates(plant, fuel, bath, skins, False)


@compiled
def _pump(plant: Plant, progress: Progress, first: Progress, last: Progress, skins: Skins, going: bool) -> Pumping:
    charge, setting, target = plant.charge, plant.bath.bath_temperature, plant.charge.fuel_target_temperature
    weight = _bath_capacity(plant, setting) / (fuel_capacity(charge, progress.temperature) + plant.tank_capacity)
    stalled, drifting, rates = target < 0.0, target < 0.0, first
    for drifts in range(MOST_DRIFTS):
        # A bath that has just recovered may ask for a hair more than there is.
        most = plant.supply.most * (1.0 + 1e-3 * drifts**2)
        leg = integrate(_held, plant, skins, progress, target, rates, last, most, going)
        progress, stalled = leg.progress, stalled | leg.stalled
        going = going & negate(leg.arrived | leg.stalled)
        if not any_of(going):
            break
        leg = march(_drifting, plant, skins, progress, target, setting, weight, going)
        progress, stalled, drifting = leg.progress, stalled | leg.stalled, drifting | leg.arrived
        going = going & negate(leg.arrived | leg.stalled)
        if not any_of(going):
            break
        rates = _held(plant, progress.temperature, setting, skins)[0]
    return Pumping(times(where(going, nan, 1.0), progress), first.supply, last.supply, stalled, drifting)


@compiled
def _pump_closed_form(plant: Plant, ready: Progress, exchange: Exchange, skin: Skin, bath_leak: float) -> Pumping:
    """With mean properties, and the bath held whatever that takes."""
    charge, setting, start = plant.charge, plant.bath.bath_temperature, ready.temperature
    target, zero = charge.fuel_target_temperature, 0.0 * start
    mean = 0.5 * (start + target)
    leak = linear_leak(plant.tank, heat_leak(plant.tank, mean, skin)[1])
    middle = _balance(plant, mean, setting, exchange, zero, bath_leak, True)
    idle, taken = bath_leak + exchange.bath_pump_heat, middle.removed / middle.supply
    conductance = (middle.removed - idle) / (mean - setting)
    drive = leak.conductance * leak.temperature + exchange.pump_heat + conductance * setting
    capacity = mean_capacity(charge, start, target)
    run = approach(capacity + plant.tank_capacity, drive, leak.conductance + conductance, start, target)
    removed = (idle + conductance * (run.mean_temperature - setting)) * run.time
    end = Progress(
        target,
        setting,
        ready.time + run.time,
        ready.surroundings + (bath_leak + leak.conductance * (leak.temperature - run.mean_temperature)) * run.time,
        middle.pumps * run.time,
        ready.removed + removed,
        ready.supply + removed / taken,
        capacity * (start - target) / taken,
    )
    first = _balance(plant, start, setting, exchange, zero, bath_leak, True).supply
    last = _balance(plant, target, setting, exchange, zero, bath_leak, True).supply
    return Pumping(end, first, last, run.stalled, start < 0.0)


@compiled
def _hold(plant: Plant, end: Progress, leak: float, exchange: Exchange) -> tuple[Progress, bool]:
    """The totals after `hold_time`, with the bath as it ended, and whether the fuel cannot be held so."""
    time, bath = plant.charge.hold_time, end.companion
    taken = _taken(plant, bath) + _recovered(plant, plant.charge.fuel_target_temperature, bath)
    pumps = exchange.pump_heat + exchange.bath_pump_heat
    # A pump that alone would overheat warm fuel runs only for part of the time.
    pumps = where(taken < 0.0, minimum(pumps, maximum(-leak, 0.0)), pumps)
    supply = (leak + pumps) / taken
    return holding(end, time, leak, pumps, supply), (time > 0.0) & ((supply < 0.0) | (supply > plant.supply.most))


@compiled
def _outlet_wall(plant: Plant, exchange: Exchange, bath: float, supply: float) -> float:
    """The economiser brings the fuel, and so the wall, nearer to the bath."""
    return bath + (exchange.outlet_wall - bath) * (1.0 - _precooling(plant, exchange, supply) / exchange.fuel_rate)


@compiled
def run_bath(plant: Plant, buildable: bool) -> Run:
    """A plant that is not `buildable` is not marched, which might take thousands of steps."""
    charge, setting, most = plant.charge, plant.bath.bath_temperature, plant.supply.most
    target, drop = charge.fuel_target_temperature, temperature_drop(charge)
    analytic, beyond_target = charge.method == ANALYTIC, (target - setting) * drop > 0.0
    bath_leak, vessel = heat_leak(plant.vessel, setting, guess_skin(plant.vessel))
    last_leak, tank = heat_leak(plant.tank, target, guess_skin(plant.tank))
    tank = heat_leak(plant.tank, charge.fuel_start_temperature, tank)[1]

    to_go = (plant.bath.equipment_start_temperature - setting) * drop
    prepared = _prepare(plant, vessel, analytic, beyond_target & (to_go > 0.0))
    ready = _wait(plant, prepared.progress, tank)
    start = ready.temperature
    faults = StartFaults(
        to_go < 0.0, outside(plant.bath.equipment_start_temperature, LIQUID_BATH), (start - target) * drop < 0.0
    )

    first_leak, tank = heat_leak(plant.tank, start, tank)
    first = plant.exchange(plant.exchanger, start, setting)
    middle = plant.exchange(plant.exchanger, mean_temperature(charge), setting)
    last = plant.exchange(plant.exchanger, target, setting)
    first_rates = _balance(plant, start, setting, first, first_leak, bath_leak, True)
    last_rates = _balance(plant, target, setting, last, last_leak, bath_leak, True)
    going = negate(analytic | faults.past_setting | faults.unaided) & beyond_target & prepared.arrived & buildable
    stage = _pump(plant, ready, first_rates, last_rates, Skins(tank, vessel), going)
    if any_of(analytic):
        stage = where(analytic, _pump_closed_form(plant, ready, middle, tank, bath_leak), stage)

    load = last_leak + bath_leak + last_rates.pumps
    holding_supply = load / (_taken(plant, setting) + _recovered(plant, target, setting))
    bath, last_supply = stage.end.companion, where(stage.drifting, most, stage.last_demand)
    if any_of(stage.drifting):
        last = where(stage.drifting, plant.exchange(plant.exchanger, target, bath), last)
        bath_leak = where(stage.drifting, heat_leak(plant.vessel, bath, vessel)[0], bath_leak)
    end, unheld = _hold(plant, stage.end, last_leak + bath_leak, last)
    # The floor is for the duty as stated, without what the fuel gained while it waited.
    stated = heat_from_fuel(charge) / (mean_capacity(charge, start, target) * (start - target))
    return Run(
        end=Progress(
            end.temperature, bath, end.time, end.surroundings, end.pumps, end.removed, end.supply, stated * end.floor
        ),
        preparation_time=ready.time,
        first=first,
        last=last,
        # A bath that has drifted may leave the wall warmer at the end than it was at first.
        coldest_wall=minimum(
            _outlet_wall(plant, first, setting, minimum(stage.first_demand, most)),
            _outlet_wall(plant, last, bath, last_supply),
        ),
        equipment_heat=_heat_from_bath(plant, bath) + plant.tank_capacity * drop,
        first_demand=stage.first_demand,
        last_supply=last_supply,
        holding=maximum(holding_supply, 0.0),
        unprepared=prepared.stalled,
        faults=faults,
        never=stage.stalled | (analytic & (holding_supply >= most)),
        overshoots=minimum(stage.first_demand, stage.last_demand) < 0.0,
        unheld=unheld,
        short_supply=analytic & (stage.first_demand > most),
        conductance=middle.conductance,
    )


@compiled
def bath_outputs(run: Run, area: float) -> BathOutputs:
    return BathOutputs(run.preparation_time, run.end.companion, run.conductance, area)
