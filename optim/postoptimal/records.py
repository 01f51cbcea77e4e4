"""Designs as results hold them. Each is evaluated again, and judged on that evaluation."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.conditions import holds
from thermoq.optim.population import Population
from thermoq.optim.problem import Condition, Constraint, Problem
from thermoq.optim.risk_measures import Columns, side, undefined_allowed
from thermoq.optim.robust.estimates import estimate
from thermoq.optim.scoring import Scorer
from thermoq.optim.tail_sample import rare_failure
from thermoq.optim.tolerances import ACTIVE, WITHIN_ROUNDING
from thermoq.results.records.optimize import ConstraintState, Design

RARE_ACTIVE = 0.5
"""A constraint on a rare failure binds if the design leaves less than this share of the chance unused."""


def describe(
    scorer: Scorer, designs: Sequence[Mapping[str, float]], samples: Sequence[Columns | None] = ()
) -> list[Design]:
    """One case for each design. Statistics come from its entry in `samples`, and without one are unknown."""
    problem, model, count = scorer.problem, scorer.problem.model, len(designs)
    values: dict[str, float | Floats] = dict(problem.fixed)
    values |= {name: np.array([design[name] for design in designs], float) for name in designs[0]}
    batch = scorer.budget.meter.evaluate(values, None)
    everything = {**model.complete(values), **batch.outputs}
    table = {name: np.broadcast_to(everything[name], count) for name in scorer.names}
    described = []
    for row, design in enumerate(designs):
        reason = batch.reason(row)
        missing = [name for name in table if not math.isfinite(table[name][row])]
        if missing and not reason:
            reason = f"{missing[0]} is undefined"
        nominal = {name: column[row : row + 1, None] for name, column in table.items()}
        sample = samples[row] if samples else None
        objectives = {}
        for goal in problem.goals:
            columns = nominal if goal.measure.statistic == "value" else sample
            found = estimate(goal, columns) if columns else None
            objectives[goal.measure.text] = found.value if found else None
        states = [
            constraint_state(scorer, index, nominal if c.measure.statistic == "value" else sample)
            for index, c in enumerate(problem.constraints)
        ]
        described.append(
            Design(
                design={name: model.input(name).decode(value) for name, value in design.items()},
                outputs={name: float(column[row]) for name, column in batch.outputs.items()},
                objectives=objectives,
                constraints=states,
                feasible=reason is None and all(state.met for state in states),
                reason=reason,
            )
        )
    return described


def with_lost_statistics(problem: Problem, design: Design, found: Population) -> Design:
    """Settle the objectives that undefined samples left without a value on the fresh sample.

    If the search's own sample had no such case, its value stands. Otherwise the design is no answer.
    """
    objectives = dict(design.objectives)
    lost = [text for text, value in objectives.items() if value is None]
    if not lost or design.reason:
        return design
    if not found.feasible:
        reason = f"some samples have no solution, so {lost[0]} has no value"
        return design.model_copy(update={"feasible": False, "reason": reason if design.feasible else None})
    for goal, cost in zip(problem.goals, found.costs[0], strict=True):
        if goal.measure.text in lost:
            objectives[goal.measure.text] = float(side(goal) * cost)
    return design.model_copy(update={"objectives": objectives})


def constraint_state(scorer: Scorer, index: int, columns: Columns | None) -> ConstraintState:
    constraint = scorer.problem.constraints[index]
    measure, plain = constraint.measure, constraint.measure.statistic == "value"
    found = estimate(constraint, columns) if columns else None
    value, bound = found.value if found else math.nan, _bound(constraint, columns)
    if constraint.relation == "==":
        margin = -abs(value - bound)
        met = active = bool(-margin <= scorer.allowances[index] * scorer.constraint_scales[index])
        if found and not plain and found.low is not None and found.high is not None:
            met = active = met or found.low <= bound <= found.high
    else:
        margin = side(constraint) * (bound - value) + 0.0
        met = bool(holds([Condition("value", constraint.relation, bound)], {"value": value})[0])
        near = ACTIVE * (abs(bound) or scorer.constraint_scales[index])
        if scorer.rounding:
            near = max(near, WITHIN_ROUNDING * scorer.rounding.constraints[index])
        if found and not plain and found.low is not None and found.high is not None:
            near = found.high - found.low
        if index in scorer.tails:  # The design stands inside the bound by more than its interval.
            near = RARE_ACTIVE * undefined_allowed(constraint)
        active = met and bool(margin <= near)
    return ConstraintState(
        text=constraint.text,
        quantity=None if measure.statistic == "probability" else measure.name,
        is_spread=measure.statistic == "sd",
        relation="==" if constraint.relation == "==" else "<=" if side(constraint) > 0 else ">=",
        value=value,
        bound=bound,
        margin=margin,
        met=met,
        active=active,
        interval=None if plain else found,
        method=rare.method if (rare := rare_failure(constraint, columns)) else None,
    )


def blocking(scorer: Scorer, design: Design) -> list[str]:
    """The constraints that a design breaks, worst first."""

    def badness(index: int) -> float:
        state = design.constraints[index]
        scale = 1.0 if state.quantity is None else scorer.constraint_scales[index]
        return -math.inf if state.margin is None else state.margin / scale

    broken = [index for index, state in enumerate(design.constraints) if not state.met]
    return [design.constraints[index].text for index in sorted(broken, key=badness)]


def _bound(constraint: Constraint, columns: Columns | None) -> float:
    if isinstance(constraint.bound, str):
        return float(columns[constraint.bound][0, 0]) if columns else math.nan
    return constraint.bound
