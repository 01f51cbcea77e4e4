"""The files that a result is saved as, and a result read back from them."""

import contextlib
import json
import math
import os
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from thermoq.results.result import Result

RESULT_FILE = "result.json"
REPORT_FILE = "report.html"
WORKBOOK_FILE = "results.xlsx"
FORMAT: int = Result.model_fields["format"].default


def render(result: Result, *, quick: bool = False) -> dict[str, bytes]:
    """Every file of a run by name: `result.json`, `report.html`, `results.xlsx` and each table as CSV.

    `quick` leaves a very large table out of the workbook.
    """
    from thermoq.results.report.contents import chapters
    from thermoq.results.report.rendering.page import page
    from thermoq.results.report.rendering.sheets import sheets, to_csv
    from thermoq.results.report.rendering.workbook import workbook

    parts = chapters(result)
    tables = sheets(parts)
    contents = {sheet.name: to_csv(sheet) for sheet in tables}
    return {
        RESULT_FILE: to_json(result).encode(),
        REPORT_FILE: page(parts, tables, contents).encode(),
        WORKBOOK_FILE: workbook(result.title, tables, quick=quick),
        **{f"{name}.csv": content for name, content in contents.items()},
    }


def to_json(result: Result) -> str:
    """Strict JSON in SI: an undefined number is null, and an analysis that did not run is left out."""
    return result.model_dump_json(indent=2, exclude=_absent(result)) + "\n"


def _absent(result: Result) -> dict[str, Any]:
    absent: dict[str, Any] = {name: True for name, value in result if value is None}
    if result.compare is None:
        return absent | {"ranking": True}
    return absent | {"compare": {name: _absent(part) for name, part in result.compare.items()}}


def load(path: str | os.PathLike[str]) -> Result:
    """The result in a `result.json`, or in the folder that holds one. ValueError says why there is none."""
    path = Path(path)
    try:
        path = path / RESULT_FILE if path.is_dir() else path
        stored = json.loads(path.read_bytes())
    except FileNotFoundError:
        raise ValueError(f"{path} does not exist. Name the folder that a run wrote.") from None
    except OSError as error:
        raise ValueError(f"{path} cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise ValueError(f"{path} is damaged: it is not valid JSON{where}. Run the study again.") from None
    if not isinstance(stored, dict) or not isinstance(stored.get("format"), int):
        raise ValueError(f"{path} is not a thermoq result: it has no format number.")
    if stored["format"] > FORMAT:
        raise ValueError(f"{path} is in format {stored['format']}, but this thermoq reads format {FORMAT}. Upgrade it.")
    try:
        return _validated(stored)
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(map(str, fault["loc"]))
        raise ValueError(f"{path} is damaged at {key}: {fault['msg'].lower()}. Run the study again.") from None


def _validated(stored: dict[str, Any]) -> Result:
    try:
        return Result.model_validate(stored)
    except ValidationError as error:
        # A NaN in a field that is normally a number was written as null, and must still read back.
        for fault in error.errors():
            if fault["type"] == "float_type" and fault["input"] is None:
                _put_nan(stored, fault["loc"])
        return Result.model_validate(stored)


def _put_nan(holder: Any, keys: tuple[int | str, ...]) -> None:
    with contextlib.suppress(LookupError, TypeError):
        for key in keys[:-1]:
            holder = holder[key]
        holder[keys[-1]] = math.nan
