"""Steam condensing as a film on horizontal tubes, and the hindrance of air in it.

Temperatures are in K, and the tube's outer diameter d is in m. `subcooling`, ΔT, is the saturation temperature
less the wall's. r is the latent heat.
"""

import math

from thermoq.models.correlations.constants import GRAVITY
from thermoq.models.kernel.maths import compiled, exp, log, log1p, maximum, sqrt
from thermoq.models.properties import water

__all__ = [
    "MOST_FILM_REYNOLDS",
    "MOST_SURFACE_AIR",
    "air_enrichment",
    "air_temperature_drop",
    "film_reynolds",
    "kern_inundation",
    "nusselt_film",
    "steam_pressure_share",
]

MOST_FILM_REYNOLDS = 1600.0
MOST_SURFACE_AIR = 0.2
"""kg of air per kg of steam at the condensing surface, up to which the mixture counts as dilute."""

_SCHMIDT = 0.55  # of air in steam
_SHERWOOD_FACTOR = 0.57 * math.cbrt(_SCHMIDT)
_STEAM_TO_AIR = 0.622  # the ratio of molar masses
_FREEZING = water.TEMPERATURE_RANGE[0]


@compiled
def nusselt_film(saturation_temperature: float, subcooling: float, diameter: float) -> float:
    """The coefficient of a laminar film on one tube, W/(m²·K) (Nusselt, 1916).

        α = 0.728·[g·ρ·(ρ − ρ_v)·r·λ³/(μ·d·ΔT)]^¼

    The liquid's properties are taken at mid-film. For `film_reynolds` up to 1600. It is within 0.3 % of `ht`.

    >>> print(f"{nusselt_film(373.15, 5.0, 0.024):.0f}")
    15026
    """
    film = maximum(saturation_temperature - 0.5 * subcooling, _FREEZING)
    density = water.density(film)
    weight = GRAVITY * density * (density - water.vapour_density(saturation_temperature))
    conduction = water.latent_heat(saturation_temperature) * water.conductivity(film) ** 3
    return 0.728 * sqrt(sqrt(weight * conduction / (water.viscosity(film) * diameter * subcooling)))


@compiled
def kern_inundation(rows: float) -> float:
    """The mean coefficient of a column of tubes that drip on one another, over the top tube's (Kern).

        α_mean/α_top = rows^(−1/6)

    For one row or more, with a laminar film.

    >>> print(f"{kern_inundation(10.0):.4g}")
    0.6813
    """
    return exp(-log(rows) / 6.0)


@compiled
def film_reynolds(saturation_temperature: float, heat_flux: float, diameter: float, rows: float) -> float:
    """The Reynolds number of the condensate that leaves each side of a column's lowest tube.

        Re = 4·Γ/μ,    Γ = π·d·rows·q/(2·r)

    q is `heat_flux`, in W/m². The film is laminar up to 1600.

    >>> print(f"{film_reynolds(373.15, 5e4, 0.024, 10.0):.4g}")
    118.6
    """
    drainage = 0.5 * math.pi * diameter * rows * heat_flux / water.latent_heat(saturation_temperature)
    return 4.0 * drainage / water.viscosity(saturation_temperature)


@compiled
def air_enrichment(condensing_reynolds: float, crossflow_reynolds: float) -> float:
    """How many times richer in air the steam is at a tube than far from it.

        1 + s·(1 + s)/(0.57·Sc^⅓),    s = Sc·Re_condensing/√Re_crossflow,    Sc = 0.55

    Each Reynolds number is a mass flux times d over the steam's viscosity. One flux condenses on the tube, and the
    other passes it. The formula is our own: it joins mass transfer to a cylinder, Sh = 0.57·Re^½·Sc^⅓, to the limit
    of strong suction. For up to 0.2 kg of air for each kg of steam at the tube.

    >>> print(f"{air_enrichment(50.0, 1e4):.4g}")
    1.751
    """
    suction = _SCHMIDT * condensing_reynolds / sqrt(crossflow_reynolds)
    return 1.0 + suction * (1.0 + suction) / _SHERWOOD_FACTOR


@compiled
def steam_pressure_share(air_ratio: float) -> float:
    """The steam's share of the total pressure (Dalton's law, for ideal gases).

        p_steam/p = 1/(1 + 0.622·x)

    x is `air_ratio`, in kg of air for each kg of steam.

    >>> print(f"{steam_pressure_share(0.01):.4g}")
    0.9938
    """
    return 1.0 / (1.0 + _STEAM_TO_AIR * air_ratio)


@compiled
def air_temperature_drop(dew_point: float, air_ratio: float, surface_air_ratio: float) -> float:
    """How far below the mixture's dew point steam condenses where air has gathered, K (Clapeyron's equation).

        1/T_surface = 1/T_dew + (R/r)·ln[(1 + 0.622·x_surface)/(1 + 0.622·x)]

    The ratios x are in kg of air for each kg of steam. For x_surface up to 0.2.

    >>> print(f"{air_temperature_drop(373.15, 0.01, 0.05):.4g}")
    0.6943
    """
    gathered = _STEAM_TO_AIR * (surface_air_ratio - air_ratio) * steam_pressure_share(air_ratio)
    fall = water.GAS_CONSTANT * dew_point / water.latent_heat(dew_point) * log1p(gathered)
    return dew_point * fall / (1.0 + fall)
