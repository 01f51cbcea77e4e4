"""A Pareto front: its ends by the search for one objective, the rest by evolution, and then all polished."""

from contextlib import suppress
from functools import partial

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.aim import Aim
from thermoq.optim.budget import Exhausted
from thermoq.optim.local.discrete import Descent
from thermoq.optim.local.feasibility import restore, step_inside
from thermoq.optim.local.slsqp import polish, refine
from thermoq.optim.pareto.archive import Cloud
from thermoq.optim.pareto.dominance import distances, evenly, normalised, spans, undominated
from thermoq.optim.population import Scores, join
from thermoq.optim.risk_measures import Columns
from thermoq.optim.robust.verification import Checker
from thermoq.optim.strategies.multistart import Search
from thermoq.optim.strategies.optuna_study import Explorer

POINTS = {"plentiful": 250, "python": 160, "sampled": 20}
SLACK = 1e-7
"""How much of its range an objective may lose while the others are polished."""
TRADE = 1e-5
"""A gain of less than this for each unit lost elsewhere, both as shares of their ranges, is no trade-off."""


def find_front(
    explorer: Explorer, checker: Checker, starts: Floats, random: np.random.Generator
) -> list[tuple[Scores, Columns | None]]:
    """The front's designs, each with its fresh sample; or the nearest miss. One case is left for each."""
    assessor, budget = explorer.assessor, explorer.assessor.budget
    count = POINTS["plentiful" if assessor.plentiful else "sampled" if assessor.sample else "python"]
    count = int(max(min(count, assessor.designs_left / 6), 1))
    with budget.holding(count):
        with budget.share(0.5):
            explorer.open(starts)
        if not explorer.trials:
            return []
        search = _FrontSearch(explorer, random)
        with budget.share(0.6 if assessor.sample else 1.0):
            search.run(count)
        front = search.result(count)
        if not assessor.sample:
            return [(front.row(row), None) for row in range(len(front))]

        while checker.samples > max(budget.affordable / (3 * len(front)), assessor.samples):
            checker.samples //= 2
        checked = []
        for row in range(len(front)):
            assessor.shifts[:] = 0.0
            checked.append(checker.verify(front.row(row), partial(_nearest_feasible, Aim(assessor))))
        assessor.shifts[:] = 0.0
        # Tightening moves each design by its own amount, after which one may beat another.
        sound = [pair for pair in checked if pair[0].feasible and pair[1]]
        if not sound:
            return checked[:1]
        return [sound[row] for row in undominated(np.array([scores.costs[0] for scores, _ in sound]))]


def _nearest_feasible(aim: Aim, start: Scores) -> Scores:
    return step_inside(aim, restore(aim, start))


class _FrontSearch:
    def __init__(self, explorer: Explorer, random: np.random.Generator) -> None:
        self.explorer, self.random = explorer, random
        self.assessor, self.space = explorer.assessor, explorer.space
        self.cloud = Cloud(self.assessor, explorer.seen, random)
        self.goals = len(self.assessor.problem.goals)
        self.finished: Scores | None = None
        self._bridged: set[bytes] = set()

    def run(self, count: int) -> None:
        assessor, budget, cloud, space = self.assessor, self.assessor.budget, self.cloud, self.space
        enumerable = min(200_000 if assessor.plentiful else 2000, assessor.designs_left)
        if not space.continuous.size and space.combinations <= enumerable:
            for first in range(0, space.combinations, 2**13):
                cloud.add(assessor.assess(space.settings(first, first + 2**13)))
            return

        size, generations = (100, 60) if assessor.plentiful else (16, 6) if assessor.sample else (40, 20)
        if not space.continuous.size:
            size, generations = 2 * size, 3 * generations
        for goal in range(self.goals):
            with budget.share(0.1):
                self._find_end(goal)
        for corners in (count // 16 + self.goals, count // 5 + self.goals):
            with budget.share(0.2):
                cloud.evolve(min(size, int(min(assessor.designs_left, 1e9)) // 5 + 4), generations)
            if not len(cloud.front):
                continue
            for goal in range(self.goals):
                with budget.share(0.03):
                    self._extend_end(goal)
            with budget.share(0.4):
                polished = self._polish(cloud.spread(corners), discrete=True)
                self.explorer.learn("polish", polished)
            with budget.share(0.1):
                self._bridge_gaps(count)
            with budget.share(0.4):
                cloud.fill(cloud.spread(corners) if self.finished is None else self.finished, self._blends(count))
        if len(cloud.front):
            self.finished = None
            self._polish(cloud.spread(count), discrete=False)

    def result(self, count: int) -> Scores:
        if not len(self.cloud.front):
            return self.cloud.nearest_miss
        complete = self.finished is not None and self.assessor.budget.stopped_by == "convergence"
        pool = self.finished if self.finished and complete else self.cloud.front
        pool = pool[undominated(pool.costs)]
        pool = pool[evenly(pool.costs, 2 * count)]
        places = normalised(pool.costs)
        pool = pool[undominated(places + TRADE * places.sum(axis=1, keepdims=True))]
        places = normalised(pool.costs)
        pool = pool[np.flatnonzero(~np.triu(distances(places, places) < 1e-4, 1).any(axis=0))]
        pool = pool[np.argsort(pool.costs[:, 0])]
        designs = [pool.row(row) for row in evenly(pool.costs, count)]
        with suppress(Exhausted):
            for row, design in enumerate(designs):
                designs[row] = step_inside(Aim(self.assessor), design)
        front = join(designs)
        return front[undominated(front.costs)]

    def _blends(self, count: int) -> int:
        wanted = count * (20 if self.assessor.plentiful else 5)
        return int(min(wanted, self.assessor.designs_left))

    def _find_end(self, goal: int) -> None:
        """A little of the other objectives decides between designs that tie on this one."""
        aim = Aim(self.assessor, (np.eye(self.goals)[goal] + 1e-3) / self.assessor.cost_scales)
        try:
            Search(aim, self.random).run(aim.view(self.explorer.seen))
        finally:
            self._keep(aim)

    def _extend_end(self, goal: int) -> None:
        front = self.cloud.front
        aim = Aim(self.assessor, (np.eye(self.goals)[goal] + TRADE) / spans(front.costs))
        candidates = aim.view(self.cloud.spread(20))
        aim.note(candidates)
        try:
            for row in candidates.order()[:2]:
                refine(aim, Descent(aim, self.random).descend(candidates.row(row)))
        finally:
            self._keep(aim)

    def _bridge_gaps(self, count: int) -> None:
        """Push into a curve's widest gaps from both sides. Blends miss a part whose designs are unlike."""
        if self.goals > 2 or self.finished is None or not self.space.continuous.size:
            return
        for _ in range(4 if self.assessor.sample else 14):
            corners = self.finished[undominated(self.finished.costs)]
            ranges = spans(corners.costs)
            gaps = np.linalg.norm(np.diff(corners.costs / ranges, axis=0), axis=1)
            tried = [pair.tobytes() in self._bridged for pair in corners.costs[1:] + corners.costs[:-1]]
            gaps[tried] = 0.0
            if gaps.max(initial=0.0) < 5 / count:
                return
            pair = corners[gaps.argmax() : gaps.argmax() + 2]
            self._bridged.add(pair.costs.sum(axis=0).tobytes())
            for goal in range(2):
                # From one side, gain half of the gap in one objective and lose as little as may be.
                caps = pair.costs.max(axis=0)
                caps[goal] = pair.costs[:, goal].mean()
                aim = Aim(self.assessor, np.where(np.arange(2) == goal, 1e-2, 1.0) / ranges, caps)
                found = polish(aim, aim.view(pair.row(1 - goal)), tolerance=1e-6)
                if found.feasible:
                    self._keep(aim)
                    self.finished = join([self.finished, self._plain(aim)])

    def _polish(self, designs: Scores, *, discrete: bool) -> Scores:
        """Improve each design in the sum of its objectives, with none made worse (Benson's method)."""
        self.finished = None
        if not len(designs):
            return designs
        ranges = spans(self.cloud.front.costs)
        polished = []
        try:
            for row in range(len(designs)):
                aim = Aim(self.assessor, 1 / ranges, designs.costs[row] + SLACK * ranges)
                start = aim.view(designs.row(row))
                aim.note(start)
                try:
                    if discrete:
                        Descent(aim, self.random).descend(start)
                    else:
                        polish(aim, start, tolerance=1e-6)
                finally:
                    polished.append(self._plain(aim))
        finally:
            self.cloud.add(join(polished))
        self.finished = join(polished)
        return self.finished

    def _keep(self, aim: Aim) -> None:
        self.cloud.add(self._plain(aim))

    def _plain(self, aim: Aim) -> Scores:
        """An aim's best design, without the sum and the caps."""
        best = aim.best
        assert best
        return Scores(best.points, best.costs[:, 1:], best.excess[:, : len(self.assessor.equal)], best.violation)
