"""Draws from the posterior of a least-squares fit: by MCMC on the model, or on its linearisation once that is checked.

The errors are independent and normal. Where their size is unknown it has Jeffreys's prior and is integrated out,
which gives Student's t for a linear model. Each input's prior is even over its range, or over its logarithm.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.numerics.finite_differences import jacobian
from thermoq.studies.statistics.fitted_ranges import DECADES, FittedRanges
from thermoq.studies.statistics.least_squares import Fitted
from thermoq.studies.statistics.levenberg_marquardt import descend, misfit_of
from thermoq.studies.statistics.mcmc import WARM_UP, Chains, sample

STAGES = (16, 32, 128, 128, 256, 256, 512, 512, 512)
SHORT_STAGES = (8, 32, 64, 64, 128, 256)
CHAINS, FEW_CHAINS = 256, 32
FULL_RUN = CHAINS * sum(STAGES[: WARM_UP + 1])
SHORT_RUN = FEW_CHAINS * sum(SHORT_STAGES[: WARM_UP + 1])
"""The trials that a run needs at the least."""
LONGEST_RUN = CHAINS * sum(STAGES)
CHECKED_DRAWS = 32
MISMATCH = 0.15
"""A linearisation holds if its log-density strays from the model's by less than this, as a standard deviation.
No mean can then be out by much more than that share of its own standard deviation."""
STRAIGHT = 0.01
"""Two standard errors from the fit, residuals that bend by less than this sum of squares need no better scale."""
PROFILE = np.r_[0.4, 0.8, 1.2 * 1.4 ** np.arange(13)]
"""The distances from the fit at which a profile is taken, in standard errors."""
PROFILE_DEPTH = 12.0
"""A profile ends where the logarithm of the density has fallen by this much."""
FINEST = 1e-8
"""Exact data are given this share of their spread as noise, since the chains need room to move."""
EVEN_PRECISION = 12.0
"""One over the variance of a value known only to lie in its range."""
INDEPENDENT = 0.04, 0.3
"""Inputs count as independent below these correlations: of their ranks, and of their distances from the median."""
BAND_DRAWS = 500


class Allowance(NamedTuple):
    """How many trials MCMC may take."""

    outright: int
    if_curved: int


@dataclass(frozen=True)
class Posterior:
    draws: Floats
    """A row of the inputs' values for each."""
    method: Literal["mcmc", "linearised"]
    trusted: bool
    """The chains converged, or the linearisation held."""
    r_hat: float
    effective: int
    linearisation: "Linearisation"

    def dependent_sets(self) -> list[list[int]]:
        """The inputs that must be drawn together. A sensitivity study can keep the sets apart."""
        from scipy.sparse.csgraph import connected_components

        ranks = self.draws.argsort(axis=0).argsort(axis=0).T - len(self.draws) / 2
        linear, bent = (np.abs(np.atleast_2d(np.corrcoef(scores))) for scores in (ranks, np.abs(ranks)))
        count, labels = connected_components((linear > INDEPENDENT[0]) | (bent > INDEPENDENT[1]))
        return [np.flatnonzero(labels == label).tolist() for label in range(count)]

    def predictions(self, predict: Callable[[Floats], Floats], rng: np.random.Generator) -> Floats:
        """Of some of the draws, by the same model or the same linearisation as gave them."""
        draws = self.draws[rng.permutation(len(self.draws))]
        if self.method == "mcmc":
            return predict(draws[:BAND_DRAWS])
        linear = self.linearisation
        here, steps = predict(linear.fitted.values[None]), linear.fitted.squares.steps(linear.slopes)
        slopes = jacobian(lambda points: predict(linear.ranges.values(points)), linear.centre, steps, values=here)
        return np.asarray(here + (linear.ranges.shares(draws[: 4 * BAND_DRAWS]) - linear.centre) @ slopes.T)


@dataclass(frozen=True)
class Linearisation:
    """A fit in the unit cube of these ranges, whose scales may differ from the search's."""

    fitted: Fitted
    ranges: FittedRanges

    @cached_property
    def centre(self) -> Floats:
        return self.ranges.shares(self.fitted.values)

    @cached_property
    def slopes(self) -> Floats:
        fitted = self.fitted
        return fitted.slopes * (self.ranges.stretch(fitted.values) / fitted.regression.ranges.stretch(fitted.values))

    @cached_property
    def _noise(self) -> float:
        return max(1.0, FINEST * self.fitted.squares.spread)

    @cached_property
    def _triangles(self) -> list[Floats]:
        """For the measurements of known noise, and of unknown: R of [Jacobian, residuals] = QR, which sums alike."""
        table, estimated = np.c_[self.slopes, -self.fitted.residuals] / self._noise, self.fitted.regression.estimated
        return [np.asarray(np.linalg.qr(table[rows], mode="r")) for rows in (~estimated, estimated)]

    @cached_property
    def _axes(self) -> Floats:
        """Each row is one standard error along a principal axis, kept short where a bound stops the fit."""
        whole = np.vstack(self._triangles)
        limits = np.diag(np.sqrt(EVEN_PRECISION + (whole[:, -1] @ whole[:, :-1]) ** 2))
        _, sizes, axes = np.linalg.svd(np.vstack([whole[:, :-1], limits]), full_matrices=False)
        return np.asarray(axes / sizes[:, None])

    def _residuals(self, points: Floats) -> Floats:
        fitted = self.fitted
        with np.errstate(over="ignore"):
            found = fitted.regression.predict(self.ranges.values(points)) - fitted.regression.measured
            return np.asarray(found / (fitted.deviations * self._noise))

    @cached_property
    def bend(self) -> float:
        """How far the model's residuals are from the linear ones, two standard errors out along each axis."""
        points = (self.centre + 2 * np.vstack([self._axes, -self._axes])).clip(0, 1)
        linear = ((points - self.centre) @ self.slopes.T - self.fitted.residuals) / self._noise
        rounding = 4 * linear.shape[1] * (self.fitted.squares.rounding / self._noise) ** 2
        return float(misfit_of(self._residuals(points) - linear).clip(max=1e30).mean() - rounding)

    def guesses(self, rng: np.random.Generator) -> Floats:
        points = self.centre + rng.standard_normal((4096, len(self.centre))) @ self._axes
        return _mirrored(points)

    def profiled_guesses(self, count: int, rng: np.random.Generator) -> Floats:
        """Rough draws along the profile traces of the least known inputs, spread wider than the posterior.

        Chains that start near the fit seldom reach the far end of a bent ridge, and agree without it.
        """
        squares = replace(self.fitted.squares, function=lambda points: self._residuals(points) * self._noise)
        clouds = []
        for place in np.argsort(-np.linalg.norm(self._axes, axis=0))[:count]:
            sd = np.linalg.norm(self._axes[:, place])
            unit = self._axes[:, place] / sd
            trend, across = unit @ self._axes / sd, self._axes - np.outer(unit, unit @ self._axes)
            stations = np.unique((self.centre[place] + sd * np.r_[-PROFILE, 0, PROFILE]).clip(0, 1))
            starts = (self.centre + np.outer(stations - self.centre[place], trend)).clip(0, 1)
            pinned = np.broadcast_to(np.arange(len(trend)) == place, starts.shape)
            trace = descend(squares, starts, tolerance=1e-4, iterations=25, central=squares.rough, pinned=pinned).points
            middle = np.abs(stations - self.centre[place]).argmin()
            heights = self.true_density(trace)
            heights -= heights[middle]
            valleys = np.cumsum(heights < -PROFILE_DEPTH)  # what lies beyond one is another minimum
            weights = np.exp(heights / 2) * (valleys == valleys[middle]) * np.gradient(stations)
            chosen = trace[rng.choice(len(trace), 4096 // count, p=weights / weights.sum())]
            # A little along the trace too, so that the cloud has a length even if one station has all the weight.
            clouds.append(chosen + rng.standard_normal(chosen.shape) @ (across + 0.02 * self._axes))
        return _mirrored(rng.permutation(np.vstack(clouds)))

    def linear_density(self, points: Floats) -> Floats:
        moves = np.c_[points - self.centre, np.ones(len(points))]
        return self._density(points, *(misfit_of(moves @ triangle.T) for triangle in self._triangles))

    def true_density(self, points: Floats) -> Floats:
        estimated = self.fitted.regression.estimated
        # In parts, since a long table's residuals for all the chains may not fit in memory.
        parts = map(
            self._residuals, np.array_split(points, min(1 + len(points) * len(estimated) // 2**22, len(points)))
        )
        sums = np.hstack([[misfit_of(part[:, ~estimated]), misfit_of(part[:, estimated])] for part in parts])
        return self._density(points, *sums)

    def _density(self, points: Floats, known: Floats, unknown: Floats) -> Floats:
        """The logarithm of the posterior density in the cube, from the two sums of squares."""
        regression = self.fitted.regression
        count, values = int(regression.estimated.sum()), self.ranges.values(points)
        least = float(misfit_of(self._triangles[1][:, -1]))
        added = max(count * self.fitted.freedom / len(regression.measured) - least, 0)
        prior = FittedRanges.spanning(regression.ranges.low, regression.ranges.high, DECADES)
        log_prior = np.log(self.ranges.stretch(values) / prior.stretch(values)).sum(axis=1)
        return np.asarray(log_prior - known / 2 - (count / 2 * np.log(unknown + added + 1e-300) if count else 0))

    def holds_for(self, draws: Floats) -> bool:
        gaps = self.true_density(draws) - self.linear_density(draws)
        rounding = self.fitted.squares.rounding / self._noise * np.sqrt(len(self.slopes))
        return bool(np.isfinite(gaps).all() and gaps.std() < np.hypot(MISMATCH, 2 * rounding))


def _mirrored(points: Floats) -> Floats:
    """Reflected at the bounds, into the cube."""
    return np.asarray(1 - np.abs(1 - points % 2))


def straightest(fitted: Fitted) -> Linearisation:
    """The choice of linear and logarithmic scales on which the model is most nearly linear.

    A prefactor against an activation energy is a thin crescent, and against its logarithm a straight ridge.
    """
    ranges, values = fitted.regression.ranges, fitted.values
    can = ((ranges.low >= 0) & (values > 0)) | ((ranges.high <= 0) & (values < 0))
    tried: dict[tuple[bool, ...], Linearisation] = {}

    def scaled(choice: tuple[bool, ...]) -> Linearisation:
        # A logarithmic range from zero stops short of it, where an even prior leaves next to nothing.
        low, high = (np.where(np.array(choice) & (end == 0), 1e-6 * values, end) for end in (ranges.low, ranges.high))
        return Linearisation(fitted, replace(ranges, low=low, high=high, logarithmic=np.array(choice)))

    def best_with(choice: Iterable[object]) -> tuple[bool, ...]:
        if (key := tuple(map(bool, choice))) not in tried and all(old.bend > STRAIGHT for old in tried.values()):
            tried[key] = scaled(key)
        return min(tried, key=lambda key: tried[key].bend)

    for choice in (np.zeros(len(can)), ranges.logarithmic, can):
        best = best_with(choice)
    for place in np.flatnonzero(can):
        best = best_with(np.array(best) ^ (np.arange(len(can)) == place))
    return tried[best]


def draw_posterior(fitted: Fitted, allowance: Allowance, rng: np.random.Generator) -> Posterior:
    linear = straightest(fitted)
    guesses = linear.guesses(rng)

    def posterior(chains: Chains, method: Literal["mcmc", "linearised"], trusted: bool) -> Posterior:
        return Posterior(linear.ranges.values(chains.draws), method, trusted, chains.r_hat, chains.effective, linear)

    if allowance.outright < FULL_RUN:
        chains = sample(linear.linear_density, guesses, CHAINS, STAGES, rng)
        guesses = chains.draws[rng.permutation(len(chains.draws))[: len(guesses)]]
        holds = chains.converged and linear.holds_for(guesses[:CHECKED_DRAWS])
        if holds or allowance.if_curved < SHORT_RUN:
            return posterior(chains, "linearised", holds)
    count, stages = (CHAINS, STAGES) if allowance.if_curved >= 2 * FULL_RUN else (FEW_CHAINS, SHORT_STAGES)
    if linear.bend > STRAIGHT:
        guesses = linear.profiled_guesses(min(3, len(linear.centre)) if count == CHAINS else 1, rng)
    affordable = sum(count * steps <= allowance.if_curved for steps in accumulate(stages))
    chains = sample(linear.true_density, guesses, count, stages[:affordable], rng)
    return posterior(chains, "mcmc", chains.converged)
