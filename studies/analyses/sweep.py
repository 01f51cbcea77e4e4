"""`[sweep]`: outputs on a grid over one or two inputs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from thermoq.models.batch import Batch, Floats, Values, rows
from thermoq.models.model import Model
from thermoq.optim.conditions import holds
from thermoq.optim.numerics.grid import Grid
from thermoq.optim.problem import Condition, Constraint, Variable
from thermoq.results.records.sweep import Sweep
from thermoq.results.wording import show
from thermoq.studies.analyses.factors import read_outputs
from thermoq.studies.display import display_of
from thermoq.studies.execution.session import Session
from thermoq.studies.reading import limits
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.design import Ranges, read_variable
from thermoq.studies.reading.expressions import outputs_in, read_constraints
from thermoq.studies.reading.section import Count, Several, Shape, Texts
from thermoq.studies.study import Cost, Study

DEFAULT_POINTS = 41
PIECES = 32

Points = Annotated[Count, Field(ge=2, le=limits.SWEEP_POINTS)]


class Section(Shape):
    """A grid over one or two inputs."""

    over: Texts | Ranges = "design"
    """Inputs from [design], or a table of ranges written as in [design]."""
    points: Points | Several[Points] = DEFAULT_POINTS
    """Along each input. One with choices takes them all; one with steps takes at most this many."""
    outputs: Texts | None = None
    subject_to: Texts | None = None
    """What marks the feasible region. By default, the plain constraints of [optimize] and [size]."""


def read(given: Section, context: Context) -> "Plan | None":
    document = context.document
    outputs = read_outputs(given.outputs, context, "sweep")
    constraints = read_constraints(given.subject_to, context, "sweep")
    for constraint in constraints:
        if constraint.measure.statistic != "value":
            document.fault(("sweep", "subject_to"), f"A sweep cannot judge a statistic: {constraint.text}.")
    if given.subject_to is None:
        constraints = tuple(c for c in context.constraints if c.measure.statistic == "value")
    variables = _read_axes(given, context)
    if len(variables) not in (1, 2):
        message = f"over must name one or two inputs; it has {len(variables)}."
        (document.fault if variables else context.nothing_to_do)(("sweep", "over"), message)
        return None
    points = given.points if isinstance(given.points, list) else [given.points] * len(variables)
    if len(points) != len(variables):
        context.nothing_to_do(("sweep", "points"), "points must be one number, or one for each input.")
        return None
    axes = {v.name: _axis(v, count) for v, count in zip(variables, points, strict=True) if v}
    if (size := math.prod(map(len, axes.values()))) > limits.SWEEP_POINTS:
        document.fault(("sweep", "points"), f"The grid has {size} points, over the limit of {limits.SWEEP_POINTS}.")
    return Plan(axes, outputs, constraints) if outputs else None


def _read_axes(given: Section, context: Context) -> list[Variable | None]:
    if isinstance(given.over, dict):
        entries = context.entries(given.over, "sweep", "over")
        return [read_variable(name, raw, context, ("sweep", "over", name)) for name, raw in entries]
    if isinstance(given.over, str) and given.over.strip().casefold() in ("design", "all"):
        return [context.design.get(name) for name in context.mentioned["design"]]
    names = context.names(given.over, "inputs", "sweep", "over")
    for name in set(names) - context.mentioned["design"].keys():
        context.document.fault(("sweep", "over"), f"{name} has no range. Put it in [design].")
    return [context.design.get(name) for name in names]


def _axis(variable: Variable, points: int) -> Floats:
    if variable.levels:
        return np.array(variable.levels)
    values = np.linspace(variable.low, variable.high, points)
    if variable.step:
        grid = Grid(variable.low, variable.high, variable.step)
        values = grid.at(np.unique(grid.nearest(values)))
    return values


@dataclass(frozen=True)
class Strip:
    """A run of the grid's points."""

    model: Model
    held: dict[str, float]
    plan: "Plan"
    length: int

    @property
    def _conditions(self) -> list[Condition]:
        return [Condition(c.measure.name, c.relation, c.bound) for c in self.plan.constraints]

    @property
    def outputs(self) -> list[str]:
        return list(dict.fromkeys(self.plan.outputs + outputs_in(self._conditions, self.model)))

    def cases(self, block: int) -> list[Values]:
        axes = self.plan.axes
        grid = dict(zip(axes, map(np.ravel, np.meshgrid(*axes.values(), indexing="ij")), strict=True))
        return [self.held | rows(grid, slice(block * self.length, (block + 1) * self.length))]

    def summary(self, cases: Sequence[Values], batches: Iterator[Batch]) -> Floats:
        """A row for each output, and last whether each point is feasible."""
        batch = next(batches)
        feasible = holds(self._conditions, self.model.complete(cases[0]) | batch.outputs) & (batch.status == 0)
        return np.array([*(batch.outputs[name] for name in self.plan.outputs), feasible])


@dataclass(frozen=True)
class Plan:
    axes: dict[str, Floats]
    outputs: list[str]
    constraints: tuple[Constraint, ...]

    def cost(self, study: Study) -> Cost:
        return Cost(math.prod(map(len, self.axes.values())))

    def run(self, session: Session) -> Sweep:
        size = math.prod(map(len, self.axes.values()))
        strip = Strip(session.model, session.current(), self, -(-size // PIECES))
        *values, flags = np.hstack(session.evaluator.summaries("grid", strip, range(-(-size // strip.length))))
        session.report_tally("sweep", list(self.axes))
        outputs, feasible = dict(zip(self.outputs, values, strict=True)), flags > 0
        findings = [
            self._extremes(name, column, feasible, session) for name, column in outputs.items() if feasible.any()
        ]
        if self.constraints or not feasible.all():
            findings.insert(0, f"{np.count_nonzero(feasible)} of the {size} points are feasible.")
        return Sweep(
            axes={name: [session.model.inputs[name].decode(x) for x in axis] for name, axis in self.axes.items()},
            outputs={name: column.tolist() for name, column in outputs.items()},
            feasible=feasible.tolist(),
            constraints=[constraint.text for constraint in self.constraints],
            findings=findings,
        )

    def _extremes(self, name: str, column: Floats, feasible: Any, session: Session) -> str:
        def at(point: np.intp) -> str:
            places = np.unravel_index(point, [len(axis) for axis in self.axes.values()])
            pairs = zip(self.axes.items(), places, strict=True)
            where = ", ".join(f"{n} {session.model.inputs[n].show(axis[k], digits=4)}" for (n, axis), k in pairs)
            return f"{show(column[point], display_of(session.model.outputs[name]))} (at {where})"

        allowed = np.where(feasible, column, np.nan)
        among = "" if feasible.all() else "Where feasible, "
        return f"{among}{name} runs from {at(np.nanargmin(allowed))} to {at(np.nanargmax(allowed))}."
