"""The check of a design on samples that the search never saw. Its own sample flatters the design that it chose."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import risk_measures
from thermoq.optim.budget import Exhausted
from thermoq.optim.conditions import holds
from thermoq.optim.numerics.proportion import proportion
from thermoq.optim.population import Population
from thermoq.optim.postoptimal import rare_checks
from thermoq.optim.postoptimal.records import constraint_state
from thermoq.optim.problem import Condition, Constraint, Problem, Scatter
from thermoq.optim.risk_measures import Columns
from thermoq.optim.robust.estimates import estimate, value_with_error
from thermoq.optim.scoring import Scorer
from thermoq.optim.tail_sample import rare_failure
from thermoq.results.records.optimize import FreshCheck
from thermoq.results.wording import odds

CHECKS = 6
PATIENCE = 2
"""After so many checks, a design that holds up is kept even if it is needlessly safe."""
MORE_FOR_TAILS = 3
"""A tail's sample moves with the design, which takes more checks to settle."""
RARE_CHECK_SHARE = 0.2
"""Of a limited budget, as it stands when a design is first checked."""
CAUTION = 0.5
"""Each correction stands this many more standard errors inside the bound, so that the next check is likely to pass."""
BINDING = 1e-3
"""A constraint whose scaled value is this near to zero holds the design back."""


class Verified(NamedTuple):
    design: Population
    scorer: Scorer
    """With the corrections that the design was found under."""
    sample: Columns | None = None
    """The design on its fresh sample."""


class Verifier:
    def __init__(self, problem: Problem, samples: int) -> None:
        self._scatter, self.samples = problem.scatter and cache(problem.scatter), samples
        self._rare_cases = 0

    def affording(self, scorer: Scorer, checks: int) -> "Verifier":
        """One whose samples are small enough for the budget to allow so many checks."""
        samples = self.samples
        while samples > max(scorer.budget.affordable / checks, scorer.samples):
            samples //= 2
        return Verifier(scorer.problem, samples)

    def sample(self, scorer: Scorer, point: Floats, stream: int = 1) -> Columns | None:
        """None if the problem has no statistics, or the budget no room."""
        with suppress(Exhausted):
            if self.samples and scorer.budget.designs_allowed(1, self.samples + 1):
                design = scorer.space.values(point[None])
                columns = scorer.simulate(design, self._draw(stream))
                cases = self._rare_cases or RARE_CHECK_SHARE * scorer.budget.affordable
                return rare_checks.checked(scorer, design, columns, min(cases, 0.9 * scorer.budget.left), stream)
        return None

    def verify(self, scorer: Scorer, found: Population, solve: Callable[[Scorer, Population], Population]) -> Verified:
        """Correct the constraints by what a large sample shows, `solve` again, and check on a new sample.

        Gives the last design that passed its check, or else the last that the search found feasible.
        """
        last, passed, feasible = Verified(found, scorer), None, None
        more = MORE_FOR_TAILS * bool(scorer.tails)
        if scorer.tails and not self._rare_cases:
            most = len(scorer.tails) * rare_checks.CHECK_CASES[scorer.budget.cheap]
            self._rare_cases = int(min(RARE_CHECK_SHARE * scorer.budget.affordable, most))
        with suppress(Exhausted):
            for stream in range(1, CHECKS + more + 1):
                columns = self.sample(scorer, found.point, stream)
                if columns is None:
                    break
                last = Verified(found, scorer, columns)
                holds_up, wasteful = _judge(scorer, found, columns)
                passed = last if holds_up else passed
                feasible = last if found.feasible else feasible
                # A first design was chosen on tails that were drawn for another.
                settled = stream > PATIENCE + more or not (wasteful or (scorer.tails and stream == 1))
                if (holds_up and settled) or not found.defined or stream == CHECKS + more:
                    break
                scorer = self._corrected(scorer, found, columns, stream)
                solver = scorer.reserving(self.samples + self._rare_cases + 1)
                found = solve(solver, solver.score(found.points))
                if np.array_equal(last.design.point, found.point):
                    break
        return passed or feasible or last

    def _draw(self, stream: int) -> Scatter:
        assert self._scatter
        return self._scatter(self.samples, stream)

    def _corrected(self, scorer: Scorer, found: Population, columns: Columns, stream: int) -> Scorer:
        shifts, allowed, caution = scorer.shifts.copy(), scorer.undefined_allowed, CAUTION * stream
        searched = found.constraint_values[0] * scorer.constraint_scales - shifts
        for index, constraint in _sampled(scorer):
            value, error = value_with_error(constraint, columns)
            if math.isfinite(value):
                shifts[index] = value + caution * error * (not scorer.equalities[index]) - searched[index]
        undefined = risk_measures.undefined(columns)[0]
        if allowed > 0:
            error = math.sqrt(allowed * (1 - allowed) / len(undefined))
            shifts[-1] = undefined.mean() - allowed + caution * error - searched[-1]
        elif undefined.any() and searched[-1] <= 0:
            scorer = scorer.guarded(self._draw(stream)[np.flatnonzero(undefined)[: scorer.samples].tolist()])
        design = scorer.space.values(found.points)
        return rare_checks.recentred(replace(scorer, shifts=shifts), design, columns, stream, caution)


def _sampled(scorer: Scorer) -> list[tuple[int, Constraint]]:
    """The constraints that rest on the plain sample."""
    constraints = enumerate(scorer.problem.constraints)
    return [(index, c) for index, c in constraints if c.measure.statistic != "value" and index not in scorer.tails]


def _judge(scorer: Scorer, found: Population, columns: Columns) -> tuple[bool, bool]:
    """Whether the design holds up, and whether a constraint that binds it is needlessly tight."""
    states = [constraint_state(scorer, index, columns) for index in range(len(scorer.problem.constraints))]
    holds_up = all(s.met for s in states) and risk_measures.undefined(columns).mean() <= scorer.undefined_allowed
    wasteful = scorer.undefined_allowed > 0 and found.constraint_values[0, -1] > -2 / scorer.samples
    binds = (found.constraint_values[0] > -BINDING) | (not scorer.space.continuous.size)
    for index, constraint in _sampled(scorer):
        value, error = value_with_error(constraint, columns)
        wasteful |= binds[index] and value < -2 * error
    for index, tail in scorer.tails.items():
        sure, roomy = rare_checks.judge(tail.constraint, columns)
        holds_up, wasteful = holds_up and sure, wasteful or (binds[index] and roomy)
    return bool(holds_up), bool(wasteful)


def fresh_check(problem: Problem, columns: Columns) -> FreshCheck:
    fails, judged = risk_measures.undefined(columns)[0], 0
    for constraint in problem.constraints:
        if constraint.measure.statistic == "probability":
            fails |= ~risk_measures.successes(constraint, columns)[0]
            judged += 1
        elif constraint.measure.statistic == "value" and constraint.relation != "==":
            fails |= ~holds([Condition(constraint.measure.name, constraint.relation, constraint.bound)], columns)[0, 1:]
            judged += 1
    found = {goal.measure.text: estimate(goal, columns) for goal in problem.goals}
    failure, method = rare_checks.any_failure(proportion(int(fails.sum()), len(fails)), columns, judged)
    objectives = {text: value for text, value in found.items() if value}
    return FreshCheck(samples=len(fails), objectives=objectives, failure=failure, method=method)


def sampling_warnings(scorer: Scorer, columns: Columns | None) -> list[str]:
    if not scorer.sample:
        return []
    if columns is None:
        return ["The search's limit left no room to check the design on a fresh sample."]
    undefined = risk_measures.undefined(columns)[0]
    notes = []
    if undefined.mean() > scorer.undefined_allowed:
        notes.append(
            f"{undefined.sum()} of {len(undefined)} fresh samples have no solution. They count as failures, "
            "and leave a mean or a standard deviation with no value on that sample."
        )
    for constraint in scorer.problem.constraints:
        if constraint.measure.statistic in ("probability", "percentile"):
            tail = risk_measures.undefined_allowed(constraint)
            if (rare := rare_failure(constraint, columns)) and rare.estimate:
                if rare.estimate.value <= tail < (rare.estimate.high or 1):
                    bound = odds(rare.estimate.high, rounded="up")
                    notes.append(f"The check is not sure of {constraint.text}: failure may be as likely as {bound}.")
            elif tail * len(undefined) < 10 and (~risk_measures.successes(constraint, columns)).sum() < 10:
                notes.append(f"{len(undefined)} samples are too few to be sure of {constraint.text}.")
    return notes
