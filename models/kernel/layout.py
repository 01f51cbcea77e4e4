"""Reads a physics function's annotations: which fields its case and its outcome have."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from operator import attrgetter
from typing import Any, Generic, TypeVar, get_type_hints

from thermoq.models.batch import NOT_FINITE
from thermoq.models.declaration import Caution, Failure, Input, Output

Declared = TypeVar("Declared", Input, Output, Failure, Caution)

MOST_CAUTIONS = 52  # the flags travel as the bits of one float


@dataclass(frozen=True)
class Field(Generic[Declared]):
    name: str
    path: str
    """The dotted way to it from the case or the outcome."""
    declared: Declared

    def of(self, outcome: object) -> Any:
        return attrgetter(self.path)(outcome)


@cache
def members(group: type) -> dict[str, Any]:
    """Each field's declaration, or its class if it is a group."""
    hints = get_type_hints(group, include_extras=True)
    return {name: getattr(hint, "__metadata__", (hint,))[0] for name, hint in hints.items()}


def _leaves(group: type, prefix: str = "") -> Iterator[Field[Any]]:
    for name, member in members(group).items():
        if isinstance(member, Input | Output | Failure | Caution):
            yield Field(name, prefix + name, member)
        elif hasattr(member, "_fields"):
            yield from _leaves(member, f"{prefix}{name}.")
        else:
            raise TypeError(f"{group.__name__}.{name} is neither declared nor a group")


class Layout:
    def __init__(self, physics: Callable[[Any], Any]) -> None:
        self.physics = physics
        self.case_class, outcome_class = get_type_hints(physics).values()
        self._fields = [*_leaves(self.case_class), *_leaves(outcome_class)]
        names = Counter(field.name for field in self._fields if isinstance(field.declared, Input | Output))
        if twice := [name for name, count in names.items() if count > 1]:
            raise TypeError(f"{physics.__name__} declares {', '.join(twice)} twice")
        if len(self.cautions) > MOST_CAUTIONS:
            raise TypeError(f"{physics.__name__} has more than {MOST_CAUTIONS} cautions")

    def fields(self, kind: type[Declared]) -> list[Field[Declared]]:
        return [field for field in self._fields if isinstance(field.declared, kind)]

    @cached_property
    def output_places(self) -> dict[str, int]:
        return {field.name: place for place, field in enumerate(self.fields(Output))}

    @cached_property
    def reasons(self) -> tuple[str, ...]:
        """Why a case may be undefined. Where several hold, the first is reported."""
        return (*(field.declared.reason for field in self.fields(Failure)), NOT_FINITE)

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        return tuple(field.declared.warning for field in self.fields(Caution))

    def case(self, values: Mapping[str, Any], group: type | None = None) -> Any:
        """The case, built from a value for every input."""
        group = group or self.case_class
        parts = members(group).items()
        return group(*(values[name] if isinstance(part, Input) else self.case(values, part) for name, part in parts))


layout_of = cache(Layout)
