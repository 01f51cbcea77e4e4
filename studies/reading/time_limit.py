"""A limit on how long some work may take."""

from thermoq.models.declaration import Quantity
from thermoq.models.errors import InputError
from thermoq.studies.reading.document import Document, quoted
from thermoq.studies.reading.section import Typed


def read_time_limit(typed: Typed | None, document: Document, *key: str) -> float | None:
    """In seconds."""
    if typed is not None:
        with document.at(*key, lead=f"{key[-1]} = {quoted(typed)}"):
            # It is no input of the model, and everywhere else a bare timeout is in seconds.
            seconds = Quantity("s").read(typed if isinstance(typed, str | bool) else f"{typed} s")
            if seconds <= 0:
                raise InputError("must be above zero.")
            return seconds
    return None
