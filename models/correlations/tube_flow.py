"""Friction and heat transfer inside a smooth, straight tube, from laminar to turbulent flow.

Re and Nu are on the bore d. Nusselt numbers are tested against `ht`, and friction against `fluids`.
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
    """Darcy's friction factor in turbulent flow (Petukhov, 1970).

        f = (0.79·ln Re − 1.64)⁻²

    For Re from 4000 to 5·10⁶. It is within 4 % of `fluids` at Re = 4000, and within 1 % from 3·10⁴.

    >>> print(f"{petukhov_friction(1e5):.4g}")
    0.01799
    """
    return 1.0 / _petukhov_root(reynolds) ** 2


@compiled
def gnielinski(reynolds: float, prandtl: float) -> float:
    """The Nusselt number of developed turbulent flow (Gnielinski, 1976).

        Nu = (f/8)·(Re − 1000)·Pr / [1 + 12.7·√(f/8)·(Pr^⅔ − 1)]

    f is Petukhov's. For Re from 4000 to 5·10⁶, and Pr from 0.5 to 2000.

    >>> print(f"{gnielinski(1e5, 1.2):.4g}")
    247.9
    """
    root: float = 8.0**0.5 * abs(_petukhov_root(reynolds))  # √(8/f)
    sublayer: float = 12.7 * (prandtl ** (2 / 3) - 1.0)
    return (reynolds - 1000.0) * prandtl / (root * (root + sublayer))


@compiled
def hausen(graetz: float) -> float:
    """The mean Nusselt number of laminar flow past a wall at one temperature (Hausen, 1943).

        Nu = 3.66 + 0.0668·Gz / (1 + 0.04·Gz^⅔),    Gz = Re·Pr·d/L

    For Re up to 2300.

    >>> print(f"{hausen(100.0):.4g}")
    7.248
    """
    entrance: float = 0.0668 * graetz / (1.0 + 0.04 * graetz ** (2 / 3))
    return 3.66 + entrance


@compiled
def _transition(reynolds: float, laminar: float, turbulent: float) -> float:
    share = clip((reynolds - LAMINAR_REYNOLDS) / (TURBULENT_REYNOLDS - LAMINAR_REYNOLDS), 0.0, 1.0)
    return where(reynolds < TURBULENT_REYNOLDS, laminar + share * (turbulent - laminar), turbulent)


@compiled
def friction_factor(reynolds: float) -> float:
    """Darcy's friction factor f in any regime.

        Δp = f·(L/d)·ρ·v²/2

    f is 64/Re up to Re = 2300, and Petukhov's from 4000 to 5·10⁶. A straight line joins the two.

    >>> print(f"{friction_factor(3000.0):.4g}")
    0.03343
    """
    turbulent = petukhov_friction(maximum(reynolds, TURBULENT_REYNOLDS))
    return _transition(reynolds, 64.0 / minimum(reynolds, LAMINAR_REYNOLDS), turbulent)


@compiled
def nusselt(reynolds: float, prandtl: float, slenderness: float) -> float:
    """The mean Nusselt number in any regime.

    It is Hausen's up to Re = 2300, and Gnielinski's from 4000 to 5·10⁶. A straight line joins the two.
    `slenderness` is L/d, and has no effect on turbulent flow. For Pr from 0.5 to 2000.

    >>> print(f"{nusselt(5e4, 3.0, 100.0):.4g}")
    226.3
    """
    number = gnielinski(maximum(reynolds, TURBULENT_REYNOLDS), prandtl)
    if any_of(reynolds < TURBULENT_REYNOLDS):
        laminar = hausen(minimum(reynolds, LAMINAR_REYNOLDS) * prandtl / slenderness)
        number = _transition(reynolds, laminar, number)
    return number
