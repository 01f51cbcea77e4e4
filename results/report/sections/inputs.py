"""Every input with where its value came from, and what is needed to run the study again."""

from thermoq.results.records.run import RunRecord
from thermoq.results.report.displays import display_of
from thermoq.results.report.document import Cell, Column, Place, Section, Table, reading

ORIGINS = {
    "user": "given in the study",
    "searched": "set by the search",
    "fitted": "fitted to measurements",
    "printed": "the default, printed in the source",
    "assumed": "the default, assumed where the source is silent",
    "model": "the default in your own model",
}


def sections(result: RunRecord) -> list[Section]:
    if result.case is None:
        return []
    inputs = result.case.inputs
    rows: list[list[Cell]] = []
    for name in sorted(inputs, key=lambda name: list(ORIGINS).index(inputs[name].origin)):
        record, display = inputs[name], display_of(result, name)
        value = reading(record.value, display, 4 if record.varied or record.origin == "fitted" else 6)
        rows.append([name, value, display.unit, record.origin, record.varied, display.meaning])
    used = {record.origin for record in inputs.values()}
    key = " ".join(f"{origin.capitalize()}: {meaning}." for origin, meaning in ORIGINS.items() if origin in used)
    columns: list[Column | str] = ["input", "value", "unit", Column("origin", badge=True), "varied", "meaning"]
    source = [f"Source: {result.source}"] if result.source else []
    return [Section("Inputs", [*source, Table("inputs", columns, rows, note=key)], Place.BACKGROUND)]


def run_record(result: RunRecord) -> Section:
    models = result.compare or {str(result.model): result}
    rows: list[list[Cell]] = [
        ["model", "; ".join(filter(None, (name, model.model_title, model.runs_as)))] for name, model in models.items()
    ]
    rows += [["seed", str(result.seed)], ["thermoq", result.version]]
    rows += [[name, version] for name, version in result.versions.items() if name != "thermoq"]
    return Section("Versions and seed", [Table("run", ["item", "value"], rows)], Place.APPENDIX)
