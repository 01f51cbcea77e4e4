"""`double-pipe`: hairpins in series, in one bank or several, in counterflow."""

from math import pi
from typing import Annotated, NamedTuple

from thermoq.models.correlations import annulus, kern, tube_flow
from thermoq.models.correlations.arrangements import divided_stream
from thermoq.models.declaration import Caution, Failure, Input, Output
from thermoq.models.exchanger import data_sheets, sketches
from thermoq.models.exchanger.balance import WALL_EXPONENT, Flow, solve
from thermoq.models.exchanger.costs import Economics, price, purchase_price
from thermoq.models.exchanger.family import exchanger_model
from thermoq.models.exchanger.performance import Cautions, Limits, Passage, Performance, assess
from thermoq.models.exchanger.streams import HOT, SIDES, Streams, multiplier
from thermoq.models.exchanger.tube_side import (
    MOST_MOMENTUM,
    SLOWEST,
    TOO_TURBULENT,
    TRANSITIONAL,
    Bore,
    TubeErrors,
    WallLimits,
    circle,
    friction_at_wall,
    transitional,
    tube_coefficient,
    tube_passage,
    tube_wall,
    wall_limits,
)
from thermoq.models.kernel.maths import any_of, compiled, negate, where

METHODS = ("gnielinski", "kern")
KERN = 1.0
DIVISIONS = ("both", "tube", "annulus")
BOTH, TUBE, ANNULUS = 0.0, 1.0, 2.0
BEND_LOSS = 0.5
"""Velocity heads that the inner pipe loses for each leg, in its return bend (assumed). Kern leaves them out."""
TEE_LOSS, KERN_TEE_LOSS = 1.5, 0.5
"""The same for the annulus, in its tees (assumed); Kern takes one for each hairpin."""
LEAST_GAP = 1.5e-3
"""m. A narrower annulus cannot be kept concentric (our estimate)."""
LONGEST_LEG = 6.1
"""m: 20 ft. In a longer one the inner pipe sags, unless it is supported (our estimate)."""


class Hairpins(NamedTuple):
    hairpins: Annotated[float, Input("", "Hairpins in series in each bank", default=4, within=(1, 100), whole=True)]
    banks: Annotated[float, Input("", "Equal banks of hairpins", default=1, within=(1, 100), whole=True)]
    divided: Annotated[
        float,
        Input(
            "",
            "The streams that are divided among the banks; another passes through them in series",
            choices=DIVISIONS,
            default="both",
            words="streams divided among the banks",
        ),
    ]
    leg_length: Annotated[
        float, Input("m", "Length of each of a hairpin's two legs", default="6 m", within=("0.2 m", "15 m"))
    ]
    tube_diameter: Annotated[
        float, Input("m", "Outer diameter of the inner pipe", default="42.2 mm", within=("6 mm", "220 mm"))
    ]
    tube_wall_thickness: Annotated[
        float, Input("m", "Thickness of the inner pipe's wall", default="3.56 mm", within=("0.3 mm", "15 mm"))
    ]
    annulus_diameter: Annotated[
        float,
        Input(
            "m",
            "Inner diameter of the outer pipe",
            default="62.7 mm",
            within=("10 mm", "400 mm"),
            words="bore of the outer pipe",
        ),
    ]


class AnnulusErrors(NamedTuple):
    annulus_coefficient_multiplier: Annotated[
        float,
        multiplier(
            "annulus coefficient",
            0.8,
            1.2,
            "Our estimate: wider than a tube's, since the pipes are never quite concentric.",
        ),
    ]
    annulus_pressure_drop_multiplier: Annotated[
        float, multiplier("annulus pressure drop", 0.85, 1.4, "Our estimate, for rough pipe and for the maker's tees.")
    ]


class Case(NamedTuple):
    streams: Streams
    method: Annotated[
        float, Input("", "How both sides are rated", choices=METHODS, default="gnielinski", words="rating method")
    ]
    annulus_side: Annotated[
        float,
        Input("", "The fluid that flows in the annulus", choices=SIDES, default="hot", words="fluid in the annulus"),
    ]
    pipes: Hairpins
    annulus_errors: AnnulusErrors
    tube_errors: TubeErrors
    hairpin_price: Annotated[
        float, price("Price of each hairpin, apart from its surface", "600 USD", "price of a hairpin")
    ]
    pipe_price: Annotated[
        float,
        price(
            "Price of both pipes for a hairpin of 1 m²; a larger one goes by price_exponent",
            "500 USD",
            "price of the pipes",
        ),
    ]
    economics: Economics


class Outcome(NamedTuple):
    wall: WallLimits
    no_gap: Annotated[
        bool,
        Failure(
            "the inner pipe does not fit the outer: annulus_diameter must be at least 3 mm more than tube_diameter"
        ),
    ]
    performance: Performance
    hairpin_count: Annotated[float, Output("", "Hairpins in all the banks", words="number of hairpins")]
    limits: Limits
    cautions: Cautions
    transitional: Annotated[bool, TRANSITIONAL]
    too_turbulent: Annotated[bool, TOO_TURBULENT]
    long_span: Annotated[
        bool,
        Caution(
            "The unsupported span is over 6.1 m (20 ft): the inner pipe may sag and spoil the flow in the annulus."
        ),
    ]


class Exchanger(NamedTuple):
    hot_outside: bool
    pipes: Hairpins
    bore: Bore
    shape: annulus.Annulus
    section: float
    """Of all the annuli that share the stream."""
    diameter: float
    """On which the annulus's coefficient is reckoned: the hydraulic one, or Kern's on the heated perimeter."""
    errors: AnnulusErrors


@compiled
def _annulus_coefficient(exchanger: Exchanger, flow: Flow) -> float:
    diameter, by_kern = exchanger.diameter, exchanger.bore.by_kern
    reynolds = flow.mass_flow * diameter / (exchanger.section * flow.viscosity)
    nusselt = 0.0 * reynolds
    if any_of(negate(by_kern)):
        nusselt = annulus.nusselt(reynolds, flow.prandtl, exchanger.shape)
    if any_of(by_kern):
        by_his_chart = kern.tube_nusselt(reynolds, flow.prandtl, exchanger.pipes.leg_length / diameter)
        nusselt = where(by_kern, by_his_chart, nusselt)
    at_wall: float = flow.viscosity_ratio**WALL_EXPONENT
    return exchanger.errors.annulus_coefficient_multiplier * at_wall * nusselt * flow.conductivity / diameter


@compiled
def _annulus_passage(exchanger: Exchanger, flow: Flow, legs: float) -> Passage:
    pipes, by_kern, mass_flux = exchanger.pipes, exchanger.bore.by_kern, flow.mass_flow / exchanger.section
    reynolds = mass_flux * (pipes.annulus_diameter - pipes.tube_diameter) / flow.viscosity
    friction = where(by_kern, kern.tube_friction(reynolds), annulus.friction_factor(reynolds, exchanger.shape))
    along = friction * friction_at_wall(flow, reynolds, by_kern) * exchanger.shape.slenderness
    heads = legs * (along + where(by_kern, KERN_TEE_LOSS, TEE_LOSS))
    loss = exchanger.errors.annulus_pressure_drop_multiplier * heads * 0.5 * mass_flux**2
    return Passage(mass_flux, reynolds, loss, SLOWEST, MOST_MOMENTUM)


@compiled
def _coefficients(exchanger: Exchanger, hot: Flow, cold: Flow) -> tuple[float, float]:
    outer = _annulus_coefficient(exchanger, where(exchanger.hot_outside, hot, cold))
    inner = tube_coefficient(exchanger.bore, where(exchanger.hot_outside, cold, hot))
    return where(exchanger.hot_outside, outer, inner), where(exchanger.hot_outside, inner, outer)


@compiled
def _arrangement(exchanger: Exchanger, conductance: float, hot_rate: float, cold_rate: float) -> float:
    pipes = exchanger.pipes
    uneven = (pipes.divided != BOTH) & (pipes.banks > 1.0)
    if any_of(uneven):
        hot_divided = where(exchanger.hot_outside, pipes.divided == ANNULUS, pipes.divided == TUBE)
        divided, whole = where(hot_divided, hot_rate, cold_rate), where(hot_divided, cold_rate, hot_rate)
        return where(uneven, divided_stream(conductance, divided, whole, pipes.banks, 0.0), conductance)
    return conductance


@compiled
def rate_double_pipe(case: Case) -> Outcome:
    pipes, hot_outside, by_kern = case.pipes, case.annulus_side == HOT, case.method == KERN
    outer, jacket = pipes.tube_diameter, pipes.annulus_diameter
    inner, count = outer - 2.0 * pipes.tube_wall_thickness, pipes.hairpins * pipes.banks
    tubes, annuli = where(pipes.divided == ANNULUS, 1.0, pipes.banks), where(pipes.divided == TUBE, 1.0, pipes.banks)
    bend_loss = where(by_kern, 0.0, BEND_LOSS)
    bore = Bore(
        inner,
        tubes * circle(inner),
        pipes.leg_length / inner,
        2.0 * count / tubes,
        bend_loss,
        by_kern,
        case.tube_errors,
    )
    exchanger = Exchanger(
        hot_outside,
        pipes,
        bore,
        shape=annulus.annulus(outer, jacket, pipes.leg_length),
        section=annuli * (circle(jacket) - circle(outer)),
        diameter=where(by_kern, (jacket**2 - outer**2) / outer, jacket - outer),
        errors=case.annulus_errors,
    )
    area = 2.0 * count * pi * outer * pipes.leg_length
    wall = tube_wall(area, outer, inner, case.streams.wall_conductivity, hot_outside)
    balance = solve(_coefficients, _arrangement, exchanger, wall, case.streams)

    around = _annulus_passage(exchanger, where(hot_outside, balance.hot, balance.cold), 2.0 * count / annuli)
    inside = tube_passage(bore, where(hot_outside, balance.cold, balance.hot))
    capital = purchase_price(case.economics, count, area, case.hairpin_price, case.pipe_price)
    hot_way, cold_way = where(hot_outside, around, inside), where(hot_outside, inside, around)
    performance, limits, cautions = assess(case.streams, wall, balance, hot_way, cold_way, case.economics, capital)
    return Outcome(
        wall=wall_limits(outer, pipes.tube_wall_thickness, case.streams),
        no_gap=jacket - outer < 2.0 * LEAST_GAP,
        performance=performance,
        hairpin_count=count,
        limits=limits,
        cautions=cautions,
        transitional=transitional(inside.reynolds) | transitional(around.reynolds),
        too_turbulent=(inside.reynolds > tube_flow.MOST_REYNOLDS) | (around.reynolds > annulus.MOST_REYNOLDS),
        long_span=pipes.leg_length > LONGEST_LEG,
    )


MODEL = exchanger_model(
    "double-pipe",
    rate_double_pipe,
    title="Double-pipe exchanger between two fluids",
    source="Gnielinski's correlations for a tube and an annulus; or Kern, Process Heat Transfer, 1950",
    sketch=sketches.double_pipe,
    construction=data_sheets.double_pipe,
    redeclare={"hot_flow": {"default": "1.5 kg/s"}, "cold_flow": {"default": "1.5 kg/s"}},
)
