"""Water and steam, as polynomials fitted to CoolProp (IAPWS-95). Temperatures are in K and pressures in Pa.

A function of temperature alone is for the saturation line. Enthalpies count from the triple point's liquid.
`enthalpy` is the exact integral of `heat_capacity`.
"""

from thermoq.models.kernel.maths import compiled, polynomial, sqrt
from thermoq.models.properties import coefficients as fitted

__all__ = [
    "GAS_CONSTANT",
    "MOST_LIQUID_PRESSURE",
    "MOST_SUPERHEAT",
    "PRESSURE_RANGE",
    "TEMPERATURE_RANGE",
    "conductivity",
    "density",
    "enthalpy",
    "heat_capacity",
    "latent_heat",
    "saturation_pressure",
    "saturation_temperature",
    "steam_enthalpy",
    "surface_tension",
    "vapour_density",
    "vapour_viscosity",
    "viscosity",
]

GAS_CONSTANT = 461.52  # J/(kg·K)
TEMPERATURE_RANGE = (273.16, 486.0)
PRESSURE_RANGE = (1e3, 2e6)
"""The steam tables."""
MOST_LIQUID_PRESSURE = 2.5e6
MOST_SUPERHEAT = 300.0


@compiled
def saturation_temperature(pressure: float) -> float:
    """The boiling point, K.

    Within 0.002 K of CoolProp, 1 kPa–2 MPa.

    >>> print(f"{saturation_temperature(2e5):.2f}")
    393.36
    """
    return polynomial(sqrt(sqrt(sqrt(pressure))), fitted.WATER_SATURATION_TEMPERATURE)


@compiled
def saturation_pressure(temperature: float) -> float:
    """The vapour pressure, Pa.

    The inverse of `saturation_temperature`, by two Newton steps.

    >>> print(f"{saturation_pressure(373.15):.0f}")
    101417
    """
    root = polynomial(temperature, fitted.WATER_PRESSURE_ROOT)
    per_kelvin = 1.0 / polynomial(root, fitted.WATER_SATURATION_SLOPE)
    for _ in range(2):
        root = root - per_kelvin * (polynomial(root, fitted.WATER_SATURATION_TEMPERATURE) - temperature)
    return root**8


@compiled
def density(temperature: float) -> float:
    """The liquid's density, kg/m³.

    Within 0.1 % of CoolProp, 273.16–486 K.

    >>> print(f"{density(350.0):.4g}")
    973.8
    """
    return polynomial(temperature, fitted.WATER_DENSITY)


@compiled
def viscosity(temperature: float) -> float:
    """The liquid's viscosity, Pa·s.

    Within 1 % of CoolProp, 273.16–486 K.

    >>> print(f"{viscosity(350.0):.4g}")
    0.0003684
    """
    return 1.0 / polynomial(temperature, fitted.WATER_FLUIDITY)


@compiled
def conductivity(temperature: float) -> float:
    """The liquid's thermal conductivity, W/(m·K).

    Within 1 % of CoolProp, 273.16–486 K.

    >>> print(f"{conductivity(350.0):.4g}")
    0.6651
    """
    return polynomial(temperature, fitted.WATER_CONDUCTIVITY)


@compiled
def heat_capacity(temperature: float, pressure: float) -> float:
    """The liquid's heat capacity at constant pressure, J/(kg·K).

    Within 0.1 % of CoolProp, 273.16–486 K, up to 2.5 MPa.

    >>> print(f"{heat_capacity(350.0, 1e6):.4g}")
    4193
    """
    per_pascal = polynomial(temperature, fitted.WATER_HEAT_CAPACITY_PER_PASCAL)
    return polynomial(temperature, fitted.WATER_HEAT_CAPACITY) + pressure * per_pascal


@compiled
def enthalpy(temperature: float, pressure: float) -> float:
    """The liquid's enthalpy, J/kg.

    Within 30 J/kg of CoolProp, 273.16–486 K, up to 2.5 MPa.

    >>> print(f"{enthalpy(350.0, 1e6):.0f}")
    322565
    """
    per_pascal = polynomial(temperature, fitted.WATER_ENTHALPY_PER_PASCAL)
    return polynomial(temperature, fitted.WATER_ENTHALPY) + pressure * per_pascal


@compiled
def surface_tension(temperature: float) -> float:
    """The surface tension, N/m.

    Within 1 % of CoolProp, 273.16–486 K.

    >>> print(f"{surface_tension(350.0):.4g}")
    0.0633
    """
    return polynomial(temperature, fitted.WATER_SURFACE_TENSION)


@compiled
def latent_heat(temperature: float) -> float:
    """The latent heat, J/kg.

    Within 0.1 % of CoolProp, 273.16–486 K.

    >>> print(f"{latent_heat(373.15):.0f}")
    2256411
    """
    return polynomial(temperature, fitted.WATER_LATENT_HEAT)


@compiled
def vapour_density(temperature: float) -> float:
    """The density of saturated steam, kg/m³.

    Within 0.1 % of CoolProp, 273.16–486 K.

    >>> print(f"{vapour_density(373.15):.4g}")
    0.5982
    """
    return polynomial(temperature, fitted.WATER_VAPOUR_DENSITY_ROOT) ** 8


@compiled
def vapour_viscosity(temperature: float) -> float:
    """The viscosity of saturated steam, Pa·s.

    Within 1 % of CoolProp, 273.16–486 K.

    >>> print(f"{vapour_viscosity(373.15):.4g}")
    1.222e-05
    """
    return polynomial(temperature, fitted.WATER_VAPOUR_VISCOSITY)


@compiled
def steam_enthalpy(temperature: float, pressure: float) -> float:
    """The enthalpy of saturated or superheated steam, J/kg.

    Within 0.05 % of CoolProp, 1 kPa–2 MPa, up to 300 K of superheat.

    >>> print(f"{steam_enthalpy(423.15, 2e5):.0f}")
    2769344
    """
    coldness = (400.0 / temperature) ** 3
    first = polynomial(coldness, fitted.WATER_STEAM_FIRST_VIRIAL)
    second = polynomial(coldness**4, fitted.WATER_STEAM_SECOND_VIRIAL)
    return polynomial(temperature, fitted.WATER_STEAM_ENTHALPY) + pressure * (first + pressure * second)
