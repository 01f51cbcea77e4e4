"""`@thermoq.model`: reads a plain function's signature and units into a declaration."""

import inspect
import math
import re
import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from thermoq.models.declaration import Input, Output
from thermoq.models.errors import InputError, suggest
from thermoq.models.units import gas_named, require_si

Function = TypeVar("Function", bound=Callable[..., Any])
Described = str | Mapping[str, Any]

MARK = "__thermoq_model__"
MOST_NAMES = 1000

SPEAKS_OF_DIFFERENCE = re.compile(
    r"(?i)(^|_)(d_?[tp]|Δ\w*|delta\w*|diff\w*|drop|rise|margin|approach|pinch|lmtd|superheat|subcooling|loss)(_|$)"
)


@dataclass(frozen=True)
class Declaration:
    inputs: dict[str, Input]
    outputs: dict[str, Output]
    switches: frozenset[str]
    """The inputs that the function takes as a bool."""
    vectorized: bool = False
    cheap: bool = False


def model(
    *, inputs: Mapping[str, Described], outputs: Mapping[str, Described], vectorized: bool = False, cheap: bool = False
) -> Callable[[Function], Function]:
    """A decorator that makes a function a model. The function can still be called as before.

    `inputs` and `outputs` map each name to its SI unit, or to "" for a plain number. In place of the unit, a
    dictionary may give `unit`, `meaning`, `shown` (the unit to display), `difference`, and an input's `min` and `max`.

    The function takes one case, and returns its outputs in the declared order or as a dictionary. With `vectorized`,
    it takes and returns arrays of equal length. Add `cheap` if such a function needs only microseconds a case. It then
    runs in thermoq's own process, and its cases are not stored.

    >>> import thermoq
    >>> @thermoq.model(inputs={"flow": "kg/s", "rise": "K"}, outputs={"duty": "W"})
    ... def heater(flow, rise=20.0):
    ...     return 4190.0 * flow * rise
    >>> heater(2.0)
    167600.0
    """
    if cheap and not vectorized:
        raise InputError("cheap=True needs vectorized=True. A function of one case is cheap if it compiles.")

    def mark(function: Function) -> Function:
        setattr(function, MARK, replace(_declare(function, inputs, outputs), vectorized=vectorized, cheap=cheap))
        return function

    return mark


def _declare(
    function: Callable[..., Any], inputs: Mapping[str, Described], outputs: Mapping[str, Described]
) -> Declaration:
    if not isinstance(inputs, Mapping) or not isinstance(outputs, Mapping) or not outputs:
        raise InputError('@thermoq.model needs inputs={"name": "unit"} and at least one output in the same form.')
    if max(len(inputs), len(outputs)) > MOST_NAMES:
        raise InputError(f"A model may have at most {MOST_NAMES} inputs and as many outputs.")
    parameters = inspect.signature(function).parameters
    faults = [f"{name} is both an input and an output." for name in inputs if name in outputs]
    for name, parameter in parameters.items():
        if parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            faults.append(f"its argument {name} must be one that can be passed by name.")
        elif name not in inputs and parameter.default is parameter.empty:
            faults.append(f"its argument {name} is missing from inputs.")
    declared = Declaration({}, {}, frozenset(n for n, p in parameters.items() if _kind(function, p) is bool))
    for name, described in inputs.items():
        if name not in parameters:
            faults.append(f"input {name} is not one of its arguments. {suggest(name, parameters)}")
            continue
        try:
            declared.inputs[name] = _input(name, described, _kind(function, parameters[name]), parameters[name].default)
        except InputError as error:
            faults.append(f"input {name} {error}")
    for name, described in outputs.items():
        try:
            declared.outputs[name] = Output(**_fields(name, described, ()))
            declared.outputs[name].show(0.0)
        except InputError as error:
            faults.append(f"output {name} {error}")
    if faults:
        raise InputError(*(f"{function.__name__}: {fault}" for fault in faults))
    return declared


def _kind(function: Callable[..., Any], parameter: inspect.Parameter) -> Any:
    """The argument's annotation; without one, text and truth values are known by their default."""
    annotation = parameter.annotation
    if isinstance(annotation, str):
        holder = type("Holder", (), {"__annotations__": {"it": annotation}})
        try:
            return typing.get_type_hints(holder, getattr(inspect.unwrap(function), "__globals__", {}))["it"]
        except NameError:
            return float
    if annotation is parameter.empty and isinstance(parameter.default, str | bool):
        return type(parameter.default)
    return annotation


def _fields(name: str, described: Described, more: tuple[str, ...]) -> dict[str, Any]:
    fields: dict[str, Any] = dict(described) if isinstance(described, Mapping) else {"unit": described}
    known = ("unit", "meaning", "shown", "difference", *more)
    for key in fields.keys() - known:
        raise InputError(f"has an unknown key, {key}. {suggest(str(key), known)}")
    if not isinstance(fields.setdefault("unit", ""), str):
        raise InputError('needs its unit as text, such as "m", or "" for a plain number.')
    if re.fullmatch("(?:Δ|delta_)K", fields["unit"]):
        fields |= {"unit": "K", "difference": True}
    require_si(fields["unit"])
    fields["gas"] = gas_named(name)
    fields["may_be_difference"] = "difference" not in fields and bool(SPEAKS_OF_DIFFERENCE.search(name))
    return fields


def _input(name: str, described: Described, kind: Any, default: Any) -> Input:
    fields = _fields(name, described, ("min", "max"))
    ends = fields.pop("min", -math.inf), fields.pop("max", math.inf)
    default = None if default is inspect.Parameter.empty else default
    labels = typing.get_args(kind) if typing.get_origin(kind) is typing.Literal else ()
    if labels and all(isinstance(label, str) for label in labels):
        declared = Input(**fields, default=default, origin="model", choices=labels)
    elif kind is str:
        named = () if default is None else (default,)
        declared = Input(**fields, default=default, origin="model", choices=named, open_choices=True)
    else:
        whole = kind in (int, bool) or (bool(labels) and all(isinstance(label, int) for label in labels))
        within = (0, 1) if kind is bool else ends
        declared = Input(**fields, default=default, origin="model", within=within, whole=whole)
    try:
        for value in declared.defaults.values():
            declared.show(declared.check(value))
    except (InputError, TypeError) as error:
        raise InputError(f"has a default, {default!r}, that cannot be used: it {error}") from None
    return declared
