"""What a table of cases shows of its inputs: their distributions, whether they depend on each other, and their effects.

The effects are SALib's measures for given data (Plischke, Borgonovo and Smith, 2013). Its `analyze` reseeds NumPy's
global generator and differs between releases, so its two estimators are called directly.
"""

import warnings
from collections.abc import Collection, Mapping
from itertools import combinations

import numpy as np
from scipy import special

from thermoq.models.batch import Floats
from thermoq.results.records.record import Estimate
from thermoq.studies.statistics.distributions import Distribution, Listed, uniform
from thermoq.studies.statistics.intervals import jackknife

FALSE_ALARM = 0.002
"""The chance that each of the three tests calls independent columns dependent."""
LEAST_CORRELATION = 0.1
"""A weaker one moves an index by about a hundredth, however surely a long table shows it."""
CHOICES_TESTED = 3
KOLMOGOROV = 1.63
"""Random values stray from their distribution by more than this, over the root of their number, once in 100."""
ROWS_A_LEVEL = 4
MOST_CLASSES = 48
BLOCKS = 16
DENSITY_POINTS = 100
SHUFFLES = 5


def distribution_of(values: Floats) -> Distribution:
    """Uniform if the column may well be, as that of a designed experiment is. Otherwise its own values."""
    gap, size = np.ptp(values) / max(values.size - 1, 1), values.size
    if np.unique(values).size > size / ROWS_A_LEVEL and _unevenness(values) < KOLMOGOROV / np.sqrt(size):
        return uniform(values.min() - gap / 2, values.max() + gap / 2)
    return Listed.of(values)


def _unevenness(values: Floats) -> float:
    return float(np.abs((np.sort(values) - values.min()) / np.ptp(values) - np.linspace(0, 1, values.size)).max())


def is_designed(values: Floats) -> bool:
    """Whether the column is more even than chance would make it, so that its distribution is not in doubt."""
    counts = np.unique(values, return_counts=True)[1]
    if counts.size <= values.size / ROWS_A_LEVEL:
        return bool(np.ptp(counts) <= 1)
    return bool(_unevenness(values) < np.log2(values.size) / (2 * values.size))


def _scores(values: Floats, *, is_choice: bool) -> Floats:
    """Rows of unit length: the ranks and their square, or the commonest choices."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    if is_choice or counts.size == 2:
        commonest = np.argsort(-counts, kind="stable")[: min(CHOICES_TESTED, counts.size - 1)]
        rows = np.equal.outer(commonest, places).astype(float)
    else:
        ranks = ((np.cumsum(counts) - counts / 2) / values.size)[places] - 0.5
        rows = np.array([ranks, ranks**2])
    return np.asarray(np.linalg.qr((rows - rows.mean(axis=1, keepdims=True)).T)[0].T)


def dependent_columns(columns: Mapping[str, Floats], choices: Collection[str]) -> list[str]:
    """Those that follow another column, in a line or a curve, or that follow several together."""
    scores = {name: _scores(values, is_choice=name in choices) for name, values in columns.items()}
    size, pairs, found = len(next(iter(columns.values()))), list(combinations(scores, 2)), set()

    def critical(tests: int) -> float:
        t = special.stdtrit(size - 2, 1 - FALSE_ALARM / (2 * tests))
        return float(max(t / np.sqrt(size - 2 + t**2), LEAST_CORRELATION))

    for one, other in pairs:
        correlations = np.abs(scores[one] @ scores[other].T)
        if correlations[0, 0] > critical(len(pairs)) or correlations.max() > critical(correlations.size * len(pairs)):
            found |= {one, other}
    for name in scores if len(scores) > 2 and not found else ():
        others = np.vstack([rows for other, rows in scores.items() if other != name]).T
        if (freedom := size - 1 - others.shape[1]) > 1:
            explained = min(((others @ np.linalg.lstsq(others, scores[name][0])[0]) ** 2).sum(), 1)
            chance = special.betainc(freedom / 2, others.shape[1] / 2, 1 - explained)
            if chance < FALSE_ALARM / len(scores) and explained > len(scores) * LEAST_CORRELATION**2:
                found.add(name)
    return [name for name in columns if name in found]


def _classes(x: Floats, most: int) -> Floats:
    """The ranks at which classes of about equal size end. Equal values share a class."""
    ordered, levels = np.sort(x), np.unique(x)
    lasts = levels if levels.size <= most else ordered[np.linspace(0, x.size, most + 1).astype(int)[1:] - 1]
    return np.append(0.0, np.unique(np.searchsorted(ordered, lasts, "right")))


def _class_count(x: Floats, *, is_choice: bool) -> int:
    return x.size if is_choice else int(np.clip(np.sqrt(x.size), 2, MOST_CLASSES))


def first_order(x: Floats, y: Floats, *, is_choice: bool) -> Estimate:
    """The share of the variance of y that knowing x removes. The rows must be in random order."""
    from SALib.analyze.delta import sobol_first

    def unbiased(x: Floats, y: Floats, most: int) -> float:
        """Less what so many class means would explain by chance."""
        ends = _classes(x, most)
        return float(1 - (1 - sobol_first(y, x, ends)) * (x.size - 1) / max(x.size - (ends.size - 1), 1))

    most = _class_count(x, is_choice=is_choice)
    value, blocks = unbiased(x, y, most), np.array_split(np.arange(x.size), min(BLOCKS, x.size))
    below, above = jackknife(np.array([unbiased(np.delete(x, rows), np.delete(y, rows), most) for rows in blocks]))
    # A class hides the change within it. Classes twice as wide show how much that is.
    hidden = max(value - unbiased(x, y, most // 2 or 1), 0) if np.unique(x).size > most else 0
    low, value, high = np.clip([value - below, value, max(value, 0) + above + hidden], 0, 1).tolist()
    return Estimate(value=value, low=low, high=high)


def delta(x: Floats, y: Floats, *, is_choice: bool) -> float:
    """Borgonovo's δ: how far knowing x moves the whole density of y, from 0 to 1. Chance alone gives it some size."""
    from SALib.analyze.delta import calc_delta

    # δ is the same for any monotonic function of y, and normal scores suit the density estimate best.
    _, places, counts = np.unique(y, return_inverse=True, return_counts=True)
    scores = special.ndtri((np.cumsum(counts) - counts / 2) / y.size)[places]
    grid = np.linspace(scores.min() - 1, scores.max() + 1, DENSITY_POINTS)
    with warnings.catch_warnings(action="ignore"):
        return float(calc_delta(scores, grid, x, _classes(x, x.size if is_choice else round(x.size ** (1 / 3)))))


def delta_by_chance(y: Floats, rng: np.random.Generator) -> float:
    """The δ of an input that has no effect."""
    return max(delta(rng.random(y.size), y, is_choice=False) for _ in range(SHUFFLES))
