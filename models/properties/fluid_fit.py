"""Fits a `Fluid` to properties that are known at some temperatures, and says how closely."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.properties.fluid import DEGREE, Fluid, Terms, density, liquid_at

PROPERTIES = {"density": "kg/m^3", "heat_capacity": "J/(kg*K)", "viscosity": "Pa*s", "conductivity": "W/(m*K)"}
"""What defines a fluid, with the SI units."""

CLOSE_FIT = {"density": 0.01, "heat_capacity": 0.01, "viscosity": 0.02, "conductivity": 0.02}
"""The errors to which a fit is held where its range is ours to choose."""
UNEVEN_FIT, REWEIGHTINGS = 0.004, 6
"""A fit that misses by more than this is reweighted so many times (Lawson), which about halves its largest error."""
TYPICAL_EXPANSION = 1e-3
"""1/K, of organic liquids near room temperature."""
TROUTON = 10.6
"""Trouton's rule: the latent heat of most liquids is this multiple of R times the boiling point."""

NEVER_BOILS: Terms = (0.0, 0.0, 0.0)
NEVER_CONDENSES: Terms = (1.0, 0.0, 0.0)


class Samples(NamedTuple):
    """Each of `PROPERTIES`, at rising temperatures."""

    temperatures: Floats
    properties: Mapping[str, Floats]

    def part(self, kept: slice) -> "Samples":
        return Samples(self.temperatures[kept], {name: column[kept] for name, column in self.properties.items()})


def fit_fluid(
    samples: Samples, *, gas: bool, pressure: float, freezing_point: float = 0.0, saturation: Terms | None = None
) -> Fluid:
    """By least squares on the relative error."""
    low, high = map(float, samples.temperatures[[0, -1]])
    given = samples.properties
    powers = np.arange(DEGREE + 1)
    basis = ((samples.temperatures - low) / (high - low))[:, None] ** powers

    def terms(values: Floats) -> Terms:
        if np.ptp(values) == 0:
            return (float(values[0]), *[0.0] * DEGREE)
        relative, weights = basis / values[:, None], np.ones(len(values))
        for _ in range(REWEIGHTINGS):
            scaled = np.linalg.lstsq(relative * weights[:, None], weights, rcond=None)[0]
            misses = np.abs(relative @ scaled - 1)
            if misses.max() < UNEVEN_FIT:
                break
            weights *= np.sqrt(misses / misses.max() + 0.1)
        return tuple((scaled / (high - low) ** powers).tolist())

    return Fluid(
        fitted_from=low,
        fitted_to=high,
        density=terms(1 / given["density"] if gas else given["density"]),
        heat_capacity=terms(given["heat_capacity"]),
        fluidity_root=terms(given["viscosity"] ** -0.25),
        conductivity=terms(given["conductivity"]),
        lowest=low,
        highest=high,
        freezing_point=freezing_point,
        gas=float(gas),
        pressure=pressure,
        saturation=saturation or (NEVER_CONDENSES if gas else NEVER_BOILS),
        least_expansion=TYPICAL_EXPANSION if np.ptp(given["density"]) == 0 else 0.0,
    )


def fit_errors(fluid: Fluid, samples: Samples) -> dict[str, float]:
    """The largest relative error of each property."""
    at: float = samples.temperatures  # type: ignore[assignment]
    fitted = liquid_at(fluid, at)._replace(density=density(fluid, at, fluid.pressure))
    return {name: float(np.abs(getattr(fitted, name) / given - 1).max()) for name, given in samples.properties.items()}


def saturation_curve(pressures: Floats, temperatures: Floats, pressure: float, temperature: float) -> Terms:
    """Through `temperature` at `pressure`, and close to the other points."""
    basis = np.log(pressures / pressure)[:, None] ** np.array([1, 2])
    slopes = np.linalg.lstsq(basis, 1 / temperatures - 1 / temperature, rcond=None)[0]
    return (1 / temperature, *slopes.tolist())


def trouton_curve(boiling_point: float) -> Terms:
    """The saturation curve through one known point, by Clausius and Clapeyron."""
    return (1 / boiling_point, -1 / (TROUTON * boiling_point), 0.0)


def well_fitted(samples: Samples, *, gas: bool, keep_lowest: bool, keep_highest: bool) -> Samples:
    """The samples without the ends that spoil the fit, such as those near a critical point."""

    def error(part: Samples) -> float:
        errors = fit_errors(fit_fluid(part, gas=gas, pressure=1.0), part)
        return max(errors[name] / allowed for name, allowed in CLOSE_FIT.items())

    step = max(1, len(samples.temperatures) // 50)
    cuts = [slice(step, None)] * (not keep_lowest) + [slice(-step)] * (not keep_highest)
    while cuts and len(samples.temperatures) > 8 * step and error(samples) > 1:
        samples = min(map(samples.part, cuts), key=error)
    return samples
