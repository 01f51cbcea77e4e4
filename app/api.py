"""thermoq from Python."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thermoq.models.errors import InputError

if TYPE_CHECKING:
    from thermoq.models.batch import Floats
    from thermoq.results.result import Result


def run(
    study: str | PathLike[str] | Mapping[str, Any],
    out: str | PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    seed: int | None = None,
    cluster: str | None = None,
    fresh: bool = False,
) -> Result:
    """Run every analysis of a study. `study` is a study file, or a dictionary with the same keys.

    `out` names a folder for the report and the other files. Without it nothing is written, and an interrupted run
    cannot resume. `jobs`, `seed`, `cluster` and `fresh` do what the options of `thermoq run` do.

    Bad input raises `InputError` before any work. If no design is feasible, `result.succeeded` is False.

    >>> import thermoq
    >>> result = thermoq.run({"model": "aeration", "inputs": {"wind_speed": "0 m/s"}})
    >>> print(f"{result.case.outputs['opening_area']:.2f}")
    0.53
    """
    from thermoq.studies.runner import run_study
    from thermoq.studies.study_file import read_study

    file = read_study(study if isinstance(study, Mapping) else Path(study), seed)
    return run_study(file, None if out is None else Path(out), jobs=jobs, cluster=cluster, fresh=fresh)


def evaluate(model: str | Path | Callable[..., Any], /, **inputs: Any) -> dict[str, Floats]:
    """Evaluate a model, and give its outputs by name as NumPy arrays.

    `model` is anything that a study's `model` may name, or a function under `@thermoq.model`. Inputs are SI numbers,
    or arrays that broadcast together. Give a choice by its name.

    A case with no solution gives NaN, and a `ModelWarning` with the reason.

    >>> import thermoq
    >>> thermoq.evaluate("aeration", wind_speed=[0.0, 5.1])["opening_area"].round(2)
    array([0.53, 0.28])
    """
    from thermoq.models.cases import evaluate_arrays
    from thermoq.studies.reading.model_reference import read_model

    return evaluate_arrays(read_model(model, Path()), inputs)


def load(path: str | PathLike[str]) -> Result:
    """Read a stored result. `path` is a run's folder, or its `result.json`.

    A file that is missing, damaged or in a newer format raises `InputError`.
    """
    from thermoq.results import files

    try:
        return files.load(path)
    except ValueError as error:
        raise InputError(str(error)) from None
