"""Condensation on the bundle: film on part of the area and drops on the rest, side by side.

Both parts span the same mean temperature difference, each with its own subcooling ΔT and heat flux q:

    q = α(ΔT)·ΔT,    mean difference = ΔT + q·R + (the drop across the air at the surface)

where R is the wall, the fouling and the water. The difference is from the steam's dew point, which is its
saturation temperature unless it holds air. `condense` tries a pair of subcoolings and `improve` gives a
better pair. Each model alternates them with a step in its own unknown, until nothing moves.
"""

import math
from typing import NamedTuple

from thermoq.models.correlations import dropwise, film_condensation
from thermoq.models.heater.inputs import BARE, Heater
from thermoq.models.kernel.maths import any_of, clip, compiled, exp, log1p, maximum, minimum, where
from thermoq.models.properties import water

TOLERANCE = 1e-7
"""On the heat balance. The subcoolings may be ten times further off: the flux is corrected for that."""
MOST_STEPS = 200
PITCH = 4 / 3
"""Between tube centres, in diameters (assumed)."""


class Bundle(NamedTuple):
    """What the temperatures do not change."""

    diameter: float
    rows: float
    dropwise_share: float
    film_factor: float
    dropwise_factor: float
    surface: dropwise.DropSurface
    air_ratio: float
    """kg of air per kg of steam half-way through the bundle, where half of the steam has condensed."""


class Subcoolings(NamedTuple):
    film: float
    drops: float


class Part(NamedTuple):
    """One kind of surface at one subcooling."""

    subcooling: float
    flux: float
    surface_air: float
    air_drop: float
    difference: float
    """The mean temperature difference that would cause this subcooling."""
    subcooling_power: float
    """Near here, the subcooling grows as this power of the difference."""
    flux_power: float


class SteamSide(NamedTuple):
    film: Part
    drops: Part
    flux: float
    """Over the whole area, at the mean difference that was asked for, W/m²."""
    flux_power: float
    mismatch: float
    """How far the subcoolings are from fitting that difference, as a share of it."""


@compiled
def treated_share(heater: Heater) -> float:
    return where(heater.treatment.tube_treatment == BARE, 0.0, heater.treatment.treated_fraction)


@compiled
def bundle_of(heater: Heater) -> Bundle:
    treatment, steam, tubes = heater.treatment, heater.steam, heater.tubes
    coating = treatment.coating_thickness / treatment.coating_conductivity
    return Bundle(
        diameter=tubes.tube_diameter,
        rows=tubes.tube_rows,
        dropwise_share=treated_share(heater) * exp(-treatment.service_age / treatment.treatment_life),
        film_factor=steam.film_coefficient_multiplier * film_condensation.kern_inundation(tubes.tube_rows),
        dropwise_factor=steam.dropwise_coefficient_multiplier,
        surface=dropwise.drop_surface(
            treatment.contact_angle, treatment.contact_angle_hysteresis, coating, treatment.nucleation_density
        ),
        air_ratio=2.0 * steam.air_fraction / (1.0 - steam.air_fraction),
    )


@compiled
def dew_point_at(bundle: Bundle, pressure: float) -> float:
    return water.saturation_temperature(pressure * film_condensation.steam_pressure_share(bundle.air_ratio))


@compiled
def pressure_at(bundle: Bundle, dew_point: float) -> float:
    return water.saturation_pressure(dew_point) / film_condensation.steam_pressure_share(bundle.air_ratio)


@compiled
def log_mean(rise: float, approach: float) -> float:
    """The mean temperature difference to water that warms by `rise` and leaves `approach` below the steam."""
    return rise / log1p(rise / approach)


@compiled
def scaled(value: float, ratio: float, power: float) -> float:
    """value·ratio^power for a ratio near one, and bounded far from it: a Newton step that stays positive."""
    bend = clip(power - 1.0, -0.75, 0.75) * (ratio - 1.0)
    return value * ratio * (ratio + 1.0 + bend) / (ratio + 1.0 - bend)


@compiled
def _rough_resistances(bundle: Bundle) -> tuple[float, float]:
    """Of film and of drops, m²·K/W. They only tell the search where to start."""
    return 0.7e-4 / bundle.film_factor, 1.3e-5 + 2.5 * bundle.surface.coating_resistance


@compiled
def rough_coefficient(bundle: Bundle, resistance: float) -> float:
    film, drops = _rough_resistances(bundle)
    return (1.0 - bundle.dropwise_share) / (film + resistance) + bundle.dropwise_share / (drops + resistance)


@compiled
def first_guess(bundle: Bundle, difference: float, resistance: float) -> Subcoolings:
    film, drops = _rough_resistances(bundle)
    return Subcoolings(difference * film / (film + resistance), difference * drops / (drops + resistance))


@compiled
def _surface_air(bundle: Bundle, dew_point: float, flux: float) -> float:
    """The steam for half of a column of tubes passes through the gap beside its middle one."""
    condensing = flux * bundle.diameter / (water.latent_heat(dew_point) * water.vapour_viscosity(dew_point))
    passing = condensing * bundle.rows * (0.5 * math.pi / (PITCH - 1.0))
    return bundle.air_ratio * film_condensation.air_enrichment(condensing, passing)


@compiled
def _part(
    bundle: Bundle, dew_point: float, resistance: float, subcooling: float, coefficient: float, power: float
) -> Part:
    """The flux grows as about `power` of the subcooling. Powers speed the search and move no answer."""
    flux = coefficient * subcooling
    surface_air = air_drop = 0.0 * flux
    if any_of(bundle.air_ratio > 0.0):
        surface_air = _surface_air(bundle, dew_point, flux)
        air_drop = film_condensation.air_temperature_drop(dew_point, bundle.air_ratio, surface_air)
    difference = subcooling + flux * resistance + air_drop
    growth = difference / (subcooling + power * (flux * resistance + 0.6 * air_drop))
    return Part(subcooling, flux, surface_air, air_drop, difference, growth, power * growth)


@compiled
def condense(bundle: Bundle, dew_point: float, difference: float, resistance: float, trial: Subcoolings) -> SteamSide:
    """At this dew point and mean difference, with `resistance` from surface to water."""
    coefficient = bundle.film_factor * film_condensation.nusselt_film(dew_point, trial.film, bundle.diameter)
    film = drops = _part(bundle, dew_point, resistance, trial.film, coefficient, 0.75)
    film_ratio = drop_ratio = difference / film.difference
    film_flux = drop_flux = scaled(film.flux, film_ratio, film.flux_power)
    share = bundle.dropwise_share
    if any_of(share > 0.0):
        coefficient = bundle.dropwise_factor * dropwise.kim_kim(dew_point, trial.drops, bundle.surface)
        nucleus = minimum(dropwise.smallest_radius(dew_point, trial.drops) / bundle.surface.merging_radius, 0.5)
        power = 1.0 + nucleus * (0.7 + 1.4 * nucleus)
        drops = _part(bundle, dew_point, resistance, trial.drops, coefficient, power)
        drop_ratio = difference / drops.difference
        drop_flux = scaled(drops.flux, drop_ratio, drops.flux_power)
    by_film, by_drops = (1.0 - share) * film_flux, share * drop_flux
    return SteamSide(
        film=film,
        drops=drops,
        flux=by_film + by_drops,
        flux_power=(by_film * film.flux_power + by_drops * drops.flux_power) / (by_film + by_drops),
        mismatch=maximum((1.0 - share) * abs(film_ratio - 1.0), share * abs(drop_ratio - 1.0)),
    )


@compiled
def improve(outside: SteamSide, difference: float) -> Subcoolings:
    """Subcoolings nearer to those of this mean difference."""
    film, drops = outside.film, outside.drops
    return Subcoolings(
        film=scaled(film.subcooling, difference / film.difference, film.subcooling_power),
        drops=scaled(drops.subcooling, difference / drops.difference, drops.subcooling_power),
    )


@compiled
def is_moving(outside: SteamSide, imbalance: float) -> bool:
    """`imbalance` is the heat that the water takes over the heat that the steam gives, or its inverse."""
    return (outside.mismatch > 10 * TOLERANCE) | (abs(imbalance - 1.0) > TOLERANCE)
