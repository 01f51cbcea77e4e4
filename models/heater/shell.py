"""The shell: its size, which follows from the bundle, and the heat that it loses to a still hall."""

import math

from thermoq.models.correlations import surface
from thermoq.models.heater.inputs import Shell, Tubes
from thermoq.models.heater.steam_side import PITCH
from thermoq.models.kernel.maths import compiled, sqrt
from thermoq.models.properties import insulation

STEAM_LANES = 1.25
"""The shell's diameter over that of its tubes packed in triangles (assumed)."""

_TYPICAL_COEFFICIENT = 8.0  # W/(m²·K), to place the surface's temperature for the first of two passes


@compiled
def shell_diameter(tubes: Tubes) -> float:
    return STEAM_LANES * PITCH * tubes.tube_diameter * sqrt(tubes.tube_count * (2 * math.sqrt(3) / math.pi))


@compiled
def shell_area(diameter: float, length: float) -> float:
    """A cylinder with flat ends, m²."""
    return math.pi * diameter * (length + 0.5 * diameter)


@compiled
def shell_flux(shell: Shell, diameter: float, saturation: float) -> float:
    """W/m². Steam condenses on the shell, which holds the metal at the saturation temperature."""
    resistance = insulation.resistance(shell.lagging)
    excess = saturation - shell.air_temperature
    coefficient = _TYPICAL_COEFFICIENT
    for _ in range(2):
        skin = shell.air_temperature + excess / (1.0 + coefficient * resistance)
        radiation = surface.radiation_coefficient(skin, shell.air_temperature, shell.shell_emissivity)
        coefficient = radiation + surface.still_air_coefficient(skin, shell.air_temperature, diameter)
    return coefficient * excess / (1.0 + coefficient * resistance)
