"""Heat that comes in from the air and the sun, through insulation and through supports."""

from math import pi
from typing import Annotated, NamedTuple

from thermoq.models.correlations.surface import outer_coefficient
from thermoq.models.declaration import Input, Plausible
from thermoq.models.fuel.charge import multiplier
from thermoq.models.kernel.maths import any_of, clip, compiled, maximum, sqrt, subroutine, where

VESSEL_SLENDERNESS = 2.5
"""A vessel is a horizontal cylinder with flat ends, this many diameters long."""
COLDEST_SKIN = 80.0  # K
SETTLED = 3e-4
"""The outer surface's temperature is iterated until it is this close, in K, to one at which α_Σ is known."""


class Air(NamedTuple):
    air_temperature: Annotated[
        float,
        Input(
            "K",
            "Temperature of the outside air",
            default="34 °C",
            within=("-60 °C", "60 °C"),
            plausible=Plausible("24 °C", "40 °C", "A summer day on which fuel has warmed to 34 °C (our estimate)"),
        ),
    ]
    wind_speed: Annotated[
        float,
        Input(
            "m/s",
            "Wind speed",
            default="2 m/s",
            within=("0 m/s", "40 m/s"),
            plausible=Plausible("0.5 m/s", "8 m/s", "From near calm to a fresh breeze"),
        ),
    ]
    relative_humidity: Annotated[
        float,
        Input(
            "",
            "Relative humidity of the air",
            default="40 %",
            within=("0 %", "100 %"),
            plausible=Plausible("15 %", "80 %", "From a dry steppe to a humid coast in summer"),
        ),
    ]
    surface_emissivity: Annotated[
        float,
        Input(
            "",
            "Emissivity of the outer surfaces",
            default=0.9,
            within=(0.03, 1.0),
            plausible=Plausible(0.2, 0.95, "From weathered aluminium cladding to paint"),
        ),
    ]
    outer_coefficient_multiplier: Annotated[
        float,
        multiplier(
            "the coefficient between the air and outer surfaces",
            0.7,
            1.4,
            "A vessel in gusts and among buildings is no ideal cylinder (our estimate)",
        ),
    ]


class Sun(NamedTuple):
    solar_flux: Annotated[
        float,
        Input(
            "W/m^2",
            "Sunlight, as a mean over the outer surfaces",
            default="0 W/m²",
            within=("0 W/m²", "1400 W/m²"),
            plausible=Plausible(
                "0 W/m²", "300 W/m²", "From night to full sun, of which a cylinder's surface gets about 0.3 on average"
            ),
        ),
    ]
    solar_absorptance: Annotated[
        float,
        Input(
            "",
            "Share of sunlight that the outer surfaces absorb",
            default=0.3,
            within=(0.0, 1.0),
            plausible=Plausible(0.2, 0.6, "From fresh white paint to dirty cladding"),
        ),
    ]


class Envelope(NamedTuple):
    """All that lies between a vessel's contents and the weather."""

    air: Air
    sunlight: float
    """Absorbed, W/m²."""
    area: float
    diameter: float
    resistance: float
    """Of the insulation, m²·K/W."""
    supports: float
    """W/K, in the shade."""


class Skin(NamedTuple):
    """The outer surface at one temperature: α_Σ, the flux that it gains, and that flux's fall per kelvin."""

    temperature: float
    coefficient: float
    gain: float
    fall: float


class Leak(NamedTuple):
    """The papers' form of the heat from the surroundings: conductance·(temperature − T)."""

    conductance: float
    temperature: float


@compiled
def vessel_diameter(area: float) -> float:
    return sqrt(area / ((VESSEL_SLENDERNESS + 0.5) * pi))


@compiled
def guess_skin(envelope: Envelope) -> Skin:
    """A rough line to start from, pinned at 0 K so that it is never taken for a settled one."""
    typical = 15.0 * envelope.air.outer_coefficient_multiplier
    return Skin(0.0 * typical, typical, envelope.sunlight + typical * envelope.air.air_temperature, typical)


@subroutine
def heat_leak(envelope: Envelope, inside: float, skin: Skin) -> tuple[float, Skin]:
    """The heat that comes in, W. Secant steps find the surface that gains what the insulation passes."""
    air, resistance = envelope.air, envelope.resistance
    shift = (inside + resistance * skin.gain - skin.temperature) / (1.0 + resistance * skin.fall)
    for _ in range(40):
        moving = abs(shift) > SETTLED
        if not any_of(moving):
            break
        known = skin.temperature > 0.0
        surface = clip(skin.temperature + shift, COLDEST_SKIN, where(known, skin.temperature + 50.0, 400.0))
        coefficient = air.outer_coefficient_multiplier * outer_coefficient(
            surface,
            air.air_temperature,
            air.wind_speed,
            air.relative_humidity,
            air.surface_emissivity,
            envelope.diameter,
        )
        gain = envelope.sunlight + coefficient * (air.air_temperature - surface)
        fall = where(known, maximum((skin.gain - gain) / (surface - skin.temperature), 0.0), coefficient)
        skin = where(moving, Skin(surface, coefficient, gain, fall), skin)
        shift = (inside + resistance * skin.gain - skin.temperature) / (1.0 + resistance * skin.fall)
    flux = skin.gain - skin.fall * shift
    return envelope.area * flux + envelope.supports * (air.air_temperature - inside), skin


@compiled
def linear_leak(envelope: Envelope, skin: Skin) -> Leak:
    """Σ k·F, and the mean of T_cond = T_air + A_s·q_s/α_Σ over it, with α_Σ held at this skin's."""
    walls = envelope.area / (envelope.resistance + 1.0 / skin.coefficient)
    conductance = walls + envelope.supports
    sun_excess = envelope.sunlight / skin.coefficient
    return Leak(conductance, envelope.air.air_temperature + sun_excess * walls / conductance)
