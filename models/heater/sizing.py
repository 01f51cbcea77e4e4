"""`heater-sizing`: the area at which steam of a given pressure gives the wanted water."""

import math
from typing import Annotated, NamedTuple

from thermoq.models.declaration import Failure, Output
from thermoq.models.heater.construction import Construction, construction
from thermoq.models.heater.family import heater_model
from thermoq.models.heater.inputs import OUTLET_TEMPERATURE, STEAM_PRESSURE, WATER_WARMS, Heater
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
    log_mean,
)
from thermoq.models.heater.water_side import water_side
from thermoq.models.kernel.maths import any_of, compiled, where


class Case(NamedTuple):
    steam_pressure: Annotated[float, STEAM_PRESSURE]
    water_outlet_temperature: Annotated[float, OUTLET_TEMPERATURE]
    heater: Heater


class Outcome(NamedTuple):
    area: Annotated[float, Output("m^2", "Outer area of the tubes that the duty needs", shown="m²", words="tube area")]
    performance: Performance
    cold_steam: Annotated[
        bool,
        Failure(
            "the steam condenses colder than the wanted water, so no area is enough: "
            "raise steam_pressure or lower water_outlet_temperature"
        ),
    ]
    water_boils: Annotated[bool, WATER_BOILS]
    unsettled: Annotated[bool, UNSETTLED]
    no_steam: Annotated[bool, NO_STEAM]
    warnings: Warnings
    construction: Construction


@compiled
def find_area(case: Case) -> Outcome:
    heater, outlet = case.heater, case.water_outlet_temperature
    rise = outlet - heater.water.water_inlet_temperature
    bundle = bundle_of(heater)
    dew_point = dew_point_at(bundle, case.steam_pressure)
    difference = log_mean(rise, dew_point - outlet)
    possible = (dew_point > outlet) & (rise > 0.0)

    area = math.pi * heater.tubes.tube_diameter * heater.tubes.tube_count  # tubes a metre long, to start from
    inside = water_side(heater.water, heater.tubes, rise, area)
    trial = first_guess(bundle, difference, inside.resistance)
    for _ in range(MOST_STEPS):
        outside = condense(bundle, dew_point, difference, inside.resistance, trial)
        imbalance = inside.capacity_rate * rise / (outside.flux * area)
        moving = possible & is_moving(outside, imbalance)
        if not any_of(moving):
            break
        area = where(moving, area * imbalance, area)
        trial = where(moving, improve(outside, difference), trial)
        # Laminar water feels the length of the tubes.
        inside = water_side(heater.water, heater.tubes, rise, area)

    solved = Solution(area, case.steam_pressure, dew_point, rise, difference)
    result = performance(heater, bundle, inside, outside, solved)
    return Outcome(
        area=area,
        performance=result,
        cold_steam=dew_point <= outlet,
        water_boils=boils(heater, outlet),
        unsettled=moving,
        no_steam=result.steam_flow <= 0.0,
        warnings=warnings(heater, bundle, inside, outside, solved),
        construction=construction(heater, solved, result),
    )


MODEL = heater_model(
    "heater-sizing",
    find_area,
    title="Steam-heated water heater: the area that a duty needs",
    headline=("area", "duty", "steam_flow", "overall_coefficient", "pressure_drop", "cost"),
    orders=(WATER_WARMS,),
)
