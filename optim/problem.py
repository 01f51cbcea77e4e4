"""A search as the optimisers see it: floats in SI, with no units and no study file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from thermoq.models.batch import Batch, Floats, Values
from thermoq.models.model import Model
from thermoq.models.plausible import scaled_defaults

Relation = Literal["<=", "<", ">=", ">", "=="]
Evaluate = Callable[[Values, Sequence[str] | None], Batch]
"""The evaluator: gives these outputs of a batch of cases, or all of them."""

SAMPLERS = ("tpe", "cmaes", "nsga2", "qmc")


@dataclass(frozen=True)
class Variable:
    """An input that a search may change."""

    name: str
    low: float
    high: float
    step: float | None = None
    """It takes only low + k·step, up to `high`, itself such a value. 1 or more for a whole number."""
    levels: tuple[float, ...] | None = None
    """It takes only these values. They have no order if the model declares the input as a choice."""


@dataclass(frozen=True)
class Condition:
    """An input or output against a number, or against another input or output."""

    name: str
    relation: Relation
    bound: float | str


@dataclass(frozen=True)
class Measure:
    """A number that describes a design."""

    text: str
    name: str
    """An output, or else an input."""
    statistic: Literal["value", "mean", "sd", "percentile", "probability"] = "value"
    """A plain `value` has the uncertain inputs at their medians; the others are taken over them."""
    level: float = 0.5
    """For a percentile, between 0 and 1."""
    event: tuple[Condition, ...] = ()
    """For a probability: that all of these hold. An undefined case always counts against the design: the
    event fails where its probability should be high, and happens where it should be low."""


@dataclass(frozen=True)
class Goal:
    measure: Measure
    sense: Literal["minimize", "maximize"]


@dataclass(frozen=True)
class Constraint:
    text: str
    measure: Measure
    relation: Relation
    bound: float | str
    """A number, or the name of another input or output (only beside a plain value)."""


Criterion = Goal | Constraint


@dataclass(frozen=True)
class Scatter:
    """A quasi-random sample of the uncertain inputs, as columns."""

    values: Mapping[str, Floats]
    deviations: Mapping[str, Floats]
    """To be added to the design's own value: manufacturing tolerances."""
    factors: Mapping[str, Floats] = field(default_factory=dict)
    """To multiply a default that follows a choice."""

    @property
    def _parts(self) -> tuple[Mapping[str, Floats], ...]:
        return self.values, self.deviations, self.factors

    def __len__(self) -> int:
        return len(next(column for part in self._parts for column in part.values()))

    def __getitem__(self, rows: list[int]) -> "Scatter":
        return Scatter(*({name: part[name][rows] for name in part} for part in self._parts))

    def __add__(self, more: "Scatter") -> "Scatter":
        pairs = zip(self._parts, more._parts, strict=True)
        return Scatter(*({name: np.append(first[name], second[name]) for name in first} for first, second in pairs))

    def around(self, nominal: Values, model: Model | None) -> dict[str, Floats]:
        """The sampled inputs. A deviation is added to the input's sampled value, or else to its nominal one."""
        centres = {**nominal, **self.values}
        columns = {**self.values, **{name: centres[name] + deviation for name, deviation in self.deviations.items()}}
        return columns | scaled_defaults(model, {**nominal, **columns}, self.factors) if model else columns


@dataclass(frozen=True)
class Settings:
    """How to search. The defaults need no tuning."""

    seed: int = 0
    samples: int | None = None
    """How many samples a statistic rests on during the search."""
    max_evaluations: int | None = None
    timeout: float | None = None
    sampler: object = None
    """One of Optuna's samplers, or its name in `SAMPLERS`."""
    trials: int = 200
    """How many designs the sampler proposes."""
    storage: Path | None = None
    """A folder for the Optuna study."""
    batch: int = 4
    """How many cases a Bayesian search proposes at once. The number of workers must change no result."""


@dataclass(frozen=True)
class Problem:
    model: Model
    fixed: Mapping[str, float]
    """The inputs that the study sets, with uncertain ones at their medians. The rest keep their defaults."""
    variables: tuple[Variable, ...]
    start: Mapping[str, float]
    """The starting design, a value for every variable, to compare with. It may lie out of range."""
    goals: tuple[Goal, ...]
    constraints: tuple[Constraint, ...]
    scatter: Callable[[int, int], Scatter] | None = None
    """(samples, a power of two; stream) gives a sample. Different streams are independent."""
    settings: Settings = Settings()
    scatter_at: Callable[[Floats], Scatter] | None = None
    """The sample at these points of the unit cube, which has a row for each of `dimensions`."""
    dimensions: int = 0

    @property
    def criteria(self) -> tuple[Criterion, ...]:
        return *self.goals, *self.constraints
