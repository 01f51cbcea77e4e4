"""Dry air at one atmosphere, fitted to CoolProp. Temperatures are in K."""

from thermoq.models.kernel.maths import compiled, polynomial
from thermoq.models.properties import coefficients as fitted

__all__ = ["PRANDTL", "TEMPERATURE_RANGE", "conductivity", "density", "heat_capacity", "viscosity"]

TEMPERATURE_RANGE = (200.0, 500.0)
PRANDTL = 0.71  # within 2.5 % over the range


@compiled
def density(temperature: float) -> float:
    """kg/m³."""
    inverse = 1.0 / temperature
    return inverse * polynomial(inverse, fitted.AIR_DENSITY)


@compiled
def heat_capacity(temperature: float) -> float:
    """J/(kg·K), at constant pressure."""
    return polynomial(temperature, fitted.AIR_HEAT_CAPACITY)


@compiled
def viscosity(temperature: float) -> float:
    """Pa·s."""
    return polynomial(temperature, fitted.AIR_VISCOSITY)


@compiled
def conductivity(temperature: float) -> float:
    """W/(m·K)."""
    return polynomial(temperature, fitted.AIR_CONDUCTIVITY)
