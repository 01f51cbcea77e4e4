"""`[size]`: the smallest value of one input that meets the constraints."""

from dataclasses import dataclass

from thermoq.results.size import Sizing
from thermoq.studies.execution.session import Session
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.section import listed
from thermoq.studies.search import Search, SearchSection, read_search


class Section(SearchSection):
    """The smallest sufficient value of one input."""

    smallest: str | None = None
    """An input listed in [design]."""


def read(given: Section, context: Context) -> "Plan | None":
    document = context.document
    for key in ("smallest", "subject_to"):
        if not listed(getattr(given, key)) and key not in context.faulty_keys:
            document.fault(("size", key), f'{key} is missing. Give smallest = "area" and subject_to = ["…"].')
    search = read_search(given, context, "size")
    for name in context.names(given.smallest, "inputs", "size", "smallest"):
        if name not in context.mentioned["design"]:
            document.fault(
                ("size", "smallest"), f"{name} has no range. Put it in [design], with min and max."
            )
        if context.model.inputs[name].choices is not None:
            document.fault(("size", "smallest"), f"{name} is a choice, which has no smallest value.")
        return Plan(name, search)
    return None


@dataclass(frozen=True)
class Plan:
    smallest: str
    search: Search

    def run(self, session: Session) -> Sizing:
        from thermoq.optim.size import size

        return self.search.run(size, session, [self.smallest], ())
