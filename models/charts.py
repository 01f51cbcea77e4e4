"""Pictures that a model draws of one case, as data. The report plots them without knowing the model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

from thermoq.models.batch import Floats
from thermoq.models.declaration import Quantity


@dataclass(frozen=True)
class Lines:
    """Curves against one variable, in SI."""

    title: str
    x_name: str
    x_quantity: Quantity
    x: Floats
    y_name: str
    y_quantity: Quantity
    curves: Mapping[str, Floats]
    note: str = ""


@dataclass(frozen=True)
class Bars:
    """Stacked bars, in SI: `bars[bar][part]`."""

    title: str
    name: str
    quantity: Quantity
    bars: Mapping[str, Mapping[str, float]]
    note: str = ""


class Vary(Protocol):
    def __call__(self, **changes: float | str | Floats | None) -> dict[str, Floats]:
        """Every input and output, as columns, of the case in hand with these changes.

        A choice may be given by name. None puts an input back to its default.
        """


Chart = Lines | Bars
ChartMaker = Callable[[Vary], list[Chart]]
