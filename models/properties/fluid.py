"""Any fluid in one phase, as numbers that a kernel can be handed. Temperatures are in K and pressures in Pa."""

from typing import NamedTuple

from thermoq.models.kernel.maths import clip, compiled, log, maximum, polynomial, where
from thermoq.models.properties.liquid import Liquid

DEGREE = 5
"""Of every property's polynomial: the highest that Gauss's three points integrate exactly."""

ROUNDING = 1e-6
"""K. A temperature that is typed as the end of a fluid's range is within it."""

_GAUSS_OFFSET = 0.15**0.5

Terms = tuple[float, ...]


class Fluid(NamedTuple):
    """The polynomials are in the excess over `fitted_from`, and are held level outside the range of the fit."""

    fitted_from: float
    fitted_to: float
    density: Terms
    """For a gas, its reciprocal, which is nearly straight."""
    heat_capacity: Terms
    fluidity_root: Terms
    """Viscosity to the power −¼, which is nearly straight for a liquid and needs no exponential."""
    conductivity: Terms
    lowest: float
    highest: float
    """The range in which the properties are known."""
    freezing_point: float
    """Zero if it is not known."""
    gas: float
    """1 for a gas and 0 for a liquid."""
    pressure: float
    """At which the properties hold."""
    saturation: Terms
    """The reciprocal of the boiling or dew point, as a polynomial in ln(p / `pressure`)."""
    least_expansion: float
    """1/K. It stands in where the density is given as a constant."""


@compiled
def _excess(fluid: Fluid, temperature: float) -> float:
    return clip(temperature, fluid.fitted_from, fluid.fitted_to) - fluid.fitted_from


@compiled
def heat_capacity(fluid: Fluid, temperature: float) -> float:
    """J/(kg·K)."""
    return polynomial(_excess(fluid, temperature), fluid.heat_capacity)


@compiled
def mean_heat_capacity(fluid: Fluid, first: float, second: float) -> float:
    """Exact between two temperatures. A difference of enthalpies would lose its digits when they are close."""
    middle, offset = 0.5 * (first + second), _GAUSS_OFFSET * (first - second)
    ends = heat_capacity(fluid, middle - offset) + heat_capacity(fluid, middle + offset)
    return (5 / 18) * ends + (8 / 18) * heat_capacity(fluid, middle)


@compiled
def fluidity(fluid: Fluid, temperature: float) -> float:
    """The reciprocal of the viscosity, 1/(Pa·s)."""
    return polynomial(_excess(fluid, temperature), fluid.fluidity_root) ** 4


@compiled
def liquid_at(fluid: Fluid, temperature: float) -> Liquid:
    """The properties of a fluid that is known to be a liquid."""
    excess, terms = _excess(fluid, temperature), fluid.density
    density = polynomial(excess, terms)
    slope = polynomial(excess, (terms[1], 2.0 * terms[2], 3.0 * terms[3], 4.0 * terms[4], 5.0 * terms[5]))
    return Liquid(
        density,
        polynomial(excess, fluid.heat_capacity),
        1.0 / polynomial(excess, fluid.fluidity_root) ** 4,
        polynomial(excess, fluid.conductivity),
        maximum(abs(slope) / density, fluid.least_expansion),
    )


@compiled
def density(fluid: Fluid, temperature: float, pressure: float) -> float:
    """kg/m³. A gas's is in proportion to its pressure, and a liquid's does not depend on it."""
    fitted = polynomial(_excess(fluid, temperature), fluid.density)
    return where(fluid.gas == 1.0, pressure / (fluid.pressure * fitted), fitted)


@compiled
def saturation_temperature(fluid: Fluid, pressure: float) -> float:
    """Above which a liquid boils, and below which a gas condenses."""
    return 1.0 / maximum(polynomial(log(pressure / fluid.pressure), fluid.saturation), 1e-6)
