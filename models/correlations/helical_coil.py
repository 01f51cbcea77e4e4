"""Heat transfer and friction inside a helical coil. `curvature` is the bore over the helix's diameter."""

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
    return Helix(
        curvature=curvature,
        critical_reynolds=2300.0 * (1.0 + 8.6 * curvature**0.45),
        laminar_factor=0.08 * (1.0 + 0.8 * curvature**0.9),
        laminar_exponent=0.5 + 0.2903 * curvature**0.194,
        turbulent_factor=0.023 * (1.0 + 3.6 * (1.0 - curvature) * curvature**0.8),
    )


@compiled
def nusselt(reynolds: float, prandtl: float, shape: Helix) -> float:
    """Schmidt's laminar and turbulent correlations, joined by a straight line through the transition."""
    cube_root = prandtl ** (1 / 3)
    swirl = minimum(reynolds, shape.critical_reynolds) ** shape.laminar_exponent
    laminar: float = 3.66 + shape.laminar_factor * swirl * cube_root
    turbulent: float = shape.turbulent_factor * maximum(reynolds, TURBULENT_REYNOLDS) ** 0.8 * cube_root
    share = clip((reynolds - shape.critical_reynolds) / (TURBULENT_REYNOLDS - shape.critical_reynolds), 0.0, 1.0)
    return where(reynolds < TURBULENT_REYNOLDS, laminar + share * (turbulent - laminar), turbulent)


@compiled
def wall_correction(prandtl: float, wall_prandtl: float) -> float:
    """The factor on `nusselt` for a liquid that is more viscous at the wall, or less. Sieder and Tate's exponent."""
    return (prandtl / wall_prandtl) ** 0.14  # type: ignore[no-any-return]


@compiled
def friction_factor(reynolds: float, curvature: float) -> float:
    """Darcy's factor: the larger of Mishra and Gupta's laminar and turbulent correlations."""
    dean = maximum(reynolds * sqrt(curvature), 1.0)
    laminar = 64.0 / reynolds * (1.0 + 0.033 * (_PER_DECADE * log(dean)) ** 4)
    return maximum(laminar, 0.3164 / reynolds**0.25 + 0.03 * sqrt(curvature))
