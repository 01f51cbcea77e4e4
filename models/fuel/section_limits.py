"""What limits a pipe-in-pipe section: its coldest wall, and the nitrogen's speed and pressure."""

from math import pi
from typing import NamedTuple

from thermoq.models.correlations import tube_flow
from thermoq.models.correlations.constants import ATMOSPHERE
from thermoq.models.fuel.pipe_section import (
    Duty,
    Section,
    fuel_film,
    fuel_wall,
    gas_coefficient,
    hot_wall_resistance,
    viscous_resistance,
)
from thermoq.models.kernel.maths import compiled, minimum, sqrt, where
from thermoq.models.properties import nitrogen
from thermoq.models.properties.nitrogen import BOILING_POINT, LIQUID_DENSITY

HEAT_CAPACITY_RATIO = 1.4
CHOKING_MACH = HEAT_CAPACITY_RATIO**-0.5
"""Gas that a long pipe's wall keeps from cooling as it expands chokes here, short of the speed of sound."""

_VAPOUR_DENSITY = nitrogen.gas_density(BOILING_POINT)
_VAPOUR_VISCOSITY = nitrogen.gas_viscosity(BOILING_POINT)


class Passage(NamedTuple):
    """The nitrogen's way through a section that vents to the atmosphere."""

    pressure_drop: float
    mach: float
    reynolds: float
    """Of the saturated vapour, which is the highest."""


@compiled
def coldest_wall(section: Section, duty: Duty) -> float:
    """It is where boiling ends, under the fastest vapour, or else at the outlet."""
    pipe, gas = section.wall_resistance, duty.gas.outlet
    boiled, leaving = fuel_film(section, duty.fuel_after_boiling), fuel_film(section, duty.fuel_outlet)
    beyond, coefficient = (
        pipe + 1.0 / duty.boiling.last_coefficient,
        gas_coefficient(section.pipes, section.nitrogen_flow, gas),
    )
    at_boiling, at_outlet = (
        fuel_wall(boiled.temperature, BOILING_POINT, duty.boiling.fuel_resistance, beyond),
        leaving.temperature,
    )
    for _ in range(2):
        viscous = viscous_resistance(section, boiled, at_boiling)
        at_boiling = fuel_wall(boiled.temperature, BOILING_POINT, viscous, beyond)
        viscous = viscous_resistance(section, leaving, at_outlet)
        gas_side = pipe + hot_wall_resistance(coefficient, gas, leaving.temperature, viscous + pipe)
        at_outlet = fuel_wall(leaving.temperature, gas, viscous, gas_side)
    return where(duty.gas_share > 0.0, minimum(at_boiling, at_outlet), at_boiling)


@compiled
def _mixture_volume(quality: float) -> float:
    return quality / _VAPOUR_DENSITY + (1.0 - quality) / LIQUID_DENSITY


@compiled
def passage(section: Section, duty: Duty) -> Passage:
    """Liquid and vapour move together, and the vapour's volume goes inversely as the pressure.

    Friction then adds to the square of the pressure, as in isothermal flow, and acceleration to the pressure.
    """
    pipes, quality, gas = section.pipes, duty.boiling.quality, duty.gas.outlet
    flux = 4.0 * section.nitrogen_flow / (pi * pipes.section_bore**2)
    reynolds = flux * pipes.section_bore / _VAPOUR_VISCOSITY
    mean_quality, mean_gas = 0.5 * (section.flashed + quality), (BOILING_POINT + 4.0 * duty.gas.halfway + gas) / 6.0
    boiling = tube_flow.friction_factor(mean_quality * reynolds) * _mixture_volume(mean_quality)
    warming = tube_flow.friction_factor(
        flux * pipes.section_bore / nitrogen.gas_viscosity(mean_gas)
    ) / nitrogen.gas_density(mean_gas)
    friction = (
        0.5 * flux**2 * pipes.section_length / pipes.section_bore * (boiling + duty.gas_share * (warming - boiling))
    )

    density = nitrogen.gas_density(gas)
    impulse = ATMOSPHERE + flux**2 * (quality / density + (1.0 - quality) / LIQUID_DENSITY)
    inlet = sqrt(impulse**2 + 2.0 * ATMOSPHERE * friction)
    inlet = inlet - flux**2 * _mixture_volume(section.flashed) * ATMOSPHERE / inlet
    # Droplets slow sound by the root of the quality, and the mixture moves at the quality times the gas's speed.
    mach = flux * sqrt(quality / (HEAT_CAPACITY_RATIO * ATMOSPHERE * density))
    return Passage(inlet - ATMOSPHERE, mach, reynolds)
