"""A program that prints one sheet of the workbook on its standard input, as JSON.

It runs in a process of its own, with bounded memory. A file of a few kilobytes can claim billions of cells, and
calamine would end the whole process when it failed to make room for them. It imports nothing of ours, to start fast.
"""

import contextlib
import datetime
import io
import json
import sys
from typing import Any

MEMORY = 2 << 30


def _plain(cell: object) -> object:
    """A number or a text."""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(abs(cell).total_seconds(), 3), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return cell if isinstance(cell, int | float) else str(cell).strip()


def read(content: bytes, wanted: str | None, most_cells: int, most_text: int) -> dict[str, Any]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        names = names if len(names) == 1 else [name for name in names if book.get_sheet_by_name(name).height]
    else:
        names = [sheet.name for sheet in sheets if sheet.name.strip().casefold() == wanted.strip().casefold()]
    if len(names) != 1:
        return {"sheets": names if wanted is None else [sheet.name for sheet in sheets]}
    sheet = book.get_sheet_by_name(names[0])
    if sheet.height * sheet.width > most_cells:
        raise MemoryError
    rows = [list(map(_plain, row)) for row in sheet.to_python()]
    if sum(len(cell) for row in rows for cell in row if isinstance(cell, str)) > most_text:
        raise MemoryError
    return {"name": sheet.name, "first": (sheet.start or (0, 0))[0] + 1, "rows": rows}


if __name__ == "__main__":
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    print(json.dumps(read(sys.stdin.buffer.read(), *json.loads(sys.argv[1]))))
