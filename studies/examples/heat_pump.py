"""A model of one's own that calls CoolProp, and so runs as Python."""

from CoolProp.CoolProp import PropsSI

import thermoq

CELSIUS = {"unit": "K", "shown": "°C"}


@thermoq.model(
    inputs={
        "cooler_pressure": {"unit": "Pa", "shown": "bar"},
        "cooler_outlet_temperature": CELSIUS,
        "evaporation_temperature": CELSIUS,
        "compressor_efficiency": "",
    },
    outputs={"heating_cop": "", "discharge_temperature": CELSIUS},
)
def heat_pump(
    cooler_pressure: float = 85e5,
    cooler_outlet_temperature: float = 311.15,
    evaporation_temperature: float = 273.15,
    compressor_efficiency: float = 0.7,
) -> tuple[float, float]:
    """A transcritical CO₂ heat pump."""
    suction, entropy = (PropsSI(name, "T", evaporation_temperature, "Q", 1, "CO2") for name in "HS")
    work = (PropsSI("H", "P", cooler_pressure, "S", entropy, "CO2") - suction) / compressor_efficiency
    cooled = PropsSI("H", "P", cooler_pressure, "T", cooler_outlet_temperature, "CO2")
    return (suction + work - cooled) / work, PropsSI("T", "P", cooler_pressure, "H", suction + work, "CO2")
