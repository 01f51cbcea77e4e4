"""Water and steam, fitted to CoolProp (IAPWS-95). Temperatures are in K and pressures in Pa.

A function of temperature alone is for the saturation line. Enthalpies count from the triple point's liquid.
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
    """K."""
    return polynomial(sqrt(sqrt(sqrt(pressure))), fitted.WATER_SATURATION_TEMPERATURE)


@compiled
def saturation_pressure(temperature: float) -> float:
    """Pa. Two Newton steps make it the inverse of `saturation_temperature` to rounding."""
    root = polynomial(temperature, fitted.WATER_PRESSURE_ROOT)
    per_kelvin = 1.0 / polynomial(root, fitted.WATER_SATURATION_SLOPE)
    for _ in range(2):
        root = root - per_kelvin * (polynomial(root, fitted.WATER_SATURATION_TEMPERATURE) - temperature)
    return root**8


@compiled
def density(temperature: float) -> float:
    """Of the liquid, kg/m³."""
    return polynomial(temperature, fitted.WATER_DENSITY)


@compiled
def viscosity(temperature: float) -> float:
    """Of the liquid, Pa·s."""
    return 1.0 / polynomial(temperature, fitted.WATER_FLUIDITY)


@compiled
def conductivity(temperature: float) -> float:
    """Of the liquid, W/(m·K)."""
    return polynomial(temperature, fitted.WATER_CONDUCTIVITY)


@compiled
def heat_capacity(temperature: float, pressure: float) -> float:
    """Of the liquid at constant pressure, J/(kg·K)."""
    per_pascal = polynomial(temperature, fitted.WATER_HEAT_CAPACITY_PER_PASCAL)
    return polynomial(temperature, fitted.WATER_HEAT_CAPACITY) + pressure * per_pascal


@compiled
def enthalpy(temperature: float, pressure: float) -> float:
    """Of the liquid, J/kg: the exact integral of `heat_capacity`."""
    per_pascal = polynomial(temperature, fitted.WATER_ENTHALPY_PER_PASCAL)
    return polynomial(temperature, fitted.WATER_ENTHALPY) + pressure * per_pascal


@compiled
def surface_tension(temperature: float) -> float:
    """N/m."""
    return polynomial(temperature, fitted.WATER_SURFACE_TENSION)


@compiled
def latent_heat(temperature: float) -> float:
    """J/kg."""
    return polynomial(temperature, fitted.WATER_LATENT_HEAT)


@compiled
def vapour_density(temperature: float) -> float:
    """Of saturated steam, kg/m³."""
    return polynomial(temperature, fitted.WATER_VAPOUR_DENSITY_ROOT) ** 8


@compiled
def vapour_viscosity(temperature: float) -> float:
    """Of saturated steam, Pa·s."""
    return polynomial(temperature, fitted.WATER_VAPOUR_VISCOSITY)


@compiled
def steam_enthalpy(temperature: float, pressure: float) -> float:
    """Of saturated or superheated steam, J/kg."""
    coldness = (400.0 / temperature) ** 3
    first = polynomial(coldness, fitted.WATER_STEAM_FIRST_VIRIAL)
    second = polynomial(coldness**4, fitted.WATER_STEAM_SECOND_VIRIAL)
    return polynomial(temperature, fitted.WATER_STEAM_ENTHALPY) + pressure * (first + pressure * second)
