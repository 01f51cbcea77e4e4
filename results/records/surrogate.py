"""The cheap stand-in that an answer rests on, and how well it predicts."""

from typing import Literal

from thermoq.results.records.record import Number, Record

Kind = Literal["polynomial_chaos", "gaussian_process"]


class Surrogate(Record):
    kind: Kind
    error: Number
    """The root mean square error on cases that it was not fitted on, over the output's standard deviation."""
    fits: bool = True
    """If not, no conclusion is drawn from it."""
    output: str = ""
    """A search has a surrogate of each output that it reads, and gives the worst one's."""
    true: list[float] = []
    predicted: list[float] = []
    """Each case of `true`, as predicted by a fit that left it out."""
