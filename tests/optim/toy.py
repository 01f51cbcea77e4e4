"""Problems on small NumPy models, built without a study file."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

import thermoq.optim.optimize
import thermoq.optim.sizing
from thermoq.models.batch import Batch, count_cases
from thermoq.models.declaration import Input, Output
from thermoq.models.model import Model, Traits
from thermoq.optim.problem import Condition, Constraint, Goal, Measure, Problem, Scatter, Settings, Variable


@dataclass
class ArrayEngine:
    function: Callable
    compiled: bool
    cases: int = 0

    @property
    def traits(self):
        return Traits(cheap=self.compiled, vectorized=True, thread_safe=self.compiled)

    def prepare(self):
        return None if self.compiled else "it is a test"

    def fingerprint(self):
        return ""

    def run(self, model, values, outputs, *, interpret):
        count = count_cases(values)
        self.cases += count
        with np.errstate(all="ignore"):
            found = self.function(**{name: np.full(count, value) for name, value in values.items()})
        failed = ~np.isfinite(sum(found.values()) + np.zeros(count))
        columns = {name: np.where(failed, np.nan, found[name]) for name in outputs}
        return Batch(columns, failed.astype(np.int64), ("no solution",), np.zeros(count, np.int64))


def condition(text):
    name, relation, bound = text.split()
    return Condition(name, relation, bound if bound[0].isalpha() else float(bound))


def measure(text):
    kind, inside = ((re.fullmatch(r"(\w+)\((.*)\)", text) or (None, "value", text))[1], text.partition("(")[2][:-1])
    if kind == "P":
        event = tuple(map(condition, inside.split(" and ")))
        return Measure(text, event[0].name, "probability", event=event)
    if kind[0] == "p":
        return Measure(text, inside, "percentile", int(kind[1:]) / 100)
    return Measure(text, inside or text, kind)


def constraint(text):
    left, relation, bound = text.rsplit(" ", 2)
    return Constraint(text, measure(left), relation, condition(f"_ {relation} {bound}").bound)


def toy(function, design, minimize=(), subject_to=(), *, maximize=(), compiled=True, normal=None, seed=1, **settings):
    """`design` gives (low, high), (low, high, step) or a list for each input; an int step makes it whole.

    `normal` gives (mean, sd) for an uncertain input, or (None, sd) for a tolerance on a design input.
    """
    normal = normal or {}
    inputs, variables = {name: Input("") for name in normal}, []
    for name, span in design.items():
        if isinstance(span, list):
            named = isinstance(span[0], str)
            levels = tuple(map(float, range(len(span)) if named else span))
            inputs[name] = Input("", choices=tuple(span) if named else None)
            variables.append(Variable(name, min(levels), max(levels), levels=levels))
        else:
            inputs[name] = Input("", whole=len(span) == 3 and isinstance(span[2], int))
            variables.append(Variable(name, *map(float, span)))
    fixed = {name: mean for name, (mean, _) in normal.items() if mean is not None}
    start = {variable.name: variable.high for variable in variables}
    with np.errstate(all="ignore"):
        outputs = function(**{name: np.array([value]) for name, value in (fixed | start).items()})
    model = Model("toy", "", "", inputs, {name: Output("") for name in outputs}, ArrayEngine(function, compiled))

    def scatter(samples, stream):
        points = qmc.Sobol(len(normal), rng=np.random.default_rng([seed, stream])).random(samples)
        draws = {n: sd * ndtri(p.clip(1e-12)) for (n, (_, sd)), p in zip(normal.items(), points.T, strict=True)}
        values = {name: mean + draws.pop(name) for name, mean in fixed.items()}
        return Scatter(values, draws)

    goals = [
        Goal(measure(text), sense)
        for sense, texts in (("minimize", minimize), ("maximize", maximize))
        for text in ([texts] if isinstance(texts, str) else texts)
    ]
    constraints = tuple(map(constraint, subject_to))
    scatter = scatter if normal else None
    return Problem(
        model, fixed, tuple(variables), start, tuple(goals), constraints, scatter, Settings(seed, **settings)
    )


def optimize(problem):
    return thermoq.optim.optimize.optimize(problem, problem.model.evaluate)


def size(problem):
    return thermoq.optim.sizing.size(problem, problem.model.evaluate)
