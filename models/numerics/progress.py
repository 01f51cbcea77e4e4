"""What the integrators carry through an operation, and what they ask of a scheme."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from thermoq.models.kernel.maths import compiled


class Progress(NamedTuple):
    """Two temperatures and the running totals; or, as a scheme's rates, the change of each in a second."""

    temperature: float
    """The one that is being driven to a target."""
    companion: float
    """A second body's, where one follows a balance of its own: the tank's wall, or the bath."""
    time: float
    surroundings: float
    """Heat that has come in from the air and the sun, J."""
    pumps: float
    removed: float
    """Heat that the nitrogen has taken, J. A heater's is negative."""
    supply: float
    """Nitrogen used, kg, or a heater's electricity, J."""
    floor: float
    """The nitrogen that the fuel's own heat has taken, kg."""


Plant = TypeVar("Plant")
Memory = TypeVar("Memory")
Rates = Callable[[Plant, float, float, Memory], tuple[Progress, Memory]]
"""The rates at a temperature and its companion. The memory starts iterations where they last ended."""


@compiled
def outset(temperature: float, companion: float) -> Progress:
    zero = 0.0 * temperature  # a zero for each sample
    return Progress(temperature, companion, zero, zero, zero, zero, zero, zero)


@compiled
def plus(a: Progress, weight: float, b: Progress) -> Progress:
    """a + weight·b."""
    return Progress(
        a.temperature + weight * b.temperature,
        a.companion + weight * b.companion,
        a.time + weight * b.time,
        a.surroundings + weight * b.surroundings,
        a.pumps + weight * b.pumps,
        a.removed + weight * b.removed,
        a.supply + weight * b.supply,
        a.floor + weight * b.floor,
    )


@compiled
def times(weight: float, a: Progress) -> Progress:
    return Progress(
        weight * a.temperature,
        weight * a.companion,
        weight * a.time,
        weight * a.surroundings,
        weight * a.pumps,
        weight * a.removed,
        weight * a.supply,
        weight * a.floor,
    )
