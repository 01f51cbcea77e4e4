"""The fluids that need no `[fluids]` entry, fitted to our own property functions."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from thermoq.models.properties import air, antifreeze, kerosene, nitrogen, water
from thermoq.models.properties.constants import ATMOSPHERE, ZERO_CELSIUS
from thermoq.models.properties.fluid import Fluid
from thermoq.models.properties.fluid_fit import PROPERTIES, Samples, fit_fluid, saturation_curve

LOOP_PRESSURE = 5e5
"""Pa: our estimate for a pumped loop of water."""


def _sampled(span: tuple[float, float], *functions: Callable[[Any], Any]) -> Samples:
    temperatures = np.linspace(*span, 40)
    return Samples(temperatures, {name: of(temperatures) for name, of in zip(PROPERTIES, functions, strict=True)})


def _kerosene(grade: float) -> Fluid:
    """Its functions are polynomials of these forms already, so the fit is exact. A wall may lie beyond the data."""
    functions = (kerosene.density, kerosene.heat_capacity, kerosene.viscosity, kerosene.conductivity)
    samples = _sampled((200.0, 400.0), *(partial(of, fuel=grade) for of in functions))
    fluid = fit_fluid(samples, gas=False, pressure=ATMOSPHERE, freezing_point=kerosene.CRYSTALLISATION_POINT)
    return fluid._replace(lowest=kerosene.TEMPERATURE_RANGE[0], highest=kerosene.TEMPERATURE_RANGE[1])


def _water() -> Fluid:
    heat_capacity = partial(water.heat_capacity, pressure=LOOP_PRESSURE)
    samples = _sampled((ZERO_CELSIUS, 473.15), water.density, heat_capacity, water.viscosity, water.conductivity)
    pressures: Any = np.geomspace(2e4, 2e6, 20)
    boiling: Any = water.saturation_temperature(pressures)
    curve = saturation_curve(pressures, boiling, LOOP_PRESSURE, float(water.saturation_temperature(LOOP_PRESSURE)))
    return fit_fluid(samples, gas=False, pressure=LOOP_PRESSURE, freezing_point=ZERO_CELSIUS, saturation=curve)


def _glycol() -> Fluid:
    functions = (antifreeze.density, antifreeze.heat_capacity, antifreeze.viscosity, antifreeze.conductivity)
    samples = _sampled(antifreeze.TEMPERATURE_RANGE, *functions)
    fluid = fit_fluid(samples, gas=False, pressure=LOOP_PRESSURE, freezing_point=antifreeze.FREEZING_POINT)
    return fluid._replace(saturation=_WATER.saturation)  # it boils some 10 K above water, so this errs safely


def _air() -> Fluid:
    samples = _sampled(air.TEMPERATURE_RANGE, air.density, air.heat_capacity, air.viscosity, air.conductivity)
    return fit_fluid(samples, gas=True, pressure=ATMOSPHERE)


def _nitrogen() -> Fluid:
    functions = (nitrogen.gas_density, nitrogen.gas_heat_capacity, nitrogen.gas_viscosity, nitrogen.gas_conductivity)
    # Nearer to its boiling point, the heat capacity rises too steeply for the polynomial.
    samples = _sampled((100.0, nitrogen.TEMPERATURE_RANGE[1]), *functions)
    pressures, dew_points = np.array([5e5, 2e6]), np.array([93.995, 115.60])  # CoolProp
    curve = saturation_curve(pressures, dew_points, ATMOSPHERE, nitrogen.BOILING_POINT)
    return fit_fluid(samples, gas=True, pressure=ATMOSPHERE, saturation=curve)


_WATER = _water()
KEROSENES = dict(zip(kerosene.FUELS, map(_kerosene, (kerosene.RG_1, kerosene.TS_1)), strict=True))
FLUIDS = {"water": _WATER, **KEROSENES, "glycol": _glycol(), "air": _air(), "nitrogen": _nitrogen()}
