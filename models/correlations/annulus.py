"""Friction and heat transfer in a concentric annulus whose inner wall passes the heat.

Gnielinski (2009), as chapter G2 of the VDI Heat Atlas gives it. Reynolds and Nusselt numbers are on the hydraulic
diameter, which is twice the gap. The heat transfer is laminar up to Re = 2300 and turbulent from 10⁴, and is
interpolated between its values at the two.
"""

from math import log as natural_log
from typing import NamedTuple

from thermoq.models.correlations import tube_flow
from thermoq.models.correlations.tube_flow import LAMINAR_REYNOLDS
from thermoq.models.kernel.maths import any_of, clip, compiled, log, maximum, minimum, sqrt, where

TURBULENT_REYNOLDS = 1e4
MOST_REYNOLDS = 1e6
PRANDTL_RANGE = (0.6, 1000.0)
WALL_EXPONENT = 0.11

_PER_DECADE = 1.0 / natural_log(10.0)


class Annulus(NamedTuple):
    """The parts of the correlations that depend on the shape alone."""

    slenderness: float
    """Length over hydraulic diameter."""
    equivalence: float
    """Re*/Re: a round tube at Re* has the annulus's friction factor."""
    developed_nusselt: float
    entrance_factor: float
    turbulent_factor: float


@compiled
def annulus(inner_diameter: float, outer_diameter: float, length: float) -> Annulus:
    """The gap between the inner pipe's outside and the outer pipe's bore."""
    ratio, slenderness = inner_diameter / outer_diameter, length / (outer_diameter - inner_diameter)
    return Annulus(
        slenderness=slenderness,
        equivalence=(1.0 + ratio**2 + (1.0 - ratio**2) / log(ratio)) / (1.0 - ratio) ** 2,
        developed_nusselt=3.66 + 1.2 / ratio**0.8,
        entrance_factor=1.615 * (1.0 + 0.14 / sqrt(ratio)),
        turbulent_factor=0.75 / ratio**0.17 * (1.0 + 1.0 / slenderness ** (2 / 3)),
    )


@compiled
def _friction_root(reynolds: float, shape: Annulus) -> float:
    """1/√f in turbulent flow."""
    return 1.8 * _PER_DECADE * log(reynolds * shape.equivalence) - 1.5


@compiled
def friction_factor(reynolds: float, shape: Annulus) -> float:
    """Darcy's factor at any Reynolds number: Δp = f·slenderness·ρ·v²/2. It is turbulent from Re = 4000, as a tube's."""
    laminar = 64.0 / (minimum(reynolds, LAMINAR_REYNOLDS) * shape.equivalence)
    turbulent = 1.0 / _friction_root(maximum(reynolds, tube_flow.TURBULENT_REYNOLDS), shape) ** 2
    share = clip((reynolds - LAMINAR_REYNOLDS) / (tube_flow.TURBULENT_REYNOLDS - LAMINAR_REYNOLDS), 0.0, 1.0)
    return laminar + share * (turbulent - laminar)


@compiled
def _laminar(reynolds: float, prandtl: float, shape: Annulus) -> float:
    """Developed flow, the thermal entrance and the velocity's entrance, added in cubes."""
    graetz = reynolds * prandtl / shape.slenderness
    entrances = graetz * (shape.entrance_factor**3 + sqrt(2.0 * graetz / (1.0 + 22.0 * prandtl)))
    return (shape.developed_nusselt**3 + entrances) ** (1 / 3)  # type: ignore[no-any-return]


@compiled
def _turbulent(reynolds: float, prandtl: float, shape: Annulus) -> float:
    """(f/8)·Re·Pr / [k₁ + 12.7·√(f/8)·(Pr^⅔ − 1)], written in √(8/f)."""
    root: float = 8.0**0.5 * _friction_root(reynolds, shape)
    core = 1.07 + 900.0 / reynolds - 0.63 / (1.0 + 10.0 * prandtl)
    sublayer: float = 12.7 * (prandtl ** (2 / 3) - 1.0)
    return shape.turbulent_factor * reynolds * prandtl / (root * (core * root + sublayer))


@compiled
def nusselt(reynolds: float, prandtl: float, shape: Annulus) -> float:
    """The mean Nusselt number at the inner wall, in any regime, with the properties of the bulk throughout."""
    number = _turbulent(maximum(reynolds, TURBULENT_REYNOLDS), prandtl, shape)
    if any_of(reynolds < TURBULENT_REYNOLDS):
        laminar = _laminar(minimum(reynolds, LAMINAR_REYNOLDS), prandtl, shape)
        share = maximum((reynolds - LAMINAR_REYNOLDS) / (TURBULENT_REYNOLDS - LAMINAR_REYNOLDS), 0.0)
        number = where(reynolds < TURBULENT_REYNOLDS, laminar + share * (number - laminar), number)
    return number


@compiled
def wall_correction(prandtl: float, wall_prandtl: float) -> float:
    """The factor on `nusselt` for a liquid that is more viscous at the wall than in the bulk, or less."""
    return (prandtl / wall_prandtl) ** WALL_EXPONENT  # type: ignore[no-any-return]
