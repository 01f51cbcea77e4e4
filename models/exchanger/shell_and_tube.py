"""`shell-and-tube`: TEMA E shells in series, rated by the Bell-Delaware method or by Kern's."""

from math import pi
from typing import Annotated, NamedTuple

from thermoq.models.correlations import bell_delaware, kern, tube_flow
from thermoq.models.correlations.arrangements import one_shell_pass
from thermoq.models.declaration import Caution, Failure, Input, Output
from thermoq.models.exchanger import data_sheets, sketches
from thermoq.models.exchanger.balance import Flow, solve
from thermoq.models.exchanger.bundle import Shell, bundle_of, longest_span
from thermoq.models.exchanger.costs import Economics, price, purchase_price
from thermoq.models.exchanger.family import exchanger_model
from thermoq.models.exchanger.performance import Cautions, Limits, Performance, assess, outside
from thermoq.models.exchanger.shell_side import Crossing, ShellErrors, crossing_of, shell_coefficient, shell_passage
from thermoq.models.exchanger.streams import HOT, SIDES, Streams
from thermoq.models.exchanger.tube_side import (
    TOO_TURBULENT,
    TRANSITIONAL,
    Bore,
    TubeErrors,
    WallLimits,
    circle,
    transitional,
    tube_coefficient,
    tube_passage,
    tube_wall,
    wall_limits,
)
from thermoq.models.kernel.maths import compiled, floor, maximum, where

METHODS = ("bell-delaware", "kern")
KERN = 1.0
TURN_LOSS = 2.5
"""Velocity heads lost in each tube pass, as in the steam heater (assumed). Kern's method takes his own 4."""
LEAST_PITCH, USUAL_PITCHES = 1.15, (1.249, 1.51)
CLOSEST_BAFFLES = 0.05
"""m, or a fifth of the shell's diameter if that is more (TEMA)."""
WIDEST_SPACING = 3.0
"""Shell diameters between baffles (our estimate)."""
LEAST_FILL, KERN_FILL = 0.15, 0.7
"""Shares of the tubes that fit, below which no method holds, and below which Kern's does not (our estimates)."""
CROSSINGS_FOR_COUNTERFLOW = 5.0
"""With fewer, or fewer than two for each transfer unit, one tube pass falls short of counterflow (our estimate)."""


class Case(NamedTuple):
    streams: Streams
    method: Annotated[
        float, Input("", "How both sides are rated", choices=METHODS, default="bell-delaware", words="rating method")
    ]
    shell_side: Annotated[
        float, Input("", "The fluid that flows in the shell", choices=SIDES, default="hot", words="fluid in the shell")
    ]
    shell: Shell
    shell_errors: ShellErrors
    tube_errors: TubeErrors
    shell_price: Annotated[float, price("Price of each shell, apart from its surface", "8000 USD", "price of a shell")]
    bundle_price: Annotated[
        float,
        price("Price of a bundle of 1 m²; a larger one goes by price_exponent", "259.2 USD", "price of the tubes"),
    ]
    economics: Economics


class Outcome(NamedTuple):
    wall: WallLimits
    crowded: Annotated[
        bool, Failure("the tubes do not fit their pitch: tube_pitch must be at least 1.15 times tube_diameter")
    ]
    too_few: Annotated[bool, Failure("the tubes do not fit the shell: it has fewer than one for each pass")]
    too_many: Annotated[
        bool,
        Failure("the tubes do not fit the shell: raise shell_diameter, or write tubes = 0 to get as many as fit"),
    ]
    no_baffle: Annotated[bool, Failure("no baffle fits: baffle_spacing must be at most half of tube_length")]
    no_bundle: Annotated[
        bool, Failure("the tubes fill under 15 % of the shell, so its fluid would pass them by: lower shell_diameter")
    ]
    no_crossflow: Annotated[
        bool,
        Failure(
            "the baffles are over three shell diameters apart, so the flow runs along the tubes and not across them"
        ),
    ]
    performance: Performance
    tube_count: Annotated[float, Output("", "Tubes in each shell", words="number of tubes")]
    baffle_count: Annotated[float, Output("", "Baffles in each shell", words="number of baffles")]
    pitch: Annotated[float, Output("m", "Distance between the centres of neighbouring tubes", shown="mm")]
    spacing_ratio: Annotated[
        float,
        Output(
            "",
            "Baffle spacing over the shell's diameter; 0.2 to 1 is usual",
            words="baffle spacing over shell diameter",
        ),
    ]
    span_ratio: Annotated[
        float,
        Output(
            "",
            "Longest unsupported span of a tube, over TEMA's limit for steel",
            words="unsupported span over its limit",
        ),
    ]
    limits: Limits
    cautions: Cautions
    transitional: Annotated[bool, TRANSITIONAL]
    too_turbulent: Annotated[bool, TOO_TURBULENT]
    shell_range: Annotated[
        bool,
        Caution(
            "The Reynolds number in the shell is outside the method's range: "
            "1 to 100 000 for Bell-Delaware, 2000 to 1 000 000 for Kern."
        ),
    ]
    long_span: Annotated[
        bool,
        Caution(
            "The tubes' unsupported span is longer than TEMA allows (span_ratio is over 1): they may sag or vibrate."
        ),
    ]
    odd_spacing: Annotated[
        bool,
        Caution(
            "The baffles are closer than 50 mm or a fifth of the shell's diameter, or further apart than its diameter. "
            "The method is unreliable there: hold spacing_ratio between 0.2 and 1."
        ),
    ]
    odd_pitch: Annotated[
        bool,
        Caution(
            "The pitch is outside 1.25 to 1.5 tube diameters, which is what is built and what the methods rest on."
        ),
    ]
    leaky: Annotated[
        bool, Caution("More of the shell's flow leaks past the baffles or round the bundle than Bell's charts cover.")
    ]
    half_empty: Annotated[
        bool,
        Caution("The tubes fill under 70 % of the shell, which Kern's method ignores: it overstates the coefficient."),
    ]
    other_cut: Annotated[bool, Caution("Kern's method holds for a baffle_cut of 25 %, and ignores any other.")]
    odd_passes: Annotated[
        bool,
        Caution("An odd number of tube passes is seldom built. Its correction factor is taken as that of an even one."),
    ]
    few_crossings: Annotated[
        bool,
        Caution("With one tube pass and so few baffles the flow is not quite counterflow, so the duty is overstated."),
    ]


class Exchanger(NamedTuple):
    hot_outside: bool
    shells: float
    one_pass: bool
    bore: Bore
    crossing: Crossing


@compiled
def _coefficients(exchanger: Exchanger, hot: Flow, cold: Flow) -> tuple[float, float]:
    outer = shell_coefficient(exchanger.crossing, where(exchanger.hot_outside, hot, cold))
    inner = tube_coefficient(exchanger.bore, where(exchanger.hot_outside, cold, hot))
    return where(exchanger.hot_outside, outer, inner), where(exchanger.hot_outside, inner, outer)


@compiled
def _arrangement(exchanger: Exchanger, conductance: float, hot_rate: float, cold_rate: float) -> float:
    in_series = exchanger.shells * one_shell_pass(conductance / exchanger.shells, hot_rate, cold_rate)
    return where(exchanger.one_pass, conductance, in_series)


@compiled
def rate_shell_and_tube(case: Case) -> Outcome:
    shell, bundle = case.shell, bundle_of(case.shell)
    hot_outside, by_kern, passes = case.shell_side == HOT, case.method == KERN, shell.tube_passes
    inner = shell.tube_diameter - 2.0 * shell.tube_wall_thickness
    section, turn_loss = circle(inner) * bundle.tubes / passes, where(by_kern, kern.RETURN_LOSS, TURN_LOSS)
    bore = Bore(inner, section, shell.tube_length / inner, passes * shell.shells, turn_loss, by_kern, case.tube_errors)
    crossing = crossing_of(shell, bundle, by_kern, case.shell_errors)
    area = shell.shells * bundle.tubes * pi * shell.tube_diameter * shell.tube_length
    wall = tube_wall(area, shell.tube_diameter, inner, case.streams.wall_conductivity, hot_outside)
    exchanger = Exchanger(hot_outside, shell.shells, passes == 1.0, bore, crossing)
    balance = solve(_coefficients, _arrangement, exchanger, wall, case.streams)

    across = shell_passage(shell, bundle, crossing, where(hot_outside, balance.hot, balance.cold))
    along = tube_passage(bore, where(hot_outside, balance.cold, balance.hot))
    capital = purchase_price(case.economics, shell.shells, area, case.shell_price, case.bundle_price)
    hot_way, cold_way = where(hot_outside, across, along), where(hot_outside, along, across)
    performance, limits, cautions = assess(case.streams, wall, balance, hot_way, cold_way, case.economics, capital)

    pitch_ratio, spacing_ratio = bundle.pitch / shell.tube_diameter, shell.baffle_spacing / shell.shell_diameter
    # A tube in the window is held by every second baffle.
    span = bundle.end_spacing + where(bundle.baffles > 1.0, shell.baffle_spacing, bundle.end_spacing)
    span_ratio = span / longest_span(shell.tube_diameter)
    head = case.streams.hot_inlet_temperature - case.streams.cold_inlet_temperature
    units = performance.effectiveness * head / performance.mean_temperature_difference
    crossings = shell.shells * (bundle.baffles + 1.0)
    by_bell = case.method != KERN
    return Outcome(
        wall=wall_limits(shell.tube_diameter, shell.tube_wall_thickness, case.streams),
        crowded=pitch_ratio < LEAST_PITCH,
        too_few=(bundle.tubes < passes) | (bundle.room < 1.0),
        too_many=bundle.tubes > bundle.most_tubes,
        no_baffle=bundle.baffles < 1.0,
        no_bundle=bundle.tubes < LEAST_FILL * bundle.room,
        no_crossflow=spacing_ratio > WIDEST_SPACING,
        performance=performance,
        tube_count=bundle.tubes,
        baffle_count=bundle.baffles,
        pitch=bundle.pitch,
        spacing_ratio=spacing_ratio,
        span_ratio=span_ratio,
        limits=limits,
        cautions=cautions,
        transitional=transitional(along.reynolds),
        too_turbulent=along.reynolds > tube_flow.MOST_REYNOLDS,
        shell_range=(by_kern & outside(across.reynolds, kern.SHELL_REYNOLDS_RANGE))
        | (by_bell & outside(across.reynolds, bell_delaware.REYNOLDS_RANGE)),
        long_span=span_ratio > 1.0 + 1e-6,
        odd_spacing=outside(spacing_ratio, (0.1999, 1.0001)) | (shell.baffle_spacing < CLOSEST_BAFFLES),
        odd_pitch=outside(pitch_ratio, USUAL_PITCHES),
        leaky=by_bell
        & ((crossing.leakage > bell_delaware.MOST_LEAKAGE) | (crossing.bypass > bell_delaware.MOST_BYPASS)),
        half_empty=by_kern & (bundle.tubes < KERN_FILL * bundle.room),
        other_cut=by_kern & (abs(shell.baffle_cut - 0.25) > 0.005),
        odd_passes=(passes > 1.0) & (passes != 2.0 * floor(0.5 * passes)),
        few_crossings=exchanger.one_pass & (crossings < maximum(CROSSINGS_FOR_COUNTERFLOW, 2.0 * units)),
    )


MODEL = exchanger_model(
    "shell-and-tube",
    rate_shell_and_tube,
    title="Shell-and-tube exchanger between two fluids",
    source="Bell-Delaware, after Taborek (HEDH, 1983), and Gnielinski; or Kern, Process Heat Transfer, 1950",
    sketch=sketches.shell_and_tube,
    construction=data_sheets.shell_and_tube,
)
