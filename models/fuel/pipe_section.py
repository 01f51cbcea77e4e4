"""One pipe-in-pipe section: nitrogen boils and then warms in the inner pipe, beside fuel that flows the same way."""

from math import pi
from typing import Annotated, NamedTuple

from thermoq.models.correlations import tube_flow
from thermoq.models.correlations.effectiveness import one_stream, parallel_flow
from thermoq.models.correlations.film_boiling import FLOW_EXPONENT, bromley, dougall_rohsenow
from thermoq.models.declaration import Input
from thermoq.models.fuel.charge import Fuel, fuel_at, multiplier
from thermoq.models.fuel.tank import STEEL_CONDUCTIVITY, Pump, pump_heat
from thermoq.models.kernel.maths import any_of, clip, compiled, log, log1p, maximum, minimum, where
from thermoq.models.properties import nitrogen
from thermoq.models.properties.liquid import prandtl
from thermoq.models.properties.nitrogen import BOILING_POINT, LATENT_HEAT


class Pipes(NamedTuple):
    section_length: Annotated[
        float, Input("m", "Length of a section", default="12 m", within=("0.5 m", "100 m"))
    ]
    section_bore: Annotated[
        float,
        Input(
            "m",
            "Bore of the inner pipe, which carries the nitrogen",
            default="50 mm",
            within=("10 mm", "200 mm"),
        ),
    ]
    section_wall_thickness: Annotated[
        float, Input("m", "Wall of both pipes", default="2 mm", within=("0.5 mm", "10 mm"))
    ]
    annulus_gap: Annotated[
        float,
        Input(
            "m", "Gap between the pipes, which carries the fuel", default="13 mm", within=("2 mm", "100 mm")
        ),
    ]
    boiling_coefficient_multiplier: Annotated[float, multiplier("the coefficient of boiling nitrogen")]
    gas_coefficient_multiplier: Annotated[float, multiplier("the coefficient of gaseous nitrogen")]
    fuel_coefficient_multiplier: Annotated[float, multiplier("the coefficient on the fuel's side")]


class Section(NamedTuple):
    """A section at work. Areas, resistances and the nitrogen's coefficients are those of the inner pipe's bore."""

    pipes: Pipes
    grade: Fuel
    pump: Pump
    nitrogen_flow: float
    area: float
    wall_resistance: float


class Boiling(NamedTuple):
    quality: float
    """The share of the nitrogen that boils."""
    coefficient: float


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
    return Section(pipes, grade, pump, nitrogen_flow, pi * bore * pipes.section_length, wall)


@compiled
def _boil(section: Section, excess: float, resistance: float, fuel_rate: float) -> Boiling:
    """The larger of the two film-boiling coefficients, at the zone's mean quality, and how much it boils.

    The fuel comes in `excess` kelvin above the boiling point, behind `resistance`.
    """
    pipes, flow = section.pipes, section.nitrogen_flow
    zone = Boiling(1.0 + 0.0 * excess, 0.0 * excess)
    superheat, moving = 0.9 * excess, excess > 0.0
    for _ in range(30):
        drained = bromley(superheat, pipes.section_bore)
        swept = dougall_rohsenow(flow, 0.5 * zone.quality, pipes.section_bore)
        coefficient = pipes.boiling_coefficient_multiplier * maximum(drained, swept)
        film_share = 1.0 / (1.0 + coefficient * resistance)
        conductance = coefficient * film_share * section.area
        passing = one_stream(conductance, fuel_rate)
        boiled = passing * excess / (flow * LATENT_HEAT)
        # More vapour sweeps the wall faster and boils more: a Newton step in logarithms allows for that.
        feedback = FLOW_EXPONENT * film_share * conductance * (1.0 / passing - 1.0 / fuel_rate)
        if any_of((swept > drained) & (boiled < 1.0)):
            amplified = zone.quality * (boiled / zone.quality) ** (1.0 / (1.0 - feedback))
            boiled = where((swept > drained) & (boiled < 1.0), amplified, boiled)
        quality = minimum(boiled, 1.0)
        unsettled = (abs(quality - zone.quality) > 1e-6 * quality) | (
            abs(film_share * excess - superheat) > 0.01
        )
        zone = where(moving, Boiling(quality, coefficient), zone)
        superheat, moving = film_share * excess, moving & unsettled
        if not any_of(moving):
            break
    return zone


@compiled
def _warm_gas(
    section: Section, area: float, excess: float, resistance: float, fuel_rate: float
) -> tuple[float, float]:
    """How far the gas warms over this area, K, and the overall coefficient, with its properties at its mean."""
    pipes, flow = section.pipes, section.nitrogen_flow
    rise, overall, moving = where(area > 0.0, 0.4 * excess, 0.0), 0.0 * area, area > 0.0
    for _ in range(30):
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
        better = excess * parallel_flow(overall * area, gas_rate, fuel_rate) / gas_rate
        rise, moving = where(moving, better, rise), moving & (abs(better - rise) > 0.01)
    return rise, overall


@compiled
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
    swept = pipes.boiling_coefficient_multiplier * dougall_rohsenow(flow, boiling.quality, pipes.section_bore)
    peak_flux = (excess - boiling_drop) / (1.0 / maximum(boiling.coefficient, swept) + resistance)
    coldest_wall = minimum(
        inlet - boiling_drop - peak_flux * fuel_resistance,
        outlet - gas_overall * (outlet - gas) * fuel_resistance,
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
