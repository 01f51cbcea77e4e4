"""Antifreeze A-65, for which CoolProp's 60 % ethylene glycol stands in. Temperatures are in K."""

from thermoq.models.kernel.maths import compiled, exp, maximum, polynomial
from thermoq.models.properties import coefficients as fitted

__all__ = [
    "FREEZING_POINT",
    "TEMPERATURE_RANGE",
    "conductivity",
    "density",
    "enthalpy",
    "expansion",
    "heat_capacity",
    "viscosity",
]

FREEZING_POINT = fitted.ANTIFREEZE_FREEZING_POINT  # K, of the stand-in; A-65 itself is rated to −65 °C
TEMPERATURE_RANGE = (FREEZING_POINT, 370.0)


@compiled
def density(temperature: float) -> float:
    """kg/m³."""
    return polynomial(temperature, fitted.ANTIFREEZE_DENSITY)


@compiled
def expansion(temperature: float) -> float:
    """The volume's relative growth, 1/K. Held level below freezing, where the fit would turn."""
    liquid = maximum(temperature, FREEZING_POINT)
    return -polynomial(liquid, fitted.ANTIFREEZE_DENSITY_SLOPE) / density(liquid)


@compiled
def heat_capacity(temperature: float) -> float:
    """J/(kg·K)."""
    return polynomial(temperature, fitted.ANTIFREEZE_HEAT_CAPACITY)


@compiled
def enthalpy(temperature: float) -> float:
    """The exact integral of `heat_capacity` from 0 °C, J/kg."""
    return polynomial(temperature, fitted.ANTIFREEZE_ENTHALPY)


@compiled
def viscosity(temperature: float) -> float:
    """Pa·s."""
    return exp(polynomial(temperature, fitted.ANTIFREEZE_LOG_VISCOSITY))


@compiled
def conductivity(temperature: float) -> float:
    """W/(m·K)."""
    return polynomial(temperature, fitted.ANTIFREEZE_CONDUCTIVITY)
