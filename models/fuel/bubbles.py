"""The antifreeze's side of a coil in a bath that nitrogen bubbles through."""

from typing import Annotated, NamedTuple

from thermoq.models.correlations import bubbled_bath
from thermoq.models.correlations.bubbled_bath import (
    BATH_RANGE,
    DECKWER_EXPONENT,
    GROUP_RANGE,
    MOST_GAS_VELOCITY,
    VOLUME_RATIO_RANGE,
)
from thermoq.models.correlations.natural_convection import rayleigh
from thermoq.models.declaration import PRINTED, Caution, Input, Plausible
from thermoq.models.fuel.coiled_tube import Coils, Film, buoyant_film, outside
from thermoq.models.kernel.maths import compiled, negate, where
from thermoq.models.properties import nitrogen
from thermoq.models.properties.liquid import antifreeze_at

DECKWER = 1.0


class Bubbles(NamedTuple):
    bath_correlation: Annotated[
        float,
        Input(
            "",
            "Correlation outside the coil: the one measured on a coil in antifreeze, or Deckwer's for bubble columns",
            choices=("coil", "deckwer"),
            default="coil",
        ),
    ]
    correlation_factor: Annotated[
        float,
        Input(
            "",
            "C in Nu = C·(Ra·V_a/V_g)^n",
            default=2.2,
            within=(0.1, 30.0),
            plausible=Plausible(1.6, 2.8, "Our estimate, which gives the same order as Deckwer's correlation"),
        ),
    ]
    correlation_exponent: Annotated[
        float,
        Input(
            "",
            "n in Nu = C·(Ra·V_a/V_g)^n",
            default=0.25,
            within=(0.05, 0.5),
            plausible=Plausible(0.22, 0.28, "Our estimate: laminar natural convection has 0.25"),
        ),
    ]
    antifreeze_gas_ratio: Annotated[
        float,
        Input(
            "",
            "V_a/V_g, the volume of antifreeze over that of gas in the vessel",
            default=2.0,
            within=(0.5, 20.0),
            origin=PRINTED,
            plausible=Plausible(1.74, 2.37, "The range in the paper's tests"),
        ),
    ]
    bath_cross_section: Annotated[
        float,
        Input(
            "m^2",
            "Area through which the gas rises, for Deckwer's correlation",
            default="1 m²",
            within=("0.01 m²", "20 m²"),
            plausible=Plausible(0.7, 1.5, "From a tall vessel to a squat one", relative=True),
        ),
    ]


class BubbleCautions(NamedTuple):
    assumed: Annotated[
        bool,
        Caution(
            "The coefficient outside the coil rests on an assumed C and n (correlation_factor and "
            "correlation_exponent), and may differ from the published values."
        ),
    ]
    unmeasured_bath: Annotated[
        bool, Caution("The bath is outside −30 to 20 °C, the range in which the coil correlation was measured.")
    ]
    unmeasured_group: Annotated[
        bool,
        Caution(
            "The coil correlation is used outside the range in which it was measured: "
            "Ra·V_a/V_g of 25 000 to 460 000, and V_a/V_g of 1.74 to 2.37."
        ),
    ]
    churning: Annotated[
        bool,
        Caution(
            "The gas rises through the bath faster than 0.1 m/s, where Deckwer's correlation "
            "overstates the coefficient."
        ),
    ]


@compiled
def _heat_per_velocity(bubbles: Bubbles, bath: float) -> float:
    """The coil's heat, W, that boils off enough gas to rise at 1 m/s."""
    return bubbles.bath_cross_section * nitrogen.gas_density(bath) * nitrogen.heat_taken(bath)


@compiled
def bubbled_film(bubbles: Bubbles, coils: Coils, area: float, bath: float) -> Film:
    liquid, scale = antifreeze_at(bath), coils.tubes.bath_coefficient_multiplier
    group = rayleigh(liquid, 1.0, coils.diameter) * bubbles.antifreeze_gas_ratio
    factor, exponent = bubbles.correlation_factor, bubbles.correlation_exponent
    measured = bubbled_bath.coil_in_antifreeze(liquid, group, coils.diameter, factor, exponent)
    column = Film(scale * bubbled_bath.deckwer(liquid, 1.0), _heat_per_velocity(bubbles, bath), DECKWER_EXPONENT)
    return where(bubbles.bath_correlation == DECKWER, column, buoyant_film(scale * measured, exponent, area))


@compiled
def bubble_group(bubbles: Bubbles, coils: Coils, bath: float, wall_excess: float) -> float:
    """Ra·V_a/V_g, with the tube's outside `wall_excess` kelvin above the bath."""
    return rayleigh(antifreeze_at(bath), wall_excess, coils.diameter) * bubbles.antifreeze_gas_ratio


@compiled
def bubble_cautions(
    bubbles: Bubbles, coils: Coils, bath: float, most_heat: float, one_excess: float, other_excess: float
) -> BubbleCautions:
    """Over an operation in which the tube's outside goes from one excess over the bath to the other."""
    measured = bubbles.bath_correlation != DECKWER
    per_kelvin = bubble_group(bubbles, coils, bath, 1.0)
    beyond = outside(per_kelvin * one_excess, GROUP_RANGE) | outside(per_kelvin * other_excess, GROUP_RANGE)
    return BubbleCautions(
        assumed=measured,
        unmeasured_bath=measured & outside(bath, BATH_RANGE),
        unmeasured_group=measured & (beyond | outside(bubbles.antifreeze_gas_ratio, VOLUME_RATIO_RANGE)),
        churning=negate(measured) & (most_heat > MOST_GAS_VELOCITY * _heat_per_velocity(bubbles, bath)),
    )
