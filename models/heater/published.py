"""`heater-published`: the paper's arithmetic for hydrophobic tubes in a PSG-2300-2-8-I, as printed."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import PRINTED, Input, Output, Plausible
from thermoq.models.kernel.maths import compiled
from thermoq.models.physics import physical_model


def _printed(
    unit: str, meaning: str, default: str | float, low: float, high: float, plausible: Plausible | None = None
) -> Input:
    return Input(unit, meaning, default=default, within=(low, high), origin=PRINTED, plausible=plausible)


_DROPS = Plausible(0.5, 2, "The published correlations for drops differ by a factor of two", relative=True)
_WALL = Plausible("45 W/(m·K)", "127 W/(m·K)", "90/10 copper-nickel conducts about 45, far less than is printed")


class Case(NamedTuple):
    dropwise_coefficient: Annotated[
        float, _printed("W/(m^2*K)", "Steam-side coefficient with drops", "45253 W/(m²·K)", 1e3, 1e6, _DROPS)
    ]
    mean_temperature_difference: Annotated[
        float,
        Input(
            "K",
            "Mean difference from steam to water",
            difference=True,
            default="28.85 K",
            within=(1, 150),
            origin=PRINTED,
        ),
    ]
    water_latent_heat: Annotated[
        float, _printed("J/kg", "Latent heat in the water-side formula", "2145 kJ/kg", 1.5e6, 2.6e6)
    ]
    water_viscosity: Annotated[
        float, _printed("Pa*s", "Viscosity in the water-side formula", "0.001778 Pa·s", 1e-4, 5e-3)
    ]
    tube_length: Annotated[float, _printed("m", "Length of each tube", "6.29 m", 0.5, 20)]
    tube_wall_thickness: Annotated[float, _printed("m", "Thickness of a tube's wall", "1 mm", 3e-4, 4e-3)]
    wall_conductivity: Annotated[
        float, _printed("W/(m*K)", "Thermal conductivity of the tube wall", "127 W/(m·K)", 5, 420, _WALL)
    ]
    full_duty: Annotated[float, _printed("W", "The heater's greatest duty", "203.5 MW", 1e5, 1e9)]
    film_area: Annotated[float, _printed("m^2", "Area of the heater with bare tubes", "2300 m²", 1, 2e4)]
    film_steam_flow: Annotated[
        float, _printed("kg/s", "Steam that the heater takes with bare tubes", "340 t/h", 0.1, 500)
    ]
    steam_enthalpy: Annotated[
        float, _printed("J/kg", "Enthalpy of the steam, at 0.2 MPa and 250 °C", "2971.26 kJ/kg", 2.5e6, 3.6e6)
    ]
    condensate_enthalpy: Annotated[float, _printed("J/kg", "Enthalpy of the condensate", "504.74 kJ/kg", 0, 1e6)]
    efficiency: Annotated[float, _printed("", "Share of the steam's heat that reaches the water", 0.98, 0.5, 1)]


class Outcome(NamedTuple):
    water_coefficient: Annotated[float, Output("W/(m^2*K)", "Water side, by the paper's formula", shown="W/(m²·K)")]
    overall_coefficient: Annotated[
        float,
        Output(
            "W/(m^2*K)", "From steam to water, with drops", shown="W/(m²·K)", words="overall heat transfer coefficient"
        ),
    ]
    area: Annotated[float, Output("m^2", "Area that carries the full duty with drops", shown="m²", words="tube area")]
    area_ratio: Annotated[float, Output("", "The bare heater's area over that area")]
    film_heat_flux: Annotated[float, Output("W/m^2", "The full duty over the bare heater's area", shown="kW/m²")]
    duty: Annotated[float, Output("W", "Duty of the smaller area at the bare heater's flux", shown="MW")]
    steam_flow: Annotated[float, Output("kg/s", "Steam for that smaller duty", shown="t/h")]
    claimed_steam_saving: Annotated[
        float, Output("kg/s", "The paper's saving, which is really a duty left undone", shown="t/h")
    ]
    full_duty_steam_flow: Annotated[float, Output("kg/s", "Steam that the full duty needs on any surface", shown="t/h")]


@compiled
def as_printed(case: Case) -> Outcome:
    difference = case.mean_temperature_difference
    water = 1600.0 * case.water_latent_heat * case.water_viscosity / (4.0 * difference * case.tube_length)
    wall = case.tube_wall_thickness / case.wall_conductivity
    overall = 1.0 / (1.0 / case.dropwise_coefficient + wall + 1.0 / water)
    area = case.full_duty / (overall * difference)
    film_flux = case.full_duty / case.film_area
    duty = area * film_flux
    useful_heat = (case.steam_enthalpy - case.condensate_enthalpy) * case.efficiency
    return Outcome(
        water_coefficient=water,
        overall_coefficient=overall,
        area=area,
        area_ratio=case.film_area / area,
        film_heat_flux=film_flux,
        duty=duty,
        steam_flow=duty / useful_heat,
        claimed_steam_saving=case.film_steam_flow - duty / useful_heat,
        full_duty_steam_flow=case.full_duty / useful_heat,
    )


MODEL = physical_model(
    "heater-published",
    as_printed,
    title="Steam-heated water heater: the paper's arithmetic, as printed (not for design)",
    source="The use of hydrophobic tubes of the tube bundle for PSG-2300-2-8-1 network water "
    "heater, Petrozavodsk State University",
    headline=("overall_coefficient", "area", "duty", "steam_flow", "full_duty_steam_flow"),
    notes=(
        "The paper's steam saving breaks the energy balance: its steam_flow carries only the smaller "
        "duty, and the full duty needs full_duty_steam_flow whatever the surface. Design with "
        "heater-rating, heater-sizing or heater-pressure.",
        "The paper heats water to 165 °C with steam that condenses at 120 °C, takes a viscosity nine times "
        "water's, and uses a water-side formula that is not one for forced convection.",
    ),
)
