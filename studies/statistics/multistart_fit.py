"""The search for the lowest sum of squares in the whole unit cube, and how sure it can be of having found it."""

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.studies.statistics.fitted_ranges import FittedRanges
from thermoq.studies.statistics.joint_distribution import unit_block
from thermoq.studies.statistics.levenberg_marquardt import Descents, SumOfSquares, descend, misfit_of
from thermoq.studies.statistics.residual_analysis import follows_pattern

AGREEING = 3
"""A minimum is trusted once this many independent starts have ended in it."""
SCREENED = 4
"""Points are tried for each start, and the better ones kept."""
CLOSE_FIT = 6.0
"""A minimum rivals the best if its chi-square is higher by less than this: a likelihood ratio of 1 to 20."""
APART = 0.01
"""Ends that differ by less than this share of every range are one minimum."""
MOST_FINALISTS = 6


class Effort(NamedTuple):
    rounds: tuple[int, ...]
    """The number of fresh starts in each round. The search ends early once it is sure."""
    iterations: int
    enough: int
    """How many starts must agree before it ends early. Where few do, a narrow minimum is easily missed."""


THOROUGH = Effort((32, 64, 128, 128, 256, 256), 80, 6)
FRUGAL = Effort((4, 4, 8, 16, 32), 40, AGREEING)


class Found(NamedTuple):
    finalists: Floats
    """Distinct minima that fit about as well as the best, not yet polished."""
    starts: int
    agreeing: int
    """How many independent starts ended as low as the best."""


@dataclass(frozen=True)
class Multistart:
    squares: SumOfSquares
    ranges: FittedRanges
    effort: Effort
    rng: np.random.Generator

    def search(self, first: Floats) -> Found:
        """`first` are the points to screen for the first round, from `scatter`. One at least has a solution."""
        fresh = ends = self._descend(self._screen(first))
        rows, record = self.squares.residuals(first[:1]).shape[1], np.inf
        for count in (*self.effort.rounds[1:], 0):
            best, lowest = ends.points[ends.misfits.argmin()], float(ends.misfits.min())
            level = lowest + margin(self.squares, lowest, rows)
            agreeing = int((fresh.misfits <= level).sum())
            share = agreeing / np.isfinite(fresh.misfits).sum()
            # A pattern in the residuals is the mark of a false minimum, however many starts it draws.
            patterned = follows_pattern(self.squares.residuals(best[None])[0], 1e-6 * self.squares.spread)
            easy = share > 0.7 and not (patterned and self.effort is THOROUGH and record > level)
            if not count or (agreeing >= self.effort.enough and (easy or (record <= level and not patterned))):
                break
            record = lowest
            more = self._descend(self._screen(scatter(self.ranges, count, self.rng)))
            fresh, ends = _joined(fresh, more), _joined(ends, more, self._descend(self._hops(best, count // 2)))
        ends = _joined(ends, self._descend(self._exchanges(best)))
        agreeing *= bool(ends.misfits.min() + margin(self.squares, lowest, rows) >= lowest)
        return Found(self._finalists(ends, rows), len(fresh.points), agreeing)

    def _screen(self, points: Floats) -> Floats:
        """The best few, and as many of the rest: the points that look best often lie on one plateau."""
        misfits = misfit_of(self.squares.residuals(points))
        half = len(points) // SCREENED // 2
        best = np.argsort(misfits, kind="stable")[:half]
        others = np.setdiff1d(np.flatnonzero(np.isfinite(misfits)), best)[:half]
        return points.take(np.concatenate([best, others]), axis=0)

    def _hops(self, best: Floats, count: int) -> Floats:
        """A false minimum often has most inputs right. Keep those, and draw about two anew."""
        anew = self.rng.random((count, len(best))) < 1.5 / len(best)
        anew[np.arange(count), np.arange(count) % len(best)] = True
        return np.where(anew, self.rng.random(anew.shape), best)

    def _exchanges(self, best: Floats) -> Floats:
        """The best with two values exchanged, where the ranges allow: like terms of a sum can change places."""
        values, exchanged = self.ranges.values(best), []
        for pair in map(list, combinations(range(len(best)), 2)):
            trial = values.copy()
            trial[pair] = values[pair[::-1]]
            if np.all((self.ranges.low <= trial) & (trial <= self.ranges.high)):
                exchanged.append(self.ranges.shares(trial))
        return np.reshape(exchanged[: self.effort.rounds[0]], (-1, len(best)))

    def _descend(self, starts: Floats) -> Descents:
        if not len(starts):
            return Descents(starts, np.empty(0), np.empty(0, bool))
        rough = self.squares.rough
        return descend(self.squares, starts, tolerance=1e-6, iterations=self.effort.iterations, central=rough)

    def _finalists(self, ends: Descents, rows: int) -> Floats:
        lowest = float(ends.misfits.min())
        level = lowest + margin(self.squares, lowest, rows)
        close = level + CLOSE_FIT * lowest / (rows - ends.points.shape[1])
        order = np.lexsort((off_centre(ends.points), np.maximum(ends.misfits, level)))
        kept: list[Floats] = []
        for point in ends.points[order[ends.misfits[order] <= close]]:
            if len(kept) < MOST_FINALISTS and all(np.abs(point - other).max() > APART for other in kept):
                kept.append(point)
        return np.array(kept)


def scatter(ranges: FittedRanges, starts: int, rng: np.random.Generator) -> Floats:
    """Points to screen for this many starts. Where a range holds zero, half of them crowd towards it."""
    points = unit_block(len(ranges.low), SCREENED * starts, rng).T
    zero = ranges.shares(np.clip(0.0, ranges.low, ranges.high))
    crowded = zero + (points - zero) * 10 ** (-4 * rng.random(points.shape))
    holds_zero = (ranges.low <= 0) & (ranges.high >= 0)
    return np.where(holds_zero & (np.arange(len(points)) % 2 == 1)[:, None], crowded, points)


def margin(squares: SumOfSquares, misfit: float, rows: int) -> float:
    """Misfits closer than this are equal: by a twentieth of a chi-square, by rounding, or as fits to exact data."""
    return float(0.05 * misfit / rows + 2 * squares.jitter(misfit, rows) + rows * (1e-8 * squares.spread) ** 2)


def off_centre(points: Floats) -> Floats:
    """Of fits that are equally good, the one nearest the middle of the ranges is the one that the user meant."""
    return np.asarray(((points - 0.5) ** 2).sum(axis=1))


def _joined(*parts: Descents) -> Descents:
    return Descents(*map(np.concatenate, zip(*parts, strict=True)))
