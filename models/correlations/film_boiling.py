"""Film boiling of nitrogen at one atmosphere inside a tube. Coefficients are in W/(m²·K)."""

from math import pi

from thermoq.models.correlations.constants import GRAVITY
from thermoq.models.kernel.maths import compiled
from thermoq.models.properties import nitrogen

LEAST_SUPERHEAT = 35.0
"""A wall less than about this far above the boiling point, in K, is wetted, and the film collapses."""
FLOW_EXPONENT = 0.8

_VISCOSITY = nitrogen.gas_viscosity(nitrogen.BOILING_POINT)
_CONDUCTIVITY = nitrogen.gas_conductivity(nitrogen.BOILING_POINT)
_PRANDTL = _VISCOSITY * nitrogen.gas_heat_capacity(nitrogen.BOILING_POINT) / _CONDUCTIVITY
_DENSITY_RATIO = nitrogen.gas_density(nitrogen.BOILING_POINT) / nitrogen.LIQUID_DENSITY


@compiled
def bromley(superheat: float, diameter: float) -> float:
    """A vapour film that buoyancy drains (Bromley). `superheat` is the wall less the boiling point, in K."""
    film = nitrogen.BOILING_POINT + 0.5 * superheat
    density = nitrogen.gas_density(film)
    latent_heat = nitrogen.LATENT_HEAT + 0.4 * nitrogen.gas_heat_capacity(film) * superheat
    drainage = GRAVITY * density * (nitrogen.LIQUID_DENSITY - density) * latent_heat
    resistance = nitrogen.gas_viscosity(film) * diameter * superheat
    return 0.62 * (drainage * nitrogen.gas_conductivity(film) ** 3 / resistance) ** 0.25


@compiled
def dougall_rohsenow(flow: float, quality: float, diameter: float) -> float:
    """Vapour that carries droplets (Dougall and Rohsenow). `quality` is the boiled share of `flow`, kg/s."""
    reynolds = 4.0 * flow / (pi * diameter * _VISCOSITY) * (quality + (1.0 - quality) * _DENSITY_RATIO)
    return 0.023 * _PRANDTL**0.4 * reynolds**FLOW_EXPONENT * _CONDUCTIVITY / diameter  # type: ignore[no-any-return]
