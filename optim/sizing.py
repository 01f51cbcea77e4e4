"""The smallest value of one input that meets the constraints, with nothing assumed of their shape."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import frugal
from thermoq.optim.budget import Budget, Exhausted
from thermoq.optim.conditions import Bools
from thermoq.optim.local.feasibility import step_inside
from thermoq.optim.numerics.threads import one_blas_thread
from thermoq.optim.population import Population, join
from thermoq.optim.postoptimal import rare_checks
from thermoq.optim.postoptimal.records import blocking, describe
from thermoq.optim.postoptimal.verification import Verified, Verifier, sampling_warnings
from thermoq.optim.problem import Evaluate, Goal, Measure, Problem
from thermoq.optim.risk_measures import Columns
from thermoq.optim.robust.estimates import estimate
from thermoq.optim.robust.sampling import nominal_problem, plan_samples
from thermoq.optim.scoring import Scorer
from thermoq.optim.strategies import bayesian
from thermoq.optim.tolerances import ROUNDING
from thermoq.results.records.optimize import Design
from thermoq.results.records.record import Number
from thermoq.results.records.size import Sizing

PLENTIFUL_SCAN, SCAN, SAMPLED_SCAN = 4096, 64, 32
"""Steps of the first scan."""
GAPS_AT_ONCE = 32
CURVE_POINTS = 33
# The narrowest gaps that are split, as fractions of the size.
EXACT = 1e-15
SAMPLED_PRECISION = 1e-5
DIP_PRECISION = 1e-7
"""The bottom of a smooth dip is known only to about the root of the rounding."""

Curves = tuple[list[float], dict[str, list[Number]]]
"""Sizes, and each constraint's value at them."""


def size(problem: Problem, evaluate: Evaluate) -> Sizing:
    name = problem.variables[0].name
    problem = replace(problem, goals=(Goal(Measure(name, name), "minimize"),))
    budget = Budget.of(problem, evaluate)
    if bayesian.suits(problem) and (bayesian.has_statistics(problem) or budget.left < bayesian.MOST_CASES):
        with one_blas_thread():
            answer = frugal.solve(problem, budget, compare=False)
            if not frugal.leaves_room(answer, budget):
                return _bayesian_size(answer, budget)
    return _size(problem, budget.reserving(1))  # The answer is evaluated once more.


def _bayesian_size(answer: frugal.Answer, budget: Budget) -> Sizing:
    scorer, forecast = answer.outcome.scorer, answer.trusted
    nominal = answer.nominal if answer.emulated else answer.point if answer.design.feasible else None
    curves = _curves(answer.stand_in(forecast), answer.point) if forecast else ([], {})
    warnings = frugal.cut_short(answer, "A smaller size") + answer.warnings
    found = _record(scorer, answer.design, nominal, curves, warnings)
    return found.model_copy(
        update={"evaluations": budget.meter.cases, "method": "bayesian", "surrogate": answer.surrogate}
    )


def _size(problem: Problem, budget: Budget) -> Sizing:
    name = problem.variables[0].name
    sample, checked = plan_samples(problem, budget.reserving(-1), designs=150)
    scorer, refusals = Scorer.of(problem, budget, sample), budget.meter.refusals
    space, nominal, found, warnings = scorer.space, None, None, []
    told = len(refusals)

    def if_cut_short(consequence: str) -> None:
        nonlocal told
        if refusals[told:]:
            warnings.append(f"The search reached its {refusals[-1]}. {consequence}")
        told = len(refusals)

    if sample and (certain := nominal_problem(problem)):
        with suppress(Exhausted):
            nominal = _smallest(*_scan(Scorer.of(certain, budget.share(0.1))))
        if_cut_short("The nominal size and the safety margin are rough, or missing.")
    scorer = rare_checks.recentred(scorer, space.values(nominal.points if nominal else np.ones((1, 1))))
    with suppress(Exhausted):
        searcher, seen = _scan(scorer.share(0.5 if sample else 1.0))
        scorer = replace(searcher, budget=budget)
        found = Verified(_smallest(searcher, seen), scorer)
    if_cut_short("A smaller size may serve.")
    if found:
        found = Verifier(problem, checked).verify(
            scorer, found.design, lambda corrected, start: _smallest(corrected, corrected.score(seen.points))
        )
        nominal = nominal if sample else found.design
        if_cut_short("The size was not fully checked on fresh samples.")
    scorer = replace(found.scorer, budget=budget) if found else scorer
    point, fresh = (found.design.point, found.sample) if found else (np.ones(1), None)
    sizes, curves = _curves(scorer, point)
    if_cut_short(f"The curve of the constraints against {name} is {'incomplete' if sizes else 'left out'}.")

    design = describe(scorer, [space.design(point)], [fresh])[0]
    smallest = nominal.point if nominal and nominal.feasible else None
    return _record(scorer, design, smallest, (sizes, curves), sampling_warnings(scorer, fresh) + warnings)


def _record(scorer: Scorer, design: Design, nominal: Floats | None, curves: Curves, warnings: list[str]) -> Sizing:
    axis = scorer.space.axes[0]
    name, chosen = axis.name, float(design.design[axis.name])
    nominal_size = None if nominal is None else scorer.space.design(nominal)[name]
    if design.feasible and chosen == axis.low and not axis.count:
        warnings = [*warnings, f"The bottom of the range serves, so a smaller {name} may serve too."]
    elif design.feasible and nominal_size == axis.low and not axis.count:
        warnings = [*warnings, f"The nominal {name} is the bottom of the range, so the true margin may be larger."]
    return Sizing(
        **{**dict(design), "objectives": {}},
        input=name,
        evaluations=scorer.budget.meter.cases,
        nominal=nominal_size,
        margin=chosen / nominal_size - 1 if design.feasible and nominal_size else None,
        blocking=blocking(scorer, design),
        sizes=curves[0],
        curves=curves[1],
        warnings=warnings,
    )


def _scan(scorer: Scorer) -> tuple[Scorer, Population]:
    steps = PLENTIFUL_SCAN if scorer.plentiful else SAMPLED_SCAN if scorer.sample and not scorer.budget.cheap else SCAN
    steps, count = int(min(steps, max(scorer.designs_left / 3, 2))), scorer.space.axes[0].count
    if 0 < count <= min(steps * (GAPS_AT_ONCE if scorer.plentiful else 2), scorer.designs_left):
        return scorer.opened(scorer.space.combinations_between(0, count))
    return scorer.opened(np.unique(scorer.space.snap(np.linspace(0, 1, steps + 1)[:, None]), axis=0))


def _smallest(scorer: Scorer, seen: Population) -> Population:
    """Keep splitting each gap that could hide a smaller design that serves. With none, give the nearest miss."""
    cuts = np.linspace(0, 1, 17 if scorer.plentiful else 3)[1:-1]
    with suppress(Exhausted):
        while True:
            gaps = np.flatnonzero(_could_hide_smaller(scorer, seen))[:GAPS_AT_ONCE]
            low, high = seen.points[gaps], seen.points[gaps + 1]
            places = np.setdiff1d(scorer.space.snap((low + cuts * (high - low)).reshape(-1, 1)), seen.points)
            if not places.size:
                break
            seen = join([seen, scorer.score(places[:, None])])
            seen = seen[np.argsort(seen.points[:, 0])]
    return step_inside(scorer, seen.row(np.argmin(seen.violation)))


def _could_hide_smaller(scorer: Scorer, seen: Population) -> Bools:
    """For each gap between neighbours, whether it could hold a smaller design that serves."""
    places, violation = seen.points[:, 0], seen.violation
    widths, serves, defined = np.diff(places), violation == 0, np.isfinite(violation)
    sizes = scorer.space.axes[0].value(places)
    relative = np.diff(sizes) / np.maximum(abs(sizes[1:]), 1e-300)
    precision = EXACT if scorer.equalities.any() else SAMPLED_PRECISION if scorer.sample else ROUNDING

    # A constraint that is broken the same way at both ends is taken to be broken in between...
    ways = np.sign(seen.constraint_values) * (scorer.violations(seen.constraint_values) > 0)
    unblocked = ~((ways[1:] == ways[:-1]) & (ways[1:] != 0)).any(axis=1) & (defined[1:] | defined[:-1])
    # ...unless the violation dips there, deeply enough that it might fall to zero.
    dips = _dips(violation)
    if not serves.any():
        dips[np.argmin(violation)] = defined.any()
    beside_dip = (dips[1:] | dips[:-1]) & (relative > max(precision, DIP_PRECISION))
    below_answer = np.cumsum(serves)[:-1] == 0
    return np.asarray(((unblocked & (relative > precision)) | beside_dip) & below_answer & (widths > EXACT))


def _dips(violation: Floats) -> Bools:
    padded = np.pad(np.minimum(violation, 1e300), 1, mode="reflect")
    before, here, after = padded[:-2], padded[1:-1], padded[2:]
    return np.asarray((here < before) & (here <= after) & (here < 2 * (np.maximum(before, after) - here)))


def _curves(scorer: Scorer, answer: Floats) -> Curves:
    """Each constraint over the range, and more closely around the answer."""
    space, count = scorer.space, CURVE_POINTS if scorer.budget.cheap else CURVE_POINTS // 2
    places = np.append(np.linspace(0, 1, count), answer + np.linspace(-0.04, 0.04, count // 4 * 2 + 1))
    ((name, sizes),) = space.values(np.unique(space.snap(places[:, None]), axis=0)).items()
    with suppress(Exhausted):
        if scorer.budget.designs_allowed(len(sizes), scorer.cases_each) == len(sizes):
            columns = scorer.simulate({name: sizes}, scorer.sample)
            sizes = sizes[: len(next(iter(columns.values())))]
            rows: list[Columns] = [{key: table[[row]] for key, table in columns.items()} for row in range(len(sizes))]
            rows = rare_checks.with_tail_chances(scorer, {name: sizes}, rows)
            estimates = {each.text: [estimate(each, row) for row in rows] for each in scorer.problem.constraints}
            return sizes.tolist(), {text: [e.value if e else None for e in row] for text, row in estimates.items()}
    return [], {}
