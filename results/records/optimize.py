"""What a search for the best design found."""

from typing import Literal

from thermoq.results.records.record import Estimate, Number, Record, Setting
from thermoq.results.records.surrogate import Surrogate

Method = Literal["direct", "bayesian", "bayesian+direct"]
"""A direct search asks the model for everything. After a Bayesian one, statistics, prices, ranges and curves are the
surrogate's. A large budget may pay for both in turn."""


class Objective(Record):
    text: str
    """As the study gives it: `nitrogen_mass`, `p95(cost)`."""
    quantity: str
    """The input or output whose unit it has."""
    sense: Literal["minimize", "maximize"]
    is_spread: bool = False
    """It is a difference, as a standard deviation is: convert it with no offset."""


class ConstraintState(Record):
    text: str
    quantity: str | None
    """The input or output whose unit `value`, `bound` and `margin` have; None for a probability."""
    is_spread: bool = False
    relation: Literal["<=", ">=", "=="]
    value: Number
    bound: Number
    margin: Number
    """How far inside the bound the value lies; negative when the constraint is broken."""
    met: bool
    active: bool = False
    worth: Number = None
    """For an active constraint: how much the objective improves per SI unit by which the bound is relaxed."""
    interval: Estimate | None = None
    """For a statistic: its value and interval on a fresh sample."""
    method: str | None = None
    """For a chance too small for a plain sample: how it was estimated."""


class Design(Record):
    design: dict[str, Setting]
    outputs: dict[str, Number]
    """With the uncertain inputs at their medians."""
    objectives: dict[str, Number] = {}
    """By the objective's text."""
    constraints: list[ConstraintState] = []
    feasible: bool
    reason: str | None = None
    """Why the model has no solution here."""


class Freedom(Record):
    """How firmly the optimum holds one input."""

    at_bound: Literal["min", "max"] | None = None
    low: Number = None
    high: Number = None
    """Moved alone between `low` and `high`, it keeps the design feasible and within 1 % of the optimum."""
    choices: list[Setting] = []
    """For an input of listed choices, those that do so."""


class FreshCheck(Record):
    """A robust design on a sample that the search never saw."""

    samples: int
    objectives: dict[str, Estimate]
    failure: Estimate
    """The chance that the case is undefined, or breaks a plain constraint or the event of a P(...) one."""
    method: str | None = None
    """If that chance is too small for a plain sample: how it was estimated."""


class Robustness(Record):
    check: FreshCheck
    nominal: Design | None = None
    """The optimum that ignores uncertainty; None when the study has no feasible one."""
    nominal_check: FreshCheck | None = None


class Progress(Record):
    evaluations: int
    best: float
    """The first objective of the best feasible design so far."""


class Optimum(Design):
    """The best design; on a Pareto front, the knee; with none feasible, the nearest miss."""

    goals: list[Objective]
    evaluations: int
    start: Design | None = None
    start_defaults: list[str] = []
    """The inputs of `start` that are the model's defaults. If there are none, the study gave the start."""
    blocking: list[str] = []
    """With no feasible design: the constraints that the nearest miss breaks, worst first."""
    front: list[Design] = []
    knee: int | None = None
    """The knee's place in `front`."""
    freedom: dict[str, Freedom] = {}
    robust: Robustness | None = None
    history: list[Progress] = []
    stopped_by: Literal["convergence", "max_evaluations", "timeout"] = "convergence"
    warnings: list[str] = []
    method: Method = "direct"
    surrogate: Surrogate | None = None
