"""`aeration-published`: the paper's arithmetic as printed, with its errors and its rounding."""

from typing import Annotated, NamedTuple

from thermoq.models.aeration.shop import (
    HOT_SURFACE,
    SOURCE,
    WARM_OUTSIDE,
    Shop,
    Ventilation,
    free_convection,
    wind_pressure,
)
from thermoq.models.aeration.sketch import shop_sketch
from thermoq.models.correlations.constants import ZERO_CELSIUS
from thermoq.models.declaration import PRINTED, Input
from thermoq.models.kernel.maths import compiled, floor, where
from thermoq.models.physics import physical_model


class Case(NamedTuple):
    shop: Shop
    radiation_constant: Annotated[
        float,
        Input(
            "", "C′, which the paper takes in kcal units and uses as W", default=4, within=(0.1, 5.7), origin=PRINTED
        ),
    ]
    air_heat_capacity: Annotated[
        float, Input("J/(kg*K)", "Heat capacity of air", default="1 kJ/(kg·K)", within=(900, 1200), origin=PRINTED)
    ]


class Outcome(NamedTuple):
    ventilation: Ventilation
    warm_outside: Annotated[bool, WARM_OUTSIDE]


@compiled
def _absolute(temperature: float) -> float:
    """The paper's 273 + t."""
    return 273.0 + (temperature - ZERO_CELSIUS)


@compiled
def _rounded_density(temperature: float) -> float:
    return floor(100.0 * 353.0 / _absolute(temperature) + 0.5) / 100.0


@compiled
def as_printed(case: Case) -> Outcome:
    shop = case.shop
    excess = shop.surface_temperature - shop.inside_temperature
    convection = free_convection(shop)
    surface, inside = _absolute(shop.surface_temperature), _absolute(shop.inside_temperature)
    radiation = case.radiation_constant * ((surface / 100.0) ** 4 + (inside / 100.0) ** 4) / excess
    heat = (convection + radiation) * excess * shop.surface_area

    outside_density = _rounded_density(shop.outside_temperature)
    wind = wind_pressure(shop, outside_density)
    stack = 9.8 * shop.height * (outside_density - _rounded_density(shop.inside_temperature))
    warming = shop.inside_temperature - shop.outside_temperature
    hourly_flow = shop.working_zone_share * heat / (0.28e-3 * case.air_heat_capacity * outside_density * warming)
    ventilation = Ventilation(
        convection_coefficient=convection,
        radiation_coefficient=radiation,
        convective_heat=convection * excess * shop.surface_area,
        radiant_heat=radiation * excess * shop.surface_area,
        heat_release=heat,
        wind_pressure=wind,
        stack_pressure=stack,
        pressure_difference=where(wind > 0.5 * stack, wind + stack, stack),
        air_flow=hourly_flow / 3600.0,
    )
    return Outcome(ventilation, warm_outside=warming <= 0.0)


MODEL = physical_model(
    "aeration-published",
    as_printed,
    title="Natural ventilation of a hot shop: the paper's arithmetic, as printed (not for design)",
    source=SOURCE,
    headline=("air_flow", "convection_coefficient", "radiation_coefficient", "heat_release", "pressure_difference"),
    orders=(HOT_SURFACE,),
    notes=(
        "This repeats the paper's errors: it adds the two fourth powers where it should subtract them, "
        "uses a radiation constant in kcal units as watts, and rounds the air's densities to two "
        "decimals. Its air flow is in m³/h, not the printed kg/h. Design with the aeration model.",
    ),
    sketch=shop_sketch,
)
