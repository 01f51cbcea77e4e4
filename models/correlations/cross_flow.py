"""A liquid that flows across a tube."""

from thermoq.models.kernel.maths import compiled, sqrt

LEAST_PECLET = 0.2


@compiled
def drag_coefficient(reynolds: float) -> float:
    """Of a long tube, on its projected area, for Re from 1 to 2·10⁵ (White's fit)."""
    return 1.0 + 10.0 / reynolds ** (2 / 3)  # type: ignore[no-any-return]


@compiled
def churchill_bernstein(reynolds: float, prandtl: float) -> float:
    """The mean Nusselt number, for Re·Pr above `LEAST_PECLET` (Churchill and Bernstein)."""
    cube_root = prandtl ** (1 / 3)
    laminar = 0.62 * sqrt(reynolds) * cube_root / (1.0 + 0.4 ** (2 / 3) / cube_root**2) ** 0.25
    root = sqrt(reynolds) * 282_000.0**-0.5
    return 0.3 + laminar * (1.0 + root * root**0.25) ** 0.8  # type: ignore[no-any-return]
