"""The costs and constraint values that an emulator predicts for designs, with their errors."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats, Values
from thermoq.optim import risk_measures
from thermoq.optim.bayesian.emulator import Emulator
from thermoq.optim.conditions import Bools
from thermoq.optim.design_space import DesignSpace
from thermoq.optim.problem import Constraint, Problem, Scatter
from thermoq.optim.risk_measures import Columns, side
from thermoq.optim.surrogates.response import Warp

FAILURE_BLUR = 0.25
"""The least error of the failure response, whose labels are ±1: no smooth function knows where an edge lies."""


class Prediction(NamedTuple):
    """A row for each design, and a column for each cost, then each constraint, then failure if any case failed.

    Each column is on a scale of its own, on which it is normal. A constraint is met at or below zero.
    """

    mean: Floats
    sd: Floats


def cases_of(problem: Problem, designs: Values, sample: Scatter | None) -> dict[str, Floats]:
    """The inputs that vary. Each design has its nominal case, and then one for each sample."""
    rows = {name: np.reshape(column, (-1, 1)) for name, column in designs.items()}
    if sample:
        nominal: Values = {**problem.fixed, **rows}
        medians = {name: np.array([problem.fixed[name]]) for name in sample.values}
        unmoved = Scatter(
            medians, dict.fromkeys(sample.deviations, np.zeros(1)), dict.fromkeys(sample.factors, np.ones(1))
        )
        rows |= (unmoved + sample).around(nominal, problem.model)
    return {name: table.flatten() for name, table in zip(rows, np.broadcast_arrays(*rows.values()), strict=True)}


def relaxed_values(space: DesignSpace, points: Floats) -> dict[str, Floats]:
    """The designs, with each stepped input running smoothly from one of its values to the next."""
    values = space.values(points)
    for column in space.discrete:
        axis = space.axes[column]
        index = (points[:, column] * axis.count - 0.5).round(9).clip(0, axis.count - 1)
        if axis.ordered and (part := index % 1).any():
            below, above = (axis.value((index - part + step) / axis.count) for step in (0.5, 1.5))
            values[axis.name] = below + part * (above - below)
    return values


@dataclass(frozen=True)
class Forecast:
    problem: Problem
    space: DesignSpace
    emulator: Emulator
    sample: Scatter | None = None
    shifts: Floats | float = 0.0
    """With statistics, added to each column's mean."""

    @property
    def goals(self) -> int:
        return len(self.problem.goals)

    @cached_property
    def equalities(self) -> Bools:
        """Of the columns after the costs."""
        relations = [constraint.relation == "==" for constraint in self.problem.constraints]
        return np.array(relations + [False] * bool(self.emulator.failure), dtype=bool)

    @cached_property
    def _inputs_read(self) -> list[str]:
        return [name for name in risk_measures.names_read(self.problem.criteria) if name not in self.emulator.responses]

    def __call__(self, points: Floats) -> Prediction:
        cases = cases_of(self.problem, relaxed_values(self.space, points), self.sample)
        return self._sampled(cases) if self.sample else self._plain(cases)

    def unscaled(self, points: Floats) -> Prediction:
        """The costs and the constraints, in their own units."""
        return self._in_own_units(cases_of(self.problem, self.space.values(points), self.sample))

    def believing(self, cases: Values) -> "Forecast":
        return replace(self, emulator=self.emulator.believing(cases))

    def warped(self, costs: Floats) -> Floats:
        """Costs, along the last axis, on the scales of a prediction."""
        return np.stack([sign * warp(sign * costs[..., i]) for i, (sign, warp) in enumerate(self._cost_warps)], -1)

    def unwarped(self, costs: Floats) -> Floats:
        warps = enumerate(self._cost_warps)
        return np.stack([sign * warp.inverse(sign * costs[..., i]) for i, (sign, warp) in warps], -1)

    def columns(self, cases: Values) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """The quantities that the problem reads, a row for each design; and the errors of those that are outputs."""
        features, width = self.emulator.encoding(cases), 1 + len(self.sample or ())
        columns, errors = self._inputs(cases, len(features.linear)), {}
        for name, response in self.emulator.responses.items():
            mean, sd = response.predict(features)
            columns[name] = response.warp.inverse(mean)
            errors[name] = (sd / response.warp.slope(columns[name])).reshape(-1, width)
        return {name: column.reshape(-1, width) for name, column in columns.items()}, errors

    @property
    def _cost_warps(self) -> list[tuple[float, Warp]]:
        return [(side(goal), Warp() if self.sample else self._warp(goal.measure.name)) for goal in self.problem.goals]

    def _warp(self, name: str | float) -> Warp:
        responses = self.emulator.responses
        return responses[name].warp if isinstance(name, str) and name in responses else Warp()

    def _inputs(self, cases: Values, count: int) -> dict[str, Floats]:
        known = {**self.problem.fixed, **cases}
        if any(name not in known for name in self._inputs_read):
            known = self.problem.model.complete(known)
        return {name: np.full(count, known[name]) for name in self._inputs_read}

    def _plain(self, cases: Values) -> Prediction:
        features, responses = self.emulator.encoding(cases), self.emulator.responses
        zeros = np.zeros(len(features.linear))
        known = {name: (column, zeros) for name, column in self._inputs(cases, len(zeros)).items()}
        known |= {name: response.predict(features) for name, response in responses.items()}

        def excess(constraint: Constraint) -> tuple[Floats, Floats]:
            name, bound, sign = constraint.measure.name, constraint.bound, side(constraint)
            if isinstance(bound, str) and name not in responses:
                name, bound, sign = bound, name, -sign
            (mean, sd), warp = known[name], self._warp(name)
            if not isinstance(bound, str):
                return sign * (mean - warp(np.array(bound))), sd
            limit = self._warp(bound).inverse(known[bound][0])
            error = known[bound][1] * warp.slope(limit) / self._warp(bound).slope(limit)
            return sign * (mean - warp(limit)), np.hypot(sd, error)

        pairs = [(side(goal) * known[goal.measure.name][0], known[goal.measure.name][1]) for goal in self.problem.goals]
        pairs += map(excess, self.problem.constraints)
        if self.emulator.failure:
            mean, sd = self.emulator.failure.predict(features)
            pairs.append((mean, np.hypot(sd, FAILURE_BLUR)))
        return Prediction(*np.array(pairs).transpose(1, 2, 0))

    def _in_own_units(self, cases: Values) -> Prediction:
        """A statistic's error is taken as if an output erred the same way in every sample, which is the worst."""
        columns, errors = self.columns(cases)
        mean, has_spread = self.figures(columns), any(c.measure.statistic == "sd" for c in self.problem.criteria)
        variance = np.zeros_like(mean)
        for name, error in errors.items():
            moves = [error, error * outward(columns[name])] if has_spread else [error]
            variance += np.max([(self.figures(columns | {name: columns[name] + m}) - mean) ** 2 for m in moves], 0)
        return Prediction(mean, np.sqrt(variance))

    def _sampled(self, cases: Values) -> Prediction:
        mean, sd = self._in_own_units(cases)
        if not self.emulator.failure:
            return Prediction(mean + self.shifts, sd)
        labels = self.emulator.failure.median(self.emulator.encoding(cases)).reshape(len(mean), -1)
        allowed = min(map(risk_measures.undefined_allowed, self.problem.criteria))
        failure = np.maximum(labels[:, 0], risk_measures.smooth_quantile(labels[:, 1:], 1 - allowed))
        blur = np.full(len(mean), FAILURE_BLUR)
        return Prediction(np.column_stack([mean, failure]) + self.shifts, np.column_stack([sd, blur]))

    def figures(self, columns: Columns) -> Floats:
        costs = [risk_measures.cost(goal, columns) for goal in self.problem.goals]
        return np.column_stack(costs + [risk_measures.constraint_value(c, columns) for c in self.problem.constraints])


def outward(samples: Floats) -> Floats:
    """The signs of the errors that would widen each row's spread most."""
    return np.asarray(np.sign(samples - np.nanmedian(samples, axis=1, keepdims=True)))
