"""Friction and heat transfer inside a smooth, straight tube, from laminar to turbulent flow.

Between `LAMINAR_REYNOLDS` and `TURBULENT_REYNOLDS`, each is interpolated between its values at the two.
"""

from thermoq.models.kernel.maths import any_of, clip, compiled, log, maximum, minimum, where

__all__ = [
    "LAMINAR_REYNOLDS",
    "MOST_REYNOLDS",
    "PRANDTL_RANGE",
    "TURBULENT_REYNOLDS",
    "friction_factor",
    "gnielinski",
    "hausen",
    "nusselt",
    "petukhov_friction",
]

LAMINAR_REYNOLDS = 2300.0
TURBULENT_REYNOLDS = 4000.0
MOST_REYNOLDS = 5e6
PRANDTL_RANGE = (0.5, 2000.0)


@compiled
def _petukhov_root(reynolds: float) -> float:
    return 0.79 * log(reynolds) - 1.64


@compiled
def petukhov_friction(reynolds: float) -> float:
    """Darcy's friction factor in turbulent flow (Petukhov)."""
    return 1.0 / _petukhov_root(reynolds) ** 2


@compiled
def gnielinski(reynolds: float, prandtl: float) -> float:
    """The Nusselt number of developed turbulent flow (Gnielinski)."""
    root: float = 8.0**0.5 * abs(_petukhov_root(reynolds))  # √(8/f)
    sublayer: float = 12.7 * (prandtl ** (2 / 3) - 1.0)
    return (reynolds - 1000.0) * prandtl / (root * (root + sublayer))


@compiled
def hausen(graetz: float) -> float:
    """The mean Nusselt number of laminar flow past a wall at one temperature (Hausen). Gz = Re·Pr·d/L."""
    entrance: float = 0.0668 * graetz / (1.0 + 0.04 * graetz ** (2 / 3))
    return 3.66 + entrance


@compiled
def _transition(reynolds: float, laminar: float, turbulent: float) -> float:
    share = clip((reynolds - LAMINAR_REYNOLDS) / (TURBULENT_REYNOLDS - LAMINAR_REYNOLDS), 0.0, 1.0)
    return where(reynolds < TURBULENT_REYNOLDS, laminar + share * (turbulent - laminar), turbulent)


@compiled
def friction_factor(reynolds: float) -> float:
    """Darcy's friction factor f at any Reynolds number: Δp = f·(L/d)·ρ·v²/2."""
    turbulent = petukhov_friction(maximum(reynolds, TURBULENT_REYNOLDS))
    return _transition(reynolds, 64.0 / minimum(reynolds, LAMINAR_REYNOLDS), turbulent)


@compiled
def nusselt(reynolds: float, prandtl: float, slenderness: float) -> float:
    """The mean Nusselt number in any regime. `slenderness`, length over bore, affects laminar flow."""
    number = gnielinski(maximum(reynolds, TURBULENT_REYNOLDS), prandtl)
    if any_of(reynolds < TURBULENT_REYNOLDS):
        laminar = hausen(minimum(reynolds, LAMINAR_REYNOLDS) * prandtl / slenderness)
        number = _transition(reynolds, laminar, number)
    return number
