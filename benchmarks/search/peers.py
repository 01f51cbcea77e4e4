"""A study's `[optimize]` as SciPy and pymoo see it. All call the same compiled kernel as thermoq."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import NonlinearConstraint, differential_evolution

import thermoq
from thermoq.models.user.interruptible import interruptibly
from thermoq.studies.study_file import read_study

UNDEFINED = 1e30
EQUALITY = 1e-4
"""The peers cannot meet an equality exactly, so they may miss it by this much, as in the CEC 2006 competition."""


@dataclass(frozen=True)
class Answer:
    value: float
    evaluations: int
    seconds: float


class PeerProblem:
    """An input with steps or listed values is given as its place among them."""

    def __init__(self, source) -> None:
        self.study = read_study(source).studies[0]
        plan = self.study.plans["optimize"]
        self.goals, self.constraints = [goal.measure.name for goal in plan.goals], plan.search.constraints
        self.variables = list(self.study.design.values())
        self.levels = [_levels(variable) for variable in self.variables]
        self.whole = np.array([levels is not None for levels in self.levels])
        pairs = zip(self.variables, self.levels, strict=True)
        self.bounds = np.array([(v.low, v.high) if levels is None else (0, len(levels) - 1) for v, levels in pairs])
        self.fixed, self.evaluations = self.study.nominal(), 0
        self.study.model.engine.prepare()

    def judge(self, designs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A row for each objective, and one for each constraint (at most 0 when met); a column for each design."""
        rows = zip(self.variables, self.levels, designs.reshape(len(self.variables), -1), strict=True)
        columns = {
            v.name: row.copy() if levels is None else levels[np.rint(row).astype(int)] for v, levels, row in rows
        }
        read = [*self.goals, *(name for c in self.constraints for name in (c.measure.name, c.bound))]
        outputs = [name for name in dict.fromkeys(read) if name in self.study.model.outputs]
        batch = self.study.model.evaluate(self.fixed | columns, outputs)
        self.evaluations += len(batch.status)
        columns |= batch.outputs
        constraints = np.zeros((len(self.constraints), len(batch.status)))
        for row, c in enumerate(self.constraints):
            gap = columns[c.measure.name] - columns.get(c.bound, c.bound)
            gap /= 1 if isinstance(c.bound, str) else abs(c.bound) or 1
            constraints[row] = abs(gap) - EQUALITY if c.relation == "==" else gap if "<" in c.relation else -gap
        costs = np.array([columns[name] for name in self.goals])
        return np.nan_to_num(costs, nan=UNDEFINED), np.nan_to_num(constraints, nan=UNDEFINED)


Search = Callable[[object, int], tuple[float, int]]
"""From a study and a seed: the least value found, infinite if no design is feasible; and the evaluations."""


def answer(search: Search, study, seed: int) -> Answer:
    """In CPU time, which reading the study and loading its model count towards, for every search alike."""
    started = time.process_time()
    # On the main thread, a user's compiled function would cost the peers a new thread at every batch.
    value, evaluations = interruptibly(lambda: search(study, seed))
    return Answer(value, evaluations, time.process_time() - started)


def on_study(search: Callable[[PeerProblem, int], float]) -> Search:
    def run(study, seed: int) -> tuple[float, int]:
        problem = PeerProblem(study)
        return search(problem, seed), problem.evaluations

    return run


def ours(study, seed: int) -> tuple[float, int]:
    found = thermoq.run(study, seed=seed, jobs=1).optimize
    (value,) = found.objectives.values()
    return value if found.feasible else np.inf, found.evaluations


def _levels(variable) -> np.ndarray | None:
    if variable.step:
        return np.arange(variable.low, variable.high + variable.step / 2, variable.step)
    return np.array(variable.levels) if variable.levels else None


@on_study
def scipy_evolution(problem: PeerProblem, seed: int) -> float:
    """Vectorised, and run far past its default tolerance of 1 %, which is wider than the savings at stake."""
    constraint = NonlinearConstraint(lambda designs: problem.judge(designs)[1], -np.inf, 0)
    found = differential_evolution(
        lambda designs: problem.judge(designs)[0][0] if designs.size else np.empty(0),
        problem.bounds,
        constraints=[constraint] * bool(problem.constraints),
        integrality=problem.whole,
        vectorized=True,
        updating="deferred",
        polish=False,
        tol=1e-8,
        rng=seed,
    )
    return float(found.fun) if found.get("maxcv", 0) == 0 else np.inf


@on_study
def pymoo_evolution(problem: PeerProblem, seed: int) -> float:
    """With pymoo's own settings and its own rule for stopping."""
    from pymoo.algorithms.soo.nonconvex.de import DE
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    class Adapter(Problem):
        def _evaluate(self, designs, out):
            costs, constraints = problem.judge(designs.T)
            out["F"], out["G"] = costs.T, constraints.T

    low, high = (problem.bounds + 0.499 * np.outer(problem.whole, [-1, 1])).T
    adapter = Adapter(len(low), len(problem.goals), len(problem.constraints), xl=low, xu=high)
    found = minimize(adapter, DE(), seed=seed).F
    return np.inf if found is None else float(found[0])
