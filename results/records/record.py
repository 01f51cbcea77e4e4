"""What all parts of a result are made of. Numbers are in SI; an undefined one is None."""

import math
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict


def _finite_or_none(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None


Number = Annotated[float | None, AfterValidator(_finite_or_none)]
Setting = int | float | str
"""An input's value: a whole number, a quantity, or a choice by name."""


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=True, defer_build=True)


class Estimate(Record):
    """A number with its 95 % interval. An interval that cannot be given has None for its ends."""

    value: float
    low: Number
    high: Number


class Display(Record):
    """How people read a quantity: its SI value is `factor` times the value in `unit`, plus `offset`."""

    unit: str
    factor: float = 1.0
    offset: float = 0.0
    meaning: str = ""
    words: str = ""
    """What a sentence calls it. If empty, its name serves."""


class Scope(Record):
    """The inputs that a sensitivity study varied. It held all others."""

    design: list[str] = []
    """Evenly over their ranges."""
    uncertain: list[str] = []
    """By their distributions."""


class Histogram(Record):
    edges: list[float]
    shares: list[float]
    """The share of the defined samples in each bin."""
