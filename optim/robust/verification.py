"""Designs under uncertainty: how large the samples are, and the check on one that the search never saw."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from thermoq.models.errors import InputError
from thermoq.optim import risk_measures as measures
from thermoq.optim.assessor import Assessor
from thermoq.optim.budget import Budget, Exhausted
from thermoq.optim.cases import run_designs
from thermoq.optim.conditions import holds
from thermoq.optim.population import Scores
from thermoq.optim.postoptimal.records import constraint_state
from thermoq.optim.problem import Condition, Constraint, Goal, Measure, Problem, Relation, Scatter
from thermoq.optim.risk_measures import Columns
from thermoq.optim.robust.estimates import estimate, excess_with_error, share
from thermoq.results.records.optimize import FreshCheck

CHECKS = 6
LEAST_SAMPLES = 8
OPPOSITE: dict[Relation, Relation] = {"<=": ">", "<": ">=", ">=": "<", ">": "<="}


@dataclass(frozen=True)
class Sampling:
    """How many samples the search and the check use. With none, the problem has no statistics."""

    search: int = 0
    check: int = 0

    @classmethod
    def plan(cls, problem: Problem, budget: Budget, designs: int) -> "Sampling":
        """Enough to see the rarest failure that matters, and few enough to afford this many designs."""
        items: list[Goal | Constraint] = [*problem.goals, *problem.constraints]
        sampled = [item for item in items if item.measure.statistic != "value"]
        if not sampled:
            return cls()
        if problem.scatter is None:
            raise InputError(f"{sampled[0].measure.text} needs at least one input in [uncertain].")
        if budget.left < 16 * LEAST_SAMPLES:
            raise InputError(
                f"max_evaluations = {problem.max_evaluations} is too few for {sampled[0].measure.text}. "
                f"Every sample of every design counts, so allow at least {16 * LEAST_SAMPLES}."
            )
        if problem.timeout is not None and not budget.compiled:  # Learn the model's pace.
            budget.evaluate({**problem.fixed, **problem.start}, None, 1)
        tails = [min(tail, 1 - tail) for tail in map(measures.undefined_allowed, sampled) if 0 < tail < 1]
        rarest = min(tails, default=0.5)
        if budget.compiled:
            search, check = min(max(1024, 32 / rarest), 2**15), min(max(2**16, 1000 / rarest), 2**20)
        else:
            search, check = min(max(128, 10 / rarest), 2**13), min(max(2**12, 200 / rarest), 2**17)
        wanted = _power_of_two(2 * (problem.samples or search) - 1)
        search = _power_of_two(min(wanted, budget.affordable / (8 if problem.samples else designs)))
        check = min(4 * search, 2**20) if 4 * search > check else 2 * check - 1
        if problem.samples and not budget.compiled:  # The study knows how slow its model is.
            check = min(check, 32 * search)
        return cls(search, max(_power_of_two(min(check, budget.affordable / 10)), LEAST_SAMPLES))

    def draw(self, problem: Problem) -> Scatter | None:
        """The sample that all designs share, so that their differences are not noise."""
        return problem.scatter(self.search, 0) if problem.scatter and self.search else None


def nominal_problem(problem: Problem) -> Problem | None:
    """The problem that ignores uncertainty; None if nothing of it would be left to optimise."""

    def plain(name: str) -> Measure:
        return Measure(name, name)

    if any(goal.measure.statistic in ("sd", "probability") for goal in problem.goals):
        return None
    constraints = []
    for constraint in problem.constraints:
        measure, event = constraint.measure, constraint.measure.event
        if measure.statistic == "probability":
            if measures.side(constraint) > 0:  # The event is to be avoided.
                single = len(event) == 1 and event[0].relation != "=="
                event = (replace(event[0], relation=OPPOSITE[event[0].relation]),) if single else ()
            constraints += [Constraint(constraint.text, plain(c.name), c.relation, c.bound) for c in event]
        elif measure.statistic != "sd":
            constraints.append(replace(constraint, measure=plain(measure.name)))
    goals = tuple(replace(goal, measure=plain(goal.measure.name)) for goal in problem.goals)
    return replace(problem, goals=goals, constraints=tuple(constraints))


class Checker:
    """Checks designs on large samples. A search's own sample flatters the design that it chose."""

    def __init__(self, assessor: Assessor, samples: int) -> None:
        self.assessor, self.samples = assessor, samples
        self._drawn: dict[int, Scatter] = {}

    def sample(self, design: Mapping[str, float], stream: int = 1) -> Columns | None:
        """The design on a sample that the search never saw; None if the budget does not reach."""
        assessor, budget = self.assessor, self.assessor.budget
        if not self.samples or not budget.designs_allowed(1, self.samples + 1):
            return None
        designs = {name: np.array([value], float) for name, value in design.items()}
        columns = run_designs(budget, designs, assessor.names, self._draw(stream))
        return columns if len(measures.undefined(columns)) else None

    def verify(self, found: Scores, solve: Callable[[Scores], Scores]) -> tuple[Scores, Columns | None]:
        """Correct the constraints by what a large sample shows, `solve` again, and check on a new sample.

        Gives the last design that passed its check, or else the last that the search found feasible.
        """
        assessor = self.assessor
        last: tuple[Scores, Columns | None] = found, None
        passed = fair = None
        with suppress(Exhausted):
            for stream in range(1, CHECKS + 1):
                columns = self.sample(assessor.space.design(found.point), stream)
                if columns is None:
                    break
                last = found, columns
                holds_up, wasteful = self._judge(found, columns)
                passed = last if holds_up else passed
                fair = last if found.feasible else fair
                if (holds_up and (stream > 2 or not wasteful)) or not found.defined or stream == CHECKS:
                    break
                with assessor.budget.holding(self.samples + 1):
                    self._correct(found, columns, stream)
                    before, found = found, solve(assessor.assess(found.points))
                if np.array_equal(before.point, found.point):
                    break
        return passed or fair or last

    def report(self, columns: Columns) -> FreshCheck:
        problem = self.assessor.problem
        fails = measures.undefined(columns)[0]
        for constraint in problem.constraints:
            if constraint.measure.statistic == "probability":
                fails |= ~measures.successes(constraint, columns)[0]
            elif constraint.measure.statistic == "value" and constraint.relation != "==":
                condition = Condition(constraint.measure.name, constraint.relation, constraint.bound)
                fails |= ~holds([condition], columns)[0, 1:]
        found = {goal.measure.text: estimate(goal, columns) for goal in problem.goals}
        return FreshCheck(
            samples=len(fails),
            objectives={text: value for text, value in found.items() if value},
            failure=share(int(fails.sum()), len(fails)),
        )

    def _draw(self, stream: int) -> Scatter:
        scatter = self.assessor.problem.scatter
        assert scatter
        if stream not in self._drawn:
            self._drawn[stream] = scatter(self.samples, stream)
        return self._drawn[stream]

    def _sampled(self) -> list[tuple[int, Constraint]]:
        constraints = enumerate(self.assessor.problem.constraints)
        return [(index, c) for index, c in constraints if c.measure.statistic != "value"]

    def _judge(self, found: Scores, columns: Columns) -> tuple[bool, bool]:
        """Whether the design holds up, and whether a constraint that binds it is needlessly tight."""
        assessor, undefined = self.assessor, measures.undefined(columns).mean()
        states = [constraint_state(assessor, index, columns) for index in range(len(assessor.equal) - 1)]
        holds_up = all(state.met for state in states) and undefined <= assessor.undefined_allowed
        wasteful = assessor.undefined_allowed > 0 and found.excess[0, -1] > -2 / assessor.samples
        for index, constraint in self._sampled():
            excess, error = excess_with_error(constraint, columns)
            binds = found.excess[0, index] > -1e-3 or not assessor.space.continuous.size
            wasteful |= binds and excess < -2 * error
        return bool(holds_up), bool(wasteful)

    def _correct(self, found: Scores, columns: Columns, stream: int) -> None:
        assessor, allowed = self.assessor, self.assessor.undefined_allowed
        searched = found.excess[0] * assessor.scales - assessor.shifts
        caution = 0.5 * stream  # Standard errors inside the bound, so that the next check is likely to pass.
        for index, constraint in self._sampled():
            excess, error = excess_with_error(constraint, columns)
            if math.isfinite(excess):
                assessor.shifts[index] = excess + caution * error * (not assessor.equal[index]) - searched[index]
        undefined = measures.undefined(columns)[0]
        if allowed > 0:
            error = math.sqrt(allowed * (1 - allowed) / len(undefined))
            assessor.shifts[-1] = undefined.mean() - allowed + caution * error - searched[-1]
        elif undefined.any() and searched[-1] <= 0:
            assessor.guard(self._draw(stream), np.flatnonzero(undefined)[: assessor.samples].tolist())


def sampling_warnings(assessor: Assessor, columns: Columns | None) -> list[str]:
    if not assessor.sample:
        return []
    if columns is None:
        return ["The search's limit left no room to check the design on a fresh sample."]
    undefined = measures.undefined(columns)[0]
    notes = []
    if undefined.mean() > assessor.undefined_allowed:
        notes.append(
            f"{undefined.sum()} of {len(undefined)} fresh samples have no solution. They count as failures, "
            "and leave a mean or a standard deviation with no value on that sample."
        )
    for constraint in assessor.problem.constraints:
        if constraint.measure.statistic in ("probability", "percentile"):
            tail = measures.undefined_allowed(constraint)
            if tail * len(undefined) < 10:
                notes.append(f"{len(undefined)} samples are too few to be sure of {constraint.text}.")
    return notes


def _power_of_two(at_most: float) -> int:
    return int(2 ** int(math.log2(max(at_most, LEAST_SAMPLES))))
