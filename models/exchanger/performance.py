"""What every exchanger gives, warns of and refuses, once its heat balance and its friction are known."""

from typing import Annotated, NamedTuple

from thermoq.models.correlations.tube_flow import PRANDTL_RANGE
from thermoq.models.declaration import Caution, Failure, Output
from thermoq.models.exchanger.balance import Balance, Wall
from thermoq.models.exchanger.costs import Costs, Economics, costs
from thermoq.models.exchanger.streams import FluidLimits, Streams, excursion
from thermoq.models.kernel.maths import compiled, maximum, sqrt, where
from thermoq.models.properties.fluid import Fluid, density, fluidity

LEAST_CORRECTION = 0.75
MOST_GAS_LOSS = 0.25
"""The share of its pressure that a gas may lose. Beyond it, the gas's acceleration, which is left out, matters."""
MOST_MOMENTUM = 0.25
"""ρv²/p of a gas, which is γ·Mach²: about Mach 0.4."""
MOST_DROP = 5e6
"""Pa. No exchanger is built to lose more, and friction would warm the liquid by kelvins."""
MOST_THICKENING = 5.0
"""The change in viscosity from inlet to outlet beyond which one mean coefficient may be 10 % out (our estimate)."""
NEARLY_IDEAL = 1e6
"""Pa, up to which a gas's properties are scaled from another pressure without a warning."""


class Passage(NamedTuple):
    """A stream's way through the exchanger, in terms that do not depend on its density."""

    mass_flux: float
    reynolds: float
    loss: float
    """The pressure drop times the density."""
    slowest: float
    """The velocity below which a liquid fouls this passage quickly, m/s."""
    most_momentum: float
    """The ρv² above which it erodes or shakes, Pa."""


class Hydraulics(NamedTuple):
    velocity: float
    pressure_drop: float
    power: float
    choked: bool
    slow: bool
    fast: bool
    rescaled: bool


def _temperature(meaning: str) -> Output:
    return Output("K", meaning, shown="°C")


def _coefficient(meaning: str, words: str) -> Output:
    return Output("W/(m^2*K)", meaning, shown="W/(m²·K)", words=words)


def _drop(side: str) -> Output:
    return Output(
        "Pa",
        f"Pressure that the {side} fluid loses",
        shown="kPa",
        difference=True,
        words=f"pressure drop on the {side} side",
    )


class Performance(NamedTuple):
    duty: Annotated[float, Output("W", "Heat that passes, with the fouling", shown="kW", words="heat duty")]
    area: Annotated[
        float, Output("m^2", "Heat transfer surface: the outside of tubes, or the corrugated face of plates")
    ]
    hot_outlet_temperature: Annotated[float, _temperature("Temperature at which the hot fluid leaves")]
    cold_outlet_temperature: Annotated[float, _temperature("Temperature at which the cold fluid leaves")]
    overall_coefficient: Annotated[
        float, _coefficient("Overall coefficient on `area`, with the fouling", "overall coefficient")
    ]
    clean_coefficient: Annotated[
        float, _coefficient("The same without the fouling, at the same temperatures", "clean coefficient")
    ]
    hot_coefficient: Annotated[
        float, _coefficient("Film coefficient of the hot fluid, on its own surface", "hot film coefficient")
    ]
    cold_coefficient: Annotated[
        float, _coefficient("Film coefficient of the cold fluid, on its own surface", "cold film coefficient")
    ]
    hot_pressure_drop: Annotated[float, _drop("hot")]
    cold_pressure_drop: Annotated[float, _drop("cold")]
    hot_velocity: Annotated[float, Output("m/s", "Mean velocity of the hot fluid; in a shell, across the bundle")]
    cold_velocity: Annotated[float, Output("m/s", "Mean velocity of the cold fluid; in a shell, across the bundle")]
    hot_reynolds: Annotated[
        float,
        Output("", "Reynolds number of the hot fluid, as its correlation defines it", words="hot Reynolds number"),
    ]
    cold_reynolds: Annotated[
        float,
        Output("", "Reynolds number of the cold fluid, as its correlation defines it", words="cold Reynolds number"),
    ]
    hot_wall_temperature: Annotated[float, _temperature("Mean temperature of the surface that the hot fluid touches")]
    cold_wall_temperature: Annotated[float, _temperature("Mean temperature of the surface that the cold fluid touches")]
    coldest_wall_temperature: Annotated[
        float, _temperature("Coldest surface that the hot fluid touches, with no deposit")
    ]
    hottest_wall_temperature: Annotated[
        float, _temperature("Hottest surface that the cold fluid touches, with no deposit")
    ]
    effectiveness: Annotated[
        float, Output("", "The larger change of temperature, over the difference between the inlets")
    ]
    correction_factor: Annotated[float, Output("", "F: the mean temperature difference over that of counterflow")]
    mean_temperature_difference: Annotated[
        float, Output("K", "Logarithmic mean temperature difference, times F", difference=True)
    ]
    costs: Costs


class Limits(NamedTuple):
    fluids: FluidLimits
    choked: Annotated[
        bool,
        Failure(
            "a gas loses more than a quarter of its pressure, or passes Mach 0.4: "
            "widen its passage, or raise its hot_pressure or cold_pressure"
        ),
    ]
    blocked: Annotated[
        bool, Failure("a stream loses more than 50 bar of pressure: its passage is far too small for its flow")
    ]
    unsettled: Annotated[
        bool, Failure("the temperatures do not settle, as happens when a flow is on the edge of turbulence")
    ]


class Cautions(NamedTuple):
    crossed: Annotated[
        bool,
        Caution(
            "The correction_factor is under 0.75: much of the surface does little, and the duty is sensitive to small "
            "errors. Use an arrangement nearer to counterflow, such as more shells in series."
        ),
    ]
    slow: Annotated[
        bool, Caution("A liquid flows so slowly that it may foul more than is allowed for. See the velocities.")
    ]
    fast: Annotated[
        bool, Caution("A stream flows so fast that it may erode the metal or shake the tubes. See the velocities.")
    ]
    local_change: Annotated[
        bool,
        Caution(
            "At one end, a clean wall would boil, condense or freeze the fluid that touches it, which the model leaves "
            "out. See hottest_wall_temperature and coldest_wall_temperature."
        ),
    ]
    wall_unknown: Annotated[
        bool,
        Caution(
            "A wall is outside its fluid's range of temperature, so the viscosity there is that at the range's end."
        ),
    ]
    thickening: Annotated[
        bool,
        Caution(
            "A fluid's viscosity changes more than fivefold from inlet to outlet, so one mean coefficient is rough. "
            "Rate the exchanger in two or more parts to check it."
        ),
    ]
    prandtl: Annotated[bool, Caution("A fluid's Prandtl number is outside 0.5 to 2000, the range of the correlations.")]
    rescaled: Annotated[
        bool,
        Caution(
            "A gas above 10 bar is scaled as an ideal gas from another pressure. "
            "Define it in [fluids] at its own pressure."
        ),
    ]


@compiled
def _hydraulics(fluid: Fluid, mass_flow: float, pressure: float, mean: float, passage: Passage) -> Hydraulics:
    """A gas thins as it goes: p₁² − p₂² = 2·p₁·Δp, where Δp is the loss at the inlet's pressure."""
    gas, at_inlet = fluid.gas == 1.0, density(fluid, mean, pressure)
    left = where(gas, sqrt(maximum(1.0 - 2.0 * passage.loss / (at_inlet * pressure), 0.0)), 1.0)
    mean_density = 0.5 * (1.0 + left) * at_inlet
    velocity, drop = passage.mass_flux / mean_density, passage.loss / mean_density
    momentum = passage.mass_flux * velocity
    elsewhere = abs(pressure - fluid.pressure) > 0.2 * fluid.pressure
    return Hydraulics(
        velocity,
        drop,
        power=drop * mass_flow / mean_density,
        choked=gas & ((left < 1.0 - MOST_GAS_LOSS) | (momentum > MOST_MOMENTUM * pressure)),
        slow=(fluid.gas == 0.0) & (velocity < passage.slowest),
        fast=momentum > passage.most_momentum,
        rescaled=gas & elsewhere & (maximum(pressure, fluid.pressure) > NEARLY_IDEAL),
    )


@compiled
def _thickens(fluid: Fluid, first: float, second: float) -> bool:
    ratio = fluidity(fluid, first) / fluidity(fluid, second)
    return (ratio > MOST_THICKENING) | (ratio < 1 / MOST_THICKENING)


@compiled
def outside(value: float, span: tuple[float, float]) -> bool:
    return (value < span[0]) | (value > span[1])


@compiled
def assess(
    streams: Streams,
    wall: Wall,
    balance: Balance,
    hot_way: Passage,
    cold_way: Passage,
    economics: Economics,
    capital: float,
) -> tuple[Performance, Limits, Cautions]:
    at, hot_fluid, cold_fluid = balance.temperatures, streams.hot_fluid, streams.cold_fluid
    hot_inlet, cold_inlet = streams.hot_inlet_temperature, streams.cold_inlet_temperature
    hot = _hydraulics(hot_fluid, streams.hot_flow, streams.hot_pressure, at.hot_mean, hot_way)
    cold = _hydraulics(cold_fluid, streams.cold_flow, streams.cold_pressure, at.cold_mean, cold_way)
    hot_share = wall.hot_scale / (balance.hot_coefficient * balance.clean_resistance)
    cold_share = wall.cold_scale / (balance.cold_coefficient * balance.clean_resistance)
    coldest = at.hot_outlet - hot_share * (at.hot_outlet - cold_inlet)
    hottest = at.cold_outlet + cold_share * (hot_inlet - at.cold_outlet)
    performance = Performance(
        duty=balance.duty,
        area=wall.area,
        hot_outlet_temperature=at.hot_outlet,
        cold_outlet_temperature=at.cold_outlet,
        overall_coefficient=1.0 / balance.resistance,
        clean_coefficient=1.0 / balance.clean_resistance,
        hot_coefficient=balance.hot_coefficient,
        cold_coefficient=balance.cold_coefficient,
        hot_pressure_drop=hot.pressure_drop,
        cold_pressure_drop=cold.pressure_drop,
        hot_velocity=hot.velocity,
        cold_velocity=cold.velocity,
        hot_reynolds=hot_way.reynolds,
        cold_reynolds=cold_way.reynolds,
        hot_wall_temperature=at.hot_wall,
        cold_wall_temperature=at.cold_wall,
        coldest_wall_temperature=coldest,
        hottest_wall_temperature=hottest,
        effectiveness=maximum(hot_inlet - at.hot_outlet, at.cold_outlet - cold_inlet) / (hot_inlet - cold_inlet),
        correction_factor=balance.correction_factor,
        mean_temperature_difference=balance.duty * balance.resistance / wall.area,
        costs=costs(economics, capital, hot.power + cold.power),
    )
    hot_side = excursion(hot_fluid, streams.hot_pressure, at.hot_outlet, hot_inlet, at.hot_wall)
    cold_side = excursion(cold_fluid, streams.cold_pressure, cold_inlet, at.cold_outlet, at.cold_wall)
    limits = Limits(
        FluidLimits(*(hot_side[:] + cold_side[:])),
        choked=hot.choked | cold.choked,
        blocked=maximum(hot.pressure_drop, cold.pressure_drop) > MOST_DROP,
        unsettled=balance.unsettled,
    )
    cold_end = excursion(hot_fluid, streams.hot_pressure, coldest, coldest, coldest)
    hot_end = excursion(cold_fluid, streams.cold_pressure, hottest, hottest, hottest)
    cautions = Cautions(
        crossed=balance.correction_factor < LEAST_CORRECTION,
        slow=(hot.slow & (streams.hot_fouling > 0.0)) | (cold.slow & (streams.cold_fouling > 0.0)),
        fast=hot.fast | cold.fast,
        local_change=cold_end.freezes | cold_end.condenses | hot_end.boils,
        wall_unknown=(at.hot_wall < hot_fluid.fitted_from) | (at.cold_wall > cold_fluid.fitted_to),
        thickening=_thickens(hot_fluid, hot_inlet, at.hot_outlet) | _thickens(cold_fluid, cold_inlet, at.cold_outlet),
        prandtl=outside(balance.hot.prandtl, PRANDTL_RANGE) | outside(balance.cold.prandtl, PRANDTL_RANGE),
        rescaled=hot.rescaled | cold.rescaled,
    )
    return performance, limits, cautions
