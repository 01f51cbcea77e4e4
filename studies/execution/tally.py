"""What went wrong, and what was warned of, over all the cases of an analysis."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from thermoq.models.batch import Batch, Values
from thermoq.models.model import Model
from thermoq.results.wording import percent

MOST_REASONS = 20
OTHER = "other errors"


@dataclass
class Tally:
    cases: int = 0
    failures: Counter[str] = field(default_factory=Counter)
    """By kind: the reason with its numbers left out, since an exception's text may differ in every case."""
    examples: dict[str, tuple[str, dict[str, float]]] = field(default_factory=dict)
    """The first case of each kind: its reason in full, and the inputs that were set."""
    cautions: Counter[str] = field(default_factory=Counter)

    def count(self, batch: Batch, values: Values) -> None:
        self.cases += batch.status.size
        self.cautions.update(batch.warnings())
        if not batch.status.any():
            return
        codes, firsts, counts = np.unique(batch.status, return_index=True, return_counts=True)
        for first, code, count in sorted(zip(firsts.tolist(), codes.tolist(), counts.tolist(), strict=True)):
            if code:
                reason = batch.reasons[code - 1]
                kind = self._admit(re.sub(r"[-+]?\d[\d.]*(?:[eE][-+]?\d+)?", "#", reason))
                self.failures[kind] += count
                if kind not in self.examples:
                    inputs = {n: float(np.broadcast_to(v, batch.status.shape)[first]) for n, v in values.items()}
                    self.examples[kind] = reason, inputs

    def add(self, other: "Tally") -> None:
        self.cases += other.cases
        self.cautions.update(other.cautions)
        for theirs, count in other.failures.items():
            kind = self._admit(theirs)
            self.failures[kind] += count
            self.examples.setdefault(kind, other.examples[theirs])

    def _admit(self, kind: str) -> str:
        return kind if kind in self.failures or len(self.failures) < MOST_REASONS else OTHER

    def reasons(self) -> dict[str, float]:
        """The share of all cases that each kind of failure accounts for."""
        ranked = self.failures.most_common()
        return {OTHER if kind == OTHER else self.examples[kind][0]: count / self.cases for kind, count in ranked}

    def failure_sentences(self, model: Model, varied: list[str]) -> list[str]:
        sentences = []
        for kind, count in self.failures.most_common():
            reason, inputs = self.examples[kind]
            case = ", ".join(f"{name} = {model.inputs[name].show(inputs[name])}" for name in varied if name in inputs)
            sentences.append(
                f"{count} of {self.cases} cases ({percent(count / self.cases)}) are undefined: "
                f"{f'{OTHER}, such as ' * (kind == OTHER)}{reason.rstrip('.')}. The first: {case}."
            )
        return sentences
