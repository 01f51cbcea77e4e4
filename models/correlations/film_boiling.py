"""Film boiling of nitrogen at one atmosphere inside a tube. Coefficients are in W/(m²·K)."""

from math import pi

from thermoq.models.correlations.constants import GRAVITY
from thermoq.models.kernel.maths import any_of, compiled, maximum, minimum, sqrt, where
from thermoq.models.properties import nitrogen

LEAST_SUPERHEAT = 35.0
"""A wall less than about this far above the boiling point, in K, is wetted, and the film collapses."""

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
    return 0.62 * sqrt(sqrt(drainage * nitrogen.gas_conductivity(film) ** 3 / resistance))


@compiled
def dougall_rohsenow(flow: float, diameter: float) -> float:
    """Vapour that carries droplets (Dougall and Rohsenow), as the last of `flow`, kg/s, boils.

    At a quality x it is this times [x + (1 − x)·ρ_v/ρ_l]^0.8.
    """
    nusselt: float = 0.023 * _PRANDTL**0.4 * (4.0 * flow / (pi * diameter * _VISCOSITY)) ** 0.8
    return nusselt * _CONDUCTIVITY / diameter


@compiled
def along_tube(drained: float, swept: float, quality: float) -> tuple[float, float]:
    """The mean coefficient from liquid up to this quality, and the local one there.

    `drained` is Bromley's and `swept` is `dougall_rohsenow`; at each quality the larger holds. The area that
    boils a little liquid goes as 1/α, so the mean is the harmonic one, which integrates in closed form.
    """
    root = 1.0 + 0.0 * quality
    if any_of(quality < 1.0):
        root = where(quality < 1.0, (quality + (1.0 - quality) * _DENSITY_RATIO) ** 0.2, root)
    crossing_root = maximum(sqrt(sqrt(drained / swept)), _DENSITY_RATIO**0.2)
    crossing = (crossing_root**5 - _DENSITY_RATIO) / (1.0 - _DENSITY_RATIO)
    beyond = 5.0 / (1.0 - _DENSITY_RATIO) * maximum(root - crossing_root, 0.0) / swept
    return quality / (minimum(quality, crossing) / drained + beyond), maximum(drained, swept * root**4)
