"""A sample too large to hold at once comes in blocks, each drawn by its number and reduced to a few numbers."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Protocol

import numpy as np

from thermoq.models.batch import Batch, Floats, Values, count_cases
from thermoq.models.model import Model
from thermoq.studies.execution.journal import Piece
from thermoq.studies.execution.tally import Tally

MOST_VALUES_AT_ONCE = 1 << 21


class Sample(Protocol):
    """It may be sent to another machine, so it holds plain data and no session."""

    @property
    def outputs(self) -> Sequence[str]:
        """The outputs that `summary` reads."""

    def cases(self, block: int) -> Sequence[Values]:
        """The block's inputs, as one or more batches. The same number always gives the same cases."""

    def summary(self, cases: Sequence[Values], batches: Iterator[Batch]) -> Floats:
        """What the analysis keeps of a block, from the model's answer to each of its batches."""


def summarise_block(sample: Sample, cases: Sequence[Values], batches: Iterator[Batch]) -> Piece:
    tally = Tally()

    def counted() -> Iterator[Batch]:
        for values, batch in zip(cases, batches, strict=True):
            tally.count(batch, values)
            yield batch

    return Piece(sample.summary(cases, counted()), tally)


def run_together(
    sample: Sample, model: Model, evaluate: Callable[[Values, Sequence[str]], Batch], blocks: range
) -> Iterator[Piece]:
    """Evaluate many blocks as one batch, so that a slow model's workers all have cases until the last."""
    drawn: list[Sequence[Values]] = []
    room = MOST_VALUES_AT_ONCE // (len(model.inputs) + len(model.outputs))
    count = 0
    for block in blocks:
        drawn.append(sample.cases(block))
        count += sum(map(count_cases, drawn[-1]))
        if count >= room or block == blocks[-1]:
            parts = [model.complete(values) for cases in drawn for values in cases]
            sizes = [count_cases(part) for part in parts]
            columns = {
                name: np.concatenate([np.broadcast_to(p[name], size) for p, size in zip(parts, sizes, strict=True)])
                for name in model.inputs
            }
            whole = evaluate(columns, sample.outputs)
            batches = (whole.part(slice(*ends)) for ends in pairwise([0, *accumulate(sizes)]))
            for cases in drawn:
                yield summarise_block(sample, cases, iter([next(batches) for _ in cases]))
            drawn, count = [], 0


def run_block(sample: Sample, evaluate: Callable[[Values, Sequence[str]], Batch], block: int) -> Piece:
    """Draw, evaluate and reduce a block in one place, so that only its summary travels."""
    cases = sample.cases(block)
    return summarise_block(sample, cases, (evaluate(values, sample.outputs) for values in cases))
