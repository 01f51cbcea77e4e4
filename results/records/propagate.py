"""How uncertain inputs spread the outputs."""

from thermoq.results.records.record import Estimate, Histogram, Number, Record, Setting
from thermoq.results.records.surrogate import Surrogate


class Spread(Record):
    """Statistics of the samples in which the output is defined."""

    mean: Number = None
    sd: Number = None
    p05: Number = None
    p50: Number = None
    p95: Number = None
    intervals: dict[str, Estimate] = {}
    """For each of the five statistics above, by name."""
    undefined_share: float
    histogram: Histogram | None = None
    surrogate: Surrogate | None = None


class Tail(Record):
    """The search for a rare event; or, for one that nearly always holds, for the cases in which it fails."""

    evaluations: int
    likeliest_case: dict[str, Setting] = {}
    """The uncertain inputs, those farthest into their tails first. Empty if no such case was found."""
    likeliest_share: Number = None
    """The share of the small chance that lies in the direction of that case."""
    reach: Number = None
    """If none was found: the chance of coming as near to the limit as the search did."""


class Event(Estimate):
    """The probability that the case is defined and the event holds."""

    event: str
    seen: int
    """In how many samples it held."""
    undefined_share: float
    """Samples with no solution: they meet no requirement, so add them if the event describes a failure."""
    method: str = "sampling"
    surrogate: Surrogate | None = None
    """The one that was refined near this event's limit."""
    tail: Tail | None = None


class Propagation(Record):
    samples: int
    outputs: dict[str, Spread]
    events: list[Event] = []
    undefined_share: float = 0.0
    undefined_reasons: dict[str, float] = {}
    findings: list[str] = []
    method: str = "sampling"
    """Or "surrogate"; or "sampling and" the methods that followed its rare events."""
    surrogate: Surrogate | None = None
    """Of the outputs' surrogates, the one with the largest error."""
    evaluations: int | None = None
    """The model's true cases, where they are not `samples`."""
