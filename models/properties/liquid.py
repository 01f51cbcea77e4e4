"""A liquid's properties at one temperature, as some correlations take them.

For another liquid, write `Liquid(density, heat_capacity, viscosity, conductivity, expansion)`, in SI.
"""

from typing import NamedTuple

from thermoq.models.kernel.maths import compiled
from thermoq.models.properties import antifreeze


class Liquid(NamedTuple):
    density: float
    heat_capacity: float
    viscosity: float
    conductivity: float
    expansion: float


@compiled
def prandtl(liquid: Liquid) -> float:
    """The Prandtl number, μ·c_p/λ.

    For any `Liquid`.

    >>> print(f"{prandtl(antifreeze_at(250.0)):.4g}")
    346
    """
    return liquid.viscosity * liquid.heat_capacity / liquid.conductivity


@compiled
def antifreeze_at(temperature: float) -> Liquid:
    """The antifreeze as a `Liquid`, at a temperature in K.

    From `antifreeze`, 222–370 K.

    >>> print(f"{antifreeze_at(250.0).density:.4g}")
    1097
    """
    return Liquid(
        antifreeze.density(temperature),
        antifreeze.heat_capacity(temperature),
        antifreeze.viscosity(temperature),
        antifreeze.conductivity(temperature),
        antifreeze.expansion(temperature),
    )
