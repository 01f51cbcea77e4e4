"""A mixture of normal distributions that covers the regions of failure, to draw an importance sample from."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from thermoq.models.batch import Floats

MOST_CLUSTERS = 128
SPLITS = 6
SAME_REGION = 0.6
"""Two chains are in one region if the cosine between their means is above this."""
FARTHEST_CENTRE = 6.0
"""No region that matters lies farther out, so any more of a mean's length is noise."""
TOO_WIDE = 1.4
"""Within one convex region no variance exceeds 1. So a cluster with more than this spans several, and is split."""
FEWEST_TO_SPLIT = 8
LLOYD_STEPS = 4
WHOLE_SHARE = 0.1
"""Of the draws, for one component over all the clusters. It suits a region that surrounds the origin."""
EVEN_SHARE = 0.3
"""Of the draws, shared equally among the clusters."""
NARROW, WIDENING = 0.5, 1.5
"""A cluster with a variance below the first gets a second component, with that variance times the second."""
PROBING = 400.0
"""A very narrow one gets a third, this much wider, in case it is narrow only because its chains were stuck."""
KEPT_SHARE = 0.15
"""When the shares are fitted to a sample, each keeps this much of what it had."""
NEGLIGIBLE_SHARE = 5e-5
ROWS_AT_ONCE = 8192


@dataclass(frozen=True)
class Component:
    share: float
    mean: Floats
    axes: Floats
    """(dimensions, some), orthonormal."""
    variances: Floats
    """Along the axes."""
    elsewhere: float = 1.0
    """The variance in all other directions."""

    @classmethod
    def round(cls, dimensions: int, width: float) -> "Component":
        return cls(1.0, np.zeros(dimensions), np.zeros((dimensions, 0)), np.zeros(0), width**2)

    def place(self, normals: Floats) -> Floats:
        stretch = np.sqrt(self.variances) - math.sqrt(self.elsewhere)
        return np.asarray(self.mean + math.sqrt(self.elsewhere) * normals + normals @ self.axes * stretch @ self.axes.T)

    def log_density(self, points: Floats, squares: Floats) -> Floats:
        """Times its share, and without the constant that all normal densities have."""
        along = points @ self.axes - self.mean @ self.axes
        distance = (squares - 2 * points @ self.mean + self.mean @ self.mean) / self.elsewhere
        distance += along**2 @ (1 / self.variances - 1 / self.elsewhere)
        volume = len(self.mean) * math.log(self.elsewhere) + np.log(self.variances / self.elsewhere).sum()
        return np.asarray(math.log(self.share) - (distance + volume) / 2)


@dataclass(frozen=True)
class Mixture:
    components: tuple[Component, ...]

    @classmethod
    def of(cls, parts: Iterable[tuple[float, "Mixture"]]) -> "Mixture":
        """Of mixtures, each with its share."""
        return cls(tuple(replace(c, share=share * c.share) for share, part in parts for c in part.components))

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        counts = random.multinomial(count, [component.share for component in self.components])
        pairs = zip(self.components, counts, strict=True)
        return np.concatenate([c.place(random.standard_normal((n, len(c.mean)))) for c, n in pairs])

    def weights(self, points: Floats) -> Floats:
        """The standard normal density over the mixture's."""
        parts = np.split(points, range(ROWS_AT_ONCE, len(points), ROWS_AT_ONCE))
        return np.concatenate([np.exp(-np.logaddexp.reduce(self._log_ratios(part))) for part in parts])

    def reshared(self, points: Floats, weights: Floats) -> "Mixture":
        """With the shares that suit these weighted points, by expectation-maximisation."""
        before = np.array([component.share for component in self.components])
        ratios, shares = special.softmax(self._log_ratios(points), axis=0) / before[:, None], before
        for _ in range(LLOYD_STEPS):
            shares = shares * (ratios @ (weights / (shares @ ratios))) / weights.sum()
            shares = (1 - KEPT_SHARE) * shares + KEPT_SHARE * before
        kept = np.flatnonzero(shares > NEGLIGIBLE_SHARE)
        return Mixture(tuple(replace(self.components[k], share=shares[k] / shares[kept].sum()) for k in kept))

    def _log_ratios(self, points: Floats) -> Floats:
        squares = np.einsum("ij,ij->i", points, points)
        return np.array([component.log_density(points, squares) + squares / 2 for component in self.components])


def region_centres(chains: Floats) -> tuple[Floats, float]:
    """One for each group of chains that lie in one direction, and the share of chains that are in none with another.

    `chains` is (states, chains, dimensions).
    """
    means = chains.mean(axis=0)
    # Noise lengthens each mean, but is not shared by a chain's two halves.
    early, late = (half.mean(axis=0) for half in np.array_split(chains, 2))
    lengths = np.sqrt(np.clip(np.einsum("ij,ij->i", early, late), 1, FARTHEST_CENTRE**2))
    alike = means @ means.T > SAME_REGION * np.outer(lengths, lengths)
    np.fill_diagonal(alike, True)
    centres: list[Floats] = []
    left = np.ones(len(means), bool)
    while left.any() and len(centres) < MOST_CLUSTERS:
        group = left & alike[np.argmax(left * alike[:, left].sum(axis=1))]
        centres.append(means[group].mean(axis=0))
        left &= ~group
    return np.array(centres), float(np.mean(alike.sum(axis=1) == 1))


class Fit(NamedTuple):
    mixture: Mixture
    centres: Floats
    """Of its clusters. The next fit may start from them."""
    unsettled: float = 0.0
    """The share of the points that are in clusters whose weights had to be evened out."""


def fit_mixture(points: Floats, weights: Floats, *, independent: float = 1.0, centres: Floats | None = None) -> Fit:
    """To weighted failing points. `independent` is what one is worth beside an independent draw."""
    weights = np.maximum(weights / weights.sum(), 1e-100)
    evened, unsettled = weights.copy(), 0.0
    for rows in [] if centres is None else _nearest(points, centres):
        power = _tempering(weights[rows], points.shape[1])
        evened[rows] = weights[rows].sum() * special.softmax(power * np.log(weights[rows]))
        unsettled += (power < 1) * len(rows) / len(points)
    clusters = _clusters(points, evened, independent, centres)
    # A minor region gets more than its due, since one that is poorly covered seems more minor than it is.
    shares = np.sqrt([evened[rows].sum() for rows in clusters])
    shares = (1 - EVEN_SHARE) * shares / shares.sum() + EVEN_SHARE / len(shares)
    parts = (_covering(points[rows], evened[rows], independent) for rows in clusters)
    mixture = Mixture.of(zip(shares, parts, strict=True))
    if len(clusters) > 1:
        whole = weights ** _tempering(weights, points.shape[1])
        mixture = Mixture.of([(1 - WHOLE_SHARE, mixture), (WHOLE_SHARE, _covering(points, whole, independent))])
    return Fit(mixture, _centres(points, evened, clusters), unsettled)


def _tempering(weights: Floats, dimensions: int) -> float:
    """The power of the weights that leaves enough effective points to place a mean."""
    enough, power = min(2 * dimensions + FEWEST_TO_SPLIT, len(weights) / 3), 1.0
    while np.square(special.softmax(power * np.log(weights))).sum() * enough > 1:
        power *= 0.8
    return power


def _centres(points: Floats, weights: Floats, clusters: list[NDArray[np.intp]]) -> Floats:
    return np.array([weights[rows] @ points[rows] / weights[rows].sum() for rows in clusters])


def _nearest(points: Floats, centres: Floats) -> list[NDArray[np.intp]]:
    labels = np.argmax(points @ centres.T - (centres**2).sum(axis=1) / 2, axis=1)
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]


def _moments(points: Floats, weights: Floats, independent: float) -> tuple[float, Floats, Floats, Floats]:
    """The effective number of points, their mean, and their principal variances and axes, the widest last."""
    weights = weights / weights.sum()
    mean = weights @ points
    variances, axes = np.linalg.eigh((points - mean).T * weights @ (points - mean))
    return max(independent / float(weights @ weights), 1.0), mean, variances, axes


def _noise_band(dimensions: int, count: float) -> tuple[float, float]:
    """Between these lie the principal variances of so many standard normal points (Marchenko and Pastur)."""
    ratio = math.sqrt(dimensions / count)
    return (1 - ratio) ** 2 if ratio < 1 else -math.inf, (1 + ratio) ** 2


def _clusters(points: Floats, weights: Floats, independent: float, centres: Floats | None) -> list[NDArray[np.intp]]:
    """Halve each cluster that is too wide across its widest axis, let k-means settle them, and repeat."""
    clusters = [np.arange(len(points))] if centres is None else _nearest(points, centres)
    for _ in range(SPLITS):
        halves: list[NDArray[np.intp]] = []
        for place, rows in enumerate(clusters):
            count, mean, variances, axes = _moments(points[rows], weights[rows], independent)
            wide = variances[-1] > TOO_WIDE * _noise_band(len(mean), count)[1]
            if wide and count >= FEWEST_TO_SPLIT and len(halves) + len(clusters) - place < MOST_CLUSTERS:
                beyond = (points[rows] - mean) @ axes[:, -1] > 0
                halves += [rows[beyond], rows[~beyond]]
            else:
                halves.append(rows)
        if len(halves) == len(clusters):
            break
        clusters = halves
        for _ in range(LLOYD_STEPS):
            clusters = _nearest(points, _centres(points, weights, clusters))
    return clusters


def _covering(points: Floats, weights: Floats, independent: float) -> Mixture:
    """For one cluster. What sampling noise could explain is left standard, since in many dimensions it adds up."""
    count, mean, variances, axes = _moments(points, weights, independent)
    mean = mean * np.maximum(1 - math.log(len(mean)) / count / np.maximum(mean**2, 1e-300), 0) ** 0.5
    least, most = _noise_band(len(mean), count)
    wide, narrow = variances > most * max(np.median(variances), 1), variances < NARROW * least
    others = variances[~wide & ~narrow]
    elsewhere = max(float(others.mean()), 1.0) if others.size else 1.0
    # Never narrower than the true density, which keeps the weights bounded in the region's far parts.
    safe = Component(1.0, mean, axes[:, wide], variances[wide], elsewhere)
    if not narrow.any():
        return Mixture((safe,))
    kept = wide | narrow
    centre = weights @ points / weights.sum()
    centre = mean + axes[:, narrow] @ ((centre - mean) @ axes[:, narrow])
    components = [safe]
    for widening in (WIDENING, PROBING) if variances[0] * PROBING < 1 else (WIDENING,):
        close = np.where(narrow, np.clip(widening * variances, 1e-20, 1), variances)
        components.append(Component(1.0, centre, axes[:, kept], close[kept], elsewhere))
    return Mixture(tuple(replace(component, share=1 / len(components)) for component in components))
