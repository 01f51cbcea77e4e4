"""The gradient of the cost and the Jacobian of the constraints, along the continuous inputs."""

from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.numerics.finite_differences import jacobian
from thermoq.optim.population import Population
from thermoq.optim.subproblem import Subproblem

# Steps, as fractions of each range.
CENTRAL_STEP = 1e-6
FORWARD_STEP = 2e-7
SAMPLED_STEP = 1e-4
"""Long enough to step over the small kinks where two samples change places."""
LONGEST_STEP, SHORTEST_SHARE = 0.02, 0.01
"""For a rounded model. Its step is shorter, down to this share, for an input that is small beside its range."""
OWN_SIZES = 5
"""An input is small if its range is more than so many times its value."""
BEND = 0.3
"""The share of a range over which a slope is taken to change by its own size."""


class Linearization(NamedTuple):
    design: Population
    gradient: Floats
    jacobian: Floats
    """A row for each constraint."""


def linearize(subproblem: Subproblem, point: Floats, zoom: Floats | float = 1.0) -> Linearization:
    """From one batch: central differences where cases are plentiful or rounded, and forward ones elsewhere."""
    scorer, free, batches = subproblem.scorer, subproblem.space.continuous, []

    def figures(places: Floats) -> Floats:
        points = np.repeat(point[None], len(places), axis=0)
        points[:, free] = places
        batches.append(subproblem.score(points))
        return np.concatenate([batches[-1].costs[:, :1], batches[-1].constraint_values], axis=1)

    step = SAMPLED_STEP if scorer.sample else CENTRAL_STEP if scorer.plentiful else FORWARD_STEP
    steps = step * zoom
    if scorer.rounding:  # The cube root balances rounding against curvature.
        own_size = (OWN_SIZES * subproblem.space.magnitudes(point)).clip(SHORTEST_SHARE, 1.0)
        steps = min(BEND * scorer.rounding.share ** (1 / 3), LONGEST_STEP) * own_size
    derivatives = jacobian(figures, point[free], steps, central=scorer.plentiful or bool(scorer.rounding))
    return Linearization(batches[0][:1], derivatives[0], derivatives[1:])
