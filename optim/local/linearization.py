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


class Linearization(NamedTuple):
    design: Population
    gradient: Floats
    jacobian: Floats
    """A row for each constraint."""


def linearize(subproblem: Subproblem, point: Floats, zoom: Floats | float = 1.0) -> Linearization:
    """From one batch: central differences where cases are plentiful, and forward ones elsewhere."""
    scorer, free, batches = subproblem.scorer, subproblem.space.continuous, []

    def figures(places: Floats) -> Floats:
        points = np.repeat(point[None], len(places), axis=0)
        points[:, free] = places
        batches.append(subproblem.score(points))
        return np.concatenate([batches[-1].costs[:, :1], batches[-1].constraint_values], axis=1)

    step = SAMPLED_STEP if scorer.sample else CENTRAL_STEP if scorer.plentiful else FORWARD_STEP
    derivatives = jacobian(figures, point[free], step * zoom, central=scorer.plentiful)
    return Linearization(batches[0][:1], derivatives[0], derivatives[1:])
