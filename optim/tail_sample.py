"""A constraint such as P(...) >= 0.999999, as a search follows it: on an importance sample that all designs share."""

from dataclasses import dataclass

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import risk_measures
from thermoq.optim.problem import Constraint, Problem, Scatter
from thermoq.optim.reliability.limit_state import to_unit
from thermoq.optim.reliability.mixture import Component, Mixture
from thermoq.optim.reliability.sampling import Chance
from thermoq.optim.risk_measures import Columns

RARE_FAILURE = 5e-4
"""A constraint that allows less than this would need too large a plain sample."""
SAMPLES_TO_A_PLAIN_ONE, MOST_SAMPLES = 2, 2048
FIRST_WIDTHS = 1.5, 2.0, 3.0
"""Until a region of failure is known, the sample is merely so many times too wide."""
WINDOW = 2.0
"""The quantile is a mean over the chances within this factor of its own, which smooths it."""
LEAST_SHARE = 0.01


def rare_constraints(problem: Problem) -> dict[int, Constraint]:
    """By their places among the constraints."""
    return {
        index: constraint
        for index, constraint in enumerate(problem.constraints)
        if problem.scatter_at and constraint.measure.statistic == "probability" and constraint.relation != "=="
        if 0 < risk_measures.undefined_allowed(constraint) < RARE_FAILURE * (1 - 1e-9)
    }


class Checked(dict[str, Floats]):
    """One design on a plain sample, with the chances that are too small for that sample to show."""

    def __init__(self, columns: Columns, failures: dict[str, Chance]) -> None:
        super().__init__(columns)
        self.failures = failures
        """Of being undefined or on the unfavourable side, by the constraint's text."""


def rare_failure(constraint: Constraint, columns: Columns | None) -> Chance | None:
    return columns.failures.get(constraint.text) if isinstance(columns, Checked) else None


@dataclass(frozen=True)
class TailSample:
    constraint: Constraint
    mixture: Mixture
    sample: Scatter
    weights: Floats
    """The chance that each sample stands for."""
    aim: float
    """The chance of failure that the search keeps to."""

    @classmethod
    def drawn(
        cls, problem: Problem, constraint: Constraint, mixture: Mixture, count: int, random: np.random.Generator
    ) -> "TailSample":
        assert problem.scatter_at
        points = random.permutation(mixture.draw(count, random))
        sample, weights = problem.scatter_at(to_unit(points)), mixture.weights(points) / count
        return cls(constraint, mixture, sample, weights, risk_measures.undefined_allowed(constraint))

    def failure(self, columns: Columns) -> Floats:
        """For each design. It is good only near the designs that the sample was drawn for."""
        return np.asarray(~risk_measures.successes(self.constraint, columns) @ self.weights)

    def excess(self, columns: Columns, chance: float | None = None) -> Floats:
        """For each design, the shortfall that is exceeded with this chance: above zero if failure is likelier."""
        gaps, chance = risk_measures.shortfalls(self.constraint, columns), chance or self.aim
        known = np.nan_to_num(gaps)
        worst = np.maximum(known.max(axis=1), 0) + known.std(axis=1) + risk_measures.JUST_BROKEN
        filled = np.where(np.isnan(gaps), worst[:, None], gaps)
        order = np.argsort(-filled, axis=1)
        beyond = np.log(np.cumsum(self.weights[order], axis=1) / chance + 1e-300) / np.log(WINDOW)
        passed = (1 + np.sin(np.pi / 2 * np.clip(beyond, -1, 1))) / 2
        passed[:, -1] = 1
        smooth = (np.take_along_axis(filled, order, axis=1) * np.diff(passed, axis=1, prepend=0)).sum(axis=1)
        counted = np.log((self.failure(columns) / chance + LEAST_SHARE) / (1 + LEAST_SHARE))
        return np.where(risk_measures.stepwise(gaps), counted, smooth)


def first_tails(problem: Problem, samples: int) -> dict[int, TailSample]:
    """To go with a plain sample of this size."""
    if not (samples and (rare := rare_constraints(problem))):
        return {}
    wide = (Mixture((Component.round(problem.dimensions, width),)) for width in FIRST_WIDTHS)
    mixture = Mixture.of((1 / len(FIRST_WIDTHS), each) for each in wide)
    count, random = min(SAMPLES_TO_A_PLAIN_ONE * samples, MOST_SAMPLES), np.random.default_rng(problem.settings.seed)
    return {index: TailSample.drawn(problem, each, mixture, count, random) for index, each in rare.items()}
