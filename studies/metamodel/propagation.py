"""An output's distribution and an event's chance, from the true cases alone or from surrogates fitted to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats, Values
from thermoq.optim.conditions import holds
from thermoq.optim.numerics.proportion import proportion
from thermoq.optim.problem import Condition
from thermoq.results.records.propagate import Spread
from thermoq.results.records.record import Estimate
from thermoq.studies.metamodel.cross_validation import Fitted, jackknife_reach
from thermoq.studies.statistics.intervals import probability
from thermoq.studies.statistics.joint_distribution import FEWEST_BLOCKS, seeded, unit_block
from thermoq.studies.statistics.spread import PERCENTILES, describe, sketch

BLOCK = 4096
"""A surrogate is sampled in blocks of this many points. The fits without a fold see only the first."""
FEWEST_NEIGHBOURS = 12
NEIGHBOURS = 0.1
"""The error at a value is that of this share of the cases: those predicted nearest to it."""
BAND = 2.0
"""In root mean square errors. At a corner or a jump they all have one sign, so they do not average out."""


def sample_of(dimensions: int, seed: int) -> Floats:
    """The points of the unit cube at which surrogates are sampled."""
    blocks = range(FEWEST_BLOCKS)
    return np.hstack([unit_block(dimensions, BLOCK, seeded(seed, "surrogate sample", block)) for block in blocks])


def spread_of(values: Floats) -> Spread:
    """Of a stretch of a Sobol sequence, however short."""
    blocks = np.array_split(values, min(FEWEST_BLOCKS, values.size))
    size = blocks[0].size
    sketches = [sketch(np.pad(block, (0, size - block.size), constant_values=np.nan)) for block in blocks]
    return describe(np.array(sketches), size).model_copy(update={"undefined_share": float(np.isnan(values).mean())})


def width(estimate: Estimate) -> float:
    """The longer reach of its interval."""
    if estimate.low is None or estimate.high is None:
        return np.inf
    return max(estimate.value - estimate.low, estimate.high - estimate.value)


def _further(estimate: Estimate, below: float, above: float) -> Estimate:
    value, own = estimate.value, width(estimate)
    return Estimate(value=value, low=value - np.hypot(own, below), high=value + np.hypot(own, above))


@dataclass(frozen=True, eq=False)
class Prediction:
    """One output's surrogate over a large sample."""

    fitted: Fitted
    points: Floats

    def _bounded(self, values: Floats) -> Floats:
        """An extreme that several cases share is a limit of the output, as zero is of a flow."""
        seen = self.fitted.values
        ends = ((seen.min(), -np.inf), (seen.max(), np.inf))
        is_repeated = len(np.unique(self.fitted.points, axis=0)) < seen.size
        low, high = (end if (seen == end).sum() > 1 and not is_repeated else far for end, far in ends)
        return np.asarray(np.clip(values, low, high))

    @cached_property
    def values(self) -> Floats:
        return self._bounded(self.fitted.predict(self.points))

    @cached_property
    def without_each(self) -> Floats:
        return self._bounded(np.array([predict(self.points[:BLOCK]) for predict in self.fitted.without_each]))

    @cached_property
    def left_out(self) -> Floats:
        return self._bounded(self.fitted.left_out)

    @cached_property
    def errors(self) -> Floats:
        """How far each of `values` may be out, going by the cases that were predicted to be about as large."""
        order = np.argsort(self.left_out)
        window = np.ones(min(max(FEWEST_NEIGHBOURS, round(NEIGHBOURS * order.size)), order.size))
        squares = (self.fitted.values - self.fitted.left_out)[order] ** 2
        local = np.convolve(squares, window, "same") / np.convolve(np.ones(order.size), window, "same")
        return np.asarray(BAND * np.sqrt(np.interp(self.values, self.left_out[order], local)))

    def spread(self) -> Spread:
        sampled, fitted, folds = spread_of(self.values), self.fitted, self.without_each
        missed = fitted.values.std() * np.sqrt(fitted.unexplained)
        scatter, sd = 2 * missed / np.sqrt(fitted.values.size), self.values.std()
        mean = max(scatter, float(jackknife_reach(folds.mean(axis=1))))
        # The residual's variance is missing from the surrogate's, or else is what overfitting added to it.
        wider = np.hypot(max(scatter, float(jackknife_reach(folds.std(axis=1)))), np.hypot(sd, missed) - sd)
        within = np.clip(self.values, *fitted.extent)
        mean = np.hypot(mean, fitted.distrust * np.abs(self.values - within).mean())
        wider = np.hypot(wider, fitted.distrust * (sd - within.std()))
        reaches = {"mean": (mean, mean), "sd": (min(wider, sd), wider)}
        for name, level in PERCENTILES.items():
            low, value, high = (np.quantile(self.values + side * self.errors, level) for side in (-1, 0, 1))
            scatter = float(jackknife_reach(np.quantile(folds, level, axis=1)))
            reaches[name] = np.hypot(value - low, scatter), np.hypot(high - value, scatter)
        intervals = {name: _further(sampled.intervals[name], *reach) for name, reach in reaches.items()}
        return sampled.model_copy(update={"intervals": intervals})


def narrower(predicted: Spread, direct: Spread) -> Spread:
    """Each statistic from whichever knows it better. At a jump, the true cases alone may."""
    intervals = {name: min(found, direct.intervals[name], key=width) for name, found in predicted.intervals.items()}
    shape = predicted if any(intervals[name] is predicted.intervals[name] for name in PERCENTILES) else direct
    return shape.model_copy(update={name: found.value for name, found in intervals.items()} | {"intervals": intervals})


def chance(
    event: Sequence[Condition],
    predictions: Mapping[str, Prediction],
    sample: Values,
    cases: Values,
    seen: NDArray[np.bool_],
) -> Estimate:
    """`sample` holds the inputs where the predictions are, and `cases` those of the true cases."""
    known = {**sample, **{name: one.values for name, one in predictions.items()}}
    counts = holds(event, known).reshape(FEWEST_BLOCKS, -1).sum(axis=1)
    sampled = probability(counts.astype(float), BLOCK)

    def shifted(condition: Condition, side: int) -> NDArray[np.bool_]:
        """Whether it holds with its two sides moved apart by their errors, one way or the other."""
        ways = {condition.name: side, condition.bound: -side}
        moved = {name: np.add(one.values, ways[name] * one.errors) for name, one in predictions.items() if name in ways}
        return holds([condition], {**known, **moved})

    both = np.array([[shifted(condition, side) for side in (-1, 1)] for condition in event])
    surely, possibly = both.all(axis=1).all(axis=0).mean(), both.any(axis=1).all(axis=0).mean()
    foretold = holds(event, {**cases, **{name: one.left_out for name, one in predictions.items()}})[: seen.size]
    first = {name: value[:BLOCK] if isinstance(value, np.ndarray) else value for name, value in sample.items()}
    folds = holds(event, {**first, **{name: one.without_each for name, one in predictions.items()}})
    scatter = float(jackknife_reach(folds.mean(axis=1))) if predictions else 0.0
    below = max(sampled.value - surely, (foretold & ~seen).mean())
    above = max(possibly - sampled.value, (seen & ~foretold).mean())
    found = _further(sampled, np.hypot(below, scatter), np.hypot(above, scatter))
    low, high = max(found.low or 0, 0), min(found.high or 0, 1)
    if predictions and (seen.all() or not seen.any()):
        # No case lies across the limit, so the surrogate is untested there.
        direct = proportion(seen.sum(), seen.size)
        low, high = min(low, direct.low or 0), max(high, direct.high or 0)
    return Estimate(value=sampled.value, low=low, high=high)
