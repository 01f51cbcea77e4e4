"""How an analysis reports the cases that are done."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

Advance = Callable[[int, int | None, int], None]
"""Reports the cases done; out of how many, if that is known; and how many of them were saved ones."""
Progress = Callable[[str], AbstractContextManager[Advance]]


@contextmanager
def no_progress(label: str) -> Iterator[Advance]:
    yield lambda done, total, saved: None
