"""When a search must stop: at `max_evaluations`, or at its `timeout`."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from thermoq.models.batch import Batch, Values
from thermoq.optim.problem import Evaluate, Problem

Limit = Literal["max_evaluations", "timeout"]

CASES_BETWEEN_LOOKS = 64
"""A slow model runs at most this many between looks at the clock, since stored cases hide its true pace."""


class Exhausted(Exception):
    """The search may evaluate no more."""


class Meter:
    """The evaluator, with a record of what one search has used and been refused."""

    def __init__(self, evaluate: Evaluate) -> None:
        self._evaluate = evaluate
        self.cases = 0
        self.seconds_a_case = 0.0
        self.refusals: list[Limit] = []

    def evaluate(self, values: Values, outputs: Sequence[str] | None) -> Batch:
        started = time.monotonic()
        batch = self._evaluate(values, outputs)
        pace = (time.monotonic() - started) / batch.status.size
        self.seconds_a_case = (self.seconds_a_case + pace) / 2 if self.cases else pace
        self.cases += batch.status.size
        return batch

    def refuse(self, limit: Limit) -> None:
        self.refusals.append(limit)


@dataclass(frozen=True)
class Budget:
    meter: Meter
    cheap: bool
    """A batch takes next to no time, so its length need not be foreseen."""
    most_cases: float
    deadline: float
    reserved: int = 0
    """Cases that are kept back, with the time that they will take, for work that follows."""

    @classmethod
    def of(cls, problem: Problem, evaluate: Evaluate) -> "Budget":
        cheap, settings = problem.model.traits.cheap, problem.settings
        deadline = time.monotonic() + (settings.timeout or math.inf)
        return cls(Meter(evaluate), cheap, settings.max_evaluations or math.inf, deadline)

    @property
    def left(self) -> float:
        """Cases that `max_evaluations` still allows."""
        return max(self.most_cases - self.meter.cases - self.reserved, 0)

    @property
    def affordable(self) -> float:
        """Cases that the timeout should allow as well, at the model's pace so far."""
        return min(self.left, self._seconds_left / self._pace) if self._pace else self.left

    def share(self, fraction: float) -> "Budget":
        """This part of what is left."""
        cases = self.meter.cases + self.reserved + self.left * fraction
        deadline = time.monotonic() + self.reserved * self._pace + self._seconds_left * fraction
        return replace(self, most_cases=cases, deadline=min(deadline, self.deadline))

    def reserving(self, cases: int) -> "Budget":
        return replace(self, reserved=self.reserved + cases)

    def designs_allowed(self, wanted: int, cases_each: int) -> int:
        if self.left >= wanted * cases_each:
            return wanted
        self.meter.refuse("max_evaluations")
        return int(self.left // cases_each)

    def cases_in_time(self, wanted: int) -> int:
        """How many to run before asking again. It depends on the clock, so no result may depend on it."""
        if math.isinf(self.deadline):
            return wanted
        if self._seconds_left == 0 or self._seconds_left < self._pace:
            self.meter.refuse("timeout")
            return 0
        if self.cheap:
            return wanted
        half_the_time = self._seconds_left / max(self._pace, 1e-9) / 2
        return int(max(min(wanted, half_the_time, 2 * self.meter.cases, CASES_BETWEEN_LOOKS), 1))

    @property
    def _pace(self) -> float:
        return 0.0 if self.cheap else self.meter.seconds_a_case

    @property
    def _seconds_left(self) -> float:
        return max(self.deadline - time.monotonic() - self.reserved * self._pace, 0.0)
