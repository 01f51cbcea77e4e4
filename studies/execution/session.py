"""What one analysis hands to the next: the design and the fit arrived at so far, and what there is to say of them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from thermoq.models.model import Model
from thermoq.studies.execution.evaluator import Evaluator
from thermoq.studies.execution.tally import Tally
from thermoq.studies.statistics.joint_distribution import Uncertain
from thermoq.studies.study import Study


class Session:
    """It changes only through its methods. Cases come from its `evaluator`."""

    def __init__(self, study: Study, evaluator: Evaluator, storage: Path | None = None) -> None:
        self.evaluator = evaluator
        self.storage = storage
        """Files left here are published with the result."""
        self._study = study
        self._held: dict[str, float] = {}
        self._fitted: set[str] = set()
        self._warnings: list[str] = []
        self._notes: list[str] = []
        self._undefined: list[str] = []
        self._cautions: dict[str, dict[str, float]] = {}

    @property
    def study(self) -> Study:
        return self._study

    @property
    def model(self) -> Model:
        return self._study.model

    @property
    def held(self) -> Mapping[str, float]:
        """What the searches and fits so far have set."""
        return self._held

    @property
    def fitted(self) -> Collection[str]:
        return self._fitted

    @property
    def warnings(self) -> Sequence[str]:
        return self._warnings

    @property
    def notes(self) -> Sequence[str]:
        return self._notes

    @property
    def undefined(self) -> Sequence[str]:
        """Those of the warnings that say how many of an analysis's cases are undefined."""
        return self._undefined

    @property
    def cautions(self) -> Mapping[str, Mapping[str, float]]:
        """For each of the model's cautions, the share of each analysis's cases that it applied to."""
        return self._cautions

    def current(self) -> dict[str, float]:
        """The case that the analyses so far have arrived at."""
        return self._study.nominal() | self._held

    def hold(self, design: Mapping[str, float | str]) -> None:
        """Keep a design, as a result gives it, for the analyses that follow."""
        for name, value in design.items():
            self._held[name] = self.model.inputs[name].read(value) if isinstance(value, str) else float(value)

    def adopt_fit(self, values: Mapping[str, float], uncertain: Mapping[str, Uncertain]) -> None:
        """From here on the fitted inputs have these values, and are uncertain in this way."""
        self.hold(values)
        self._fitted |= values.keys()
        self._study = replace(self._study, uncertain={**self._study.uncertain, **uncertain})

    def warn(self, *texts: str) -> None:
        self._warnings += texts

    def note(self, *texts: str) -> None:
        self._notes += texts

    def report_tally(self, section: str, varied: list[str]) -> Tally:
        """Keep what the analysis's cases met, to be said once for the whole run."""
        tally = self.evaluator.take_tally()
        for text, count in tally.cautions.most_common():
            self._cautions.setdefault(text, {})[section] = count / tally.cases
        sentences = [f"[{section}] {text}" for text in tally.failure_sentences(self.model, varied)]
        self._undefined += sentences
        self.warn(*sentences)
        return tally
