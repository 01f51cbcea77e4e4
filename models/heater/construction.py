"""Whether a solved heater could be built and run. A search for the least area or cost ends at these limits.

Every limit is our estimate, and lies well outside ordinary practice.
"""

import math
from typing import Annotated, NamedTuple

from thermoq.models.declaration import Caution, Failure
from thermoq.models.heater.inputs import Heater
from thermoq.models.heater.performance import WORN_AWAY, Performance, Solution
from thermoq.models.heater.shell import STEAM_LANES, shell_diameter
from thermoq.models.heater.steam_side import PITCH
from thermoq.models.kernel.maths import compiled, sqrt
from thermoq.models.properties import water

IMPOSSIBLE_SPEED = 10.0  # m/s, of the water
IMPOSSIBLE_DROP = 2.5e6  # Pa: the whole pressure rating of a heating network
LARGE_DROP = 3e5  # Pa
SILTING_SPEED = 0.3  # m/s
FASTEST_STEAM = 100.0  # m/s
WIDEST_SHELL = 6.0  # m
NARROWEST_BORE = 0.01  # m
THINNEST_WALL = 0.5e-3  # m
THINNEST_COATING = 1e-9  # m: one molecule
ALLOWED_STRESS = 60e6  # Pa, in a warm copper alloy, the weakest of the materials
ALLOWED_BUCKLING = 2 * 110e9 / (1 - 0.33**2) / 3
"""Pa. A long tube collapses at 2E/(1 − ν²) times the cube of its wall over its diameter. This is a third, for brass."""
FEWEST_ROWS = 0.1
"""As a share of the root of the tube count, which is about the bundle's height in tubes."""
STEAM_EXPONENT = 1.135  # isentropic, at saturation


class Construction(NamedTuple):
    racing_water: Annotated[
        bool,
        Failure(
            "the water would run faster than 10 m/s, which no tube survives: "
            "raise tube_count or tube_diameter, or lower passes"
        ),
    ]
    blocked_water: Annotated[
        bool,
        Failure(
            "the water would lose over 2.5 MPa, more than a heating network carries: "
            "raise tube_count or tube_diameter, or lower passes"
        ),
    ]
    no_tubes: Annotated[bool, Failure("the tubes would be shorter than they are wide: lower tube_count")]
    choked_steam: Annotated[
        bool, Failure("the steam would have to enter the bundle faster than sound: make the bundle longer")
    ]
    large_drop: Annotated[
        bool, Caution("The water loses over 300 kPa. The power that pumps it is not counted in boiler_steam_flow.")
    ]
    silting: Annotated[
        bool, Caution("The water runs slower than 0.3 m/s, so silt settles and fouling_resistance will be exceeded.")
    ]
    fast_steam: Annotated[
        bool,
        Caution("Steam enters the bundle faster than 100 m/s. It shakes the tubes, and its lost pressure is left out."),
    ]
    squat_shell: Annotated[
        bool,
        Caution("The shell is over 6 m wide, or over twice as wide as long, which is hard to build. Lower tube_count."),
    ]
    narrow_bore: Annotated[bool, Caution("The tubes' bore is under 10 mm, so they block and cannot be cleaned.")]
    weak_wall: Annotated[
        bool,
        Caution("The tube wall is under 0.5 mm, or too thin for the pressure across it. Raise tube_wall_thickness."),
    ]
    few_rows: Annotated[
        bool,
        Caution(
            "So few tube_rows in so large a bundle need trays that drain it every few tubes, which are not costed."
        ),
    ]
    no_coating: Annotated[bool, Caution("The coating is under 1 nm, which is thinner than one layer of molecules.")]


@compiled
def _steam_speed(heater: Heater, result: Performance) -> float:
    """In the gaps between the bundle's outermost tubes, all round it, m/s."""
    gaps = math.pi * shell_diameter(heater.tubes) / STEAM_LANES * result.tube_length * (1.0 - 1.0 / PITCH)
    return result.steam_flow / (water.vapour_density(result.saturation_temperature) * gaps)


@compiled
def _is_weak(heater: Heater, solved: Solution, drop: float) -> bool:
    """It would burst at the water's inlet, or collapse at its outlet."""
    wall = heater.tubes.tube_wall_thickness
    ratio, outward = wall / heater.tubes.tube_diameter, heater.water.water_pressure - solved.pressure
    bursts = outward + drop > 2.0 * ALLOWED_STRESS * ratio
    return (wall < THINNEST_WALL) | bursts | (-outward > ALLOWED_BUCKLING * ratio**3)


@compiled
def construction(heater: Heater, solved: Solution, result: Performance) -> Construction:
    tubes, width, steam_speed = heater.tubes, shell_diameter(heater.tubes), _steam_speed(heater, result)
    return Construction(
        racing_water=result.water_velocity > IMPOSSIBLE_SPEED,
        blocked_water=result.pressure_drop > IMPOSSIBLE_DROP,
        no_tubes=result.tube_length < tubes.tube_diameter,
        choked_steam=steam_speed > sqrt(STEAM_EXPONENT * water.GAS_CONSTANT * result.saturation_temperature),
        large_drop=result.pressure_drop > LARGE_DROP,
        silting=result.water_velocity < SILTING_SPEED,
        fast_steam=steam_speed > FASTEST_STEAM,
        squat_shell=(width > WIDEST_SHELL) | (width > 2.0 * result.tube_length),
        narrow_bore=tubes.tube_diameter - 2.0 * tubes.tube_wall_thickness < NARROWEST_BORE - 1e-12,
        weak_wall=_is_weak(heater, solved, result.pressure_drop),
        few_rows=tubes.tube_rows < FEWEST_ROWS * sqrt(tubes.tube_count),
        no_coating=(result.dropwise_share > WORN_AWAY) & (heater.treatment.coating_thickness < THINNEST_COATING),
    )
