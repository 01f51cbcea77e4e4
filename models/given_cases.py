"""Cases that the user already has, in place of a model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from thermoq.models.batch import Floats
from thermoq.models.formulas.extension import NoEngine


@dataclass(frozen=True, eq=False)
class GivenCases(NoEngine):
    """The engine of a study that has no model, and so can compute no case."""

    columns: Mapping[str, Floats]
    """In SI, NaN at a gap."""
    lines: Sequence[int]
