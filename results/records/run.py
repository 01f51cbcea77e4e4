"""Everything that one run found."""

from collections.abc import Mapping
from typing import Literal

from thermoq.results.records.assumptions import Assumptions
from thermoq.results.records.calibrate import Calibration
from thermoq.results.records.case import Case
from thermoq.results.records.morris import Screening
from thermoq.results.records.optimize import Optimum
from thermoq.results.records.propagate import Propagation
from thermoq.results.records.record import Display, Number, Record
from thermoq.results.records.size import Sizing
from thermoq.results.records.sobol import Sensitivity
from thermoq.results.records.sweep import Sweep


class Rank(Record):
    """One model's place in a comparison, best first."""

    model: str
    objective: str
    quantity: str
    is_spread: bool = False
    value: Number
    feasible: bool
    chance_best: Number = None
    """That it is the best of the feasible models. The assumed and uncertain inputs that they share vary together."""
    escapes: list[str] = []
    """The study's constraints that bind another model but not this one, which lacks the quantity."""


class Evaluations(Record):
    """What the run cost, in cases of the model."""

    computed: int
    """In this run, with those that check the model and the store."""
    reused: int
    """From earlier runs."""

    def __add__(self, other: "Evaluations") -> "Evaluations":
        return Evaluations(computed=self.computed + other.computed, reused=self.reused + other.reused)


class RunRecord(Record):
    format: Literal[1] = 1
    version: str
    title: str
    project: str = ""
    author: str = ""
    date: str = ""
    """Of the run, as 2026-03-31."""
    model: str | list[str]
    seed: int
    units: dict[str, str]
    """The SI unit of every input and output."""
    warnings: list[str] = []
    warnings_elsewhere: list[str] = []
    """Those of `warnings` that are about other cases than the reported one."""
    notes: list[str] = []
    """What the run did that the study did not say, such as rounding up a sample size."""

    calibrate: Calibration | None = None
    optimize: Optimum | None = None
    size: Sizing | None = None
    sobol: dict[str, Sensitivity] | None = None
    morris: dict[str, Screening] | None = None
    propagate: Propagation | None = None
    sweep: Sweep | None = None
    assumptions: Assumptions | None = None
    case: Case | None = None
    """None only at the top of a comparison."""

    compare: "Mapping[str, RunRecord] | None" = None
    ranking: list[Rank] = []

    evaluations: Evaluations | None = None
    model_title: str = ""
    source: str = ""
    runs_as: str = ""
    """Whether the model ran compiled, or as Python and why."""
    headline: list[str] = []
    """The few outputs that a summary shows."""
    display: dict[str, Display] = {}
    versions: dict[str, str] = {}

    @property
    def succeeded(self) -> bool:
        """False when a search found nothing feasible, or the case has no solution. A comparison needs one success."""
        if self.compare:
            return any(result.succeeded for result in self.compare.values())
        searches = [search.feasible for search in (self.optimize, self.size) if search]
        if searches or self.case is None or self.case.reason is None:
            return all(searches)
        # A study of many cases has done its job even though the one at its middle has no solution.
        sampled: list[Sensitivity | Screening | Propagation] = [self.propagate] if self.propagate else []
        sampled += [*(self.sobol or {}).values(), *(self.morris or {}).values()]
        swept = self.sweep is not None and any(x is not None for c in self.sweep.outputs.values() for x in c)
        return swept or self.calibrate is not None or any(part.undefined_share < 1 for part in sampled)
