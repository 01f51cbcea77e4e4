"""`[sobol]`: how much of each output's variance each input causes."""

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from thermoq.models.batch import Floats
from thermoq.results.records.record import Scope
from thermoq.results.records.sobol import Convergence, Indices, Sensitivity
from thermoq.results.wording import listed, percent
from thermoq.studies.analyses.factors import Varied, VariedSection, read_varied
from thermoq.studies.analyses.sobol_sample import PILOT_SAMPLES, GrowingSample, Matrices
from thermoq.studies.execution.session import Session
from thermoq.studies.reading import limits
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.section import Count
from thermoq.studies.statistics.joint_distribution import Blocks, seeded
from thermoq.studies.statistics.sensitivity_findings import (
    doubt_findings,
    failure_finding,
    named,
    sobol_doubt,
    sobol_findings,
)
from thermoq.studies.statistics.sobol_estimator import Pooled, Scale, is_constant, mean_of, pool
from thermoq.studies.statistics.sobol_sequence import SobolSequence
from thermoq.studies.study import Cost, Study
from thermoq.studies.study import Plan as AnyPlan

DEFAULT_SAMPLES = 8192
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
    data: Annotated[str, Field(min_length=1)] | None = None
    """A table of cases that you already have, to analyse in place of a model."""
    sheet: str | None = None
    """Of `data`, if it is a workbook with several."""


def read(given: Section, context: Context) -> AnyPlan | None:
    if given.sheet is not None:
        context.document.fault(("sobol", "sheet"), "sheet needs data, the workbook that it is in.")
    if (varied := read_varied(given, context, "sobol")) is None:
        return None
    plan = Plan(varied, given.samples, given.tolerance, given.second_order)
    if given.max_evaluations is None:
        return plan
    from thermoq.studies.analyses import surrogate_sobol

    if given.max_evaluations <= limits.FEWEST_FITTED:
        message = (
            f"max_evaluations = {given.max_evaluations} is too few for indices. Allow more than {limits.FEWEST_FITTED}."
        )
        context.document.fault(("sobol", "max_evaluations"), message)
    enough = Blocks.covering(given.samples or DEFAULT_SAMPLES, LARGEST_BLOCK).samples
    return surrogate_sobol.Plan(varied, given.tolerance, given.second_order, given.max_evaluations, enough, plan.within)


@dataclass(frozen=True)
class Plan:
    varied: Varied
    samples: int | None
    tolerance: float | None
    second_order: bool
    limited_by: str = "samples"

    def within(self, session: Session, affordable: int) -> dict[str, Sensitivity]:
        """Run with at most so many base samples."""
        wanted = self.samples or (MOST_SAMPLES_FOR_A_TOLERANCE if self.tolerance else DEFAULT_SAMPLES)
        plan = self if wanted <= affordable else replace(self, samples=affordable, limited_by="max_evaluations")
        return plan.run(session)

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
        first = Blocks.covering(min(PILOT_SAMPLES, most.samples), largest) if self.tolerance else most
        if self.samples and not self.tolerance:
            session.note(*most.rounding_note("sobol", self.samples))
        sequence = SobolSequence.scrambled(2 * len(space.dimensions), seeded(session.study.seed, "sobol"))
        sample = GrowingSample(session.evaluator, Matrices(space, [*factors.values()], pairs, sequence), outputs, first)
        while self.tolerance and (widest := sample.widest()) > self.tolerance and sample.samples < most.samples:
            sample.double(most)
        summaries, blocks = sample.summaries()
        if self.tolerance and widest > self.tolerance:
            session.warn(
                f"[sobol] The tolerance of {self.tolerance:g} was not reached: after {blocks.samples} base samples "
                f"an interval still reaches {widest:.2g}. Raise {self.limited_by}, the most that it may use."
            )
        tally = session.report_tally("sobol", space.names)
        analysis = Analysis(factors, blocks, blocks.samples * rows, tally.reasons(), self.varied.scope)
        found = dict(zip(outputs, map(analysis.of, outputs, summaries, sample.scales), strict=True))
        if doubted := [name for name in outputs if found[name].doubt]:
            session.warn(f"[sobol] The sample cannot give indices of {listed(doubted)}: do not use its estimates.")
        return found


@dataclass(frozen=True)
class Analysis:
    """Turns the blocks' summaries of one output into its part of the result."""

    factors: dict[str, list[str]]
    blocks: Blocks
    evaluations: int
    reasons: dict[str, float]
    scope: Scope

    def of(self, output: str, summaries: Floats, scale: Scale) -> Sensitivity:
        values, holes = summaries.swapaxes(0, 1)
        share = mean_of(holes, Scale())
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
            failure = None if is_constant(holes, Scale()) else self._indices(self._pool(holes, Scale()))
            findings = [
                f"{output} is undefined in {percent(share)} of the samples, so it has no indices.",
                *([failure_finding(output, failure or Indices())] if share < 1 else []),
            ]
            found = {"state": "undefined", "undefined_reasons": self.reasons, "failure": failure}
        elif is_constant(values, scale):
            findings = [f"{output} is constant over the {self.blocks.samples} base samples, so it has no indices."]
            found = {"state": "constant", "mean": mean_of(values, scale), "sd": 0.0}
        else:
            pooled = self._pool(values, scale)
            indices = self._indices(pooled)
            if doubt := sobol_doubt(indices, pooled.extreme):
                findings = doubt_findings(output, doubt, self.blocks.samples, pooled.extreme)
            else:
                findings = sobol_findings(output, indices)
            found = {**dict(indices), "mean": pooled.mean, "sd": pooled.sd, "doubt": doubt}
            found["convergence"] = self._convergence(values, scale)
        return Sensitivity.model_validate(dict(base) | found | {"findings": findings})

    def _pool(self, summaries: Floats, scale: Scale) -> Pooled:
        return pool(summaries, len(self.factors), self.blocks.size, scale)

    def _indices(self, pooled: Pooled) -> Indices:
        return named(pooled, list(self.factors))

    def _convergence(self, summaries: Floats, scale: Scale) -> list[Convergence]:
        steps = []
        for count in np.unique(np.geomspace(4, len(summaries), 8).round().astype(int)).tolist():
            first = summaries[:count]
            if not is_constant(first, scale) and math.isfinite((pooled := self._pool(first, scale)).widest):
                total = dict(zip(self.factors, pooled.value[len(self.factors) :].tolist(), strict=False))
                steps.append(Convergence(samples=count * self.blocks.size, widest=pooled.widest, ST=total))
        return steps
