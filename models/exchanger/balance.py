"""The heat balance of any exchanger, by the ε-NTU method with one overall coefficient.

Each fluid's properties are taken at its mean temperature over the surface, which is Kern's caloric temperature for a
steady coefficient. Those temperatures and the wall's depend on the answer, so it is repeated until they settle.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from thermoq.models.correlations.effectiveness import counterflow
from thermoq.models.exchanger.streams import Streams
from thermoq.models.kernel.maths import any_of, compiled, where
from thermoq.models.properties.fluid import Fluid, fluidity, liquid_at, mean_heat_capacity

TOLERANCE = 1e-6
"""On the movement of the temperatures in one step, as a share of the difference between the inlets."""
MOST_STEPS = 300
"""Five to ten are usual. An oil that is cooled through the transition to laminar flow may need a hundred."""
WALL_EXPONENT = 0.14
"""Sieder and Tate's, on the bulk's viscosity over the wall's."""

Geometry = TypeVar("Geometry")


class Flow(NamedTuple):
    """A stream at its mean temperature, as a correlation takes it."""

    mass_flow: float
    viscosity: float
    conductivity: float
    prandtl: float
    viscosity_ratio: float
    """The bulk's over the wall's."""


class Wall(NamedTuple):
    area: float
    """To which the overall coefficient refers: the outside of tubes."""
    resistance: float
    """Of the metal, m²·K/W."""
    hot_scale: float
    cold_scale: float
    """`area` over the area that each fluid touches."""


class Temperatures(NamedTuple):
    hot_outlet: float
    cold_outlet: float
    hot_mean: float
    cold_mean: float
    hot_wall: float
    cold_wall: float


class Balance(NamedTuple):
    duty: float
    temperatures: Temperatures
    hot: Flow
    cold: Flow
    hot_coefficient: float
    cold_coefficient: float
    clean_resistance: float
    resistance: float
    correction_factor: float
    unsettled: bool


@compiled
def _flow(fluid: Fluid, mass_flow: float, mean: float, wall: float) -> Flow:
    bulk = liquid_at(fluid, mean)
    prandtl = bulk.viscosity * bulk.heat_capacity / bulk.conductivity
    return Flow(mass_flow, bulk.viscosity, bulk.conductivity, prandtl, bulk.viscosity * fluidity(fluid, wall))


@compiled
def _toward(old: Temperatures, new: Temperatures, share: float) -> Temperatures:
    return Temperatures(
        old.hot_outlet + share * (new.hot_outlet - old.hot_outlet),
        old.cold_outlet + share * (new.cold_outlet - old.cold_outlet),
        old.hot_mean + share * (new.hot_mean - old.hot_mean),
        old.cold_mean + share * (new.cold_mean - old.cold_mean),
        old.hot_wall + share * (new.hot_wall - old.hot_wall),
        old.cold_wall + share * (new.cold_wall - old.cold_wall),
    )


@compiled
def solve(
    coefficients: Callable[[Geometry, Flow, Flow], tuple[float, float]],
    arrangement: Callable[[Geometry, float, float, float], float],
    geometry: Geometry,
    wall: Wall,
    streams: Streams,
) -> Balance:
    """`coefficients` gives the hot and the cold film's. `arrangement` gives F·UA, from UA and the capacity rates."""
    hot_inlet, cold_inlet = streams.hot_inlet_temperature, streams.cold_inlet_temperature
    head = hot_inlet - cold_inlet
    fouling = streams.hot_fouling * wall.hot_scale + streams.cold_fouling * wall.cold_scale
    middle = cold_inlet + 0.5 * head
    guess = Temperatures(middle, middle, middle + 0.25 * head, middle - 0.25 * head, middle, middle)
    relaxation, last_duty, last_step = 1.0 + 0.0 * head, 0.0 * head, 0.0 * head
    for _ in range(MOST_STEPS):
        hot = _flow(streams.hot_fluid, streams.hot_flow, guess.hot_mean, guess.hot_wall)
        cold = _flow(streams.cold_fluid, streams.cold_flow, guess.cold_mean, guess.cold_wall)
        hot_rate = streams.hot_flow * mean_heat_capacity(streams.hot_fluid, hot_inlet, guess.hot_outlet)
        cold_rate = streams.cold_flow * mean_heat_capacity(streams.cold_fluid, cold_inlet, guess.cold_outlet)
        hot_coefficient, cold_coefficient = coefficients(geometry, hot, cold)
        hot_film, cold_film = wall.hot_scale / hot_coefficient, wall.cold_scale / cold_coefficient
        clean = hot_film + wall.resistance + cold_film
        overall = 1.0 / (clean + fouling)
        conductance = arrangement(geometry, overall * wall.area, hot_rate, cold_rate)
        duty = head * counterflow(conductance, hot_rate, cold_rate)
        drop, rise = duty / hot_rate, duty / cold_rate

        # The share of the duty that has passed where the streams differ by their logarithmic mean.
        difference, narrowing = duty / conductance, drop - rise
        even = abs(narrowing) < 1e-3 * difference
        passed = where(even, 0.5 + narrowing / (12.0 * difference), (head - rise - difference) / narrowing)
        hot_mean = hot_inlet - passed * drop
        cold_mean, flux = hot_mean - difference, overall * difference
        found = Temperatures(
            hot_inlet - drop,
            cold_inlet + rise,
            hot_mean,
            cold_mean,
            hot_mean - flux * hot_film,
            cold_mean + flux * cold_film,
        )

        outlets = abs(found.hot_outlet - guess.hot_outlet) + abs(found.cold_outlet - guess.cold_outlet)
        walls = abs(found.hot_wall - guess.hot_wall) + abs(found.cold_wall - guess.cold_wall)
        moving = (head > 0.0) & (outlets + walls > TOLERANCE * head)
        if not any_of(moving):
            break
        step = duty - last_duty
        swinging = (step * last_step < 0.0) & (abs(step) > 0.7 * abs(last_step))
        relaxation, last_duty, last_step = where(swinging, 0.7 * relaxation, relaxation), duty, step
        guess = _toward(guess, found, where(moving, relaxation, 0.0))
    factor = conductance / (overall * wall.area)
    return Balance(duty, found, hot, cold, hot_coefficient, cold_coefficient, clean, clean + fouling, factor, moving)
