"""A model extended by parameters and formulas. It keeps its warnings, its assumptions and its stored cases."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from thermoq.models.batch import Batch, Values
from thermoq.models.declaration import Input, Output
from thermoq.models.formulas.expression import Expression, names_in, value_of
from thermoq.models.model import KERNEL, Model

MOST_HEADLINES = 4


@dataclass(frozen=True)
class Formulas:
    """The step that follows the model's engine."""

    inputs: Collection[str]
    expressions: Mapping[str, Expression]
    """Each after those that it uses."""
    model_outputs: Sequence[str]
    """Those that the formulas use."""

    @property
    def outputs(self) -> Collection[str]:
        return self.expressions.keys()

    def needs(self, outputs: Sequence[str]) -> Sequence[str]:
        return list(dict.fromkeys([*(name for name in outputs if name not in self.expressions), *self.model_outputs]))

    def apply(self, values: Values, batch: Batch, outputs: Sequence[str]) -> Batch:
        """Every formula is worked out, so that whether a case is defined never depends on which outputs are wanted."""
        columns = dict(batch.outputs)
        batch, known = replace(batch, outputs=columns), {**values, **columns}
        for name, expression in self.expressions.items():
            known[name] = columns[name] = np.where(batch.status == 0, value_of(expression, known), np.nan)
            impossible = ~np.isfinite(columns[name]) & (batch.status == 0)
            batch = batch.undefined_where(impossible, f"the formula {name} has no finite value")
        return replace(batch, outputs={name: columns[name] for name in outputs})


def extended(model: Model, parameters: Mapping[str, Input], formulas: Mapping[str, tuple[Expression, Output]]) -> Model:
    """`formulas` lists each after those that it uses. Those that no other uses join the main outputs."""
    expressions = {name: expression for name, (expression, _) in formulas.items()}
    used = dict.fromkeys(name for expression in expressions.values() for name in names_in(expression))
    final = [name for name in formulas if name not in used]
    return replace(
        model,
        inputs={**model.inputs, **parameters},
        outputs={**model.outputs, **{name: output for name, (_, output) in formulas.items()}},
        headline=(*final[:MOST_HEADLINES], *model.headline),
        derived=Formulas(frozenset(parameters), expressions, [name for name in used if name in model.outputs]),
    )


class NoEngine:
    """Of a study whose formulas are all its model."""

    traits = KERNEL

    def prepare(self) -> None:
        return None

    def fingerprint(self) -> str:
        return ""

    def run(self, model: Model, values: Values, outputs: Sequence[str], *, interpret: bool) -> Batch:
        return Batch({}, np.zeros(1, np.int64), (), np.zeros(1, np.int64))


NO_MODEL = Model("formulas", "Your own formulas", "the study's [formulas]", {}, {}, NoEngine(), is_builtin=False)
