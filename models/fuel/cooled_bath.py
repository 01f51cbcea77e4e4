"""What the two schemes with a nitrogen-cooled bath report."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import Caution, Failure, Input, Output
from thermoq.models.fuel.bath import (
    EXHAUST_HEAT_CAPACITY,
    RATED_FREEZING_POINT,
    BathOutputs,
    BeyondAntifreezeData,
    FrozenBath,
    Plant,
    Run,
    StartFaults,
    Supply,
    bath_outputs,
)
from thermoq.models.fuel.cooling import (
    ColdestWall,
    Cooling,
    FreezingMargin,
    NeverCold,
    Nitrogen,
    Unheld,
    contact_floor,
    cooling,
    totals,
)
from thermoq.models.fuel.fuel_limits import FuelLimits, WallCautions, fuel_limits, wall_cautions
from thermoq.models.fuel.tank import Foaming, Tank, foaming
from thermoq.models.kernel.maths import compiled, log1p, maximum
from thermoq.models.properties import antifreeze, nitrogen

SOURCE = "A Russian paper on an analytical model of conditioning rocket fuel in a coil immersed in antifreeze"
REDECLARED = {"nitrogen_flow": {"default": "0.7 kg/s", "meaning": "Most liquid nitrogen that can be supplied"}}

# Our estimates for a compact exchanger between gas and liquid.
ECONOMISER_COEFFICIENT = 100.0  # W/(m²·K)
ECONOMISER_METAL = 8.0  # kg/m²

Economiser = Annotated[
    float,
    Input(
        "",
        "Effectiveness of an exchanger in which the bath's exhaust precools the fuel; 0 for none",
        default="0 %",
        within=("0 %", "95 %"),
    ),
]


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
    fuel: FuelLimits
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
    start: StartFaults
    never: NeverCold
    overshoots: Annotated[
        bool,
        Failure("the bath cannot be held at its temperature, because the air cools it further with no nitrogen at all"),
    ]
    unheld: Unheld
    wall: WallCautions
    foaming: Foaming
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
def nitrogen_supply(supply: Nitrogen, economiser: float) -> Supply:
    return Supply(supply.nitrogen_flow, nitrogen.stored_heat(supply.nitrogen_storage_pressure), economiser)


@compiled
def economiser_area(supply: Supply) -> float:
    """What gives its effectiveness at the full supply, m²."""
    return -log1p(-supply.economiser) * supply.most * EXHAUST_HEAT_CAPACITY / ECONOMISER_COEFFICIENT


@compiled
def cooled_bath(plant: Plant, run: Run, tank: Tank, crystallisation: float, area: float, cost: float) -> CooledBath:
    charge, end, setting = plant.charge, run.end, plant.bath.bath_temperature
    coldest_wall, floor = run.coldest_wall, maximum(end.floor, contact_floor(charge, plant.supply.stored_heat))
    sums = totals(charge, tank, end, run.equipment_heat, plant.mass, cost)
    return CooledBath(
        cooling=cooling(charge, sums, end.supply, floor, end.removed),
        freezing_margin=coldest_wall - crystallisation,
        coldest_wall_temperature=coldest_wall,
        peak_nitrogen_flow=run.first_demand,
        final_nitrogen_flow=run.last_supply,
        holding_nitrogen_flow=run.holding,
        bath=bath_outputs(run, area),
        fuel=fuel_limits(charge.grade.fuel, charge.fuel_target_temperature, charge.fuel_start_temperature, setting),
        frozen_bath=setting <= RATED_FREEZING_POINT,
        warm_bath=setting >= charge.fuel_target_temperature,
        unprepared=run.unprepared,
        start=run.faults,
        never=run.never,
        overshoots=run.overshoots,
        unheld=run.unheld,
        wall=wall_cautions(charge.grade.fuel, coldest_wall, crystallisation),
        foaming=foaming(plant.bath.bath_area, plant.supply.most, setting),
        freezing_at_rest=setting < crystallisation,
        short_supply=run.short_supply,
        extrapolated=setting < antifreeze.TEMPERATURE_RANGE[0],
    )
