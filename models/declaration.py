"""What a model says once about its inputs and outputs. Commands, checks, docs and reports all read it here."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from thermoq.models.errors import InputError, suggest
from thermoq.models.units import Scale, read_quantity, read_unit, split_quantity

Typed = str | float
Origin = Literal["printed", "assumed", "model"]

PRINTED: Origin = "printed"
"""The default is in the source paper."""
ASSUMED: Origin = "assumed"
"""The paper is silent, and the default is our choice."""


@dataclass(frozen=True)
class Quantity:
    """What inputs and outputs share."""

    unit: str
    """The SI unit; "" for a plain number, "rad" for an angle, "USD" for money."""
    meaning: str = ""
    shown: str | None = None
    """The unit that people read it in, if that is not SI or, for an input, its default's."""
    difference: bool = False
    """A temperature or pressure difference: "4 °C" is 4 K."""
    may_be_difference: bool = False
    """Nobody has said whether it is one, so a unit that has an offset is ambiguous."""
    words: str = ""
    """What a sentence calls it, such as "liquid nitrogen", where its name with spaces will not do."""
    gas: str = ""
    """The gas, "nitrogen" or "air", that it is a mass, a flow or a price of: Nm³ and scf can then be read."""

    @cached_property
    def shown_unit(self) -> str:
        return self.unit if self.shown is None else self.shown

    @cached_property
    def scale(self) -> Scale:
        return read_unit(self.shown_unit, self.unit, difference=self.difference, gas=self.gas)

    def read(self, typed: object, *, spread: bool = False) -> float:
        """A typed value in SI. A `spread` (a step, a standard deviation) is a difference."""
        difference = spread or self.difference
        value = read_quantity(typed, self.unit, difference=difference, suggested=self.shown_unit, gas=self.gas)
        if self.may_be_difference and (step := read_quantity(typed, self.unit, difference=True, gas=self.gas)) != value:
            raise InputError(
                f"is ambiguous: it may be a difference of {step:g} {self.unit} or a level of {value:g} {self.unit}. "
                'Write one of those, or declare "difference": True or False in the model.'
            )
        return value

    def show(self, value: float, *, spread: bool = False, digits: int = 6) -> str:
        number = value / self.scale.factor if spread else self.scale.from_si(value)
        number = round(number, 12) + 0.0 if self.scale.offset else number
        unit = re.sub(r"\^([23])\b(?!\.)", lambda power: "²³"[int(power[1]) - 2], self.shown_unit.replace("**", "^"))
        return f"{number:.{digits}g} {unit.replace('*', '·')}".strip()


@dataclass(frozen=True)
class Output(Quantity):
    """A result of a model."""


@dataclass(frozen=True)
class Preset:
    """A default that follows a choice, such as a conductivity that follows the material."""

    choice: str
    values: Mapping[str, Typed]


@dataclass(frozen=True)
class Plausible:
    """Where the true value of an assumed input may lie, and why we think so."""

    low: Typed
    high: Typed
    reason: str
    """A source, or the reasoning."""
    relative: bool = False
    """The ends are factors on the default, as they must be for a default that follows a choice."""


@dataclass(frozen=True, kw_only=True)
class Input(Quantity):
    """An input of a model. Inside, every value is a float: a choice is its place in `choices`."""

    default: Typed | Preset | None = None
    same_as: str | None = None
    """An input whose value this one takes unless it is given. `default` then repeats that input's."""
    within: tuple[Typed, Typed] | None = None
    origin: Origin = ASSUMED
    plausible: Plausible | None = None
    """None for an input that defines the design or the duty itself."""
    whole: bool = False
    choices: tuple[str, ...] | None = None
    open_choices: bool = False
    """The input takes any text, and `choices` holds what has been named so far."""
    records: tuple[Any, ...] = ()
    """What the kernel is handed for each choice, if not its place: see `kernel/records.py`."""

    @cached_property
    def shown_unit(self) -> str:
        typed = next(iter(self.default.values.values())) if isinstance(self.default, Preset) else self.default
        if self.shown is None and self.choices is None and isinstance(typed, str):
            return typed.partition(" ")[2] if split_quantity(typed)[1] else self.unit
        return self.unit if self.shown is None else self.shown

    @cached_property
    def bounds(self) -> tuple[float, float]:
        if self.choices is not None:
            return 0.0, len(self.choices) - 1.0
        if self.within is None:
            return -math.inf, math.inf
        return self._declared(self.within[0]), self._declared(self.within[1])

    @cached_property
    def defaults(self) -> Mapping[str, float]:
        """The default in SI, for each choice that it follows, or under "" if it follows none."""
        if isinstance(self.default, Preset):
            return {label: self._declared(typed) for label, typed in self.default.values.items()}
        return {} if self.default is None else {"": self._declared(self.default)}

    def _declared(self, typed: Typed) -> float:
        """In a declaration, a bare number is SI."""
        return self.read(typed) if isinstance(typed, str) else float(typed)

    def read(self, typed: object, *, spread: bool = False) -> float:
        if self.choices is None:
            switch = isinstance(typed, bool) and self.whole and self.bounds == (0, 1)
            return float(typed is True) if switch else super().read(typed, spread=spread)
        label = str(typed).strip()
        for labels, wanted in ((self.choices, label), ([c.casefold() for c in self.choices], label.casefold())):
            if wanted in labels:
                return float(labels.index(wanted))
        raise InputError(f"is not one of its choices. {suggest(label, self.choices)}")

    def read_valid(self, typed: object) -> float:
        """A typed value in SI, refused unless the model can take it."""
        return self.check(self.read(typed))

    def check(self, value: float) -> float:
        low, high = self.bounds
        if not low <= value <= high:
            raise InputError(f"is outside the valid range, {self.show(low)} to {self.show(high)}.")
        if (self.whole or self.choices is not None) and value != round(value):
            raise InputError("must be a whole number.")
        return value

    def decode(self, value: float) -> float | int | str:
        """A value as results hold it: a choice by name, a whole number as an int."""
        if self.choices is not None:
            return self.choices[round(value)]
        return round(value) if self.whole else float(value)

    def show(self, value: float, *, spread: bool = False, digits: int = 6) -> str:
        if self.choices is not None:
            return str(self.decode(value))
        return super().show(value, spread=spread, digits=digits)


@dataclass(frozen=True)
class Failure:
    """Marks a condition under which a case has no solution: its outputs are undefined, for this reason."""

    reason: str


@dataclass(frozen=True)
class Caution:
    """Marks a condition that the user is warned of, such as a correlation used outside its range."""

    warning: str


@dataclass(frozen=True)
class Order:
    """One input must be less than another. Typed otherwise it is bad input; sampled otherwise, undefined."""

    lower: str
    upper: str
    reason: str
