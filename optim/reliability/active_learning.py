"""A small chance from tens of cases: refine a Gaussian process where the sign of the margin is in doubt.

This follows AK-MCS (Echard, Gayton and Lemaire, 2011). The candidates are an importance sample with the process's
own error as one more uncertain input (Dubourg, Sudret and Deheeger, 2013), so they lie wherever it might fail.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.spatial.distance import cdist

from thermoq.models.batch import Floats
from thermoq.optim.reliability.kriged_limit import Coordinates, Gap, KrigedLimit, responses
from thermoq.optim.reliability.limit_state import FARTHEST, Failure, Metered, Simulate
from thermoq.optim.reliability.particles import RAREST
from thermoq.optim.reliability.sampling import Chance, sample_chance
from thermoq.results.records.record import Estimate
from thermoq.results.records.surrogate import Surrogate

ACTIVE_LEARNING = "surrogate refined near the limit"

MOST_CASES = 400
"""Beyond so many, the process costs more than it saves."""
OPENING_SHARE = 0.4
OPENING_RADII = 4.0, 6.5
BATCH, ROUNDS = 4, 20
"""A round has at least so many cases, to keep several workers busy, and there are about so many rounds at most."""
CANDIDATES = 256
SEARCH_CASES, FINAL_CASES = 5000, 30_000
"""Of the surrogate."""
CAUTION = 2.5
"""The process's standard deviations are taken this much larger, both to choose cases and for the interval."""
SETTLED, SETTLED_ROUNDS = 0.02, 3
"""Refinement ends when the chance in doubt has been below this share of the whole for so many rounds."""
SWEEP_SHARE, SWEEP_RADII = 0.5, (6.5, 7.0)
"""A process that has seen one smooth limit is sure that there is no other. So before it ends, this share of the cases
left goes beyond any limit that matters, in all directions."""
SWEEP_CASES_AN_INPUT = 16
RECENT = 12
"""The misses of so many of the last predictions show whether the process is too sure of itself."""


class Cases(NamedTuple):
    points: Floats
    columns: Mapping[str, Floats]

    def joined(self, more: "Cases") -> "Cases":
        columns = {name: np.append(self.columns.get(name, ()), column) for name, column in more.columns.items()}
        return Cases(np.vstack([self.points, more.points]), columns)


class Refined(NamedTuple):
    chance: Chance
    limit: KrigedLimit
    surrogate: Surrogate


def fewest_cases(dimensions: int) -> int:
    return 8 + dimensions


def refine(
    failure: Failure,
    simulate: Simulate,
    inputs: Coordinates,
    known: Cases,
    cases: int,
    random: np.random.Generator,
) -> Refined | None:
    """With at most so many more cases. `inputs` gives the inputs' own values. None if too few cases are defined."""
    dimensions, most = known.points.shape[1], len(known.points) + min(cases, MOST_CASES)
    count = min(int(OPENING_SHARE * min(cases, MOST_CASES)), 8 + 6 * dimensions)
    points = _far_out(dimensions, count, OPENING_RADII, random)
    ordinary = 0 if len(known.points) else len(points) // 2
    points = np.vstack([points, random.standard_normal((ordinary, dimensions))])
    known = known.joined(Cases(points, simulate(points)))
    if np.isfinite(next(iter(known.columns.values()))).sum() < 4:
        return None
    choices, batch = _coordinates(inputs, known.points), max(BATCH, (most - len(known.points)) // ROUNDS)
    limit, chosen_at, settled = KrigedLimit(failure, []), 0, 0
    surprises: list[float] = []
    swept = False
    while True:
        last = len(known.points) >= most or settled >= SETTLED_ROUNDS
        ways = responses(failure, known.columns)
        if last or len(known.points) > 1.3 * chosen_at or len(ways) > len(limit.gaps):
            gaps, chosen_at = [Gap.likeliest(known.points, each, choices) for each in ways], len(known.points)
        else:
            gaps = [gap.refitted(known.points, each) for gap, each in zip(limit.gaps, ways, strict=True)]
        limit = KrigedLimit(failure, gaps)
        caution = CAUTION * max(1.0, math.sqrt(np.mean(np.square(surprises[-RECENT:] or [0]))))
        if last:
            break
        left = most - len(known.points)
        if settled == SETTLED_ROUNDS - 1 and not swept:
            count = math.ceil(min(SWEEP_SHARE * left, SWEEP_CASES_AN_INPUT * dimensions))
            points, in_doubt, swept = _far_out(dimensions, count, SWEEP_RADII, random), math.inf, True
        else:
            points, in_doubt = _most_doubtful(limit, caution, dimensions, min(batch, left), random)
        new = Cases(points, simulate(points))
        known = known.joined(new)
        if math.isfinite(in_doubt):
            surprises += _surprises(limit, known, len(points))
        settled = settled + 1 if in_doubt < SETTLED else 0
    error = max(gap.error for gap in limit.gaps[: len(failure.conditions)])
    return Refined(_chance(limit, caution, dimensions, random), limit, Surrogate(kind="gaussian_process", error=error))


def _far_out(dimensions: int, count: int, radii: tuple[float, float], random: np.random.Generator) -> Floats:
    """In directions as unlike as may be, to meet each way of failing."""
    directions = random.standard_normal((16 * count + 1, dimensions))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    chosen, likeness = [0], directions @ directions[0]
    while len(chosen) < count:
        chosen.append(int(np.argmin(likeness)))
        likeness = np.maximum(likeness, directions @ directions[chosen[-1]])
        likeness[chosen] = np.inf
    # In many dimensions, a point goes only a small part of its length in any one direction.
    lengths = random.uniform(*radii, (len(chosen), 1)) * max(1, dimensions / 4) ** 0.3
    return np.asarray(np.clip(lengths * directions[chosen], -radii[1], radii[1]))


def _coordinates(inputs: Coordinates, points: Floats) -> list[Coordinates]:
    """A model may be smoother in its inputs' own values, or in their normal scores."""

    def scaled(coordinates: Coordinates) -> Coordinates:
        low, extent = coordinates(points).min(axis=0), np.ptp(coordinates(points), axis=0)
        return lambda these: (coordinates(these) - low) / np.where(extent > 0, extent, 1)

    own, normal = scaled(inputs), scaled(lambda these: np.clip(these, -FARTHEST, FARTHEST))
    return [normal] if np.allclose(own(points), normal(points), atol=1e-3) else [own, normal]


def _most_doubtful(
    limit: KrigedLimit, caution: float, dimensions: int, count: int, random: np.random.Generator
) -> tuple[Floats, float]:
    """Cases to evaluate next, and the share of the chance that is in doubt."""

    def margin(points: Floats) -> Floats:
        return limit.margin(points[:, 1:], caution * points[:, 0])

    found = sample_chance(Metered(margin, dimensions + 1, SEARCH_CASES + 200 * dimensions), random)
    if found.estimate is None or found.estimate.value < RAREST:
        return found.points[:1, 1:], 0.0
    mean, deviation = limit.predict(found.points[:, 1:])
    scores = mean / np.maximum(caution * deviation, 1e-150)
    wrong = special.ndtr(-abs(scores))
    doubt = found.weights / found.weights.sum() * np.where(scores > 0, 1.0, wrong / (1 - wrong)) + 1e-300
    rows = np.unique(random.choice(len(doubt), CANDIDATES, p=doubt / doubt.sum()))
    candidates, merit = found.points[rows, 1:], np.sqrt(wrong[rows]) * deviation[rows] + 1e-300
    distances = cdist(candidates, candidates, "sqeuclidean")
    unlike = -np.expm1(-distances * count / (distances.mean() or 1.0))
    merit *= (1 - unlike).mean(axis=1)  # A case teaches of its neighbours too.
    chosen = []
    for _ in range(min(count, len(rows))):
        chosen.append(int(np.argmax(merit)))
        merit = merit * unlike[chosen[-1]]
    return candidates[np.unique(chosen)], float(doubt.sum())


def _surprises(limit: KrigedLimit, known: Cases, count: int) -> list[float]:
    """How far each of the newest cases was from its prediction, in the prediction's standard deviations."""
    misses = np.zeros(count)
    for gap, ways in zip(limit.gaps, responses(limit.failure, known.columns), strict=False):
        if gap.way < len(ways):
            mean, deviation = gap.predict(known.points[-count:])
            noise = math.sqrt(gap.process.hyperparameters.nugget * gap.process.variance) / gap.scale
            misses = np.fmax(
                misses, abs(ways[gap.way].values[-count:] / gap.scale - mean) / np.hypot(deviation, noise + 1e-9)
            )
    return np.minimum(misses, 2 * CAUTION).tolist()  # type: ignore[no-any-return]


def _chance(limit: KrigedLimit, caution: float, dimensions: int, random: np.random.Generator) -> Chance:
    """The interval runs from the chance of failing surely to that of failing possibly."""
    cases = FINAL_CASES + 1000 * dimensions
    surely, likely, possibly = (
        sample_chance(Metered(partial(limit.margin, doubt=doubt), dimensions, cases), random)
        for doubt in (caution, 0.0, -caution)
    )
    found = [each.estimate for each in (likely, surely, possibly) if each.estimate]
    if not found:
        return replace(likely, method=ACTIVE_LEARNING, reach=1.0)  # Only the process went so far, not the model.
    low = min(each.low or 0.0 for each in found) if surely.estimate and likely.estimate else 0.0
    value = likely.estimate.value if likely.estimate else 0.0
    estimate = Estimate(value=value, low=low, high=max(each.high or 0.0 for each in found))
    return replace(likely, method=ACTIVE_LEARNING, estimate=estimate)
