"""Fuel is pumped round pipe-in-pipe sections in which liquid nitrogen boils.

(m_f·c_f + Σ m·c) dT/dτ = Σ k·F·(T_cond − T) + n·G_f·ΔP/(η·ρ) − G·[r + c_N·(T_out − T_boil)]
"""

from math import inf, pi
from typing import Annotated, NamedTuple

from thermoq.models.correlations.film_boiling import LEAST_SUPERHEAT
from thermoq.models.correlations.tube_flow import MOST_REYNOLDS
from thermoq.models.declaration import Caution, Input, Output, Plausible
from thermoq.models.fuel.charge import (
    ANALYTIC,
    COOLING,
    CURVE,
    Charge,
    CrystallisationPoint,
    fuel_capacity,
    mean_temperature,
    temperature_drop,
)
from thermoq.models.fuel.closed_form import approach
from thermoq.models.fuel.cooling import (
    FREEZING,
    HEADLINE,
    SOURCE_2013,
    ColdestWall,
    Cooling,
    FreezingMargin,
    NeverCold,
    Nitrogen,
    contact_floor,
    cooling,
    totals,
)
from thermoq.models.fuel.costs import Prices, plant_cost
from thermoq.models.fuel.curves import steady_supply_charts
from thermoq.models.fuel.pipe_section import Duty, Pipes, Section, section_at_work, section_duty
from thermoq.models.fuel.surroundings import Air, Envelope, Skin, Sun, guess_skin, heat_leak, linear_leak
from thermoq.models.fuel.tank import Pump, Tank, TankCautions, pipe_mass, tank_cautions, tank_envelope
from thermoq.models.kernel.maths import any_of, compiled, log1p, maximum, minimum, negate, where
from thermoq.models.numerics.progress import Progress, outset
from thermoq.models.numerics.quadrature import Leg, integrate
from thermoq.models.physics import physical_model
from thermoq.models.properties.insulation import price_per_area
from thermoq.models.properties.nitrogen import BOILING_POINT

MOST_SECTIONS = 24
SERIES = 1.0
PUBLISHED_BEST = 0.009  # kg/(kg·K)


class Case(NamedTuple):
    charge: Charge
    supply: Nitrogen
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
    never: NeverCold
    freezing: Annotated[bool, Caution(FREEZING)]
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
        Caution("A Reynolds number in the sections is above 5 million, beyond the range of Gnielinski's correlation."),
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


@compiled
def exchanger_duty(plant: Plant, temperature: float) -> Duty:
    """The sections together: sums of the heats, means of the nitrogen's state, extremes of the rest."""
    zero = 0.0 * temperature
    whole = Duty(zero, zero, zero, zero, zero, zero, temperature, temperature, zero)
    abreast, share = plant.sections / plant.stages, 1.0 / plant.stages
    for stage in range(MOST_SECTIONS):
        present = plant.stages > stage
        if not any_of(present):
            break
        one = section_duty(plant.section, whole.fuel_outlet)
        joined = Duty(
            whole.heat + abreast * one.heat,
            whole.pump_heat + abreast * one.pump_heat,
            whole.gas_temperature + share * one.gas_temperature,
            whole.quality + share * one.quality,
            whole.boiling_coefficient + share * one.boiling_coefficient,
            whole.fuel_coefficient + share * one.fuel_coefficient,
            minimum(whole.coldest_wall, one.coldest_wall),
            one.fuel_outlet,
            maximum(whole.reynolds, one.reynolds),
        )
        whole = where(present, joined, whole)
    return whole


@compiled
def _balance(plant: Plant, temperature: float, leak: float, duty: Duty) -> Progress:
    capacity = fuel_capacity(plant.charge, temperature) + plant.metal_capacity
    warming = (leak + duty.pump_heat - duty.heat) / capacity
    flow, zero = plant.sections * plant.section.nitrogen_flow, 0.0 * temperature
    return Progress(warming, zero, zero + 1.0, leak, duty.pump_heat, duty.heat, flow, zero)


@compiled
def _rates(plant: Plant, temperature: float, _: float, skin: Skin) -> tuple[Progress, Skin]:
    leak, skin = heat_leak(plant.envelope, temperature, skin)
    return _balance(plant, temperature, leak, exchanger_duty(plant, temperature)), skin


@compiled
def _closed_form(plant: Plant, middle: Progress, skin: Skin) -> Leg:
    """The paper's solution: the nitrogen leaves throughout as it does at the fuel's mean temperature."""
    charge, leak = plant.charge, linear_leak(plant.envelope, skin)
    capacity = fuel_capacity(charge, mean_temperature(charge)) + plant.metal_capacity
    drive = leak.conductance * leak.temperature + middle.pumps - middle.removed
    target = charge.fuel_target_temperature
    run = approach(capacity, drive, leak.conductance, charge.fuel_start_temperature, target)
    leaked = leak.conductance * (leak.temperature - run.mean_temperature) * run.time
    pumped, removed, used = middle.pumps * run.time, middle.removed * run.time, middle.supply * run.time
    end = Progress(target, target, run.time, leaked, pumped, removed, used, middle.floor)
    return Leg(end, negate(run.stalled), run.stalled)


@compiled
def recuperative(case: Case) -> Outcome:
    charge, tank, pipes = case.charge, case.tank, case.pipes
    start, target = charge.fuel_start_temperature, charge.fuel_target_temperature
    length, wall = case.sections * pipes.section_length, pipes.section_wall_thickness
    jacket_bore = pipes.section_bore + 2.0 * (wall + pipes.annulus_gap)
    jacket = jacket_bore + 2.0 * wall
    metal = tank.tank_mass + pipe_mass(pipes.section_bore, wall, length) + pipe_mass(jacket_bore, wall, length)
    # Insulation round a pipe passes heat as a flat layer of its log-mean area does.
    swell = maximum(2.0 * tank.layer.insulation_thickness / jacket, 1e-12)
    jacket_area = pi * jacket * length
    sunlight = case.sun.solar_absorptance * case.sun.solar_flux
    plant = Plant(
        charge,
        tank_envelope(tank, case.air, sunlight, jacket_area * swell / log1p(swell)),
        metal * tank.metal_heat_capacity,
        section_at_work(pipes, charge.grade, case.pump, case.supply.nitrogen_flow / case.sections),
        case.sections,
        where(case.fuel_path == SERIES, case.sections, 1.0),
    )

    analytic = charge.method == ANALYTIC
    final = exchanger_duty(plant, target)
    leak, skin = heat_leak(plant.envelope, target, guess_skin(plant.envelope))
    last = _balance(plant, target, leak, final)
    first, skin = _rates(plant, where(analytic, mean_temperature(charge), start), start, skin)
    leg = integrate(_rates, plant, skin, outset(start, start), target, first, last, start + inf, negate(analytic))
    if any_of(analytic):
        leg = where(analytic, _closed_form(plant, first, skin), leg)

    end, area = leg.progress, case.sections * plant.section.area
    insulation = price_per_area(tank.layer) * (tank.tank_area + jacket_area * (1.0 + 0.5 * swell))
    cost = case.supply.nitrogen_price * end.supply + plant_cost(case.prices, end.pumps, area, insulation)
    sums = totals(charge, tank, end, plant.metal_capacity * temperature_drop(charge), cost)
    result = cooling(charge, sums, end.supply, contact_floor(charge), end.removed)
    carry_over = where(final.quality < 1.0 - 1e-12, 1.0 - final.quality, 0.0)
    return Outcome(
        cooling=result,
        freezing_margin=final.coldest_wall - case.crystallisation_temperature,
        coldest_wall_temperature=final.coldest_wall,
        gas_outlet_temperature=final.gas_temperature,
        liquid_carry_over=carry_over,
        boiling_coefficient=final.boiling_coefficient,
        fuel_coefficient=final.fuel_coefficient,
        exchanger_area=area,
        never=leg.stalled,
        freezing=final.coldest_wall < case.crystallisation_temperature,
        carry_over=carry_over > 0.0,
        beyond_measurement=result.specific_nitrogen < PUBLISHED_BEST,
        wetted=final.coldest_wall < BOILING_POINT + LEAST_SUPERHEAT,
        too_fast=final.reynolds > MOST_REYNOLDS,
        tank=tank_cautions(tank, charge, case.air),
    )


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
)
