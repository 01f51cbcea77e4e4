"""The best design of a problem: found by a strategy, and then checked and explained."""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from thermoq.models.batch import Floats
from thermoq.optim.budget import Budget, Exhausted
from thermoq.optim.local.discrete import Descent
from thermoq.optim.local.feasibility import restore, retreat, step_inside
from thermoq.optim.pareto.dominance import knee, undominated
from thermoq.optim.pareto.refinement import choose_front, front_size
from thermoq.optim.population import Population
from thermoq.optim.postoptimal.ranging import ranging
from thermoq.optim.postoptimal.records import blocking, describe, with_lost_statistics
from thermoq.optim.postoptimal.shadow_prices import with_shadow_prices
from thermoq.optim.postoptimal.verification import Verified, Verifier, fresh_check, sampling_warnings
from thermoq.optim.problem import Evaluate, Goal, Problem
from thermoq.optim.risk_measures import Columns, side
from thermoq.optim.robust.sampling import nominal_problem, plan_samples
from thermoq.optim.scoring import Scorer
from thermoq.optim.strategies import enumeration
from thermoq.optim.strategies.catalogue import choose
from thermoq.optim.strategies.multistart import TIGHT
from thermoq.optim.strategies.strategy import Found
from thermoq.optim.subproblem import Subproblem
from thermoq.optim.tolerances import SAME_COST
from thermoq.results.records.optimize import Design, Objective, Optimum, Progress, Robustness

PLENTIFUL_OPENING, OPENING, LEAST_OPENING = 100, 8, 4
"""Designs that give the scales of the costs and the constraints."""
# Shares of a limited budget.
NOMINAL_SHARE = 0.15
SAMPLED_SHARE = 0.6
"""The rest is for the checks on fresh samples."""
EXPLAINED_SHARE = 0.9
GRADIENTS_BEFORE_EXPLAINING = 20
"""Explaining a design is of little use until the search has had enough to find a good one."""

_THREAD_POOLS = ThreadpoolController()


class _Nominal(NamedTuple):
    """The optimum that ignores uncertainty, and how it fares on a fresh sample."""

    point: Floats
    design: Design
    sample: Columns | None


def optimize(problem: Problem, evaluate: Evaluate) -> Optimum:
    # The matrices are tiny: BLAS threads would only wait for each other, and could change the rounding.
    with _THREAD_POOLS.limit(limits=1, user_api="blas"):
        return _optimize(problem, evaluate)


def _optimize(problem: Problem, evaluate: Evaluate) -> Optimum:
    budget, random = Budget.of(problem, evaluate), np.random.default_rng(problem.settings.seed)
    several, refusals, log = len(problem.goals) > 1, budget.meter.refusals, None
    sample, checked = plan_samples(problem, budget, (60 + 30 * len(problem.variables)) * (4 if several else 1))
    if problem.settings.storage:
        from thermoq.optim.optuna.journal import Journal

        log = Journal(problem, problem.settings.storage).add
    scorer, verifier = Scorer.of(problem, budget, sample, log), Verifier(problem, checked)
    start = _describe_start(scorer) if budget.left > 2 else None
    nominal = _nominal_optimum(scorer.reserving(1), verifier, random) if sample and not several else None
    starts = np.array([scorer.space.point(problem.start), *([nominal.point] if nominal else [])])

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
        history=_progress(problem.goals[0], found) if found else [],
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
            sample = scorer.simulate({name: np.array([value], float) for name, value in start.items()}, scorer.sample)
    return describe(scorer, [start], [sample])[0]


def _solve_near(scorer: Scorer, start: Population, others: Population, random: np.random.Generator) -> Population:
    if enumeration.suits(scorer):
        return enumeration.search(scorer, start, random).designs
    subproblem = Subproblem(scorer.share(0.5))
    with suppress(Exhausted):
        # A correction is small, so continuous inputs can take it up close by.
        descent, thorough = Descent(subproblem, random), not scorer.space.continuous.size
        if not descent.descend(subproblem.adopt(start), thorough=thorough).feasible:
            wider = np.vstack([others.points, scorer.space.spread(4 * OPENING, random)])
            retreat(subproblem, start, subproblem.score(wider))
    return step_inside(scorer, subproblem.best)


def _nearest_feasible(scorer: Scorer, start: Population) -> Population:
    return step_inside(scorer, restore(Subproblem(scorer), start))


def _objective(goal: Goal) -> Objective:
    measure = goal.measure
    return Objective(text=measure.text, quantity=measure.name, sense=goal.sense, is_spread=measure.statistic == "sd")


def _progress(goal: Goal, found: Found) -> list[Progress]:
    steps: list[tuple[int, Population]] = []
    for evaluations, best in found.history:
        if best.feasible and (not steps or best.beats(steps[-1][1], SAME_COST / 10)):
            steps.append((evaluations, best))
    return [Progress(evaluations=evaluations, best=side(goal) * best.cost) for evaluations, best in steps]
