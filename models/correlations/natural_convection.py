"""Natural convection in a liquid."""

from thermoq.models.correlations.constants import GRAVITY
from thermoq.models.kernel.maths import compiled
from thermoq.models.properties.liquid import Liquid

TURBULENT_RAYLEIGH = 1e9
TUBE_FACTOR, TUBE_EXPONENT = 0.53, 0.25
"""Nu = 0.53·Ra^¼ around a horizontal tube (McAdams)."""
TUBE_RAYLEIGH_RANGE = (1e4, TURBULENT_RAYLEIGH)


@compiled
def rayleigh(liquid: Liquid, difference: float, length: float) -> float:
    """g·β·ΔT·L³/(ν·a), for a wall `difference` kelvin warmer or colder than the liquid."""
    buoyancy = GRAVITY * liquid.expansion * abs(difference) * length**3
    return buoyancy * liquid.density**2 * liquid.heat_capacity / (liquid.viscosity * liquid.conductivity)


@compiled
def turbulent_wall(liquid: Liquid, difference: float) -> float:
    """Nu = 0.13·Ra^⅓ on a tall wall (McAdams), as W/(m²·K). The wall's height cancels."""
    nusselt: float = 0.13 * rayleigh(liquid, difference, 1.0) ** (1 / 3)
    return nusselt * liquid.conductivity
