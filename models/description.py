"""A model's declaration, as data and as tables for the terminal and the docs."""

import math
from typing import Any

from thermoq.models.declaration import Input, Preset
from thermoq.models.model import Model
from thermoq.models.plausible import plausible_range


def _default(name: str, model: Model) -> float | None:
    declared = model.inputs[name]
    if isinstance(declared.default, Preset):
        return declared.defaults[str(model.inputs[declared.default.choice].default)]
    return declared.defaults.get("")


def _follows(declared: Input) -> str | None:
    return declared.default.choice if isinstance(declared.default, Preset) else declared.same_as


def _plausible(name: str, model: Model) -> dict[str, Any] | None:
    declared, default = model.inputs[name], _default(name, model)
    if declared.plausible is None or default is None:
        return None
    low, high = plausible_range(declared, default)
    return {"min": low, "max": high, "reason": declared.plausible.reason}


def describe(model: Model) -> dict[str, Any]:
    """In SI."""
    inputs = {}
    for name, declared in model.inputs.items():
        default, is_choice = _default(name, model), declared.choices is not None
        low, high = (declared.decode(end) if math.isfinite(end) and not is_choice else None for end in declared.bounds)
        inputs[name] = {
            "unit": declared.unit,
            "kind": "choice" if is_choice else "whole" if declared.whole else "continuous",
            "default": None if default is None else declared.decode(default),
            "default_follows": _follows(declared),
            "min": low,
            "max": high,
            "choices": declared.choices,
            "origin": declared.origin,
            "plausible": _plausible(name, model),
            "meaning": declared.meaning,
        }
    outputs = {name: {"unit": declared.unit, "meaning": declared.meaning} for name, declared in model.outputs.items()}
    return {"name": model.name, "title": model.title, "source": model.source, "inputs": inputs, "outputs": outputs}


def _valid_range(declared: Input) -> str:
    if declared.choices is not None:
        return "any text" if declared.open_choices else ", ".join(declared.choices)
    ends = "any" if declared.bounds == (-math.inf, math.inf) else " to ".join(map(declared.show, declared.bounds))
    return f"{ends}, whole" if declared.whole else ends


def input_rows(model: Model) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [("Input", "Default", "Valid range", "Origin", "Meaning")]
    for name, declared in model.inputs.items():
        default = _default(name, model)
        text = f"none [{declared.unit or 'number'}]" if default is None else declared.show(default)
        follows = f" (follows {_follows(declared)})" if _follows(declared) else ""
        rows.append((name, text, _valid_range(declared), declared.origin, declared.meaning + follows))
    return rows


def plausible_rows(model: Model) -> list[tuple[str, ...]]:
    """Empty for a model that declares no plausible range."""
    rows: list[tuple[str, ...]] = []
    for name, declared in model.inputs.items():
        if declared.plausible and (ends := _plausible(name, model)):
            text = f"{declared.show(ends['min'], digits=4)} to {declared.show(ends['max'], digits=4)}"
            if isinstance(declared.default, Preset):
                text = f"{declared.plausible.low} to {declared.plausible.high} times the default"
            rows.append((name, text, ends["reason"]))
    return [("Assumed input", "Plausible range", "Why"), *rows] if rows else []


def output_rows(model: Model) -> list[tuple[str, ...]]:
    return [("Output", "SI unit", "Meaning"), *((name, o.unit, o.meaning) for name, o in model.outputs.items())]
