"""The two streams, which every exchanger declares alike, and the limits of their fluids."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import Failure, Input, Order, Plausible, Preset
from thermoq.models.fluid_choice import ANY_TEMPERATURE, fluid_choice
from thermoq.models.kernel.maths import compiled, maximum, minimum
from thermoq.models.properties.builtin_fluids import FLUIDS
from thermoq.models.properties.fluid import ROUNDING, Fluid, saturation_temperature

HOT_IS_HOTTER = Order("cold_inlet_temperature", "hot_inlet_temperature", "the hot stream must enter hotter")
SIDES = ("hot", "cold")
HOT = 0.0


def multiplier(of: str, low: float, high: float, reason: str) -> Input:
    plausible = Plausible(low, high, reason)
    return Input(
        "", f"Multiplies the {of}", default=1.0, within=(0.2, 5.0), plausible=plausible, words=f"error in the {of}"
    )


def _fluid(side: str) -> Input:
    meaning = f"The {side} fluid: a built-in one, or one from [fluids]"
    return fluid_choice(meaning, FLUIDS, default="water", sets=((f"{side}_pressure", "pressure"),))


def _flow(side: str, default: str) -> Input:
    return Input("kg/s", f"Mass flow of the {side} fluid", default=default, within=(1e-4, 5000.0))


def _inlet(side: str, default: str) -> Input:
    return Input("K", f"Temperature at which the {side} fluid enters", default=default, within=ANY_TEMPERATURE)


def _pressure(side: str) -> Input:
    return Input(
        "Pa",
        f"Absolute pressure of the {side} fluid: of a gas at its inlet, of a liquid at its outlet",
        default=Preset(f"{side}_fluid", {name: fluid.pressure for name, fluid in FLUIDS.items()}),
        within=("1 kPa", "100 MPa"),
        shown="bar",
    )


def _fouling(side: str) -> Input:
    return Input(
        "m^2*K/W",
        f"Resistance of the deposit that the {side} fluid leaves, on its own surface",
        default="2e-4 m²·K/W",
        within=(0.0, 0.02),
        plausible=Plausible(
            0.25, 2.0, "Our estimate: from treated water to river water or a light oil.", relative=True
        ),
        words=f"fouling on the {side} side",
    )


class Streams(NamedTuple):
    hot_fluid: Annotated[Fluid, _fluid("hot")]
    hot_flow: Annotated[float, _flow("hot", "10 kg/s")]
    hot_inlet_temperature: Annotated[float, _inlet("hot", "80 °C")]
    hot_pressure: Annotated[float, _pressure("hot")]
    hot_fouling: Annotated[float, _fouling("hot")]
    cold_fluid: Annotated[Fluid, _fluid("cold")]
    cold_flow: Annotated[float, _flow("cold", "15 kg/s")]
    cold_inlet_temperature: Annotated[float, _inlet("cold", "20 °C")]
    cold_pressure: Annotated[float, _pressure("cold")]
    cold_fouling: Annotated[float, _fouling("cold")]
    wall_conductivity: Annotated[
        float,
        Input(
            "W/(m*K)",
            "Thermal conductivity of the wall between the fluids; the default is carbon steel's",
            default="50 W/(m·K)",
            within=(0.1, 1e6),
            plausible=Plausible(0.85, 1.1, "Our estimate of the spread among grades of one steel.", relative=True),
        ),
    ]


def _boils(side: str) -> Failure:
    return Failure(
        f"the {side} fluid boils, in its bulk or on the wall, and the model holds for one phase only: "
        f"raise {side}_pressure, or the fluid's pressure in [fluids]"
    )


def _condenses(side: str) -> Failure:
    return Failure(f"the {side} fluid condenses, in its bulk or on the wall, and the model holds for one phase only")


def _freezes(side: str) -> Failure:
    return Failure(f"the {side} fluid freezes, in its bulk or on the wall")


def _unknown(side: str) -> Failure:
    return Failure(
        f"the {side} fluid enters or leaves outside the range of temperature in which its properties are known "
        "(a fluid of [fluids] may take another min, max or phase)"
    )


class FluidLimits(NamedTuple):
    hot_boils: Annotated[bool, _boils("hot")]
    hot_condenses: Annotated[bool, _condenses("hot")]
    hot_freezes: Annotated[bool, _freezes("hot")]
    hot_unknown: Annotated[bool, _unknown("hot")]
    cold_boils: Annotated[bool, _boils("cold")]
    cold_condenses: Annotated[bool, _condenses("cold")]
    cold_freezes: Annotated[bool, _freezes("cold")]
    cold_unknown: Annotated[bool, _unknown("cold")]


class Excursion(NamedTuple):
    boils: bool
    condenses: bool
    freezes: bool
    unknown: bool


@compiled
def excursion(fluid: Fluid, pressure: float, coldest: float, hottest: float, wall: float) -> Excursion:
    """Which limits a stream passes, whose bulk spans these temperatures and touches this wall."""
    saturation, low, high = saturation_temperature(fluid, pressure), minimum(coldest, wall), maximum(hottest, wall)
    return Excursion(
        boils=(fluid.gas == 0.0) & (high > saturation),
        condenses=(fluid.gas == 1.0) & (low < saturation),
        freezes=low < fluid.freezing_point - ROUNDING,
        unknown=(coldest < fluid.lowest - ROUNDING) | (hottest > fluid.highest + ROUNDING),
    )
