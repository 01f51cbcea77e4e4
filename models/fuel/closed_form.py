"""The papers' solution of a heat balance with constant coefficients: C·dT/dτ = drive − conductance·T."""

from typing import NamedTuple

from thermoq.models.kernel.maths import compiled, log1p


class Approach(NamedTuple):
    time: float
    mean_temperature: float
    """The mean over time, at which any heat flow that is linear in temperature has its mean."""
    stalled: bool


@compiled
def approach(capacity: float, drive: float, conductance: float, start: float, target: float) -> Approach:
    limit = drive / conductance
    excess = (start - target) / (target - limit)
    time_constants = log1p(excess)
    mean = limit + (start - target) / time_constants
    return Approach(capacity / conductance * time_constants, mean, (start - target) * (target - limit) <= 0.0)
