"""The smallest value of one input that meets the constraints."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.aim import Aim
from thermoq.optim.assessor import Assessor
from thermoq.optim.budget import Budget, Exhausted
from thermoq.optim.cases import run_designs
from thermoq.optim.local.feasibility import step_inside
from thermoq.optim.population import Scores
from thermoq.optim.postoptimal.records import blocking, describe
from thermoq.optim.problem import Goal, Measure, Problem
from thermoq.optim.robust.estimates import estimate
from thermoq.optim.robust.verification import Checker, Sampling, nominal_problem, sampling_warnings
from thermoq.optim.scan import smallest
from thermoq.results.records.record import Number
from thermoq.results.records.size import Sizing

CURVE_POINTS = 33


def size(problem: Problem) -> Sizing:
    name = problem.variables[0].name
    problem = replace(problem, goals=(Goal(Measure(name, name), "minimize"),))
    budget = Budget(problem)
    sampling = Sampling.plan(problem, budget, designs=150)
    assessor = Assessor(problem, budget, sampling.draw(problem))
    checker, space = Checker(assessor, sampling.check), assessor.space

    with budget.holding(1):
        nominal = None
        if assessor.sample and (certain := nominal_problem(problem)):
            with budget.share(0.1):
                nominal = _solve(Assessor(certain, budget))
        found, sample = None, None
        with budget.share(0.5 if assessor.sample else 1.0):
            found = _solve(assessor)
        if found:
            found, sample = checker.verify(found, lambda start: _solve(assessor) or start)
        nominal = nominal if assessor.sample else found
        warnings = sampling_warnings(assessor, sample)
        if budget.stopped_by != "convergence":
            warnings.append(f"The search reached its {budget.stopped_by}. A smaller size may serve.")
        point = found.point if found else np.ones(1)
        sizes, curves = _curves(assessor, point)

    chosen = space.design(point)
    design = describe(assessor, [chosen], [sample])[0]
    nominal_size = space.design(nominal.point)[name] if nominal and nominal.feasible else None
    if design.feasible and chosen[name] == space.axes[0].low and not space.axes[0].count:
        warnings.append(f"The bottom of the range serves, so a smaller {name} may serve too.")
    return Sizing(
        **{**dict(design), "objectives": {}},
        input=name,
        evaluations=budget.spent,
        nominal=nominal_size,
        margin=chosen[name] / nominal_size - 1 if design.feasible and nominal_size else None,
        blocking=blocking(assessor, design),
        sizes=sizes,
        curves=curves,
        warnings=warnings,
    )


def _solve(assessor: Assessor) -> Scores | None:
    found = smallest(assessor)
    with suppress(Exhausted):
        found = found and step_inside(Aim(assessor), found)
    return found


def _curves(assessor: Assessor, answer: Floats) -> tuple[list[float], dict[str, list[Number]]]:
    """Each constraint over the range, and more closely around the answer."""
    space, budget = assessor.space, assessor.budget
    count = CURVE_POINTS if budget.compiled else CURVE_POINTS // 2
    places = np.append(np.linspace(0, 1, count), answer + np.linspace(-0.04, 0.04, count // 4 * 2 + 1))
    designs = space.values(np.unique(space.snap(places[:, None]), axis=0))
    sizes = designs[space.axes[0].name]
    if assessor.designs_left < len(sizes):
        return [], {}
    columns = run_designs(budget, designs, assessor.names, assessor.sample)
    rows = [
        {name: column[row : row + 1, : 1 + assessor.samples] for name, column in columns.items()}
        for row in range(len(next(iter(columns.values()))))
    ]
    curves: dict[str, list[Number]] = {}
    for constraint in assessor.problem.constraints:
        estimates = [estimate(constraint, row) for row in rows]
        curves[constraint.text] = [found.value if found else None for found in estimates]
    return sizes[: len(rows)].tolist(), curves
