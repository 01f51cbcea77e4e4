"""Heat exchange between open air and the outside of a horizontal cylinder: a tank, a pipe or a shell.

Temperatures are in K, the diameter d in m and the wind in m/s. Relative humidity φ runs from 0 to 1.
The air's properties are taken midway between the surface's temperature T_s and the air's T_a.
Convection is within 1 % of `ht`.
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
    """The Nusselt number of a horizontal cylinder in still air (Churchill and Chu, 1975).

        Nu = {0.6 + 0.387·Ra^⅙ / [1 + (0.559/Pr)^(9/16)]^(8/27)}²

    For Pr = 0.71, and Ra up to 10¹².

    >>> print(f"{churchill_chu(1e9):.4g}")
    115.8
    """
    root: float = 0.6 + _FREE_PRANDTL_FACTOR * rayleigh ** (1 / 6)
    return root**2


@compiled
def churchill_bernstein(reynolds: float) -> float:
    """The Nusselt number of a cylinder across a stream of air (Churchill and Bernstein, 1977).

    It is `cross_flow.churchill_bernstein` with Pr = 0.71. For Re above 0.3.

    >>> print(f"{churchill_bernstein(1e5):.4g}")
    215.3
    """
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
    """The coefficient of convection with no wind, W/(m²·K).

        α = Nu·λ/d,    Ra = g·|T_s − T_a|·d³/(T_mean·ν·a)

    Nu is Churchill and Chu's. For Ra up to 10¹².

    >>> print(f"{still_air_coefficient(280.0, 300.0, 2.0):.4g}")
    3.69
    """
    film = 0.5 * (surface_temperature + air_temperature)
    return churchill_chu(_rayleigh(surface_temperature, air_temperature, diameter)) * air.conductivity(film) / diameter


@compiled
def convection_coefficient(
    surface_temperature: float, air_temperature: float, wind_speed: float, diameter: float
) -> float:
    """The coefficient of convection by buoyancy and wind together, W/(m²·K).

        α = (Nu_free⁴ + Nu_wind⁴)^¼·λ/d

    Nu_free is Churchill and Chu's, and Nu_wind is Churchill and Bernstein's. They add as fourth powers because
    the two flows cross each other. For Ra up to 10¹².

    >>> print(f"{convection_coefficient(280.0, 300.0, 3.0, 2.0):.4g}")
    7.695
    """
    film = 0.5 * (surface_temperature + air_temperature)
    forced = churchill_bernstein(wind_speed * diameter * (air.density(film) / air.viscosity(film)))
    free = churchill_chu(_rayleigh(surface_temperature, air_temperature, diameter))
    return sqrt(sqrt(free**4 + forced**4)) * air.conductivity(film) / diameter


@compiled
def radiation_coefficient(surface_temperature: float, air_temperature: float, emissivity: float) -> float:
    """The coefficient of radiation from a grey surface, W/(m²·K) (Stefan and Boltzmann's law).

        α = ε·σ·(T_s² + T_a²)·(T_s + T_a)

    For large surroundings at the air's temperature.

    >>> print(f"{radiation_coefficient(280.0, 300.0, 0.9):.4g}")
    4.985
    """
    squares = surface_temperature**2 + air_temperature**2
    return emissivity * STEFAN_BOLTZMANN * squares * (surface_temperature + air_temperature)


@compiled
def vapour_pressure(temperature: float) -> float:
    """The pressure of water vapour in saturated air, over liquid water, Pa (Magnus's formula).

        e = 610.94·exp[17.625·t/(243.04 + t)],    t = T − 273.15

    For −40 to 50 °C.

    >>> print(f"{vapour_pressure(293.15):.4g}")
    2333
    """
    celsius = temperature - ZERO_CELSIUS
    return _MAGNUS_PRESSURE * exp(_MAGNUS_SLOPE * celsius / (_MAGNUS_OFFSET + maximum(celsius, -200.0)))


@compiled
def dew_point(air_temperature: float, relative_humidity: float) -> float:
    """The temperature below which a surface collects moisture from this air, K.

    It solves Magnus's formula for e(T_dew) = φ·e(T_a). For −40 to 50 °C, where it is within 0.15 K of CoolProp.

    >>> print(f"{dew_point(293.15, 0.5):.2f}")
    282.41
    """
    celsius = air_temperature - ZERO_CELSIUS
    exponent = log(maximum(relative_humidity, 1e-12)) + _MAGNUS_SLOPE * celsius / (_MAGNUS_OFFSET + celsius)
    return ZERO_CELSIUS + _MAGNUS_OFFSET * exponent / (_MAGNUS_SLOPE - exponent)


@compiled
def moisture_coefficient(
    surface_temperature: float, air_temperature: float, relative_humidity: float, convection: float
) -> float:
    """The heat of condensing moisture for each kelvin between air and surface, W/(m²·K) (Lewis's analogy).

        α = α_c·0.622·r·[φ·e(T_a) − e(T_s)] / [p·c_p·(T_a − T_s)]

    α_c is `convection`, in W/(m²·K), r is the latent heat and p is 1 atm. A surface above the dew point gives zero,
    and frost counts as dew. For −40 to 50 °C, where it is within 4 % of CoolProp's humid air.

    >>> print(f"{moisture_coefficient(280.0, 300.0, 0.7, 10.0):.4g}")
    11.14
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
    """The whole coefficient α_Σ of a surface in the open, W/(m²·K).

    It is the sum of `convection_coefficient`, `radiation_coefficient` and `moisture_coefficient`, and has their ranges.

    >>> print(f"{outer_coefficient(280.0, 300.0, 3.0, 0.7, 0.9, 2.0):.4g}")
    21.25
    """
    convection = convection_coefficient(surface_temperature, air_temperature, wind_speed, diameter)
    moisture = moisture_coefficient(surface_temperature, air_temperature, relative_humidity, convection)
    return convection + moisture + radiation_coefficient(surface_temperature, air_temperature, emissivity)
