"""Cases placed where a surrogate's doubt weighs most on the variance.

Evenly spread cases seldom reach the corner where an output is largest, and that corner may hold much of its variance.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import cycle, islice

import numpy as np

from thermoq.models.batch import Floats, Values
from thermoq.studies.metamodel.cross_validation import Trial, varies
from thermoq.studies.metamodel.true_cases import TrueCases, rounds
from thermoq.studies.statistics.joint_distribution import seeded, unit_block

GUIDED_SHARE = 1 / 8
LAST_GUIDED_ROUND = 256
"""Later on, choosing takes longer than it is worth."""
CANDIDATES = 4096
LEAST_WEIGHT = 0.5
"""Doubt is weighted by the output's distance from its mean, in standard deviations, plus this."""


@dataclass
class RefinedCases:
    """The sequence's cases, and at the end of each round some guided ones. The rounds never depend on the budget."""

    even: TrueCases
    _points: list[Floats] = field(default_factory=list)
    _outputs: list[Mapping[str, Floats]] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.even) + self.guided

    @property
    def guided(self) -> int:
        """These come first in `points` and `values`."""
        return sum(map(len, self._points))

    @property
    def points(self) -> Floats:
        return np.vstack([*self._points, self.even.points])

    def values(self, output: str) -> Floats:
        return np.concatenate([outputs[output] for outputs in (*self._outputs, self.even.batch.outputs)])

    def extend_to(self, cases: int) -> None:
        """From the end of a round, or from none."""
        earlier = 0
        for end in rounds(len(self.even.coordinates.each), LAST_GUIDED_ROUND):
            start, earlier = end - int(GUIDED_SHARE * (end - earlier)), end
            if len(self) <= start < min(cases, end):
                self.even.extend_to(start - self.guided)
                self._guide(min(cases, end) - start, end)
        self.even.extend_to(cases - self.guided)

    def _guide(self, count: int, round_end: int) -> None:
        session, coordinates = self.even.session, self.even.coordinates
        unit = unit_block(len(coordinates.each), CANDIDATES, seeded(session.study.seed, "refinement", round_end))
        candidates = coordinates.drawn(unit)
        guides = [self._most_doubtful(self.values(output), candidates) for output in self.even.outputs]
        proposed = (next(guide, None) for guide in islice(cycle(guides), count * len(guides)))
        if chosen := list(islice(_distinct(proposed), count)):
            values: Values = {**coordinates.space.held, **coordinates.space.columns(unit[:, chosen])}
            self._outputs.append(session.evaluator.evaluate(values, self.even.outputs).outputs)
            self._points.append(candidates[chosen])

    def _most_doubtful(self, values: Floats, candidates: Floats) -> Iterator[int]:
        """Each as if the ones before it had been run."""
        if np.isnan(values).any() or not varies(values):
            return
        trial = Trial(self.even.coordinates, self.points, values, self.guided, log_inputs=True, log_output=False)
        if rival := trial.process("matern"):
            process, cube = rival.process, trial.in_cube(candidates)
            with suppress(np.linalg.LinAlgError):  # every candidate has been run already
                while True:
                    mean, sd = process.predict(cube)
                    yield (place := int(np.argmax(sd * (np.abs(mean) + LEAST_WEIGHT))))
                    points, believed = np.vstack([process.points, cube[place]]), np.append(process.values, mean[place])
                    process = replace(process, points=points, values=believed)


def _distinct(places: Iterator[int | None]) -> Iterator[int]:
    seen: set[int] = set()
    for place in places:
        if place is not None and place not in seen:
            seen.add(place)
            yield place
