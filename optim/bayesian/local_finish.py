"""The optimum of the forecast itself. Evaluating it again and again converges as a quasi-Newton method does."""

import warnings
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from thermoq.models.batch import Floats
from thermoq.optim.bayesian.forecast import Forecast
from thermoq.optim.numerics.finite_differences import jacobian
from thermoq.optim.population import Indices, Population
from thermoq.optim.tolerances import MARGIN

STEP = 2e-5
"""Of a finite difference. A Gaussian process with close cases has rounding errors far above a float's."""
FIRST_STEP = 0.1
MOST_CALLS, MOST_TRIES = 40, 4
"""Designs in one run, and in one of its line searches."""
SHORTEST = 1e-8
TOLERANCE = 1e-8
INSIDE = 1e-7
"""How far inside its inequalities an optimum stands, in the unit cube."""
OUTSIDE = 1e-4
"""Further outside than this, SLSQP has found no feasible design."""


class Stance(NamedTuple):
    """How many standard deviations are added to the cost, and to each inequality."""

    cost: float
    constraints: float


NEUTRAL, CAUTIOUS, HOPEFUL = Stance(0.0, 0.0), Stance(0.0, 1.0), Stance(-2.0, -0.5)


class Solution(NamedTuple):
    """Less is better."""

    violation: float
    cost: float
    place: tuple[float, ...]

    @property
    def point(self) -> Floats:
        return np.array(self.place)


def optimum(forecast: Forecast, start: Floats, stance: Stance, goal: int = 0, radius: float = 1.0) -> Solution:
    """SLSQP with the stepped inputs set free. Each is then rounded up or down in turn, and the rest solved again."""
    space = forecast.space
    free = np.flatnonzero([axis.ordered and axis.count != 1 for axis in space.axes])
    half_bin = 0.5 / np.where(space.counts > 0, space.counts, np.inf)
    reach = np.maximum(radius, 2 * half_bin)
    box = np.column_stack([np.maximum(half_bin, start - reach), np.minimum(1 - half_bin, start + reach)])
    best = _solve(forecast, start, stance, goal, free, box)
    # The coarsest first, since the finer ones can make up for it.
    for column in sorted(np.intersect1d(free, space.discrete), key=lambda column: space.counts[column]):
        free, count, point = free[free != column], space.counts[column], best.point
        index, branches = round(point[column] * count - 0.5, 4), []
        for rounded in sorted({np.floor(index), np.ceil(index)}):
            point[column] = (rounded + 0.5) / count
            kept = best._replace(place=tuple(point))
            branches.append(kept if rounded == index else _solve(forecast, point, stance, goal, free, box))
        best = min(branches)
    return best._replace(place=tuple(space.snap(best.point[None])[0]))


def _solve(forecast: Forecast, start: Floats, stance: Stance, goal: int, free: Indices, box: Floats) -> Solution:
    run = _Run(forecast, start, stance, goal, free)
    with suppress(_Stalled), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        run.minimize(box[free])
    return run.best


class _Stalled(Exception):
    """SLSQP has reached the emulator's rounding errors, or has no feasible design to go to."""


class _Run:
    """One call of SLSQP. It keeps the best design that it meets."""

    def __init__(self, forecast: Forecast, start: Floats, stance: Stance, goal: int, free: Indices) -> None:
        self.forecast, self.start, self.free, self.equal = forecast, start.copy(), free, forecast.equalities
        self.columns = np.append(goal, np.arange(len(self.equal)) + forecast.goals)
        self.caution = np.append(stance.cost, np.where(self.equal, 0.0, stance.constraints))
        if forecast.emulator.failure:
            self.caution[-1] = 0.0  # Its error never shrinks. Aiming at the edge halves the gap around it.
        self._linearize(start[free])
        norms = np.linalg.norm(self.slopes, axis=1)
        self.moves = norms > 0
        self.scales = np.maximum(norms, 1e-2 * abs(self.values) * (self.columns != goal)) + ~self.moves
        self.scales[0] /= FIRST_STEP
        self.shifts = np.append(-self.values[0] / self.scales[0], INSIDE * ~self.equal * self.moves[1:])
        self.best, self.tries, self.calls = self._solution(), 0, 0

    def minimize(self, bounds: Floats) -> None:
        def constraint(kind: str, rows: Indices) -> dict[str, object]:
            return {"type": kind, "fun": lambda x: -self._values(x)[rows], "jac": lambda x: -self._slopes(x)[rows]}

        kinds = {"eq": 1 + np.flatnonzero(self.equal & self.moves[1:]), "ineq": 1 + np.flatnonzero(~self.equal)}
        if self.moves.any():
            minimize(
                lambda place: self._values(place)[0],
                self.place,
                jac=lambda place: self._slopes(place)[0],
                method="SLSQP",
                bounds=bounds,
                constraints=[constraint(kind, rows) for kind, rows in kinds.items() if rows.size],
                options={"maxiter": MOST_CALLS, "ftol": TOLERANCE},
            )

    def _linearize(self, place: Floats) -> None:
        """Values and slopes come from one batch, since a call costs more than its few points do."""
        steps = np.diag(np.where(place + STEP > 1, -STEP, STEP))
        ends = [place + steps] if self.forecast.sample else [place + steps, (place - steps).clip(0, 1)]
        points = np.repeat(self.start[None], 1 + len(ends) * len(place), axis=0)
        points[:, self.free] = np.vstack([place, *ends])
        mean, sd = self.forecast(points)
        figures = mean[:, self.columns] + self.caution * sd[:, self.columns]
        ahead = np.arange(len(place)) + 1
        behind = ahead + len(place) if len(ends) == 2 else np.zeros_like(ahead)
        widths = points[ahead, self.free] - points[behind, self.free]
        self.place, self.values, self.slopes = place.copy(), figures[0], (figures[ahead] - figures[behind]).T / widths

    def _solution(self) -> Solution:
        point = self.start.copy()
        point[self.free] = np.where(self.place < 1e-9, 0.0, np.where(self.place > 1 - 1e-9, 1.0, self.place))
        broken = np.where(self.equal, abs(self.values[1:]), self.values[1:]) / self.scales[1:]
        return Solution(float(broken[broken > OUTSIDE].sum()), float(self.values[0]), tuple(point))

    def _move(self, place: Floats) -> None:
        if (place != self.place).any():
            self.tries, self.calls = self.tries + 1, self.calls + 1
            is_short = not abs(place - self.place).max() > SHORTEST
            if is_short or self.tries > MOST_TRIES or self.calls > MOST_CALLS:
                raise _Stalled
            self._linearize(place)
            # Of designs that are nearly inside, the later is the more exact, though it may cost more.
            now = self._solution()
            self.best = now if self.tries == 1 and not now.violation else min(self.best, now)

    def _values(self, place: Floats) -> Floats:
        self._move(place)
        return np.asarray(self.values / self.scales + self.shifts)

    def _slopes(self, place: Floats) -> Floats:
        self._move(place)
        self.tries = 0
        return np.ascontiguousarray(self.slopes / self.scales[:, None])  # SLSQP misreads a row with strides.


def restored(forecast: Forecast, near_miss: Population) -> Floats:
    """A Newton step into the constraints, from their true values and the emulator's slopes.

    The constraint values are unscaled. An equality is met this way far more exactly than any fit meets it.
    """
    space, point = forecast.space, near_miss.point.copy()
    free = np.array([column for column in space.continuous if 0 < point[column] < 1], dtype=np.intp)
    if not free.size:
        return point

    def constraint_values(places: Floats) -> Floats:
        points = np.repeat(point[None], len(places), axis=0)
        points[:, free] = places
        return forecast.figures(forecast.columns(space.values(points))[0])[:, forecast.goals :]

    slopes, values = jacobian(constraint_values, point[free], STEP), near_miss.constraint_values[0]
    norms, equal = np.linalg.norm(slopes, axis=1), forecast.equalities[: len(values)]
    largest = np.max(np.where(equal, abs(values), values) / np.where(norms > 0, norms, np.inf))
    held = equal | (values > -3 * largest * norms)
    inside = np.where(equal, 0.0, (0.05 * largest + MARGIN) * norms)
    needs, units = np.where(equal, values, np.maximum(values + inside, 0)), norms + (norms == 0)
    point[free] -= np.linalg.lstsq((slopes / units[:, None])[held], (needs / units)[held])[0]
    return point.clip(0, 1)
