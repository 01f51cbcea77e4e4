"""The best design of a problem: found by a strategy, and then checked and explained."""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import frugal
from thermoq.optim.budget import Budget, Exhausted
from thermoq.optim.local.discrete import Descent
from thermoq.optim.local.feasibility import restore, retreat, step_inside
from thermoq.optim.numerics.threads import one_blas_thread
from thermoq.optim.pareto.dominance import knee, undominated
from thermoq.optim.pareto.refinement import choose_front, front_size
from thermoq.optim.population import Population
from thermoq.optim.postoptimal import rare_checks
from thermoq.optim.postoptimal.emulated import explain
from thermoq.optim.postoptimal.ranging import ranging
from thermoq.optim.postoptimal.records import blocking, describe, with_lost_statistics
from thermoq.optim.postoptimal.shadow_prices import with_shadow_prices
from thermoq.optim.postoptimal.verification import Verified, Verifier, fresh_check, sampling_warnings
from thermoq.optim.problem import Evaluate, Goal, Problem
from thermoq.optim.risk_measures import Columns, side
from thermoq.optim.robust.sampling import nominal_problem, plan_samples
from thermoq.optim.scoring import Log, Scorer
from thermoq.optim.strategies import bayesian, enumeration
from thermoq.optim.strategies.catalogue import choose
from thermoq.optim.strategies.multistart import TIGHT
from thermoq.optim.strategies.strategy import Found
from thermoq.optim.subproblem import History, Subproblem
from thermoq.optim.tolerances import SAME_COST
from thermoq.results.records.optimize import Design, Freedom, Objective, Optimum, Progress, Robustness

PLENTIFUL_OPENING, OPENING, LEAST_OPENING = 100, 8, 4
"""Designs that give the scales of the costs and the constraints."""
# Shares of a limited budget.
NOMINAL_SHARE = 0.15
START_SHARE = 0.03
SAMPLED_SHARE = 0.6
"""The rest is for the checks on fresh samples."""
EXPLAINED_SHARE = 0.9
GRADIENTS_BEFORE_EXPLAINING = 20
"""Explaining a design is of little use until the search has had enough to find a good one."""


class _Nominal(NamedTuple):
    """The optimum that ignores uncertainty, and how it fares on a fresh sample."""

    point: Floats
    design: Design
    sample: Columns | None


def optimize(problem: Problem, evaluate: Evaluate) -> Optimum:
    with one_blas_thread():
        budget, log = Budget.of(problem, evaluate), None
        if problem.settings.storage:
            from thermoq.optim.optuna.journal import Journal

            log = Journal(problem, problem.settings.storage).add
        return _frugally(problem, budget, log) if bayesian.suits(problem) else _optimize(problem, budget, log)


def _frugally(problem: Problem, budget: Budget, log: Log | None) -> Optimum:
    """A Bayesian search; and then the direct one, if the budget has room for it to do better."""
    answer = frugal.solve(problem, budget, log)
    first = _bayesian_optimum(problem, answer, budget)
    if not frugal.leaves_room(answer, budget):
        return first
    second = _optimize(problem, budget, log, answer.point[None])
    if answer.emulated:
        return second
    goal = problem.goals[0]
    costs = [side(goal) * (found.objectives[goal.measure.text] or 0.0) for found in (first, second)]
    if first.feasible and not (second.feasible and costs[1] <= costs[0] + SAME_COST * abs(costs[0])):
        return first.model_copy(update={"evaluations": second.evaluations})
    history = first.history + [
        step for step in second.history if not first.feasible or side(goal) * step.best < costs[0]
    ]
    return second.model_copy(update={"method": "bayesian+direct", "surrogate": first.surrogate, "history": history})


def _bayesian_optimum(problem: Problem, answer: frugal.Answer, budget: Budget) -> Optimum:
    scorer, _, forecast, history, stopped_by = answer.outcome
    design, is_front, warnings = answer.design, len(problem.goals) > 1 and answer.design.feasible, answer.warnings
    freedom: dict[str, Freedom] = {}
    if answer.trusted and design.feasible and not is_front:
        sample = answer.emulated.columns if answer.emulated else None
        design, freedom = explain(answer.stand_in(answer.trusted), answer.trusted, answer.point, design, sample)
    robust = None
    if forecast and answer.emulated:
        robust = Robustness(check=frugal.check_at(forecast, answer.point))
        if answer.nominal is not None and (certain := nominal_problem(problem)):
            nominal = describe(Scorer.of(certain, scorer.budget), [scorer.space.design(answer.nominal)])[0]
            check = frugal.check_at(forecast, answer.nominal)
            robust = Robustness(check=robust.check, nominal=nominal, nominal_check=check)
    elif answer.outcome.evidence.designs:
        scorer.record("front" if is_front else "optimum", scorer.score(np.array(answer.points)))
    return Optimum(
        **dict(design),
        goals=list(map(_objective, problem.goals)),
        evaluations=budget.meter.cases,
        start=answer.start,
        blocking=blocking(scorer, design),
        front=answer.designs if is_front else [],
        knee=answer.chosen if is_front else None,
        freedom=freedom,
        robust=robust,
        history=[] if is_front else _progress(problem.goals[0], history),
        stopped_by=stopped_by,
        warnings=frugal.cut_short(answer, "Better designs" if is_front else "A better design") + warnings,
        method="bayesian",
        surrogate=answer.surrogate,
    )


def _optimize(problem: Problem, budget: Budget, log: Log | None, known: Floats | None = None) -> Optimum:
    """`known` are good designs to start from."""
    random = np.random.default_rng(problem.settings.seed)
    several, refusals = len(problem.goals) > 1, budget.meter.refusals
    sample, checked = plan_samples(problem, budget, (60 + 30 * len(problem.variables)) * (4 if several else 1))
    scorer, verifier = Scorer.of(problem, budget, sample, log), Verifier(problem, checked)
    start = _describe_start(scorer) if budget.left > 2 else None
    nominal = _nominal_optimum(scorer.reserving(1), verifier, random) if sample and not several else None
    starts = np.array([scorer.space.point(problem.start), *([nominal.point] if nominal else [])])
    starts = starts if known is None else np.vstack([starts, known])

    scorer = rare_checks.recentred(scorer, scorer.space.values(nominal.point[None] if nominal else starts[:1]))
    earlier, found, answers = len(refusals), None, []
    with suppress(Exhausted):
        count = front_size(scorer) if several else 1
        scorer, opening = _open(scorer.reserving(count), starts, random)  # Each answer is evaluated once more.
        if several:
            answers = _find_front(scorer, opening, verifier, count, random)
        else:
            found = _find_optimum(scorer, opening, random)
            answers = [verifier.verify(scorer, found.designs, partial(_solve_near, others=opening, random=random))]
    stopped_by = refusals[-1] if refusals[earlier:] else "convergence"

    points = [answer.design.point for answer in answers] or [starts[-1]]
    designs = describe(scorer, list(map(scorer.space.design, points)), [answer.sample for answer in answers])
    for row, answer in enumerate(answers):
        designs[row] = with_lost_statistics(problem, designs[row], answer.design)
    front = [row for row in range(len(answers)) if several and designs[row].feasible]
    for answer in answers:
        answer.scorer.record("front" if front else "optimum", answer.design)
    bend = knee(np.array([answers[row].design.costs[0] for row in front])) if front else None
    chosen = 0 if bend is None else front[bend]
    design, best = designs[chosen], answers[chosen] if answers else None

    freedom, warnings = {}, []
    if best and best.design.feasible and design.feasible and not front:
        explainer = best.scorer.reserving(-1)
        design = with_shadow_prices(explainer, design, best.design, best.sample)
        freedom = ranging(explainer, best.design)
        if refusals[earlier:]:
            doubt = "A better design may exist, and the" if stopped_by != "convergence" else "The"
            warnings.append(f"The search reached its {refusals[-1]}. {doubt} optimum may not be fully explained.")
        elif found and found.doubtful:
            warnings.append(
                "Independent searches ended at different designs, so a better one may exist. "
                "Try another seed, or narrower ranges."
            )
    elif stopped_by != "convergence":
        warnings.append(f"The search reached its {stopped_by}. Better designs may exist.")
    robust = None
    if best and best.sample:
        robust = Robustness(
            check=fresh_check(problem, best.sample),
            nominal=nominal.design if nominal else None,
            nominal_check=fresh_check(problem, nominal.sample) if nominal and nominal.sample else None,
        )
    return Optimum(
        **dict(design),
        goals=list(map(_objective, problem.goals)),
        evaluations=budget.meter.cases,
        start=start,
        blocking=blocking(scorer, design),
        front=[designs[row] for row in front],
        knee=bend,
        freedom=freedom,
        robust=robust,
        history=_progress(problem.goals[0], found.history) if found else [],
        stopped_by=stopped_by,
        warnings=warnings + sampling_warnings(scorer, best.sample if best else None),
    )


def _open(scorer: Scorer, starts: Floats, random: np.random.Generator) -> tuple[Scorer, Population]:
    count = PLENTIFUL_OPENING if scorer.plentiful else int(np.clip(scorer.designs_left / 10, LEAST_OPENING, OPENING))
    return scorer.opened(np.vstack([starts, scorer.space.spread(count, random)]), random)


def _find_optimum(scorer: Scorer, opening: Population, random: np.random.Generator) -> Found:
    """The strategy's design, moved safely inside its constraints."""
    gradient = (scorer.space.size + 3) / max(scorer.designs_left, 1)
    share = SAMPLED_SHARE if scorer.sample else EXPLAINED_SHARE
    if gradient * GRADIENTS_BEFORE_EXPLAINING > 1 and not scorer.sample:  # Keep only enough to step inside, or nothing.
        share = 1 - gradient if scorer.equalities.size and gradient < 1 / TIGHT else 1.0
    searcher = scorer.share(share)
    found = choose(searcher).search(searcher, opening, random)
    return found._replace(designs=step_inside(scorer, found.designs))


def _find_front(
    scorer: Scorer, opening: Population, verifier: Verifier, count: int, random: np.random.Generator
) -> list[Verified]:
    """The front's designs, each checked on a fresh sample; or the nearest miss."""
    searcher = scorer.share(SAMPLED_SHARE if scorer.sample else 1.0)
    front = choose(searcher).search(searcher, opening, random).designs
    front = choose_front(front, count) if front.feasible else front
    verifier = verifier.affording(scorer, 3 * len(front))
    checked = [
        verifier.verify(scorer, step_inside(scorer, front.row(row)), _nearest_feasible) for row in range(len(front))
    ]
    sound = [each for each in checked if each.design.feasible and (each.sample or not scorer.sample)]
    # Each design has moved by its own amount, after which one may beat another.
    return [sound[row] for row in undominated(np.array([e.design.costs[0] for e in sound]))] if sound else checked[:1]


def _nominal_optimum(scorer: Scorer, verifier: Verifier, random: np.random.Generator) -> _Nominal | None:
    problem = nominal_problem(scorer.problem)
    if problem is None:
        return None
    with suppress(Exhausted):
        certain = Scorer.of(problem, scorer.budget.share(NOMINAL_SHARE))
        certain, opening = _open(certain, certain.space.point(problem.start)[None], random)
        best = _find_optimum(certain, opening, random).designs
        if best.feasible:
            design = describe(certain, [certain.space.design(best.point)])[0]
            return _Nominal(best.point, design, verifier.sample(scorer, best.point))
    return None


def _describe_start(scorer: Scorer) -> Design:
    start, sample = scorer.problem.start, None
    if scorer.sample and scorer.designs_left > 4:
        with suppress(Exhausted):
            design = {name: np.array([value], float) for name, value in start.items()}
            columns = scorer.simulate(design, scorer.sample)
            sample = rare_checks.checked(scorer, design, columns, START_SHARE * scorer.budget.affordable, 0)
    return describe(scorer, [start], [sample])[0]


def _solve_near(scorer: Scorer, start: Population, others: Population, random: np.random.Generator) -> Population:
    if enumeration.suits(scorer):
        return enumeration.search(scorer, start, random).designs
    subproblem = Subproblem(scorer.share(0.5))
    with suppress(Exhausted):
        # A correction is small, so continuous inputs can take it up close by.
        if not Descent(subproblem).descend(subproblem.adopt(start)).feasible:
            wider = np.vstack([others.points, scorer.space.spread(4 * OPENING, random)])
            retreat(subproblem, start, subproblem.score(wider))
    return step_inside(scorer, subproblem.best)


def _nearest_feasible(scorer: Scorer, start: Population) -> Population:
    return step_inside(scorer, restore(Subproblem(scorer), start))


def _objective(goal: Goal) -> Objective:
    measure = goal.measure
    return Objective(text=measure.text, quantity=measure.name, sense=goal.sense, is_spread=measure.statistic == "sd")


def _progress(goal: Goal, history: History) -> list[Progress]:
    steps: list[tuple[int, Population]] = []
    for evaluations, best in history:
        if best.feasible and (not steps or best.beats(steps[-1][1], SAME_COST / 10)):
            steps.append((evaluations, best))
    return [Progress(evaluations=evaluations, best=side(goal) * best.cost) for evaluations, best in steps]
