"""Liquid nitrogen is injected into the fuel, and leaves as gas at the fuel's temperature.

m_f·c_f dT_f/dτ = α·F·(T_w − T_f) − G·[r + ∫ c_N dT from T_boil to T_f]
m_w·c_w dT_w/dτ = Σ k·F·(T_cond − T_w) − α·F·(T_w − T_f)
"""

from typing import Annotated, NamedTuple

from thermoq.models.correlations.natural_convection import TURBULENT_RAYLEIGH, rayleigh, turbulent_wall
from thermoq.models.declaration import PRINTED, Caution, Input, Output, Plausible
from thermoq.models.fuel.charge import (
    ANALYTIC,
    COOLING,
    CURVE,
    Charge,
    fuel_at,
    fuel_capacity,
    mean_temperature,
    multiplier,
)
from thermoq.models.fuel.closed_form import approach
from thermoq.models.fuel.cooling import (
    HEADLINE,
    SOURCE_2013,
    Cooling,
    HoldingFlow,
    NeverCold,
    Nitrogen,
    Unheld,
    contact_floor,
    cooling,
    holding,
    totals,
)
from thermoq.models.fuel.costs import Operations
from thermoq.models.fuel.curves import steady_supply_charts
from thermoq.models.fuel.fuel_limits import FuelLimits, fuel_limits
from thermoq.models.fuel.sketches import bubbling_sketch
from thermoq.models.fuel.surroundings import Air, Envelope, Skin, Sun, guess_skin, heat_leak, linear_leak
from thermoq.models.fuel.tank import Foaming, Tank, TankCautions, equipment_mass, foaming, tank_cautions, tank_envelope
from thermoq.models.kernel.maths import any_of, compiled, expm1, maximum, minimum, negate, where
from thermoq.models.numerics.progress import Progress, outset
from thermoq.models.numerics.quadrature import Leg
from thermoq.models.numerics.rosenbrock import march
from thermoq.models.physics import physical_model
from thermoq.models.properties import nitrogen
from thermoq.models.properties.fluid import saturation_temperature
from thermoq.models.properties.insulation import price_per_area

VOLATILE_PRESSURE = 5e3  # Pa
LIGHTEST_WALL = 1e-6
"""A wall with no mass is given this share of the fuel's heat capacity, so that it has a rate of change."""


class Case(NamedTuple):
    charge: Charge
    supply: Nitrogen
    tank: Tank
    air: Air
    sun: Sun
    degassing_share: Annotated[
        float,
        Input(
            "",
            "Further nitrogen that drives the dissolved gas out of the fuel",
            default="1.5 %",
            within=("0 %", "10 %"),
            origin=PRINTED,
            plausible=Plausible("1 %", "2 %", "The range that the paper prints"),
        ),
    ]
    wall_coefficient_multiplier: Annotated[
        float,
        multiplier(
            "the coefficient between the fuel and the tank's wall",
            0.8,
            4.0,
            "The correlation is for still fuel, and the bubbles stir it (our estimate)",
        ),
    ]
    operations: Operations


class Outcome(NamedTuple):
    cooling: Cooling
    degassing_nitrogen: Annotated[
        float,
        Output(
            "kg",
            "The part of nitrogen_mass that degasses the fuel, which is outside the heat balance",
            words="nitrogen for degassing",
        ),
    ]
    final_wall_temperature: Annotated[float, Output("K", "Temperature of the tank's wall at the end", shown="°C")]
    holding_nitrogen_flow: HoldingFlow
    fuel: FuelLimits
    never: NeverCold
    unheld: Unheld
    foaming: Foaming
    volatile: Annotated[
        bool,
        Caution(
            "The fuel's vapour pressure is over 5 kPa at the start, so the nitrogen carries some of it away. "
            "The model leaves out that loss and the cooling that it gives."
        ),
    ]
    laminar: Annotated[
        bool,
        Caution(
            "The Rayleigh number at the tank's wall ends below 10⁹, "
            "under the range of the correlation for turbulent natural convection."
        ),
    ]
    tank: TankCautions


class Plant(NamedTuple):
    case: Case
    envelope: Envelope
    wall_capacity: float
    stored_heat: float


@compiled
def _rates(plant: Plant, temperature: float, wall: float, skin: Skin) -> tuple[Progress, Skin]:
    case, flow = plant.case, plant.case.supply.nitrogen_flow
    leak, skin = heat_leak(plant.envelope, wall, skin)
    fuel = fuel_at(case.charge.grade, temperature)
    coefficient = case.wall_coefficient_multiplier * turbulent_wall(fuel, wall - temperature)
    from_wall = coefficient * case.tank.tank_area * (wall - temperature)
    removed = flow * (nitrogen.heat_taken(temperature) - plant.stored_heat)
    fuel_warming = (from_wall - removed) / (case.charge.fuel_mass * fuel.heat_capacity)
    wall_warming = (leak - from_wall) / plant.wall_capacity
    zero = 0.0 * flow
    return Progress(fuel_warming, wall_warming, zero + 1.0, leak, zero, removed, flow, zero), skin


@compiled
def _closed_form(plant: Plant) -> Leg:
    """The two balances as one, with the wall at the fuel's temperature."""
    charge, flow = plant.case.charge, plant.case.supply.nitrogen_flow
    mean, target = mean_temperature(charge), charge.fuel_target_temperature
    leak = linear_leak(plant.envelope, heat_leak(plant.envelope, mean, guess_skin(plant.envelope))[1])
    # The nitrogen takes at_zero + gas_rate·T.
    gas_rate = flow * nitrogen.gas_heat_capacity(mean)
    at_zero = flow * (nitrogen.heat_taken(mean) - plant.stored_heat) - gas_rate * mean
    capacity = fuel_capacity(charge, mean) + plant.wall_capacity
    drive = leak.conductance * leak.temperature - at_zero
    run = approach(capacity, drive, leak.conductance + gas_rate, charge.fuel_start_temperature, target)
    leaked = leak.conductance * (leak.temperature - run.mean_temperature) * run.time
    removed = (at_zero + gas_rate * run.mean_temperature) * run.time
    zero = 0.0 * flow
    end = Progress(target, target, run.time, leaked, zero, removed, flow * run.time, zero)
    return Leg(end, negate(run.stalled), run.stalled)


@compiled
def _hold(plant: Plant, end: Progress, analytic: bool) -> tuple[Progress, float]:
    """The totals after `hold_time`, and the flow that holds the fuel once the wall has settled."""
    case, charge = plant.case, plant.case.charge
    target, time = charge.fuel_target_temperature, charge.hold_time
    leak = linear_leak(plant.envelope, heat_leak(plant.envelope, end.companion, guess_skin(plant.envelope))[1])
    # The wall settles s³ above the fuel, where film·s⁴ = K·(T_cond − T − s³). Newton's method finds s from above.
    film = case.wall_coefficient_multiplier * turbulent_wall(fuel_at(charge.grade, target), 1.0) * case.tank.tank_area
    drive = maximum(leak.temperature - target, 1e-9)
    root = minimum((leak.conductance * drive / film) ** 0.25, drive ** (1 / 3))
    for _ in range(3):
        surplus = film * root**4 + leak.conductance * (root**3 - drive)
        root = root - surplus / (root**2 * (4.0 * film * root + 3.0 * leak.conductance))
    settled = target + where(analytic, 0.0, root**3)
    steady = leak.conductance * (leak.temperature - settled)
    taken = nitrogen.heat_taken(target) - plant.stored_heat

    conductance = leak.conductance + 4 / 3 * film * root
    fall = (settled - end.companion) * expm1(-conductance * time / plant.wall_capacity)
    kept_out = plant.wall_capacity * fall * leak.conductance / conductance
    released = plant.wall_capacity * fall - kept_out
    held = holding(end, time, steady, 0.0 * time, steady / taken)
    held = Progress(
        target,
        end.companion - fall,
        held.time,
        held.surroundings - kept_out,
        held.pumps,
        held.removed + released,
        held.supply + released / taken,
        held.floor,
    )
    return held, steady / taken


@compiled
def bubbling(case: Case) -> Outcome:
    charge, tank = case.charge, case.tank
    start, target = charge.fuel_start_temperature, charge.fuel_target_temperature
    envelope = tank_envelope(tank, case.air, case.sun.solar_absorptance * case.sun.solar_flux, 0.0 * start)
    metal_capacity, capacity = tank.tank_mass * tank.metal_heat_capacity, fuel_capacity(charge, start)
    stored_heat = nitrogen.stored_heat(case.supply.nitrogen_storage_pressure)
    plant = Plant(case, envelope, maximum(metal_capacity, LIGHTEST_WALL * capacity), stored_heat)

    analytic = charge.method == ANALYTIC
    weight = plant.wall_capacity / capacity
    leg = march(
        _rates,
        plant,
        guess_skin(envelope),
        outset(start, start),
        target,
        0.0 * start,
        weight,
        negate(analytic) & (target < start),
    )
    if any_of(analytic):
        leg = where(analytic, _closed_form(plant), leg)

    end, holding_flow = _hold(plant, leg.progress, analytic)
    degassing = case.degassing_share * end.supply
    used = end.supply + degassing
    cost = case.supply.nitrogen_price * used + price_per_area(tank.layer) * tank.tank_area / case.operations
    sums = totals(
        charge, tank, end, metal_capacity * (start - end.companion), equipment_mass(tank, 0.0, tank.tank_area), cost
    )
    wall_rayleigh = rayleigh(fuel_at(charge.grade, target), leg.progress.companion - target, envelope.diameter)
    return Outcome(
        cooling=cooling(charge, sums, used, contact_floor(charge, stored_heat), end.removed),
        degassing_nitrogen=degassing,
        final_wall_temperature=end.companion,
        holding_nitrogen_flow=maximum(holding_flow, 0.0),
        fuel=fuel_limits(charge.grade.fuel, target, start, start),
        never=leg.stalled,
        unheld=(charge.hold_time > 0.0) & ((holding_flow < 0.0) | (holding_flow > case.supply.nitrogen_flow)),
        foaming=foaming(tank.tank_area, case.supply.nitrogen_flow, start),
        volatile=start > saturation_temperature(charge.grade.fuel, VOLATILE_PRESSURE),
        laminar=negate(analytic) & (wall_rayleigh < TURBULENT_RAYLEIGH),
        tank=tank_cautions(tank, charge, case.air),
    )


MODEL = physical_model(
    "bubbling",
    bubbling,
    title="Fuel cooled by liquid nitrogen injected into it",
    source=SOURCE_2013,
    headline=(*HEADLINE, "degassing_nitrogen"),
    orders=(COOLING,),
    charts=steady_supply_charts,
    course=CURVE,
    sketch=bubbling_sketch,
)
