"""What an operation costs: what it uses up, and its share of the equipment. Every price is assumed."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import Input, Plausible
from thermoq.models.kernel.maths import compiled

Operations = Annotated[
    float,
    Input(
        "",
        "Operations over which the price of the equipment is spread",
        default=200.0,
        within=(1.0, 1e5),
        plausible=Plausible(100.0, 400.0, "10 to 20 operations a year, for 10 to 20 years"),
    ),
]


class Prices(NamedTuple):
    """Of a scheme that has a pump and an exchanger."""

    electricity_price: Annotated[
        float,
        Input(
            "USD/J",
            "Price of electricity",
            default="0.12 USD/kWh",
            within=("0 USD/kWh", "5 USD/kWh"),
            plausible=Plausible("0.05 USD/kWh", "0.25 USD/kWh", "Industrial tariffs (our estimate)"),
        ),
    ]
    exchanger_price: Annotated[
        float,
        Input(
            "USD/m^2",
            "Installed price of the exchanger's surface",
            default="1500 USD/m²",
            within=("0 USD/m²", "50000 USD/m²"),
            plausible=Plausible("750 USD/m²", "3000 USD/m²", "With no quotation, a price is good to a factor of two"),
        ),
    ]
    operations: Operations


@compiled
def plant_cost(prices: Prices, electricity: float, exchanger_area: float, insulation_price: float) -> float:
    """All but the nitrogen, USD an operation."""
    equipment = prices.exchanger_price * exchanger_area + insulation_price
    return prices.electricity_price * electricity + equipment / prices.operations
