"""`[morris]`: elementary effects, to screen many inputs of a slow model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from thermoq.models.batch import Batch, Floats, Values
from thermoq.models.declaration import Input
from thermoq.results.records.morris import Screening
from thermoq.results.records.record import Estimate, Scope
from thermoq.results.wording import listed, percent
from thermoq.studies.analyses.factors import Varied, VariedSection, read_varied
from thermoq.studies.execution.session import Session
from thermoq.studies.reading import limits
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.section import Count
from thermoq.studies.statistics.distributions import Column
from thermoq.studies.statistics.intervals import student
from thermoq.studies.statistics.joint_distribution import Space, seeded
from thermoq.studies.statistics.sensitivity_findings import morris_findings
from thermoq.studies.statistics.sobol_estimator import ROUNDING
from thermoq.studies.statistics.trajectories import TAIL, Trajectories, has_tails, is_discrete, levels_of, needed_levels
from thermoq.studies.study import Cost, Study

DEFAULT_TRAJECTORIES = 32
MOST_FOR_NUMBERS = 128
"""The default is raised to visit every whole number or step, up to this; and to visit every choice, without limit."""
MOST_PIECES = 64

TrajectoryCount = Annotated[Count, Field(ge=2, le=limits.TRAJECTORIES)]


class Section(VariedSection):
    """Morris screening."""

    trajectories: TrajectoryCount | None = None
    """Each costs one evaluation more than there are inputs. By default 32, or enough to visit every choice."""
    samples: TrajectoryCount | None = None
    """Another name for `trajectories`."""
    levels: Annotated[int, Field(ge=2, le=100, multiple_of=2)] = 4


def read(given: Section, context: Context) -> "Plan | None":
    if given.samples and given.trajectories:
        context.document.fault(("morris", "samples"), "samples is another name for trajectories. Give one of them.")
    varied = read_varied(given, context, "morris")
    if varied is None:
        return None
    asked = given.trajectories or given.samples
    values = (asked or DEFAULT_TRAJECTORIES) * (len({*varied.design, *varied.uncertain}) + 1) * len(varied.outputs)
    if values > limits.SCREENED_VALUES:
        context.document.fault(
            ("morris", "trajectories"),
            f"trajectories × (inputs + 1) × outputs is {values}, more than the limit of {limits.SCREENED_VALUES}. "
            "Ask for fewer trajectories or outputs.",
        )
    return Plan(varied, asked, given.levels)


@dataclass(frozen=True)
class Walk:
    """Whole trajectories, `size` to a block."""

    space: Space
    outputs: list[str]
    trajectories: Trajectories
    size: int

    def cases(self, block: int) -> list[Values]:
        points = self.trajectories.points(slice(block * self.size, (block + 1) * self.size))
        return [{**self.space.held, **self.space.columns(points)}]

    def summary(self, cases: Sequence[Values], batches: Iterator[Batch]) -> Floats:
        batch = next(batches)
        return np.array([batch.outputs[name] for name in self.outputs])


@dataclass(frozen=True)
class Plan:
    varied: Varied
    trajectories: int | None
    levels: int

    def _count(self, space: Space, inputs: Mapping[str, Input]) -> int:
        """A trajectory visits two values of each input."""
        enough = [DEFAULT_TRAJECTORIES]
        for place, levels in needed_levels(space, inputs).items():
            needed = (len(levels) + 1) // 2
            is_choice = inputs[space.dimensions[place].name].choices is not None
            enough += [needed] if is_choice or needed <= MOST_FOR_NUMBERS else []
        return self.trajectories or min(max(enough), limits.TRAJECTORIES)

    def cost(self, study: Study) -> Cost:
        space = Space.of(study, study.nominal(), self.varied.design, self.varied.uncertain)
        return Cost(self._count(space, study.model.inputs) * (self.varied.count_factors(study) + 1))

    def run(self, session: Session) -> dict[str, Screening]:
        space, factors = self.varied.space(session, "morris")
        inputs, rng = session.model.inputs, seeded(session.study.seed, "morris")
        count = self._count(space, inputs)
        if not self.trajectories and count > DEFAULT_TRAJECTORIES:
            session.note(f"[morris] takes {count} trajectories, to visit every choice and whole number.")
        if cut := [d.name for d in space.dimensions if has_tails(d, space) and not is_discrete(d, inputs[d.name])]:
            session.note(f"[morris] cuts {percent(TAIL)} from each tail of {listed(cut)}.")
        trajectories = Trajectories.through(space, inputs, list(factors.values()), count, self.levels, rng)
        walk = Walk(space, self.varied.outputs, trajectories, -(-count // MOST_PIECES))
        values = np.hstack(session.evaluator.summaries("trajectories", walk, range(-(-count // walk.size))))
        session.report_tally("morris", space.names)
        missed = _unvisited(space, inputs, trajectories)
        for name, words in missed.items():
            session.warn(f"[morris] did not visit {words} of {name}, which may matter. Raise trajectories.")
        analysis = Analysis(
            trajectories,
            factors,
            choices={name for name in space.names if inputs[name].choices is not None},
            unsure={label for label, members in factors.items() if missed.keys() & members},
            scope=self.varied.scope,
        )
        return {name: analysis.of(name, column) for name, column in zip(self.varied.outputs, values, strict=True)}


def _unvisited(space: Space, inputs: Mapping[str, Input], trajectories: Trajectories) -> dict[str, str]:
    """For each input, in words, the choices or whole numbers that no trajectory took.

    Beyond a few hundred values a number is a quantity, which is sampled like any other.
    """
    draws = space.draws(np.hstack([trajectories.starts, trajectories.ends]))
    missed = {}
    for dimension, drawn in zip(space.dimensions, draws, strict=True):
        declared, found = inputs[dimension.name], dimension.distribution
        if declared.whole or declared.choices is not None:
            levels = levels_of(found)
            values = found.in_rows(levels) if isinstance(found, Column) else found.quantile(levels)
            left = np.setdiff1d(values, drawn)
            if len(left) and (declared.choices is not None or len(values) <= 2 * MOST_FOR_NUMBERS):
                missed[dimension.name] = f"{len(left)} of the {len(values)} values"
    return missed


@dataclass(frozen=True)
class Analysis:
    """Turns one output's values along the trajectories into its part of the result."""

    trajectories: Trajectories
    factors: dict[str, list[str]]
    choices: set[str]
    unsure: set[str]
    """The factors that have values which were not visited."""
    scope: Scope

    def of(self, output: str, values: Floats) -> Screening:
        share, count = float(np.isnan(values).mean()), self.trajectories.turns.shape[1]
        sizes: dict[str, Any] = {
            "undefined_share": share,
            "trajectories": count,
            "evaluations": len(values),
            "varied": self.scope,
        }
        if share:
            finding = f"{output} is undefined in {percent(share)} of the samples, so it has no effects."
            return Screening(state="undefined", findings=[finding], **sizes)
        size = np.abs(values).max()
        if np.ptp(values) <= ROUNDING * size:
            return Screening(state="constant", findings=[f"{output} is constant, so it has no effects."], **sizes)
        mu, sigma, mu_star, rms = {}, {}, {}, {}
        # In units of the output's size, so that no square overflows.
        for (label, members), effects in zip(
            self.factors.items(), self.trajectories.effects(values / size), strict=True
        ):
            mean = float(size * np.abs(effects).mean())
            half_width = float(size * student(count - 1) * np.abs(effects).std(ddof=1) / np.sqrt(count))
            mu_star[label] = Estimate(value=mean, low=max(mean - half_width, 0), high=mean + half_width)
            rms[label] = float(size * np.sqrt((effects**2).mean()))
            if len(members) == 1:  # a group has no direction, and so no signed effect
                mu[label], sigma[label] = float(size * effects.mean()), float(size * effects.std(ddof=1))
        curvature = {label: spread for label, spread in sigma.items() if self.factors[label][0] not in self.choices}
        findings = morris_findings(output, mu_star, curvature, rms, self.unsure)
        return Screening(state="varies", mu_star=mu_star, mu=mu, sigma=sigma, findings=findings, **sizes)
