"""The keys that sensitivity analyses share: which inputs vary, how they are grouped, which outputs are watched."""

from dataclasses import dataclass

from thermoq.results.records.record import Scope
from thermoq.studies.execution.session import Session
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.document import quoted
from thermoq.studies.reading.section import Several, Shape, Texts, as_list
from thermoq.studies.statistics.distributions import Column
from thermoq.studies.statistics.joint_distribution import Space
from thermoq.studies.study import Study


class VariedSection(Shape):
    outputs: Texts | None = None
    """By default, the model's main outputs."""
    over: Texts = "all"
    """One of "design", "uncertain" and "all", or a list of inputs from those two tables."""
    groups: dict[str, Several[str]] = {}
    """Inputs to treat as one: { weather = ["air_temperature", "solar_flux"] }."""


@dataclass(frozen=True)
class Varied:
    outputs: list[str]
    design: list[str]
    uncertain: list[str]
    groups: dict[str, list[str]]

    @property
    def scope(self) -> Scope:
        return Scope(design=self.design, uncertain=self.uncertain)

    def count_factors(self, study: Study) -> int:
        return len(Space.of(study, study.nominal(), self.design, self.uncertain).groups(self.groups))

    def space(self, session: Session, section: str) -> tuple[Space, dict[str, list[str]]]:
        """The space, and its factors with the inputs of each."""
        space = Space.of(session.study, session.current(), self.design, self.uncertain)
        factors = space.groups(self.groups)
        for label, members in factors.items():
            if len(members) > 1 and label not in self.groups:
                tie = "are tied by correlation" if space.correlated.issuperset(members) else "are drawn together"
                session.note(f"[{section}] {', '.join(members)} {tie}, so they count as one: {label}.")
        tables = {d.distribution.table for d in space.dimensions if isinstance(d.distribution, Column)}
        for name, entry in session.study.uncertain.items():
            if (
                name not in space.names
                and isinstance(entry.distribution, Column)
                and entry.distribution.table in tables
            ):
                session.note(f"[{section}] {name} is held, though the inputs that share its rows vary.")
        return space, factors


def read_outputs(texts: str | list[str] | None, context: Context, section: str) -> list[str]:
    main = context.model.headline if context.model.is_builtin else context.model.outputs
    return list(main) if texts is None else context.names(texts, "outputs", section, "outputs")


def read_varied(given: VariedSection, context: Context, section: str) -> Varied | None:
    """None if there is nothing to do for this model."""
    design = list(context.mentioned["design"])
    uncertain = context.uncertain_names()
    scope = given.over.strip().casefold() if isinstance(given.over, str) else ""
    if scope in ("design", "uncertain", "all"):
        design, uncertain = design * (scope != "uncertain"), uncertain * (scope != "design")
        if not design + uncertain:
            tables = "[design] and [uncertain] list" if scope == "all" else f"[{scope}] lists"
            context.nothing_to_do((section, "over"), f"There is nothing to vary: {tables} no input.")
    elif scope and not any(scope == name.casefold() for model in context.compared for name in model.inputs):
        message = f'over = {quoted(given.over)} must be "design", "uncertain", "all" or a list of inputs.'
        context.document.fault((section, "over"), message)
    else:
        names = context.names(given.over, "inputs", section, "over")
        for name in set(names) - {*design, *uncertain}:
            context.document.fault((section, "over"), f"{name} has no range. Put it in [design] or [uncertain].")
        design, uncertain = ([name for name in names if name in table] for table in (design, uncertain))
    for key in ("outputs", "over"):
        if getattr(given, key) is not None and not as_list(getattr(given, key)):
            context.document.fault((section, key), f"{key} lists nothing.")
    outputs = read_outputs(given.outputs, context, section)
    groups = read_groups(given.groups, design + uncertain, context, section)
    return Varied(outputs, design, uncertain, groups) if outputs and design + uncertain else None


def read_groups(given: dict[str, list[str]], varied: list[str], context: Context, section: str) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for label, typed in given.items():
        key = (section, "groups", label)
        members = context.names(typed, "inputs", *key)
        for name in members:
            if name not in varied:
                context.document.fault(key, f"{name} is in the group {label}, but is not varied.")
            if any(name in others for others in groups.values()):
                context.document.fault(key, f"{name} is in two groups.")
        if "," in label or (label in varied and label not in members):
            context.document.fault(key, f"The group {quoted(label)} needs a name of its own, with no comma.")
        groups[label] = members
    return groups
