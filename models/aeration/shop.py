"""The hot shop that both aeration models describe. The defaults are a foundry in Polotsk in summer."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import PRINTED, Failure, Input, Order, Output, Plausible, Preset
from thermoq.models.kernel.maths import compiled, sqrt

SOURCE = "Shirokova and Lipko, Polotsk State University: controlled aeration of shops with excess heat"

HOT_SURFACE = Order("inside_temperature", "surface_temperature", "the hot surface must be warmer than the air inside")
WARM_OUTSIDE = Failure(
    "the air outside is no cooler than the wanted inside_temperature, so no flow of it can hold that"
)

_CONVECTION_CONSTANTS = {"facing-up": 2.8, "vertical": 2.2, "facing-down": 1.1}


class Shop(NamedTuple):
    surface_temperature: Annotated[
        float,
        Input("K", "Temperature of the hot surface", default="300 °C", within=("30 °C", "1600 °C"), origin=PRINTED),
    ]
    surface_area: Annotated[
        float, Input("m^2", "Area of the hot surface", default="10 m²", within=(0.1, 1e4), origin=PRINTED)
    ]
    orientation: Annotated[
        float,
        Input(
            "",
            "Which way the hot surface faces",
            choices=tuple(_CONVECTION_CONSTANTS),
            default="facing-up",
            origin=PRINTED,
        ),
    ]
    convection_constant: Annotated[
        float,
        Input(
            "",
            "a in α_c = a·Δt^0.25, with α_c in W/(m²·K) and Δt in K",
            default=Preset("orientation", _CONVECTION_CONSTANTS),
            within=(0.3, 6),
            origin=PRINTED,
        ),
    ]
    inside_temperature: Annotated[
        float,
        Input(
            "K",
            "Temperature at which the air inside is held",
            default="42.3 °C",
            within=("0 °C", "80 °C"),
            origin=PRINTED,
        ),
    ]
    outside_temperature: Annotated[
        float,
        Input(
            "K",
            "Temperature of the air outside",
            default="20 °C",
            within=("-50 °C", "55 °C"),
            origin=PRINTED,
            plausible=Plausible("15 °C", "28 °C", "Our estimate for summer days in a temperate climate"),
        ),
    ]
    wind_speed: Annotated[
        float,
        Input(
            "m/s",
            "Speed of the wind",
            default="5.1 m/s",
            within=(0, 40),
            origin=PRINTED,
            plausible=Plausible("0 m/s", "8 m/s", "Our estimate: every site has calm days"),
        ),
    ]
    windward_coefficient: Annotated[
        float,
        Input(
            "",
            "Wind's pressure on the inlets, in velocity heads",
            default=0.8,
            within=(0, 1.2),
            origin=PRINTED,
            plausible=Plausible(0.3, 0.9, "Our estimate: less when the wind is oblique or the shop is sheltered"),
        ),
    ]
    leeward_coefficient: Annotated[
        float,
        Input(
            "",
            "Wind's suction on the outlets, in velocity heads",
            default=0.6,
            within=(0, 2),
            origin=PRINTED,
            plausible=Plausible(0.3, 0.8, "Our estimate: it depends on the shape of the roof"),
        ),
    ]
    height: Annotated[
        float, Input("m", "Height from the inlets to the outlets", default="10 m", within=(1, 60), origin=PRINTED)
    ]
    working_zone_share: Annotated[
        float,
        Input(
            "",
            "Share of the heat that warms the working zone, m",
            default=0.3,
            within=(0.05, 1),
            origin=PRINTED,
            plausible=Plausible(
                0.25,
                0.6,
                "Our estimate: it grows with the share of the floor that is hot",
            ),
        ),
    ]


def _coefficient(meaning: str) -> Output:
    return Output("W/(m^2*K)", meaning, shown="W/(m²·K)")


class Ventilation(NamedTuple):
    convection_coefficient: Annotated[float, _coefficient("α_c, from the hot surface to the air")]
    radiation_coefficient: Annotated[float, _coefficient("α_r, from the hot surface to the shop")]
    convective_heat: Annotated[float, Output("W", "Heat released by convection", shown="kW")]
    radiant_heat: Annotated[float, Output("W", "Heat released by radiation", shown="kW")]
    heat_release: Annotated[
        float, Output("W", "All the heat that the surface releases", shown="kW", words="heat released")
    ]
    wind_pressure: Annotated[float, Output("Pa", "Pressure from the wind", difference=True)]
    stack_pressure: Annotated[float, Output("Pa", "Pressure from the warm air's buoyancy", difference=True)]
    pressure_difference: Annotated[
        float, Output("Pa", "Pressure that drives the air", difference=True, words="driving pressure")
    ]
    air_flow: Annotated[float, Output("m^3/s", "Volume of outside air that removes the heat", shown="m³/h")]


@compiled
def free_convection(shop: Shop) -> float:
    """α_c = a·Δt^0.25, W/(m²·K)."""
    return shop.convection_constant * sqrt(sqrt(shop.surface_temperature - shop.inside_temperature))


@compiled
def wind_pressure(shop: Shop, outside_density: float) -> float:
    """Pa."""
    return (shop.windward_coefficient + shop.leeward_coefficient) * outside_density * shop.wind_speed**2 / 2.0
