"""What a model gives for many cases at once."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Values = Mapping[str, float | Floats]
"""Inputs in SI, each one number or a column of equal length. A choice is its place among the choices."""

NOT_FINITE = "the model gave no finite number"


@dataclass(frozen=True)
class Batch:
    outputs: dict[str, Floats]
    """A column for each output, NaN where it is undefined."""
    status: NDArray[np.int64]
    """0 for a case that has a solution; otherwise its reason is `reasons[status - 1]`."""
    reasons: tuple[str, ...]
    flags: NDArray[np.int64]
    """Bit i is set where `cautions[i]` applies."""
    cautions: tuple[str, ...] = ()

    def reason(self, case: int) -> str | None:
        return self.reasons[self.status[case] - 1] if self.status[case] else None

    def undefined_where(self, cases: NDArray[np.bool_] | np.bool_, reason: str) -> "Batch":
        """The batch with these cases undefined. Its arrays are changed in place."""
        if not cases.any():
            return self
        cases = np.broadcast_to(cases, self.status.shape)
        self.status[cases], self.flags[cases] = len(self.reasons) + 1, 0
        for column in self.outputs.values():
            column[cases] = np.nan
        return replace(self, reasons=(*self.reasons, reason))

    def part(self, cases: slice) -> "Batch":
        outputs = {name: column[cases] for name, column in self.outputs.items()}
        return replace(self, outputs=outputs, status=self.status[cases], flags=self.flags[cases])

    def failures(self) -> Counter[str]:
        """How many cases are undefined, by reason."""
        counts = np.bincount(self.status, minlength=len(self.reasons) + 1)[1:]
        return +sum((Counter({text: int(n)}) for text, n in zip(self.reasons, counts, strict=True)), Counter())

    def warnings(self) -> Counter[str]:
        """How many cases each caution applies to."""
        raised = int(np.bitwise_or.reduce(self.flags))
        bits = ((1 << place, text) for place, text in enumerate(self.cautions))
        return Counter({text: int(np.count_nonzero(self.flags & bit)) for bit, text in bits if raised & bit})


def join(batches: Sequence[Batch]) -> Batch:
    """Batches of one model, end to end."""
    reasons = {text: None for batch in batches for text in batch.reasons}
    places = {text: place for place, text in enumerate(reasons, 1)}
    return Batch(
        outputs={name: np.concatenate([b.outputs[name] for b in batches]) for name in batches[0].outputs},
        status=np.concatenate([np.array([0, *map(places.get, b.reasons)])[b.status] for b in batches]),
        reasons=tuple(reasons),
        flags=np.concatenate([batch.flags for batch in batches]),
        cautions=batches[0].cautions,
    )


def as_table(values: Values) -> Floats:
    """A row for each case."""
    table = np.empty((count_cases(values), len(values)))
    for column, value in zip(table.T, values.values(), strict=True):
        column[:] = value
    return table


def from_rows(names: Sequence[str], table: Floats, reasons: Sequence[str], outputs: Sequence[str]) -> Batch:
    """A batch of `outputs`, from a table with the columns `names`. A case that has a solution has no reason."""
    columns, codes = dict(zip(names, table.T, strict=True)), {"": 0}
    status = np.array([codes.setdefault(reason, len(codes)) for reason in reasons], np.int64)
    return Batch({name: columns[name].copy() for name in outputs}, status, tuple(codes)[1:], np.zeros_like(status))


def repeated(batch: Batch, size: int) -> Batch:
    """A batch of one case as `size` of them. One of that size already is itself."""
    if batch.status.size == size:
        return batch
    outputs = {name: np.repeat(column, size) for name, column in batch.outputs.items()}
    return replace(batch, outputs=outputs, status=np.repeat(batch.status, size), flags=np.repeat(batch.flags, size))


def rows(values: Values, part: slice) -> dict[str, float | Floats]:
    return {name: value[part] if np.size(value) > 1 else value for name, value in values.items()}  # type: ignore[index]


def count_cases(values: Values) -> int:
    return max((value.size for value in values.values() if isinstance(value, np.ndarray)), default=1)
