"""The plausible ranges of a model's assumed inputs, in SI."""

from collections.abc import Mapping

import numpy as np

from thermoq.models.batch import Floats, Values
from thermoq.models.declaration import Input
from thermoq.models.model import Model


def plausible_range(declared: Input, default: float) -> tuple[float, float]:
    """The ends where the input's default is this one, cut to its valid range."""
    assert declared.plausible
    typed = declared.plausible.low, declared.plausible.high
    if declared.plausible.relative:
        ends = sorted(default * float(factor) for factor in typed)
    else:
        ends = [declared.read(end) if isinstance(end, str) else float(end) for end in typed]
    return max(ends[0], declared.bounds[0]), min(ends[1], declared.bounds[1])


def scaled_defaults(model: Model, values: Values, factors: Mapping[str, Floats]) -> dict[str, Floats]:
    """Each of these inputs at a factor on the default that follows the choices in `values`."""
    defaults = model.complete(values) if factors else {}
    return {name: np.clip(defaults[name] * factor, *model.inputs[name].bounds) for name, factor in factors.items()}
