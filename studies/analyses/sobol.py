"""`[sobol]`: how much of each output's variance each input causes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Annotated

import numpy as np
from pydantic import Field

from thermoq.models.batch import Batch, Floats, Values
from thermoq.results.records.record import Scope
from thermoq.results.records.sobol import Convergence, Indices, Sensitivity
from thermoq.results.wording import listed, percent
from thermoq.studies.analyses.factors import Varied, VariedSection, read_varied
from thermoq.studies.execution.progress import Cost
from thermoq.studies.execution.session import Session
from thermoq.studies.reading import limits
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.section import Count
from thermoq.studies.statistics.intervals import estimate
from thermoq.studies.statistics.joint_distribution import FEWEST_BLOCKS, Blocks, Space, seeded, unit_block
from thermoq.studies.statistics.sensitivity_findings import doubt_findings, failure_finding, sobol_doubt, sobol_findings
from thermoq.studies.statistics.sobol_estimator import Pooled, is_constant, pool, summarise, summary_length
from thermoq.studies.study import Study

DEFAULT_SAMPLES = 8192
FIRST_ROUND_SAMPLES = 1024
MOST_SAMPLES_FOR_A_TOLERANCE = 1 << 24
LARGEST_BLOCK = 1 << 14
MOST_VALUES_IN_A_BLOCK = 1 << 23


class Section(VariedSection):
    """Sobol indices, with 95 % intervals."""

    samples: Annotated[Count, Field(le=limits.SAMPLES)] | None = None
    """Base samples in all. With a tolerance, the most that may be used."""
    tolerance: Annotated[float, Field(gt=0, lt=1)] | None = None
    """Sample until no interval reaches further than this from its estimate."""
    second_order: bool = False
    max_evaluations: Annotated[Count, Field(ge=2, le=limits.SAMPLES)] | None = None
    """The most cases of the model to run. If they are too few for sampling, a surrogate is fitted to them."""


def read(given: Section, context: Context) -> "Plan | None":
    varied = read_varied(given, context, "sobol")
    return Plan(varied, given.samples, given.tolerance, given.second_order) if varied else None


@dataclass(frozen=True)
class Block:
    """The unit of parallel work: sampled, evaluated and reduced in the worker."""

    space: Space
    factors: list[list[str]]
    outputs: list[str]
    second_order: bool
    seed: int
    size: int

    def cases(self, block: int) -> list[Values]:
        """The matrices A, B, A with each factor from B and, for pairs, B with each factor from A."""
        unit = unit_block(2 * len(self.space.dimensions), self.size, seeded(self.seed, "sobol", self.size, block))
        # An input's two columns are neighbours in the sequence, where its points are spread most evenly.
        a, b = self.space.independent(unit[0::2]), self.space.independent(unit[1::2])
        matrices = [a, b, *(a | {name: b[name] for name in factor} for factor in self.factors)]
        if self.second_order:
            matrices += [b | {name: a[name] for name in factor} for factor in self.factors]
        return [{**self.space.held, **self.space.scaled(columns)} for columns in matrices]

    def summary(self, cases: Sequence[Values], batches: Iterator[Batch]) -> Floats:
        """For each output: its summary, which is NaN if it has a hole; and the summary of its holes."""
        table, factors = np.empty((len(self.outputs), len(cases), self.size)), len(self.factors)
        for row, batch in enumerate(batches):
            table[:, row] = [batch.outputs[name] for name in self.outputs]
        summaries = np.zeros((len(self.outputs), 2, 1 + summary_length(factors, self.second_order)))
        for summary, values in zip(summaries, table, strict=True):
            holes = np.isnan(values)
            if holes.any():
                summary[0], summary[1, 0] = np.nan, holes.mean()
                summary[1, 1:] = summarise(holes.astype(float), factors)
            else:
                summary[0, 1:] = summarise(values, factors)
        return summaries


@dataclass(frozen=True)
class Plan:
    varied: Varied
    samples: int | None
    tolerance: float | None
    second_order: bool

    def _sizes(self, factors: int) -> tuple[int, int, Blocks]:
        """The cases for each base sample, the largest block, and the most blocks."""
        rows = 2 + factors * (2 if self.second_order and factors > 1 else 1)
        dimensions = len(self.varied.design) + len(self.varied.uncertain)
        room = MOST_VALUES_IN_A_BLOCK // (rows * len(self.varied.outputs) + 6 * dimensions)
        largest = min(LARGEST_BLOCK, 1 << max(room, 64).bit_length() - 1)
        samples = self.samples or (MOST_SAMPLES_FOR_A_TOLERANCE if self.tolerance else DEFAULT_SAMPLES)
        return rows, largest, Blocks.covering(samples, largest)

    def cost(self, study: Study) -> Cost:
        rows, _, most = self._sizes(self.varied.count_factors(study))
        return Cost(None, "the tolerance is met") if self.tolerance else Cost(rows * most.samples)

    def run(self, session: Session) -> dict[str, Sensitivity]:
        space, factors = self.varied.space(session, "sobol")
        outputs, pairs = self.varied.outputs, self.second_order and len(factors) > 1
        rows, largest, most = self._sizes(len(factors))
        blocks = Blocks.covering(min(FIRST_ROUND_SAMPLES, most.samples), largest) if self.tolerance else most
        if self.samples and not self.tolerance:
            session.note(*blocks.rounding_note("sobol", self.samples))
        done: list[Floats] = []
        discarded = 0
        while True:
            block = Block(space, [*factors.values()], outputs, pairs, session.study.seed, blocks.size)
            done += session.evaluator.summaries(f"blocks of {blocks.size}", block, range(len(done), blocks.number))
            summaries = np.stack(done, axis=1)
            widest = max(_widest(summary[:, 0, 1:], len(factors), blocks.size) for summary in summaries)
            if self.tolerance is None or widest <= self.tolerance or blocks.samples >= most.samples:
                break
            grown = _grow(blocks, widest / self.tolerance, most)
            if grown.size != blocks.size:
                done, discarded = [], discarded + blocks.samples
            blocks = grown
        if self.tolerance and widest > self.tolerance:
            session.warn(
                f"[sobol] The tolerance of {self.tolerance:g} was not reached: after {blocks.samples} base samples "
                f"an interval still reaches {widest:.2g}. Raise samples, the most that it may use."
            )
        tally = session.report_tally("sobol", space.names)
        analysis = Analysis(factors, blocks, (blocks.samples + discarded) * rows, tally.reasons(), self.varied.scope)
        found = {name: analysis.of(name, summary) for name, summary in zip(outputs, summaries, strict=True)}
        if doubted := [name for name in outputs if found[name].doubt]:
            session.warn(f"[sobol] The sample cannot give indices of {listed(doubted)}: do not use its estimates.")
        return found


def _widest(summaries: Floats, factors: int, size: int) -> float:
    return 0.0 if np.isnan(summaries).any() or is_constant(summaries) else pool(summaries, factors, size).widest


def _grow(blocks: Blocks, excess: float, most: Blocks) -> Blocks:
    """The next round. More blocks narrow an interval as a square root; larger ones do better, but start over."""
    if blocks.size < most.size and blocks.number * excess**2 > 3 * FEWEST_BLOCKS:
        return Blocks(FEWEST_BLOCKS, min(blocks.size * (4 if excess > 2.5 else 2), most.size))
    wanted = math.ceil(blocks.number * min(max(1.1 * excess**2, 1.25), 4))
    return Blocks(min(wanted, most.samples // blocks.size), blocks.size)


@dataclass(frozen=True)
class Analysis:
    """Turns the blocks' summaries of one output into its part of the result."""

    factors: dict[str, list[str]]
    blocks: Blocks
    evaluations: int
    reasons: dict[str, float]
    scope: Scope

    def of(self, output: str, summaries: Floats) -> Sensitivity:
        values, holes, share = summaries[:, 0, 1:], summaries[:, 1, 1:], float(summaries[:, 1, 0].mean())
        base = Sensitivity(
            state="varies",
            undefined_share=share,
            samples=self.blocks.samples,
            evaluations=self.evaluations,
            varied=self.scope,
            groups={label: members for label, members in self.factors.items() if members != [label]},
        )
        found: dict[str, object]
        if share:
            failure = None if is_constant(holes) else self._indices(self._pool(holes))
            findings = [
                f"{output} is undefined in {percent(share)} of the samples, so it has no indices.",
                *([failure_finding(output, failure or Indices())] if share < 1 else []),
            ]
            found = {"state": "undefined", "undefined_reasons": self.reasons, "failure": failure}
        elif is_constant(values):
            findings = [f"{output} is constant over the {self.blocks.samples} base samples, so it has no indices."]
            found = {"state": "constant", "mean": float(values[0, 0]), "sd": 0.0}
        else:
            pooled = self._pool(values)
            indices = self._indices(pooled)
            if doubt := sobol_doubt(indices, pooled.extreme):
                findings = doubt_findings(output, doubt, self.blocks.samples, pooled.extreme)
            else:
                findings = sobol_findings(output, indices)
            found = {**dict(indices), "mean": pooled.mean, "sd": pooled.sd, "convergence": self._convergence(values)}
            found["doubt"] = doubt
        return Sensitivity.model_validate(dict(base) | found | {"findings": findings})

    def _pool(self, summaries: Floats) -> Pooled:
        return pool(summaries, len(self.factors), self.blocks.size)

    def _indices(self, pooled: Pooled) -> Indices:
        estimates = map(estimate, pooled.value, pooled.below, pooled.above)
        pairs = [",".join(pair) for pair in combinations(self.factors, 2)]
        # zip stops at its first argument's end, so each order takes its own estimates from the one stream.
        orders = {"S1": self.factors, "ST": self.factors, "S2": pairs}
        return Indices(**{order: dict(zip(names, estimates, strict=False)) for order, names in orders.items()})

    def _convergence(self, summaries: Floats) -> list[Convergence]:
        steps = []
        for count in np.unique(np.geomspace(4, len(summaries), 8).round().astype(int)).tolist():
            if not is_constant(summaries[:count]) and math.isfinite((pooled := self._pool(summaries[:count])).widest):
                total = dict(zip(self.factors, pooled.value[len(self.factors) :].tolist(), strict=False))
                steps.append(Convergence(samples=count * self.blocks.size, widest=pooled.widest, ST=total))
        return steps
