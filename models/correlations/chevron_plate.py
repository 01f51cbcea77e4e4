"""Martin's correlation for the channel between chevron plates, as the VDI Heat Atlas gives it.

The chevron angle is from the direction of flow. Reynolds and Nusselt numbers are on the hydraulic diameter, which is
twice the gap over the enlargement of the surface.
"""

from math import log as natural_log
from math import pi
from typing import NamedTuple

from thermoq.models.kernel.maths import clip, compiled, log, maximum, sqrt
from thermoq.models.numerics.trigonometry import cosine, sine

REYNOLDS_RANGE = (200.0, 1e4)
WALL_EXPONENT = 1 / 6
TRANSITION = (1900.0, 2100.0)
"""Martin's friction factor jumps by some 5 % at Re = 2000. Here it changes over this range."""

_PER_DECADE = 1.0 / natural_log(10.0)


class Chevron(NamedTuple):
    sine: float
    cosine: float


@compiled
def chevron(angle: float) -> Chevron:
    return Chevron(sine(angle), cosine(angle))


@compiled
def enlargement(gap: float, wavelength: float) -> float:
    """The surface of a sinusoidal corrugation over the flat one, by Martin's three points."""
    steepness = (pi * gap / wavelength) ** 2
    return (1.0 + sqrt(1.0 + steepness) + 4.0 * sqrt(1.0 + 0.5 * steepness)) / 6.0


@compiled
def friction_factor(reynolds: float, angle: Chevron) -> float:
    """Darcy's factor, on the length between the ports: flow along the furrows and flow across them, combined."""
    turbulent = clip((reynolds - TRANSITION[0]) / (TRANSITION[1] - TRANSITION[0]), 0.0, 1.0)
    fast = maximum(reynolds, TRANSITION[0])
    straight = (1.0 - turbulent) * 64.0 / reynolds + turbulent / (1.8 * _PER_DECADE * log(fast) - 1.5) ** 2
    wavy = (1.0 - turbulent) * (597.0 / reynolds + 3.85) + turbulent * 39.0 / fast**0.289
    along = angle.cosine / sqrt((0.18 * angle.sine + straight) / angle.cosine + 0.36 * angle.sine)
    return 1.0 / (along + (1.0 - angle.cosine) / sqrt(3.8 * wavy)) ** 2


@compiled
def nusselt(reynolds: float, prandtl: float, angle: Chevron) -> float:
    """0.122·Pr^(1/3)·(f·Re²·sin 2φ)^0.374, with the properties of the bulk throughout."""
    shear = friction_factor(reynolds, angle) * reynolds**2 * 2.0 * angle.sine * angle.cosine
    return 0.122 * prandtl ** (1 / 3) * shear**0.374  # type: ignore[no-any-return]
