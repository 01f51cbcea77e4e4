"""Three ways to lead a population of cases into the regions of failure.

Subset simulation (Au and Beck, 2001) follows the margin down. It can lose a region towards which the margin falls
late, or not at all. The other two start from a sample so wide that some of it fails, and read only whether a case
fails. Annealing narrows it to the true distribution (sequential Monte Carlo; Del Moral, Doucet and Jasra, 2006).
Quenching gives no chance, but lets no case displace another, and so keeps every region that the wide sample met.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from thermoq.models.batch import Floats
from thermoq.optim.reliability.limit_state import Metered

SUBSET_STEPS = 10
"""Each level keeps one case in so many, and each of those starts a chain of this length."""
ANNEALING_STEPS = 5
WIDE = 3.0
"""With standard deviations so many times the true ones, 3 % of a sample lies beyond a limit of chance 1e-8."""
KEPT_BY_NARROWING = 0.3
"""The effective share of the population that one narrowing leaves."""
ACCEPTANCE = 0.44
FIRST_STRIDES = 0.6, 0.4
FAMILIES = 32
RAREST = 1e-13
"""Subset simulation gives up at this chance."""


@dataclass(frozen=True)
class Particles:
    """A sample of the cases whose margin is at most `level`."""

    points: Floats
    margins: Floats
    families: NDArray[np.intp]
    """The group of first cases that each descends from. Groups are nearly independent, whatever the chains do."""
    chance: float = 1.0
    """That the margin is at most `level`."""
    level: float = math.inf
    strides: tuple[float, ...] = FIRST_STRIDES

    @property
    def failed(self) -> bool:
        return self.level <= 0

    @property
    def error(self) -> tuple[float, float]:
        """The relative standard error of `chance` (Chan and Lai, 2013), and its degrees of freedom."""
        shares = np.bincount(self.families, minlength=FAMILIES) / len(self.families)
        return float(shares.std(ddof=1) * math.sqrt(FAMILIES)), max(float(1 / (shares @ shares)) - 1, 2)

    def rows(self, rows: NDArray[np.intp]) -> "Particles":
        return replace(self, points=self.points[rows], margins=self.margins[rows], families=self.families[rows])

    def below(self, level: float) -> "Particles":
        rows = np.flatnonzero(self.margins <= level)
        return replace(self.rows(rows), chance=self.chance * len(rows) / len(self.margins), level=level)


def subset_simulation(
    limit: Metered, size: int, random: np.random.Generator, rarest: float = RAREST, goal: float = 0.0
) -> Particles:
    """Ends short of `goal` if the margin stops falling, the chance falls to `rarest`, or the cases run out."""
    particles = _first(limit, size, 1.0, random)
    while True:
        margins = np.sort(particles.margins)
        kept = max(1 / SUBSET_STEPS, min(rarest / particles.chance, 1))
        level = float(margins[math.ceil(kept * len(margins)) - 1])
        if level == margins[-1] and margins[0] < level:  # A plateau: go on with the few that are off it.
            level = float(margins[margins < level][-1])
        if level <= goal or (limit.left < size and margins[0] <= goal):
            return particles.below(goal)
        particles = particles.below(level)
        if level == margins[-1] or limit.left < size or kept > 1 / SUBSET_STEPS:
            return particles
        seeds = _resampled(particles, np.ones(len(particles.margins)), size // SUBSET_STEPS, random)
        particles = _chains(limit, seeds, 1.0, SUBSET_STEPS, random)


def wide_sample(limit: Metered, size: int, random: np.random.Generator) -> Particles:
    """The cases of it that fail."""
    return _first(limit, size, WIDE, random).below(0.0)


def quenching(limit: Metered, wide: Particles, random: np.random.Generator) -> Floats:
    """(states, chains, dimensions): the end of a chain from each wide case."""
    steps = quenching_steps(limit.dimensions)
    return _chains(limit, wide, 1.0, steps, random).points.reshape(steps, -1, limit.dimensions)[-(steps // 3) :]


def quenching_steps(dimensions: int) -> int:
    """Enough for a chain to forget its wide start."""
    return round(24 + 16 * math.sqrt(dimensions))


def annealing(limit: Metered, wide: Particles, size: int, random: np.random.Generator) -> Particles | None:
    """None if the cases run out."""
    particles, width = wide, WIDE
    while width > 1:
        if limit.left < size:
            return None
        narrower, log_weights = _narrowed(particles.points, width)
        chance = particles.chance * math.exp(special.logsumexp(log_weights)) / len(log_weights)
        seeds = _resampled(particles, special.softmax(log_weights), size // ANNEALING_STEPS, random)
        particles, width = _chains(limit, replace(seeds, chance=chance), narrower, ANNEALING_STEPS, random), narrower
    return particles


def annealing_stages(dimensions: int) -> int:
    """About the most populations that `annealing` evaluates."""
    return math.ceil(5 + 1.5 * math.sqrt(dimensions))


def _first(limit: Metered, size: int, width: float, random: np.random.Generator) -> Particles:
    points = width * random.standard_normal((size, limit.dimensions))
    return Particles(points, limit(points), np.arange(size) % FAMILIES)


def _narrowed(points: Floats, width: float) -> tuple[float, Floats]:
    """The next width, and the log of each point's density there over its density now."""
    squares = np.einsum("ij,ij->i", points, points)

    def log_weights(narrower: float) -> Floats:
        return np.asarray(points.shape[1] * math.log(width / narrower) - squares * (narrower**-2 - width**-2) / 2)

    def surplus(narrower: float) -> float:
        weights = special.softmax(log_weights(narrower))
        return float(1 / (weights @ weights) - max(KEPT_BY_NARROWING * len(weights), 1 + 1e-6))

    if len(points) == 1:  # One point says nothing of how far it is safe to go.
        narrower = max(0.9 * width, 1.0)
    else:
        narrower = 1.0 if surplus(1.0) >= 0 else float(optimize.brentq(surplus, 1.0, width, xtol=1e-4))
    return narrower, log_weights(narrower)


def _resampled(particles: Particles, weights: Floats, count: int, random: np.random.Generator) -> Particles:
    """Systematic resampling, in a random order, since the rows of one chain come at even intervals."""
    order = random.permutation(len(weights))
    cumulative = np.cumsum(weights[order])
    marks = (np.arange(count) + random.random()) / count * cumulative[-1]
    return particles.rows(order[np.searchsorted(cumulative[:-1], marks)])


def _chains(limit: Metered, seeds: Particles, width: float, steps: int, random: np.random.Generator) -> Particles:
    """Every state of a Markov chain from each seed. Two moves take turns, and both keep the normal distribution.

    One shifts all coordinates a little (adaptive conditional sampling; Papaioannou et al., 2015). The other draws
    some of them anew, which is far quicker where few inputs matter, or where an input is a choice.
    """
    points, margins, strides, states = seeds.points, seeds.margins, list(seeds.strides), []
    for step in range(steps):
        move = step % 2
        jump: Floats = np.array(strides[move])
        if move:
            lots = random.random(points.shape)
            jump = 1.0 * ((lots < jump**2 / 2) | (lots == lots.min(axis=1, keepdims=True)))
        proposed = np.sqrt(1 - jump**2) * points + jump * width * random.standard_normal(points.shape)
        found = limit(proposed)
        accepted = found <= seeds.level
        points, margins = np.where(accepted[:, None], proposed, points), np.where(accepted, found, margins)
        strides[move] = min(strides[move] * math.exp(2 * (accepted.mean() - ACCEPTANCE)), 1.0)
        states.append((points, margins))
    points, margins = map(np.concatenate, zip(*states, strict=True))
    return replace(seeds, points=points, margins=margins, families=np.tile(seeds.families, steps), strides=(*strides,))
