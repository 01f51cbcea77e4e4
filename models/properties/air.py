"""Dry air at one atmosphere, as polynomials fitted to CoolProp. Temperatures are in K."""

from thermoq.models.kernel.maths import compiled, polynomial
from thermoq.models.properties import coefficients as fitted

__all__ = ["PRANDTL", "TEMPERATURE_RANGE", "conductivity", "density", "heat_capacity", "viscosity"]

TEMPERATURE_RANGE = (200.0, 500.0)
PRANDTL = 0.71  # within 2.5 % over the range


@compiled
def density(temperature: float) -> float:
    """Density, kg/m³.

    Within 0.1 % of CoolProp, 200–500 K.

    >>> print(f"{density(300.0):.4g}")
    1.177
    """
    inverse = 1.0 / temperature
    return inverse * polynomial(inverse, fitted.AIR_DENSITY)


@compiled
def heat_capacity(temperature: float) -> float:
    """Heat capacity at constant pressure, J/(kg·K).

    Within 0.1 % of CoolProp, 200–500 K.

    >>> print(f"{heat_capacity(300.0):.4g}")
    1006
    """
    return polynomial(temperature, fitted.AIR_HEAT_CAPACITY)


@compiled
def viscosity(temperature: float) -> float:
    """Viscosity, Pa·s.

    Within 1 % of CoolProp, 200–500 K.

    >>> print(f"{viscosity(300.0):.4g}")
    1.852e-05
    """
    return polynomial(temperature, fitted.AIR_VISCOSITY)


@compiled
def conductivity(temperature: float) -> float:
    """Thermal conductivity, W/(m·K).

    Within 1 % of CoolProp, 200–500 K.

    >>> print(f"{conductivity(300.0):.4g}")
    0.02637
    """
    return polynomial(temperature, fitted.AIR_CONDUCTIVITY)
