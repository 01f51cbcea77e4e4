"""The sample of a Sobol study: one long sequence, cut into blocks that workers reduce."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Batch, Floats, Values
from thermoq.studies.execution.evaluator import Evaluator
from thermoq.studies.statistics.control_variate import ControlVariate, Coordinates
from thermoq.studies.statistics.joint_distribution import FEWEST_BLOCKS, Blocks, Space
from thermoq.studies.statistics.sobol_estimator import Scale, is_constant, merge, pool, summarise
from thermoq.studies.statistics.sobol_sequence import SobolSequence

PILOT_SAMPLES = 512
"""The sequence's first base samples are kept whole. They set each output's scale, and its control variate."""
LARGEST_PILOT_BLOCK = 128


class Cases(list[Values]):
    """A stretch of every matrix, with the points that it was drawn from."""

    def __init__(self, matrices: Iterable[Values], points: Floats) -> None:
        super().__init__(matrices)
        self.points = points


@dataclass(frozen=True)
class Matrices:
    """Saltelli's design: A, B, A with each factor from B and, for pairs, B with each factor from A."""

    space: Space
    factors: list[list[str]]
    second_order: bool
    sequence: SobolSequence
    """It has two dimensions for each of the space's."""

    def points(self, start: int, count: int) -> Floats:
        """(2, dimensions, count), for A and B. An input's two columns are neighbours, which spread most evenly."""
        return self.sequence.points(start, count).reshape(-1, 2, count).swapaxes(0, 1)

    @property
    def from_b(self) -> NDArray[np.bool_]:
        """(matrices, dimensions): where a matrix takes a dimension from B."""
        mixed = np.array([[d.name in factor for d in self.space.dimensions] for factor in self.factors])
        return np.vstack([np.zeros_like(mixed[0]), np.ones_like(mixed[0]), mixed, *[~mixed] * self.second_order])

    def cases(self, start: int, count: int) -> Cases:
        points = self.points(start, count)
        a, b = map(self.space.independent, points)
        matrices = [a, b, *(a | {name: b[name] for name in factor} for factor in self.factors)]
        if self.second_order:
            matrices += [b | {name: a[name] for name in factor} for factor in self.factors]
        return Cases(({**self.space.held, **self.space.scaled(columns)} for columns in matrices), points)


@dataclass(frozen=True)
class Pilot:
    matrices: Matrices
    outputs: list[str]
    size: int

    def cases(self, block: int) -> list[Values]:
        return self.matrices.cases(block * self.size, self.size)

    def summary(self, cases: Sequence[Values], batches: Iterator[Batch]) -> Floats:
        return _table(self.outputs, batches)


def _table(outputs: list[str], batches: Iterator[Batch]) -> Floats:
    """(outputs, matrices, base samples)"""
    return np.stack([[batch.outputs[name] for name in outputs] for batch in batches], axis=1)


@dataclass(frozen=True)
class Block:
    """The unit of parallel work: sampled, evaluated and reduced in the worker."""

    matrices: Matrices
    outputs: list[str]
    size: int
    piloted: int
    """The base samples that are already evaluated."""
    scales: list[Scale]
    controls: list[ControlVariate | None]

    def cases(self, block: int) -> list[Values]:
        start = max(block * self.size, self.piloted)
        return self.matrices.cases(start, (block + 1) * self.size - start)

    def summary(self, cases: Sequence[Values], batches: Iterator[Batch]) -> Floats:
        assert isinstance(cases, Cases)
        return self.reduce(cases.points, _table(self.outputs, batches))

    def reduce(self, points: Floats, table: Floats) -> Floats:
        """For each output: its summary, which is NaN if it has a hole; and the summary of its holes."""
        factors, summaries = len(self.matrices.factors), []
        for values, scale, control in zip(table, self.scales, self.controls, strict=True):
            summary = summarise(scale(values), factors, control.at(points) if control else None)
            holes = np.isnan(values)
            summaries.append(
                [summary, summarise(holes.astype(float), factors) if holes.any() else np.zeros_like(summary)]
            )
        return np.array(summaries)


class GrowingSample:
    """More samples extend the earlier ones, so no case is wasted."""

    def __init__(self, evaluator: Evaluator, matrices: Matrices, outputs: list[str], blocks: Blocks) -> None:
        self._evaluator, size = evaluator, blocks.size
        piloted = min(PILOT_SAMPLES, blocks.samples)
        pilot = Pilot(matrices, outputs, min(size, LARGEST_PILOT_BLOCK))
        table = np.concatenate(evaluator.summaries("pilot", pilot, range(piloted // pilot.size)), axis=2)
        self.scales = [Scale.of(values) for values in table]
        points, coordinates = matrices.points(0, piloted), Coordinates.of(matrices.space)
        controls = [
            ControlVariate.fit(coordinates, points, matrices.from_b, len(matrices.factors), scale(values))
            for values, scale in zip(table, self.scales, strict=True)
        ]
        self._block = Block(matrices, outputs, size, piloted, self.scales, controls)
        parts = [np.s_[..., start : start + size] for start in range(0, piloted, size)]
        done = [self._block.reduce(points[part], table[part]) for part in parts]
        rest = self._evaluate(piloted // size, blocks.number)
        if size > piloted:
            done = [merge(done[0], rest.pop(0), piloted / size)]
        self._summaries = np.array(done + rest)

    @property
    def samples(self) -> int:
        return len(self._summaries) * self._block.size

    def _evaluate(self, first: int, end: int) -> list[Floats]:
        return self._evaluator.summaries(f"blocks of {self._block.size}", self._block, range(first, end))

    def double(self, most: Blocks) -> None:
        """A Sobol sequence is at its best at each power of two."""
        samples = min(2 * self.samples, most.samples)
        if self._block.size < most.size:
            self._summaries = merge(self._summaries[0::2], self._summaries[1::2])
            self._block = replace(self._block, size=2 * self._block.size)
        added = self._evaluate(len(self._summaries), samples // self._block.size)
        self._summaries = np.concatenate([self._summaries, added])

    def summaries(self) -> tuple[Floats, Blocks]:
        """(outputs, blocks, 2, …), in as few blocks as an interval needs: longer ones give a narrower interval."""
        summaries, size = self._summaries, self._block.size
        while len(summaries) >= 2 * FEWEST_BLOCKS and len(summaries) % 2 == 0:
            summaries, size = merge(summaries[0::2], summaries[1::2]), 2 * size
        return summaries.swapaxes(0, 1), Blocks(len(summaries), size)

    def widest(self) -> float:
        """The longest reach of any interval, of the outputs that have indices."""
        (summaries, blocks), factors = self.summaries(), len(self._block.matrices.factors)
        return max(
            0.0 if np.isnan(rows).any() or is_constant(rows, scale) else pool(rows, factors, blocks.size, scale).widest
            for rows, scale in zip(summaries[:, :, 0], self.scales, strict=True)
        )
