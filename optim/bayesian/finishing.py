"""The proposals that close in on an optimum, as opposed to those that explore."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from thermoq.models.batch import Floats
from thermoq.optim.bayesian import local_finish
from thermoq.optim.bayesian.evidence import TWIN_STEP, Evidence
from thermoq.optim.bayesian.forecast import Forecast
from thermoq.optim.bayesian.local_finish import CAUTIOUS, HOPEFUL, Stance
from thermoq.optim.population import Population

# Predicted gains, as shares of the cost.
WORTH_A_CASE = 1e-7
SETTLED = 1e-3
"""With less than this left to gain, other basins get their turn."""
RIVAL_GAIN = 1e-2
"""With less than this left to gain, another basin is given up."""

SAME_DESIGN = 1e-7
NEAR_MISS = 0.02
"""A design that breaks its scaled constraints by less than this is one Newton step from meeting them."""
BASIN = 0.3
"""A design with no better one this near may lie in a basin of its own."""
RIVALS = 2
NEIGHBOURS_PER_INPUT = 4
"""The cases of a local fit. It is trusted as far as the nearer half of them reach."""


class Finisher:
    def __init__(self) -> None:
        self._spent: set[bytes] = set()
        """Designs that no further step starts from."""

    def steps(self, forecast: Forecast, evidence: Evidence, best: Population, goal: int) -> Iterator[Floats]:
        """The most urgent first. Each is worked out only when it is asked for."""
        space, designs = forecast.space, evidence.designs
        if designs is None:  # With statistics, the same design is worth several cases.
            found = local_finish.optimum(forecast, best.point, CAUTIOUS, goal).point
            yield from [found] * (2 if forecast.goals == 1 else 1)
            return
        is_exact = not evidence.noisy and forecast.goals == 1
        if is_exact:
            yield from self._restoring(forecast, designs, best)
        point, gain = _step(forecast, best, goal)
        if gain > WORTH_A_CASE:
            yield point
        if evidence.twins is None and space.continuous.size:
            twin = best.point.copy()
            twin[space.continuous] += np.where(twin[space.continuous] < 0.5, TWIN_STEP, -TWIN_STEP)
            yield twin
        if is_exact and (local := _around(forecast, evidence, best.point)):
            near, radius = local
            closer, gain = _step(near, best, goal, radius)
            if gain > WORTH_A_CASE and abs(closer - point).max() > 0.1 * abs(closer - best.point).max():
                yield closer
            if gain > SETTLED:
                yield _step(near.believing(space.values(np.array([point, closer]))), best, goal, radius, HOPEFUL)[0]
        if is_exact and gain <= SETTLED:
            yield from self._rivals(forecast, designs)

    def _restoring(self, forecast: Forecast, designs: Population, best: Population) -> Iterator[Floats]:
        gains = (designs.costs[:, 0] < best.cost - WORTH_A_CASE * abs(best.cost)) | (not best.feasible)
        misses = designs[gains & (designs.violation > 0) & (designs.violation < NEAR_MISS)]
        misses = misses[np.array([point.tobytes() not in self._spent for point in misses.points], dtype=bool)]
        self._spent.update(point.tobytes() for point in misses.points)
        if misses:
            yield local_finish.restored(forecast, misses.best())

    def _rivals(self, forecast: Forecast, designs: Population) -> Iterator[Floats]:
        """Steps down from designs that no neighbour beats, which may lie in a deeper basin than the best one's."""
        ranked = designs[designs.order()[: (np.isfinite(designs.violation).sum() + 1) // 2]]
        gaps = cdist(ranked.points, ranked.points, "chebyshev")
        alone = [row for row in range(1, len(ranked)) if gaps[row, :row].min() > BASIN]
        for row in [row for row in alone if ranked.points[row].tobytes() not in self._spent][:RIVALS]:
            point, gain = _step(forecast, ranked.row(row), 0, BASIN)
            if gain > RIVAL_GAIN and abs(ranked.points[:row] - point).max(axis=1).min() > BASIN:
                yield point
            else:
                self._spent.add(ranked.points[row].tobytes())


def _step(
    forecast: Forecast, start: Population, goal: int, radius: float = 1.0, stance: Stance = CAUTIOUS
) -> tuple[Floats, float]:
    """The forecast's optimum near a design, and the share of its cost that it should gain."""
    point = local_finish.optimum(forecast, start.point, stance, goal, radius).point
    if abs(point - start.point).max() < SAME_DESIGN:
        return point, 0.0
    if not start.feasible:
        return point, np.inf
    before, after = forecast.unwarped(forecast(np.array([start.point, point])).mean[:, : forecast.goals])[:, goal]
    return point, float(before - after) / (abs(before) + 1e-150)


def _around(forecast: Forecast, evidence: Evidence, point: Floats) -> tuple[Forecast, float] | None:
    """A forecast from the nearest cases alone, and how far it is trusted. None while they are most of the cases."""
    rows, count = np.flatnonzero(evidence.defined), NEIGHBOURS_PER_INPUT * (forecast.space.size + 1)
    if len(rows) < count + NEIGHBOURS_PER_INPUT:
        return None
    nearest = rows[np.argsort(np.linalg.norm(evidence.points[rows] - point, axis=1), kind="stable")[:count]]
    cases, outputs = ({n: column[nearest] for n, column in part.items()} for part in (evidence.cases, evidence.outputs))
    radius = float(abs(evidence.points[nearest[: count // 2]] - point).max())
    return replace(forecast, emulator=forecast.emulator.near(cases, outputs)), radius
