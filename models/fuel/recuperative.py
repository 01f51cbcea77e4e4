"""Fuel is pumped round pipe-in-pipe sections in which liquid nitrogen boils.

(m_f·c_f + Σ m·c) dT/dτ = Σ k·F·(T_cond − T) + n·G_f·ΔP/(η·ρ) − G·[r + c_N·(T_out − T_boil)]
"""

from math import inf, pi
from typing import Annotated, NamedTuple

from thermoq.models.batch import Floats, Values
from thermoq.models.correlations import annulus
from thermoq.models.correlations.constants import ATMOSPHERE
from thermoq.models.correlations.film_boiling import LEAST_SUPERHEAT
from thermoq.models.correlations.tube_flow import LAMINAR_REYNOLDS, MOST_REYNOLDS
from thermoq.models.declaration import Caution, Failure, Input, Output, Plausible
from thermoq.models.fuel.charge import (
    ANALYTIC,
    COOLING,
    CURVE,
    Charge,
    CrystallisationPoint,
    EquipmentStart,
    fuel_at,
    fuel_capacity,
    mean_capacity,
    temperature_drop,
)
from thermoq.models.fuel.closed_form import approach
from thermoq.models.fuel.cooling import (
    HEADLINE,
    SOURCE_2013,
    ColdestWall,
    Cooling,
    FreezingMargin,
    HoldingFlow,
    NeverCold,
    Nitrogen,
    Unheld,
    contact_floor,
    cooling,
    holding,
    totals,
)
from thermoq.models.fuel.costs import Prices, plant_cost
from thermoq.models.fuel.curves import steady_supply_charts
from thermoq.models.fuel.fuel_limits import FuelLimits, WallCautions, fuel_limits, wall_cautions
from thermoq.models.fuel.pipe_section import Duty, Pipes, Section, section_at_work, section_duty
from thermoq.models.fuel.piping import (
    PipeLimits,
    PumpPressure,
    bursting_pressure,
    crushing_pressure,
    pipe_limits,
    pipe_mass,
)
from thermoq.models.fuel.section_limits import CHOKING_MACH, coldest_wall, passage
from thermoq.models.fuel.sketches import recuperative_sketch
from thermoq.models.fuel.surroundings import Air, Envelope, Skin, Sun, guess_skin, heat_leak, linear_leak
from thermoq.models.fuel.tank import Pump, Tank, TankCautions, equipment_mass, tank_cautions, tank_envelope
from thermoq.models.kernel.maths import any_of, compiled, log1p, maximum, minimum, negate, where
from thermoq.models.numerics.progress import Progress, outset
from thermoq.models.numerics.quadrature import Leg, integrate
from thermoq.models.physics import physical_model
from thermoq.models.properties import nitrogen
from thermoq.models.properties.insulation import price_per_area
from thermoq.models.properties.nitrogen import BOILING_POINT

MOST_SECTIONS = 24
SERIES = 1.0
PUBLISHED_BEST = 0.009  # kg/(kg·K)
COMPRESSIBLE_MACH = 0.3


class Case(NamedTuple):
    charge: Charge
    equipment_start_temperature: EquipmentStart
    supply: Nitrogen
    nitrogen_supply_pressure: Annotated[
        float,
        Input(
            "Pa",
            "Absolute pressure to which the store is raised to drive the nitrogen, if above nitrogen_storage_pressure",
            default="300 kPa",
            within=(ATMOSPHERE, 1e6),
        ),
    ]
    tank: Tank
    air: Air
    sun: Sun
    sections: Annotated[
        float,
        Input(
            "",
            "Pipe-in-pipe sections, which share the nitrogen equally",
            default=3,
            within=(1, MOST_SECTIONS),
            whole=True,
            words="number of sections",
        ),
    ]
    fuel_path: Annotated[
        float, Input("", "How the fuel passes through the sections", choices=("parallel", "series"), default="parallel")
    ]
    pipes: Pipes
    pump: Pump
    crystallisation_temperature: CrystallisationPoint
    prices: Prices


class Outcome(NamedTuple):
    cooling: Cooling
    freezing_margin: FreezingMargin
    coldest_wall_temperature: ColdestWall
    gas_outlet_temperature: Annotated[float, Output("K", "Temperature at which the nitrogen leaves, at the end")]
    liquid_carry_over: Annotated[float, Output("", "Share of the nitrogen that leaves unboiled, at the end", shown="%")]
    boiling_coefficient: Annotated[
        float, Output("W/(m^2*K)", "Mean coefficient of the boiling nitrogen, at the end", shown="W/(m²·K)")
    ]
    fuel_coefficient: Annotated[
        float, Output("W/(m^2*K)", "Coefficient on the fuel's side, at the end", shown="W/(m²·K)")
    ]
    exchanger_area: Annotated[float, Output("m^2", "Surface that the nitrogen touches", shown="m²")]
    nitrogen_pressure_drop: Annotated[
        float, Output("Pa", "Pressure that the nitrogen loses in a section, at the start", shown="kPa", difference=True)
    ]
    nitrogen_pressure_margin: Annotated[
        float,
        Output("Pa", "Pressure that is then left for the nitrogen's pipes and valve", shown="kPa", difference=True),
    ]
    gas_mach: Annotated[
        float,
        Output(
            "", "Speed of the nitrogen that leaves over that of sound, at the start", words="Mach number of the gas"
        ),
    ]
    pump_pressure: PumpPressure
    holding_nitrogen_flow: HoldingFlow
    fuel: FuelLimits
    cold_start: Annotated[bool, Failure("the sections start so cold that they take the fuel past its target unaided")]
    choked: Annotated[
        bool,
        Failure(
            "the nitrogen chokes: it would have to leave near the speed of sound. Widen section_bore, or add sections"
        ),
    ]
    undriven: Annotated[bool, Failure("nitrogen_supply_pressure cannot drive this nitrogen_flow through the sections")]
    never: NeverCold
    unheld: Unheld
    limits: PipeLimits
    compressible: Annotated[
        bool,
        Caution(
            "The nitrogen leaves faster than Mach 0.3 (see gas_mach). Expect noise and vibration; the heat transfer "
            "is worked out for slow gas at one atmosphere. To stay clear, add the constraint gas_mach <= 0.3."
        ),
    ]
    wall: WallCautions
    carry_over: Annotated[
        bool,
        Caution(
            "The sections cannot boil all the nitrogen by the end of the operation, so some leaves as liquid "
            "and is wasted. Lower nitrogen_flow, or add surface."
        ),
    ]
    beyond_measurement: Annotated[
        bool,
        Caution(
            f"This design uses less than {PUBLISHED_BEST} kg/(kg·K), the best figure published for "
            "pipe-in-pipe cooling. It is a prediction beyond any measurement."
        ),
    ]
    wetted: Annotated[
        bool,
        Caution(
            "The wall is so cold that liquid nitrogen would wet it, which is outside the film-boiling correlations."
        ),
    ]
    too_fast: Annotated[
        bool,
        Caution("The nitrogen's Reynolds number is above 5 million, beyond the range of Gnielinski's correlation."),
    ]
    outside_annulus: Annotated[
        bool,
        Caution(
            "The fuel is outside the range of the correlation for an annulus: a Reynolds number up to a million, "
            "a Prandtl number up to 1000, and a section longer than twice its gap."
        ),
    ]
    laminar: Annotated[
        bool,
        Caution(
            "The fuel ends in laminar flow (a Reynolds number below 2300). Buoyancy, which the model leaves out, "
            "then matters, so freezing_margin is rough."
        ),
    ]
    tank: TankCautions


class Plant(NamedTuple):
    charge: Charge
    envelope: Envelope
    metal_capacity: float
    section: Section
    sections: float
    stages: float
    """How many sections the fuel passes through, one after another."""


class Exchanger(NamedTuple):
    """The sections together: sums of heats and of the friction along one path, and means of the rest."""

    heat: float
    pump_heat: float
    friction: float
    gas_temperature: float
    quality: float
    boiling_coefficient: float
    fuel_coefficient: float
    first: Duty
    last: Duty


@compiled
def _joined(plant: Plant, before: Exchanger, one: Duty) -> Exchanger:
    abreast, share = plant.sections / plant.stages, 1.0 / plant.stages
    return Exchanger(
        before.heat + abreast * one.heat,
        before.pump_heat + abreast * one.pump_heat,
        before.friction + one.friction,
        before.gas_temperature + share * one.gas.outlet,
        before.quality + share * one.boiling.quality,
        before.boiling_coefficient + share * one.boiling.coefficient,
        before.fuel_coefficient + share * plant.section.bore_ratio / one.boiling.fuel_resistance,
        before.first,
        one,
    )


@compiled
def exchanger_duty(plant: Plant, temperature: float) -> Exchanger:
    zero, first = 0.0 * temperature, section_duty(plant.section, temperature)
    whole = _joined(plant, Exchanger(zero, zero, zero, zero, zero, zero, zero, first, first), first)
    for stage in range(1, MOST_SECTIONS):
        present = plant.stages > stage
        if not any_of(present):
            break
        whole = where(present, _joined(plant, whole, section_duty(plant.section, whole.last.fuel_outlet)), whole)
    return whole


@compiled
def _balance(plant: Plant, temperature: float, leak: float, duty: Exchanger) -> Progress:
    capacity = fuel_capacity(plant.charge, temperature) + plant.metal_capacity
    warming = (leak + duty.pump_heat - duty.heat) / capacity
    flow, zero = plant.sections * plant.section.nitrogen_flow, 0.0 * temperature
    return Progress(warming, zero, zero + 1.0, leak, duty.pump_heat, duty.heat, flow, zero)


@compiled
def _rates(plant: Plant, temperature: float, _: float, skin: Skin) -> tuple[Progress, Skin]:
    leak, skin = heat_leak(plant.envelope, temperature, skin)
    return _balance(plant, temperature, leak, exchanger_duty(plant, temperature)), skin


@compiled
def _closed_form(plant: Plant, start: float, middle: Progress, skin: Skin) -> Leg:
    """The paper's solution: the nitrogen leaves throughout as it does at the fuel's mean temperature."""
    charge, leak = plant.charge, linear_leak(plant.envelope, skin)
    target = charge.fuel_target_temperature
    capacity = mean_capacity(charge, start, target) + plant.metal_capacity
    drive = leak.conductance * leak.temperature + middle.pumps - middle.removed
    run = approach(capacity, drive, leak.conductance, start, target)
    leaked = leak.conductance * (leak.temperature - run.mean_temperature) * run.time
    pumped, removed, used = middle.pumps * run.time, middle.removed * run.time, middle.supply * run.time
    end = Progress(target, target, run.time, leaked, pumped, removed, used, middle.floor)
    return Leg(end, negate(run.stalled), run.stalled)


@compiled
def _mixed_start(case: Case, sections_capacity: float) -> float:
    """The temperature to which the fuel and the sections' metal come as the pump starts."""
    start, tank = case.charge.fuel_start_temperature, case.tank
    mixed = start
    for _ in range(3):
        capacity = fuel_capacity(case.charge, 0.5 * (start + mixed)) + tank.tank_mass * tank.metal_heat_capacity
        mixed = start + (case.equipment_start_temperature - start) * sections_capacity / (capacity + sections_capacity)
    return mixed


@compiled
def recuperative(case: Case) -> Outcome:
    charge, tank, pipes, supply = case.charge, case.tank, case.pipes, case.supply
    length, wall = case.sections * pipes.section_length, pipes.section_wall_thickness
    jacket_bore = pipes.section_bore + 2.0 * (wall + pipes.annulus_gap)
    jacket = jacket_bore + 2.0 * wall
    steel = pipe_mass(pipes.section_bore, wall, length) + pipe_mass(jacket_bore, wall, length)
    # Insulation round a pipe passes heat as a flat layer of its log-mean area does.
    swell = maximum(2.0 * tank.layer.insulation_thickness / jacket, 1e-12)
    jacket_area = pi * jacket * length
    sunlight = case.sun.solar_absorptance * case.sun.solar_flux
    stored_heat = nitrogen.stored_heat(supply.nitrogen_storage_pressure)
    section = section_at_work(pipes, charge.grade, case.pump, supply.nitrogen_flow / case.sections, stored_heat)
    plant = Plant(
        charge,
        tank_envelope(tank, case.air, sunlight, jacket_area * swell / log1p(swell)),
        (tank.tank_mass + steel) * tank.metal_heat_capacity,
        section,
        case.sections,
        where(case.fuel_path == SERIES, case.sections, 1.0),
    )

    analytic = charge.method == ANALYTIC
    start, target = _mixed_start(case, steel * tank.metal_heat_capacity), charge.fuel_target_temperature
    opening, final = exchanger_duty(plant, start), exchanger_duty(plant, target)
    last_leak, skin = heat_leak(plant.envelope, target, guess_skin(plant.envelope))
    first_leak, skin = heat_leak(plant.envelope, start, skin)
    first, last = _balance(plant, start, first_leak, opening), _balance(plant, target, last_leak, final)
    leg = integrate(_rates, plant, skin, outset(start, start), target, first, last, start + inf, negate(analytic))
    if any_of(analytic):
        middle, skin = _rates(plant, 0.5 * (start + target), start, skin)
        leg = where(analytic, _closed_form(plant, start, middle, skin), leg)

    # A thermostat holds the fuel: the pumps and the nitrogen run together, for this share of the time.
    running = maximum(last_leak, 0.0) / maximum(final.heat - final.pump_heat, 1e-9)
    holding_flow = running * supply.nitrogen_flow
    end = holding(leg.progress, charge.hold_time, last_leak, running * final.pump_heat, holding_flow)

    area, insulated = case.sections * section.area, tank.tank_area + jacket_area * (1.0 + 0.5 * swell)
    insulation = price_per_area(tank.layer) * insulated
    cost = supply.nitrogen_price * end.supply + plant_cost(case.prices, end.pumps, area, insulation)
    cooled_metal = tank.tank_mass * temperature_drop(charge) + steel * (case.equipment_start_temperature - target)
    mass = equipment_mass(tank, steel, insulated)
    sums = totals(charge, tank, end, cooled_metal * tank.metal_heat_capacity, mass, cost)
    result = cooling(charge, sums, end.supply, contact_floor(charge, stored_heat), end.removed)

    carry_over = where(final.quality < 1.0 - 1e-12, 1.0 - final.quality, 0.0)
    coldest, flow = coldest_wall(section, final.last), passage(section, opening.first)
    driving = maximum(case.nitrogen_supply_pressure, supply.nitrogen_storage_pressure) - ATMOSPHERE
    pressure = plant.stages * case.pump.circuit_pressure_drop + maximum(opening.friction, final.friction)
    strength = minimum(crushing_pressure(pipes.section_bore, wall), bursting_pressure(jacket_bore, wall))
    warmest_film, coldest_film = opening.first.boiling.film, final.last.boiling.film
    return Outcome(
        cooling=result,
        freezing_margin=coldest - case.crystallisation_temperature,
        coldest_wall_temperature=coldest,
        gas_outlet_temperature=final.gas_temperature,
        liquid_carry_over=carry_over,
        boiling_coefficient=final.boiling_coefficient,
        fuel_coefficient=final.fuel_coefficient,
        exchanger_area=area,
        nitrogen_pressure_drop=flow.pressure_drop,
        nitrogen_pressure_margin=driving - flow.pressure_drop,
        gas_mach=flow.mach,
        pump_pressure=pressure,
        holding_nitrogen_flow=holding_flow,
        fuel=fuel_limits(
            charge.grade.fuel, target, maximum(start, charge.fuel_start_temperature), case.equipment_start_temperature
        ),
        cold_start=(start <= target) & (temperature_drop(charge) > 0.0),
        choked=flow.mach >= CHOKING_MACH,
        undriven=flow.pressure_drop > driving,
        never=leg.stalled | (running >= 1.0),
        unheld=(charge.hold_time > 0.0) & (last_leak < 0.0),
        limits=pipe_limits(pressure, strength, section.fuel_flux / fuel_at(charge.grade, start).density),
        compressible=flow.mach > COMPRESSIBLE_MACH,
        wall=wall_cautions(charge.grade.fuel, coldest, case.crystallisation_temperature),
        carry_over=carry_over > 0.0,
        beyond_measurement=result.specific_nitrogen < PUBLISHED_BEST,
        wetted=coldest < BOILING_POINT + LEAST_SUPERHEAT,
        too_fast=flow.reynolds > MOST_REYNOLDS,
        outside_annulus=(warmest_film.reynolds > annulus.MOST_REYNOLDS)
        | (coldest_film.prandtl > annulus.PRANDTL_RANGE[1])
        | (section.gap.slenderness < 1.0),
        laminar=coldest_film.reynolds < LAMINAR_REYNOLDS,
        tank=tank_cautions(tank, charge, case.air),
    )


def _boiling_load(values: Values) -> float | Floats:
    """Cases that carry liquid over must iterate, and they are those with most nitrogen for their surface."""
    return values["nitrogen_flow"] / (values["sections"] * values["section_length"] * values["section_bore"])


MODEL = physical_model(
    "recuperative",
    recuperative,
    title="Fuel cooled by liquid nitrogen in pipe-in-pipe sections",
    source=SOURCE_2013,
    headline=(*HEADLINE, "freezing_margin"),
    redeclare={
        "fuel_flow": {"default": "4 kg/s", "meaning": "Fuel pumped through each section"},
        "circuit_pressure_drop": {
            "default": "130 kPa",
            "plausible": Plausible(
                "50 kPa",
                "300 kPa",
                "No paper prints it: from a short loop to one with a filter and a control valve (our estimate)",
            ),
            "meaning": "Pressure that the fuel loses in each section's pipes, valves and filters, besides friction",
        },
    },
    orders=(COOLING,),
    charts=steady_supply_charts,
    course=CURVE,
    paced_by=_boiling_load,
    sketch=recuperative_sketch,
)
