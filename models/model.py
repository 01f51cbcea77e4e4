"""The `Model`: a declaration, and an engine that evaluates batches of cases."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np

from thermoq.models.batch import Batch, Floats, Values, count_cases, repeated
from thermoq.models.charts import Chart, ChartMaker
from thermoq.models.declaration import Input, Order, Output, Preset, Quantity
from thermoq.models.drawing import DataSheetMaker, SketchMaker
from thermoq.models.errors import InputError, suggest


@dataclass(frozen=True)
class Course:
    """How a model that gives the time to reach a target also gives its state against time."""

    state: str
    """What a column of measurements calls it."""
    start: str
    target: str
    elapsed: str


@dataclass(frozen=True)
class Traits:
    """What a model declares of itself, so that the evaluator knows how to run it."""

    cheap: bool
    """A case takes less time than looking it up, so none is stored."""
    vectorized: bool
    """It takes whole arrays."""
    thread_safe: bool
    callers_own: bool = False
    """It is an object of the calling program, which may count on its being called in this process."""


KERNEL = Traits(cheap=True, vectorized=True, thread_safe=True)

Compute = Callable[[Values, Sequence[str]], Batch]
"""Gives these outputs of cases for which every input is given."""


class Derived(Protocol):
    """A cheap step after the engine, such as formulas. It is never stored, so a change to it repeats no slow case."""

    @property
    def inputs(self) -> Collection[str]:
        """The model's inputs that only this step reads."""

    @property
    def outputs(self) -> Collection[str]:
        """The model's outputs that this step adds."""

    def needs(self, outputs: Sequence[str]) -> Sequence[str]:
        """The engine's outputs that these are, or are worked out from."""

    def apply(self, values: Values, batch: Batch, outputs: Sequence[str]) -> Batch:
        """A batch of `outputs`, from every input and the engine's batch, which it may change."""


class Engine(Protocol):
    @property
    def traits(self) -> Traits:
        """Final once the model is prepared."""

    def prepare(self) -> str | None:
        """Compile if need be. Gives None if the model runs compiled, or else why it does not."""

    def fingerprint(self) -> str:
        """Changes whenever the model's code does."""

    def run(self, model: "Model", values: Values, outputs: Sequence[str], *, interpret: bool) -> Batch:
        """Evaluate cases for which every input is given."""


@runtime_checkable
class CaseByCase(Protocol):
    """An engine that can answer each case as it ends, so that a crash or a hang costs only that one."""

    def restart(self, model: "Model") -> None:
        """Get ready in a new worker process, which may be a fork of the run's."""

    def each(self, model: "Model", table: Floats) -> Iterator[tuple[Sequence[float], str]]:
        """For each row of inputs: every output, NaN if it is undefined; and then why, or else an empty text."""


CASES_FOLDER = "cases"
"""In a run's folder."""


@runtime_checkable
class InFolders(Protocol):
    """An engine that gives each case a folder, and keeps those of the cases that fail."""

    def working_in(self, run_folder: Path) -> Engine:
        """The same engine, with its cases in this run's `CASES_FOLDER`."""

    def remains(self, case: Mapping[str, float]) -> str:
        """Sentences on what a case left behind, also one whose worker was stopped."""


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    title: str
    source: str
    inputs: Mapping[str, Input]
    outputs: Mapping[str, Output]
    engine: Engine
    headline: tuple[str, ...] = ()
    """The few outputs that a short summary shows."""
    orders: tuple[Order, ...] = ()
    notes: tuple[str, ...] = ()
    """Warnings that go with every result."""
    charts: ChartMaker | None = None
    course: Course | None = None
    is_builtin: bool = True
    sketch: SketchMaker | None = None
    data_sheet: DataSheetMaker | None = None
    derived: Derived | None = None
    runs_as: str = ""
    """Of a model that is neither compiled nor Python, such as "an FMU"."""

    @property
    def traits(self) -> Traits:
        return self.engine.traits

    @cached_property
    def base(self) -> "Model":
        """The model as its engine knows it: without the derived step's inputs and outputs."""
        if self.derived is None:
            return self
        inputs = {name: given for name, given in self.inputs.items() if name not in self.derived.inputs}
        outputs = {name: given for name, given in self.outputs.items() if name not in self.derived.outputs}
        return replace(self, inputs=inputs, outputs=outputs, derived=None)

    def input(self, name: str) -> Input:
        if name not in self.inputs:
            hint = "It is an output." if name in self.outputs else suggest(name, self.inputs)
            raise InputError(f"{name} is not an input of {self.name}. {hint}")
        return self.inputs[name]

    def output(self, name: str) -> Output:
        if name not in self.outputs:
            hint = "It is an input." if name in self.inputs else suggest(name, self.outputs)
            raise InputError(f"{name} is not an output of {self.name}. {hint}")
        return self.outputs[name]

    def quantity(self, name: str) -> Quantity:
        """The output of this name, or else the input."""
        return self.inputs[name] if name in self.inputs and name not in self.outputs else self.output(name)

    def admitting(self, name: str, labels: Iterable[object]) -> "Model":
        """The model with these labels among an input's choices, if the input takes any text."""
        declared = self.inputs.get(name)
        if declared is None or not declared.open_choices:
            return self
        choices = tuple(dict.fromkeys((*(declared.choices or ()), *map(str, labels))))
        return replace(self, inputs={**self.inputs, name: replace(declared, choices=choices)})

    def complete(self, values: Values) -> dict[str, float | Floats]:
        """Every input: those given, and the defaults of the rest."""
        return {name: self._value(name, values) for name in self.inputs}

    def _value(self, name: str, values: Values) -> float | Floats:
        if name in values:
            return values[name]
        declared = self.inputs[name]
        if declared.same_as:
            return self._value(declared.same_as, values)
        if declared.default is None:
            raise InputError(f"{name} has no default in {self.name}. Give it a value.")
        if not isinstance(declared.default, Preset):
            return declared.defaults[""]
        table = [declared.defaults[label] for label in self.inputs[declared.default.choice].choices or ()]
        chosen = self._value(declared.default.choice, values)
        return np.array(table)[chosen.astype(np.intp)] if isinstance(chosen, np.ndarray) else table[int(chosen)]

    def order_fault(self, order: Order, lower: float, upper: float) -> str:
        return (
            f"{order.lower} = {self.inputs[order.lower].show(lower)} must be below "
            f"{order.upper} = {self.inputs[order.upper].show(upper)}: {order.reason}."
        )

    def prepare(self, case: Mapping[str, float] | None) -> None:
        """Compile, before workers need to. A user's function that compiles is checked against Python on this case."""
        if not self.is_builtin:
            self.base.evaluate({name: np.empty(0) for name in self.base.inputs})
        if self.engine.prepare() is None and case is not None:
            self.evaluate(case)

    def evaluate(
        self,
        values: Values,
        outputs: Sequence[str] | None = None,
        *,
        interpret: bool = False,
        compute: Compute | None = None,
    ) -> Batch:
        """Evaluate a batch on this thread. The caller has checked the values' ranges.

        `interpret` runs the same source on NumPy instead, which spares a few cases the wait for the compiler.
        `compute` stands in for the engine: through it the evaluator stores and shares out the cases of `base`.
        """
        complete, wanted = self.complete(values), list(self.outputs) if outputs is None else outputs
        base, derived = self.base, self.derived
        own = {name: complete[name] for name in base.inputs} if derived else complete
        needed = derived.needs(wanted) if derived else wanted
        batch = compute(own, needed) if compute else self.engine.run(base, own, needed, interpret=interpret)
        if derived:
            batch = derived.apply(complete, repeated(batch, count_cases(complete)), wanted)
        for order in self.orders:
            batch = batch.undefined_where(np.greater_equal(complete[order.lower], complete[order.upper]), order.reason)
        return batch

    def draw(self, values: Values, *, interpret: bool = False) -> list[Chart]:
        """The model's own charts of one case that has a solution."""

        def vary(**changes: float | str | Floats | None) -> dict[str, Floats]:
            case = {name: value for name, value in values.items() if name not in changes}
            for name, value in changes.items():
                if value is not None:
                    case[name] = self.inputs[name].read(value) if isinstance(value, str) else value
            size = count_cases(case)
            inputs = {name: np.broadcast_to(value, size) for name, value in self.complete(case).items()}
            return inputs | self.evaluate(case, interpret=interpret).outputs

        return self.charts(vary) if self.charts else []
