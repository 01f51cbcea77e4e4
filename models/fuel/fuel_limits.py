"""The temperatures between which a fuel is a liquid that the models can describe."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import Caution, Failure
from thermoq.models.fluid_choice import ANY_TEMPERATURE
from thermoq.models.kernel.maths import compiled, maximum
from thermoq.models.properties import nitrogen
from thermoq.models.properties.fluid import ROUNDING, Fluid, saturation_temperature

MODELLED = (83.15, nitrogen.TEMPERATURE_RANGE[1])
"""K: from just above the nitrogen's boiling point to where its data and the antifreeze's end."""

FREEZING = (
    "Fuel crystallises on the exchanger's wall (freezing_margin is below zero). "
    "The model leaves out the deposit, which would cut the heat transfer and may block the flow."
)


class FuelLimits(NamedTuple):
    boils: Annotated[
        bool,
        Failure(
            "the fuel boils, in its bulk or on a wall, and the model holds for a liquid only: "
            "raise the fluid's pressure in [fluids]"
        ),
    ]
    freezes: Annotated[bool, Failure("the fuel freezes: it would be colder than its freezing point")]
    unknown: Annotated[
        bool,
        Failure(
            "the fuel leaves the range of temperature in which its properties are known "
            "(a fluid of [fluids] may take another min or max)"
        ),
    ]
    unmodelled: Annotated[
        bool, Failure("the fuel or the equipment is outside the range of the fuel models, −190 to 96 °C")
    ]


class WallCautions(NamedTuple):
    freezing: Annotated[bool, Caution(FREEZING)]
    no_freezing_point: Annotated[
        bool,
        Caution(
            "The fuel's freezing point is not known, so freezing_margin means nothing. "
            "Give the fluid a freezing_point, or set crystallisation_temperature."
        ),
    ]
    beyond_data: Annotated[
        bool,
        Caution(
            "The exchanger's wall is colder than the fuel's data reach. The viscosity there is taken as at their "
            "coldest point, so freezing_margin is overstated."
        ),
    ]


@compiled
def fuel_limits(fluid: Fluid, coldest: float, hottest: float, hottest_wall: float) -> FuelLimits:
    """Of a fuel whose bulk spans these temperatures. A cold wall is only warned of, so that it has a margin."""
    touched = maximum(hottest, hottest_wall)
    return FuelLimits(
        boils=touched > saturation_temperature(fluid, fluid.pressure),
        freezes=coldest < fluid.freezing_point - ROUNDING,
        unknown=(coldest < fluid.lowest - ROUNDING) | (hottest > fluid.highest + ROUNDING),
        unmodelled=(coldest < MODELLED[0] - ROUNDING) | (touched > MODELLED[1]),
    )


@compiled
def wall_cautions(fluid: Fluid, coldest_wall: float, crystallisation: float) -> WallCautions:
    return WallCautions(
        freezing=coldest_wall < crystallisation,
        no_freezing_point=crystallisation < 2.0 * ANY_TEMPERATURE[0],
        beyond_data=(coldest_wall < fluid.fitted_from) & (coldest_wall >= crystallisation),
    )
