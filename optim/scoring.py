"""From points of the design space to the model's cases, and from those to costs and constraint values."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats, join
from thermoq.optim import risk_measures, tolerances
from thermoq.optim.budget import Budget, Exhausted
from thermoq.optim.conditions import Bools
from thermoq.optim.design_space import DesignSpace
from thermoq.optim.numerics.rounding import rounding_near
from thermoq.optim.population import Population
from thermoq.optim.problem import Problem, Scatter
from thermoq.optim.risk_measures import Columns
from thermoq.optim.tail_sample import TailSample, first_tails

Log = Callable[["Scorer", str, Population], None]
"""Takes designs that are worth a trial in the Optuna study, with the stage that found them."""

CASES_AT_ONCE = 2**16
"""Larger batches leave the processor's cache, and are no faster."""
PLENTY = 200_000
"""With fewer evaluations than this, even a cheap model is searched frugally."""
SLOW_CASE_SECONDS = 0.02
"""Beside a case this slow, a trial in the Optuna study costs little."""
OPENING_ATTEMPTS = 8
"""The opening sample doubles this often at most, while too few of its designs are defined to give a scale."""
PROBED_BUDGET = 200
"""With fewer cases left, none are spent on measuring the model's rounding."""
FINEST_ROUNDING, COARSEST_ROUNDING = 1e-10, 0.02
"""Shares of a figure's scale. The shortest differences bear the first; scatter above the second is ruggedness."""


class Rounding(NamedTuple):
    """The scatter of a model that prints few digits, or solves loosely."""

    costs: Floats
    constraints: Floats
    share: float
    """The largest of those, each over its figure's scale."""
    at_costs: Floats
    """Where it was measured."""


@dataclass(frozen=True)
class Scorer:
    """A problem, and the evaluator that its budget meters. Under uncertainty all designs share one sample, so
    that their differences are not noise, and a last constraint bounds the share of undefined samples."""

    problem: Problem
    space: DesignSpace
    budget: Budget
    sample: Scatter | None
    samples: int
    """How many of the sample enter the statistics. At the rest, a design need only be defined."""
    plentiful: bool
    """Whether cases are so cheap that only the number of batches counts."""
    equalities: Bools
    cost_scales: Floats
    constraint_scales: Floats
    allowances: Floats
    """How far from zero each equality's scaled value may be."""
    shifts: Floats
    """Added to each constraint's value before it is scaled: a positive shift tightens it."""
    log: Log | None = None
    tails: Mapping[int, TailSample] = field(default_factory=dict)
    """For each constraint on a rare failure, by its place, a sample of its own."""
    rounding: Rounding | None = None
    """None for a smooth model."""
    _paid_for: dict[bytes, Floats] = field(default_factory=dict)
    """Steps in discrete inputs often land on a design again, which must not count against the budget again."""

    @classmethod
    def of(cls, problem: Problem, budget: Budget, sample: Scatter | None = None, log: Log | None = None) -> "Scorer":
        equalities = np.array([c.relation == "==" for c in problem.constraints] + [False] * bool(sample), dtype=bool)
        plentiful = budget.cheap and sample is None and budget.left >= PLENTY
        space, zeros = DesignSpace(problem.variables, problem.model), np.zeros(len(equalities))
        scales = np.ones(len(problem.goals)), zeros + 1
        samples = len(sample or ())
        tails = first_tails(problem, samples)
        return cls(problem, space, budget, sample, samples, plentiful, equalities, *scales, zeros, zeros, log, tails)

    @cached_property
    def names(self) -> list[str]:
        return risk_measures.names_read(self.problem.criteria)

    @cached_property
    def undefined_allowed(self) -> float:
        rare = [tail.constraint for tail in self.tails.values()]  # These count their own undefined samples.
        return min((risk_measures.undefined_allowed(c) for c in self.problem.criteria if c not in rare), default=1.0)

    @property
    def cases_each(self) -> int:
        return 1 + len(self.sample or ()) + sum(1 + len(tail.sample) for tail in self.tails.values())

    @property
    def designs_left(self) -> float:
        return self.budget.affordable / self.cases_each

    def share(self, fraction: float) -> "Scorer":
        """With this part of the budget that is left."""
        return replace(self, budget=self.budget.share(fraction))

    def reserving(self, cases: int) -> "Scorer":
        return replace(self, budget=self.budget.reserving(cases))

    def guarded(self, more: Scatter) -> "Scorer":
        """One whose designs must also be defined at these samples."""
        assert self.sample
        return replace(self, sample=self.sample + more, _paid_for={})

    def opened(self, points: Floats, random: np.random.Generator | None = None) -> tuple["Scorer", Population]:
        """The first designs, and a scorer that takes its scales from them, so that no unit outweighs another."""
        points = self.space.snap(points)
        table = self._table(points)
        points = points[: len(table)]
        with suppress(Exhausted):
            for _ in range(OPENING_ATTEMPTS):
                if not random or np.isfinite(table[:, 0]).sum() >= 3:
                    break
                more = self.space.spread(len(points), random)
                table = np.vstack([table, self._table(more)])
                points = np.vstack([points, more])[: len(table)]
        costs, values = np.hsplit(table[np.isfinite(table[:, 0])], [len(self.cost_scales)])
        scales, allowances = np.ones(len(self.equalities)), np.zeros(len(self.equalities))
        for index, constraint in enumerate(self.problem.constraints):
            scales[index] = _typical(values[:, index], 0.5)
            if self.equalities[index]:
                bound = 0.0 if isinstance(constraint.bound, str) else abs(constraint.bound)
                allowances[index] = tolerances.EQUALITY * (bound or _typical(values[:, index], 0.25)) / scales[index]
        cost_scales = np.array([_typical(column - column.min(initial=np.inf), 0.25) for column in costs.T])
        scaled = replace(self, cost_scales=cost_scales, constraint_scales=scales, allowances=allowances)
        opening = scaled.record("opening", scaled._population(points, table), dear=not self.plentiful)
        if random and not (self.budget.cheap or self.sample) and self.budget.left >= PROBED_BUDGET:
            with suppress(Exhausted):
                scaled = replace(scaled, rounding=scaled._rounding_near(opening.best()))
        return scaled, opening

    def _rounding_near(self, design: Population) -> Rounding | None:
        free, direction = self.space.continuous, np.zeros(self.space.size)
        if not (design.defined and free.size):
            return None
        direction[free] = np.linspace(1, 0.6, len(free))
        scales = np.append(self.cost_scales, self.constraint_scales)
        shares = rounding_near(self._table, design.point, direction) / scales
        shares[(shares < FINEST_ROUNDING) | (shares > COARSEST_ROUNDING)] = 0.0
        costs, constraints = np.split(shares * scales, [len(self.cost_scales)])
        return Rounding(costs, constraints, float(shares.max()), design.costs[0]) if shares.any() else None

    def score(self, points: Floats, stage: str | None = None) -> Population:
        """Only the first points, if the budget runs out among them. With a `stage`, each is logged as a trial."""
        points = self.space.snap(points)
        slow = not self.budget.cheap and self.budget.meter.seconds_a_case > SLOW_CASE_SECONDS
        return self.record(stage or "case", self._population(points, self._table(points)), dear=bool(stage) or slow)

    def record(self, stage: str, designs: Population, *, dear: bool = True) -> Population:
        if self.log and dear:
            self.log(self, stage, designs)
        return designs

    def violations(self, constraint_values: Floats) -> Floats:
        if self.allowances.any():
            constraint_values = np.where(self.equalities, abs(constraint_values), constraint_values) - self.allowances
        return np.maximum(constraint_values, 0.0)

    def simulate(self, designs: Mapping[str, Floats], sample: Scatter | None) -> Columns:
        """The inputs and outputs that the problem names: a row for each design finished in time."""
        model, budget = self.problem.model, self.budget
        count, width = len(next(iter(designs.values()))), 1 + len(sample or ())
        values: dict[str, float | Floats] = {**self.problem.fixed, **designs}
        if sample:
            # Designs run down the rows, and samples across, after a first one that leaves the design nominal.
            rows_of = {name: column[:, None] for name, column in designs.items()}
            medians = {name: np.array([values[name]]) for name in sample.values}
            unmoved = Scatter(
                medians, dict.fromkeys(sample.deviations, np.zeros(1)), dict.fromkeys(sample.factors, np.ones(1))
            )
            cases = rows_of | (unmoved + sample).around(values | rows_of, model)
            values |= {name: np.broadcast_to(table, (count, width)).flatten() for name, table in cases.items()}

        outputs = [name for name in self.names if name in model.outputs] or list(model.outputs)[:1]
        batches, done, total = [], 0, count * width
        while done < total and (size := budget.cases_in_time(total - done)):
            part = {n: v[done : done + size] if isinstance(v, np.ndarray) else v for n, v in values.items()}
            batches.append(budget.meter.evaluate(part, outputs))
            done += size
        if done < width:
            raise Exhausted
        batch = batches[0] if len(batches) == 1 else join(batches)
        rows = [batch.outputs[name] for name in outputs]
        inputs = [name for name in self.names if name not in outputs]
        complete = values if values.keys() >= set(inputs) else model.complete(values)
        rows += [np.full(total, complete[name])[:done] for name in inputs]
        table = np.array(rows)
        table[:, (batch.status != 0) | ~np.isfinite(table).all(axis=0)] = np.nan
        return dict(zip(outputs + inputs, table[:, : done - done % width].reshape(len(rows), -1, width), strict=True))

    def _population(self, points: Floats, table: Floats) -> Population:
        goals = len(self.cost_scales)
        values = (table[:, goals:] + self.shifts) / self.constraint_scales
        violation = self.violations(values).sum(axis=1)
        violation[np.isnan(table[:, 0])] = np.inf
        return Population(points[: len(table)], table[:, :goals], values, violation)

    def _table(self, points: Floats) -> Floats:
        """A row of costs and unscaled constraint values for each design that the budget allows."""
        if self.plentiful:
            rows = self._measure(points)
        else:
            keys = [point.tobytes() for point in points]
            new = {key: row for row, key in enumerate(keys) if key not in self._paid_for}
            self._paid_for.update(zip(new, self._measure(points[list(new.values())]), strict=False))
            done = next((row for row, key in enumerate(keys) if key not in self._paid_for), len(keys))
            rows = np.array([self._paid_for[key] for key in keys[:done]])
        if not len(rows):
            raise Exhausted
        return rows

    def _measure(self, points: Floats) -> Floats:
        allowed = self.budget.designs_allowed(len(points), self.cases_each)
        at_once, parts = max(CASES_AT_ONCE // self.cases_each, 1), []
        with suppress(Exhausted), np.errstate(all="ignore"):
            for first in range(0, allowed, at_once):
                part = points[first : min(first + at_once, allowed)]
                designs = self.space.values(part)
                guarded = self.simulate(designs, self.sample)
                columns = {name: column[:, : 1 + self.samples] for name, column in guarded.items()}
                rows = [risk_measures.cost(goal, columns) for goal in self.problem.goals]
                rows += [risk_measures.constraint_value(each, columns) for each in self.problem.constraints]
                for index, tail in self.tails.items():
                    excess = tail.excess(self.simulate(designs, tail.sample))
                    if len(excess) < len(part):
                        raise Exhausted
                    rows[len(self.problem.goals) + index] = excess
                if self.sample:
                    rows.append(risk_measures.undefined(guarded).mean(axis=1) - self.undefined_allowed)
                table = np.array(rows)
                table[:, np.isnan(next(iter(columns.values()))[:, 0]) | ~np.isfinite(table).all(axis=0)] = np.nan
                parts.append(table.T)
                if len(parts[-1]) < len(part):
                    break
        return np.concatenate(parts) if parts else np.empty((0, 0))


def _typical(numbers: Floats, level: float) -> float:
    sizes = np.sort(abs(numbers[abs(numbers) > risk_measures.JUST_BROKEN]))
    return float(sizes[int(level * (sizes.size - 1))]) if sizes.size else 1.0
