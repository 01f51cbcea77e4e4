"""A model of one's own that numba compiles, with its helper and with thermoq's properties and correlations."""

import math

import thermoq
from thermoq.models.correlations import tube_flow
from thermoq.models.properties import kerosene

WALL = 0.001
STEEL = 7900.0


def in_series(inner: float, outer: float) -> float:
    return 1 / (1 / inner + 1 / outer)


@thermoq.model(
    inputs={
        "bore": {"unit": "m", "shown": "mm"},
        "tubes": "",
        "length": "m",
        "flow": "kg/s",
        "inlet_temperature": {"unit": "K", "shown": "°C"},
        "coolant_temperature": {"unit": "K", "shown": "°C"},
        "outer_coefficient": "W/(m^2*K)",
    },
    outputs={
        "outlet_temperature": {"unit": "K", "shown": "°C"},
        "pressure_drop": {"unit": "Pa", "shown": "kPa"},
        "mass": "kg",
    },
)
def cooler(
    bore: float = 0.012,
    tubes: int = 60,
    length: float = 5.0,
    flow: float = 4.0,
    inlet_temperature: float = 303.15,
    coolant_temperature: float = 253.15,
    outer_coefficient: float = 1500.0,
) -> tuple[float, float, float]:
    """Kerosene in a bundle of tubes, cooled by a boiling refrigerant."""
    viscosity = kerosene.viscosity(inlet_temperature, kerosene.RG_1)
    conductivity = kerosene.conductivity(inlet_temperature, kerosene.RG_1)
    heat_capacity = kerosene.heat_capacity(inlet_temperature, kerosene.RG_1)
    mass_flux = flow / (tubes * math.pi * bore**2 / 4)
    reynolds = mass_flux * bore / viscosity
    nusselt = tube_flow.nusselt(reynolds, viscosity * heat_capacity / conductivity, length / bore)
    area = tubes * math.pi * bore * length
    transfer_units = in_series(nusselt * conductivity / bore, outer_coefficient) * area / (flow * heat_capacity)
    outlet = coolant_temperature + (inlet_temperature - coolant_temperature) * math.exp(-transfer_units)
    dynamic_pressure = mass_flux**2 / (2 * kerosene.density(inlet_temperature, kerosene.RG_1))
    return outlet, tube_flow.friction_factor(reynolds) * length / bore * dynamic_pressure, STEEL * WALL * area
