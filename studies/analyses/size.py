"""`[size]`: the smallest value of one input that meets the constraints."""

import math
from dataclasses import dataclass

from thermoq.results.records.size import Sizing
from thermoq.studies.analyses.search_settings import Search, SearchSection, read_search
from thermoq.studies.execution.session import Session
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.section import as_list
from thermoq.studies.study import Cost, Study


class Section(SearchSection):
    """The smallest sufficient value of one input."""

    smallest: str | None = None
    """An input listed in [design]."""
    for_each: str | None = None
    """Another input in [design], with choices: find the size for each of them."""


def read(given: Section, context: Context) -> "Plan | None":
    document = context.document
    for key in ("smallest", "subject_to"):
        if not as_list(getattr(given, key)) and key not in context.faulty_keys:
            document.fault(("size", key), f'{key} is missing. Give smallest = "area" and subject_to = ["…"].')
    search = read_search(given, context, "size")
    for name in context.names(given.smallest, "inputs", "size", "smallest"):
        if name not in context.mentioned["design"]:
            document.fault(("size", "smallest"), f"{name} has no range. Put it in [design], with min and max.")
        if context.model.inputs[name].choices is not None:
            document.fault(("size", "smallest"), f"{name} is a choice, which has no smallest value.")
        return Plan(name, _read_for_each(given, name, context), search)
    return None


def _read_for_each(given: Section, smallest: str, context: Context) -> str | None:
    for name in context.names(given.for_each, "inputs", "size", "for_each"):
        variable = context.design.get(name)
        if name == smallest or name not in context.mentioned["design"] or (variable and not variable.levels):
            context.document.fault(("size", "for_each"), f"{name} must be another input in [design], with choices.")
        return name
    return None


def _miss(found: Sizing) -> float:
    """How far the broken constraints are from their bounds, each as a share of its own."""
    broken = [state for state in found.constraints if not state.met]
    return sum(math.inf if s.margin is None else abs(s.margin / (s.bound or 1)) for s in broken)


@dataclass(frozen=True)
class Plan:
    smallest: str
    for_each: str | None
    search: Search

    def cost(self, study: Study) -> Cost:
        return self.search.cost

    def run(self, session: Session) -> Sizing:
        from thermoq.optim.sizing import size

        variables = [session.study.design[self.smallest]]
        if self.for_each is None:
            only = self.search.run(size, session, variables, ())
            session.hold(only.design)
            return only
        levels = session.study.design[self.for_each].levels or ()
        search, each = self.search.shared_between(len(levels)), []
        for level in levels:
            session.hold({self.for_each: level})
            found = search.run(size, session, variables, ())
            choice = session.model.inputs[self.for_each].decode(level)
            each.append(found.model_copy(update={"design": {**found.design, self.for_each: choice}}))
        best = min(each, key=lambda found: (not found.feasible, _miss(found), found.design[self.smallest]))
        session.hold(best.design)
        evaluations = sum(found.evaluations for found in each)
        return best.model_copy(update={"for_each": self.for_each, "each": each, "evaluations": evaluations})
