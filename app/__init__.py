"""Design optimisation and uncertainty quantification of thermal equipment.

Importing this loads nothing heavy: each name is fetched when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from thermoq.api import evaluate, load, run
    from thermoq.models.cases import ModelWarning
    from thermoq.models.errors import InputError
    from thermoq.models.user.declare import model
    from thermoq.optim.optuna.bayesian_sampler import BayesianSampler
    from thermoq.results.result import Result

__all__ = ["BayesianSampler", "InputError", "ModelWarning", "Result", "evaluate", "load", "model", "run"]

_HOMES = {
    "BayesianSampler": "optim.optuna.bayesian_sampler",
    "InputError": "models.errors",
    "ModelWarning": "models.cases",
    "Result": "results.result",
    "evaluate": "api",
    "load": "api",
    "model": "models.user.declare",
    "run": "api",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("thermoq")
    if name not in _HOMES:
        raise AttributeError(f"module 'thermoq' has no attribute {name!r}")
    return getattr(import_module(f"thermoq.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
