"""`heater-rating`: how warm the water leaves a given area heated by steam of a given pressure."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import Failure, Output
from thermoq.models.heater.construction import Construction, construction
from thermoq.models.heater.family import heater_model
from thermoq.models.heater.inputs import AREA, STEAM_PRESSURE, Heater
from thermoq.models.heater.performance import (
    NO_STEAM,
    UNSETTLED,
    WATER_BOILS,
    Performance,
    Solution,
    Warnings,
    boils,
    performance,
    warnings,
)
from thermoq.models.heater.steam_side import (
    MOST_STEPS,
    bundle_of,
    condense,
    dew_point_at,
    first_guess,
    improve,
    is_moving,
    rough_coefficient,
    scaled,
)
from thermoq.models.heater.water_side import water_side
from thermoq.models.kernel.maths import any_of, compiled, expm1, where


class Case(NamedTuple):
    area: Annotated[float, AREA]
    steam_pressure: Annotated[float, STEAM_PRESSURE]
    heater: Heater


class Outcome(NamedTuple):
    water_outlet_temperature: Annotated[float, Output("K", "Temperature at which the water leaves", shown="°C")]
    performance: Performance
    cold_steam: Annotated[
        bool, Failure("the steam condenses colder than the water that enters and cannot heat it: raise steam_pressure")
    ]
    water_boils: Annotated[bool, WATER_BOILS]
    unsettled: Annotated[bool, UNSETTLED]
    no_steam: Annotated[bool, NO_STEAM]
    warnings: Warnings
    construction: Construction


@compiled
def find_outlet(case: Case) -> Outcome:
    heater, inlet = case.heater, case.heater.water.water_inlet_temperature
    bundle = bundle_of(heater)
    dew_point = dew_point_at(bundle, case.steam_pressure)
    head = dew_point - inlet

    # The unknown is the number of transfer units, which keeps its digits as the water nears the steam.
    inside = water_side(heater.water, heater.tubes, 0.0 * head, case.area)
    units = rough_coefficient(bundle, inside.resistance) * case.area / inside.capacity_rate
    rise = -head * expm1(-units)
    trial = first_guess(bundle, rise / units, inside.resistance)
    for _ in range(MOST_STEPS):
        difference = rise / units
        inside = water_side(heater.water, heater.tubes, rise, case.area)
        outside = condense(bundle, dew_point, difference, inside.resistance, trial)
        imbalance = outside.flux * case.area / (inside.capacity_rate * rise)
        moving = (head > 0.0) & is_moving(outside, imbalance)
        if not any_of(moving):
            break
        shrinking = 1.0 - (head - rise) / difference  # −d ln(difference)/d ln(units)
        power = 1.0 / (1.0 + shrinking * (outside.flux_power - 1.0))
        units = where(moving, scaled(units, imbalance, power), units)
        rise = where(moving, -head * expm1(-units), rise)
        trial = where(moving, improve(outside, rise / units), trial)

    solved = Solution(case.area, case.steam_pressure, dew_point, rise, difference)
    result = performance(heater, bundle, inside, outside, solved)
    return Outcome(
        water_outlet_temperature=inlet + rise,
        performance=result,
        cold_steam=head <= 0.0,
        water_boils=boils(heater, inlet + rise),
        unsettled=moving,
        no_steam=result.steam_flow <= 0.0,
        warnings=warnings(heater, bundle, inside, outside, solved),
        construction=construction(heater, solved, result),
    )


MODEL = heater_model(
    "heater-rating",
    find_outlet,
    title="Steam-heated water heater: the water that a given heater delivers",
    headline=("water_outlet_temperature", "duty", "steam_flow", "overall_coefficient", "pressure_drop", "cost"),
)
