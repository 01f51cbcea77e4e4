"""How far each input can move alone before the design is infeasible or 1 % worse."""

from contextlib import suppress
from typing import Literal

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.budget import Exhausted
from thermoq.optim.conditions import Bools
from thermoq.optim.design_space import Axis
from thermoq.optim.population import Indices, Population
from thermoq.optim.scoring import Scorer
from thermoq.optim.subproblem import Subproblem
from thermoq.optim.tolerances import AT_BOUND
from thermoq.results.records.optimize import Freedom

LOSS = 0.01
"""The share of the optimum that may be lost within a range."""
MOST_PASSES = 60
FEWEST_PASSES = 5
"""A range that the budget ended sooner than this is left out."""
MOVES_AT_ONCE = 100
"""In each direction, where cases are plentiful."""
RESOLUTION, FIRST_MOVE, STRIDE = 0.005, 0.01, 6
"""How exactly a range's end is found. One at a time, moves begin at 1 % of the input's range and grow sixfold."""
NEAREST = 1e-6
"""The shortest move tried, as a fraction of the input's range."""


def ranging(scorer: Scorer, optimum: Population) -> dict[str, Freedom]:
    """If the budget ends first, ranges are narrower than the truth, or left out."""
    space, point, subproblem = scorer.space, optimum.point, Subproblem(scorer)

    def serves(columns: Indices, places: Floats) -> Bools:
        points = np.tile(point, (len(places), 1))
        points[np.arange(len(places)), columns] = places
        designs = subproblem.score(points)
        close = designs.costs[:, 0] <= optimum.cost + LOSS * abs(optimum.cost)
        return np.asarray(close & (designs.violation == 0))

    # One probe down and one up each ordered axis. `good` serves, and `bad` is the nearest move that does not.
    columns = np.repeat([i for i, axis in enumerate(space.axes) if axis.ordered], 2).astype(np.intp)
    signs = np.resize([-1.0, 1.0], len(columns))
    counts = space.counts[columns]
    least = np.where(counts > 0, 1 / np.maximum(counts, 1), NEAREST)
    room = np.where(signs > 0, 1 - point[columns], point[columns]) - (counts > 0) * least / 2
    good, bad = np.zeros(len(columns)), np.full(len(columns), np.inf)
    choices: dict[int, Floats] = {}
    passes = 0
    with suppress(Exhausted):
        for column in space.unordered.tolist():
            places = (np.arange(space.counts[column]) + 0.5) / space.counts[column]
            choices[column] = places[serves(np.full(len(places), column), places)]
        while passes < MOST_PASSES:
            rows = np.flatnonzero((np.minimum(bad, room) - good > least / 2) & (bad > good * (1 + RESOLUTION)))
            rows = rows[bad[rows] - good[rows] > 1.5 * least[rows]]
            if not rows.size:
                break
            moves = _moves(
                good[rows], bad[rows], least[rows], room[rows], MOVES_AT_ONCE if subproblem.scorer.plentiful else 1
            )
            moves = np.where(counts[rows, None] > 0, np.round(moves / least[rows, None]) * least[rows, None], moves)
            places = point[columns[rows], None] + signs[rows, None] * moves
            served = serves(np.repeat(columns[rows], moves.shape[1]), places.ravel()).reshape(moves.shape)
            unbroken = np.logical_and.accumulate(served, axis=1)
            good[rows] = np.maximum(good[rows], np.where(unbroken, moves, 0).max(axis=1))
            bad[rows] = np.minimum(bad[rows], np.where(unbroken, np.inf, moves).min(axis=1))
            passes += 1
        passes = MOST_PASSES

    ends = point[columns] + signs * good
    found = {}
    for column, axis in enumerate(space.axes):
        declared = scorer.problem.model.input(axis.name)
        if not axis.ordered:
            values = axis.value(choices.get(column, np.empty(0)))
            found[axis.name] = Freedom(choices=[declared.decode(value) for value in values])
            continue
        low, high = axis.value(ends[columns == column]).tolist() if passes >= FEWEST_PASSES else (None, None)
        found[axis.name] = Freedom(at_bound=_at_bound(axis, point[column]), low=low, high=high)
    return found


def _moves(good: Floats, bad: Floats, least: Floats, room: Floats, count: int) -> Floats:
    """The moves to try next, in rising order and evenly spaced in their logarithm."""
    open_ended = np.isinf(bad)
    if count > 1:
        return np.geomspace(np.maximum(good, least), np.minimum(bad, room), count, axis=1).clip(0, room[:, None])
    outward = np.where(good == 0, least, np.maximum(FIRST_MOVE, STRIDE * good))
    middle = np.maximum(np.sqrt(good * np.minimum(bad, 1)), good + least)
    return np.asarray(np.minimum(np.where(open_ended, outward, middle), room)[:, None])


def _at_bound(axis: Axis, place: float) -> Literal["min", "max"] | None:
    near = 1 / axis.count if axis.count else AT_BOUND
    if axis.count == 1:
        return None
    return "min" if place < near else "max" if place > 1 - near else None
