"""The built-in models. Each module defines `MODEL`, and is imported only when it is asked for."""

from importlib import import_module

from thermoq.models.errors import InputError, suggest
from thermoq.models.model import Model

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
    "aeration": "aeration.corrected",
    "aeration-published": "aeration.published",
}


def builtin_model(name: str) -> Model:
    known = name.strip().casefold()
    if known not in MODULES:
        raise InputError(f'"{name}" is not a model. {suggest(name, MODULES)} Your own is "file.py:function".')
    model: Model = import_module(f"thermoq.models.{MODULES[known]}").MODEL
    return model
