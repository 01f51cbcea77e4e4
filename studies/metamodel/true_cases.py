"""The cases of the model that a surrogate is fitted to: the start of one Sobol sequence, however large the budget."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from thermoq.models.batch import Batch, Floats, Values, join
from thermoq.studies.execution.session import Session
from thermoq.studies.metamodel.coordinates import Coordinates
from thermoq.studies.statistics.joint_distribution import seeded
from thermoq.studies.statistics.sobol_sequence import SobolSequence

MOST_FITTED = 2048
"""With more cases a fit takes minutes, and gains little."""
FIRST_ROUND = 32
FIRST_CASES_AN_INPUT = 3


def rounds(dimensions: int, most: int) -> Iterator[int]:
    """The cases after each round: 32, 48, 64, 96, … The sequence is at its most even at these numbers."""
    cases = FIRST_ROUND
    while cases < most:
        if cases >= FIRST_CASES_AN_INPUT * dimensions:
            yield cases
        cases += 1 << cases.bit_length() - 2
    yield most


@dataclass
class TrueCases:
    session: Session
    coordinates: Coordinates
    outputs: list[str]
    _batches: list[Batch] = field(default_factory=list)

    def __len__(self) -> int:
        return sum(batch.status.size for batch in self._batches)

    def _unit(self, start: int, end: int) -> Floats:
        # The sequence of a plain [propagate], so that all three analyses reuse each other's stored cases.
        rng = seeded(self.session.study.seed, "propagate")
        return SobolSequence.scrambled(len(self.coordinates.each), rng).points(start, end - start)

    def extend_to(self, cases: int) -> None:
        if cases > len(self):
            space = self.coordinates.space
            values: Values = {**space.held, **space.columns(self._unit(len(self), cases))}
            self._batches.append(self.session.evaluator.evaluate(values, self.outputs))

    @property
    def unit(self) -> Floats:
        """(dimensions, cases)"""
        return self._unit(0, len(self))

    @property
    def points(self) -> Floats:
        return np.asarray(self.coordinates.drawn(self.unit))

    @property
    def batch(self) -> Batch:
        return join(self._batches)
