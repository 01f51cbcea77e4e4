"""What an exchanger costs over its life: its price, and the present value of pumping. Every price is assumed."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import Input, Output, Plausible
from thermoq.models.kernel.maths import compiled, expm1, log1p, where

YEAR = 31_557_600.0

_PRICE_RANGE = Plausible(
    0.6, 2.5, "Our estimate: quotations vary with the metal, the pressure and the year.", relative=True
)


def price(meaning: str, default: str, words: str) -> Input:
    return Input("USD", meaning, default=default, within=(0.0, 1e7), plausible=_PRICE_RANGE, words=words)


class Economics(NamedTuple):
    price_exponent: Annotated[
        float,
        Input(
            "",
            "The price of the surface goes as its area to this power",
            default=0.91,
            within=(0.3, 1.5),
            plausible=Plausible(0.8, 1.0, "Our estimate: from a strong economy of scale to none."),
        ),
    ]
    electricity_price: Annotated[
        float,
        Input(
            "USD/J",
            "Price of electricity",
            default="0.12 USD/kWh",
            within=("0 USD/kWh", "1000 USD/kWh"),
            plausible=Plausible("0.06 USD/kWh", "0.25 USD/kWh", "Our estimate of the spread of industrial tariffs."),
        ),
    ]
    pump_efficiency: Annotated[
        float,
        Input(
            "",
            "Efficiency of the pumps or fans, with their motors",
            default=0.7,
            within=(0.1, 1.0),
            plausible=Plausible(0.5, 0.8, "Our estimate: from a small pump to a large one at its best point."),
        ),
    ]
    operating_time: Annotated[
        float, Input("s", "Time that the exchanger runs in a year", default="7000 h", within=("0 h", "8784 h"))
    ]
    service_life: Annotated[
        float, Input("s", "Time over which pumping is paid for", default="10 year", within=("0 year", "100 year"))
    ]
    discount_rate: Annotated[
        float, Input("", "Yearly rate at which later costs are discounted", default="10 %", within=(0.0, 1.0))
    ]


class Costs(NamedTuple):
    cost: Annotated[
        float,
        Output(
            "USD",
            "Cost over the service life: the price, and the present value of the pumping",
            words="cost over the service life",
        ),
    ]
    capital_cost: Annotated[float, Output("USD", "Price of the exchanger, paid once", words="purchase price")]
    yearly_pumping_cost: Annotated[
        float, Output("USD", "Cost of one year's pumping through the exchanger", words="cost of one year's pumping")
    ]
    pumping_power: Annotated[float, Output("W", "Electric power that the two pressure drops take", shown="kW")]


@compiled
def purchase_price(economics: Economics, units: float, area: float, unit_price: float, surface_price: float) -> float:
    """Of equal units that have this area together: each costs a + b·(its area in m²)^exponent."""
    return units * (unit_price + surface_price * (area / units) ** economics.price_exponent)  # type: ignore[no-any-return]


@compiled
def costs(economics: Economics, capital: float, hydraulic_power: float) -> Costs:
    """Each year's pumping is paid at the year's end."""
    power, rate, years = (
        hydraulic_power / economics.pump_efficiency,
        economics.discount_rate,
        economics.service_life / YEAR,
    )
    yearly = power * economics.operating_time * economics.electricity_price
    present_years = where(rate > 0.0, -expm1(-years * log1p(rate)) / rate, years)
    return Costs(capital + present_years * yearly, capital, yearly, power)
