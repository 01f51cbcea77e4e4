"""One sample of all that is not known, in which any design of a study can be evaluated."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thermoq.models.batch import Floats, Values
from thermoq.studies.execution.session import Session
from thermoq.studies.reading.assumed import assumed_inputs
from thermoq.studies.statistics.joint_distribution import Space
from thermoq.studies.statistics.latin_sampling import latin_hypercube
from thermoq.studies.study import Study

SAMPLES = 2048
"""Places a chance of 95 % within a point, and a 5th percentile within a tenth of a standard deviation."""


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

    def space(self, design: Mapping[str, float]) -> Space:
        return Space.of(self.study, self.session.current() | dict(design), (), self.study.uncertain)

    def points(self, size: int = SAMPLES) -> Floats:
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
