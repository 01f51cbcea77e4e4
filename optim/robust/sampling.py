"""How large a search's samples are, and the problem that ignores uncertainty."""

import math
from dataclasses import replace
from typing import NamedTuple

from thermoq.models.errors import InputError
from thermoq.optim import risk_measures
from thermoq.optim.budget import Budget
from thermoq.optim.problem import Constraint, Measure, Problem, Relation, Scatter
from thermoq.optim.tail_sample import SAMPLES_TO_A_PLAIN_ONE, rare_constraints

LEAST_SAMPLES = 8
OPPOSITE: dict[Relation, Relation] = {"<=": ">", "<": ">=", ">=": "<", ">": "<="}


class Rule(NamedTuple):
    """Enough samples to expect this many of the rarest failure that matters, between two sizes."""

    failures: int
    least: int
    most: int

    def samples(self, rarest: float) -> float:
        return min(max(self.least, self.failures / rarest), self.most)


# By whether the model is cheap.
SEARCH = {True: Rule(32, 2**10, 2**15), False: Rule(10, 2**7, 2**13)}
CHECK = {True: Rule(1000, 2**16, 2**20), False: Rule(200, 2**12, 2**17)}


def plan_samples(problem: Problem, budget: Budget, designs: int) -> tuple[Scatter | None, int]:
    """The search's sample, small enough to afford this many designs, and the size of the sample that checks it."""
    sampled, given = [item for item in problem.criteria if item.measure.statistic != "value"], problem.settings.samples
    if problem.settings.timeout and not budget.cheap and budget.left > 2:  # Learn the model's pace.
        budget.meter.evaluate({**problem.fixed, **problem.start}, None)
    if not sampled:
        return None, 0
    if problem.scatter is None:
        raise InputError(f"{sampled[0].measure.text} needs at least one input in [uncertain].")
    if budget.left < 16 * LEAST_SAMPLES:
        raise InputError(
            f"max_evaluations is too few for {sampled[0].measure.text}. "
            f"Every sample of every design counts, so allow more than {16 * LEAST_SAMPLES}."
        )
    rare = rare_constraints(problem).values()
    designs *= 1 + SAMPLES_TO_A_PLAIN_ONE * len(rare)
    tails = (risk_measures.undefined_allowed(item) for item in sampled if item not in rare)
    rarest = min((min(tail, 1 - tail) for tail in tails if 0 < tail < 1), default=0.5)
    wanted = _power_of_two(2 * (given or SEARCH[budget.cheap].samples(rarest)) - 1)
    search = _power_of_two(min(wanted, budget.affordable / (8 if given else designs)))
    check = max(2 * CHECK[budget.cheap].samples(rarest) - 1, min(4 * search, CHECK[True].most))
    if given and not budget.cheap:  # The study knows how slow its model is.
        check = min(check, 32 * search)
    return problem.scatter(search, 0), _power_of_two(min(check, budget.affordable / 10))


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
            if risk_measures.side(constraint) > 0:  # The event is to be avoided.
                single = len(event) == 1 and event[0].relation != "=="
                event = (replace(event[0], relation=OPPOSITE[event[0].relation]),) if single else ()
            constraints += [Constraint(constraint.text, plain(c.name), c.relation, c.bound) for c in event]
        elif measure.statistic != "sd":
            constraints.append(replace(constraint, measure=plain(measure.name)))
    goals = tuple(replace(goal, measure=plain(goal.measure.name)) for goal in problem.goals)
    settings = replace(problem.settings, sampler=None)
    return replace(problem, goals=goals, constraints=tuple(constraints), settings=settings)


def _power_of_two(at_most: float) -> int:
    return int(2 ** int(math.log2(max(at_most, LEAST_SAMPLES))))
