"""`heater-pressure`: the steam pressure at which a given area gives the wanted water."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import Failure, Output
from thermoq.models.heater.family import heater_model
from thermoq.models.heater.inputs import AREA, OUTLET_TEMPERATURE, WATER_WARMS, Heater
from thermoq.models.heater.performance import (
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
    TYPICAL_RESISTANCE,
    bundle_of,
    condense,
    first_guess,
    improve,
    is_moving,
    scaled,
)
from thermoq.models.heater.water_side import water_side
from thermoq.models.kernel.maths import any_of, compiled, expm1, minimum, where
from thermoq.models.properties import water

_COLDEST, _HOTTEST = (float(water.saturation_temperature(pressure)) for pressure in water.PRESSURE_RANGE)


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
        Failure(
            "the duty needs a steam pressure above 2 MPa, beyond the steam tables: add area or lower the duty"
        ),
    ]
    below_tables: Annotated[
        bool, Failure("the duty needs a steam pressure below 1 kPa, beyond the steam tables")
    ]
    unsettled: Annotated[bool, UNSETTLED]
    warnings: Warnings


@compiled
def find_pressure(case: Case) -> Outcome:
    heater, outlet = case.heater, case.water_outlet_temperature
    rise = outlet - heater.water.water_inlet_temperature
    bundle = bundle_of(heater)
    inside = water_side(heater.water, heater.tubes, rise, case.area)
    flux = inside.capacity_rate * rise / case.area

    difference = flux * (inside.resistance + TYPICAL_RESISTANCE)
    trial = first_guess(difference, inside.resistance)
    for _ in range(MOST_STEPS):
        saturation = outlet + rise / expm1(rise / difference)
        outside = condense(bundle, minimum(saturation, _HOTTEST), difference, inside.resistance, trial)
        imbalance = flux / outside.flux
        moving = is_moving(outside, imbalance)
        if not any_of(moving):
            break
        difference = where(moving, scaled(difference, imbalance, 1.0 / outside.flux_power), difference)
        trial = where(moving, improve(outside, difference), trial)

    solved = Solution(case.area, water.saturation_pressure(saturation), saturation, rise, difference)
    return Outcome(
        steam_pressure=solved.pressure,
        performance=performance(heater, bundle, inside, outside, solved),
        water_boils=boils(heater, outlet),
        above_tables=saturation > _HOTTEST,
        below_tables=saturation < _COLDEST,
        unsettled=moving,
        warnings=warnings(heater, bundle, inside, outside, solved),
    )


MODEL = heater_model(
    "heater-pressure",
    find_pressure,
    title="Steam-heated water heater: the steam pressure that a duty needs",
    headline=(
        "steam_pressure",
        "boiler_steam_flow",
        "steam_flow",
        "overall_coefficient",
        "pressure_drop",
        "cost",
    ),
    orders=(WATER_WARMS,),
)
