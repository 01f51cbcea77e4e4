"""`[morris]`: elementary effects by SALib, to screen many inputs of a slow model."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from thermoq.models.batch import Batch, Floats, Values
from thermoq.results.records.morris import Screening
from thermoq.results.records.record import Estimate
from thermoq.results.wording import listed, percent
from thermoq.studies.analyses.factors import Varied, VariedSection, read_varied
from thermoq.studies.execution.progress import Cost
from thermoq.studies.execution.session import Session
from thermoq.studies.reading import limits
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.section import Count
from thermoq.studies.statistics.distributions import Continuous
from thermoq.studies.statistics.joint_distribution import Space, seeded
from thermoq.studies.statistics.sensitivity_findings import ranked, ties
from thermoq.studies.statistics.sobol_estimator import ROUNDING
from thermoq.studies.study import Study

TAIL = 0.01
"""The share cut from each unbounded end of a distribution: Morris's grid includes both ends."""
NEGLIGIBLE = 0.05
DEFAULT_TRAJECTORIES = 32
MOST_PIECES = 64

Trajectories = Annotated[Count, Field(ge=2, le=limits.TRAJECTORIES)]


class Section(VariedSection):
    """Morris screening."""

    trajectories: Trajectories | None = None
    """Each costs one evaluation more than there are inputs."""
    samples: Trajectories | None = None
    """Another name for `trajectories`."""
    levels: Annotated[int, Field(ge=2, le=100, multiple_of=2)] = 4


def read(given: Section, context: Context) -> "Plan | None":
    if given.samples and given.trajectories:
        context.document.fault(("morris", "samples"), "samples is another name for trajectories. Give one of them.")
    varied = read_varied(given, context, "morris")
    trajectories = given.trajectories or given.samples or DEFAULT_TRAJECTORIES
    return Plan(varied, trajectories, given.levels) if varied else None


@dataclass(frozen=True)
class Walk:
    """Some whole trajectories."""

    space: Space
    outputs: list[str]
    parts: list[Floats]

    def cases(self, block: int) -> list[Values]:
        return [{**self.space.held, **self.space.columns(self.parts[block])}]

    def summary(self, cases: Sequence[Values], batches: Iterator[Batch]) -> Floats:
        batch = next(batches)
        return np.array([batch.outputs[name] for name in self.outputs])


@dataclass(frozen=True)
class Plan:
    varied: Varied
    trajectories: int
    levels: int

    def cost(self, study: Study) -> Cost:
        return Cost(self.trajectories * (self.varied.count_factors(study) + 1))

    def run(self, session: Session) -> dict[str, Screening]:
        from SALib.sample.morris import sample

        space, factors = self.varied.space(session, "morris")
        labels = [next(label for label, members in factors.items() if d.name in members) for d in space.dimensions]
        problem: dict[str, Any] = {"num_vars": len(labels), "names": labels, "bounds": [[0, 1]] * len(labels)}
        if len(factors) < len(labels):
            problem |= {"names": [f"x{place}" for place in range(len(labels))], "groups": labels}
        seed = int(seeded(session.study.seed, "morris").integers(1, 2**31))
        grid = sample(problem, self.trajectories, self.levels, seed=seed)
        pieces = min(self.trajectories, MOST_PIECES)
        walk = Walk(space, self.varied.outputs, np.array_split(_inside(grid.T, space, session), pieces, axis=1))
        values = np.hstack(session.evaluator.summaries("trajectories", walk, range(pieces)))
        session.report_tally("morris", space.names)
        outputs = zip(self.varied.outputs, values, strict=True)
        return {name: self._screen(name, column, problem, grid, seed) for name, column in outputs}

    def _screen(self, output: str, values: Floats, problem: dict[str, Any], grid: Floats, seed: int) -> Screening:
        from SALib.analyze.morris import analyze

        share = float(np.isnan(values).mean())
        sizes: dict[str, Any] = {
            "undefined_share": share,
            "trajectories": self.trajectories,
            "evaluations": len(values),
            "varied": self.varied.scope,
        }
        if share:
            finding = f"{output} is undefined in {percent(share)} of the samples, so it has no effects."
            return Screening(state="undefined", findings=[finding], **sizes)
        if np.ptp(values) <= ROUNDING * np.abs(values).max():
            return Screening(state="constant", findings=[f"{output} is constant, so it has no effects."], **sizes)
        with warnings.catch_warnings(action="ignore"):  # a group has no signed effect, of which NumPy warns
            found = analyze(problem, grid, values, num_resamples=500, num_levels=self.levels, seed=seed)
        mu, mu_star, sigma, reach = (
            {name: float(x) for name, x in zip(found["names"], np.ma.filled(found[key], np.nan), strict=True) if x == x}
            for key in ("mu", "mu_star", "sigma", "mu_star_conf")
        )
        effects = {n: Estimate(value=x, low=max(x - reach[n], 0), high=x + reach[n]) for n, x in mu_star.items()}
        findings = _findings(output, effects, sigma)
        return Screening(state="varies", mu_star=effects, mu=mu, sigma=sigma, findings=findings, **sizes)


def _inside(grid: Floats, space: Space, session: Session) -> Floats:
    """The grid moved in from each end where a distribution has a tail, or a copula would see infinity."""
    correlated = {name for pair in space.correlations for name in pair}
    cuts, cut_names = [], []
    for name, distribution, _, uncertain in space.dimensions:
        has_tails = isinstance(distribution, Continuous) and distribution.family not in (
            "uniform",
            "triangular",
            "beta",
        )
        cuts.append([TAIL if has_tails or (uncertain and name in correlated) else 0.0])
        cut_names += [name] * bool(cuts[-1][0])
    if cut_names:
        session.note(f"[morris] cuts {percent(TAIL)} from each tail of {listed(cut_names)}.")
    return np.asarray(np.array(cuts) + grid * (1 - 2 * np.array(cuts)))


def _findings(output: str, effects: dict[str, Estimate], sigma: dict[str, float]) -> list[str]:
    order = ranked(effects)
    weak = [name for name in order if (effects[name].high or 0) < NEGLIGIBLE * effects[order[0]].value]
    strong = [name for name in order if name not in weak]
    sentences = [f"{output} responds most to {', then '.join(strong[:4])}.", *ties(effects, strong)]
    if curved := [name for name in strong if sigma.get(name, 0) > effects[name].value / 2]:
        sentences.append(f"The effect of {listed(curved)} is not linear, or depends on other inputs.")
    if weak:
        sentences.append(f"{listed(weak)} can be fixed: under {percent(NEGLIGIBLE)} of the largest effect.")
    return sentences
