"""The rows of a sheet in an .xlsx, .xls or .ods workbook."""

import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

from thermoq.models.errors import InputError
from thermoq.studies.reading import limits
from thermoq.studies.reading.document import quoted
from thermoq.studies.reading.tables.cells import Exact, Row, trimmed

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError)
_PERCENTAGE = re.compile(rb'<xf [^>]{0,200}numFmtId="(?:9|10)"|formatCode="[^"]{0,99}%|value-type="percentage"')


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def sheet_rows(content: bytes, sheet: str | None, name: str) -> tuple[str, list[Row]]:
    """The sheet's name, and the rows that hold something. With no `sheet`, only one may hold anything."""
    if content.startswith(_ZIP) and _unpacked_size(content, name) > limits.UNPACKED_BYTES:
        raise InputError(f"{name} unpacks to more than the limit of {limits.UNPACKED_BYTES >> 20} MiB.")
    arguments = json.dumps([sheet and sheet[:100], limits.SHEET_CELLS, limits.DATA_BYTES])
    command = [sys.executable, "-P", str(Path(__file__).with_name("sheet_reader.py")), arguments]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=limits.SHEET_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(f"{name} takes more than the limit of {limits.SHEET_SECONDS} s to open.") from None
    if done.returncode:
        raise InputError(f"{name} {_failure(done.stderr.decode(errors='replace'))}")
    found = json.loads(done.stdout.splitlines()[-1])
    if "rows" not in found:
        names = ", ".join(map(quoted, found["sheets"][:20]))
        if sheet is not None:
            raise InputError(f"{name} has no sheet {quoted(sheet)}. Its sheets are {names}.")
        raise InputError(f'{name} has the sheets {names}. Name one: sheet = "…".' if names else f"{name} is empty.")
    rows = (trimmed([cell if isinstance(cell, str) else Exact(_typed(cell)) for cell in row]) for row in found["rows"])
    return found["name"], [(line, cells) for line, cells in enumerate(rows, found["first"]) if cells]


def _typed(number: float) -> str:
    return repr(number).removesuffix(".0")


def _unpacked_size(content: bytes, name: str) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(part.file_size for part in archive.infolist())
    except _DAMAGED:
        raise InputError(f"{name} is a damaged workbook. Save it again, or save the sheet as CSV.") from None


def _failure(printed: str) -> str:
    if re.search("MemoryError|memory allocation|capacity overflow", printed):
        return (
            f"has a sheet of more than the limit of {limits.SHEET_CELLS} cells, or {limits.DATA_BYTES >> 20} MiB of "
            "text. Copy the table to a sheet of its own."
        )
    if "PasswordError" in printed:
        return "is protected by a password. Save a copy without one."
    cause = quoted(printed.strip().rpartition("\n")[2])
    return f"cannot be read as an .xlsx, .xls or .ods workbook ({cause}). Save the sheet as CSV."


def may_show_percentages(content: bytes) -> bool:
    """Whether a cell that holds 0.05 may be showing 5 %. calamine does not give a cell's format."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = {"xl/styles.xml", "content.xml"}.intersection(archive.namelist())
            return not parts or any(_PERCENTAGE.search(archive.read(part)) for part in parts)
    except _DAMAGED:
        return True
