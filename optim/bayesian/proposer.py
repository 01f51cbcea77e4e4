"""Which cases to evaluate next. It never sees the budget, so a longer search repeats a shorter one's cases."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from thermoq.models.batch import Floats
from thermoq.optim.bayesian import local_finish
from thermoq.optim.bayesian.acquisition import log_worth
from thermoq.optim.bayesian.emulator import Emulator, Encoding
from thermoq.optim.bayesian.evidence import Evidence
from thermoq.optim.bayesian.finishing import Finisher
from thermoq.optim.bayesian.forecast import Forecast, cases_of
from thermoq.optim.bayesian.local_finish import HOPEFUL, NEUTRAL, Stance
from thermoq.optim.bayesian.sample_choice import telling_case
from thermoq.optim.conditions import Bools
from thermoq.optim.design_space import DesignSpace
from thermoq.optim.pareto.dominance import evenly, undominated
from thermoq.optim.population import Population
from thermoq.optim.problem import Problem, Scatter

CANDIDATES, SAMPLED_CANDIDATES = 256, 32
"""Of each kind: spread over the space, and near the best designs."""
ZOOMS = (0.1, 0.02)
"""The best candidate is moved at random by about these lengths in turn."""
LEADERS, FRONT_LEADERS = 4, 40
DISTINCT = 1e-3
"""The least distance of a design that explores from one that is evaluated."""
WORTH_EXPLORING = 1e-3
"""The least gain that exploring looks for, as a share of the best cost's lead. Smaller ones are for the finish."""
TURNS = 4
"""One in so many proposals also tries a hopeful polish. Of a front, each end is pushed for so many in turn."""
OPENING_BEYOND_INPUTS = 5
RECENT = 64
"""With statistics, only so many of the latest designs are judged: each takes a whole sample."""


class Proposal(NamedTuple):
    point: Floats
    case: dict[str, Floats]
    """One value for each input that varies."""


class Proposer:
    def __init__(
        self, problem: Problem, space: DesignSpace, random: np.random.Generator, sample: Scatter | None = None
    ) -> None:
        self._problem, self._space, self._random, self._sample = problem, space, random, sample
        corners = np.vstack([np.zeros(space.size), np.ones(space.size)])
        corners = np.vstack([corners, space.spread(int(space.counts[space.unordered].max(initial=1)) * 2, random)])
        reach = cases_of(problem, space.values(space.snap(corners)), sample)
        self.emulator = Emulator(Encoding(problem.model, problem.fixed, reach))
        self._learnt = self._turn = 0
        self._judged: Population | None = None
        self._finisher = Finisher()

    def opening(self, start: Floats, batch: int) -> list[Proposal]:
        """The start and a Latin hypercube, in whole batches."""
        count = -(-(self.emulator.encoding.inputs + OPENING_BEYOND_INPUTS) // batch) * batch
        return self._blind(self._space.snap(np.vstack([start, self._space.spread(count - 1, self._random)])), 0)

    def forecast(self, evidence: Evidence) -> Forecast | None:
        """None until enough cases have a solution."""
        if self._learnt != len(evidence):
            self.emulator, self._learnt = self.emulator.learning(evidence.cases, evidence.outputs), len(evidence)
            self._judged = None
        return Forecast(self._problem, self._space, self.emulator, self._sample) if self.emulator.responses else None

    def judged(self, forecast: Forecast, evidence: Evidence) -> Population:
        self._judged = self._judged or judge(forecast, evidence)
        return self._judged

    def ask(self, evidence: Evidence, count: int, pending: Sequence[Floats] = ()) -> Iterator[Proposal]:
        """A batch, the most promising first. It is shorter if no new design is left.

        `pending` are designs that are still being evaluated.
        """
        space, forecast = self._space, self.forecast(evidence)
        taken = np.vstack([evidence.points, *pending])
        if forecast is None:
            yield from self._blind(self._furthest(taken, count), len(evidence))
            return
        judged = self.judged(forecast, evidence)
        leaders = _leaders(judged)
        pool = self._candidates(leaders, CANDIDATES if evidence.designs else SAMPLED_CANDIDATES)
        goal, target = self._turn // TURNS % forecast.goals, _target(judged, leaders)
        best = leaders.row(np.argmin(leaders.costs[:, goal]) if leaders.feasible else 0)
        finishing = self._finisher.steps(forecast, evidence, best, goal)
        if len(pending):
            forecast = forecast.believing(space.values(np.array(pending)))
        for place in range(count):
            # The last case of a batch always explores. One at a time, every other case does.
            finishes = place < max(count - 1, 1) and (count > 1 or self._turn % 2 == 0)
            new = (point for point in finishing if self._sample or _apart(point[None], taken, 0.0)[0])
            point = next(new, None) if finishes else None
            if point is None:
                point = self._explore(forecast, pool, target, taken)
            if point is None:
                return
            case = telling_case(forecast, point, self._turn) if self._sample else space.values(point[None])
            self._turn += 1
            yield Proposal(point, case)
            taken, forecast = np.vstack([taken, point]), forecast.believing(case)
            target = _hoping(forecast, point, target)

    def _blind(self, points: Floats, done: int) -> list[Proposal]:
        """These designs, each at the next of the samples. The very first case is the nominal one."""
        cases, width = cases_of(self._problem, self._space.values(points), self._sample), 1 + len(self._sample or ())
        rows = np.arange(len(points)) * width + (done + np.arange(len(points))) % width
        return [
            Proposal(point, {name: column[[row]] for name, column in cases.items()})
            for point, row in zip(points, rows, strict=True)
        ]

    def _furthest(self, taken: Floats, count: int) -> Floats:
        pool = self._space.spread(count + 8, self._random)
        chosen: list[Floats] = []
        for _ in range(count):
            gaps = cdist(pool, np.vstack([taken, *chosen])).min(axis=1)
            chosen += [pool[gaps.argmax()]] * bool(gaps.max() or self._sample)
        return np.reshape(chosen, (-1, self._space.size))

    def _candidates(self, leaders: Population, count: int) -> Floats:
        random, points = self._random, leaders.points
        centres = points[random.integers(len(points), size=count)]
        if leaders.costs.shape[1] > 1:  # Between two designs of a front there is usually a third.
            rows = random.integers(len(points), size=count)
            others = points[(rows + random.integers(-2, 3, count)).clip(0, len(points) - 1)]
            blends = points[rows] + random.uniform(-0.3, 1, (count, 1)) * (others - points[rows])
            blends[:, self._space.unordered] = points[rows][:, self._space.unordered]
        else:
            blends = points[:0]
        near = self._moved(centres, 10 ** random.uniform(-2.2, -0.4, (count, 1)))
        return np.vstack([self._space.spread(count, random), near, self._space.snap(blends)])

    def _moved(self, points: Floats, lengths: Floats | float) -> Floats:
        """Some of each design's inputs move. A discrete one moves far enough to change, now and then."""
        random, space = self._random, self._space
        least = np.where(space.counts > 0, 0.6 / np.maximum(space.counts, 1), 0.0)
        moved = points + random.normal(size=points.shape) * np.maximum(lengths, least)
        moved[:, space.unordered] = random.random((len(points), len(space.unordered)))
        share = random.uniform(1 / space.size, 1, (len(points), 1))
        return space.snap(np.where(random.random(points.shape) < share, moved, points))

    def _explore(self, forecast: Forecast, pool: Floats, target: Floats, taken: Floats) -> Floats | None:
        """The design of the greatest expected improvement."""
        prediction = forecast(pool)
        bands = prediction.mean[:, forecast.goals :].std(axis=0)

        def worth(points: Floats) -> Floats:
            found = log_worth(forecast, prediction if points is pool else forecast(points), target, bands)
            return found if self._sample else np.where(_apart(points, taken, DISTINCT), found, -np.inf)

        worths = np.nan_to_num(worth(pool), nan=-np.inf, neginf=-np.inf)
        best, highest = pool[worths.argmax()], worths.max()
        for zoom in ZOOMS[: 1 if self._sample else None]:
            points = self._moved(np.tile(best, (len(pool) // 8, 1)), zoom)
            if zoom == ZOOMS[-1] and forecast.goals == 1 and self._turn % TURNS == 2:
                points[0] = local_finish.optimum(forecast, best, HOPEFUL).point
            if (worths := worth(points)).max() > highest:
                best, highest = points[worths.argmax()], worths.max()
        return best if highest > -np.inf else None


def judge(forecast: Forecast, evidence: Evidence, stance: Stance = NEUTRAL) -> Population:
    """The evaluated designs, by their own outputs if those can be trusted, and otherwise by the forecast."""
    designs, goals = evidence.designs, forecast.goals
    if designs and not evidence.noisy:
        return designs
    points = designs.points if designs else np.unique(evidence.points[-RECENT:], axis=0)
    mean, sd = forecast(points)
    values, errors = mean[:, goals:], sd[:, goals:]
    broken = np.where(forecast.equalities, abs(values) - 2 * errors, values + stance.constraints * errors).clip(0)
    violation = (broken / (values.std(axis=0) + 1e-150)).sum(axis=1) + (designs.violation if designs else 0.0)
    return Population(points, forecast.unwarped(mean[:, :goals]), values, violation)


def front_of(designs: Population) -> Population:
    feasible = designs[designs.violation == 0]
    return feasible[undominated(feasible.costs)] if feasible else designs.best()


def _leaders(designs: Population) -> Population:
    if designs.costs.shape[1] > 1 and (front := front_of(designs)).feasible:
        return front[evenly(front.costs, FRONT_LEADERS)]
    return designs[designs.order()[:LEADERS]]


def _target(designs: Population, leaders: Population) -> Floats:
    """The costs that exploring tries to beat."""
    if not leaders.feasible:
        return leaders.costs[:0]
    if leaders.costs.shape[1] > 1:
        return front_of(designs).costs
    lead = abs(np.nanmedian(designs.costs) - leaders.cost)
    return leaders.costs[:1] - WORTH_EXPLORING * min(lead, abs(leaders.cost))


def _hoping(forecast: Forecast, point: Floats, target: Floats) -> Floats:
    """The costs to beat, if this design turns out as predicted."""
    mean = forecast(point[None]).mean
    if (mean[0, forecast.goals :][~forecast.equalities] > 0).any():
        return target
    costs = np.vstack([target, forecast.unwarped(mean[:, : forecast.goals])])
    return costs[undominated(costs)]


def _apart(points: Floats, taken: Floats, least: float) -> Bools:
    return np.asarray(cdist(points, taken, "chebyshev").min(axis=1) > least)
