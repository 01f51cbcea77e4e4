"""Flow arrangements that fall short of counterflow.

Each function gives F·UA, in W/K: the conductance that would pass the same heat in pure counterflow. Units that the
two streams pass through in opposite order add theirs.
"""

from thermoq.models.correlations.effectiveness import counterflow, parallel_flow
from thermoq.models.kernel.maths import compiled, exp, expm1, log1p, maximum, minimum, sqrt

_NEARLY_NONE = 1e-14
"""Keeps the limits of equal rates, and of a pinched end, from dividing by zero."""


@compiled
def _from_pinch(pinch: float, first_rate: float, second_rate: float) -> float:
    """`pinch` is the smaller end difference over the heat passed, K/W."""
    imbalance = maximum(abs(1.0 / first_rate - 1.0 / second_rate), _NEARLY_NONE / first_rate)
    return log1p(imbalance / maximum(pinch, _NEARLY_NONE * imbalance)) / imbalance


@compiled
def one_shell_pass(conductance: float, first_rate: float, second_rate: float) -> float:
    """One shell pass and two tube passes (Underwood). More tube passes differ from it by little."""
    first, second = 1.0 / first_rate, 1.0 / second_rate
    root = sqrt(first**2 + second**2)
    excess = -root * exp(-conductance * root) / expm1(-conductance * root)
    return _from_pinch(excess + first * second / (root + abs(first - second)), first_rate, second_rate)


@compiled
def divided_stream(
    conductance: float, divided_rate: float, whole_rate: float, parts: float, parallel_parts: float
) -> float:
    """One stream is divided among equal parts, through which the other passes in series.

    `parallel_parts` of them are in parallel flow, and the rest in counterflow.
    """
    each, rate = conductance / parts, divided_rate / parts
    against = counterflow(each, rate, whole_rate) / whole_rate
    along = parallel_flow(each, rate, whole_rate) / whole_rate
    most = 1.0 - _NEARLY_NONE
    left = (parts - parallel_parts) * log1p(-minimum(against, most)) + parallel_parts * log1p(-minimum(along, most))
    pinch = -1.0 / (whole_rate * expm1(left)) - 1.0 / minimum(divided_rate, whole_rate)
    return minimum(_from_pinch(pinch, divided_rate, whole_rate), conductance)
