"""What the readers of a study's tables share: the document, the model, and how names and values are read."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from thermoq.models.errors import InputError, recognise, suggest
from thermoq.models.model import Model
from thermoq.optim.problem import Constraint, Variable
from thermoq.studies.reading.document import Document, Key, quoted
from thermoq.studies.reading.section import as_list

Role = Literal["inputs", "outputs", "either"]


class NotForThisModel(Exception):
    """A name that only another model of the comparison has: what uses it does not apply here."""


@dataclass
class Context:
    document: Document
    model: Model
    compared: Sequence[Model]
    """Every model of the study, this one included."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    mentioned: dict[str, dict[str, None]] = field(default_factory=dict)
    """The inputs that each table names, soundly or not, so that one fault is not reported again as an absence."""
    idle: list[tuple[Key, str]] = field(default_factory=list)
    """Why sections do not apply to this model."""
    unknown_in: set[str] = field(default_factory=set)
    """The tables that hold a name that no model has."""
    faulty_keys: set[str] = field(default_factory=set)
    """Of the section in hand."""
    design: dict[str, Variable] = field(default_factory=dict)
    fallbacks: dict[str, float] = field(default_factory=dict)
    """Values that an analysis offers for inputs that have no default and that no table sets."""
    constraints: list[Constraint] = field(default_factory=list)
    """Of the searches read so far."""
    assumed: list[str] = field(default_factory=list)
    """The inputs that `assumptions = "include"` adds to [uncertain]."""

    def uncertain_names(self) -> list[str]:
        named = [*self.mentioned["uncertain"], *self.mentioned.get("calibrate.fit", {}), *self.assumed]
        return list(dict.fromkeys(named))

    def nothing_to_do(self, key: Key, message: str) -> None:
        """A fault, unless it follows from another fault, or the section is there for another compared model."""
        if len(self.compared) > 1:
            self.idle.append((key, message))
        elif not self.unknown_in and not self.faulty_keys:
            self.document.fault(key, message)

    def resolve(self, typed: str, role: Role) -> str:
        """The model's own spelling of a name."""

        def names(model: Model) -> list[str]:
            return [*(model.outputs if role != "inputs" else ()), *(model.inputs if role != "outputs" else ())]

        name = typed if typed in names(self.model) else recognise(typed, names(self.model))
        if name in names(self.model):
            return name
        everyone = [known for model in self.compared for known in names(model)]
        if recognise(name, everyone) in everyone:
            raise NotForThisModel(name)
        kind = {"inputs": "an input", "outputs": "an output", "either": "an output or input"}[role]
        hint = suggest(name, everyone)
        if name in self.model.inputs or name in self.model.outputs:
            hint = f"It is an {'input' if name in self.model.inputs else 'output'}."
        raise InputError(f"{name[:120]} is not {kind} of {' or '.join(m.name for m in self.compared)}. {hint}")

    def names(self, texts: str | list[str] | None, role: Role, *key: str) -> list[str]:
        """The names of a list that apply to this model."""
        found = []
        for place, typed in enumerate(as_list(texts)):
            with self.document.at(*key, place), suppress(NotForThisModel):
                found.append(self.resolve(typed, role))
        return list(dict.fromkeys(found))

    def entries(self, table: Mapping[str, Any], *key: str) -> Iterator[tuple[str, Any]]:
        """The entries of a table keyed by input, where they apply to this model."""
        seen = self.mentioned.setdefault(".".join(key), {})
        for typed, value in table.items():
            for name in self._name_at(str(typed), (*key, str(typed))):
                if name in seen:
                    self.document.fault((*key, name), f"{name} is given twice.")
                seen[name] = None
                yield name, value

    def _name_at(self, typed: str, key: Key) -> list[str]:
        with self.document.at(*key):
            try:
                return [self.resolve(typed, "inputs")]
            except NotForThisModel:
                return []
        self.unknown_in.add(str(key[0]))
        return []

    def value(self, name: str, typed: object, label: str, *, spread: bool = False, valid: bool = True) -> float:
        """A value of an input, in SI. `label` is what the user called it."""
        self.model = self.model.admitting(name, [typed])
        declared = self.model.inputs[name]
        try:
            value = declared.read(typed, spread=spread)
            return declared.check(value) if valid and not spread else value
        except InputError as error:
            raise InputError(f"{label} = {quoted(typed)} {error}") from None
