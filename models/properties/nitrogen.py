"""Nitrogen at one atmosphere, fitted to CoolProp. Temperatures are in K."""

from thermoq.models.kernel.maths import compiled, polynomial
from thermoq.models.properties import coefficients as fitted

__all__ = [
    "BOILING_POINT",
    "LATENT_HEAT",
    "LIQUID_DENSITY",
    "LIQUID_VISCOSITY",
    "SURFACE_TENSION",
    "TEMPERATURE_RANGE",
    "gas_conductivity",
    "gas_density",
    "gas_heat_capacity",
    "gas_viscosity",
    "heat_taken",
    "stored_heat",
]

BOILING_POINT = fitted.NITROGEN_BOILING_POINT  # K
LATENT_HEAT = fitted.NITROGEN_LATENT_HEAT  # J/kg
LIQUID_DENSITY = fitted.NITROGEN_LIQUID_DENSITY  # kg/m³
LIQUID_VISCOSITY = fitted.NITROGEN_LIQUID_VISCOSITY  # Pa·s
SURFACE_TENSION = fitted.NITROGEN_SURFACE_TENSION  # N/m
TEMPERATURE_RANGE = (BOILING_POINT, 370.0)

_ATMOSPHERE = 101325.0


@compiled
def heat_taken(temperature: float) -> float:
    """Heat that boils the liquid and warms the gas to this temperature, J/kg.

    It is exactly `LATENT_HEAT` plus the integral of `gas_heat_capacity`.
    """
    return temperature * polynomial(1.0 / temperature, fitted.NITROGEN_HEAT_TAKEN)


@compiled
def stored_heat(pressure: float) -> float:
    """How much less than `heat_taken` a liquid takes that was stored saturated at this pressure, J/kg. Up to 1 MPa."""
    return polynomial((pressure / _ATMOSPHERE) ** 0.25 - 1.0, fitted.NITROGEN_STORED_HEAT)


@compiled
def gas_heat_capacity(temperature: float) -> float:
    """J/(kg·K), at constant pressure."""
    return polynomial(1.0 / temperature, fitted.NITROGEN_HEAT_CAPACITY)


@compiled
def gas_density(temperature: float) -> float:
    """kg/m³."""
    inverse = 1.0 / temperature
    return inverse * polynomial(inverse, fitted.NITROGEN_DENSITY)


@compiled
def gas_viscosity(temperature: float) -> float:
    """Pa·s."""
    return polynomial(temperature, fitted.NITROGEN_VISCOSITY)


@compiled
def gas_conductivity(temperature: float) -> float:
    """W/(m·K)."""
    return polynomial(temperature, fitted.NITROGEN_CONDUCTIVITY)
