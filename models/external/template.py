"""An input file or an argument of a program, in which `{{ name }}` stands for an input's value."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from thermoq.models.external.engine import CaseFailed

Value = float | int | str

_PLACE = re.compile(r"\{\{\s*([^\W\d][^{}:\n]*?)\s*(?::([^{}\n]*?)\s*)?\}\}")


class Place(NamedTuple):
    name: str
    form: str
    """As Python's `format` takes it, or empty."""
    line: int


@dataclass(frozen=True)
class Template:
    text: str
    encoding: str = "utf-8"

    def places(self) -> Iterator[Place]:
        for found in _PLACE.finditer(self.text):
            yield Place(found[1], found[2] or "", self.text.count("\n", 0, found.start()) + 1)

    def filled(self, values: Mapping[str, Value]) -> str:
        return _PLACE.sub(lambda found: _written(found[1], values[found[1]], found[2] or ""), self.text)


def _written(name: str, value: Value, form: str) -> str:
    if not form:
        # Fortran reads a number with no point as if its last digits were decimals.
        return re.sub(r"^(-?\d+)e", r"\1.0e", repr(value)) if isinstance(value, float) else str(value)
    text, width = format(value, form), re.match(r"(?:.?[<>=^])?[-+ ]?#?0?(\d*)", form)
    if width and width[1] and len(text) > int(width[1]):
        raise CaseFailed(f"{name} is written as {text}, which does not fit its {width[1]} columns")
    return text
