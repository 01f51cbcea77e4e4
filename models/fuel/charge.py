"""The fuel, and what is to be done with it."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import PRINTED, Input, Order, Plausible, Preset
from thermoq.models.fluid_choice import fluid_choice
from thermoq.models.kernel.maths import compiled
from thermoq.models.model import Course
from thermoq.models.properties import kerosene
from thermoq.models.properties.builtin_fluids import KEROSENES
from thermoq.models.properties.fluid import Fluid, liquid_at
from thermoq.models.properties.fluid_fit import PROPERTIES
from thermoq.models.properties.liquid import Liquid

METHODS = ("analytic", "numeric")
ANALYTIC = 0.0
TEMPERATURES = ("-60 °C", "80 °C")
COOLING = Order("fuel_target_temperature", "fuel_start_temperature", "the target must be colder than the start")
HEATING = Order("fuel_start_temperature", "fuel_target_temperature", "the target must be warmer than the start")
GAUSS = ((-(0.15**0.5), 5 / 18), (0.0, 8 / 18), (0.15**0.5, 5 / 18))
"""Places about the middle of a range of length 1, and their weights."""
CURVE = Course("fuel_temperature", start="fuel_start_temperature", target="fuel_target_temperature", elapsed="duration")


def multiplier(of: str, low: float, high: float, reason: str, within: tuple[float, float] = (0.1, 10.0)) -> Input:
    """A factor on a correlation or a property, which plausibly lies between `low` and `high`."""
    return Input("", f"Multiplies {of}", default=1.0, within=within, plausible=Plausible(low, high, reason))


CrystallisationPoint = Annotated[
    float,
    Input(
        "K",
        "Temperature at which the fuel starts to crystallise",
        default=Preset("fuel", dict.fromkeys(kerosene.FUELS, kerosene.CRYSTALLISATION_POINT)),
        within=("-80 °C", "-20 °C"),
        shown="°C",
        plausible=Plausible(
            208.15 / kerosene.CRYSTALLISATION_POINT,
            227.55 / kerosene.CRYSTALLISATION_POINT,
            "From 5 K below the assumed −60 °C up to −45.6 °C, which RocketProps gives for RP-1",
            relative=True,
        ),
        words="fuel's crystallisation point",
    ),
]


EquipmentStart = Annotated[
    float,
    Input(
        "K",
        "Temperature of the exchanger, and of any bath and its antifreeze, at the start",
        default="34 °C",
        same_as="fuel_start_temperature",
        within=("-65 °C", "95 °C"),
    ),
]


_FUEL = fluid_choice(
    "A grade of kerosene, or a liquid from [fluids]",
    KEROSENES,
    default="RG-1",
    origin=PRINTED,
    liquids_only=True,
    sets=(("crystallisation_temperature", "freezing_point"),),
    frees=(
        "fuel_start_temperature",
        "fuel_target_temperature",
        "fuel_inlet_temperature",
        "equipment_start_temperature",
        "crystallisation_temperature",
    ),
    settles=("crystallisation_temperature", *(f"fuel_{name}_multiplier" for name in PROPERTIES)),
)


class Fuel(NamedTuple):
    fuel: Annotated[Fluid, _FUEL]
    fuel_density_multiplier: Annotated[
        float,
        multiplier(
            "the fuel's density",
            0.97,
            1.03,
            "A stand-in gives the properties; batches of kerosene differ by about 3 % (our estimate)",
            (0.5, 2.0),
        ),
    ]
    fuel_heat_capacity_multiplier: Annotated[
        float, multiplier("the fuel's specific heat", 0.96, 1.04, "Our two kerosenes differ by 3 to 5 %", (0.5, 2.0))
    ]
    fuel_viscosity_multiplier: Annotated[
        float, multiplier("the fuel's viscosity", 0.75, 1.3, "Our two kerosenes differ by up to a quarter when cold")
    ]
    fuel_conductivity_multiplier: Annotated[
        float,
        multiplier(
            "the fuel's thermal conductivity",
            0.92,
            1.08,
            "Our two kerosenes differ by up to 5 %, and their data are sparse",
            (0.5, 2.0),
        ),
    ]


class Charge(NamedTuple):
    grade: Fuel
    fuel_mass: Annotated[
        float, Input("kg", "Fuel in the tank", default="10.5 t", within=("0.05 t", "1000 t"), origin=PRINTED)
    ]
    fuel_start_temperature: Annotated[
        float,
        Input(
            "K",
            "Temperature of the fuel and its tank at the start",
            default="34 °C",
            within=TEMPERATURES,
            origin=PRINTED,
        ),
    ]
    fuel_target_temperature: Annotated[
        float,
        Input("K", "Temperature to which the fuel is brought", default="-29 °C", within=TEMPERATURES, origin=PRINTED),
    ]
    hold_time: Annotated[
        float,
        Input("s", "Time for which the fuel is then kept at the target", default="0 h", within=("0 h", "240 h")),
    ]
    method: Annotated[
        float,
        Input(
            "",
            "Closed forms with properties at the mean temperature, or properties that follow the temperature",
            choices=METHODS,
            default="numeric",
        ),
    ]


@compiled
def fuel_at(grade: Fuel, temperature: float) -> Liquid:
    liquid = liquid_at(grade.fuel, temperature)
    return Liquid(
        grade.fuel_density_multiplier * liquid.density,
        grade.fuel_heat_capacity_multiplier * liquid.heat_capacity,
        grade.fuel_viscosity_multiplier * liquid.viscosity,
        grade.fuel_conductivity_multiplier * liquid.conductivity,
        liquid.expansion,
    )


@compiled
def fuel_capacity(charge: Charge, temperature: float) -> float:
    """m·c, J/K."""
    return charge.fuel_mass * fuel_at(charge.grade, temperature).heat_capacity


@compiled
def mean_temperature(charge: Charge) -> float:
    return 0.5 * (charge.fuel_start_temperature + charge.fuel_target_temperature)


@compiled
def temperature_drop(charge: Charge) -> float:
    return charge.fuel_start_temperature - charge.fuel_target_temperature


@compiled
def mean_heat_capacity(grade: Fuel, one: float, other: float) -> float:
    """Between two temperatures, J/(kg·K)."""
    mean = 0.0
    for place, weight in GAUSS:
        mean = mean + weight * fuel_at(grade, 0.5 * (one + other) + place * (one - other)).heat_capacity
    return mean


@compiled
def mean_capacity(charge: Charge, one: float, other: float) -> float:
    """m·c between two temperatures, J/K."""
    return charge.fuel_mass * mean_heat_capacity(charge.grade, one, other)


@compiled
def heat_from_fuel(charge: Charge) -> float:
    return mean_capacity(charge, charge.fuel_start_temperature, charge.fuel_target_temperature) * temperature_drop(
        charge
    )
