"""Writes the Optuna study as a journal file, which optuna-dashboard opens."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution
from optuna.storages.journal import BaseJournalBackend
from optuna.trial import TrialState

from thermoq.models.declaration import Input
from thermoq.optim.assessor import Assessor
from thermoq.optim.design_space import Axis
from thermoq.optim.population import Scores
from thermoq.optim.risk_measures import side
from thermoq.optim.strategies.optuna_study import quiet_optuna

UNDEFINED_SHARE = "undefined samples"


class _Buffer(BaseJournalBackend):
    """Optuna's own file backend locks and syncs at every line, which takes longer than most searches."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def read_logs(self, log_number_from: int) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.lines[log_number_from:]]

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        self.lines += [json.dumps(log, separators=(",", ":")) + "\n" for log in logs]


def store(assessor: Assessor, trials: Sequence[tuple[str, Scores]]) -> None:
    """Replace the problem's stored study with these trials, in SI."""
    problem = assessor.problem
    if problem.storage is None:
        return
    buffer = _Buffer()
    with quiet_optuna():
        study = optuna.create_study(
            storage=optuna.storages.JournalStorage(buffer),
            study_name=problem.label,
            directions=[goal.sense for goal in problem.goals],
            sampler=optuna.samplers.RandomSampler(),
        )
        study.set_user_attr("objectives", [goal.measure.text for goal in problem.goals])
        for stage, scores in trials:
            study.add_trials(_trials(assessor, stage, scores))
    path = problem.storage / (re.sub(r"[^\w.-]+", "-", problem.label).strip(".-") + ".journal")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".partial")
    partial.write_text("".join(buffer.lines), encoding="utf-8")
    partial.replace(path)


def _trials(assessor: Assessor, stage: str, scores: Scores) -> list[optuna.trial.FrozenTrial]:
    problem, space = assessor.problem, assessor.space
    inputs = problem.model.inputs
    distributions = {axis.name: _distribution(axis, inputs[axis.name]) for axis in space.axes}
    texts = [constraint.text for constraint in problem.constraints] + [UNDEFINED_SHARE]
    values = space.values(scores.points)
    objectives = scores.costs * [side(goal) for goal in problem.goals]
    excess = (np.where(assessor.equal, abs(scores.excess), scores.excess) - assessor.tolerances) * assessor.scales
    trials = []
    for row, defined in enumerate(np.isfinite(scores.violation)):
        constraints = excess[row].tolist() if defined else []
        # The dashboard's best trial ignores constraints, so only a feasible trial may be complete.
        state = TrialState.PRUNED if scores.violation[row] else TrialState.COMPLETE
        trials.append(
            optuna.trial.create_trial(
                state=state if defined else TrialState.FAIL,
                params={name: inputs[name].decode(column[row]) for name, column in values.items()},
                distributions=distributions,
                values=objectives[row].tolist() if defined else None,
                user_attrs={"stage": stage},
                constraints=dict(zip(texts, constraints, strict=False)),
                # The dashboard tells feasible trials from others only by this older, unnamed form.
                system_attrs={"constraints": constraints} if constraints else None,
            )
        )
    return trials


def _distribution(axis: Axis, declared: Input) -> BaseDistribution:
    if axis.levels is not None:
        return CategoricalDistribution([declared.decode(level) for level in axis.levels])
    if declared.whole:
        return IntDistribution(round(axis.low), round(axis.high), step=round(axis.step) or 1)
    return FloatDistribution(axis.low, axis.high, log=axis.wide)
