"""The circular functions that geometry needs, as series that compile for any kind of number."""

from math import factorial, pi

from thermoq.models.kernel.maths import compiled, polynomial, sqrt

_SINE = tuple((-1) ** n / factorial(2 * n + 1) for n in range(8))
_ARCSINE = tuple(factorial(2 * n) / (4**n * factorial(n) ** 2 * (2 * n + 1)) for n in range(11))


@compiled
def sine(angle: float) -> float:
    """From −π/2 to π/2, within 1e-11."""
    return angle * polynomial(angle * angle, _SINE)


@compiled
def cosine(angle: float) -> float:
    """From 0 to π."""
    return sine(0.5 * pi - angle)


@compiled
def arccosine(x: float) -> float:
    """From 0 to 1, within 1e-11: four times the arcsine of the quarter angle's sine, whose series is short."""
    squared = 0.25 * (1.0 - x) / (1.0 + sqrt(0.5 * (1.0 + x)))
    return 4.0 * sqrt(squared) * polynomial(squared, _ARCSINE)
