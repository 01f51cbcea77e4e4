"""The cases that a Bayesian search has evaluated."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from thermoq.models.batch import Floats
from thermoq.optim.conditions import Bools
from thermoq.optim.population import Population, join

TWIN_STEP = 1e-8
"""The store answers a repeated case, so noise shows only between two cases that are this far apart."""
NOISE = 1e-4
"""Twins whose outputs differ by more than this share of the interquartile range come from a noisy model."""


@dataclass(frozen=True)
class Evidence:
    points: Floats
    """The design of each case."""
    cases: dict[str, Floats]
    """The inputs that vary."""
    outputs: dict[str, Floats]
    """Those that the problem reads, NaN where a case failed."""
    designs: Population | None
    """How good each design proved. None with statistics, which one case cannot give."""

    def __len__(self) -> int:
        return len(self.points)

    def __add__(self, more: "Evidence") -> "Evidence":
        return Evidence(
            np.vstack([self.points, more.points]),
            {name: np.append(column, more.cases[name]) for name, column in self.cases.items()},
            {name: np.append(column, more.outputs[name]) for name, column in self.outputs.items()},
            join([self.designs, more.designs]) if self.designs and more.designs else None,
        )

    @cached_property
    def defined(self) -> Bools:
        return np.asarray(np.isfinite(list(self.outputs.values())).all(axis=0))

    @cached_property
    def twins(self) -> tuple[int, int] | None:
        rows = np.flatnonzero(self.defined)
        pairs = np.argwhere(np.triu(cdist(self.points[rows], self.points[rows], "chebyshev") < 2 * TWIN_STEP, 1))
        return tuple(rows[pairs[pairs[:, 1].argmin()]]) if self.designs and len(pairs) else None

    @cached_property
    def noisy(self) -> bool:
        if self.twins is None:
            return False
        # Judged by the cases up to the twin, so that later ones cannot change the verdict.
        first, second = self.twins
        table = np.array(list(self.outputs.values()))[:, : second + 1]
        spreads = np.ptp(np.nanquantile(table, (0.25, 0.75), axis=1), axis=0)
        return bool((abs(table[:, first] - table[:, second]) > NOISE * spreads + 1e-6 * abs(table[:, first])).any())
