"""The optimum of the forecast itself. Evaluating it again and again converges as a quasi-Newton method does."""

import warnings
from functools import lru_cache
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
MOST_ITERATIONS = 25
TOLERANCE = 1e-8
INSIDE = 1e-8
"""How far inside its inequalities an optimum stands, in the unit cube."""
OUTSIDE = 1e-6
"""Further outside than this, SLSQP has found no feasible design."""


class Stance(NamedTuple):
    """How many standard deviations are added to the cost, and to each inequality."""

    cost: float
    constraints: float


class Solution(NamedTuple):
    """Less is better."""

    violation: float
    cost: float
    place: tuple[float, ...]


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
        free, count, point = free[free != column], space.counts[column], np.array(best.place)
        index, branches = round(point[column] * count - 0.5, 4), []
        for rounded in sorted({np.floor(index), np.ceil(index)}):
            point[column] = (rounded + 0.5) / count
            kept = best._replace(place=tuple(point))
            branches.append(kept if rounded == index else _solve(forecast, point, stance, goal, free, box))
        best = min(branches)
    return best


def _solve(forecast: Forecast, start: Floats, stance: Stance, goal: int, free: Indices, box: Floats) -> Solution:
    equal = forecast.equalities
    caution = np.append(stance.cost, np.where(equal, 0.0, stance.constraints))
    if forecast.emulator.failure:
        caution[-1] = 0.0  # Its error never shrinks. Aiming at the edge halves the gap around it.
    columns = np.append(goal, np.arange(len(equal)) + forecast.goals)

    def figures(places: Floats) -> Floats:
        points = np.repeat(start[None], len(places), axis=0)
        points[:, free] = places
        mean, sd = forecast(points)
        return np.asarray(mean[:, columns] + caution * sd[:, columns])

    @lru_cache(1)
    def values(place: tuple[float, ...]) -> Floats:
        return np.asarray(figures(np.array([place]))[0])

    @lru_cache(1)
    def gradients(place: tuple[float, ...]) -> Floats:
        return jacobian(figures, np.array(place), STEP, central=not forecast.sample, values=values(place))

    first, point = tuple(start[free]), start.copy()
    norms = np.linalg.norm(gradients(first), axis=1) if free.size else np.zeros(len(columns))
    moves = norms > 0
    scales = np.maximum(norms, 1e-2 * abs(values(first)) * (columns != goal)) + ~moves
    scales[0] /= FIRST_STEP
    shifts = np.append(-values(first)[0] / scales[0], INSIDE * ~equal * moves[1:])

    def constraint(kind: str, rows: Indices) -> dict[str, object]:
        return {
            "type": kind,
            "fun": lambda place: -(values(tuple(place)) / scales + shifts)[rows],
            "jac": lambda place: -(gradients(tuple(place)) / scales[:, None])[rows],
        }

    if moves.any():
        kinds = {"eq": 1 + np.flatnonzero(equal & moves[1:]), "ineq": 1 + np.flatnonzero(~equal)}
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            found = minimize(
                lambda place: values(tuple(place))[0] / scales[0] + shifts[0],
                start[free],
                jac=lambda place: gradients(tuple(place))[0] / scales[0],
                method="SLSQP",
                bounds=box[free],
                constraints=[constraint(kind, rows) for kind, rows in kinds.items() if rows.size],
                options={"maxiter": MOST_ITERATIONS, "ftol": TOLERANCE},
            ).x
        if np.isfinite(found).all():
            point[free] = np.where(found < 1e-9, 0.0, np.where(found > 1 - 1e-9, 1.0, found))
    last = values(tuple(point[free]))
    broken = np.where(equal, abs(last[1:]), last[1:]) / scales[1:]
    return Solution(float(broken[broken > OUTSIDE].sum()), float(last[0]), tuple(point))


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
