"""The model's data sheet of the case that a run ends on."""

from thermoq.results.records.drawing import DataTable
from thermoq.results.records.run import RunRecord
from thermoq.results.report.document import Cell, Section, Table, reading
from thermoq.results.report.sections.case import case_name


def sections(result: RunRecord) -> list[Section]:
    parts = result.case.data_sheet if result.case else []
    return [Section(f"Data sheet of the {case_name(result)}", [_table(part) for part in parts])]


def _table(part: DataTable) -> Table:
    rows: list[list[Cell]] = []
    for entry in part.entries:
        cells = [None if value is None else reading(value, entry.display) for value in entry.values]
        rows.append([entry.label, *cells, *[None] * (len(part.columns) - len(cells)), entry.display.unit])
    return Table(f"data-sheet-{part.title.lower()}", ["item", *part.columns, "unit"], rows, part.title, part.note)
