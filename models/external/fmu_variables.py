"""Reads an FMU's variables, as FMPy describes them, into a model's inputs and outputs."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from thermoq.models.declaration import Input, Output
from thermoq.models.errors import InputError
from thermoq.models.units import Scale, gas_named, read_unit, si_name, si_unit_of
from thermoq.models.user.declare import SPEAKS_OF_DIFFERENCE

STOP_TIME = "stop_time"
NOT_NUMBERS = ("String", "Binary", "Clock")
REALS = ("Real", "Float32", "Float64")
BASE_UNITS = {
    "kg": "kilogram",
    "m": "meter",
    "s": "second",
    "A": "ampere",
    "K": "kelvin",
    "mol": "mole",
    "cd": "candela",
    "rad": "radian",
}


@dataclass(frozen=True)
class Variable:
    name: str
    """As the FMU spells it."""
    scale: Scale
    codes: tuple[int, ...] = ()
    """Of an enumeration's items."""

    def to_fmu(self, value: float) -> float:
        return self.codes[round(value)] if self.codes else self.scale.from_si(value)


@dataclass(frozen=True)
class Declared:
    inputs: dict[str, Input]
    outputs: dict[str, Output]
    variables: dict[str, Variable]
    notes: tuple[str, ...]


def start_time(description: Any) -> float:
    return float(getattr(description.defaultExperiment, "startTime", None) or 0)


def declare(description: Any) -> Declared:
    """Parameters and inputs are the inputs, and are held for the whole simulation. Texts and arrays are left out."""
    units = {unit.name: unit.baseUnit for unit in description.unitDefinitions}
    usable = [
        variable
        for variable in description.modelVariables
        if variable.causality in ("parameter", "input", "output")
        and not (variable.type in NOT_NUMBERS or variable.shape or variable.alias or variable.name == "time")
    ]
    declared, unread = Declared({}, {}, {}, ()), {}
    for name, variable in _named(usable).items():
        unit, difference = _attribute(variable, "unit") or "", bool(_attribute(variable, "relativeQuantity"))
        try:
            si_unit, scale = _in_si(unit, units.get(unit), difference)
        except InputError:
            si_unit, scale, unread[name] = "", Scale(1.0), unit
        fields: dict[str, Any] = {
            "unit": si_unit,
            "meaning": " ".join(filter(None, (variable.description, f"({variable.name})" * (name != variable.name)))),
            "shown": _readable((_attribute(variable, "displayUnit"), unit), si_unit),
            "difference": difference,
            "may_be_difference": not (difference or scale.offset) and bool(SPEAKS_OF_DIFFERENCE.search(name)),
            "gas": gas_named(name),
        }
        items = variable.declaredType.items if variable.type == "Enumeration" and variable.declaredType else []
        codes = tuple(int(item.value or place) for place, item in enumerate(items, 1))
        declared.variables[name] = Variable(variable.name, scale, codes)
        if variable.causality == "output":
            declared.outputs[name] = Output(**fields)
        elif items:
            default = None if variable.start is None else items[codes.index(int(variable.start))].name
            choices = tuple(item.name for item in items)
            declared.inputs[name] = Input(**fields, default=default, origin="model", choices=choices)
        else:
            declared.inputs[name] = _number_input(variable, scale, fields)
    stop = getattr(description.defaultExperiment, "stopTime", None)
    declared.inputs[STOP_TIME] = Input(
        "s",
        "Time at which the outputs are read",
        default=None if stop is None else float(stop),
        origin="model",
        within=(start_time(description), math.inf),
    )
    listed = ", ".join(f"{name} ({unit})" for name, unit in list(unread.items())[:5])
    note = f"The FMU has units that thermoq does not know, so these are plain numbers in the FMU's units: {listed}."
    return replace(declared, notes=(note,) * bool(unread))


def _named(variables: list[Any]) -> dict[str, Any]:
    """By a name that a constraint or a formula can use: tank.T[1] is tank_T_1."""
    own = {variable.name for variable in variables} | {STOP_TIME}
    named: dict[str, Any] = {}
    for variable in variables:
        name = variable.name
        if not name.isidentifier() or name == STOP_TIME:
            stem = re.sub(r"^(?=\d|$)", "x", re.sub(r"\W+", "_", name).strip("_"))
            names = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
            name = next(free for free in names if free not in own and free not in named)
        named[name] = variable
    return named


def _attribute(variable: Any, name: str) -> Any:
    own = getattr(variable, name)
    return getattr(variable.declaredType, name, None) if own is None else own


def _in_si(unit: str, base: Any, difference: bool) -> tuple[str, Scale]:
    """By the FMU's own definition of the unit, or else by its name."""
    powers = {ours: float(power) for theirs, ours in BASE_UNITS.items() if (power := getattr(base, theirs, 0))}
    if not powers and getattr(base, "factor", 1) == 1:
        si_unit = si_unit_of(unit)
        return si_unit, read_unit(unit, si_unit, difference=difference)
    return si_name(powers), Scale(float(base.factor), 0.0 if difference else float(base.offset))


def _readable(units: tuple[str | None, ...], si_unit: str) -> str | None:
    for unit in filter(None, units):
        with suppress(InputError):
            read_unit(unit, si_unit)
            return "" if unit == "1" else re.sub(r"(?<=\w)\.(?=[^\W\d])", "·", re.sub("deg(?=[CF])", "°", unit))
    return None


def _number_input(variable: Any, scale: Scale, fields: dict[str, Any]) -> Input:
    if variable.type == "Boolean":
        start = None if variable.start is None else float(variable.start in ("true", "1"))
        return Input(**fields, default=start, origin="model", within=(0, 1), whole=True)
    low, high, start = (
        otherwise if text is None else scale.to_si(float(text))
        for text, otherwise in (
            (_attribute(variable, "min"), -math.inf),
            (_attribute(variable, "max"), math.inf),
            (variable.start, math.nan),
        )
    )
    default, whole = None if math.isnan(start) else start, variable.type not in REALS
    return Input(**fields, default=default, origin="model", within=(low, high), whole=whole)
