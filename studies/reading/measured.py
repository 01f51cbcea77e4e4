"""Uncertain inputs that are resampled from the columns of data files."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.catalogue import beside
from thermoq.models.errors import InputError
from thermoq.results.wording import counted, listed
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.table import read_table
from thermoq.studies.reading.tables.cells import IS_GAP, lines_named
from thermoq.studies.statistics.distributions import Column, by_rows, median
from thermoq.studies.statistics.joint_distribution import Uncertain


@dataclass(frozen=True, eq=False)
class FileColumn(Column):
    """A column as it was read, before it is joined with the others of its file."""

    name: str
    """Of the file, as the study gives it."""
    lines: Floats
    """Of each value."""


def read_column(
    name: str, path: str, sheet: str | None, heading: str, ends: Mapping[str, float], context: Context
) -> FileColumn:
    """The values of one input, less its gaps and those beyond the "min" and "max" in `ends`."""
    table = read_table(path, [heading, *context.model.inputs], context.document, sheet)
    place = table.find(heading)
    labels = (cell for cell in dict.fromkeys(table.cells(place)) if not IS_GAP.match(cell) or cell.casefold() == "none")
    context.model = context.model.admitting(name, labels)
    declared = context.model.inputs[name]
    values = table.column(place, replace(declared, within=None) if ends else declared, blanks=True)
    kept = (values >= ends.get("min", -math.inf)) & (values <= ends.get("max", math.inf))
    lines = np.array([line for line, _ in table.rows])
    if kept.sum() < 2:
        raise InputError(f"{table.name} gives fewer than two values.")
    if cut := lines[~kept & ~np.isnan(values)].tolist():
        context.notes.append(f"{table.name}: {name} is beyond its min or max at {lines_named(cut)}, and is left out.")
    source = f"{beside(context.document.folder, path).resolve()} {table.sheet}"
    return FileColumn(source, values[kept], table.name, lines[kept])


def join_columns(
    uncertain: Mapping[str, Uncertain], correlated: Collection[str], context: Context
) -> dict[str, Uncertain]:
    """The uncertain inputs, with the columns of each file drawn from the rows that are whole in all of them."""
    files: dict[str, dict[str, FileColumn]] = defaultdict(dict)
    for name, entry in uncertain.items():
        if isinstance(entry.distribution, FileColumn):
            files[entry.distribution.table][name] = entry.distribution
    joined = dict(uncertain)
    for columns in files.values():
        names, file = list(columns), next(iter(columns.values())).name
        stated = [name for name in names if name in correlated]
        if len(stated) > 1:
            context.warnings.append(
                f"[correlations] names {listed(stated)}, so the columns of {file} are drawn apart, with those "
                "correlations. Leave them out to draw whole rows, as they were measured."
            )
        for together in [[name] for name in names] if len(stated) > 1 else [names]:
            with context.document.at("uncertain", together[-1]):
                joined |= _whole_rows({name: columns[name] for name in together}, correlated, context)
    return joined


def _whole_rows(
    columns: Mapping[str, FileColumn], correlated: Collection[str], context: Context
) -> dict[str, Uncertain]:
    names, file = list(columns), next(iter(columns.values())).name
    lines, counts = np.unique(np.concatenate([column.lines for column in columns.values()]), return_counts=True)
    whole, partial = lines[counts == len(columns)], lines[counts < len(columns)].tolist()
    if len(whole) < 2:
        raise InputError(
            f"{file} has fewer than two rows with a value for each of {listed(names)}. Columns of one file are drawn "
            "by rows: if they were not measured together, put them in files of their own."
        )
    values = {name: column.values[np.isin(column.lines, whole)] for name, column in columns.items()}
    drawn = by_rows("+".join(names), values, sorted_by=next((name for name in names if name in correlated), None))
    if len(columns) > 1:
        less = f", without the {counted(len(partial), 'row')} where one is missing ({lines_named(partial)})" * bool(
            partial
        )
        context.notes.append(f"{file}: {listed(names)} are drawn together from {len(whole)} rows{less}.")
        if not np.all([column.values == median(column) for column in drawn.values()], axis=0).any():
            context.notes.append(
                f"{file}: the reported case takes {listed(names)} each at its own median, and no row has those values "
                "together. A plain objective or constraint does the same; median(...) of an output uses whole rows."
            )
    words = f"{len(whole)} measured values from {file}{', by rows' * (len(columns) > 1)}"
    return {name: Uncertain(column, words) for name, column in drawn.items()}
