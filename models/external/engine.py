"""What the engines of outside models share: they compute one slow case at a time."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from thermoq.models.batch import NOT_FINITE, Batch, Floats, Values, as_table, from_rows
from thermoq.models.model import Model, Traits


class CaseFailed(Exception):
    """The case is undefined. Its text is the reason."""


class OutsideEngine(ABC):
    traits = Traits(cheap=False, vectorized=False, thread_safe=False)

    @abstractmethod
    def fingerprint(self) -> str: ...

    @abstractmethod
    def compute(self, model: Model, case: Mapping[str, float]) -> tuple[Sequence[float], str]:
        """Every output in SI, and the reason if some are NaN. A case with no outputs raises `CaseFailed`."""

    def prepare(self) -> str:
        return "it is not Python"

    def restart(self, model: Model) -> None:  # noqa: B027 - no case leaves anything in memory
        pass

    def each(self, model: Model, table: Floats) -> Iterator[tuple[Sequence[float], str]]:
        for row in table.tolist():
            try:
                numbers, reason = self.compute(model, dict(zip(model.inputs, row, strict=True)))
            except CaseFailed as failure:
                numbers, reason = [math.nan] * len(model.outputs), str(failure)
            finite = np.isfinite(numbers)
            yield np.where(finite, numbers, np.nan).tolist(), "" if finite.all() else reason or NOT_FINITE

    def run(self, model: Model, values: Values, outputs: Sequence[str], *, interpret: bool) -> Batch:
        cases = list(self.each(model, as_table(values)))
        numbers = np.array([numbers for numbers, _ in cases]).reshape(len(cases), len(model.outputs))
        return from_rows(list(model.outputs), numbers, [reason for _, reason in cases], outputs)
