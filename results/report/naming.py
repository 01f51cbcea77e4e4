"""Inputs, outputs, objectives and constraints as sentences call them. Tables keep the names of the study."""

import re
from collections.abc import Collection

from thermoq.results.records.run import RunRecord
from thermoq.results.report.displays import words_of
from thermoq.results.wording import listed

_STATISTIC = re.compile(r"(?i)\s*(mean|median|sd|std|p[\d.]+)\s*\(\s*(\w+)\s*\)\s*")
_CONFIDENCE = re.compile(r"(?i)\s*p\s*\((.*)\)\s*(?:>=?|≥)\s*(0?\.\d+|[\d.]+\s*%)\s*")
_SIGNS = {"<=": "≤", "=<": "≤", ">=": "≥", "=>": "≥", "==": "="}


def measure_words(result: RunRecord, text: str) -> str:
    """Of an objective: `p95(nitrogen_mass)` is the "95th percentile of liquid nitrogen"."""
    if not (match := _STATISTIC.fullmatch(text)):
        return condition_words(result, text)
    statistic, words = match[1].lower(), words_of(result, match[2])
    if statistic in ("mean", "median"):
        return f"{statistic} {words}"
    if statistic in ("sd", "std"):
        return f"standard deviation of {words}"
    level = f"{float(statistic[1:]):g}"
    ending = {"1": "st", "2": "nd", "3": "rd"}.get(level[-1], "th") if level[-2:-1] not in ("1", ".") else "th"
    return f"{level}{ending} percentile of {words}"


def condition_words(result: RunRecord, text: str) -> str:
    """Of a constraint or an event: `P(duration <= 4 h) >= 0.95` is "duration ≤ 4 h with 95 % confidence"."""
    if match := _CONFIDENCE.fullmatch(text):
        level = float(match[2].rstrip("% ")) if "%" in match[2] else 100 * float(match[2])
        return f"{condition_words(result, match[1])} with {level:.10g} % confidence"
    text = re.sub(r"(?<![\w°])[^\W\d]\w*", lambda name: words_of(result, name[0]), text)
    return re.sub(r"\s*([<>=≤≥⩽⩾]+)\s*", lambda sign: f" {_SIGNS.get(sign[1], sign[1])} ", text)


def glossary(results: Collection[RunRecord], names: list[str]) -> str:
    """A note for a table, on those of its names that say less than their words do: a cost has a period."""
    terms = []
    for name in dict.fromkeys(names):
        if meanings := {words_of(result, name) for result in results} - {name, name.replace("_", " ")}:
            terms.append(f"{name} is the {listed(sorted(meanings), 'or')}")
    return f"Here {'; '.join(terms)}." if terms else ""
