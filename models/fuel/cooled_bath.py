"""What the two schemes with a nitrogen-cooled bath report."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import Caution, Failure, Output
from thermoq.models.fuel.bath import (
    RATED_FREEZING_POINT,
    BathOutputs,
    BeyondAntifreezeData,
    FrozenBath,
    Plant,
    Run,
    bath_outputs,
)
from thermoq.models.fuel.cooling import FREEZING, ColdestWall, Cooling, FreezingMargin, NeverCold, cooling, totals
from thermoq.models.fuel.tank import Tank
from thermoq.models.kernel.maths import compiled, minimum
from thermoq.models.properties import antifreeze

SOURCE = "A Russian paper on an analytical model of conditioning rocket fuel in a coil immersed in antifreeze"
REDECLARED = {"nitrogen_flow": {"default": "0.7 kg/s", "meaning": "Most liquid nitrogen that can be supplied"}}


class CooledBath(NamedTuple):
    cooling: Cooling
    freezing_margin: FreezingMargin
    coldest_wall_temperature: ColdestWall
    peak_nitrogen_flow: Annotated[
        float, Output("kg/s", "Flow that holding the bath demands when the fuel's pump starts, supplied or not")
    ]
    final_nitrogen_flow: Annotated[float, Output("kg/s", "Flow drawn at the end")]
    holding_nitrogen_flow: Annotated[
        float, Output("kg/s", "Flow that then keeps the fuel at its target, with the pumps running", shown="kg/h")
    ]
    bath: BathOutputs
    frozen_bath: FrozenBath
    warm_bath: Annotated[
        bool, Failure("the fuel never reaches the target, because bath_temperature is not colder than the target")
    ]
    unprepared: Annotated[
        bool,
        Failure(
            "the fuel never reaches the target: before the bath is at its temperature, "
            "heat from the surroundings matches all that the "
            "nitrogen takes"
        ),
    ]
    never: NeverCold
    overshoots: Annotated[
        bool,
        Failure("the bath cannot be held at its temperature, because the air cools it further with no nitrogen at all"),
    ]
    freezing: Annotated[bool, Caution(FREEZING)]
    freezing_at_rest: Annotated[
        bool,
        Caution(
            "The bath is colder than the fuel's crystallisation point, so any fuel left standing in "
            "the coils would freeze."
        ),
    ]
    short_supply: Annotated[
        bool,
        Caution(
            "Holding the bath at first takes more than nitrogen_flow (see peak_nitrogen_flow). The "
            "analytic method "
            'assumes that it is supplied, so its duration is too short; method = "numeric" lets the '
            "bath warm."
        ),
    ]
    extrapolated: BeyondAntifreezeData


@compiled
def cooled_bath(plant: Plant, run: Run, tank: Tank, crystallisation: float, area: float, cost: float) -> CooledBath:
    charge, end, setting = plant.charge, run.stages.end, plant.bath.bath_temperature
    # A bath that has drifted may leave the wall warmer at the end than it was at first.
    coldest_wall = minimum(run.first.outlet_wall, run.last.outlet_wall)
    sums = totals(charge, tank, end, run.equipment_heat, cost)
    return CooledBath(
        cooling=cooling(charge, sums, end.supply, end.floor, end.removed),
        freezing_margin=coldest_wall - crystallisation,
        coldest_wall_temperature=coldest_wall,
        peak_nitrogen_flow=run.stages.first_demand,
        final_nitrogen_flow=run.last_supply,
        holding_nitrogen_flow=run.holding,
        bath=bath_outputs(run, area),
        frozen_bath=setting <= RATED_FREEZING_POINT,
        warm_bath=setting >= charge.fuel_target_temperature,
        unprepared=run.stages.unprepared,
        never=run.never,
        overshoots=run.overshoots,
        freezing=coldest_wall < crystallisation,
        freezing_at_rest=setting < crystallisation,
        short_supply=run.short_supply,
        extrapolated=setting < antifreeze.TEMPERATURE_RANGE[0],
    )
