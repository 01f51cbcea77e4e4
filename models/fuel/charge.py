"""The fuel, and what is to be done with it."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import PRINTED, Input, Order, Preset
from thermoq.models.kernel.maths import compiled
from thermoq.models.model import Course
from thermoq.models.properties import kerosene
from thermoq.models.properties.liquid import Liquid

METHODS = ("analytic", "numeric")
ANALYTIC = 0.0
TEMPERATURES = ("-60 °C", "80 °C")
COOLING = Order("fuel_target_temperature", "fuel_start_temperature", "the target must be colder than the start")
HEATING = Order("fuel_start_temperature", "fuel_target_temperature", "the target must be warmer than the start")
CURVE = Course("fuel_temperature", start="fuel_start_temperature", target="fuel_target_temperature", elapsed="duration")


def multiplier(of: str, within: tuple[float, float] = (0.1, 10.0)) -> Input:
    return Input("", f"Multiplies {of}", default=1.0, within=within)


CrystallisationPoint = Annotated[
    float,
    Input(
        "K",
        "Temperature at which the fuel starts to crystallise",
        default=Preset("fuel", dict.fromkeys(kerosene.FUELS, kerosene.CRYSTALLISATION_POINT)),
        within=("-80 °C", "-20 °C"),
        shown="°C",
    ),
]


class Fuel(NamedTuple):
    fuel: Annotated[float, Input("", "Grade of kerosene", choices=kerosene.FUELS, default="RG-1", origin=PRINTED)]
    fuel_density_multiplier: Annotated[float, multiplier("the fuel's density", (0.5, 2.0))]
    fuel_heat_capacity_multiplier: Annotated[float, multiplier("the fuel's specific heat", (0.5, 2.0))]
    fuel_viscosity_multiplier: Annotated[float, multiplier("the fuel's viscosity")]
    fuel_conductivity_multiplier: Annotated[float, multiplier("the fuel's thermal conductivity", (0.5, 2.0))]


class Charge(NamedTuple):
    grade: Fuel
    fuel_mass: Annotated[
        float, Input("kg", "Fuel in the tank", default="10.5 t", within=("0.05 t", "1000 t"), origin=PRINTED)
    ]
    fuel_start_temperature: Annotated[
        float,
        Input(
            "K",
            "Temperature of the fuel and the equipment at the start",
            default="34 °C",
            within=TEMPERATURES,
            origin=PRINTED,
        ),
    ]
    fuel_target_temperature: Annotated[
        float,
        Input("K", "Temperature to which the fuel is brought", default="-29 °C", within=TEMPERATURES, origin=PRINTED),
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
    return Liquid(
        grade.fuel_density_multiplier * kerosene.density(temperature, grade.fuel),
        grade.fuel_heat_capacity_multiplier * kerosene.heat_capacity(temperature, grade.fuel),
        grade.fuel_viscosity_multiplier * kerosene.viscosity(temperature, grade.fuel),
        grade.fuel_conductivity_multiplier * kerosene.conductivity(temperature, grade.fuel),
        kerosene.expansion(temperature, grade.fuel),
    )


@compiled
def fuel_capacity(charge: Charge, temperature: float) -> float:
    """m·c, J/K."""
    specific = kerosene.heat_capacity(temperature, charge.grade.fuel)
    return charge.fuel_mass * charge.grade.fuel_heat_capacity_multiplier * specific


@compiled
def mean_temperature(charge: Charge) -> float:
    return 0.5 * (charge.fuel_start_temperature + charge.fuel_target_temperature)


@compiled
def temperature_drop(charge: Charge) -> float:
    return charge.fuel_start_temperature - charge.fuel_target_temperature


@compiled
def heat_from_fuel(charge: Charge) -> float:
    """Exact, because the specific heat is linear in temperature."""
    return fuel_capacity(charge, mean_temperature(charge)) * temperature_drop(charge)
