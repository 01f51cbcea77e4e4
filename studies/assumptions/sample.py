"""One sample of all that is not known, in which any design of a study can be evaluated."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats, Values
from thermoq.optim.risk_measures import names_read
from thermoq.results.records.optimize import Design
from thermoq.studies.execution.session import Session
from thermoq.studies.reading.assumed import assumed_inputs
from thermoq.studies.statistics.joint_distribution import Space
from thermoq.studies.statistics.latin_sampling import latin_hypercube
from thermoq.studies.study import Study


class Effort(NamedTuple):
    samples: int
    index_points: int
    """For each input that matters. Fibonacci numbers make the best lattices."""


ALONE = Effort(2048, 233)
"""Places a chance within about a point, and an index within a tenth of itself."""
COMPARED = Effort(1024, 89)
"""The models of a comparison share the fraction of a second that a run may spend on this."""


class Cases(NamedTuple):
    columns: dict[str, Floats]
    """NaN throughout a case that has no solution."""
    failures: Counter[str]


@dataclass(frozen=True)
class Sample:
    session: Session

    @cached_property
    def study(self) -> Study:
        """The study with our assumed inputs among its uncertain ones. A fit has by now made its own inputs so."""
        study = self.session.study
        assumed = assumed_inputs(study.model, {*study.fixed, *study.design, *study.uncertain})
        return replace(study, uncertain={**study.uncertain, **assumed})

    @property
    def assumed(self) -> list[str]:
        return [name for name, uncertain in self.study.uncertain.items() if uncertain.assumed]

    @property
    def effort(self) -> Effort:
        return COMPARED if self.study.compared else ALONE

    @cached_property
    def reported(self) -> Cases:
        """The objectives, the main outputs and all that is constrained, at the reported design."""
        names = [*names_read(self.study.goals), *self.study.model.headline, *names_read(self.study.constraints)]
        return self.cases({}, self.main_points, list(dict.fromkeys(names)))

    @cached_property
    def main_points(self) -> Floats:
        return self.points(self.effort.samples)

    def values(self, design: Design) -> dict[str, float]:
        inputs = self.study.model.inputs
        return {key: inputs[key].read(v) if isinstance(v, str) else float(v) for key, v in design.design.items()}

    def column(self, name: str, design: Design) -> Floats:
        """One of `reported` for any design, in the same samples."""
        values = self.values(design)
        is_reported = values.items() <= self.session.current().items()
        return (self.reported if is_reported else self.cases(values, self.main_points, [name])).columns[name]

    def space(self, design: Mapping[str, float]) -> Space:
        return Space.of(self.study, self.session.current() | dict(design), (), self.study.uncertain)

    def points(self, size: int) -> Floats:
        """Of the unit cube, with a row for each of the study's uncertain inputs."""
        return latin_hypercube(list(self.study.uncertain), size, self.study.seed)

    def cases(self, design: Mapping[str, float], points: Floats, names: Sequence[str]) -> Cases:
        """These inputs and outputs, where `design` changes the reported case."""
        space = self.space(design)
        return self.evaluate({**space.held, **space.columns(points)}, names, points.shape[1])

    def evaluate(self, values: Values, names: Sequence[str], size: int) -> Cases:
        model = self.study.model
        outputs = [name for name in names if name in model.outputs] or list(model.outputs)[:1]
        # A study of one case is not worth compiling for, even with these few thousand more.
        batch = self.session.evaluator.evaluate(values, outputs, interpret=not self.study.plans)
        known = model.complete(values) | batch.outputs
        columns = {name: np.broadcast_to(np.where(batch.status == 0, known[name], np.nan), size) for name in names}
        return Cases(columns, batch.failures())
