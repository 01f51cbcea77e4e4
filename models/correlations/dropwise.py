"""Steam condensing as drops on a water-repellent surface.

Temperatures are in K. `subcooling`, ΔT, is the saturation temperature less the metal's. r is the latent heat.
"""

import math
from typing import NamedTuple

import numpy as np

from thermoq.models.correlations.constants import GRAVITY, ZERO_CELSIUS
from thermoq.models.kernel.maths import compiled, exp, maximum, minimum, polynomial, sqrt
from thermoq.models.properties import water

__all__ = [
    "CONTACT_ANGLE_RANGE",
    "MOST_SUBCOOLING",
    "DropSurface",
    "drop_surface",
    "kim_kim",
    "rose",
    "smallest_radius",
]

CONTACT_ANGLE_RANGE = (math.radians(90), math.radians(150))
MOST_SUBCOOLING = 30.0
"""K. Colder surfaces tend to flood."""


def _gauss_rule(points: int) -> list[tuple[float, float]]:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return [(float(node + 1) / 2, float(weight) / 2) for node, weight in zip(nodes, weights, strict=True)]


# Small drops are summed over u = t², which tames their number's singularity at u = 0: (u, log u, weight).
_SMALL_DROP_RULE = tuple((t**2, 2 * math.log(t), 2 * t * weight) for t, weight in _gauss_rule(5))
_LARGE_DROP_RULE = tuple(_gauss_rule(7))
_SINE_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(9))


class DropSurface(NamedTuple):
    """What a surface does to the drops on it, whatever the steam. `drop_surface` makes one."""

    height: float
    """Of a drop, over its radius: 1 − cos θ."""
    liquid_path: float
    """A₂·λ: a drop's resistance to conduction, per metre of radius, times the liquid's conductivity."""
    coating_resistance: float
    """The coating's part of A₃, m²·K/W."""
    retention: float
    """The departing radius squared, over σ/(ρ·g)."""
    merging_radius: float
    """r_e, m."""


@compiled
def _sine(angle: float) -> float:
    """For angles within a right angle of zero."""
    return angle * polynomial(angle**2, _SINE_SERIES)


@compiled
def drop_surface(
    contact_angle: float, hysteresis: float, coating_resistance: float, nucleation_density: float
) -> DropSurface:
    """Describes a surface for `kim_kim`.

    `contact_angle` and `hysteresis` are in rad, and the contact angle must be from 90° to 150°. `coating_resistance` is
    the coating's thickness over its conductivity, in m²·K/W. `nucleation_density` N is in sites per m².
    Drops begin to merge at the radius 1/√(4·N), in m.

    >>> print(f"{drop_surface(2.1, 0.17, 5e-7, 2.5e11).merging_radius:.4g}")
    1e-06
    """
    cosine = _sine(0.5 * math.pi - contact_angle)
    sine = sqrt(1.0 - cosine**2)
    height = 1.0 - cosine
    pinning = 2.0 * sine * _sine(0.5 * hysteresis)  # cos θ_receding − cos θ_advancing
    return DropSurface(
        height=height,
        liquid_path=contact_angle * height / (4.0 * sine),
        coating_resistance=coating_resistance / (1.0 + cosine),
        retention=6.0 * pinning * sine / (math.pi * height**2 * (2.0 + cosine)),
        merging_radius=0.5 / sqrt(nucleation_density),
    )


@compiled
def smallest_radius(saturation_temperature: float, subcooling: float) -> float:
    """The radius of the smallest drop that can grow, m (Kim and Kim, 2011).

        x_min = 2·T_sat·σ/(ρ·r·ΔT)

    `kim_kim` holds while this is under half the merging radius.

    >>> print(f"{smallest_radius(373.15, 3.0):.4g}")
    6.778e-09
    """
    latent_heat = water.latent_heat(saturation_temperature) * water.density(saturation_temperature)
    return 2.0 * saturation_temperature * water.surface_tension(saturation_temperature) / (latent_heat * subcooling)


@compiled
def _interface_resistance(temperature: float) -> float:
    """1/h_i by kinetic theory, when every molecule that strikes the liquid stays, m²·K/W."""
    speed = sqrt(2.0 * math.pi * water.GAS_CONSTANT * temperature)
    return temperature * speed / (2.0 * water.vapour_density(temperature) * water.latent_heat(temperature) ** 2)


@compiled
def _small_drops(smallest: float, liquid: float) -> float:
    """(1 − r_min)·∫ r²·exp(B₁ + B₂) dr from r_min to 1, with radii in units of r_e.

    `liquid` is A₂·r_e/(A₂·r_e + A₃), the liquid's share of a merging drop's resistance.
    """
    rest = 1.0 - liquid
    sweeping = (liquid * (11.0 - 14.0 * smallest) + rest * (8.0 - 11.0 * smallest)) / 3.0
    nucleus = liquid * smallest + rest
    total = 0.0 * smallest
    for place, log_place, weight in _SMALL_DROP_RULE:
        radius = smallest + (1.0 - smallest) * place
        growth = (1.0 - radius) * (0.5 * liquid * (1.0 + radius) + nucleus) - smallest * nucleus * log_place
        total = total + weight * radius**2 * exp(sweeping * growth)
    return (1.0 - smallest) ** 2 * total


@compiled
def _large_drops(smallest: float, liquid: float, last: float) -> float:
    """∫ r^(−2/3)·(1 − r_min/r)/(A₂·r + A₃) dr from 1 to r_max, in the same units.

    It runs over v = r^(−1/12), down to `last`, which spreads the decades of radius nearly evenly.
    """
    total = 0.0 * smallest
    for place, weight in _LARGE_DROP_RULE:
        v = last + (1.0 - last) * place
        inverse_radius = v**12
        resistance = liquid + (1.0 - liquid) * inverse_radius
        total = total + weight * v**7 * (1.0 - smallest * inverse_radius) / resistance
    return 12.0 * (1.0 - last) * total


@compiled
def kim_kim(saturation_temperature: float, subcooling: float, surface: DropSurface) -> float:
    """The coefficient from steam to metal, coating included, W/(m²·K) (Kim and Kim, J. Heat Transfer 133, 2011).

    One drop of radius x and contact angle φ, on a coating of resistance R, passes

        q = ΔT·π·x²·(1 − x_min/x) / [R/sin²φ + x·φ/(4·λ·sin φ) + 1/(2·h_i·(1 − cos φ))]

    h_i is the interface's coefficient, from kinetic theory. The heat flux is the sum of q over the drops on a unit of
    area. Small drops grow by condensation, and a population balance gives their number. Larger ones grow by merging,
    until gravity overcomes the hysteresis at x_max. Their number is (x/x_max)^(−2/3)/(3π·x²·x_max).

    For contact angles from 90° to 150°, and ΔT up to 30 K. The sum is within 0.4 % of adaptive quadrature.

    >>> print(f"{kim_kim(373.15, 3.0, drop_surface(2.1, 0.17, 5e-7, 2.5e11)):.0f}")
    67922
    """
    weight = GRAVITY * water.density(saturation_temperature)
    departing = sqrt(surface.retention * water.surface_tension(saturation_temperature) / weight)
    # As the subcooling vanishes, the smallest drop outgrows the others. These limits keep the three in order.
    smallest = minimum(smallest_radius(saturation_temperature, subcooling), 0.01 * departing)
    merging = minimum(maximum(surface.merging_radius, 2.0 * smallest), 0.5 * departing)

    liquid = merging * surface.liquid_path / water.conductivity(saturation_temperature)
    resistance = liquid + surface.coating_resistance + 0.5 * _interface_resistance(saturation_temperature)
    last: float = (merging / departing) ** (1 / 12)
    nucleus, share = smallest / merging, liquid / resistance
    drops = _small_drops(nucleus, share) + _large_drops(nucleus, share, last)
    return surface.height * last**4 * drops / (3.0 * resistance)


@compiled
def rose(saturation_temperature: float, subcooling: float) -> float:
    """The coefficient of drops on a surface with no coating resistance, W/(m²·K) (Rose).

        α = 1000·t^0.8·(5 + 0.3·ΔT),    t = T_sat − 273.15

    It correlates measurements on steam at up to about 1 atm.

    >>> print(f"{rose(373.15, 3.0):.0f}")
    234883
    """
    kilowatts: float = (saturation_temperature - ZERO_CELSIUS) ** 0.8 * (5.0 + 0.3 * subcooling)
    return 1000.0 * kilowatts
