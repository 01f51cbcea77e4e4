"""What follows from a solved heater: its steam, its resistances, its costs and its warnings."""

from typing import Annotated, NamedTuple

from thermoq.models.correlations import dropwise, film_condensation, tube_flow
from thermoq.models.declaration import Caution, Failure, Output
from thermoq.models.heater.inputs import Heater
from thermoq.models.heater.shell import shell_area, shell_diameter, shell_flux
from thermoq.models.heater.steam_side import Bundle, SteamSide, log_mean, treated_share
from thermoq.models.heater.water_side import WaterSide, pressure_drop
from thermoq.models.kernel.maths import any_of, compiled, maximum, where
from thermoq.models.properties import insulation, water

YEAR = 31_557_600.0
SHORTEST_TUBE = 10.0  # bores
LONGEST_TUBE = 15.0  # m
FASTEST_WATER = 3.0  # m/s
WORN_AWAY = 1e-6
"""A share of the area in drops that is too small to warn about."""

_POLYURETHANE = float(insulation.MATERIALS.index("polyurethane"))
_LEAST_ANGLE, _MOST_ANGLE = dropwise.CONTACT_ANGLE_RANGE

WATER_BOILS = Failure(
    "the water would boil before it leaves the tubes: its outlet temperature needs a higher water_pressure"
)
UNSETTLED = Failure("the heat balance does not settle on one state, as can happen when the water is barely turbulent")
NO_STEAM = Failure("the hall gives the cold shell more heat than the water takes, so no steam condenses")


class Solution(NamedTuple):
    area: float
    pressure: float
    dew_point: float
    rise: float
    difference: float
    """The logarithmic mean, from the dew point to the water."""


def _share(part: str) -> Output:
    return Output("", f"Share of the thermal resistance that lies in {part}", shown="%")


class Performance(NamedTuple):
    duty: Annotated[float, Output("W", "Heat given to the water", shown="MW", words="heat duty")]
    steam_flow: Annotated[float, Output("kg/s", "Steam that the heater condenses", shown="t/h", words="heating steam")]
    lost_power: Annotated[
        float,
        Output("W", "Power that this steam would have made in the turbine", shown="MW", words="lost turbine power"),
    ]
    boiler_steam_flow: Annotated[
        float, Output("kg/s", "Boiler steam that makes up the lost power", shown="t/h", words="boiler steam")
    ]
    cost: Annotated[
        float, Output("USD", "Cost per year of the heater, treatment, insulation and pumping", words="cost per year")
    ]
    saturation_temperature: Annotated[float, Output("K", "Temperature at which the steam condenses", shown="°C")]
    mean_temperature_difference: Annotated[
        float, Output("K", "Logarithmic mean from saturation to the water", difference=True)
    ]
    heat_flux: Annotated[float, Output("W/m^2", "Mean heat flux on the outer area", shown="kW/m²")]
    overall_coefficient: Annotated[
        float,
        Output(
            "W/(m^2*K)",
            "From steam to water, on the outer area",
            shown="W/(m²·K)",
            words="overall heat transfer coefficient",
        ),
    ]
    steam_coefficient: Annotated[
        float, Output("W/(m^2*K)", "From steam to metal, with any coating and air", shown="W/(m²·K)")
    ]
    water_coefficient: Annotated[float, Output("W/(m^2*K)", "From the bore to the water", shown="W/(m²·K)")]
    steam_resistance_share: Annotated[float, _share("the condensate and any coating")]
    air_resistance_share: Annotated[float, _share("the air around the tubes")]
    wall_resistance_share: Annotated[float, _share("the tube wall")]
    fouling_resistance_share: Annotated[float, _share("the fouling")]
    water_resistance_share: Annotated[float, _share("the water")]
    dropwise_share: Annotated[float, Output("", "Share of the area that still condenses in drops", shown="%")]
    tube_length: Annotated[float, Output("m", "Length of each tube")]
    water_velocity: Annotated[float, Output("m/s", "Speed of the water in the tubes")]
    pressure_drop: Annotated[
        float,
        Output("Pa", "Pressure that the water loses", shown="kPa", difference=True, words="water-side pressure drop"),
    ]
    pump_power: Annotated[float, Output("W", "Electric power that drives the water through", shown="kW")]
    shell_loss: Annotated[float, Output("W", "Heat lost through the shell", shown="kW")]


class Warnings(NamedTuple):
    slow_water: Annotated[
        bool, Caution("The water is not fully turbulent (Re < 4000), so its coefficient is laminar or interpolated.")
    ]
    fast_water: Annotated[bool, Caution("The water runs faster than 3 m/s, which erodes copper-alloy tubes.")]
    short_tubes: Annotated[
        bool, Caution("The tubes are under ten bores long, too short for developed flow. Lower tube_count.")
    ]
    long_tubes: Annotated[bool, Caution("The tubes are over 15 m long, which is hard to build. Raise tube_count.")]
    wall_boils: Annotated[
        bool,
        Caution("Near the outlet the tube wall is above the water's boiling point. Boiling on it is not modelled."),
    ]
    turbulent_film: Annotated[
        bool, Caution("The condensate film on the lowest tubes is turbulent (Re > 1600), beyond Nusselt's theory.")
    ]
    wetting: Annotated[
        bool, Caution("The contact angle is below 90°. The model assumes drops, but such a surface usually floods.")
    ]
    steep_angle: Annotated[bool, Caution("The contact angle is above 150°, beyond the range of Kim and Kim's model.")]
    flooding: Annotated[
        bool, Caution("The treated tubes are over 30 K colder than the steam, where drops may merge into a film.")
    ]
    few_nuclei: Annotated[
        bool,
        Caution(
            "The treated tubes are too near the steam's temperature for a drop to form at every site, "
            "so Kim and Kim's model is extended."
        ),
    ]
    much_air: Annotated[
        bool, Caution("Air at the tubes exceeds 0.2 kg per kg of steam, beyond the dilute mixture that is modelled.")
    ]
    below_exhaust: Annotated[
        bool, Caution("The steam is colder than the turbine's exhaust, so it is counted as costing no power.")
    ]
    hot_foam: Annotated[bool, Caution("The shell is above 130 °C, too hot for polyurethane insulation.")]


@compiled
def _yearly_cost(heater: Heater, area: float, shell: float, pump_power: float) -> float:
    """With no interest. The treatment is renewed once in each of its lives."""
    plant, treatment = heater.plant, heater.treatment
    built = area * heater.tubes.tube_price + shell * insulation.price_per_area(heater.shell.lagging)
    treated = area * treated_share(heater) * treatment.treatment_price
    pumping = pump_power * plant.operating_time * plant.electricity_price
    return YEAR * (built / plant.heater_life + treated / treatment.treatment_life) + pumping


@compiled
def _from_saturation(heater: Heater, saturation: float, solved: Solution) -> float:
    """The mean difference that coefficients are quoted on. With air, it exceeds that from the dew point."""
    difference = solved.difference
    if any_of(heater.steam.air_fraction > 0.0):
        approach = maximum(saturation - heater.water.water_inlet_temperature - solved.rise, 0.0)
        with_air = maximum(log_mean(solved.rise, approach), difference)
        difference = where(heater.steam.air_fraction > 0.0, with_air, difference)
    return difference


@compiled
def _air_part(outside: SteamSide, dropwise_share: float) -> float:
    """Air's share of the drop from the dew point to the metal, weighting film and drops by their heat."""
    film, drops = outside.film, outside.drops
    by_film, by_drops = (1.0 - dropwise_share) * film.flux, dropwise_share * drops.flux
    air = by_film * film.air_drop + by_drops * drops.air_drop
    return air / (air + by_film * film.subcooling + by_drops * drops.subcooling)


@compiled
def performance(heater: Heater, bundle: Bundle, inside: WaterSide, outside: SteamSide, solved: Solution) -> Performance:
    plant, saturation = heater.plant, water.saturation_temperature(solved.pressure)
    duty = inside.capacity_rate * solved.rise
    difference = _from_saturation(heater, saturation, solved)
    overall = outside.flux / difference
    steam_side_share = 1.0 - overall * inside.resistance
    dilution = 1.0 - solved.difference / difference
    air_share = dilution + (steam_side_share - dilution) * _air_part(outside, bundle.dropwise_share)

    diameter = shell_diameter(heater.tubes)
    shell = shell_area(diameter, inside.tube_length)
    shell_loss = shell * shell_flux(heater.shell, diameter, saturation)
    heat = duty + shell_loss
    arriving = water.steam_enthalpy(saturation + heater.steam.steam_superheat, solved.pressure)
    lost_power = heat * plant.turbine_efficiency * maximum(1.0 - plant.exhaust_temperature / saturation, 0.0)

    friction = heater.water.friction_multiplier * pressure_drop(inside, heater.tubes.passes)
    pump_power = friction * heater.water.water_flow / (inside.density * plant.pump_efficiency)
    return Performance(
        duty=duty,
        steam_flow=heat / (arriving - water.enthalpy(saturation, solved.pressure)),
        lost_power=lost_power,
        boiler_steam_flow=lost_power / plant.turbine_heat_drop,
        cost=_yearly_cost(heater, solved.area, shell, pump_power),
        saturation_temperature=saturation,
        mean_temperature_difference=difference,
        heat_flux=outside.flux,
        overall_coefficient=overall,
        steam_coefficient=overall / steam_side_share,
        water_coefficient=inside.coefficient,
        steam_resistance_share=steam_side_share - air_share,
        air_resistance_share=air_share,
        wall_resistance_share=overall * inside.wall_resistance,
        fouling_resistance_share=overall * inside.fouling_resistance,
        water_resistance_share=overall * inside.water_resistance,
        dropwise_share=bundle.dropwise_share,
        tube_length=inside.tube_length,
        water_velocity=inside.velocity,
        pressure_drop=friction,
        pump_power=pump_power,
        shell_loss=shell_loss,
    )


@compiled
def warnings(heater: Heater, bundle: Bundle, inside: WaterSide, outside: SteamSide, solved: Solution) -> Warnings:
    dew_point, film, drops = solved.dew_point, outside.film, outside.drops
    has_film, has_drops = bundle.dropwise_share < 1.0, bundle.dropwise_share > WORN_AWAY
    outlet = heater.water.water_inlet_temperature + solved.rise
    wall = outlet + (dew_point - outlet) * inside.water_resistance * outside.flux / solved.difference
    film_reynolds = film_condensation.film_reynolds(dew_point, film.flux, bundle.diameter, bundle.rows)
    nucleus = dropwise.smallest_radius(dew_point, drops.subcooling)
    most_air = film_condensation.MOST_SURFACE_AIR
    lagging = heater.shell.lagging
    has_foam = (lagging.insulation == _POLYURETHANE) & (lagging.insulation_thickness > 0.0)
    return Warnings(
        slow_water=inside.reynolds < tube_flow.TURBULENT_REYNOLDS,
        fast_water=inside.velocity > FASTEST_WATER,
        short_tubes=inside.slenderness < SHORTEST_TUBE,
        long_tubes=inside.tube_length > LONGEST_TUBE,
        wall_boils=boils(heater, wall),
        turbulent_film=has_film & (film_reynolds > film_condensation.MOST_FILM_REYNOLDS),
        wetting=has_drops & (heater.treatment.contact_angle < _LEAST_ANGLE - 1e-9),
        steep_angle=has_drops & (heater.treatment.contact_angle > _MOST_ANGLE + 1e-9),
        flooding=has_drops & (drops.subcooling > dropwise.MOST_SUBCOOLING),
        few_nuclei=has_drops & (2.0 * nucleus > bundle.surface.merging_radius),
        much_air=(has_film & (film.surface_air > most_air)) | (has_drops & (drops.surface_air > most_air)),
        below_exhaust=dew_point < heater.plant.exhaust_temperature,
        hot_foam=has_foam & (dew_point > insulation.POLYURETHANE_LIMIT),
    )


@compiled
def boils(heater: Heater, temperature: float) -> bool:
    return temperature >= water.saturation_temperature(heater.water.water_pressure)
