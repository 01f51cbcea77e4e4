"""The live Optuna study: a journal file that grows as the search goes on, and that optuna-dashboard opens."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import optuna
from optuna.storages.journal import BaseJournalBackend, JournalStorage
from optuna.trial import TrialState

from thermoq.optim.optuna.sampling import distributions, quiet
from thermoq.optim.population import Population
from thermoq.optim.problem import Problem
from thermoq.optim.risk_measures import side
from thermoq.optim.scoring import Scorer


class _SoleWriter(BaseJournalBackend):
    """Optuna's own file backend locks and syncs at every line, which takes longer than most searches."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.logs: list[dict[str, Any]] = []
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"")

    def read_logs(self, log_number_from: int) -> list[dict[str, Any]]:
        return self.logs[log_number_from:]

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        lines = [json.dumps(log, separators=(",", ":")) + "\n" for log in logs]
        self.logs += map(json.loads, lines)
        with self.path.open("ab") as file:
            file.write("".join(lines).encode())


class Journal:
    """Replaces the model's study in this folder. The models of a comparison share one folder."""

    def __init__(self, problem: Problem, folder: Path) -> None:
        name = problem.model.name
        backend = _SoleWriter(folder / (re.sub(r"[^\w.-]+", "-", name).strip(".-") + ".journal"))
        with quiet():
            directions = [goal.sense for goal in problem.goals]
            self._study = optuna.create_study(storage=JournalStorage(backend), study_name=name, directions=directions)
            self._study.set_user_attr("objectives", [goal.measure.text for goal in problem.goals])

    def add(self, scorer: Scorer, stage: str, designs: Population) -> None:
        """Each design as a trial in SI, with constraint values that are at most 0 where met."""
        problem, space, values = scorer.problem, distributions(scorer), scorer.space.values(designs.points)
        texts = [constraint.text for constraint in problem.constraints] + ["undefined samples"]
        signed = designs.constraint_values
        beyond = (np.where(scorer.equalities, abs(signed), signed) - scorer.allowances) * scorer.constraint_scales
        for row in range(len(designs)):
            design = designs.row(row)
            constraints = beyond[row].tolist() if design.defined else []
            # The dashboard's best trial ignores constraints, so only a feasible trial may be complete.
            state = TrialState.COMPLETE if design.feasible else TrialState.PRUNED if design.defined else TrialState.FAIL
            with quiet():
                trial = optuna.trial.create_trial(
                    state=state,
                    params={name: problem.model.inputs[name].decode(column[row]) for name, column in values.items()},
                    distributions=space,
                    values=(design.costs[0] * list(map(side, problem.goals))).tolist() if design.defined else None,
                    user_attrs={"stage": stage},
                    constraints=dict(zip(texts, constraints, strict=False)),
                    # The dashboard tells feasible trials from others only by this older, unnamed form.
                    system_attrs={"constraints": constraints} if constraints else None,
                )
                self._study.add_trial(trial)
