"""The model that a study, a command or a call names."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from thermoq.models.catalogue import beside, find_model
from thermoq.models.model import Model


def read_model(reference: str | Path | Callable[..., Any], folder: Path) -> Model:
    """A program's description or an FMU, relative to `folder`; or else a built-in model or a function."""
    if callable(reference):
        return find_model(reference, folder)
    name = str(reference).strip()
    if name.casefold().endswith(".toml"):
        from thermoq.studies.reading.program import read_program

        return read_program(beside(folder, name), name)
    if name.casefold().endswith(".fmu"):
        from thermoq.models.external.fmu import read_fmu

        return read_fmu(beside(folder, name), name)
    return find_model(str(reference), folder)
