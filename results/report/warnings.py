"""A result's warnings: those about the case that it reports, and those about other cases that it tried."""

import re

from thermoq.results.records.run import RunRecord

_ELSEWHERE = re.compile(r"In \S+ % of the cases of \[|\[\w+\] \d+ of \d+ cases ")
"""How such a warning began before results listed them apart."""
_ALSO = re.compile(r"(?s)(.*) \(Also in (\S+ % of the cases of .*)\.\)")
"""A warning about the reported case ends so when other cases met it too."""


def here(result: RunRecord) -> list[str]:
    return [text for text in _own(result) if not _is_elsewhere(result, text)]


def elsewhere(result: RunRecord) -> list[str]:
    return [text for text in _own(result) if _is_elsewhere(result, text)]


def only_here(result: RunRecord) -> list[str]:
    """For the page that is signed, which says nothing of other cases."""
    return [both[1] if (both := _ALSO.fullmatch(text)) else text for text in here(result)]


def all_elsewhere(result: RunRecord) -> list[str]:
    """With what `only_here` leaves out."""
    return [*elsewhere(result), *(f"In {both[2]}: {both[1]}" for both in map(_ALSO.fullmatch, here(result)) if both)]


def _is_elsewhere(result: RunRecord, text: str) -> bool:
    return text in result.warnings_elsewhere or (not result.date and bool(_ELSEWHERE.match(text)))


def _own(result: RunRecord) -> list[str]:
    """Less those that a comparison repeats from its models."""
    searches = [text for search in (result.optimize, result.size) if search for text in search.warnings]
    repeated = {f"{name}: {text}" for name, part in (result.compare or {}).items() for text in _own(part)}
    return [text for text in dict.fromkeys([*result.warnings, *searches]) if text not in repeated]
