"""A search as the optimisers see it: floats in SI, and a function that evaluates batches."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from thermoq.models.batch import Batch, Floats, Values
from thermoq.models.model import Model

Relation = Literal["<=", "<", ">=", ">", "=="]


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


@dataclass(frozen=True)
class Scatter:
    """A quasi-random sample of the uncertain inputs, as columns."""

    values: Mapping[str, Floats]
    deviations: Mapping[str, Floats]
    """To be added to the design's own value: manufacturing tolerances."""
    factors: Mapping[str, Floats] = field(default_factory=dict)
    """To multiply a default that follows a choice."""

    def around(self, nominal: Values) -> dict[str, Floats]:
        """The sampled inputs. A deviation is added to the input's sampled value, or else to its nominal one."""
        centres = {**nominal, **self.values}
        return {**self.values, **{name: centres[name] + deviation for name, deviation in self.deviations.items()}}


def _compute_afresh(key: bytes, compute: Callable[[], Floats]) -> Floats:
    return compute()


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
    evaluate: Callable[[Values, Sequence[str] | None], Batch]
    """`Model.evaluate`, spread over the workers when that pays. The same numbers however it is spread."""
    seed: int
    scatter: Callable[[int, int], Scatter] | None = None
    """(samples, a power of two; stream) gives a sample. Different streams are independent."""
    samples: int | None = None
    """How many samples a statistic rests on during the search, if the study says."""
    max_evaluations: int | None = None
    timeout: float | None = None
    storage: Path | None = None
    """A folder for the Optuna study."""
    label: str = "thermoq"
    """The Optuna study's name. The models of a comparison share one folder."""
    remember: Callable[[bytes, Callable[[], Floats]], Floats] = _compute_afresh
    """Gives what an interrupted run computed under this key; or else computes it, and saves it at once."""
    on_progress: Callable[[int], None] = field(default=lambda evaluations: None)
