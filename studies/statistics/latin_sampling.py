"""Latin hypercube samples, and total Sobol indices from them.

Each input has a random stream of its own, keyed by its name. Two models that share an input so draw it together.
"""

from collections.abc import Callable, Sequence

import numpy as np

from thermoq.models.batch import Floats
from thermoq.studies.statistics.joint_distribution import seeded

GOLDEN = (5**0.5 - 1) / 2


def latin_hypercube(names: Sequence[str], size: int, seed: int) -> Floats:
    """A row for each name: the middles of `size` equal strata of the unit interval, shuffled."""
    rows = [seeded(seed, f"latin {name}", size).permutation(size) for name in names]
    return np.asarray((np.array(rows, float).reshape(len(names), size) + 0.5) / size)


def total_variances(
    function: Callable[[Floats], Floats], points: Floats, factors: Sequence[Sequence[int]], seed: int
) -> Floats:
    """The variance that each factor has a part in (Jansen, 1999): a row for each factor, a column for each output.

    `function` maps points of the unit cube, in columns, to a row for each output. `points` is a Latin hypercube, and a
    factor lists its rows. An input's two values form a golden-ratio lattice, which leaves far less noise than chance
    pairs would. A pair with an undefined output is left out.
    """
    size = points.shape[1]
    shifts = seeded(seed, "lattice", size).random((len(points), 1))
    others = (np.floor((points * size * GOLDEN + shifts) % 1 * size) + 0.5) / size
    mixed = np.repeat(points[:, None], 1 + len(factors), axis=1)
    for place, rows in enumerate(factors, 1):
        mixed[rows, place] = others[rows]
    values = function(mixed.reshape(len(points), -1)).reshape(-1, 1 + len(factors), size)
    squares = (values[:, 1:] - values[:, :1]) ** 2
    pairs = np.maximum(np.isfinite(squares).sum(axis=2), 1)
    return np.asarray(np.nansum(squares, axis=2) / pairs / 2).T
