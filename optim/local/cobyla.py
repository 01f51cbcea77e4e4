"""The opening of a search that cannot afford to polish many settings of its discrete inputs."""

import numpy as np
from scipy.optimize import Bounds, NonlinearConstraint, minimize

from thermoq.models.batch import Floats
from thermoq.optim.population import Population
from thermoq.optim.subproblem import Subproblem

FIRST_RADIUS, LAST_RADIUS = 0.25, 0.003
"""Of its steps, in the unit cube. Below the last, SLSQP gains more from each evaluation."""
UNDEFINED = 10.0
"""The scaled cost and constraint values of an undefined design."""


def cobyla(subproblem: Subproblem, start: Population) -> None:
    """SciPy's COBYLA, which takes one design a step, over all the inputs that have an order.

    Its steps are long, so it can treat a discrete input as continuous. It ends where they grow short.
    """
    space = subproblem.space
    free = np.flatnonzero([axis.ordered and axis.count != 1 for axis in space.axes])
    if not (start.defined and free.size):
        return

    def figures(place: Floats) -> Floats:
        point = start.point.copy()
        point[free] = place
        designs = subproblem.score(point[None])
        row = np.append((designs.cost - start.cost) / subproblem.cost_scale, designs.constraint_values[0])
        # A linear model cannot follow figures that span decades.
        return np.asarray(np.arcsinh(np.nan_to_num(row, nan=UNDEFINED)))

    least = np.where(subproblem.equalities, 0.0, -np.inf)
    minimize(
        lambda place: figures(place)[0],
        start.point[free],
        method="COBYLA",
        bounds=Bounds(0.0, 1.0),
        constraints=[NonlinearConstraint(lambda place: figures(place)[1:], least, 0.0)] * bool(len(least)),
        options={"rhobeg": FIRST_RADIUS, "tol": LAST_RADIUS},
    )
