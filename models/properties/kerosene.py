"""Kerosene. Temperatures are in K, and `fuel` is `RG_1` or `TS_1`.

RP-1 (RocketProps) stands in for RG-1, and Jet A (the tables in `fit.py`) for TS-1. Their data end near
230 K; colder values continue the same curves.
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
    """kg/m³."""
    rg_1 = polynomial(temperature, fitted.RP1_DENSITY)
    return where(fuel == RG_1, rg_1, polynomial(temperature, fitted.JET_A_DENSITY))


@compiled
def expansion(temperature: float, fuel: float) -> float:
    """The volume's relative growth with temperature, 1/K."""
    return -where(fuel == RG_1, fitted.RP1_DENSITY[1], fitted.JET_A_DENSITY[1]) / density(temperature, fuel)


@compiled
def heat_capacity(temperature: float, fuel: float) -> float:
    """J/(kg·K). It is linear in temperature, so its mean over a range is its value at the middle."""
    rg_1 = polynomial(temperature, fitted.RP1_HEAT_CAPACITY)
    return where(fuel == RG_1, rg_1, polynomial(temperature, fitted.JET_A_HEAT_CAPACITY))


@compiled
def enthalpy(temperature: float, fuel: float) -> float:
    """The exact integral of `heat_capacity` from 0 °C, J/kg."""
    rg_1 = polynomial(temperature, fitted.RP1_ENTHALPY)
    return where(fuel == RG_1, rg_1, polynomial(temperature, fitted.JET_A_ENTHALPY))


@compiled
def viscosity(temperature: float, fuel: float) -> float:
    """Pa·s. Held level below 200 K and above 400 K, beyond which the fit would turn."""
    held = clip(temperature, 200.0, 400.0)
    rg_1 = polynomial(held, fitted.RP1_FLUIDITY_ROOT)
    return 1.0 / where(fuel == RG_1, rg_1, polynomial(held, fitted.JET_A_FLUIDITY_ROOT)) ** 4


@compiled
def conductivity(temperature: float, fuel: float) -> float:
    """W/(m·K)."""
    rg_1 = polynomial(temperature, fitted.RP1_CONDUCTIVITY)
    return where(fuel == RG_1, rg_1, polynomial(temperature, fitted.JET_A_CONDUCTIVITY))
