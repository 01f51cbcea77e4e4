"""Scores batches of designs against a problem's objectives and constraints."""

import hashlib
from collections.abc import Sequence

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import risk_measures as measures
from thermoq.optim.budget import Budget, Exhausted
from thermoq.optim.cases import extended, run_designs, sample_size
from thermoq.optim.design_space import Space
from thermoq.optim.population import Scores
from thermoq.optim.problem import Constraint, Goal, Problem, Scatter

EQUALITY_TOLERANCE = 1e-9
CASES_AT_ONCE = 2**17
PLENTY = 200_000
"""With fewer evaluations than this, even a compiled model is searched frugally."""


class Assessor:
    """With a sample, the constraints are followed by one more: on the share of undefined samples."""

    def __init__(self, problem: Problem, budget: Budget, sample: Scatter | None = None) -> None:
        self.problem, self.budget, self.sample = problem, budget, sample
        self.space = Space(problem.variables, problem.model)
        self.samples = sample_size(sample)
        self.plentiful = budget.compiled and sample is None and budget.left >= PLENTY
        """Whether cases are so cheap that only the number of batches counts."""
        items: list[Goal | Constraint] = [*problem.goals, *problem.constraints]
        self.names = measures.names_read(items)
        self.undefined_allowed = min(map(measures.undefined_allowed, items), default=1.0)
        equal = [constraint.relation == "==" for constraint in problem.constraints]
        self.equal = np.array(equal + [False] * bool(sample), dtype=bool)
        self.scales = np.ones(len(self.equal))
        self.tolerances = np.zeros(len(self.equal))
        """How far from zero each scaled excess may be."""
        self.shifts = np.zeros(len(self.equal))
        """Added to each excess before it is scaled: a positive shift tightens the constraint."""
        self.cost_scales = np.ones(len(problem.goals))
        self.designs = 0
        """How many have been asked for, counting repeats."""
        self._calibrated = False
        self._known: dict[bytes, Floats] = {}

    @property
    def cases_each(self) -> int:
        return 1 + sample_size(self.sample)

    @property
    def designs_left(self) -> float:
        return self.budget.affordable / self.cases_each

    def guard(self, other: Scatter, rows: Sequence[int]) -> None:
        """From now on a design must also be defined at these samples. They enter no statistic."""
        assert self.sample
        self.sample = extended(self.sample, other, rows)
        self._known.clear()

    def assess(self, points: Floats) -> Scores:
        """Scores the first points only, if the budget runs out among them."""
        points = self.space.snap(points)
        table = self._measure(points) if self.plentiful else self._measure_new(points)
        if not len(table):
            raise Exhausted
        self.designs += len(table)
        goals = len(self.problem.goals)
        defined = np.isfinite(table).all(axis=1)
        if not self._calibrated and defined.any():
            self._calibrate(table[defined, :goals], table[defined, goals:])
        table[~defined] = np.nan
        excess = (table[:, goals:] + self.shifts) / self.scales
        violation = np.where(defined, self.broken(excess).sum(axis=1), np.inf)
        return Scores(points[: len(table)], table[:, :goals], excess, violation)

    def broken(self, excess: Floats) -> Floats:
        return np.asarray(np.maximum(np.where(self.equal, abs(excess), excess) - self.tolerances, 0.0))

    def _calibrate(self, costs: Floats, excess: Floats) -> None:
        """Take each scale from the first designs, so that no constraint outweighs another by its unit."""
        self._calibrated = True
        self.cost_scales = np.array([_typical(column - column.min(), 0.25) for column in costs.T])
        for index, constraint in enumerate(self.problem.constraints):
            self.scales[index] = _typical(excess[:, index], 0.5)
            if self.equal[index]:
                bound = 0.0 if isinstance(constraint.bound, str) else abs(constraint.bound)
                size = bound or _typical(excess[:, index], 0.25)
                self.tolerances[index] = EQUALITY_TOLERANCE * size / self.scales[index]

    def _measure_new(self, points: Floats) -> Floats:
        keys = [point.tobytes() for point in points]
        new = {key: row for row, key in enumerate(keys) if key not in self._known}
        if new:
            self._known.update(zip(new, self._measure(points[list(new.values())]), strict=False))
        done = next((row for row, key in enumerate(keys) if key not in self._known), len(keys))
        return np.array([self._known[key] for key in keys[:done]])

    def _measure(self, points: Floats) -> Floats:
        """A row of costs and unscaled excesses for each design."""
        allowed = self.budget.designs_allowed(len(points), self.cases_each)
        size = max(CASES_AT_ONCE // self.cases_each, 1)
        parts = [np.empty((0, len(self.cost_scales) + len(self.equal)))]
        for first in range(0, allowed, size):
            part = points[first : min(first + size, allowed)]
            parts.append(self._remembered(part) if self.sample and self.budget.compiled else self._reduce(part))
            if len(parts[-1]) < len(part):
                break
        return np.concatenate(parts)

    def _remembered(self, points: Floats) -> Floats:
        """A compiled model's cases are too many to save, but their statistics are worth it."""
        spent = self.budget.spent

        def compute() -> Floats:
            table = self._reduce(points)
            if len(table) < len(points):
                raise Exhausted
            return table.ravel()

        problem = self.problem
        heading = repr((problem.label, problem.variables, problem.goals, problem.constraints, self.cases_each))
        key = hashlib.blake2b(heading.encode() + points.tobytes(), digest_size=16).digest()
        table = problem.remember(key, compute)
        if self.budget.spent == spent:
            self.budget.charge(len(points) * self.cases_each)
        return np.array(table).reshape(len(points), -1)

    def _reduce(self, points: Floats) -> Floats:
        guarded = run_designs(self.budget, self.space.values(points), self.names, self.sample)
        columns = {name: column[:, : 1 + self.samples] for name, column in guarded.items()}
        with np.errstate(all="ignore"):
            table = [measures.cost(goal, columns) for goal in self.problem.goals]
            table += [measures.excess(constraint, columns) for constraint in self.problem.constraints]
        nominal = next(iter(columns.values()))[:, 0]
        if self.sample:
            table.append(measures.undefined(guarded).mean(axis=1) - self.undefined_allowed)
        rows = np.array(table).T
        rows[np.isnan(nominal)] = np.nan
        return rows


def _typical(numbers: Floats, level: float) -> float:
    sizes = abs(numbers[abs(numbers) > 1e-99])
    return float(np.quantile(sizes, level, method="lower")) if sizes.size else 1.0
