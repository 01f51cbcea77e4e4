"""Kerosene, as polynomials fitted to data on two similar fuels. Temperatures are in K, and `fuel` is `RG_1` or `TS_1`.

RP-1, from RocketProps, stands in for RG-1. Its data end at 228 K, and colder values continue the same curves.

Jet A stands in for TS-1, which is made to flow better in the cold. Its data end at 233 K. Its density and viscosity are
those of batch POSF 10325 (Edwards, AFRL, 2020), as NREL's FuelLib tabulates them; the viscosity rests on four points.
Its heat capacity and conductivity come second hand, from an open-source fit to the CRC Handbook of Aviation Fuel
Properties.
"""

from thermoq.models.kernel.maths import clip, compiled, polynomial, where
from thermoq.models.properties import coefficients as fitted

__all__ = [
    "CRYSTALLISATION_POINT",
    "FUELS",
    "RG_1",
    "TEMPERATURE_RANGE",
    "TS_1",
    "conductivity",
    "density",
    "enthalpy",
    "expansion",
    "heat_capacity",
    "viscosity",
]

FUELS = ("RG-1", "TS-1")
RG_1, TS_1 = 0.0, 1.0
TEMPERATURE_RANGE = (210.0, 360.0)
CRYSTALLISATION_POINT = 213.15  # K, assumed for both fuels


@compiled
def density(temperature: float, fuel: float) -> float:
    """Density, kg/m³.

    Within 2 % of the data. For 210–360 K.

    >>> print(f"{density(273.15, RG_1):.4g}")
    823.5
    """
    rg_1 = polynomial(temperature, fitted.RP1_DENSITY)
    return where(fuel == RG_1, rg_1, polynomial(temperature, fitted.JET_A_DENSITY))


@compiled
def expansion(temperature: float, fuel: float) -> float:
    """The coefficient of volume expansion, 1/K.

    The slope of `density`, 210–360 K.

    >>> print(f"{expansion(273.15, RG_1):.4g}")
    0.0008549
    """
    return -where(fuel == RG_1, fitted.RP1_DENSITY[1], fitted.JET_A_DENSITY[1]) / density(temperature, fuel)


@compiled
def heat_capacity(temperature: float, fuel: float) -> float:
    """Heat capacity, J/(kg·K). It is linear in temperature.

    Within 2 % of the data. For 210–360 K.

    >>> print(f"{heat_capacity(273.15, RG_1):.4g}")
    1920
    """
    rg_1 = polynomial(temperature, fitted.RP1_HEAT_CAPACITY)
    return where(fuel == RG_1, rg_1, polynomial(temperature, fitted.JET_A_HEAT_CAPACITY))


@compiled
def enthalpy(temperature: float, fuel: float) -> float:
    """Enthalpy above that at 0 °C, J/kg.

    The exact integral of `heat_capacity`, 210–360 K.

    >>> print(f"{enthalpy(300.0, RG_1):.0f}")
    52891
    """
    rg_1 = polynomial(temperature, fitted.RP1_ENTHALPY)
    return where(fuel == RG_1, rg_1, polynomial(temperature, fitted.JET_A_ENTHALPY))


@compiled
def viscosity(temperature: float, fuel: float) -> float:
    """Viscosity, Pa·s. It is held level below 200 K and above 400 K, where the fit would turn.

    Within 2 % of the data. For 210–360 K.

    >>> print(f"{viscosity(273.15, TS_1):.4g}")
    0.002207
    """
    held = clip(temperature, 200.0, 400.0)
    rg_1 = polynomial(held, fitted.RP1_FLUIDITY_ROOT)
    return 1.0 / where(fuel == RG_1, rg_1, polynomial(held, fitted.JET_A_FLUIDITY_ROOT)) ** 4


@compiled
def conductivity(temperature: float, fuel: float) -> float:
    """Thermal conductivity, W/(m·K).

    Within 2 % of the data. For 210–360 K.

    >>> print(f"{conductivity(273.15, TS_1):.4g}")
    0.1155
    """
    rg_1 = polynomial(temperature, fitted.RP1_CONDUCTIVITY)
    return where(fuel == RG_1, rg_1, polynomial(temperature, fitted.JET_A_CONDUCTIVITY))
