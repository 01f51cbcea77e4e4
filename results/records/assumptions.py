"""What the answer rests on: the reported design, with the assumed inputs varied over their plausible ranges."""

from thermoq.results.records.record import Number, Record


class Percentiles(Record):
    """Of the samples that have a solution. Nine in ten lie between `p05` and `p95`."""

    p05: Number = None
    p50: Number = None
    p95: Number = None


class Assumed(Record):
    """An input that the study left at our default, and where its true value may lie."""

    low: float
    high: float
    reason: str


class Chance(Record):
    text: str
    """A constraint, as the study gives it."""
    probability: float
    """That it holds. A sample with no solution counts against it."""
    event: str = ""
    """For a constraint on P(...) or a statistic, what the probability is of: "duration <= 6 h"."""
    wanted: Number = None
    """The probability that such a constraint asks for."""


class Assumptions(Record):
    """The study's own uncertain inputs vary too."""

    outputs: dict[str, Percentiles]
    """The objectives, the main outputs and the constrained ones."""
    drivers: dict[str, dict[str, float]]
    """For each output, the total Sobol index of each input that moves it, largest first."""
    constraints: list[Chance] = []
    saving: Percentiles | None = None
    """The first objective's gain on the start in the same sample, as a share of the start's value.

    None with no start, or where a share means nothing: of a temperature, or of a value that is not above zero.
    """
    gain: Percentiles | None = None
    """The same in the objective's own unit. Above zero, the design is the better."""
    inputs: dict[str, Assumed] = {}
    measure_first: list[str] = []
    """The few of `inputs` that the answer rests on most."""
    included: bool = False
    """The other analyses varied `inputs` too. Otherwise they held them at our defaults."""
    samples: int = 0
    undefined_share: float = 0.0
    undefined_reasons: dict[str, float] = {}
