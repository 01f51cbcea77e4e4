"""Finds a model. Each built-in module defines `MODEL`, and is imported only when it is asked for."""

import inspect
import re
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from thermoq.models.errors import InputError, suggest
from thermoq.models.model import Model
from thermoq.models.user.declare import MARK
from thermoq.models.user.engine import UserEngine, find_function
from thermoq.models.user.source import Source

MODULES = {
    "recuperative": "fuel.recuperative",
    "bubbling": "fuel.bubbling",
    "bath-cooling": "fuel.bath_cooling",
    "bath-heating": "fuel.bath_heating",
    "two-loop": "fuel.two_loop",
    "coil": "fuel.coil",
    "heater-rating": "heater.rating",
    "heater-sizing": "heater.sizing",
    "heater-pressure": "heater.pressure",
    "heater-published": "heater.published",
    "shell-and-tube": "exchanger.shell_and_tube",
    "double-pipe": "exchanger.double_pipe",
    "plate": "exchanger.plate",
    "aeration": "aeration.corrected",
    "aeration-published": "aeration.published",
}


def builtin_model(name: str) -> Model:
    known = name.strip().casefold()
    if known not in MODULES:
        raise InputError(
            f'"{name}" is not a model. {suggest(name, MODULES)} '
            'Your own is "file.py:function", a program\'s "solver.toml", or "model.fmu".'
        )
    model: Model = import_module(f"thermoq.models.{MODULES[known]}").MODEL
    return model


def find_model(reference: str | Callable[..., Any], folder: Path) -> Model:
    """A built-in model by name, "file.py:function" relative to `folder`, or a function under `@thermoq.model`."""
    if callable(reference):
        if not hasattr(reference, MARK):
            raise InputError(f"{reference!r} lacks the decorator @thermoq.model(inputs=…, outputs=…).")
        return _user_model(reference.__name__, UserEngine(reference))
    file = re.fullmatch(r"(?i)(.+\.py)(?:\s*:\s*(\w*))?", reference.strip())
    if file is None:
        return builtin_model(reference)
    source, name = Source.read(beside(folder, file[1])), file[2] or ""
    return _user_model(reference.strip(), UserEngine(find_function(source, name), source, name))


def beside(folder: Path, typed: str) -> Path:
    """A path from a study file, which may have been written on Windows."""
    if "\0" in typed:
        raise InputError("is not a file name.")
    return folder / Path(typed.strip().replace("\\", "/")).expanduser()


def _user_model(name: str, engine: UserEngine) -> Model:
    inputs, outputs = engine.declared.inputs, engine.declared.outputs
    title = (inspect.getdoc(engine.function) or name).splitlines()[0]
    return Model(name, title, "your own model", inputs, outputs, engine, headline=tuple(outputs)[:8], is_builtin=False)
