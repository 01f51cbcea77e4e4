"""Cases given directly, with no study: arrays in SI from Python, or typed text from the command line."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.declaration import Input
from thermoq.models.errors import InputError, recognise
from thermoq.models.model import Model

WORTH_COMPILING = 2000
"""Fewer cases of a user's function than this are not worth the wait for the compiler."""


class ModelWarning(UserWarning):
    """A warning from `evaluate`: some cases have no solution, or use a correlation outside its range."""


def evaluate_arrays(model: Model, given: Mapping[str, Any]) -> dict[str, Floats]:
    faults: list[str] = []
    arrays = {}
    for name, value in given.items():
        try:
            model.input(name)
            model = model.admitting(name, np.ravel(value).tolist()) if model.inputs[name].open_choices else model
            arrays[name] = _array(name, value, model.inputs[name])
        except InputError as error:
            faults += error.args
    if faults:
        raise InputError(*faults)
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.shape)
        raise InputError(f"The inputs' shapes do not broadcast: {shapes}.") from None
    if 0 in shape:
        return {name: np.empty(shape) for name in model.outputs}
    values = {n: a.item() if a.size == 1 else np.broadcast_to(a, shape).ravel() for n, a in arrays.items()}
    batch = model.evaluate(values, interpret=not model.is_builtin and int(np.prod(shape)) < WORTH_COMPILING)
    undefined = [f"Some cases are undefined (NaN): {reason}" for reason in list(batch.failures())[:10]]
    for text in (*model.notes, *undefined, *batch.warnings()):
        warnings.warn(f"{model.name}: {text}", ModelWarning, stacklevel=3)
    return {name: column.reshape(shape)[()] for name, column in batch.outputs.items()}


def _array(name: str, value: Any, declared: Input) -> Floats:
    """Numbers are SI. Text is a choice, or a quantity with its unit."""
    if hasattr(value, "units"):
        raise InputError(f"{name} carries its own unit, which would be lost. Give plain numbers in {declared.unit}.")
    array, shown = np.asarray(value), value
    try:
        if array.dtype.kind not in "biuf" or declared.choices is not None:
            texts, places = np.unique(array.astype(str), return_inverse=True)
            numbers = []
            for shown in texts.tolist():
                numbers.append(declared.read_valid(shown))
            return np.array(numbers)[places].reshape(array.shape)
        array = array.astype(float, copy=False)
        low, high = declared.bounds
        invalid = ~((array >= low) & (array <= high)) | (declared.whole and array != np.rint(array))
        for shown in array[invalid][:1].tolist():
            declared.check(shown)
    except InputError as error:
        in_si = f" Numbers are taken in SI: {declared.unit}." if declared.unit and not isinstance(shown, str) else ""
        raise InputError(f"{name} = {shown!r} {error}{in_si}") from None
    return array


def one_case(model: Model, assignments: list[str]) -> tuple[Model, dict[str, Any]]:
    """One case as data, in SI. It is not worth compiling for."""
    model, values = _read_assignments(model, assignments)
    batch = model.evaluate(values, interpret=True)
    reason = batch.reason(0)
    return model, {
        "model": model.name,
        "inputs": {name: model.inputs[name].decode(float(v)) for name, v in model.complete(values).items()},
        "outputs": {name: None if np.isnan(column[0]) else float(column[0]) for name, column in batch.outputs.items()},
        "units": {name: quantity.unit for name, quantity in {**model.inputs, **model.outputs}.items()},
        "warnings": [*[f"The case has no solution: {reason}."] * bool(reason), *model.notes, *batch.warnings()],
        "reason": reason,
    }


def _read_assignments(model: Model, assignments: list[str]) -> tuple[Model, dict[str, float]]:
    """`name=value` texts, with all their faults at once."""
    faults: list[str] = []
    values: dict[str, float] = {}
    for assignment in assignments:
        name, equals, typed = (part.strip() for part in assignment.partition("="))
        try:
            if not equals:
                raise InputError(f'"{assignment}" is not name=value. Quote a value with a space: fuel_mass="10.5 t".')
            name = recognise(name, model.inputs)
            model.input(name)
            if name in values:
                raise InputError(f"{name} is given twice.")
            model = model.admitting(name, [typed])
            try:
                values[name] = model.inputs[name].read_valid(
                    {"true": True, "false": False}.get(typed, typed) if model.inputs[name].whole else typed
                )
            except InputError as error:
                raise InputError(f'{name} = "{typed}" {error}') from None
        except InputError as error:
            faults += error.args
    if not faults:
        complete = {name: float(value) for name, value in model.complete(values).items()}
        pairs = ((order, complete[order.lower], complete[order.upper]) for order in model.orders)
        faults += [model.order_fault(*pair) for pair in pairs if pair[1] >= pair[2]]
    if faults:
        raise InputError(*faults)
    return model, values
