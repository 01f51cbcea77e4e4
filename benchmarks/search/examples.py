"""The shipped examples beside plain Optuna TPE and SciPy's differential evolution, all on the same kernel."""

import time
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.resources import files

import numpy as np
import optuna
from scipy.optimize import NonlinearConstraint, differential_evolution

import thermoq
from benchmarks.measure import Disagreement, Row, duration
from thermoq.studies.study_file import read_study

TRIALS = 1000
UNDEFINED = 1e30
TIE = 1 + 1e-7
"""thermoq stands 1e-9 of each constraint's size inside it, and SciPy may end right on it."""


@dataclass(frozen=True)
class Answer:
    value: float
    evaluations: int
    seconds: float

    def __str__(self) -> str:
        return f"{self.value:.8g} in {duration(self.seconds)}, {self.evaluations} evaluations"


class Example:
    """An example's `[optimize]`, as the functions that a peer needs."""

    def __init__(self, name: str) -> None:
        self.table = tomllib.loads((files("thermoq.studies.examples") / f"{name}.toml").read_text("utf-8"))
        del self.table["sobol"]
        self.study = read_study(self.table).studies[0]
        plan = self.study.plans["optimize"]
        self.goal, self.constraints = plan.goals[0].measure.name, plan.search.constraints
        self.variables = list(self.study.design.values())
        self.fixed, self.evaluations = self.study.nominal(), 0
        self.study.model.engine.prepare()

    def judge(self, designs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The objective and the constraints' relative excess, for a column of `designs` at a time.

        An input with listed values is given as its place in the list.
        """
        columns = {
            variable.name: np.array(variable.levels)[row.astype(int)] if variable.levels else row.copy()
            for variable, row in zip(self.variables, designs.reshape(len(self.variables), -1), strict=True)
        }
        names = [self.goal, *(constraint.measure.name for constraint in self.constraints)]
        batch = self.study.model.evaluate(self.fixed | columns, names)
        self.evaluations += len(batch.status)
        excess = [
            (batch.outputs[c.measure.name] - c.bound) / abs(c.bound) * (1 if "<" in c.relation else -1)
            for c in self.constraints
        ]
        return np.nan_to_num(batch.outputs[self.goal], nan=UNDEFINED), np.nan_to_num(excess, nan=UNDEFINED)

    def answer(self, search: Callable[["Example"], float]) -> Answer:
        self.evaluations, started = 0, time.perf_counter()
        value = search(self)
        return Answer(value, self.evaluations, time.perf_counter() - started)


def ours(example: Example) -> float:
    found = thermoq.run(example.table, jobs=1).optimize
    design = [
        variable.levels.index(example.study.model.inputs[variable.name].read(found.design[variable.name]))
        if variable.levels
        else found.design[variable.name]
        for variable in example.variables
    ]
    value, excess = example.judge(np.array(design, dtype=float))
    if excess.max() > 0 or not np.isclose(value[0], found.outputs[example.goal], rtol=1e-12, atol=0):
        raise Disagreement("The peers' objective does not confirm thermoq's design.")
    example.evaluations = found.evaluations
    return float(value[0])


def plain_tpe(example: Example) -> float:
    def suggest(trial: optuna.Trial, variable) -> float:
        if variable.levels:
            return trial.suggest_categorical(variable.name, range(len(variable.levels)))
        if variable.step:
            return trial.suggest_int(variable.name, int(variable.low), int(variable.high))
        return trial.suggest_float(variable.name, variable.low, variable.high)

    def objective(trial: optuna.Trial) -> float:
        value, excess = example.judge(np.array([suggest(trial, v) for v in example.variables], dtype=float))
        for constraint, over in zip(example.constraints, excess[:, 0], strict=True):
            trial.set_constraint(constraint.text, over)
        return value[0]

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1))
    study.optimize(objective, n_trials=TRIALS)
    return study.best_value


def evolution(example: Example) -> float:
    """Vectorised, and run far past its default tolerance of 1 %, which is wider than the savings at stake."""
    variables = example.variables
    found = differential_evolution(
        lambda designs: example.judge(designs)[0] if designs.size else np.empty(0),
        [(0, len(v.levels) - 1) if v.levels else (v.low, v.high) for v in variables],
        constraints=NonlinearConstraint(lambda designs: example.judge(designs)[1], -np.inf, 0),
        integrality=[bool(v.levels or v.step) for v in variables],
        vectorized=True,
        updating="deferred",
        polish=False,
        tol=1e-8,
        rng=1,
    )
    return float(found.fun) if found.maxcv == 0 else np.inf


def rows() -> Iterator[Row]:
    for name in ("nitrogen", "steam"):
        example = Example(name)
        ours(example)  # The peers' imports and the kernel are loaded by now; load ours too.
        mine, tpe, scipy = map(example.answer, (ours, plain_tpe, evolution))
        work = f"`{name}`: least `{example.goal}`"
        tpe_name, scipy_name = f"{TRIALS} trials of Optuna's TPE", "SciPy's `differential_evolution`"
        yield Row(f"{work}, time", tpe_name, str(mine), str(tpe), tpe.seconds / mine.seconds, 5)
        yield Row(f"{work}, value", tpe_name, str(mine), str(tpe), mine.value / tpe.value, 1, at_most=True)
        yield Row(f"{work}, value", scipy_name, str(mine), str(scipy), mine.value / scipy.value, TIE, at_most=True)
