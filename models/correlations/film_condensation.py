"""Steam condensing as a film on horizontal tubes, and the hindrance of air in it.

Temperatures are in K. `subcooling` is the saturation temperature less the wall's.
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
    """A laminar film on one tube, W/(m²·K) (Nusselt), with the liquid's properties at mid-film."""
    film = maximum(saturation_temperature - 0.5 * subcooling, _FREEZING)
    density = water.density(film)
    weight = GRAVITY * density * (density - water.vapour_density(saturation_temperature))
    conduction = water.latent_heat(saturation_temperature) * water.conductivity(film) ** 3
    return 0.728 * sqrt(sqrt(weight * conduction / (water.viscosity(film) * diameter * subcooling)))


@compiled
def kern_inundation(rows: float) -> float:
    """The mean coefficient of a column of tubes that drip on one another, over the top tube's (Kern)."""
    return exp(-log(rows) / 6.0)


@compiled
def film_reynolds(saturation_temperature: float, heat_flux: float, diameter: float, rows: float) -> float:
    """4Γ/μ of the condensate that leaves each side of a column's lowest tube."""
    drainage = 0.5 * math.pi * diameter * rows * heat_flux / water.latent_heat(saturation_temperature)
    return 4.0 * drainage / water.viscosity(saturation_temperature)


@compiled
def air_enrichment(condensing_reynolds: float, crossflow_reynolds: float) -> float:
    """How many times richer in air the steam is at a tube than far from it, in a dilute mixture.

    With little condensation this is mass transfer to a cylinder, Sh = 0.57·Re^½·Sc^⅓; the square term is for
    strong suction. Each Reynolds number is a mass flux times the diameter over the steam's
    viscosity: the flux that condenses on the tube, and the flux that passes it.
    """
    suction = _SCHMIDT * condensing_reynolds / sqrt(crossflow_reynolds)
    return 1.0 + suction * (1.0 + suction) / _SHERWOOD_FACTOR


@compiled
def steam_pressure_share(air_ratio: float) -> float:
    """The steam's share of the pressure when each kg of it carries `air_ratio` kg of air (Dalton)."""
    return 1.0 / (1.0 + _STEAM_TO_AIR * air_ratio)


@compiled
def air_temperature_drop(dew_point: float, air_ratio: float, surface_air_ratio: float) -> float:
    """How far below the mixture's dew point steam condenses where air has gathered, K (Clapeyron)."""
    gathered = _STEAM_TO_AIR * (surface_air_ratio - air_ratio) * steam_pressure_share(air_ratio)
    fall = water.GAS_CONSTANT * dew_point / water.latent_heat(dew_point) * log1p(gathered)
    return dew_point * fall / (1.0 + fall)
