"""The chance of a rare failure, by whichever method the cases allow."""

from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.reliability.active_learning import Cases, fewest_cases, refine
from thermoq.optim.reliability.design_point import design_point, share_like
from thermoq.optim.reliability.kriged_limit import Coordinates
from thermoq.optim.reliability.limit_state import Failure, LimitState, Metered, Simulate
from thermoq.optim.reliability.sampling import Chance, can_sample, sample_chance
from thermoq.results.records.surrogate import Surrogate

MOST_CASES = 250_000
DESIGN_POINT_SHARE = 0.03
SURROGATE_CASES = 10_000


class Assessment(NamedTuple):
    chance: Chance
    likeliest: Floats | None = None
    """The most likely failing point."""
    likeliest_share: float | None = None
    """Of the chance, that lies in its direction."""
    surrogate: Surrogate | None = None


def assess(
    failure: Failure, simulate: Simulate, inputs: Coordinates, known: Cases, cases: int, random: np.random.Generator
) -> Assessment | None:
    """With at most so many cases besides the known ones. None if they are too few."""
    dimensions, surrogate = known.points.shape[1], None
    if can_sample(cases, dimensions):
        limit = Metered(LimitState(failure, simulate), dimensions, min(cases, MOST_CASES))
        chance = sample_chance(limit.share(1 - DESIGN_POINT_SHARE), random)
    elif cases >= fewest_cases(dimensions) and (refined := refine(failure, simulate, inputs, known, cases, random)):
        chance, limit, surrogate = (
            refined.chance,
            Metered(refined.limit.margin, dimensions, SURROGATE_CASES),
            refined.surrogate,
        )
    else:
        return None
    if not (chance.estimate and chance.estimate.value):
        return Assessment(chance, surrogate=surrogate)
    point = design_point(limit, chance.points, chance.weights)
    return Assessment(chance, point, share_like(point, chance.points, chance.weights), surrogate)
