"""How many cases an analysis will take, and how it reports those done."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

Advance = Callable[[int, int | None, int], None]
"""Reports the cases done; out of how many, if that is known; and how many of them were saved ones."""
Progress = Callable[[str], AbstractContextManager[Advance]]


@contextmanager
def no_progress(label: str) -> Iterator[Advance]:
    yield lambda done, total, saved: None


@dataclass(frozen=True)
class Cost:
    """The cases that an analysis asks for."""

    cases: int | None
    """None if it cannot be told beforehand."""
    until: str = ""
    """What may end it sooner, such as "the search converges". Then `cases` is a limit."""

    def __str__(self) -> str:
        if not self.until:
            return f"{self.cases} cases"
        amount = "as many cases as it takes" if self.cases is None else f"at most {self.cases} cases"
        return f"{amount}, until {self.until}"
