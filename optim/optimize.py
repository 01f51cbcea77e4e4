"""The best design of a problem, checked and explained."""

import math
from contextlib import suppress

import numpy as np
from threadpoolctl import threadpool_limits

from thermoq.models.batch import Floats
from thermoq.optim.aim import Aim
from thermoq.optim.assessor import Assessor
from thermoq.optim.budget import Budget, Exhausted
from thermoq.optim.cases import run_designs
from thermoq.optim.local.discrete import Descent
from thermoq.optim.local.feasibility import retreat, step_inside
from thermoq.optim.pareto.dominance import knee
from thermoq.optim.pareto.search import find_front
from thermoq.optim.population import Scores
from thermoq.optim.postoptimal.ranging import freedom
from thermoq.optim.postoptimal.records import blocking, describe, with_lost_statistics
from thermoq.optim.postoptimal.shadow_prices import with_worth
from thermoq.optim.problem import Problem
from thermoq.optim.risk_measures import Columns, side
from thermoq.optim.robust.verification import Checker, Sampling, nominal_problem, sampling_warnings
from thermoq.optim.strategies.optuna_journal import store
from thermoq.optim.strategies.optuna_study import Explorer
from thermoq.optim.strategies.single import find_optimum
from thermoq.results.records.optimize import Design, Freedom, Objective, Optimum, Progress, Robustness


def optimize(problem: Problem) -> Optimum:
    # The matrices are tiny: BLAS threads would only wait for each other, and could change the rounding.
    with threadpool_limits(1, user_api="blas"):
        return _Optimization(problem).run()


class _Optimization:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.budget = problem, Budget(problem)
        self.random = np.random.default_rng(problem.seed)
        several = len(problem.goals) > 1
        sampling = Sampling.plan(problem, self.budget, (60 + 30 * len(problem.variables)) * (4 if several else 1))
        self.assessor = Assessor(problem, self.budget, sampling.draw(problem))
        self.space = self.assessor.space
        self.checker = Checker(self.assessor, sampling.check)
        self.explorer = Explorer(self.assessor, self.random)
        self.history: list[Progress] = []
        self.warnings: list[str] = []

    def run(self) -> Optimum:
        problem, budget, assessor = self.problem, self.budget, self.assessor
        start = self._describe_start() if budget.left > 2 else None
        starts = self.space.point(problem.start)[None]
        nominal = None
        if len(problem.goals) > 1:
            found = find_front(self.explorer, self.checker, starts, self.random)
        else:
            with budget.holding(1):
                nominal = self._nominal_optimum(starts) if assessor.sample else None
                if nominal:
                    starts = np.vstack([starts, nominal[0].points])
                found = self._find_best(starts)
        stopped_by = budget.stopped_by

        points = [scores.point for scores, _ in found] or [starts[-1]]
        designs = describe(assessor, list(map(self.space.design, points)), [sample for _, sample in found])
        for row, (scores, _) in enumerate(found):
            designs[row] = with_lost_statistics(problem, designs[row], scores)
        front = [row for row in range(len(found)) if designs[row].feasible and len(problem.goals) > 1]
        bend = knee(np.array([found[row][0].costs[0] for row in front])) if front else None
        chosen = 0 if bend is None else front[bend]
        design, (best, sample) = designs[chosen], found[chosen] if found else (None, None)

        free: dict[str, Freedom] = {}
        if best and best.feasible and design.feasible and not front:
            design = with_worth(assessor, design, best, sample)
            free = freedom(assessor, best)
            if budget.stopped_by != "convergence":
                self.warnings.append(
                    f"The search reached its {budget.stopped_by}. "
                    + ("A better design may exist, and the" if stopped_by != "convergence" else "The")
                    + " optimum may not be fully explained."
                )
        elif stopped_by != "convergence":
            self.warnings.append(f"The search reached its {stopped_by}. Better designs may exist.")
        for scores, _ in found:
            self.explorer.trials.append(("front" if front else "optimum", scores))
        robust = None
        if sample:
            robust = Robustness(
                check=self.checker.report(sample),
                nominal=nominal[1] if nominal else None,
                nominal_check=self.checker.report(nominal[2]) if nominal and nominal[2] else None,
            )
        store(assessor, self.explorer.trials)
        return Optimum(
            **dict(design),
            goals=[
                Objective(
                    text=goal.measure.text,
                    quantity=goal.measure.name,
                    sense=goal.sense,
                    is_spread=goal.measure.statistic == "sd",
                )
                for goal in problem.goals
            ],
            evaluations=budget.spent,
            start=start,
            blocking=blocking(assessor, design),
            front=[designs[row] for row in front],
            knee=bend,
            freedom=free,
            robust=robust,
            history=self.history,
            stopped_by=stopped_by,
            warnings=self.warnings + sampling_warnings(assessor, sample),
        )

    def _describe_start(self) -> Design:
        assessor, start = self.assessor, self.problem.start
        sample = None
        if assessor.sample and assessor.designs_left > 4:
            columns = {name: np.array([value], float) for name, value in start.items()}
            sample = run_designs(self.budget, columns, assessor.names, assessor.sample)
            sample = sample if all(map(len, sample.values())) else None
        return describe(assessor, [start], [sample])[0]

    def _nominal_optimum(self, starts: Floats) -> tuple[Scores, Design, Columns | None] | None:
        """The optimum that ignores uncertainty, and how it fares on a fresh sample."""
        problem, best = nominal_problem(self.problem), None
        if problem is None:
            return None
        with self.budget.share(0.15):
            assessor = Assessor(problem, self.budget)
            best = find_optimum(Explorer(assessor, self.random), starts, self.random).best
        self.budget.stopped_by = "convergence"
        if best is None or not best.feasible:
            return None
        design = self.space.design(best.point)
        return best, describe(assessor, [design])[0], self.checker.sample(design)

    def _find_best(self, starts: Floats) -> list[tuple[Scores, Columns | None]]:
        assessor, budget = self.assessor, self.budget
        # Explaining a design is worth little until the search has had enough to find a good one.
        can_explain = assessor.designs_left > 20 * (self.space.size + 1)
        with budget.share(0.6 if assessor.sample else 0.9 if can_explain else 1.0):
            found = find_optimum(self.explorer, starts, self.random)
        sign = side(self.problem.goals[0])
        self.history = [Progress(evaluations=count, best=sign * best.cost) for count, best in found.history]
        for _, scores in found.history[:: math.ceil(len(found.history) / 40) or 1]:
            self.explorer.trials.append(("progress", scores))
        if found.best is None:
            return []
        if found.best.feasible and not found.confirmed and budget.stopped_by == "convergence":
            self.warnings.append(
                "Independent searches ended at different designs, so a better one may exist. "
                "Try another seed, or narrower ranges."
            )
        return [self.checker.verify(found.best, self._solve_near)]

    def _solve_near(self, start: Scores) -> Scores:
        aim = Aim(self.assessor)
        aim.note(start)
        with self.budget.share(0.5):
            if not Descent(aim, self.random).descend(start, thorough=True).feasible:
                seen = self.explorer.seen
                retreat(aim, start, aim.assess(seen.points[seen.order()[:40]]))
        best = aim.best or start
        with suppress(Exhausted):
            best = step_inside(aim, best)
        return best
