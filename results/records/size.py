"""What a search for the smallest sufficient size found."""

from thermoq.results.records.optimize import Design, Method
from thermoq.results.records.record import Number
from thermoq.results.records.surrogate import Surrogate


class Sizing(Design):
    """The smallest size that serves; when none in the range does, the nearest miss."""

    input: str
    evaluations: int
    nominal: Number = None
    """The smallest size with every uncertain input at its median."""
    margin: Number = None
    """The size over the nominal size, less one: the computed safety factor."""
    blocking: list[str] = []
    sizes: list[float] = []
    curves: dict[str, list[Number]] = {}
    """Each constraint's value at each of `sizes`, by the constraint's text."""
    warnings: list[str] = []
    method: Method = "direct"
    surrogate: Surrogate | None = None
    for_each: str | None = None
    """An input with listed choices. `each` then has a sizing for each choice, and this is the smallest of them."""
    each: "list[Sizing]" = []
