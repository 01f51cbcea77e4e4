"""What every scheme that cools with liquid nitrogen takes and gives."""

from typing import Annotated, NamedTuple

from thermoq.models.correlations.constants import ATMOSPHERE
from thermoq.models.declaration import Failure, Input, Output, Plausible
from thermoq.models.fuel.charge import GAUSS, Charge, fuel_capacity, heat_from_fuel, mean_temperature, temperature_drop
from thermoq.models.fuel.tank import Tank
from thermoq.models.kernel.maths import compiled
from thermoq.models.numerics.progress import Progress, plus
from thermoq.models.properties import nitrogen
from thermoq.models.properties.insulation import resistance

HEADLINE = ("nitrogen_mass", "specific_nitrogen", "nitrogen_floor", "duration", "cost")
SOURCE_2013 = (
    "Alexandrov, Denisov, Zolin and Chugunkov, "
    "Refrigerating Rocket Fuel by Launching Equipment with the Use of Liquid Nitrogen, 2013"
)

NeverCold = Annotated[
    bool,
    Failure(
        "the fuel never reaches the target: before it does, "
        "heat from the surroundings and any pumps matches all that the nitrogen takes"
    ),
]
Unheld = Annotated[
    bool,
    Failure("the fuel cannot be kept at its target for hold_time: the air takes it further, or the supply is too weak"),
]
HoldingFlow = Annotated[float, Output("kg/s", "Mean flow of nitrogen that keeps the fuel at its target", shown="kg/h")]
StoragePressure = Annotated[
    float,
    Input(
        "Pa",
        "Absolute pressure at which the stored liquid nitrogen is saturated",
        default=ATMOSPHERE,
        within=(ATMOSPHERE, 1e6),
        shown="kPa",
        plausible=Plausible(ATMOSPHERE, 3e5, "From a vented tank to one that has stood closed at its working pressure"),
    ),
]
FreezingMargin = Annotated[
    float, Output("K", "Coldest wall that touches the fuel, less the fuel's crystallisation point", difference=True)
]
ColdestWall = Annotated[float, Output("K", "Coldest wall that touches the fuel", shown="°C")]


class Nitrogen(NamedTuple):
    nitrogen_flow: Annotated[
        float, Input("kg/s", "Total supply of liquid nitrogen", default="0.3 kg/s", within=("0.001 kg/s", "10 kg/s"))
    ]
    nitrogen_storage_pressure: StoragePressure
    nitrogen_price: Annotated[
        float,
        Input(
            "USD/kg",
            "Price of liquid nitrogen",
            default="0.25 USD/kg",
            within=("0 USD/kg", "10 USD/kg"),
            plausible=Plausible(
                "0.1 USD/kg",
                "0.5 USD/kg",
                "From a by-product of the site's oxygen plant to delivery by road (our estimate)",
            ),
        ),
    ]


class Totals(NamedTuple):
    """What heating shares with cooling."""

    duration: Annotated[
        float, Output("s", "Time to bring the fuel to its target, without hold_time", shown="h", words="time to target")
    ]
    cost: Annotated[
        float, Output("USD", "Cost of one operation, with its share of the equipment", words="cost per operation")
    ]
    heat_from_fuel: Annotated[float, Output("J", "Heat that the fuel gives up", shown="MJ")]
    heat_from_equipment: Annotated[float, Output("J", "Heat that the metal and any antifreeze give up", shown="MJ")]
    heat_from_surroundings: Annotated[float, Output("J", "Heat that comes in from the surroundings", shown="MJ")]
    heat_from_pumps: Annotated[float, Output("J", "Heat that the pumps put in", shown="MJ")]
    equipment_mass: Annotated[
        float,
        Output("kg", "Tank, exchanger, insulation, and any bath with its antifreeze, without the fuel", shown="t"),
    ]
    insulation_resistance: Annotated[float, Output("m^2*K/W", "Thermal resistance of the insulation", shown="m²·K/W")]


class Cooling(NamedTuple):
    nitrogen_mass: Annotated[float, Output("kg", "Liquid nitrogen used", shown="t", words="liquid nitrogen")]
    specific_nitrogen: Annotated[
        float,
        Output(
            "kg/(kg*K)",
            "Nitrogen for each kilogram of fuel and kelvin of cooling",
            shown="kg/(kg·K)",
            words="nitrogen per kg and K",
        ),
    ]
    nitrogen_floor: Annotated[
        float,
        Output(
            "kg",
            "Thermodynamic floor: the nitrogen for the fuel's own heat, with no metal and no losses",
            shown="t",
            words="thermodynamic floor",
        ),
    ]
    totals: Totals
    heat_to_nitrogen: Annotated[float, Output("J", "Heat that the nitrogen carries away", shown="MJ")]


@compiled
def contact_floor(charge: Charge, stored_heat: float) -> float:
    """The nitrogen that cools the fuel alone if the gas always leaves at the fuel's temperature, kg."""
    drop = temperature_drop(charge)
    floor = 0.0
    for place, weight in GAUSS:
        temperature = mean_temperature(charge) + place * drop
        floor = floor + weight * drop * fuel_capacity(charge, temperature) / (
            nitrogen.heat_taken(temperature) - stored_heat
        )
    return floor


@compiled
def holding(end: Progress, time: float, leak: float, pumps: float, supply: float) -> Progress:
    """`end` after the fuel has been held for `time`, in which the supply takes all the heat that comes in."""
    zero = 0.0 * time
    return plus(end, time, Progress(zero, zero, zero, leak, pumps, leak + pumps, supply, zero))


@compiled
def totals(charge: Charge, tank: Tank, end: Progress, equipment_heat: float, mass: float, cost: float) -> Totals:
    return Totals(
        end.time,
        cost,
        heat_from_fuel(charge),
        equipment_heat,
        end.surroundings,
        end.pumps,
        mass,
        resistance(tank.layer),
    )


@compiled
def cooling(charge: Charge, sums: Totals, used: float, floor: float, removed: float) -> Cooling:
    return Cooling(used, used / (charge.fuel_mass * temperature_drop(charge)), floor, sums, removed)
