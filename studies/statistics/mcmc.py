"""Metropolis–Hastings in the unit cube, with all chains stepping in one batch.

It runs in stages. Each draws its proposals from what the last one found, so within a stage the chains are
independent and Markov, and Gelman and Rubin's test applies to them.
"""

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy import special

from thermoq.models.batch import Floats

WARM_UP = 2
"""So many stages only shape the proposals."""
CONVERGED = 1.05
"""The largest split R-hat that is accepted."""
TAIL_FREEDOM = 4
"""Of the Student's t from which chains jump. Its tails must be heavier than the target's."""
STEADY = 0.1
"""Chains can agree while they are all still spreading. So each input's spread must be the last stage's, to
within this share and what chance adds."""
FARTHEST = 15.0
"""Trends are followed for this many standard deviations."""
MOST_DRAWS = 32768


class Chains(NamedTuple):
    draws: Floats
    r_hat: float
    effective: int
    """How many independent draws they are worth, in the input where that is least."""
    converged: bool


class _Straightening:
    """A map that keeps volumes in proportion, and turns a bent cloud of draws into a round one.

    Along the principal axes, longest first, each coordinate loses its polynomial trend in the longer ones.
    """

    def __init__(self, draws: Floats) -> None:
        self.mean = draws.mean(axis=0)
        _, sizes, self.axes = np.linalg.svd(draws - self.mean, full_matrices=False)
        self.lengths = sizes / np.sqrt(len(draws)) + 1e-16
        turned = self._turned(draws)
        self.trends = [np.linalg.lstsq(self._terms(turned, k), turned[:, k])[0] for k in range(len(sizes))]
        self.widths = np.ones(len(sizes))
        self.widths = self.straight(draws).std(axis=0) + 1e-12

    def _turned(self, points: Floats) -> Floats:
        return np.asarray((points - self.mean) @ self.axes.T / self.lengths)

    def _terms(self, turned: Floats, axis: int) -> Floats:
        longer = turned[:, :axis].clip(-FARTHEST, FARTHEST).T
        products = [a * b for a, b in combinations_with_replacement(longer[:3], 2)]
        powers = [term for first in longer[:1] for term in (first * first * first, (first * first) ** 2)]
        return np.array([np.ones(len(turned)), *longer, *products, *powers]).T

    def straight(self, points: Floats) -> Floats:
        turned = self._turned(points)
        trends = np.array([self._terms(turned, k) @ trend for k, trend in enumerate(self.trends)]).T
        return np.asarray((turned - trends) / self.widths)

    def bent(self, straight: Floats) -> Floats:
        turned = straight * self.widths
        for k, trend in enumerate(self.trends):
            turned[:, k] += self._terms(turned, k) @ trend
        return np.asarray(self.mean + turned * self.lengths @ self.axes)


def sample(
    log_density: Callable[[Floats], Floats],
    guesses: Floats,
    chains: int,
    stages: Sequence[int],
    rng: np.random.Generator,
) -> Chains:
    """Run stages of these lengths until one has converged. `guesses` are rough draws, many more than the chains."""
    points, history = guesses[:chains].copy(), guesses
    densities = log_density(points)
    for stage, steps in enumerate(stages):
        # A chain that is stuck far down a slope would take for ever to come in: it joins another.
        floor = np.quantile(densities, 0.75, method="higher") - 10 - 2 * points.shape[1]
        lost = ~(densities > floor)
        if lost.any() and not lost.all():
            leaders = rng.choice(np.flatnonzero(~lost), lost.sum())
            points[lost], densities[lost] = points[leaders], densities[leaders]
        trace = _run(log_density, points, densities, history, steps, rng)
        if stage >= WARM_UP and (found := _diagnosed(trace, history)).converged:
            break
        history = trace[steps // 2 :].reshape(-1, points.shape[1])
        history = history[rng.permutation(len(history))[:4096]]
    return found


def _run(
    log_density: Callable[[Floats], Floats],
    points: Floats,
    densities: Floats,
    history: Floats,
    steps: int,
    rng: np.random.Generator,
) -> Floats:
    """Move the chains in place, and give their course as [step, chain, input].

    A step is a jump to anywhere in the cloud, or a share of the difference of two earlier draws (ter Braak and
    Vrugt's differential evolution), which serves where the cloud is not yet known well.
    """
    (chains, size), shape = points.shape, _Straightening(history)
    past, here, trace = shape.straight(history), shape.straight(points), np.empty((steps, *points.shape))

    def log_jump(straight: Floats) -> Floats:
        return np.asarray(-(TAIL_FREEDOM + size) / 2 * np.log1p((straight**2).sum(axis=1) / TAIL_FREEDOM))

    for step in range(steps):
        jumping = np.asarray(rng.random(chains) < 0.65)
        jumps = rng.standard_normal(points.shape) / np.sqrt(rng.chisquare(TAIL_FREEDOM, (chains, 1)) / TAIL_FREEDOM)
        one, other = past[rng.integers(len(past), size=(2, chains))]
        share = 2.38 / np.sqrt(2 * size) * 10 ** -(rng.random((chains, 1)) ** 3)
        there = np.where(jumping[:, None], jumps, here + share * (one - other))
        proposed, found = shape.bent(there), np.full(chains, -np.inf)
        if (inside := np.flatnonzero(((proposed >= 0) & (proposed <= 1)).all(axis=1))).size:
            found[inside] = log_density(proposed[inside])
        taken = found + jumping * (log_jump(here) - log_jump(there)) > densities - rng.exponential(size=chains)
        here[taken], points[taken], densities[taken] = there[taken], proposed[taken], found[taken]
        trace[step] = points
    return trace


def _diagnosed(trace: Floats, history: Floats) -> Chains:
    """Split R-hat on normal scores, of the draws and of their distances from the median (Vehtari and others)."""
    steps, chains, size = trace.shape
    trace = trace[:: max(steps * chains // MOST_DRAWS, 1)]
    draws = trace.reshape(-1, size)
    tested = np.hstack([draws, np.abs(draws - np.median(draws, axis=0))]).T
    scores = np.empty(tested.shape)
    np.put_along_axis(scores, tested.argsort(axis=1), special.ndtri((np.arange(len(draws)) + 0.5) / len(draws)), 1)
    halves = scores.reshape(2 * size, 2, -1, chains)
    within, between = halves.var(axis=2, ddof=1).mean(axis=(1, 2)), halves.mean(axis=2).var(axis=(1, 2), ddof=1)
    r_hat = np.sqrt(1 - 1 / halves.shape[2] + between / within).max()
    now, before = (np.ptp(np.quantile(cloud, [0.1, 0.9], axis=0), axis=0) for cloud in (draws, history))
    steady = (np.abs(now - before) <= (STEADY + 2 / np.sqrt(len(history))) * now).all()
    effective = int(min(2 * chains / between.max(), len(draws)))
    return Chains(draws, float(r_hat), effective, bool(r_hat <= CONVERGED and steady))
