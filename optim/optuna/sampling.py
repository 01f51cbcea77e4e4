"""Asks an Optuna sampler for designs and tells it how they did, in batches and in a fixed order."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import optuna
from optuna import samplers
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

from thermoq.models.batch import Floats
from thermoq.optim.population import Population
from thermoq.optim.risk_measures import side
from thermoq.optim.scoring import Scorer

BATCH = 8
"""Trials that workers may share. It is fixed, so that the numbers do not depend on how many workers there are."""
WORST = 1e30
"""The cost and violation of an undefined design. Samplers learn nothing from a trial that is marked as failed."""
PENALTY = 1e6
"""CMA-ES knows no constraints, so for it an infeasible design costs this many typical costs more."""


@contextmanager
def quiet() -> Iterator[None]:
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)


def named_sampler(name: str, seed: int) -> samplers.BaseSampler:
    """A generation is a whole number of batches."""
    with quiet():
        if name == "cmaes":
            return samplers.CmaEsSampler(seed=seed, popsize=BATCH)
        if name == "nsga2":
            return samplers.NSGAIISampler(seed=seed, population_size=4 * BATCH)
        if name == "qmc":
            return samplers.QMCSampler(seed=seed, scramble=True)
        return samplers.TPESampler(seed=seed, multivariate=True, constant_liar=True)


def distributions(scorer: Scorer) -> dict[str, BaseDistribution]:
    """The design space in SI. Stock sizes are a range, which keeps their order; a design takes the nearest."""
    found: dict[str, BaseDistribution] = {}
    for axis in scorer.space.axes:
        declared = scorer.problem.model.inputs[axis.name]
        if axis.levels is not None and not axis.ordered:
            found[axis.name] = CategoricalDistribution([declared.decode(level) for level in axis.levels])
        elif declared.whole:
            step = round(axis.grid.step) if axis.grid else 1
            found[axis.name] = IntDistribution(round(axis.low), round(axis.high), step=step)
        else:
            found[axis.name] = FloatDistribution(float(axis.low), float(axis.high), log=axis.wide)
    return found


class _Study(optuna.Study):
    """A grid sampler stops its study when it is through, which Optuna allows only inside `optimize`."""

    stopped = False

    def stop(self) -> None:
        self.stopped = True


def ask_and_tell(scorer: Scorer, sampler: Any, trials: int) -> Iterator[Population]:
    """Gives each batch of designs once the sampler has been told of it."""
    problem, space, storage = scorer.problem, distributions(scorer), optuna.storages.InMemoryStorage()
    stage, signs = type(sampler).__name__.removesuffix("Sampler").lower(), [side(goal) for goal in problem.goals]
    with quiet():
        optuna.create_study(storage=storage, study_name=stage, directions=[goal.sense for goal in problem.goals])
        study = _Study(stage, storage, sampler)
    while trials and not study.stopped:
        with quiet():
            asked = [study.ask(space) for _ in range(min(BATCH, trials))]
        designs = scorer.score(np.array([_point(scorer, trial.params) for trial in asked]), stage)
        # Scaled, so that the sum by which samplers rank infeasible trials favours no unit.
        costs, values = designs.costs, designs.constraint_values
        values = np.nan_to_num(np.where(scorer.equalities, scorer.violations(values), values), nan=WORST)
        if isinstance(sampler, samplers.CmaEsSampler):
            costs = costs + PENALTY * scorer.cost_scales * (designs.violation + (designs.violation > 0))[:, None]
            values = values[:, :0]
        with quiet():
            for row, trial in enumerate(asked[: len(designs)]):
                for index, value in enumerate(values[row].tolist()):
                    trial.set_constraint(str(index), value)
                study.tell(trial, (np.nan_to_num(costs[row], nan=WORST) * signs).tolist())
        trials -= len(asked)
        yield designs


def _point(scorer: Scorer, params: dict[str, Any]) -> Floats:
    inputs = scorer.problem.model.inputs
    return scorer.space.point({n: inputs[n].read(v) if isinstance(v, str) else float(v) for n, v in params.items()})
