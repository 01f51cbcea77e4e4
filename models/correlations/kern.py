"""The correlations of Kern's *Process Heat Transfer* (1950), for tubes, annuli and baffled shells.

His heat transfer factor is j_H = Nu·Pr^(−1/3)·(μ/μ_wall)^(−0.14). Friction factors are Darcy's.
"""

from thermoq.models.kernel.maths import any_of, clip, compiled, maximum, minimum

LAMINAR_REYNOLDS = 2100.0
TURBULENT_REYNOLDS = 15_000.0
"""Where the curves of his chart for tubes (Fig. 24) join the turbulent line, by the readings in his examples."""
ROUGH_REYNOLDS = 2600.0
"""From which the turbulent friction factor holds. He uses it at 2680 in Example 6.3."""
SHELL_REYNOLDS_RANGE = (2e3, 1e6)
DEVELOPED_NUSSELT = 3.66
RETURN_LOSS = 4.0
"""Velocity heads lost in each tube pass."""


@compiled
def tube_nusselt(reynolds: float, prandtl: float, slenderness: float) -> float:
    """Sieder and Tate's laminar and turbulent formulas, and a straight line between. `slenderness` is L/d.

    The laminar one is kept from falling below developed flow, as it would in a very long tube.
    """
    number: float = 0.027 * maximum(reynolds, TURBULENT_REYNOLDS) ** 0.8 * prandtl ** (1 / 3)
    if any_of(reynolds < TURBULENT_REYNOLDS):
        graetz = minimum(reynolds, LAMINAR_REYNOLDS) * prandtl / slenderness
        laminar = maximum(1.86 * graetz ** (1 / 3), DEVELOPED_NUSSELT)
        short = clip((TURBULENT_REYNOLDS - reynolds) / (TURBULENT_REYNOLDS - LAMINAR_REYNOLDS), 0.0, 1.0)
        number = number + short * (laminar - number)
    return number


@compiled
def tube_friction(reynolds: float) -> float:
    """In commercial pipe (his equation 3.47b), some 15 % above a smooth one."""
    laminar = 64.0 / minimum(reynolds, LAMINAR_REYNOLDS)
    turbulent: float = 4.0 * (0.0035 + 0.264 / maximum(reynolds, ROUGH_REYNOLDS) ** 0.42)
    share = clip((reynolds - LAMINAR_REYNOLDS) / (ROUGH_REYNOLDS - LAMINAR_REYNOLDS), 0.0, 1.0)
    return laminar + share * (turbulent - laminar)


@compiled
def shell_nusselt(reynolds: float, prandtl: float) -> float:
    """On the bundle's equivalent diameter, for baffles with a 25 % cut (Fig. 28)."""
    return 0.36 * reynolds**0.55 * prandtl ** (1 / 3)  # type: ignore[no-any-return]


@compiled
def shell_friction(reynolds: float) -> float:
    """f in Δp = f·crossings·(D_shell/D_e)·G²/(2ρ): the two straight ends of Fig. 29, added in cubes."""
    return ((1.779 / reynolds**0.19) ** 3 + (60.0 / reynolds) ** 3) ** (1 / 3)  # type: ignore[no-any-return]
