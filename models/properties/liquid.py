"""A liquid's properties at one temperature, as correlations take them."""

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
    return liquid.viscosity * liquid.heat_capacity / liquid.conductivity


@compiled
def antifreeze_at(temperature: float) -> Liquid:
    return Liquid(
        antifreeze.density(temperature),
        antifreeze.heat_capacity(temperature),
        antifreeze.viscosity(temperature),
        antifreeze.conductivity(temperature),
        antifreeze.expansion(temperature),
    )
