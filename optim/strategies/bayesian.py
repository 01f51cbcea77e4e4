"""A small `max_evaluations`: every case is proposed from a Gaussian process of those before it.

It must own every case, so it is chosen before the others and opens for itself. `optim/frugal.py` reports its result.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import risk_measures
from thermoq.optim.bayesian.case_log import CaseLog
from thermoq.optim.bayesian.evidence import Evidence
from thermoq.optim.bayesian.forecast import Forecast
from thermoq.optim.bayesian.proposer import Proposal, Proposer
from thermoq.optim.budget import Budget, Exhausted, Limit, Meter
from thermoq.optim.design_space import DesignSpace
from thermoq.optim.population import Population
from thermoq.optim.problem import Evaluate, Problem, Scatter
from thermoq.optim.scoring import Log, Scorer
from thermoq.optim.subproblem import History

MOST_CASES = 300
"""The search ends here, since the work of a Gaussian process grows as the cube of its cases."""
LARGEST_BUDGET = 2000
"""Up to this, a slow model's search is Bayesian at first, so that a smaller budget's stored cases serve."""
LARGEST_SAMPLED_BUDGET = 10_000
"""Beyond this, every design can have a sample of true cases."""
MOST_INPUTS = 40
RAREST = 1e-3
SAMPLES = (128, 1024)
FAILURES_SAMPLED = 4
PATIENCE, PATIENCE_PER_INPUT, SAMPLED_PATIENCE_PER_INPUT = 20, 15, 5
"""The search has converged when so many cases have gained nothing."""
GAIN, SAMPLED_GAIN = 1e-6, 1e-3


def suits(problem: Problem) -> bool:
    most, space = problem.settings.max_evaluations, DesignSpace(problem.variables, problem.model)
    if most is None or problem.settings.sampler is not None or space.size > MOST_INPUTS:
        return False
    if not any(name in problem.model.outputs for name in risk_measures.names_read(problem.criteria)):
        return False
    if has_statistics(problem):
        if problem.scatter is None or rarest_tail(problem) < RAREST * (1 - 1e-9):
            return False
        sample = problem.scatter(2, 0)
        inputs = space.size + len(sample.values) + len(sample.factors)
        return most < LARGEST_SAMPLED_BUDGET and inputs <= MOST_INPUTS
    if not space.continuous.size and space.combinations <= max(most - 12, 1):  # Enumeration is exact.
        return False
    return most < (MOST_CASES if problem.model.traits.cheap else LARGEST_BUDGET // len(problem.goals))


def has_statistics(problem: Problem) -> bool:
    return any(criterion.measure.statistic != "value" for criterion in problem.criteria)


def rarest_tail(problem: Problem) -> float:
    tails = map(risk_measures.undefined_allowed, problem.criteria)
    return min((min(tail, 1 - tail) for tail in tails if 0 < tail < 1), default=0.5)


def unlimited(problem: Problem, evaluate: Evaluate, log: Log | None = None) -> Scorer:
    """A scorer of cases that cost nothing: those already paid for, or an emulator's."""
    return Scorer.of(problem, Budget(Meter(evaluate), True, math.inf, math.inf), log=log)


class Outcome(NamedTuple):
    scorer: Scorer
    """Of the true cases, with the scales that the opening gave."""
    evidence: Evidence
    forecast: Forecast | None
    """None if too few cases had a solution."""
    history: History
    stopped_by: Limit | Literal["convergence"]


def search(problem: Problem, cases: CaseLog, budget: Budget, log: Log | None) -> Outcome:
    return _Search(problem, cases, budget, log).run()


class _Search:
    def __init__(self, problem: Problem, cases: CaseLog, budget: Budget, log: Log | None) -> None:
        self.problem, self.cases, self.budget = problem, cases, budget
        self.scorer, self.sample = unlimited(problem, cases.evaluate, log), _sample(problem)
        self.outputs = [name for name in self.scorer.names if name in problem.model.outputs]
        self.proposer = Proposer(problem, self.scorer.space, np.random.default_rng(problem.settings.seed), self.sample)
        self.history: History = []
        self.gained_at = 0
        self.reference: Population | None = None

    def run(self) -> Outcome:
        proposer, batch, refusals = self.proposer, self.problem.settings.batch, self.budget.meter.refusals
        opening = proposer.opening(self.scorer.space.point(self.problem.start), batch)
        evidence = self._evaluate(opening, first=True)
        with suppress(Exhausted):
            while not refusals and not self._has_converged(evidence):
                if len(evidence) >= MOST_CASES or not self.budget.left:
                    self.budget.meter.refuse("max_evaluations")
                elif proposals := list(proposer.ask(evidence, batch)):
                    evidence += self._evaluate(proposals)
                else:
                    break
        stopped_by = refusals[-1] if refusals else "convergence"
        return Outcome(self.scorer, evidence, proposer.forecast(evidence), self.history, stopped_by)

    def _evaluate(self, proposals: list[Proposal], *, first: bool = False) -> Evidence:
        """As many of them as the budget allows."""
        allowed, done = self.budget.designs_allowed(len(proposals), 1), 0
        while done < allowed and (size := self.budget.cases_in_time(allowed - done)):
            self.cases.evaluate(_stacked(proposals[done : done + size]), None)
            done += size
        if not (done := done or int(first)):  # Whatever the clock says, there must be a design to report.
            raise Exhausted
        points, cases = np.array([proposal.point for proposal in proposals[:done]]), _stacked(proposals[:done])
        batch = self.cases.evaluate(cases, self.outputs)
        outputs = {name: np.where(batch.status == 0, column, np.nan) for name, column in batch.outputs.items()}
        return Evidence(points, cases, outputs, None if self.sample else self._scored(points, first))

    def _scored(self, points: Floats, first: bool) -> Population:
        if first:
            self.scorer, designs = replace(self.scorer, plentiful=False).opened(points)
        else:
            designs = self.scorer.score(points, "bayesian")
        for row in range(len(designs)):
            if not self.history or designs.row(row).beats(self.history[-1][1]):
                self.history.append((self.budget.meter.cases - len(designs) + row + 1, designs.row(row)))
        return replace(designs, constraint_values=designs.constraint_values * self.scorer.constraint_scales)

    def _has_converged(self, evidence: Evidence) -> bool:
        """A front, or the optimum of a noisy model, gains from every further case."""
        forecast = self.proposer.forecast(evidence)
        if forecast is None or evidence.noisy:
            return False
        if forecast.goals > 1:  # With statistics, only a few of its designs are reported.
            return (
                bool(self.sample)
                and len(evidence) >= PATIENCE + PATIENCE_PER_INPUT * self.proposer.emulator.encoding.inputs
            )
        best, gain = self.proposer.judged(forecast, evidence).best(), SAMPLED_GAIN if self.sample else GAIN
        if not self.reference or best.beats(self.reference, gain) or self.reference.beats(best, gain):
            self.reference, self.gained_at = best, len(evidence)
        each = SAMPLED_PATIENCE_PER_INPUT if self.sample else PATIENCE_PER_INPUT
        return len(evidence) - self.gained_at >= PATIENCE + each * forecast.emulator.encoding.inputs


def _sample(problem: Problem) -> Scatter | None:
    if not (problem.scatter and has_statistics(problem)):
        return None
    wanted = np.clip(problem.settings.samples or FAILURES_SAMPLED / rarest_tail(problem), *SAMPLES)
    return problem.scatter(2 ** math.ceil(math.log2(wanted)), 0)


def _stacked(proposals: list[Proposal]) -> dict[str, Floats]:
    return {name: np.concatenate([proposal.case[name] for proposal in proposals]) for name in proposals[0].case}
