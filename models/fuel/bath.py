"""The two stages of every scheme with an antifreeze bath, whether nitrogen cools it or a heater warms it.

The bath is brought to its temperature:   C_b dT_b/dτ = k·F_b·(T_cond − T_b) − S·h(T_b)
The fuel is pumped past it:                 C dT/dτ = K·(T_cond − T) + Q_pump − UA·(T − T_b)
                                        C_b dT_b/dτ = k·F_b·(T_cond − T_b) + UA·(T − T_b) − S·h(T_b)

S is the supply, and h the heat that a unit of it takes: r + c_N·(T_b − T_boil) for nitrogen, −1 for a heater.
In the second stage S is what holds the bath. While that is more than there is, the bath drifts.
"""

from collections.abc import Callable
from math import inf, nan
from typing import Annotated, Any, NamedTuple

from thermoq.models.declaration import PRINTED, Caution, Failure, Input, Output, Plausible
from thermoq.models.fuel.charge import ANALYTIC, Charge, fuel_capacity, mean_temperature, temperature_drop
from thermoq.models.fuel.closed_form import approach
from thermoq.models.fuel.surroundings import Air, Envelope, Skin, guess_skin, heat_leak, linear_leak, vessel_diameter
from thermoq.models.fuel.tank import Tank, tank_envelope
from thermoq.models.kernel.maths import any_of, compiled, maximum, minimum, negate, where
from thermoq.models.numerics.progress import Progress, outset, times
from thermoq.models.numerics.quadrature import integrate
from thermoq.models.numerics.rosenbrock import march
from thermoq.models.properties import antifreeze, nitrogen
from thermoq.models.properties.insulation import resistance

RATED_FREEZING_POINT = 208.15  # K, of antifreeze A-65
MOST_DRIFTS = 6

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
    exchanger_area: Annotated[float, Output("m^2", "Outer surface of the coils", shown="m²")]


class Exchange(NamedTuple):
    """An exchanger at one temperature of the fuel and one of the bath."""

    conductance: float
    """UA = ε·G·c."""
    pump_heat: float
    bath_pump_heat: float
    outlet_wall: float
    reynolds: float
    wall_excess: float
    """The mean temperature of the tube's outside, less the antifreeze's."""


class Plant(NamedTuple):
    exchange: Callable[[Any, float, float], Exchange]
    """Takes `exchanger`, the fuel's temperature and the bath's."""
    exchanger: Any
    charge: Charge
    bath: Bath
    supply: float
    """The most that there is: kg/s of nitrogen, or W of heater."""
    tank: Envelope
    vessel: Envelope
    tank_capacity: float
    vessel_capacity: float


class Skins(NamedTuple):
    tank: Skin
    vessel: Skin


class Stages(NamedTuple):
    end: Progress
    preparation_time: float
    first_demand: float
    last_demand: float
    unprepared: bool
    """The bath never reaches its temperature."""
    stalled: bool
    drifting: bool
    """The bath is not held at the end."""


class Run(NamedTuple):
    stages: Stages
    first: Exchange
    last: Exchange
    equipment_heat: float
    holding: float
    """The supply that keeps fuel and bath at their temperatures, with the pumps running."""
    last_supply: float
    never: bool
    overshoots: bool
    """The air takes the bath past its temperature with the supply shut."""
    short_supply: bool
    """The closed form has taken more than there is."""
    conductance: float


@compiled
def bath_plant(
    exchange: Callable[[Any, float, float], Exchange],
    exchanger: Any,
    charge: Charge,
    bath: Bath,
    supply: float,
    tank: Tank,
    air: Air,
    sunlight: float,
    exchanger_mass: float,
    exchanger_surface: float,
) -> Plant:
    """The exchanger's metal, and any surface that it has in the open, count with the bath's."""
    zero = 0.0 * supply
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
    )


@compiled
def _taken(charge: Charge, bath: float) -> float:
    return where(temperature_drop(charge) > 0.0, nitrogen.heat_taken(bath), -1.0)


@compiled
def _bath_capacity(plant: Plant, bath: float) -> float:
    return plant.bath.antifreeze_mass * antifreeze.heat_capacity(bath) + plant.vessel_capacity


@compiled
def _heat_from_bath(plant: Plant, bath: float) -> float:
    """What the antifreeze and its metal have given up, on their way from the start to this temperature."""
    start = plant.charge.fuel_start_temperature
    liquid = plant.bath.antifreeze_mass * (antifreeze.enthalpy(start) - antifreeze.enthalpy(bath))
    return liquid + plant.vessel_capacity * (start - bath)


@compiled
def _preparing(plant: Plant, bath: float, _: float, skin: Skin) -> tuple[Progress, Skin]:
    leak, skin = heat_leak(plant.vessel, bath, skin)
    removed, zero = plant.supply * _taken(plant.charge, bath), 0.0 * bath
    warming = (leak - removed) / _bath_capacity(plant, bath)
    return Progress(warming, zero, zero + 1.0, leak, zero, removed, plant.supply, zero), skin


@compiled
def _balance(
    plant: Plant, fuel: float, bath: float, exchange: Exchange, tank_leak: float, bath_leak: float
) -> Progress:
    """The second stage with the bath held."""
    passed = exchange.conductance * (fuel - bath)
    capacity, taken = fuel_capacity(plant.charge, fuel), _taken(plant.charge, bath)
    warming = (tank_leak + exchange.pump_heat - passed) / (capacity + plant.tank_capacity)
    removed = passed + bath_leak + exchange.bath_pump_heat
    pumps, zero = exchange.pump_heat + exchange.bath_pump_heat, 0.0 * fuel
    floor = -capacity * warming / taken
    return Progress(warming, zero, zero + 1.0, tank_leak + bath_leak, pumps, removed, removed / taken, floor)


@compiled
def _held(plant: Plant, fuel: float, bath: float, skins: Skins) -> tuple[Progress, Skins]:
    tank_leak, tank = heat_leak(plant.tank, fuel, skins.tank)
    bath_leak, vessel = heat_leak(plant.vessel, bath, skins.vessel)
    exchange = plant.exchange(plant.exchanger, fuel, bath)
    return _balance(plant, fuel, bath, exchange, tank_leak, bath_leak), Skins(tank, vessel)


@compiled
def _drifting(plant: Plant, fuel: float, bath: float, skins: Skins) -> tuple[Progress, Skins]:
    """The second stage at the full supply: what the bath is short of changes its temperature."""
    held, skins = _held(plant, fuel, bath, skins)
    removed = plant.supply * _taken(plant.charge, bath)
    drift = (held.removed - removed) / _bath_capacity(plant, bath)
    rates = Progress(
        held.temperature, drift, held.time, held.surroundings, held.pumps, removed, plant.supply, held.floor
    )
    return rates, skins


@compiled
def _numeric(plant: Plant, first: Progress, last: Progress, skins: Skins, wanted: bool) -> Stages:
    charge, setting = plant.charge, plant.bath.bath_temperature
    start, target = charge.fuel_start_temperature, charge.fuel_target_temperature
    ending, skin = _preparing(plant, setting, start, skins.vessel)
    beginning, skin = _preparing(plant, start, start, skin)
    ready = integrate(
        _preparing, plant, skin, outset(start, start), setting, beginning, ending, plant.supply + inf, wanted
    )

    progress = Progress(start, setting, *ready.progress[2:])
    weight = _bath_capacity(plant, setting) / (fuel_capacity(charge, start) + plant.tank_capacity)
    going, stalled, drifting = ready.arrived, start < 0.0, start < 0.0
    rates = first
    for drifts in range(MOST_DRIFTS):
        # A bath that has just recovered may ask for a hair more than there is.
        most = plant.supply * (1.0 + 1e-3 * drifts**2)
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
    progress = times(where(going, nan, 1.0), progress)
    return Stages(progress, ready.progress.time, first.supply, last.supply, ready.stalled, stalled, drifting)


@compiled
def _closed_form(plant: Plant, exchange: Exchange, skins: Skins, bath_leak: float) -> Stages:
    """Each stage with its mean properties, and the bath held whatever that takes."""
    charge, setting = plant.charge, plant.bath.bath_temperature
    start, target = charge.fuel_start_temperature, charge.fuel_target_temperature

    mean = 0.5 * (start + setting)
    leak = linear_leak(plant.vessel, heat_leak(plant.vessel, mean, skins.vessel)[1])
    # The supply takes at_zero + gas_rate·T_b.
    gas_rate = where(start > target, plant.supply * nitrogen.gas_heat_capacity(mean), 0.0)
    at_zero = plant.supply * _taken(charge, mean) - gas_rate * mean
    drive = leak.conductance * leak.temperature - at_zero
    capacity = _heat_from_bath(plant, setting) / (start - setting)
    ready = approach(capacity, drive, leak.conductance + gas_rate, start, setting)
    leaked = leak.conductance * (leak.temperature - ready.mean_temperature) * ready.time
    removed = (at_zero + gas_rate * ready.mean_temperature) * ready.time

    mean, taken = mean_temperature(charge), _taken(charge, setting)
    leak = linear_leak(plant.tank, heat_leak(plant.tank, mean, skins.tank)[1])
    drive = leak.conductance * leak.temperature + exchange.pump_heat + exchange.conductance * setting
    capacity = fuel_capacity(charge, mean)
    run = approach(capacity + plant.tank_capacity, drive, leak.conductance + exchange.conductance, start, target)
    idle = bath_leak + exchange.bath_pump_heat
    held = (idle + exchange.conductance * (run.mean_temperature - setting)) * run.time
    end = Progress(
        target,
        setting,
        ready.time + run.time,
        leaked + (bath_leak + leak.conductance * (leak.temperature - run.mean_temperature)) * run.time,
        (exchange.pump_heat + exchange.bath_pump_heat) * run.time,
        removed + held,
        plant.supply * ready.time + held / taken,
        capacity * (start - target) / taken,
    )
    first = (idle + exchange.conductance * (start - setting)) / taken
    last = (idle + exchange.conductance * (target - setting)) / taken
    return Stages(end, ready.time, first, last, ready.stalled, run.stalled, start < 0.0)


@compiled
def run_bath(plant: Plant) -> Run:
    charge, setting = plant.charge, plant.bath.bath_temperature
    start, target = charge.fuel_start_temperature, charge.fuel_target_temperature
    analytic = charge.method == ANALYTIC
    bath_leak, vessel = heat_leak(plant.vessel, setting, guess_skin(plant.vessel))
    last_leak, tank = heat_leak(plant.tank, target, guess_skin(plant.tank))
    first_leak, tank = heat_leak(plant.tank, start, tank)
    skins = Skins(tank, vessel)
    first = plant.exchange(plant.exchanger, start, setting)
    middle = plant.exchange(plant.exchanger, mean_temperature(charge), setting)
    last = plant.exchange(plant.exchanger, target, setting)

    first_rates = _balance(plant, start, setting, first, first_leak, bath_leak)
    last_rates = _balance(plant, target, setting, last, last_leak, bath_leak)
    beyond_target = (target - setting) * (start - target) > 0.0
    stages = _numeric(plant, first_rates, last_rates, skins, negate(analytic) & beyond_target)
    if any_of(analytic):
        stages = where(analytic, _closed_form(plant, middle, skins, bath_leak), stages)

    holding = (last_leak + bath_leak + last_rates.pumps) / _taken(charge, setting)
    bath = stages.end.companion
    if any_of(stages.drifting):
        last = where(stages.drifting, plant.exchange(plant.exchanger, target, bath), last)
    return Run(
        stages=stages,
        first=first,
        last=last,
        equipment_heat=_heat_from_bath(plant, bath) + plant.tank_capacity * (start - target),
        holding=maximum(holding, 0.0),
        last_supply=where(stages.drifting, plant.supply, stages.last_demand),
        never=stages.stalled | (analytic & (holding >= plant.supply)),
        overshoots=minimum(stages.first_demand, stages.last_demand) < 0.0,
        short_supply=analytic & (stages.first_demand > plant.supply),
        conductance=middle.conductance,
    )


@compiled
def bath_outputs(run: Run, area: float) -> BathOutputs:
    return BathOutputs(run.stages.preparation_time, run.stages.end.companion, run.conductance, area)
