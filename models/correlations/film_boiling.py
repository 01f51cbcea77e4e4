"""Film boiling of nitrogen at one atmosphere inside a tube.

The bore d is in m, and r is the latent heat. The film needs a wall at least 35 K above the boiling point.
"""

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
    """The coefficient of a vapour film that buoyancy drains, W/(m²·K) (Bromley).

        α = 0.62·[g·ρ_v·(ρ_l − ρ_v)·(r + 0.4·c_p·ΔT)·λ³/(μ·d·ΔT)]^¼

    ΔT is `superheat`: the wall's temperature less the boiling point, in K. The vapour's properties are at mid-film.

    >>> print(f"{bromley(150.0, 0.02):.4g}")
    89.82
    """
    film = nitrogen.BOILING_POINT + 0.5 * superheat
    density = nitrogen.gas_density(film)
    latent_heat = nitrogen.LATENT_HEAT + 0.4 * nitrogen.gas_heat_capacity(film) * superheat
    drainage = GRAVITY * density * (nitrogen.LIQUID_DENSITY - density) * latent_heat
    resistance = nitrogen.gas_viscosity(film) * diameter * superheat
    return 0.62 * sqrt(sqrt(drainage * nitrogen.gas_conductivity(film) ** 3 / resistance))


@compiled
def dougall_rohsenow(flow: float, diameter: float) -> float:
    """The coefficient of vapour that carries droplets, where the last liquid boils, W/(m²·K) (Dougall and Rohsenow).

        α = 0.023·Re^0.8·Pr^0.4·λ/d,    Re = 4·G/(π·d·μ)

    G is `flow`, in kg/s, and must be turbulent. The properties are those of saturated vapour. At a vapour quality x,
    multiply by [x + (1 − x)·ρ_v/ρ_l]^0.8.

    >>> print(f"{dougall_rohsenow(0.05, 0.02):.4g}")
    324.3
    """
    nusselt: float = 0.023 * _PRANDTL**0.4 * (4.0 * flow / (pi * diameter * _VISCOSITY)) ** 0.8
    return nusselt * _CONDUCTIVITY / diameter


@compiled
def along_tube(drained: float, swept: float, quality: float) -> tuple[float, float]:
    """The mean coefficient from liquid up to a vapour quality, and the local one there, W/(m²·K).

        α_mean = x / ∫dx/α

    `drained` comes from `bromley`, and `swept` from `dougall_rohsenow`. At each quality x, the larger of the two holds.
    The mean is harmonic because the area that boils a little liquid goes as 1/α. For x above 0 and up to 1.

    >>> print(f"{along_tube(130.0, 400.0, 1.0)[0]:.4g}")
    202.7
    """
    root = 1.0 + 0.0 * quality
    if any_of(quality < 1.0):
        root = where(quality < 1.0, (quality + (1.0 - quality) * _DENSITY_RATIO) ** 0.2, root)
    crossing_root = maximum(sqrt(sqrt(drained / swept)), _DENSITY_RATIO**0.2)
    crossing = (crossing_root**5 - _DENSITY_RATIO) / (1.0 - _DENSITY_RATIO)
    beyond = 5.0 / (1.0 - _DENSITY_RATIO) * maximum(root - crossing_root, 0.0) / swept
    return quality / (minimum(quality, crossing) / drained + beyond), maximum(drained, swept * root**4)
