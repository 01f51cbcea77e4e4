"""A hot-water store that cools, for pythonfmu to make into an FMU. Yours will come from a simulation tool."""

import math
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from pythonfmu import DefaultExperiment, Fmi2Causality, Fmi2Slave, Fmi2Variability, Real

HEAT_CAPACITY = 4180.0  # J/(kg·K)
UNITS = {
    "mass": "kg",
    "conductance": "W/K",
    "air_temperature": "degC",
    "start_temperature": "degC",
    "temperature": "degC",
    "heat_lost": "kWh",
}


class Tank(Fmi2Slave):  # type: ignore[misc]
    description = "A hot-water store that cools"
    default_experiment = DefaultExperiment(start_time=0, stop_time=3600, step_size=600)

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.mass, self.conductance, self.air_temperature, self.start_temperature = 300.0, 5.0, 15.0, 65.0
        self.temperature, self.heat_lost = self.start_temperature, 0.0
        for name in ("mass", "conductance", "air_temperature", "start_temperature"):
            self.register_variable(Real(name, causality=Fmi2Causality.parameter, variability=Fmi2Variability.fixed))
        for name in ("temperature", "heat_lost"):
            self.register_variable(Real(name, causality=Fmi2Causality.output))

    def exit_initialization_mode(self) -> None:
        self.temperature = self.start_temperature

    def do_step(self, current_time: float, step_size: float) -> bool:
        capacity = self.mass * HEAT_CAPACITY
        fall = (self.temperature - self.air_temperature) * -math.expm1(-self.conductance * step_size / capacity)
        self.temperature -= fall
        self.heat_lost += capacity * fall / 3.6e6
        return True

    def to_xml(self, *options: Any) -> Element:
        """pythonfmu writes no units of its own."""
        root: Element = super().to_xml(*options)
        root.insert(1, definitions := Element("UnitDefinitions"))
        for unit in dict.fromkeys(UNITS.values()):
            SubElement(definitions, "Unit", name=unit)
        for variable in root.iter("ScalarVariable"):
            variable[0].set("unit", UNITS[variable.attrib["name"]])
        return root
