"""The water in the tubes, and all that lies between it and their outer surface.

Properties are at the mean of inlet and outlet, with corrections for the thinner water at a hot wall.
Resistances are per unit of outer area, in m²·K/W.
"""

import math
from typing import NamedTuple

from thermoq.models.correlations import tube_flow
from thermoq.models.heater.inputs import Tubes, Water
from thermoq.models.kernel.maths import compiled, exp, log, minimum
from thermoq.models.properties import water

TURN_LOSS = 2.5
"""Velocity heads lost in each pass, at the tube ends and in the water box (assumed)."""

NUSSELT_EXPONENT, FRICTION_EXPONENT = 0.11, -0.25
"""Of the viscosity in the bulk over that at the wall, for a liquid that is being heated (Kays and Crawford, 1993)."""

_HOTTEST = water.TEMPERATURE_RANGE[1]
_GAUSS_OFFSET = math.sqrt(0.15)


class WaterSide(NamedTuple):
    capacity_rate: float
    """The flow times its mean heat capacity, W/K."""
    tube_length: float
    slenderness: float
    density: float
    velocity: float
    reynolds: float
    viscosity_ratio: float
    """In the bulk over that at the wall."""
    coefficient: float
    """On the bore, W/(m²·K)."""
    water_resistance: float
    fouling_resistance: float
    wall_resistance: float
    resistance: float
    """The three together."""


@compiled
def _mean_heat_capacity(mean: float, rise: float, pressure: float) -> float:
    """By Gauss's three points: a difference of enthalpies would lose its digits when the rise is small."""
    offset = _GAUSS_OFFSET * rise
    ends = water.heat_capacity(mean - offset, pressure) + water.heat_capacity(mean + offset, pressure)
    return (5 / 18) * ends + (8 / 18) * water.heat_capacity(mean, pressure)


@compiled
def water_side(stream: Water, tubes: Tubes, rise: float, area: float) -> WaterSide:
    """For water that warms by `rise`, in K."""
    mean = stream.water_inlet_temperature + 0.5 * rise
    density, viscosity, conductivity = water.density(mean), water.viscosity(mean), water.conductivity(mean)
    prandtl = viscosity * water.heat_capacity(mean, stream.water_pressure) / conductivity

    bore = tubes.tube_diameter - 2.0 * tubes.tube_wall_thickness
    length = area / (math.pi * tubes.tube_diameter * tubes.tube_count)
    mass_flux = stream.water_flow * tubes.passes / (0.25 * math.pi * bore**2 * tubes.tube_count)
    reynolds = mass_flux * bore / viscosity
    nusselt = tube_flow.nusselt(reynolds, prandtl, length / bore)
    isothermal = stream.water_coefficient_multiplier * nusselt * conductivity / bore

    outer_to_inner = tubes.tube_diameter / bore
    capacity_rate = stream.water_flow * _mean_heat_capacity(mean, rise, stream.water_pressure)
    flux = outer_to_inner * capacity_rate * rise / area
    coefficient, viscosity_ratio = isothermal, 1.0 + 0.0 * flux
    for _ in range(2):  # each pass leaves under a tenth of the error
        viscosity_ratio = viscosity / water.viscosity(minimum(mean + flux / coefficient, _HOTTEST))
        coefficient = isothermal * exp(NUSSELT_EXPONENT * log(viscosity_ratio))
    convection = outer_to_inner / coefficient
    fouling = outer_to_inner * stream.fouling_resistance
    wall = 0.5 * tubes.tube_diameter * log(outer_to_inner) / tubes.wall_conductivity
    return WaterSide(
        capacity_rate=capacity_rate,
        tube_length=length,
        slenderness=length / bore,
        density=density,
        velocity=mass_flux / density,
        reynolds=reynolds,
        viscosity_ratio=viscosity_ratio,
        coefficient=coefficient,
        water_resistance=convection,
        fouling_resistance=fouling,
        wall_resistance=wall,
        resistance=convection + fouling + wall,
    )


@compiled
def pressure_drop(inside: WaterSide, passes: float) -> float:
    """Pa."""
    thinning = exp(FRICTION_EXPONENT * log(inside.viscosity_ratio))
    heads = thinning * tube_flow.friction_factor(inside.reynolds) * inside.slenderness + TURN_LOSS
    return passes * heads * 0.5 * inside.density * inside.velocity**2
