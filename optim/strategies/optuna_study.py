"""Optuna's part: it proposes choices, whole numbers and starting points, and learns from their polish."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

from thermoq.models.batch import Floats
from thermoq.optim.assessor import Assessor
from thermoq.optim.budget import Exhausted
from thermoq.optim.design_space import Axis
from thermoq.optim.population import Scores, join

BATCH = 8
WORST = 1e30


@contextmanager
def quiet_optuna() -> Iterator[None]:
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(verbosity)


class Explorer:
    """A TPE study over the unit cube, asked and told in batches and in a fixed order."""

    def __init__(self, assessor: Assessor, random: np.random.Generator) -> None:
        self.assessor, self.space, self.random = assessor, assessor.space, random
        self.trials: list[tuple[str, Scores]] = []
        """What the stored study will hold, each with the stage that found it."""
        self._distributions = {axis.name: _distribution(axis) for axis in self.space.axes}
        sampler = optuna.samplers.TPESampler(seed=int(random.integers(2**32)), n_startup_trials=4, multivariate=True)
        with quiet_optuna():
            self._study = optuna.create_study(sampler=sampler, directions=["minimize"] * len(assessor.problem.goals))

    @property
    def seen(self) -> Scores:
        return join([scores for _, scores in self.trials])

    def open(self, starts: Floats) -> None:
        """The given starts and a Latin hypercube, then TPE. With a small budget, a quarter of it or so."""
        size, mostly_discrete = self.space.size, len(self.space.continuous) < self.space.size / 2
        total = min(40 + 2 * min(size, 12), self.assessor.designs_left * (0.4 if mostly_discrete else 0.2))
        count = max(int(total * 0.6), 4)
        points = np.vstack([starts, self.space.spread(count, self.random)])
        scores = self.assessor.assess(points)
        self.learn("spread", scores)
        if len(scores) < len(points):
            raise Exhausted
        for first in range(count, int(total), BATCH):
            self.propose(min(BATCH, int(total) - first))

    def propose(self, count: int) -> Scores:
        trials = [self._study.ask(self._distributions) for _ in range(count)]
        places = [[trial.params[axis.name] for axis in self.space.axes] for trial in trials]
        counts = self.space.counts
        points = (np.array(places) + 0.5 * (counts > 0)) / np.maximum(counts, 1)
        scores = self.assessor.assess(points)
        self.trials.append(("tpe", scores))
        for trial, costs, violation in zip(trials, scores.costs, scores.violation, strict=False):
            trial.set_constraint("violation", min(violation, WORST))
            self._study.tell(trial, np.nan_to_num(costs, nan=WORST).tolist())
        if len(scores) < count:
            raise Exhausted
        return scores

    def learn(self, stage: str, scores: Scores) -> None:
        """Tell the study of designs that were found without it."""
        self.trials.append((stage, scores))
        for point, costs, violation in zip(scores.points, scores.costs, scores.violation, strict=True):
            params = {
                axis.name: int(place * axis.count) if axis.count else float(place)
                for axis, place in zip(self.space.axes, point, strict=True)
            }
            self._study.add_trial(
                optuna.trial.create_trial(
                    params=params,
                    distributions=self._distributions,
                    values=np.nan_to_num(costs, nan=WORST).tolist(),
                    constraints={"violation": min(violation, WORST)},
                )
            )


def _distribution(axis: Axis) -> BaseDistribution:
    if not axis.count:
        return FloatDistribution(0.0, 1.0)
    return IntDistribution(0, axis.count - 1) if axis.ordered else CategoricalDistribution(range(axis.count))
