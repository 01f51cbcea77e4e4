"""The stream inside tubes or a pipe, by Gnielinski's correlation or by Kern's."""

from math import pi
from typing import Annotated, NamedTuple

from thermoq.models.correlations import kern, tube_flow
from thermoq.models.declaration import Caution, Failure
from thermoq.models.exchanger.balance import WALL_EXPONENT, Flow, Wall
from thermoq.models.exchanger.performance import Passage
from thermoq.models.exchanger.streams import Streams, multiplier
from thermoq.models.kernel.maths import any_of, clip, compiled, log, maximum, negate, where

TRANSITION = (tube_flow.LAMINAR_REYNOLDS, 1e4)
LAMINAR_WALL_EXPONENT = 0.25
"""Sieder and Tate's for laminar friction."""
SLOWEST = 0.5
"""m/s. Water is usually kept above 1 m/s in tubes, and oils above this (our estimate)."""
MOST_MOMENTUM = 9000.0
"""Pa: the ρv² of water at 3 m/s, about the most that steel tubes bear (our estimate)."""

LEAST_BORE, THINNEST_WALL = 0.4, 1 / 80
"""Shares of the outer diameter, between which tubes are drawn (our estimate)."""
MOST_STRESS = 2e8
"""Pa: about the yield stress of tube steels."""
USUAL_LEAST_BORE, USUAL_LEAST_WALL = 0.009, 0.0007
"""m (our estimate)."""

TRANSITIONAL = Caution(
    "The flow in a tube or an annulus is transitional (Reynolds number 2300 to 10 000), "
    "where its coefficient may be 30 % out or more."
)
TOO_TURBULENT = Caution("The Reynolds number in a tube or an annulus is beyond the range of its correlation.")


class TubeErrors(NamedTuple):
    tube_coefficient_multiplier: Annotated[
        float,
        multiplier("tube-side coefficient", 0.85, 1.15, "Our estimate of the scatter of turbulent tube correlations."),
    ]
    tube_pressure_drop_multiplier: Annotated[
        float,
        multiplier(
            "tube-side pressure drop",
            0.9,
            1.3,
            "Commercial tubes lose some 15 % more than smooth ones, and deposits narrow them.",
        ),
    ]


class WallLimits(NamedTuple):
    thick: Annotated[bool, Failure("the tube's wall leaves too little bore: lower tube_wall_thickness")]
    thin: Annotated[
        bool, Failure("the tube's wall is too thin to be made, or to bear the pressure: raise tube_wall_thickness")
    ]
    delicate: Annotated[
        bool,
        Caution(
            "The tubes have a bore under 9 mm, which is hard to clean, or a wall under 0.7 mm, which leaves nothing "
            "for corrosion."
        ),
    ]


class Bore(NamedTuple):
    """All the tubes that share the stream."""

    diameter: float
    section: float
    slenderness: float
    """Of one straight length. The stream is mixed at each turn."""
    lengths: float
    """Straight lengths in series."""
    turn_loss: float
    """Velocity heads lost for each of them."""
    by_kern: bool
    errors: TubeErrors


@compiled
def tube_wall(area: float, diameter: float, bore: float, conductivity: float, hot_outside: bool) -> Wall:
    ratio = diameter / bore
    resistance = 0.5 * diameter * log(ratio) / conductivity
    return Wall(area, resistance, where(hot_outside, 1.0, ratio), where(hot_outside, ratio, 1.0))


@compiled
def wall_limits(diameter: float, thickness: float, streams: Streams) -> WallLimits:
    """Either side may be under pressure alone. This refuses the absurd: it is no check against a pressure code."""
    bore, stress = (
        diameter - 2.0 * thickness,
        maximum(streams.hot_pressure, streams.cold_pressure) * 0.5 * diameter / thickness,
    )
    return WallLimits(
        thick=bore < LEAST_BORE * diameter,
        thin=(thickness < THINNEST_WALL * diameter) | (stress > MOST_STRESS),
        delicate=(bore < USUAL_LEAST_BORE) | (thickness < USUAL_LEAST_WALL),
    )


@compiled
def circle(diameter: float) -> float:
    return 0.25 * pi * diameter**2


@compiled
def tube_coefficient(bore: Bore, flow: Flow) -> float:
    reynolds = flow.mass_flow * bore.diameter / (bore.section * flow.viscosity)
    nusselt = 0.0 * reynolds
    if any_of(negate(bore.by_kern)):
        nusselt = tube_flow.nusselt(reynolds, flow.prandtl, bore.slenderness)
    if any_of(bore.by_kern):
        nusselt = where(bore.by_kern, kern.tube_nusselt(reynolds, flow.prandtl, bore.slenderness), nusselt)
    at_wall: float = flow.viscosity_ratio**WALL_EXPONENT
    return bore.errors.tube_coefficient_multiplier * at_wall * nusselt * flow.conductivity / bore.diameter


@compiled
def friction_at_wall(flow: Flow, reynolds: float, by_kern: bool) -> float:
    """The factor on friction for the wall's viscosity. Kern's examples use one exponent in every regime."""
    width = tube_flow.TURBULENT_REYNOLDS - tube_flow.LAMINAR_REYNOLDS
    laminar = where(by_kern, 0.0, clip((tube_flow.TURBULENT_REYNOLDS - reynolds) / width, 0.0, 1.0))
    return flow.viscosity_ratio ** -(WALL_EXPONENT + laminar * (LAMINAR_WALL_EXPONENT - WALL_EXPONENT))  # type: ignore[no-any-return]


@compiled
def tube_passage(bore: Bore, flow: Flow) -> Passage:
    mass_flux = flow.mass_flow / bore.section
    reynolds = mass_flux * bore.diameter / flow.viscosity
    friction = tube_flow.friction_factor(reynolds)
    if any_of(bore.by_kern):
        friction = where(bore.by_kern, kern.tube_friction(reynolds), friction)
    heads = bore.lengths * (
        friction * friction_at_wall(flow, reynolds, bore.by_kern) * bore.slenderness + bore.turn_loss
    )
    loss = bore.errors.tube_pressure_drop_multiplier * heads * 0.5 * mass_flux**2
    return Passage(mass_flux, reynolds, loss, SLOWEST, MOST_MOMENTUM)


@compiled
def transitional(reynolds: float) -> bool:
    return (reynolds > TRANSITION[0]) & (reynolds < TRANSITION[1])
