"""The Bayesian search's proposals, for any Optuna study."""

import math
import threading
from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from thermoq.models.batch import Floats
from thermoq.models.declaration import Input, Output
from thermoq.models.model import Engine, Model
from thermoq.optim.bayesian.evidence import Evidence
from thermoq.optim.bayesian.proposer import Proposer
from thermoq.optim.design_space import DesignSpace
from thermoq.optim.numerics.threads import one_blas_thread
from thermoq.optim.optuna.sampling import WORST
from thermoq.optim.population import Population
from thermoq.optim.problem import Constraint, Goal, Measure, Problem, Variable

_ONE_AT_A_TIME = threading.Lock()
"""A study may ask from several threads. The lock is not the sampler's own, since a sampler must pickle."""


class BayesianSampler(optuna.samplers.BaseSampler):
    """Bayesian optimisation by Gaussian processes, for studies of up to a few hundred trials.

    It takes floats, whole numbers and choices, several objectives, constraints given by `trial.set_constraint`,
    trials that fail, and trials that are still running. A parameter that some trials lack is drawn at random.

    >>> study = optuna.create_study(sampler=BayesianSampler(seed=1))
    """

    def __init__(self, *, seed: int | None = None) -> None:
        self._random = np.random.default_rng(seed)
        self._independent = optuna.samplers.RandomSampler(seed)
        self._search: _Search | None = None

    def infer_relative_search_space(self, study: optuna.Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        shared = optuna.search_space.intersection_search_space(study.get_trials(deepcopy=False))
        return {name: distribution for name, distribution in shared.items() if not distribution.single()}

    def sample_relative(
        self, study: optuna.Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        if not search_space:
            return {}
        trials = [t for t in study.get_trials(deepcopy=False) if search_space.items() <= t.distributions.items()]
        constraints = sorted({name for each in trials for name in each.constraints})
        shape = study.study_name, search_space, constraints
        with _ONE_AT_A_TIME, one_blas_thread():
            if self._search is None or self._search.shape != shape:
                self._search = _Search(shape, study.directions, self._random)
            return self._search.propose(trials)

    def sample_independent(
        self, study: optuna.Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        return self._independent.sample_independent(study, trial, param_name, param_distribution)


class _Search:
    """A study as a problem. Its inputs are x0, x1, …, and its outputs, objectives first, y0, y1, …"""

    def __init__(
        self,
        shape: tuple[str, Mapping[str, BaseDistribution], list[str]],
        directions: Sequence[StudyDirection],
        random: np.random.Generator,
    ) -> None:
        self.shape, (_, self._distributions, self._constraints) = shape, shape
        self._signs = np.array([1.0 if each == StudyDirection.MINIMIZE else -1.0 for each in directions])
        self._outputs = [f"y{n}" for n in range(len(directions) + len(self._constraints))]
        variables = tuple(_variable(f"x{n}", each) for n, each in enumerate(self._distributions.values()))
        inputs = {v.name: Input("", choices=tuple(map(str, v.levels)) if v.levels else None) for v in variables}
        model = Model("study", "", "", inputs, dict.fromkeys(self._outputs, Output("")), cast(Engine, None))
        measures = [Measure(name, name) for name in self._outputs]
        goals = tuple(Goal(measure, "minimize") for measure in measures[: len(directions)])
        limits = tuple(Constraint(measure.text, measure, "<=", 0.0) for measure in measures[len(directions) :])
        self._space = DesignSpace(variables, model)
        self._proposer = Proposer(Problem(model, {}, variables, {}, goals, limits), self._space, random)
        self._opening = self._proposer.opening(np.full(len(variables), 0.5), 1)

    def propose(self, trials: list[FrozenTrial]) -> dict[str, Any]:
        if len(trials) <= len(self._opening):
            return self._params(self._opening[len(trials) - 1].point)
        pending = [self._point(trial) for trial in trials if trial.state == TrialState.RUNNING]
        evidence = self._evidence([trial for trial in trials if trial.state.is_finished()])
        proposal = next(self._proposer.ask(evidence, 1, pending), None)
        return self._params(proposal.point) if proposal else {}

    def _evidence(self, trials: list[FrozenTrial]) -> Evidence:
        points, table = np.array(list(map(self._point, trials))), np.full((len(trials), len(self._outputs)), np.nan)
        for row, trial in zip(table, trials, strict=True):
            if trial.state == TrialState.COMPLETE:
                row[:] = [*self._signs * trial.values, *(trial.constraints.get(n, np.nan) for n in self._constraints)]
        failed = ~(abs(table) < WORST).all(axis=1)
        table[failed] = np.nan
        costs, values = np.hsplit(table, [len(self._signs)])
        scales = np.median(abs(values[~failed]), axis=0) if not failed.all() else np.ones(values.shape[1])
        violation = np.where(failed, np.inf, (values.clip(0) / (scales + (scales == 0))).sum(axis=1))
        outputs = dict(zip(self._outputs, table.T, strict=True))
        return Evidence(points, self._space.values(points), outputs, Population(points, costs, values, violation))

    def _point(self, trial: FrozenTrial) -> Floats:
        design = {}
        for axis, (name, distribution) in zip(self._space.axes, self._distributions.items(), strict=True):
            value = distribution.to_internal_repr(trial.params[name])
            design[axis.name] = math.log(value) if _is_logarithmic(distribution) else value
        return self._space.point(design)

    def _params(self, point: Floats) -> dict[str, Any]:
        params = {}
        for value, (name, given) in zip(self._space.design(point).values(), self._distributions.items(), strict=True):
            ends: Any = given
            plain = min(max(math.exp(value), ends.low), ends.high) if _is_logarithmic(given) else value
            params[name] = given.to_external_repr(plain)
        return params


def _is_logarithmic(distribution: BaseDistribution) -> bool:
    return isinstance(distribution, optuna.distributions.FloatDistribution) and distribution.log


def _variable(name: str, distribution: Any) -> Variable:
    if isinstance(distribution, CategoricalDistribution):
        count = len(distribution.choices)
        return Variable(name, 0, count - 1, levels=tuple(map(float, range(count))))
    if _is_logarithmic(distribution):
        return Variable(name, math.log(distribution.low), math.log(distribution.high))
    return Variable(name, distribution.low, distribution.high, distribution.step)
