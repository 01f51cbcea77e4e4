"""A sample too large to hold at once comes in blocks, each drawn by its number and reduced to a few numbers."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from thermoq.models.batch import Batch, Floats, Values
from thermoq.studies.execution.journal import Piece
from thermoq.studies.execution.tally import Tally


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


def run_block(sample: Sample, evaluate: Callable[[Values, Sequence[str]], Batch], block: int) -> Piece:
    """Draw, evaluate and reduce a block in one place, so that only its summary travels."""
    cases = sample.cases(block)
    return summarise_block(sample, cases, (evaluate(values, sample.outputs) for values in cases))
