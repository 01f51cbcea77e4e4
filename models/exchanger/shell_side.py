"""The stream that crosses the bundle, by the Bell-Delaware method or by Kern's. Nozzles are left out."""

from math import pi
from typing import Annotated, NamedTuple

from thermoq.models.correlations import bell_delaware as bell
from thermoq.models.correlations import kern
from thermoq.models.exchanger.balance import WALL_EXPONENT, Flow
from thermoq.models.exchanger.bundle import Bundle, Shell, baffle_clearance
from thermoq.models.exchanger.performance import Passage
from thermoq.models.exchanger.streams import multiplier
from thermoq.models.exchanger.tube_side import circle
from thermoq.models.kernel.maths import any_of, compiled, maximum, minimum, negate, sqrt, where
from thermoq.models.numerics.trigonometry import arccosine

HOLE_CLEARANCE = 0.8e-3
"""m, diametral, between a tube and its hole in a baffle: the larger of TEMA's two."""
SLOWEST = 0.2
"""m/s (our estimate)."""
MOST_MOMENTUM = 4000.0
"""Pa: the ρv² of water at 2 m/s across the tubes, from which they need a check for vibration (our estimate)."""


class ShellErrors(NamedTuple):
    shell_coefficient_multiplier: Annotated[
        float,
        multiplier(
            "shell-side coefficient",
            0.75,
            1.25,
            "Our estimate of the scatter of Bell-Delaware ratings. Kern's scatter more.",
        ),
    ]
    shell_pressure_drop_multiplier: Annotated[
        float,
        multiplier(
            "shell-side pressure drop", 0.6, 1.4, "Our estimate: it depends on clearances that the maker chooses."
        ),
    ]


class Crossing(NamedTuple):
    """All about the shell side that does not depend on the fluid. Areas are of one central baffle space."""

    by_kern: bool
    errors: ShellErrors
    section: float
    diameter: float
    """Of the Reynolds number: the tube's, or Kern's equivalent one."""
    heat_curve: bell.Curve
    tightness: float
    rows: float
    """Crossed between the baffle tips."""
    window_rows: float
    window_section: float
    window_diameter: float
    leakage: float
    shell_leakage_share: float
    bypass: float
    open_bypass: float
    baffles: float
    end_ratio: float
    baffle_factor: float
    """J_c·J_l."""
    turbulent_factor: float
    """J_b·J_s above Re = 100."""


@compiled
def _segment(cosine: float) -> tuple[float, float]:
    """The shares of a circle's rim and of its area beyond a chord, at this share of the radius from the centre."""
    half_angle = arccosine(cosine)
    return half_angle / pi, (half_angle - cosine * sqrt(1.0 - cosine**2)) / pi


@compiled
def crossing_of(shell: Shell, bundle: Bundle, by_kern: bool, errors: ShellErrors) -> Crossing:
    width, tube, spacing = shell.shell_diameter, shell.tube_diameter, shell.baffle_spacing
    gap, around = bundle.pitch - tube, width - bundle.centre_circle - tube
    section = spacing * (around + bundle.centre_circle * gap / bundle.gap_pitch)
    between_tips = minimum(width * (1.0 - 2.0 * shell.baffle_cut), bundle.centre_circle)
    open_rim, open_area = _segment(1.0 - 2.0 * shell.baffle_cut)
    window_share = _segment(between_tips / bundle.centre_circle)[1]
    window_section = open_area * circle(width) - window_share * bundle.tubes * circle(tube)
    at_shell = 0.5 * pi * width * baffle_clearance(width) * (1.0 - open_rim)
    at_tubes = (circle(tube + HOLE_CLEARANCE) - circle(tube)) * bundle.tubes * (1.0 - window_share)
    leakage, shell_share = (at_shell + at_tubes) / section, at_shell / (at_shell + at_tubes)
    rows, bypass = maximum(between_tips / bundle.row_pitch, 1.0), spacing * around / section
    open_bypass, end_ratio = bell.open_bypass(bypass, shell.sealing_strips / rows), bundle.end_spacing / spacing
    return Crossing(
        by_kern=by_kern,
        errors=errors,
        section=where(by_kern, spacing * width * gap / bundle.pitch, section),
        diameter=where(by_kern, 4.0 * (bundle.cell - circle(tube)) / (pi * tube), tube),
        heat_curve=bell.heat_curve(shell.tube_layout),
        tightness=bell.tightness(bundle.pitch / tube),
        rows=rows,
        window_rows=0.4 * (bundle.centre_circle - between_tips) / bundle.row_pitch,
        window_section=window_section,
        window_diameter=4.0 * window_section / (pi * (tube * bundle.tubes * window_share + width * open_rim)),
        leakage=leakage,
        shell_leakage_share=shell_share,
        bypass=bypass,
        open_bypass=open_bypass,
        baffles=bundle.baffles,
        end_ratio=end_ratio,
        baffle_factor=bell.window_factor(1.0 - 2.0 * window_share) * bell.leakage_factor(leakage, shell_share),
        turbulent_factor=bell.bypass_factor(open_bypass, 0.0) * bell.end_space_factor(bundle.baffles, end_ratio, 0.0),
    )


@compiled
def shell_coefficient(way: Crossing, flow: Flow) -> float:
    reynolds = flow.mass_flow * way.diameter / (way.section * flow.viscosity)
    nusselt = 0.0 * reynolds
    if any_of(negate(way.by_kern)):
        factor, laminar = way.turbulent_factor, bell.laminar_share(reynolds)
        if any_of(laminar > 0.0):
            gradient = bell.laminar_factor(reynolds, (way.rows + way.window_rows) * (way.baffles + 1.0))
            ends = bell.end_space_factor(way.baffles, way.end_ratio, laminar)
            factor = where(laminar > 0.0, gradient * ends * bell.bypass_factor(way.open_bypass, laminar), factor)
        ideal = bell.ideal_bank(way.heat_curve, reynolds, way.tightness) * reynolds * flow.prandtl ** (1 / 3)
        nusselt = way.baffle_factor * factor * ideal
    if any_of(way.by_kern):
        nusselt = where(way.by_kern, kern.shell_nusselt(reynolds, flow.prandtl), nusselt)
    at_wall: float = flow.viscosity_ratio**WALL_EXPONENT
    return way.errors.shell_coefficient_multiplier * at_wall * nusselt * flow.conductivity / way.diameter


@compiled
def shell_passage(shell: Shell, bundle: Bundle, way: Crossing, flow: Flow) -> Passage:
    mass_flux = flow.mass_flow / way.section
    reynolds = mass_flux * way.diameter / flow.viscosity
    laminar, head = bell.laminar_share(reynolds), 0.5 * mass_flux**2 / flow.viscosity_ratio**WALL_EXPONENT

    friction = bell.ideal_bank(bell.friction_curve(shell.tube_layout), reynolds, way.tightness)
    one_row = 4.0 * friction * head * bell.bypass_drop_factor(way.open_bypass, laminar)
    window_flux = flow.mass_flow / sqrt(way.section * way.window_section)
    narrowness = way.window_rows / (bundle.pitch - shell.tube_diameter) + shell.baffle_spacing / way.window_diameter**2
    viscous = 26.0 * flow.viscosity * window_flux * narrowness + window_flux**2
    window = laminar * viscous + (1.0 - laminar) * (1.0 + 0.3 * way.window_rows) * window_flux**2
    central = (way.baffles - 1.0) * way.rows * one_row + way.baffles * window
    ends = (way.rows + way.window_rows) * one_row * bell.end_space_drop_factor(way.end_ratio, laminar)
    loss = central * bell.leakage_drop_factor(way.leakage, way.shell_leakage_share) + ends
    if any_of(way.by_kern):
        path = shell.tube_length / shell.baffle_spacing * shell.shell_diameter / way.diameter
        loss = where(way.by_kern, kern.shell_friction(reynolds) * path * head, loss)
    loss = way.errors.shell_pressure_drop_multiplier * shell.shells * loss
    return Passage(mass_flux, reynolds, loss, SLOWEST, MOST_MOMENTUM)
