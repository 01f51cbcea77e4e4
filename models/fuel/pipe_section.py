"""One pipe-in-pipe section. Nitrogen boils, then warms, in the inner pipe; the fuel flows the same way."""

from math import nan, pi
from typing import Annotated, NamedTuple

from thermoq.models.correlations import tube_flow
from thermoq.models.correlations.effectiveness import one_stream, parallel_flow
from thermoq.models.correlations.film_boiling import along_tube, bromley, dougall_rohsenow
from thermoq.models.declaration import Input
from thermoq.models.fuel.charge import Fuel, fuel_at, multiplier
from thermoq.models.fuel.tank import STEEL_CONDUCTIVITY, Pump, pump_heat
from thermoq.models.kernel.maths import any_of, clip, compiled, log, log1p, maximum, minimum, subroutine, where
from thermoq.models.properties import nitrogen
from thermoq.models.properties.liquid import prandtl
from thermoq.models.properties.nitrogen import BOILING_POINT, LATENT_HEAT


class Pipes(NamedTuple):
    section_length: Annotated[float, Input("m", "Length of a section", default="11 m", within=("0.5 m", "100 m"))]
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
    """A section at work. Areas and resistances are those of the inner pipe's bore."""

    pipes: Pipes
    grade: Fuel
    pump: Pump
    nitrogen_flow: float
    area: float
    wall_resistance: float
    swept: float
    """Dougall and Rohsenow's coefficient where boiling ends."""


class Boiling(NamedTuple):
    quality: float
    """The share of the nitrogen that boils."""
    coefficient: float
    """The mean over the boiling zone."""
    last_coefficient: float


class Duty(NamedTuple):
    heat: float
    pump_heat: float
    gas_temperature: float
    quality: float
    boiling_coefficient: float
    fuel_coefficient: float
    coldest_wall: float
    fuel_outlet: float
    reynolds: float
    """The larger of the fuel's and the saturated gas's."""


@compiled
def section_at_work(pipes: Pipes, grade: Fuel, pump: Pump, nitrogen_flow: float) -> Section:
    bore = pipes.section_bore
    wall = 0.5 * bore * log(1.0 + 2.0 * pipes.section_wall_thickness / bore) / STEEL_CONDUCTIVITY
    swept = pipes.boiling_coefficient_multiplier * dougall_rohsenow(nitrogen_flow, bore)
    return Section(pipes, grade, pump, nitrogen_flow, pi * bore * pipes.section_length, wall, swept)


@compiled
def _drained(pipes: Pipes, excess: float, resistance: float) -> float:
    """Bromley's coefficient, with the fuel `excess` kelvin above the boiling point, behind `resistance`."""
    superheat, coefficient, moving = excess / (1.0 + 70.0 * resistance), 0.0 * excess, excess > 0.0
    for _ in range(30):
        found = pipes.boiling_coefficient_multiplier * bromley(superheat, pipes.section_bore)
        coefficient = where(moving, found, coefficient)
        better = excess / (1.0 + found * resistance)
        superheat, moving = better, moving & (abs(better - superheat) > 1e-4 * better)
        if not any_of(moving):
            break
    return coefficient


@compiled
def _boil(section: Section, excess: float, resistance: float, fuel_rate: float) -> Boiling:
    """How much of the nitrogen the whole section can boil, if not all."""
    drained = _drained(section.pipes, excess, resistance)
    quality, moving = 1.0 + 0.0 * excess, excess > 0.0
    zone = Boiling(quality, drained, drained)
    for _ in range(30):
        mean, last = along_tube(drained, section.swept, quality)
        film_share = 1.0 / (1.0 + mean * resistance)
        conductance = mean * film_share * section.area
        passing = one_stream(conductance, fuel_rate)
        boiled = passing * excess / (section.nitrogen_flow * LATENT_HEAT)
        if any_of(boiled < 1.0):
            # More vapour sweeps the wall faster and boils more: a Newton step in logarithms allows for that.
            feedback = film_share * conductance * (1.0 / passing - 1.0 / fuel_rate) * (1.0 - mean / last)
            boiled = where(boiled < 1.0, quality * (boiled / quality) ** (1.0 / (1.0 - feedback)), boiled)
        better = minimum(boiled, 1.0)
        zone = where(moving, Boiling(better, mean, last), zone)
        quality, moving = better, moving & (abs(better - quality) > 1e-4 * better)
        if not any_of(moving):
            break
    return Boiling(where(moving, nan, zone.quality), zone.coefficient, zone.last_coefficient)


@compiled
def _warm_gas(section: Section, area: float, excess: float, resistance: float, fuel_rate: float) -> tuple[float, float]:
    """How far the gas warms over this area, K, and the overall coefficient at its mean temperature."""
    pipes, flow = section.pipes, section.nitrogen_flow
    rise, overall, moving = excess * minimum(1.5 * area / section.area, 1.0), 0.0 * area, area > 0.0
    last_guess, last_found = rise, rise
    for attempt in range(30):
        if not any_of(moving):
            break
        mean = BOILING_POINT + 0.5 * rise
        viscosity, conductivity = nitrogen.gas_viscosity(mean), nitrogen.gas_conductivity(mean)
        heat_capacity = nitrogen.gas_heat_capacity(mean)
        nusselt = tube_flow.nusselt(
            4.0 * flow / (pi * pipes.section_bore * viscosity),
            viscosity * heat_capacity / conductivity,
            pipes.section_length / pipes.section_bore,
        )
        coefficient = pipes.gas_coefficient_multiplier * nusselt * conductivity / pipes.section_bore
        overall = where(moving, coefficient / (1.0 + coefficient * resistance), overall)
        gas_rate = flow * heat_capacity
        found = excess * parallel_flow(overall * area, gas_rate, fuel_rate) / gas_rate
        better = found
        if attempt > 0:  # a secant step
            slope = clip((found - last_found) / (rise - last_guess), -0.5, 0.5)
            better = clip(rise + (found - rise) / (1.0 - slope), 0.0, excess)
        unsettled = abs(better - rise) > (0.05 if attempt > 0 else 1e-4)
        last_guess, last_found = rise, found
        rise, moving = where(moving, better, rise), moving & unsettled
    return rise, overall


@subroutine
def section_duty(section: Section, inlet: float) -> Duty:
    """What the section does to fuel that enters at this temperature, with the fuel's properties there."""
    pipes, flow, fuel_flow = section.pipes, section.nitrogen_flow, section.pump.fuel_flow
    fuel = fuel_at(section.grade, inlet)
    outside = pipes.section_bore + 2.0 * pipes.section_wall_thickness
    hydraulic = 2.0 * pipes.annulus_gap
    slenderness = pipes.section_length / hydraulic
    mass_flux = fuel_flow / (pi * (outside + pipes.annulus_gap) * pipes.annulus_gap)
    reynolds = mass_flux * hydraulic / fuel.viscosity
    nusselt = tube_flow.nusselt(reynolds, prandtl(fuel), slenderness)
    fuel_coefficient = pipes.fuel_coefficient_multiplier * nusselt * fuel.conductivity / hydraulic
    fuel_resistance = pipes.section_bore / (outside * fuel_coefficient)
    resistance = fuel_resistance + section.wall_resistance
    fuel_rate = fuel_flow * fuel.heat_capacity
    friction = tube_flow.friction_factor(reynolds) * slenderness * 0.5 * mass_flux**2 / fuel.density

    excess = maximum(inlet - BOILING_POINT, 1e-6)
    boiling = _boil(section, excess, resistance, fuel_rate)
    boiling_drop = flow * boiling.quality * LATENT_HEAT / fuel_rate
    boiling_area = -fuel_rate * log1p(-boiling_drop / excess) * (1.0 / boiling.coefficient + resistance)
    gas_area = where(boiling.quality < 1.0, 0.0, clip(section.area - boiling_area, 0.0, section.area))
    rise, gas_overall = _warm_gas(section, gas_area, excess - boiling_drop, resistance, fuel_rate)
    gas = BOILING_POINT + rise
    heat = flow * (nitrogen.heat_taken(gas) - (1.0 - boiling.quality) * LATENT_HEAT)
    outlet = inlet - heat / fuel_rate

    # The wall is coldest where boiling ends, under the fastest vapour, or else at the outlet.
    peak_flux = (excess - boiling_drop) / (1.0 / boiling.last_coefficient + resistance)
    coldest_wall = minimum(
        inlet - boiling_drop - peak_flux * fuel_resistance, outlet - gas_overall * (outlet - gas) * fuel_resistance
    )
    gas_reynolds = 4.0 * flow / (pi * pipes.section_bore * nitrogen.gas_viscosity(BOILING_POINT))
    return Duty(
        heat,
        pump_heat(section.pump, friction, fuel.density),
        gas,
        boiling.quality,
        boiling.coefficient,
        fuel_coefficient,
        coldest_wall,
        outlet,
        maximum(reynolds, gas_reynolds),
    )
