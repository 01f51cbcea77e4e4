"""The storage tank, and the pump that takes its fuel round an exchanger."""

from math import pi
from typing import Annotated, NamedTuple

from thermoq.models.correlations.surface import HUMID_AIR_RANGE
from thermoq.models.declaration import Caution, Input, Plausible, Preset
from thermoq.models.fuel.charge import Charge, fuel_at
from thermoq.models.fuel.surroundings import VESSEL_SLENDERNESS, Air, Envelope, vessel_diameter
from thermoq.models.kernel.maths import compiled
from thermoq.models.properties import nitrogen
from thermoq.models.properties.insulation import MATERIALS, Insulation, resistance

MOST_GAS_VELOCITY = 0.4
"""m/s. Bubbles that rise at 0.25 m/s through a liquid then take up more than half of its swollen volume."""

Foaming = Annotated[
    bool,
    Caution(
        "The nitrogen rises through the vessel faster than 0.4 m/s. It would swell the liquid to over twice its "
        "volume and carry some out of the vent, which the model leaves out. Lower nitrogen_flow."
    ),
]


class Tank(NamedTuple):
    tank_area: Annotated[
        float,
        Input(
            "m^2",
            "Surface of the tank",
            default="35 m²",
            within=("0.1 m²", "2000 m²"),
            plausible=Plausible("31 m²", "42 m²", "A cylinder of 13 to 17 m³ that is 1.5 to 4 diameters long"),
        ),
    ]
    tank_mass: Annotated[
        float,
        Input(
            "kg",
            "Metal of the tank and its pipes",
            default="2500 kg",
            within=("0 t", "200 t"),
            plausible=Plausible("1500 kg", "3500 kg", "A steel shell of 4 to 10 mm, with its frames and pipes"),
        ),
    ]
    metal_heat_capacity: Annotated[
        float,
        Input(
            "J/(kg*K)",
            "Specific heat of all the metal",
            default="480 J/(kg·K)",
            within=("300 J/(kg·K)", "1000 J/(kg·K)"),
            plausible=Plausible("440 J/(kg·K)", "500 J/(kg·K)", "Carbon and stainless steels near 0 °C"),
        ),
    ]
    support_conductance: Annotated[
        float,
        Input(
            "W/K",
            "Heat leak through the tank's supports and pipes",
            default="25 W/K",
            within=("0 W/K", "1000 W/K"),
            plausible=Plausible(
                "10 W/K", "60 W/K", "From insulated saddles to steel ones with a few metres of bare pipe (our estimate)"
            ),
            words="heat leak through the supports",
        ),
    ]
    layer: Insulation
    insulation_density: Annotated[
        float,
        Input(
            "kg/m^3",
            "Density of the insulation, for equipment_mass",
            default=Preset("insulation", dict(zip(MATERIALS, (40.0, 100.0, 120.0, 160.0), strict=True))),
            within=(5.0, 1000.0),
            shown="kg/m³",
            plausible=Plausible(0.75, 1.5, "Each material is sold in light and dense grades", relative=True),
        ),
    ]


class Pump(NamedTuple):
    fuel_flow: Annotated[
        float,
        Input(
            "kg/s", "Fuel pumped through all the coils together", default="1.5 kg/s", within=("0.05 kg/s", "50 kg/s")
        ),
    ]
    circuit_pressure_drop: Annotated[
        float,
        Input(
            "Pa",
            "Pressure that the fuel loses in pipes, valves and filters, besides friction in the exchanger",
            default="400 kPa",
            within=("0 kPa", "2000 kPa"),
            plausible=Plausible(
                "150 kPa", "700 kPa", "No paper prints it: from a short loop to a throttled filling pump (our estimate)"
            ),
            words="pressure drop in the pump's circuit",
        ),
    ]
    pump_efficiency: Annotated[
        float,
        Input(
            "",
            "Efficiency of the pumps, all of whose power ends as heat",
            default=0.6,
            within=(0.1, 1.0),
            plausible=Plausible(0.45, 0.75, "Small centrifugal pumps, on and off their best point (our estimate)"),
        ),
    ]


class TankCautions(NamedTuple):
    overfull: Annotated[
        bool,
        Caution(
            "No tank with this tank_area, not even a sphere, can hold this fuel_mass, "
            "so the heat that passes through its walls is understated."
        ),
    ]
    humid_extreme: Annotated[
        bool, Caution("The air is warmer than 50 °C, beyond the range of the formula for the moisture that it holds.")
    ]


@compiled
def tank_envelope(tank: Tank, air: Air, sunlight: float, other_area: float) -> Envelope:
    """`other_area` is that of equipment at the fuel's temperature under the same insulation."""
    diameter = vessel_diameter(tank.tank_area)
    area = tank.tank_area + other_area
    return Envelope(air, sunlight, area, diameter, resistance(tank.layer), tank.support_conductance)


@compiled
def equipment_mass(tank: Tank, other_mass: float, insulated_area: float) -> float:
    return tank.tank_mass + other_mass + tank.insulation_density * tank.layer.insulation_thickness * insulated_area


@compiled
def tank_cautions(tank: Tank, charge: Charge, air: Air) -> TankCautions:
    volume = charge.fuel_mass / fuel_at(charge.grade, charge.fuel_start_temperature).density
    return TankCautions(overfull(tank.tank_area, volume), air.air_temperature > HUMID_AIR_RANGE[1])


@compiled
def pump_heat(pump: Pump, friction: float, density: float) -> float:
    """G·ΔP/(η·ρ), W, where `friction` is the exchanger's own pressure drop."""
    return pump.fuel_flow * (pump.circuit_pressure_drop + friction) / (pump.pump_efficiency * density)


@compiled
def overfull(area: float, volume: float) -> bool:
    """Whether not even a sphere with this surface holds the volume."""
    return area**3 < 36.0 * pi * volume**2


@compiled
def foaming(area: float, nitrogen_flow: float, temperature: float) -> bool:
    """In a half-full horizontal vessel with this surface."""
    level = VESSEL_SLENDERNESS * vessel_diameter(area) ** 2
    return nitrogen_flow > MOST_GAS_VELOCITY * level * nitrogen.gas_density(temperature)
