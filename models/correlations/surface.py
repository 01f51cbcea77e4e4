"""Heat exchange between open air and the outside of a horizontal cylinder: a tank, a pipe or a shell.

Coefficients are in W/(m²·K), temperatures in K, wind in m/s, and relative humidity is a share of one.
"""

from thermoq.models.correlations.constants import ATMOSPHERE, GRAVITY, STEFAN_BOLTZMANN, ZERO_CELSIUS
from thermoq.models.kernel.maths import compiled, exp, log, maximum, sqrt
from thermoq.models.properties import air

__all__ = [
    "HUMID_AIR_RANGE",
    "MOST_RAYLEIGH",
    "churchill_bernstein",
    "churchill_chu",
    "convection_coefficient",
    "dew_point",
    "moisture_coefficient",
    "outer_coefficient",
    "radiation_coefficient",
    "still_air_coefficient",
    "vapour_pressure",
]

MOST_RAYLEIGH = 1e12
HUMID_AIR_RANGE = (233.15, 323.15)

_MAGNUS_PRESSURE, _MAGNUS_SLOPE, _MAGNUS_OFFSET = 610.94, 17.625, 243.04
_VAPOUR_TO_AIR = 0.622  # the ratio of molar masses
_LATENT_HEAT = 2.47e6  # J/kg, of dew near 15 °C
_FREE_PRANDTL_FACTOR = 0.387 / (1 + (0.559 / air.PRANDTL) ** (9 / 16)) ** (8 / 27)
_FORCED_PRANDTL_FACTOR: float = 0.62 * air.PRANDTL ** (1 / 3) / (1 + (0.4 / air.PRANDTL) ** (2 / 3)) ** 0.25


@compiled
def churchill_chu(rayleigh: float) -> float:
    """The Nusselt number of a horizontal cylinder in still air (Churchill and Chu)."""
    root: float = 0.6 + _FREE_PRANDTL_FACTOR * rayleigh ** (1 / 6)
    return root**2


@compiled
def churchill_bernstein(reynolds: float) -> float:
    """The Nusselt number of a cylinder across a stream of air (Churchill and Bernstein)."""
    root = sqrt(reynolds) * 282_000.0**-0.5
    wake: float = (1.0 + root * sqrt(sqrt(root))) ** 0.8
    return 0.3 + _FORCED_PRANDTL_FACTOR * sqrt(reynolds) * wake


@compiled
def _rayleigh(surface_temperature: float, air_temperature: float, diameter: float) -> float:
    film = 0.5 * (surface_temperature + air_temperature)
    buoyancy = GRAVITY * abs(surface_temperature - air_temperature) * (1.0 / film)
    return air.PRANDTL * buoyancy * diameter**3 * (air.density(film) / air.viscosity(film)) ** 2


@compiled
def still_air_coefficient(surface_temperature: float, air_temperature: float, diameter: float) -> float:
    """Convection by buoyancy alone."""
    film = 0.5 * (surface_temperature + air_temperature)
    return churchill_chu(_rayleigh(surface_temperature, air_temperature, diameter)) * air.conductivity(film) / diameter


@compiled
def convection_coefficient(
    surface_temperature: float, air_temperature: float, wind_speed: float, diameter: float
) -> float:
    """Buoyancy and wind together, added as fourth powers because they act across each other."""
    film = 0.5 * (surface_temperature + air_temperature)
    forced = churchill_bernstein(wind_speed * diameter * (air.density(film) / air.viscosity(film)))
    free = churchill_chu(_rayleigh(surface_temperature, air_temperature, diameter))
    return sqrt(sqrt(free**4 + forced**4)) * air.conductivity(film) / diameter


@compiled
def radiation_coefficient(surface_temperature: float, air_temperature: float, emissivity: float) -> float:
    """Of a grey surface in surroundings at the air's temperature."""
    squares = surface_temperature**2 + air_temperature**2
    return emissivity * STEFAN_BOLTZMANN * squares * (surface_temperature + air_temperature)


@compiled
def vapour_pressure(temperature: float) -> float:
    """Of water in saturated air, Pa (Magnus's formula, over liquid water)."""
    celsius = temperature - ZERO_CELSIUS
    return _MAGNUS_PRESSURE * exp(_MAGNUS_SLOPE * celsius / (_MAGNUS_OFFSET + maximum(celsius, -200.0)))


@compiled
def dew_point(air_temperature: float, relative_humidity: float) -> float:
    """The temperature below which a surface collects moisture from this air, K."""
    celsius = air_temperature - ZERO_CELSIUS
    exponent = log(maximum(relative_humidity, 1e-12)) + _MAGNUS_SLOPE * celsius / (_MAGNUS_OFFSET + celsius)
    return ZERO_CELSIUS + _MAGNUS_OFFSET * exponent / (_MAGNUS_SLOPE - exponent)


@compiled
def moisture_coefficient(
    surface_temperature: float, air_temperature: float, relative_humidity: float, convection: float
) -> float:
    """The heat of condensing moisture per kelvin between air and surface, by Lewis's analogy.

    `convection` is the convective coefficient. Above the dew point the surface is dry, and this is zero.
    """
    excess = relative_humidity * vapour_pressure(air_temperature) - vapour_pressure(surface_temperature)
    latent = _LATENT_HEAT * _VAPOUR_TO_AIR / ATMOSPHERE * maximum(excess, 0.0)
    sensible = air.heat_capacity(air_temperature) * maximum(air_temperature - surface_temperature, 1e-9)
    return convection * latent / sensible


@compiled
def outer_coefficient(
    surface_temperature: float,
    air_temperature: float,
    wind_speed: float,
    relative_humidity: float,
    emissivity: float,
    diameter: float,
) -> float:
    """α_Σ: convection, radiation and condensing moisture together."""
    convection = convection_coefficient(surface_temperature, air_temperature, wind_speed, diameter)
    moisture = moisture_coefficient(surface_temperature, air_temperature, relative_humidity, convection)
    return convection + moisture + radiation_coefficient(surface_temperature, air_temperature, emissivity)
