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
    """Run every analysis of a study: a file, or a dictionary of the same shape.

    Files are written, and an interrupted run can go on, only when `out` names a folder.
    A slow model's cases that are stored there are reused, unless `fresh`.
    Bad input raises `InputError` before any work. With no feasible design, `result.succeeded` is False.
    """
    from thermoq.studies.runner import run_study
    from thermoq.studies.study_file import read_study

    file = read_study(study if isinstance(study, Mapping) else Path(study), seed)
    return run_study(file, None if out is None else Path(out), jobs=jobs, cluster=cluster, fresh=fresh)


def evaluate(model: str | Path | Callable[..., Any], /, **inputs: Any) -> dict[str, Floats]:
    """A model's outputs by name, for inputs in SI that broadcast together. A choice is given by its name.

    A case with no solution gives NaN. Its reason, and any correlation used out of range, is a `ModelWarning`.
    """
    from thermoq.models.cases import evaluate_arrays
    from thermoq.studies.reading.model_reference import read_model

    return evaluate_arrays(read_model(model, Path()), inputs)


def load(path: str | PathLike[str]) -> Result:
    """A stored result: a run's folder, or its result.json."""
    from thermoq.results import files

    try:
        return files.load(path)
    except ValueError as error:
        raise InputError(str(error)) from None
