"""`heater-pressure`: the steam pressure at which a given area gives the wanted water."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import Failure, Output
from thermoq.models.heater.construction import Construction, construction
from thermoq.models.heater.family import heater_model
from thermoq.models.heater.inputs import AREA, OUTLET_TEMPERATURE, WATER_WARMS, Heater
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
    first_guess,
    improve,
    is_moving,
    pressure_at,
    rough_coefficient,
    scaled,
)
from thermoq.models.heater.water_side import water_side
from thermoq.models.kernel.maths import any_of, compiled, expm1, minimum, where
from thermoq.models.properties import water

_LOWEST, _HIGHEST = water.PRESSURE_RANGE
_HOTTEST = water.TEMPERATURE_RANGE[1]


class Case(NamedTuple):
    area: Annotated[float, AREA]
    water_outlet_temperature: Annotated[float, OUTLET_TEMPERATURE]
    heater: Heater


class Outcome(NamedTuple):
    steam_pressure: Annotated[float, Output("Pa", "Absolute steam pressure that the duty needs", shown="MPa")]
    performance: Performance
    water_boils: Annotated[bool, WATER_BOILS]
    above_tables: Annotated[
        bool,
        Failure("the duty needs a steam pressure above 2 MPa, beyond the steam tables: add area or lower the duty"),
    ]
    below_tables: Annotated[bool, Failure("the duty needs a steam pressure below 1 kPa, beyond the steam tables")]
    unsettled: Annotated[bool, UNSETTLED]
    no_steam: Annotated[bool, NO_STEAM]
    warnings: Warnings
    construction: Construction


@compiled
def find_pressure(case: Case) -> Outcome:
    heater, outlet = case.heater, case.water_outlet_temperature
    rise = outlet - heater.water.water_inlet_temperature
    bundle = bundle_of(heater)
    inside = water_side(heater.water, heater.tubes, rise, case.area)
    flux = inside.capacity_rate * rise / case.area

    difference = flux / rough_coefficient(bundle, inside.resistance)
    trial = first_guess(bundle, difference, inside.resistance)
    for _ in range(MOST_STEPS):
        dew_point = outlet + rise / expm1(rise / difference)
        outside = condense(bundle, minimum(dew_point, _HOTTEST), difference, inside.resistance, trial)
        imbalance = flux / outside.flux
        moving = is_moving(outside, imbalance)
        if not any_of(moving):
            break
        difference = where(moving, scaled(difference, imbalance, 1.0 / outside.flux_power), difference)
        trial = where(moving, improve(outside, difference), trial)

    solved = Solution(case.area, pressure_at(bundle, dew_point), dew_point, rise, difference)
    result = performance(heater, bundle, inside, outside, solved)
    return Outcome(
        steam_pressure=solved.pressure,
        performance=result,
        water_boils=boils(heater, outlet),
        above_tables=(dew_point > _HOTTEST) | (solved.pressure > _HIGHEST),
        below_tables=solved.pressure < _LOWEST,
        unsettled=moving,
        no_steam=result.steam_flow <= 0.0,
        warnings=warnings(heater, bundle, inside, outside, solved),
        construction=construction(heater, solved, result),
    )


MODEL = heater_model(
    "heater-pressure",
    find_pressure,
    title="Steam-heated water heater: the steam pressure that a duty needs",
    headline=("steam_pressure", "boiler_steam_flow", "steam_flow", "overall_coefficient", "pressure_drop", "cost"),
    orders=(WATER_WARMS,),
)
