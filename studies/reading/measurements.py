"""A table of tests or a curve against time, and what the model predicts for it."""

import difflib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Batch, Floats, Values
from thermoq.models.declaration import Quantity
from thermoq.models.errors import InputError
from thermoq.models.model import Model
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.table import Table, column_key, read_table

TIME = "time"
BISECTIONS = 48
LARGEST_BATCH = 2**19
"""Cases. Many trials of a long table go to the model in parts, to bound the memory that they take."""
LIKE_A_NAME, LIKE_A_WORD = 0.75, 0.65
"""Shares of letters in common: two swapped letters leave 0.75 of four, and 0.67 of three."""

Evaluate = Callable[[Values, Sequence[str] | None], Batch]


@dataclass(frozen=True)
class Measurements:
    name: str
    lines: list[int]
    inputs: dict[str, Floats]
    measured: dict[str, Floats]
    """NaN where a row has no measurement."""
    quantities: dict[str, Quantity]
    """Of every column."""
    times: Floats | None = None
    """For a curve: when each row's state was measured."""

    @cached_property
    def seen(self) -> NDArray[np.bool_]:
        """By measured column and row."""
        return np.array([~np.isnan(column) for column in self.measured.values()])

    @cached_property
    def measurement_rows(self) -> NDArray[np.intp]:
        """The row of each measurement, taking them column after column."""
        return np.nonzero(self.seen)[1]

    @cached_property
    def varying(self) -> dict[str, Floats]:
        """The conditions that differ between the rows."""
        conditions = {**({} if self.times is None else {TIME: self.times}), **self.inputs}
        return {name: column for name, column in conditions.items() if np.ptp(column) > 0}

    @property
    def abscissa(self) -> Floats:
        """The first of those, against which the fit is drawn."""
        return next(iter(self.varying.values()), np.zeros(len(self.lines)))

    @property
    def cases_a_trial(self) -> int:
        return len(self.lines) * (1 if self.times is None else BISECTIONS)

    def take(self, rows: NDArray[np.intp]) -> "Measurements":
        return replace(
            self,
            lines=[self.lines[row] for row in rows],
            inputs={name: column[rows] for name, column in self.inputs.items()},
            measured={name: column[rows] for name, column in self.measured.items()},
            times=None if self.times is None else self.times[rows],
        )

    def along(self, abscissa: Floats) -> "Measurements":
        """Rows like the first, at these values of the one condition that varies."""
        rows, name = self.take(np.zeros(len(abscissa), np.intp)), next(iter(self.varying))
        if name in self.inputs:
            return replace(rows, inputs=rows.inputs | {name: abscissa})
        return replace(rows, times=abscissa)

    def predict(
        self, model: Model, evaluate: Evaluate, held: Mapping[str, float], trials: Mapping[str, Floats]
    ) -> Floats:
        """By trial, measured column and row."""
        count, step = len(next(iter(trials.values()))), max(LARGEST_BATCH // len(self.lines), 1)
        parts = ({name: c[first : first + step] for name, c in trials.items()} for first in range(0, count, step))
        return np.concatenate([self._predict(model, evaluate, held, part) for part in parts])

    def _predict(
        self, model: Model, evaluate: Evaluate, held: Mapping[str, float], trials: Mapping[str, Floats]
    ) -> Floats:
        count, rows = len(next(iter(trials.values()))), len(self.lines)
        values: dict[str, float | Floats] = {**held, **{name: np.tile(c, count) for name, c in self.inputs.items()}}
        values |= {name: np.repeat(column, rows) for name, column in trials.items()}
        if self.times is None:
            batch = evaluate(values, list(self.measured))
            columns = [batch.outputs[name] for name in self.measured]
        else:
            columns = [_state_at(np.tile(self.times, count), model, evaluate, values)]
        return np.stack([column.reshape(count, rows) for column in columns], axis=1)


def _state_at(times: Floats, model: Model, evaluate: Evaluate, values: Values) -> Floats:
    """The target that the model takes just this long to reach. NaN if it reaches none."""
    assert model.course is not None
    course = model.course
    falls = any(order.lower == course.target and order.upper == course.start for order in model.orders)
    near = np.broadcast_to(model.complete(values)[course.start], times.shape)
    far = np.full(times.shape, model.inputs[course.target].bounds[0 if falls else 1])
    defined = np.zeros(times.shape, bool)
    for _ in range(BISECTIONS):
        middle = (near + far) / 2
        elapsed = evaluate({**values, course.target: middle}, [course.elapsed]).outputs[course.elapsed]
        near, far = np.where(elapsed <= times, middle, near), np.where(elapsed <= times, far, middle)
        defined |= np.isfinite(elapsed)
    return np.where(defined, near, np.nan)


def read_measurements(path: str, sheet: str | None, context: Context) -> Measurements:
    model = context.model
    known = [*model.inputs, *model.outputs, *([TIME, model.course.state] if model.course else [])]
    table = read_table(path, known, context.document, sheet)
    faults: list[str] = []
    columns: dict[str, Floats] = {}
    quantities: dict[str, Quantity] = {}
    for name, place in _recognised(table, known, context, faults).items():
        context.model = model = context.model.admitting(name, table.cells(place))
        quantities[name] = _quantity(name, model)
        try:
            columns[name] = table.column(place, quantities[name], blanks=name not in model.inputs and name != TIME)
        except InputError as error:
            faults += error.args
    if faults:
        raise InputError(*faults)
    times = _as_curve(columns, quantities, model)
    inputs = {name: column for name, column in columns.items() if name in model.inputs}
    measured = {name: c for name, c in columns.items() if name not in inputs and not np.isnan(c).all()}
    if not measured:
        raise InputError(
            f"{path} has no column of measurements. Name one after an output: {', '.join(model.headline)}."
        )
    if model.course and (times is not None or model.course.state in measured) and (times is None or len(measured) > 1):
        raise InputError(f"{path}: a curve has the columns {TIME} and {model.course.state}, and no other output.")
    return Measurements(path, [line for line, _ in table.rows], inputs, measured, quantities, times)


def _quantity(name: str, model: Model) -> Quantity:
    if name in model.inputs or name in model.outputs or model.course is None:
        return model.quantity(name)
    like = model.quantity(model.course.elapsed if name == TIME else model.course.target)
    return Quantity(like.unit, shown=like.shown_unit)


def _recognised(table: Table, known: list[str], context: Context, faults: list[str]) -> dict[str, int]:
    """Each column's place. One that looks like a misspelling of a name that the table lacks is a fault."""
    keys = {column_key(name): name for name in known}
    names = [typed if typed in known else keys.get(column_key(typed)) for typed, _ in table.headings]
    absent = {key: name for key, name in keys.items() if name not in names}
    places = {}
    for place, ((typed, _), name) in enumerate(zip(table.headings, names, strict=True)):
        if name in places:
            faults.append(f"{table.name}:{table.header_line} has two columns called {name}.")
        elif name:
            places[name] = place
        elif meant := [absent[key] for key in absent if _misspells(column_key(typed), key)]:
            faults.append(
                f"{table.name}:{table.header_line} column {typed} is not an input or output of {context.model.name}. "
                f"Did you mean {' or '.join(meant)}? If the model does not need it, delete it."
            )
        elif typed:
            context.warnings.append(
                f"The column {typed} of {table.name} is not an input or an output, and is left out. "
                "If the tests depend on it, give it the name of its input."
            )
    return places


def _misspells(typed: str, name: str) -> bool:
    """Word by word where it can be, since cpu_temperature shares most of its letters with air_temperature."""
    ours, theirs = typed.split("_"), name.split("_")
    if sorted(ours) == sorted(theirs):
        return True
    if len(ours) == len(theirs) > 1:
        return all(b.startswith(a) or _likeness(a, b) >= LIKE_A_WORD for a, b in zip(ours, theirs, strict=True))
    return _likeness(typed, name) >= LIKE_A_NAME


def _likeness(first: str, second: str) -> float:
    return difflib.SequenceMatcher(None, first, second).ratio()


def _as_curve(columns: dict[str, Floats], quantities: dict[str, Quantity], model: Model) -> Floats | None:
    """Take out the times, if the table is a curve. Targets against durations that start at zero are one too."""
    course = model.course
    if course is None:
        return None
    clock = TIME if TIME in columns else course.elapsed
    if clock not in columns:
        return None
    if course.state not in columns and course.target in columns and (clock == TIME or (columns[clock] == 0).any()):
        columns[course.state], quantities[course.state] = (columns.pop(course.target), _quantity(course.state, model))
    if course.state not in columns and clock != TIME:
        return None
    if course.state not in columns or not (columns[clock] >= 0).all():
        raise InputError(f"A curve needs the column {course.state}, and a time from zero up in every row.")
    quantities[TIME] = quantities[clock]
    return columns.pop(clock)
