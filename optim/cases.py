"""From designs to the model's cases, and back to the columns that measures read."""

from collections.abc import Mapping, Sequence

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.plausible import scaled_defaults
from thermoq.optim.budget import Budget
from thermoq.optim.problem import Scatter


def sample_size(sample: Scatter | None) -> int:
    return len(next(iter({**sample.values, **sample.deviations, **sample.factors}.values()))) if sample else 0


def extended(sample: Scatter, other: Scatter, rows: Sequence[int]) -> Scatter:
    """The sample, followed by these rows of another."""
    return Scatter(
        {name: np.append(column, other.values[name][rows]) for name, column in sample.values.items()},
        {name: np.append(column, other.deviations[name][rows]) for name, column in sample.deviations.items()},
        {name: np.append(column, other.factors[name][rows]) for name, column in sample.factors.items()},
    )


def run_designs(
    budget: Budget, designs: Mapping[str, Floats], names: Sequence[str], sample: Scatter | None
) -> dict[str, Floats]:
    """The named inputs and outputs: a row for each design finished in time, its nominal case first."""
    problem, model = budget.problem, budget.problem.model
    count, width = len(next(iter(designs.values()))), 1 + sample_size(sample)
    values: dict[str, float | Floats] = {**problem.fixed, **designs}
    if sample:
        nominal = model.complete(values)
        values |= {name: np.repeat(column, width) for name, column in designs.items()}
        for name, column in sample.values.items():
            cases = np.empty((count, width))
            cases[:, 0], cases[:, 1:] = nominal[name], column
            values[name] = cases.ravel()
        for name, column in sample.deviations.items():
            values[name] = (np.broadcast_to(nominal[name], count)[:, None] + np.append(0.0, column)).ravel()
        factors = {name: np.tile(np.append(1.0, column), count) for name, column in sample.factors.items()}
        values |= scaled_defaults(model, values, factors)

    outputs = [name for name in names if name in model.outputs] or list(model.outputs)[:1]
    table = budget.run(values, outputs, count * width)
    done = table.shape[1] // width * width
    columns = dict(zip(outputs, table[:, :done], strict=False))
    if inputs := [name for name in names if name not in columns]:
        complete = model.complete(values)
        columns |= {name: np.array(np.broadcast_to(complete[name], count * width)[:done]) for name in inputs}
    defined = (table[-1, :done] == 1) & np.isfinite(table[:, :done]).all(axis=0)
    if not defined.all():
        columns = {name: np.where(defined, column, np.nan) for name, column in columns.items()}
    return {name: column.reshape(-1, width) for name, column in columns.items()}
