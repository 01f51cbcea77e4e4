"""Antifreeze A-65, as polynomials fitted to a similar liquid. Temperatures are in K.

60 % ethylene glycol (CoolProp's `INCOMP::MEG[0.6]`) stands in for it. That freezes at −51 °C, and A-65 at −65 °C.
"""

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
    """Density, kg/m³.

    Within 1 % of CoolProp, 222–370 K.

    >>> print(f"{density(250.0):.4g}")
    1097
    """
    return polynomial(temperature, fitted.ANTIFREEZE_DENSITY)


@compiled
def expansion(temperature: float) -> float:
    """The coefficient of volume expansion, 1/K. It is held level below freezing, where the fit would turn.

    The slope of `density`, 222–370 K. Least reliable near −50 °C, where it falls to 1.2e-4.

    >>> print(f"{expansion(293.15):.4g}")
    0.0005427
    """
    liquid = maximum(temperature, FREEZING_POINT)
    return -polynomial(liquid, fitted.ANTIFREEZE_DENSITY_SLOPE) / density(liquid)


@compiled
def heat_capacity(temperature: float) -> float:
    """Heat capacity, J/(kg·K).

    Within 1 % of CoolProp, 222–370 K.

    >>> print(f"{heat_capacity(250.0):.4g}")
    2810
    """
    return polynomial(temperature, fitted.ANTIFREEZE_HEAT_CAPACITY)


@compiled
def enthalpy(temperature: float) -> float:
    """Enthalpy above that at 0 °C, J/kg.

    The exact integral of `heat_capacity`, 222–370 K.

    >>> print(f"{enthalpy(250.0):.0f}")
    -66937
    """
    return polynomial(temperature, fitted.ANTIFREEZE_ENTHALPY)


@compiled
def viscosity(temperature: float) -> float:
    """Viscosity, Pa·s.

    Within 1 % of CoolProp, 222–370 K.

    >>> print(f"{viscosity(250.0):.4g}")
    0.04147
    """
    return exp(polynomial(temperature, fitted.ANTIFREEZE_LOG_VISCOSITY))


@compiled
def conductivity(temperature: float) -> float:
    """Thermal conductivity, W/(m·K).

    Within 1 % of CoolProp, 222–370 K.

    >>> print(f"{conductivity(250.0):.4g}")
    0.3368
    """
    return polynomial(temperature, fitted.ANTIFREEZE_CONDUCTIVITY)
