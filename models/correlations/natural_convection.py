"""Natural convection in a liquid.

`liquid` is a `properties.liquid.Liquid`. `difference`, ΔT, is between the wall and the liquid, in K, of either sign.
"""

from thermoq.models.correlations.constants import GRAVITY
from thermoq.models.kernel.maths import compiled
from thermoq.models.properties.liquid import Liquid

TURBULENT_RAYLEIGH = 1e9
TUBE_FACTOR, TUBE_EXPONENT = 0.53, 0.25
"""Nu = 0.53·Ra^¼ around a horizontal tube (McAdams)."""
TUBE_RAYLEIGH_RANGE = (1e4, TURBULENT_RAYLEIGH)


@compiled
def rayleigh(liquid: Liquid, difference: float, length: float) -> float:
    """The Rayleigh number on a length L, in m.

        Ra = g·β·|ΔT|·L³/(ν·a)

    >>> from thermoq.models.properties.liquid import antifreeze_at
    >>> print(f"{rayleigh(antifreeze_at(290.0), 10.0, 0.025):.0f}")
    1510610
    """
    buoyancy = GRAVITY * liquid.expansion * abs(difference) * length**3
    return buoyancy * liquid.density**2 * liquid.heat_capacity / (liquid.viscosity * liquid.conductivity)


@compiled
def turbulent_wall(liquid: Liquid, difference: float) -> float:
    """The coefficient on a tall wall, W/(m²·K) (McAdams).

        Nu = 0.13·Ra^⅓

    The wall's height cancels. For Ra above 10⁹.

    >>> from thermoq.models.properties.liquid import antifreeze_at
    >>> print(f"{turbulent_wall(antifreeze_at(290.0), 10.0):.4g}")
    212
    """
    nusselt: float = 0.13 * rayleigh(liquid, difference, 1.0) ** (1 / 3)
    return nusselt * liquid.conductivity
