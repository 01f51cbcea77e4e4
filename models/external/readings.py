"""Finds a program's results in what it wrote. One that is missing or ambiguous is never a number."""

import json
import math
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from thermoq.models.errors import InputError
from thermoq.models.external.engine import CaseFailed
from thermoq.models.units import Scale, read_unit

# Fortran writes D for a double's exponent, and leaves the letter out before an exponent of three digits.
_NUMBER = re.compile(
    r"(?i)(?P<digits>[-+]?[0-9]?\.[0-9]+)(?P<exponent>[-+][0-9]{3})(?![0-9.])"
    r"|(?P<usual>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[edq][-+]?[0-9]+)?)"
)
_NOT_FINITE = re.compile(r"(?i)[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|1\.#(?:inf|ind|[qs]nan)0*)(?!\S)")
_ASSIGNMENT = re.compile(r"^[^\S\n]*(\w+)[^\S\n]*=((?:\.#|[^#!\n])*)", re.MULTILINE)
_JSON_START = re.compile(r'^[^\S\n]*(?=\{\s*")', re.MULTILINE)
_DOUBLE_IN_JSON = re.compile(r'(":\s*-?[0-9]+\.[0-9]+)[dD](?=[-+]?[0-9])')


@dataclass(frozen=True)
class Reading:
    """How one output is found, and the unit that the program gives it in."""

    unit: str
    si_unit: str
    difference: bool = False
    pattern: str | None = None
    last: bool = False
    """The last of several values counts, as in a log of iterations."""

    def scale(self, unit: str) -> Scale:
        return read_unit(unit, self.si_unit, difference=self.difference)


def read_results(text: str, readings: Mapping[str, Reading], source: str) -> list[float]:
    """In SI. NaN stands for a value that the program itself gave as NaN, null or an infinity."""
    named = [] if all(reading.pattern for reading in readings.values()) else _named_values(text, source)
    numbers = []
    for name, reading in readings.items():
        found = _captures(name, reading, text) if reading.pattern else _values_of(name, named, readings)
        if not found:
            missing = f"matches the pattern of {name}" if reading.pattern else f"gives {name}"
            raise CaseFailed(f"nothing in {source} {missing}")
        values = [_number(name, written, reading) for written in (found[-1:] if reading.last else found)]
        if len(set(map(repr, values))) > 1:
            raise CaseFailed(
                f"{name} is ambiguous: {source} gives it {len(values)} times, with different values "
                '(if the last one counts, declare take = "last")'
            )
        numbers.append(reading.scale(reading.unit).to_si(values[0]))
    return numbers


def _named_values(text: str, source: str) -> list[tuple[str, str]]:
    """Each `name = value` line, and each key of a JSON object that starts a line, in the order written."""
    decoder = json.JSONDecoder(object_pairs_hook=tuple, parse_float=str, parse_int=str, parse_constant=str)
    text, at = _DOUBLE_IN_JSON.sub(r"\1e", text), 0
    named: list[tuple[str, str]] = []
    while start := _JSON_START.search(text, at):
        named += _assignments(text[at : start.start()])
        try:
            pairs, at = decoder.raw_decode(text, start.end())
        except (ValueError, RecursionError) as error:
            raise CaseFailed(f"{source} has JSON that is broken or cut short ({error})") from None
        named += [(key, "nan" if x is None else x if isinstance(x, str) else json.dumps(x)) for key, x in pairs]
    return [*named, *_assignments(text[at:])]


def _assignments(text: str) -> Iterator[tuple[str, str]]:
    return ((name, re.sub(r"[,;]$", "", value.strip())) for name, value in _ASSIGNMENT.findall(text))


def _values_of(name: str, named: list[tuple[str, str]], outputs: Collection[str]) -> list[str]:
    """A Fortran namelist gives names in capitals."""
    exact = [value for key, value in named if key == name]
    return exact or [value for key, value in named if key == name.upper() and key not in outputs]


def _captures(name: str, reading: Reading, text: str) -> list[str]:
    matches = [match for match in re.finditer(reading.pattern or "", text, re.MULTILINE) if match[1] is not None]
    for match in matches[-1:] if reading.last else matches:
        if _is_cut(match):
            around = text[max(match.start(1) - 12, 0) : match.end(1) + 12]
            raise CaseFailed(
                f'the pattern of {name} takes "{match[1]}", which is only part of the number in '
                f'"{" ".join(around.split())}" (capture it with (\\S+))'
            )
    return [match[1] for match in matches]


def _is_cut(match: re.Match[str]) -> bool:
    """As `([0-9.]+)` cuts the sign and the exponent from -1.5D+03."""
    (start, end), taken = match.span(1), match[1]
    before, after = match.string[max(start - 3, 0) : start], match.string[end : end + 5]
    head = re.match(r"[0-9.]", taken) and re.search(r"(?i)(?:[0-9]\.?|(?:^|[\s=:,;(])[-−.]|[0-9.][edq][-+]?)\Z", before)
    tail = re.search(r"[0-9.]\Z", taken) and re.match(r"(?i)\.?[0-9]|\.?[edq][-+]?[0-9]|[-+][0-9]{3}(?![0-9.])", after)
    # A pattern that goes on past the comma, or starts after one, is reading a row of a table.
    comma = "." not in taken and re.match(r",[0-9]", after) and match.end() == end and not before.endswith(",")
    return bool(head or tail or comma)


def _number(name: str, written: str, reading: Reading) -> float:
    text = written.strip().strip("\"'").replace("−", "-")
    if _NOT_FINITE.match(text):
        return math.nan
    if found := _NUMBER.match(text):
        usual, unit = found["usual"], text[found.end() :].strip()
        value = float(re.sub("(?i)[dq]", "e", usual) if usual else f"{found['digits']}e{found['exponent']}")
        if not unit or unit == reading.unit:
            return value
        with suppress(InputError):
            if not re.match(r"[-+.,0-9]", unit):
                if reading.scale(re.sub(r"^[(\[](.*)[)\]]$", r"\1", unit)) == reading.scale(reading.unit):
                    return value
                raise CaseFailed(f'{name} is given as "{text}", but is declared in {reading.unit or "no unit"}')
    raise CaseFailed(f'{name} is given as "{text:.60}", which is not one number')
