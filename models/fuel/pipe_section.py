"""One pipe-in-pipe section. Nitrogen boils, then warms, in the inner pipe; the fuel flows the same way.

Areas, coefficients and resistances are those of the inner pipe's bore. A correction for the wall's temperature
takes the wall that the uncorrected coefficient gives, so only a section that cannot boil all its nitrogen iterates.
"""

from math import nan, pi
from typing import Annotated, NamedTuple

from thermoq.models.correlations import annulus, tube_flow
from thermoq.models.correlations.annulus import Annulus
from thermoq.models.correlations.effectiveness import one_stream
from thermoq.models.correlations.film_boiling import along_tube, bromley, dougall_rohsenow
from thermoq.models.declaration import Input
from thermoq.models.fuel.charge import Fuel, fuel_at, multiplier
from thermoq.models.fuel.piping import STEEL_CONDUCTIVITY
from thermoq.models.fuel.tank import Pump, pump_heat
from thermoq.models.kernel.maths import (
    any_of,
    clip,
    compiled,
    exp,
    expm1,
    log,
    log1p,
    maximum,
    minimum,
    sqrt,
    subroutine,
    where,
)
from thermoq.models.properties import nitrogen
from thermoq.models.properties.liquid import prandtl
from thermoq.models.properties.nitrogen import BOILING_POINT, LATENT_HEAT

TYPICAL_SUPERHEAT = 150.0
"""K. Bromley's coefficient changes little with it, so its value here serves to place the wall."""
SETTLED = 1e-3
"""A secant step this small, as a share of what boils, is the last."""


class Pipes(NamedTuple):
    section_length: Annotated[float, Input("m", "Length of a section", default="12 m", within=("0.5 m", "100 m"))]
    section_bore: Annotated[
        float,
        Input("m", "Bore of the inner pipe, which carries the nitrogen", default="50 mm", within=("10 mm", "200 mm")),
    ]
    section_wall_thickness: Annotated[
        float, Input("m", "Wall of both pipes", default="2 mm", within=("0.5 mm", "10 mm"))
    ]
    annulus_gap: Annotated[
        float, Input("m", "Gap between the pipes, which carries the fuel", default="13 mm", within=("2 mm", "100 mm"))
    ]
    boiling_coefficient_multiplier: Annotated[
        float,
        multiplier(
            "the coefficient of boiling nitrogen",
            0.75,
            1.25,
            "Bromley's correlation is for a pool, and is used here inside a tube (our estimate)",
        ),
    ]
    gas_coefficient_multiplier: Annotated[
        float,
        multiplier(
            "the coefficient of gaseous nitrogen",
            0.85,
            1.15,
            "Gnielinski's correlation, with a large correction for the hot wall (our estimate)",
        ),
    ]
    fuel_coefficient_multiplier: Annotated[
        float,
        multiplier(
            "the coefficient on the fuel's side",
            0.8,
            1.2,
            "Gnielinski's annulus, which cold fuel takes into transition (our estimate)",
        ),
    ]


class Section(NamedTuple):
    """A section at work, with all that does not change as the fuel cools."""

    pipes: Pipes
    grade: Fuel
    pump: Pump
    nitrogen_flow: float
    flashed: float
    """The share of the nitrogen that enters as vapour, because it was stored under pressure."""
    area: float
    bore_ratio: float
    """The inner pipe's bore over its outer diameter."""
    wall_resistance: float
    gap: Annulus
    fuel_flux: float
    """kg/(m²·s)."""
    typical_boiling: float
    swept: float
    """Dougall and Rohsenow's coefficient where boiling ends."""
    saturated_gas: float
    """The gas's coefficient at the boiling point, before the wall's correction."""


class FuelFilm(NamedTuple):
    """The fuel's side at one temperature, before the wall's correction."""

    temperature: float
    heat_capacity: float
    prandtl: float
    reynolds: float
    resistance: float


class Boiling(NamedTuple):
    quality: float
    """The share of the nitrogen that is vapour where the zone ends."""
    film: FuelFilm
    fuel_resistance: float
    resistance: float
    """Of both films and the wall."""
    coefficient: float
    """The mean over the zone."""
    last_coefficient: float


class Warming(NamedTuple):
    heat: float
    outlet: float
    halfway: float
    """The gas's temperature at the middle of the zone."""


class Duty(NamedTuple):
    heat: float
    pump_heat: float
    friction: float
    """The fuel's, Pa."""
    fuel_outlet: float
    boiling: Boiling
    fuel_after_boiling: float
    gas_share: float
    """The share of the length in which the nitrogen is all gas."""
    gas: Warming


@compiled
def gas_coefficient(pipes: Pipes, flow: float, temperature: float) -> float:
    viscosity, conductivity = nitrogen.gas_viscosity(temperature), nitrogen.gas_conductivity(temperature)
    nusselt = tube_flow.nusselt(
        4.0 * flow / (pi * pipes.section_bore * viscosity),
        viscosity * nitrogen.gas_heat_capacity(temperature) / conductivity,
        pipes.section_length / pipes.section_bore,
    )
    return pipes.gas_coefficient_multiplier * nusselt * conductivity / pipes.section_bore


@compiled
def section_at_work(pipes: Pipes, grade: Fuel, pump: Pump, nitrogen_flow: float, stored_heat: float) -> Section:
    bore, gap = pipes.section_bore, pipes.annulus_gap
    outside = bore + 2.0 * pipes.section_wall_thickness
    return Section(
        pipes,
        grade,
        pump,
        nitrogen_flow,
        flashed=stored_heat / LATENT_HEAT,
        area=pi * bore * pipes.section_length,
        bore_ratio=bore / outside,
        wall_resistance=0.5 * bore * log(outside / bore) / STEEL_CONDUCTIVITY,
        gap=annulus.annulus(outside, outside + 2.0 * gap, pipes.section_length),
        fuel_flux=pump.fuel_flow / (pi * (outside + gap) * gap),
        typical_boiling=pipes.boiling_coefficient_multiplier * bromley(TYPICAL_SUPERHEAT, bore),
        swept=pipes.boiling_coefficient_multiplier * dougall_rohsenow(nitrogen_flow, bore),
        saturated_gas=gas_coefficient(pipes, nitrogen_flow, BOILING_POINT),
    )


@subroutine
def fuel_film(section: Section, temperature: float) -> FuelFilm:
    fuel, hydraulic = fuel_at(section.grade, temperature), 2.0 * section.pipes.annulus_gap
    reynolds = section.fuel_flux * hydraulic / fuel.viscosity
    nusselt = section.pipes.fuel_coefficient_multiplier * annulus.nusselt(reynolds, prandtl(fuel), section.gap)
    resistance = section.bore_ratio * hydraulic / (nusselt * fuel.conductivity)
    return FuelFilm(temperature, fuel.heat_capacity, prandtl(fuel), reynolds, resistance)


@compiled
def fuel_wall(fuel: float, cold: float, fuel_resistance: float, other_resistance: float) -> float:
    """The wall that fuel touches, when the nitrogen is at `cold` behind the pipe's and its own resistance."""
    return fuel - (fuel - cold) * fuel_resistance / (fuel_resistance + other_resistance)


@compiled
def viscous_resistance(section: Section, film: FuelFilm, wall: float) -> float:
    """The fuel's resistance, with its viscous layer on a wall at this temperature."""
    return film.resistance / annulus.wall_correction(film.prandtl, prandtl(fuel_at(section.grade, wall)))


@compiled
def hot_wall_resistance(coefficient: float, gas: float, fuel: float, behind: float) -> float:
    """The gas's resistance, with its coefficient times (T_gas/T_wall)^½. The fuel lies `behind` a resistance."""
    corrected = coefficient
    for _ in range(2):
        share = corrected * behind
        corrected = coefficient * sqrt(gas * (1.0 + share) / (fuel + gas * share))
    return 1.0 / corrected


@compiled
def _boiling_to(section: Section, inlet: float, fuel_rate: float, quality: float) -> Boiling:
    """The zone that boils the nitrogen up to this quality, with the fuel at its mean temperature there."""
    pipes, flashed = section.pipes, section.flashed
    drop = minimum(section.nitrogen_flow * (quality - flashed) * LATENT_HEAT / fuel_rate, inlet - BOILING_POINT)
    film = fuel_film(section, inlet - 0.5 * drop)
    behind = film.resistance + section.wall_resistance
    superheat = (film.temperature - BOILING_POINT) / (1.0 + section.typical_boiling * behind)
    drained = pipes.boiling_coefficient_multiplier * bromley(superheat, pipes.section_bore)
    mean, last = along_tube(drained, section.swept, quality)
    if any_of(flashed > 0.0):
        unneeded = flashed / along_tube(drained, section.swept, flashed)[0]
        mean = where(flashed > 0.0, (quality - flashed) / (quality / mean - unneeded), mean)
    beyond = section.wall_resistance + 1.0 / mean
    viscous = viscous_resistance(section, film, fuel_wall(film.temperature, BOILING_POINT, film.resistance, beyond))
    return Boiling(quality, film, viscous, viscous + beyond, mean, last)


@compiled
def _boil(section: Section, inlet: float) -> Boiling:
    """The boiling zone. Where the whole section cannot boil it all, secant steps in logarithms find how much."""
    fuel_flow, liquid = section.pump.fuel_flow, 1.0 - section.flashed
    fuel_rate = fuel_flow * fuel_at(section.grade, inlet).heat_capacity
    drive = (inlet - BOILING_POINT) / (section.nitrogen_flow * LATENT_HEAT)
    zone = _boiling_to(section, inlet, fuel_rate, 1.0 + 0.0 * inlet)
    able = drive * one_stream(section.area / zone.resistance, fuel_flow * zone.film.heat_capacity)
    moving = able < liquid
    if any_of(moving):
        surplus = log(able / liquid)
        step, boiled = surplus, able
        for _ in range(40):
            trial = _boiling_to(section, inlet, fuel_rate, section.flashed + boiled)
            able = drive * one_stream(section.area / trial.resistance, fuel_flow * trial.film.heat_capacity)
            found = log(able / boiled)
            # More vapour sweeps the wall better, and colder fuel flows worse: that bounds the slope.
            step, surplus = found / clip((surplus - found) / (step + 1e-300), 0.2, 5.0), found
            boiled = minimum(boiled * exp(step), liquid)
            zone = where(moving, Boiling(section.flashed + boiled, *trial[1:]), zone)
            moving = moving & (abs(step) > SETTLED)
            if not any_of(moving):
                break
    return Boiling(where(moving, nan, zone.quality), *zone[1:])


@compiled
def _warm_gas(section: Section, area: float, fuel: float, boiling: Boiling) -> Warming:
    """Parallel flow, in which the two streams' difference falls as exp(−NTU).

    The gas's coefficient doubles as it warms, so NTU = ∫k dF/C is one step of Kutta's third-order rule.
    """
    pipes, flow, wall = section.pipes, section.nitrogen_flow, section.wall_resistance
    excess = maximum(fuel - BOILING_POINT, 1.0)
    gas_rate = flow * (nitrogen.heat_taken(BOILING_POINT + excess) - LATENT_HEAT) / excess
    fuel_rate = section.pump.fuel_flow * fuel_at(section.grade, fuel).heat_capacity
    most_rise = (fuel - BOILING_POINT) * fuel_rate / (gas_rate + fuel_rate)
    cooling, reach = gas_rate / fuel_rate, area * (1.0 / gas_rate + 1.0 / fuel_rate)

    behind = boiling.fuel_resistance + wall
    first = reach / (behind + hot_wall_resistance(section.saturated_gas, BOILING_POINT, fuel, behind))

    rise = -most_rise * expm1(-0.5 * first)
    halfway, film = BOILING_POINT + rise, fuel_film(section, fuel - cooling * rise)
    coefficient = gas_coefficient(pipes, flow, halfway)
    viscous = viscous_resistance(
        section, film, fuel_wall(film.temperature, halfway, film.resistance, wall + 1.0 / coefficient)
    )
    behind = viscous + wall
    middle = reach / (behind + hot_wall_resistance(coefficient, halfway, film.temperature, behind))

    rise = -most_rise * expm1(-maximum(2.0 * middle - first, middle))
    gas = BOILING_POINT + rise
    last = reach / (behind + hot_wall_resistance(gas_coefficient(pipes, flow, gas), gas, fuel - cooling * rise, behind))

    rise = -most_rise * expm1(-(first + 4.0 * middle + last) / 6.0)
    # The specific heat is highest near the boiling point, so the gas is a little colder than its mean implies.
    gas = BOILING_POINT + rise
    lag = (nitrogen.heat_taken(gas) - LATENT_HEAT - gas_rate / flow * rise) / nitrogen.gas_heat_capacity(gas)
    return Warming(gas_rate * rise, gas - lag, halfway)


@subroutine
def section_duty(section: Section, entering: float) -> Duty:
    """What the section does to fuel that enters at this temperature."""
    inlet, fuel_flow = maximum(entering, BOILING_POINT + 1.0), section.pump.fuel_flow
    boiling = _boil(section, inlet)
    density = fuel_at(section.grade, boiling.film.temperature).density
    boiling_heat = section.nitrogen_flow * (boiling.quality - section.flashed) * LATENT_HEAT
    fuel_rate = fuel_flow * boiling.film.heat_capacity
    drop = boiling_heat / fuel_rate
    boiling_area = -fuel_rate * log1p(-drop / (inlet - BOILING_POINT)) * boiling.resistance
    gas_area = where(boiling.quality < 1.0, 0.0, clip(section.area - boiling_area, 0.0, section.area))
    saturated = BOILING_POINT + 0.0 * inlet
    gas = Warming(0.0 * inlet, saturated, saturated)
    if any_of(gas_area > 0.0):
        gas = where(gas_area > 0.0, _warm_gas(section, gas_area, inlet - drop, boiling), gas)
    outlet = inlet - drop - gas.heat / (fuel_flow * fuel_at(section.grade, inlet - drop).heat_capacity)
    factor = annulus.friction_factor(boiling.film.reynolds, section.gap)
    friction = factor * section.gap.slenderness * 0.5 * section.fuel_flux**2 / density
    pumped = pump_heat(section.pump, friction, density)
    return Duty(boiling_heat + gas.heat, pumped, friction, outlet, boiling, inlet - drop, gas_area / section.area, gas)
