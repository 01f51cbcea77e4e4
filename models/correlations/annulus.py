"""Friction and heat transfer in a concentric annulus whose inner wall passes the heat.

The source is Gnielinski (2009), as chapter G2 of the VDI Heat Atlas gives it. Re and Nu are on the hydraulic
diameter d_h, which is twice the gap. a is the inner diameter over the outer.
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
    """Describes the gap between the inner pipe's outside and the outer pipe's bore. Lengths are in m.

    >>> print(f"{annulus(0.03, 0.05, 6.0).slenderness:.4g}")
    300
    """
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
    """Darcy's friction factor f in any regime, for Δp = f·(L/d_h)·ρ·v²/2.

        laminar      f = 64/Re*
        turbulent    f = (1.8·log₁₀ Re* − 1.5)⁻²
        Re* = Re·[1 + a² + (1 − a²)/ln a]/(1 − a)²

    Flow is laminar up to Re = 2300, and turbulent from 4000 to 10⁶. A straight line joins the two.

    >>> print(f"{friction_factor(2e4, annulus(0.03, 0.05, 6.0)):.4g}")
    0.02845
    """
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
    """The mean Nusselt number at the inner wall in any regime, with the properties of the bulk.

        laminar      Nu³ = (3.66 + 1.2·a^−0.8)³ + [1.615·(1 + 0.14/√a)]³·Gz + Gz·√[2·Gz/(1 + 22·Pr)]
        turbulent    Nu = 0.75·a^−0.17·[1 + (d_h/L)^⅔]·(f/8)·Re·Pr / [k + 12.7·√(f/8)·(Pr^⅔ − 1)]
        Gz = Re·Pr·d_h/L,    k = 1.07 + 900/Re − 0.63/(1 + 10·Pr)

    Flow is laminar up to Re = 2300, and turbulent from 10⁴ to 10⁶. A straight line joins the two.
    For Pr from 0.6 to 1000.

    >>> print(f"{nusselt(2e4, 20.0, annulus(0.03, 0.05, 6.0)):.4g}")
    200.5
    """
    number = _turbulent(maximum(reynolds, TURBULENT_REYNOLDS), prandtl, shape)
    if any_of(reynolds < TURBULENT_REYNOLDS):
        laminar = _laminar(minimum(reynolds, LAMINAR_REYNOLDS), prandtl, shape)
        share = maximum((reynolds - LAMINAR_REYNOLDS) / (TURBULENT_REYNOLDS - LAMINAR_REYNOLDS), 0.0)
        number = where(reynolds < TURBULENT_REYNOLDS, laminar + share * (number - laminar), number)
    return number


@compiled
def wall_correction(prandtl: float, wall_prandtl: float) -> float:
    """The factor on `nusselt` for a liquid whose viscosity differs at the wall.

        (Pr/Pr_wall)^0.11

    >>> print(f"{wall_correction(20.0, 60.0):.4g}")
    0.8862
    """
    return (prandtl / wall_prandtl) ** WALL_EXPONENT  # type: ignore[no-any-return]
