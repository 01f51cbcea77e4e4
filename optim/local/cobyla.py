"""The opening of a search that can afford few slopes."""

import numpy as np
from scipy.optimize import Bounds, NonlinearConstraint, minimize

from thermoq.models.batch import Floats
from thermoq.optim.aim import Aim
from thermoq.optim.population import Scores


def sprint(aim: Aim, start: Scores) -> None:
    """SciPy's COBYLA, which takes one design a step, over all the inputs that have an order.

    Its steps are long, so it can treat a discrete input as continuous. It ends where they grow short.
    """
    space = aim.space
    free = np.flatnonzero([axis.ordered and axis.count != 1 for axis in space.axes])
    if not (start.defined and free.size):
        return

    def figures(place: Floats) -> Floats:
        point = start.point.copy()
        point[free] = place
        scores = aim.assess(point[None])
        row = np.append((scores.cost - start.cost) / aim.cost_scale, scores.excess[0])
        # A linear model cannot follow figures that span decades.
        return np.asarray(np.arcsinh(np.nan_to_num(row, nan=10.0)))

    least = np.where(aim.equal, 0.0, -np.inf)
    minimize(
        lambda place: figures(place)[0],
        start.point[free],
        method="COBYLA",
        bounds=Bounds(0.0, 1.0),
        constraints=[NonlinearConstraint(lambda place: figures(place)[1:], least, 0.0)] * bool(len(least)),
        options={"rhobeg": 0.25, "tol": 0.003},
    )
