"""The error that bad input raises, and how a mistyped name is recognised or helped."""

import difflib
from collections.abc import Iterable

MOST_NAMES_LISTED = 20


class InputError(ValueError):
    """Bad input. Each of its `args` describes one fault, in words for whoever wrote the input."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.args))


def suggest(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or lists them when none is near."""
    names = {known.casefold(): known for known in valid}
    wanted = name.casefold()[:100]
    nearest = difflib.get_close_matches(wanted, names, n=1) or [known for known in names if wanted in known]
    if nearest:
        return f"Did you mean {names[nearest[0]]}?"
    if len(names) > MOST_NAMES_LISTED:
        likeliest = difflib.get_close_matches(wanted, names, n=5, cutoff=0)
        return f"The nearest are {', '.join(names[known] for known in likeliest)}; thermoq models MODEL lists all."
    return f"Choose from: {', '.join(names.values())}." if names else "There is none to choose from."


def recognise(typed: str, known: Iterable[str]) -> str:
    """The known name that differs from the typed one only by spaces or letter case; or else the typed one."""
    name = typed.strip()
    alike = [candidate for candidate in known if candidate.casefold() == name.casefold()]
    return alike[0] if len(alike) == 1 else name
