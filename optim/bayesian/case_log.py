"""The true cases of one search, so that reporting a design does not pay for it again."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from thermoq.models.batch import Batch, Values, count_cases, join
from thermoq.optim.budget import Budget


class CaseLog:
    """An evaluator that asks its budget only for new cases, and keeps all of their outputs."""

    def __init__(self, budget: Budget, fixed: Values) -> None:
        self.budget, self._fixed = budget, fixed
        self._known: dict[frozenset[tuple[str, float]], Batch] = {}

    def evaluate(self, values: Values, outputs: Sequence[str] | None) -> Batch:
        """The new cases are paid for, whatever the budget has left."""
        keys = self._keys(values)
        new = {key: row for row, key in enumerate(keys) if key not in self._known}
        if new:
            rows = list(new.values())
            asked = {name: value[rows] if isinstance(value, np.ndarray) else value for name, value in values.items()}
            batch = self.budget.meter.evaluate({**self._fixed, **asked}, None)
            self._known |= {key: batch.part(slice(row, row + 1)) for row, key in enumerate(new)}
        batch = join([self._known[key] for key in keys])
        return replace(batch, outputs={name: batch.outputs[name] for name in outputs or batch.outputs})

    def has(self, values: Values) -> bool:
        return all(key in self._known for key in self._keys(values))

    def _keys(self, values: Values) -> list[frozenset[tuple[str, float]]]:
        count = count_cases(values)
        columns = {name: np.broadcast_to(value, count).tolist() for name, value in values.items()}
        return [
            frozenset((name, column[row]) for name, column in columns.items() if column[row] != self._fixed.get(name))
            for row in range(count)
        ]
