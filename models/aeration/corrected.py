"""`aeration`: the air flow and the openings that hold a hot shop at a set temperature."""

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
from thermoq.models.correlations.constants import GRAVITY
from thermoq.models.correlations.surface import radiation_coefficient
from thermoq.models.declaration import Caution, Input, Output, Plausible
from thermoq.models.kernel.maths import compiled, sqrt
from thermoq.models.physics import physical_model
from thermoq.models.properties import air

FASTEST_DRAUGHT = 5.0  # m/s
LONGEST_WALLS = 20.0
"""The length of wall that can hold openings, in heights. A band of them may be half a height tall."""


class Radiators(NamedTuple):
    surface_emissivity: Annotated[
        float,
        Input(
            "",
            "Emissivity of the hot surface (with the shop's, it gives the printed C′)",
            default=0.85,
            within=(0.02, 1),
            plausible=Plausible(0.6, 0.95, "Our estimate, from lightly oxidised metal to scale and brick"),
        ),
    ]
    shop_emissivity: Annotated[
        float,
        Input(
            "",
            "Emissivity of the surroundings that it faces",
            default=0.96,
            within=(0.02, 1),
            plausible=Plausible(0.9, 1, "Our estimate: a shop far larger than the surface is nearly black"),
        ),
    ]
    shields: Annotated[
        float, Input("", "Thin radiation shields in front of the hot surface", default=0, within=(0, 10), whole=True)
    ]
    shield_emissivity: Annotated[
        float,
        Input(
            "",
            "Emissivity of each side of a shield",
            default=0.3,
            within=(0.02, 1),
            plausible=Plausible(0.1, 0.7, "Our estimate, from clean aluminium to a sheet under foundry dust"),
        ),
    ]


class Case(NamedTuple):
    shop: Shop
    radiators: Radiators
    discharge_coefficient: Annotated[
        float,
        Input(
            "",
            "Flow through an opening over that of an ideal nozzle",
            default=0.6,
            within=(0.1, 1),
            plausible=Plausible(
                0.35, 0.65, "A sharp-edged hole gives 0.61; louvres and half-open sashes give less (our estimate)"
            ),
        ),
    ]
    convection_multiplier: Annotated[
        float,
        Input(
            "",
            "Multiplier on the convection coefficient",
            default=1,
            within=(0.2, 5),
            plausible=Plausible(
                0.8, 1.3, "Our estimate: the formula has no length in it, and draughts add to free convection"
            ),
        ),
    ]


class Outcome(NamedTuple):
    opening_area: Annotated[
        float,
        Output("m^2", "Area of the inlets; the outlets need as much again", shown="m²", words="area of the inlets"),
    ]
    ventilation: Ventilation
    air_mass_flow: Annotated[float, Output("kg/s", "Mass of outside air that removes the heat", shown="kg/h")]
    inlet_velocity: Annotated[float, Output("m/s", "Mean speed of the air over the inlets")]
    warm_outside: Annotated[bool, WARM_OUTSIDE]
    strong_draught: Annotated[
        bool,
        Caution(
            "Air enters faster than 5 m/s, a draught that would disturb the layering which working_zone_share assumes."
        ),
    ]
    low_shop: Annotated[
        bool,
        Caution(
            "The openings are too large for the height between them, so they would overlap and draw less. Raise height."
        ),
    ]
    shielded: Annotated[
        bool,
        Caution(
            "The shields are taken to give no heat to the air. Real ones do, so they save less than this, "
            "and any after the first save little."
        ),
    ]


@compiled
def exchange_emissivity(radiators: Radiators) -> float:
    """Between parallel grey surfaces, with shields between them: C′ over the black body's C₀."""
    facing = 1.0 / radiators.surface_emissivity + 1.0 / radiators.shop_emissivity - 1.0
    return 1.0 / (facing + radiators.shields * (2.0 / radiators.shield_emissivity - 1.0))


@compiled
def ventilate(case: Case) -> Outcome:
    shop = case.shop
    inside, outside = shop.inside_temperature, shop.outside_temperature
    convection = case.convection_multiplier * free_convection(shop)
    radiation = radiation_coefficient(shop.surface_temperature, inside, exchange_emissivity(case.radiators))
    exposure = (shop.surface_temperature - inside) * shop.surface_area
    heat = (convection + radiation) * exposure
    mass_flow = shop.working_zone_share * heat / (air.heat_capacity(0.5 * (inside + outside)) * (inside - outside))

    outside_density, inside_density = air.density(outside), air.density(inside)
    wind = wind_pressure(shop, outside_density)
    stack = GRAVITY * shop.height * (outside_density - inside_density)
    # Inlets and outlets of one area, in series: each takes G²/(2·ρ·μ²·F²) of the pressure.
    ideal_mass_flux = sqrt(2.0 * (wind + stack) / (1.0 / outside_density + 1.0 / inside_density))
    mass_flux = case.discharge_coefficient * ideal_mass_flux
    return Outcome(
        opening_area=mass_flow / mass_flux,
        ventilation=Ventilation(
            convection_coefficient=convection,
            radiation_coefficient=radiation,
            convective_heat=convection * exposure,
            radiant_heat=radiation * exposure,
            heat_release=heat,
            wind_pressure=wind,
            stack_pressure=stack,
            pressure_difference=wind + stack,
            air_flow=mass_flow / outside_density,
        ),
        air_mass_flow=mass_flow,
        inlet_velocity=mass_flux / outside_density,
        warm_outside=outside >= inside,
        strong_draught=mass_flux > FASTEST_DRAUGHT * outside_density,
        low_shop=mass_flow / mass_flux > 0.5 * LONGEST_WALLS * shop.height**2,
        shielded=case.radiators.shields > 0.0,
    )


MODEL = physical_model(
    "aeration",
    ventilate,
    title="Natural ventilation of a hot shop: the openings that hold its temperature",
    source=f"{SOURCE}, corrected",
    headline=("opening_area", "air_flow", "heat_release", "radiation_coefficient", "pressure_difference"),
    orders=(HOT_SURFACE,),
    sketch=shop_sketch,
)
