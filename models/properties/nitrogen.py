"""Nitrogen at one atmosphere, as polynomials fitted to CoolProp. Temperatures are in K.

The constants describe the boiling liquid. `heat_taken` is exactly `LATENT_HEAT` plus the integral of
`gas_heat_capacity`.
"""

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
    """The heat that boils the liquid and warms the gas to this temperature, J/kg.

    Within 0.1 % of CoolProp, 77.4–370 K.

    >>> print(f"{heat_taken(273.15):.0f}")
    405246
    """
    return temperature * polynomial(1.0 / temperature, fitted.NITROGEN_HEAT_TAKEN)


@compiled
def stored_heat(pressure: float) -> float:
    """How much less heat the liquid takes if it was stored saturated at this pressure (Pa), J/kg.

    Fitted to CoolProp, from 1 atm to 1 MPa.

    >>> print(f"{stored_heat(3e5):.0f}")
    22014
    """
    return polynomial((pressure / _ATMOSPHERE) ** 0.25 - 1.0, fitted.NITROGEN_STORED_HEAT)


@compiled
def gas_heat_capacity(temperature: float) -> float:
    """The gas's heat capacity at constant pressure, J/(kg·K).

    Within 0.1 % of CoolProp, 77.4–370 K.

    >>> print(f"{gas_heat_capacity(200.0):.4g}")
    1043
    """
    return polynomial(1.0 / temperature, fitted.NITROGEN_HEAT_CAPACITY)


@compiled
def gas_density(temperature: float) -> float:
    """The gas's density, kg/m³.

    Within 0.1 % of CoolProp, 77.4–370 K.

    >>> print(f"{gas_density(200.0):.4g}")
    1.711
    """
    inverse = 1.0 / temperature
    return inverse * polynomial(inverse, fitted.NITROGEN_DENSITY)


@compiled
def gas_viscosity(temperature: float) -> float:
    """The gas's viscosity, Pa·s.

    Within 1 % of CoolProp, 77.4–370 K.

    >>> print(f"{gas_viscosity(200.0):.4g}")
    1.284e-05
    """
    return polynomial(temperature, fitted.NITROGEN_VISCOSITY)


@compiled
def gas_conductivity(temperature: float) -> float:
    """The gas's thermal conductivity, W/(m·K).

    Within 1 % of CoolProp, 77.4–370 K.

    >>> print(f"{gas_conductivity(200.0):.4g}")
    0.01835
    """
    return polynomial(temperature, fitted.NITROGEN_CONDUCTIVITY)
