"""A liquid that flows across a long tube. Re and Nu are on the tube's outer diameter."""

from thermoq.models.kernel.maths import compiled, sqrt

LEAST_PECLET = 0.2


@compiled
def drag_coefficient(reynolds: float) -> float:
    """The drag coefficient, on the tube's projected area (White's fit).

        C_D = 1 + 10·Re^−⅔

    For Re from 1 to 2·10⁵.

    >>> print(f"{drag_coefficient(1000.0):.4g}")
    1.1
    """
    return 1.0 + 10.0 / reynolds ** (2 / 3)  # type: ignore[no-any-return]


@compiled
def churchill_bernstein(reynolds: float, prandtl: float) -> float:
    """The mean Nusselt number (Churchill and Bernstein, 1977).

        Nu = 0.3 + 0.62·Re^½·Pr^⅓·[1 + (Re/282 000)^⅝]^⅘ / [1 + (0.4/Pr)^⅔]^¼

    For Re·Pr above 0.2.

    >>> print(f"{churchill_bernstein(6071.0, 0.7):.4g}")
    40.64
    """
    cube_root = prandtl ** (1 / 3)
    laminar = 0.62 * sqrt(reynolds) * cube_root / (1.0 + 0.4 ** (2 / 3) / cube_root**2) ** 0.25
    root = sqrt(reynolds) * 282_000.0**-0.5
    return 0.3 + laminar * (1.0 + root * root**0.25) ** 0.8  # type: ignore[no-any-return]
