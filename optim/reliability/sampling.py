"""A small chance from thousands of cases: find the regions of failure, and then draw an importance sample of them."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from thermoq.models.batch import Floats
from thermoq.optim.reliability.limit_state import BEYOND_FARTHEST, Metered
from thermoq.optim.reliability.mixture import Mixture, fit_mixture, region_centres
from thermoq.optim.reliability.particles import (
    RAREST,
    SUBSET_STEPS,
    Particles,
    annealing,
    annealing_stages,
    quenching,
    quenching_steps,
    subset_simulation,
    wide_sample,
)
from thermoq.results.records.record import Estimate
from thermoq.results.wording import NEGLIGIBLE_CHANCE

IMPORTANCE, SUBSET, ANNEALING = "importance sampling", "subset simulation", "sequential Monte Carlo"

FEWEST_CASES, CASES_AN_INPUT = 4000, 300
"""With fewer, the populations are too small to hold several regions."""
POPULATION = 2000
WIDE_CASES = 8000
CHAINS, CHAINS_A_REGION = 16, 8
"""Quenching starts with so many chains, and doubles them until it has so many for each region."""
MANY_CHAINS = 200
"""If so many lie apart, the region surrounds the origin, and the mixture has a component for that."""
BEYOND = 0.85
"""A region's limit lies at about this share of the way to its centre."""
# The most that each stage takes of the cases then left.
SUBSET_SHARE, WIDE_SHARE, QUENCHING_SHARE, ADAPTING_SHARE = 0.35, 0.08, 0.3, 0.12
MOST_ADAPTATIONS = 6
GOOD_EFFICIENCY = 0.04
"""A mixture is left as it is once a draw from it is worth this much of one from the failures themselves."""
BATCH = 4096
CHAIN_WORTH = 0.1
"""A state of a Markov chain, beside an independent draw."""
EARLIER_SHARE = 0.4
"""A refitted mixture keeps this much of the one before, so that it never drops a region."""
SUBSET_ERROR = 6.0
"""The relative error of subset simulation is about this, times its levels, over the root of its cases."""
WANTED_ERROR = 0.015
"""The relative standard error at which sampling stops."""
LEAST_ERROR = 0.01
"""For the slivers of the regions that no draw met."""
MOST_UNCOVERED = 0.05
MOST_UNSEEN = 0.75


@dataclass(frozen=True)
class Chance:
    method: str
    estimate: Estimate | None
    """None if no failing case was found."""
    points: Floats
    """Failing cases; or if there are none, the nearest misses."""
    weights: Floats
    """In proportion to the share of the chance that each point stands for."""
    reach: float = 1.0
    """If none was found: the chance of coming as near as the search did."""
    mixture: Mixture | None = None
    """It covers the failing cases."""


class _Sample(NamedTuple):
    """The failing points of an importance sample."""

    points: Floats
    weights: Floats
    drawn: int

    @property
    def chance(self) -> float:
        return float(self.weights.sum() / self.drawn)

    @property
    def effective(self) -> float:
        return float(1 / np.square(self.weights / self.weights.sum()).sum()) if self.chance else 0.0

    @property
    def error(self) -> float:
        """Relative."""
        return math.sqrt(max(1 / self.effective - 1 / self.drawn, 0)) if self.chance else math.inf

    def joined(self, more: "_Sample") -> "_Sample":
        return _Sample(
            np.vstack([self.points, more.points]), np.append(self.weights, more.weights), self.drawn + more.drawn
        )


class _Regions(NamedTuple):
    mixture: Mixture
    centres: Floats
    unseen: float
    """The share of the regions that may have escaped: that of the chains that were alone in theirs (Good, 1953)."""


def can_sample(cases: float, dimensions: int) -> bool:
    return cases >= FEWEST_CASES + CASES_AN_INPUT * dimensions


def sample_chance(limit: Metered, random: np.random.Generator) -> Chance:
    """The chance that the margin is at most zero, from at most the cases that `limit` has left."""
    followed = _follow_margin(limit.share(SUBSET_SHARE), random)
    wide = wide_sample(limit, min(WIDE_CASES, int(WIDE_SHARE * limit.left)), random)
    if not followed.failed and not wide.chance:
        nearest = followed.points[[np.argmin(followed.margins)]]
        return Chance(SUBSET, None, nearest, np.ones(1), max(followed.chance, RAREST))
    regions = _find_regions(limit.share(QUENCHING_SHARE), followed, wide, random)
    mixture = _adapted(limit, regions, random)

    sample = _draw(limit, mixture, min(limit.left // 6, 2 * _batch(limit)), random)
    foreseen, uncovered = sample.drawn + limit.left, 0.0
    if followed.failed:  # A part that the mixture misses leaves no trace in its own sample.
        uncovered = float(np.mean(mixture.weights(followed.points) > sample.chance * foreseen / SUBSET_STEPS))
    levels = -math.log(sample.chance or followed.chance, SUBSET_STEPS)
    rival_error = SUBSET_ERROR * max(levels, 1) / math.sqrt(limit.left)
    if uncovered > MOST_UNCOVERED or sample.error * math.sqrt(sample.drawn / foreseen) > rival_error:
        if other := _by_particles(limit, followed, wide, sample, random):
            return other
        if not sample.chance:
            return Chance(SUBSET, None, wide.points, np.ones(len(wide.points)))
    while sample.error > WANTED_ERROR and limit.left:
        sample = sample.joined(_draw(limit, mixture, min(limit.left, sample.drawn, 8 * BATCH), random))
    error = math.hypot(sample.error, uncovered / 2, LEAST_ERROR)
    estimate = _interval(sample.chance, error, sample.effective / 4, limit.dimensions, regions.unseen)
    return Chance(IMPORTANCE, estimate, sample.points, sample.weights, mixture=mixture)


def worst_cases(limit: Metered, chance: float, random: np.random.Generator) -> Mixture | None:
    """It covers the cases of lowest margin that have this chance together, whether or not they fail."""
    followed = _follow_margin(limit.share(SUBSET_SHARE), random, chance, -math.inf)
    # A margin that is flat, or has no value, marks out no such cases. The failures themselves must serve.
    level = followed.level if followed.chance < SUBSET_STEPS * chance and math.isfinite(followed.level) else 0.0
    shifted = Metered(lambda points: limit(points) - level, limit.dimensions, limit.left)
    followed = replace(followed, level=followed.level - level)
    wide = wide_sample(shifted, int(WIDE_SHARE * shifted.left), random)
    if not followed.failed and not wide.chance:
        return None
    return _adapted(shifted, _find_regions(shifted.share(QUENCHING_SHARE), followed, wide, random), random)


def _follow_margin(limit: Metered, random: np.random.Generator, rarest: float = RAREST, goal: float = 0.0) -> Particles:
    levels = 1 - math.log(rarest, SUBSET_STEPS)
    return subset_simulation(limit, min(POPULATION, int(limit.left / levels)), random, rarest, goal)


def _find_regions(limit: Metered, followed: Particles, wide: Particles, random: np.random.Generator) -> _Regions:
    """At least one of the two populations must have failed."""
    fits, unseen = [], 0.0
    if followed.failed:
        fits.append(fit_mixture(followed.points, np.ones(len(followed.points)), independent=CHAIN_WORTH))
    centres = fits[0].centres if fits else np.empty((0, limit.dimensions))
    waiting, batches, done = np.arange(len(wide.points)), [], 0
    while count := min(max(done, CHAINS), len(waiting), limit.left // quenching_steps(limit.dimensions)):
        # First the wide cases that lie beyond none of the regions found so far.
        beyond = wide.points[waiting] @ centres.T > BEYOND * (centres**2).sum(axis=1)
        waiting = waiting[np.argsort(beyond.any(axis=1), kind="stable")]
        batches.append(quenching(limit, wide.rows(waiting[:count]), random))
        waiting, done = waiting[count:], done + count
        centres, unseen = region_centres(np.hstack(batches))
        if done >= max(CHAINS_A_REGION * len(centres), 2 * CHAINS):
            break
    if batches:
        points = np.hstack(batches).reshape(-1, limit.dimensions)
        fits.append(fit_mixture(points, np.ones(len(points)), independent=CHAIN_WORTH, centres=centres))
    return _Regions(
        Mixture.of((1 / len(fits), fit.mixture) for fit in fits), fits[-1].centres, unseen * (done < MANY_CHAINS)
    )


def _adapted(limit: Metered, regions: _Regions, random: np.random.Generator) -> Mixture:
    """Refit the mixture to its own weighted draws (the cross-entropy method), until it is efficient."""
    mixture, centres, _ = regions
    for turn in range(1, MOST_ADAPTATIONS + 1):
        trial = _draw(limit, mixture, min(int(ADAPTING_SHARE * limit.left), _batch(limit)), random)
        if not trial.chance:
            continue
        # Capped, so that a few heavy weights do not take all the shares.
        cap = np.sort(trial.weights)[-math.ceil(math.sqrt(len(trial.weights)))]
        mixture = mixture.reshared(trial.points, np.minimum(trial.weights / cap, 1))
        fitted, centres, unsettled = fit_mixture(trial.points, trial.weights, centres=centres)
        efficient = trial.effective > GOOD_EFFICIENCY * trial.drawn and unsettled < MOST_UNCOVERED
        if (turn > 1 and efficient) or turn == MOST_ADAPTATIONS:
            break
        mixture = Mixture.of([(1 - EARLIER_SHARE, fitted), (EARLIER_SHARE, mixture)])
    return mixture


def _batch(limit: Metered) -> int:
    """Enough draws to fit a mixture to."""
    return BATCH * math.ceil(math.sqrt(limit.dimensions) / 4)


def _draw(limit: Metered, mixture: Mixture, count: int, random: np.random.Generator) -> _Sample:
    points = mixture.draw(count, random)
    failing = points[limit(points) <= 0]
    weights = mixture.weights(failing)
    return _Sample(failing[weights > 0], weights[weights > 0], count)


def _by_particles(
    limit: Metered, followed: Particles, wide: Particles, sample: _Sample, random: np.random.Generator
) -> Chance | None:
    """Where no mixture fits, one large population takes all the cases that are left."""
    particles: Particles | None
    if wide.chance and (not followed.failed or _lost_a_region(followed, sample)):
        method, particles = ANNEALING, annealing(limit, wide, limit.left // annealing_stages(limit.dimensions), random)
    else:
        size = limit.left // math.ceil(0.3 - math.log(followed.chance, SUBSET_STEPS))
        again = subset_simulation(limit, size, random) if size > len(followed.points) else followed
        method, particles = SUBSET, again if again.failed else followed
    if particles is None:
        return None
    estimate = _interval(particles.chance, *particles.error, limit.dimensions)
    return Chance(method, estimate, particles.points, np.ones(len(particles.points)))


def _lost_a_region(followed: Particles, sample: _Sample) -> bool:
    """Even a poor importance sample seldom gives too much."""
    return sample.chance * (1 - sample.error) > followed.chance * math.exp(3 * followed.error[0])


def _interval(chance: float, error: float, freedom: float, dimensions: int, unseen: float = 0.0) -> Estimate:
    """From a relative standard error. It is even in the logarithm, since such estimates are skewed."""
    factor, clipped = math.exp(special.stdtrit(max(freedom, 2), 0.975) * error), dimensions * BEYOND_FARTHEST
    low, high = chance / factor - clipped, chance * factor / (1 - min(unseen, MOST_UNSEEN)) + clipped
    if high < NEGLIGIBLE_CHANCE:
        low, high = 0.0, NEGLIGIBLE_CHANCE
    return Estimate(value=min(chance, 1), low=min(max(low, 0), 1), high=min(high, 1))
