"""Makes a `Model` of a `@compiled` function from one NamedTuple, the case, to another, the outcome.

The fields carry the declarations: `tank_area: Annotated[float, Input(...)]`. A field that is itself a
NamedTuple is a group, which several models can share; its members keep their own names.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thermoq.models.batch import Batch, Values, count_cases
from thermoq.models.charts import ChartMaker
from thermoq.models.declaration import Caution, Failure, Input, Order, Output
from thermoq.models.drawing import DataSheetMaker, SketchMaker
from thermoq.models.kernel import driver
from thermoq.models.kernel.layout import Layout, layout_of
from thermoq.models.kernel.records import record_of
from thermoq.models.model import KERNEL, Course, Model
from thermoq.models.units import gas_named


def physical_model(
    name: str,
    physics: Callable[[Any], Any],
    *,
    title: str,
    source: str,
    headline: tuple[str, ...],
    redeclare: Mapping[str, Mapping[str, Any]] | None = None,
    orders: tuple[Order, ...] = (),
    notes: tuple[str, ...] = (),
    charts: ChartMaker | None = None,
    sketch: SketchMaker | None = None,
    data_sheet: DataSheetMaker | None = None,
    course: Course | None = None,
    paced_by: driver.Pace | None = None,
) -> Model:
    """`redeclare` changes a shared group's input for this model: `{"nitrogen_flow": {"default": "1 kg/s"}}`.

    `paced_by` gives, from the inputs, a number that most sets how many steps a case takes, if one does.
    """
    layout = layout_of(physics)
    inputs = {field.name: replace(field.declared, gas=gas_named(field.name)) for field in layout.fields(Input)}
    for changed, changes in (redeclare or {}).items():
        inputs[changed] = replace(inputs[changed], **changes)
    outputs = {field.name: replace(field.declared, gas=gas_named(field.name)) for field in layout.fields(Output)}
    engine = KernelEngine(name, physics, paced_by)
    model = Model(name, title, source, inputs, outputs, engine, headline, orders, notes, charts, course)
    return replace(model, sketch=sketch, data_sheet=data_sheet)


@dataclass(frozen=True)
class KernelEngine:
    name: str
    physics: Callable[[Any], Any]
    paced_by: driver.Pace | None

    traits = KERNEL

    def prepare(self) -> None:
        driver.kernel(self.name, self.physics)

    def fingerprint(self) -> str:
        return driver.source_digest(self.physics)

    def run(self, model: Model, values: Values, outputs: Sequence[str], *, interpret: bool) -> Batch:
        layout = layout_of(self.physics)
        if interpret:
            return _interpret(layout, model.inputs, values, outputs)
        loop = driver.kernel(self.name, self.physics)
        columns, status, flags = driver.run(loop, layout, model.inputs, values, outputs, self.paced_by)
        return Batch(columns, status, layout.reasons, flags, layout.cautions)


def _interpret(layout: Layout, inputs: Mapping[str, Input], values: Values, outputs: Sequence[str]) -> Batch:
    size = count_cases(values)
    given = {
        name: record_of(inputs[name], value) if inputs[name].records else np.asarray(value, float)[()]
        for name, value in values.items()
    }
    with np.errstate(all="ignore"):
        outcome = layout.physics(layout.case(given))
    columns = {field.name: np.broadcast_to(field.of(outcome), size) for field in layout.fields(Output)}
    failed = [np.broadcast_to(field.of(outcome), size) for field in layout.fields(Failure)]
    failed.append(np.asarray(~np.isfinite(list(columns.values())).all(axis=0)))
    status = np.select(failed, list(range(1, len(failed) + 1)), 0)
    flags = np.zeros(size, np.int64)
    for place, field in enumerate(layout.fields(Caution)):
        flags |= (field.of(outcome) & (status == 0)) << place
    defined = {name: np.where(status == 0, columns[name], np.nan) for name in outputs}
    return Batch(defined, status, layout.reasons, flags, layout.cautions)
