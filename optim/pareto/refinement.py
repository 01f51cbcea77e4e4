"""Local searches that move a rough front onto the true one, and the choice of the designs to report."""

from contextlib import suppress

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.budget import Exhausted
from thermoq.optim.local.discrete import Descent
from thermoq.optim.local.feasibility import project
from thermoq.optim.local.slsqp import polish
from thermoq.optim.pareto.archive import Archive
from thermoq.optim.pareto.dominance import distances, evenly, normalised, spans, undominated
from thermoq.optim.population import Indices, Population, join
from thermoq.optim.scoring import Scorer
from thermoq.optim.subproblem import Subproblem

PLENTIFUL_SIZE, FRUGAL_SIZE, SAMPLED_SIZE = 250, 160, 20
"""The most designs that a front has."""
PLENTIFUL_BLENDS, BLENDS = 20, 5
"""Blends tried for each design of the front."""
STAGE_SHARE = 0.4
"""Of a limited budget, for the corners and then for the blends."""
# These are shares of the objectives' ranges on the front.
SLACK = 1e-7
"""What an objective may lose while the others are polished."""
POLISHED = 1e-6
TRADE = 1e-5
"""A gain of less than this for each unit lost elsewhere is no trade-off."""
SAME_DESIGN = 1e-4


def front_size(scorer: Scorer) -> int:
    most = PLENTIFUL_SIZE if scorer.plentiful else SAMPLED_SIZE if scorer.sample else FRUGAL_SIZE
    return int(max(min(most, scorer.designs_left / 6), 1))


def refine_front(scorer: Scorer, archive: Archive, corners: int, count: int, random: np.random.Generator) -> None:
    """Polish a few corners, and fill the front between them for `count` designs."""
    if not archive.front:
        return
    # A polish slides designs away from a steep end, so those next to the ends are corners too.
    costs = archive.front.costs
    beside_ends = evenly(costs, 3 * count).take([1, -2], mode="wrap")
    rough = archive.front[np.union1d(evenly(costs, corners + costs.shape[1]), beside_ends)]
    polished = _polish(scorer.share(STAGE_SHARE), archive, rough, walk=True)
    with suppress(Exhausted):
        blends = count * (PLENTIFUL_BLENDS if scorer.plentiful else BLENDS)
        _blend(scorer.share(STAGE_SHARE), archive, polished, blends, random)


def finish_front(scorer: Scorer, archive: Archive, count: int) -> Population:
    """Evenly spread designs, each polished; or the whole archive, if the budget does not allow that."""
    if not archive.front:
        return archive.designs
    polished = _polish(scorer, archive, archive.spread(count))
    return archive.front if scorer.budget.meter.refusals else polished


def choose_front(designs: Population, count: int) -> Population:
    """Up to `count` designs, evenly spread, of which each is a real trade-off against the others."""
    designs = designs[undominated(designs.costs)]
    designs = designs[evenly(designs.costs, 2 * count)]
    places = normalised(designs.costs)
    designs = designs[undominated(places + TRADE * places.sum(axis=1, keepdims=True))]
    places = normalised(designs.costs)
    designs = designs[np.flatnonzero(~np.triu(distances(places, places) < SAME_DESIGN, 1).any(axis=0))]
    designs = designs[np.argsort(designs.costs[:, 0])]
    return designs[evenly(designs.costs, count)]


def _polish(scorer: Scorer, archive: Archive, designs: Population, *, walk: bool = False) -> Population:
    """Improve designs in the sum of their objectives, with none made worse (Benson's method).

    With `walk`, the discrete inputs move too.
    """
    ranges, polished = spans(archive.front.costs), []
    for row in range(len(designs)):
        capped = Subproblem(scorer, 1 / ranges, designs.costs[row] + SLACK * ranges)
        start = capped.adopt(designs.row(row))
        with suppress(Exhausted):
            Descent(capped).descend(start) if walk else polish(capped, start, tolerance=POLISHED)
        polished.append(capped.plain(capped.best))
    archive.add(join(polished))
    return join(polished)


def _blend(scorer: Scorer, archive: Archive, corners: Population, count: int, random: np.random.Generator) -> None:
    """Try blends of designs that are neighbours on the front. They are often nearly as good."""
    count = int(min(count, scorer.designs_left))
    if len(corners) < 2 or count < 1:
        return
    groups, weights = _neighbours(normalised(corners.costs), count, random)
    points = (corners.points[groups] * weights[:, :, None]).sum(axis=1)
    heaviest, unordered = groups[np.arange(count), weights.argmax(axis=1)], scorer.space.unordered
    points[:, unordered] = corners.points[heaviest][:, unordered]
    blends = scorer.score(points)
    archive.add(blends)
    outside = blends[np.isfinite(blends.violation) & (blends.violation > 0)]
    if outside and scorer.space.continuous.size:
        archive.add(project(Subproblem(scorer), outside, inequalities=True))


def _neighbours(places: Floats, count: int, random: np.random.Generator) -> tuple[Indices, Floats]:
    """Groups of neighbours with a weight for each: evenly along a curve, or at random over a surface."""
    goals = places.shape[1]
    if goals == 2:
        order = np.argsort(places[:, 0])
        arc = np.linalg.norm(np.diff(places[order], axis=0), axis=1).cumsum()
        along = np.interp(np.linspace(0, arc[-1], count), np.append(0, arc), np.arange(len(order)))
        left = np.minimum(along.astype(np.intp), len(order) - 2)
        return np.column_stack([order[left], order[left + 1]]), np.column_stack([left + 1 - along, along - left])
    nearest = np.argsort(distances(places, places), axis=1)[:, 1:9]
    first = random.integers(len(places), size=count)
    others = nearest[first[:, None], random.integers(nearest.shape[1], size=(count, goals - 1))]
    return np.column_stack([first, others]), random.dirichlet(np.ones(goals), count)
