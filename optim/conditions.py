"""Whether cases meet conditions. Searches, sweeps and propagation all judge them here."""

import operator
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats
from thermoq.optim.problem import Condition

Bools = NDArray[np.bool_]

_COMPARE = {"<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt, "==": operator.eq}


def holds(conditions: Sequence[Condition], columns: Mapping[str, float | Floats]) -> Bools:
    """For each case, whether all the conditions hold. NaN meets nothing, and `==` is exact.

    The result has the shape of all the columns together, also when a condition names only fixed values.
    """
    met = np.ones(np.broadcast_shapes((1,), *{np.shape(column) for column in columns.values()}), dtype=bool)
    for condition in conditions:
        bound = columns[condition.bound] if isinstance(condition.bound, str) else condition.bound
        met &= _COMPARE[condition.relation](columns[condition.name], bound)
    return met
