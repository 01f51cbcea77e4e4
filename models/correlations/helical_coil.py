"""Heat transfer and friction inside a helical coil.

`curvature`, δ, is the bore over the helix's diameter. Re and Nu are on the bore. The correlations hold for Re from
100 to 150 000, and δ from 0.012 to 0.2.
"""

from math import log as natural_log
from typing import NamedTuple

from thermoq.models.kernel.maths import clip, compiled, log, maximum, minimum, sqrt, where

TURBULENT_REYNOLDS = 2.2e4
REYNOLDS_RANGE = (100.0, 1.5e5)
CURVATURE_RANGE = (0.012, 0.2)

_PER_DECADE = 1.0 / natural_log(10.0)


class Helix(NamedTuple):
    """The parts of Schmidt's correlations that depend on the curvature alone."""

    curvature: float
    critical_reynolds: float
    laminar_factor: float
    laminar_exponent: float
    turbulent_factor: float


@compiled
def helix(curvature: float) -> Helix:
    """Describes a coil for `nusselt`. Flow in it is laminar up to (Schmidt, 1967)

        Re_critical = 2300·(1 + 8.6·δ^0.45)

    >>> print(f"{helix(0.05).critical_reynolds:.4g}")
    7438
    """
    return Helix(
        curvature=curvature,
        critical_reynolds=2300.0 * (1.0 + 8.6 * curvature**0.45),
        laminar_factor=0.08 * (1.0 + 0.8 * curvature**0.9),
        laminar_exponent=0.5 + 0.2903 * curvature**0.194,
        turbulent_factor=0.023 * (1.0 + 3.6 * (1.0 - curvature) * curvature**0.8),
    )


@compiled
def nusselt(reynolds: float, prandtl: float, shape: Helix) -> float:
    """The Nusselt number in any regime (Schmidt, 1967).

        laminar      Nu = 3.66 + 0.08·(1 + 0.8·δ^0.9)·Re^m·Pr^⅓,    m = 0.5 + 0.2903·δ^0.194
        turbulent    Nu = 0.023·[1 + 3.6·(1 − δ)·δ^0.8]·Re^0.8·Pr^⅓

    Flow is laminar up to Re_critical, and turbulent from Re = 22 000. A straight line joins the two.

    >>> print(f"{nusselt(3e4, 20.0, helix(0.05)):.4g}")
    312.5
    """
    cube_root = prandtl ** (1 / 3)
    swirl = minimum(reynolds, shape.critical_reynolds) ** shape.laminar_exponent
    laminar: float = 3.66 + shape.laminar_factor * swirl * cube_root
    turbulent: float = shape.turbulent_factor * maximum(reynolds, TURBULENT_REYNOLDS) ** 0.8 * cube_root
    share = clip((reynolds - shape.critical_reynolds) / (TURBULENT_REYNOLDS - shape.critical_reynolds), 0.0, 1.0)
    return where(reynolds < TURBULENT_REYNOLDS, laminar + share * (turbulent - laminar), turbulent)


@compiled
def wall_correction(prandtl: float, wall_prandtl: float) -> float:
    """The factor on `nusselt` for a liquid whose viscosity differs at the wall, with Sieder and Tate's exponent.

        (Pr/Pr_wall)^0.14

    >>> print(f"{wall_correction(20.0, 60.0):.4g}")
    0.8574
    """
    return (prandtl / wall_prandtl) ** 0.14  # type: ignore[no-any-return]


@compiled
def friction_factor(reynolds: float, curvature: float) -> float:
    """Darcy's friction factor in any regime (Mishra and Gupta, 1979). It is the larger of

        laminar      f = 64/Re·[1 + 0.033·(log₁₀ De)⁴],    De = Re·√δ
        turbulent    f = 0.3164·Re^−¼ + 0.03·√δ

    >>> print(f"{friction_factor(3e4, 0.05):.4g}")
    0.03075
    """
    dean = maximum(reynolds * sqrt(curvature), 1.0)
    laminar = 64.0 / reynolds * (1.0 + 0.033 * (_PER_DECADE * log(dean)) ** 4)
    return maximum(laminar, 0.3164 / reynolds**0.25 + 0.03 * sqrt(curvature))
