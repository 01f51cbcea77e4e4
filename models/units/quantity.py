"""A number and its unit, read into SI."""

import math
import re
import sys

from thermoq.models.errors import InputError
from thermoq.models.units.numbers import NUMBER, number_value, plain
from thermoq.models.units.unit import has_unit, read_unit

LONGEST_QUANTITY = 100


def split_quantity(text: str, decimal: str | None = None) -> tuple[float, str]:
    """The leading number, and the rest."""
    if len(text) > LONGEST_QUANTITY:
        raise InputError(f"is longer than the limit of {LONGEST_QUANTITY} characters.")
    text = plain(text)
    if inches := re.fullmatch(r'(?:([0-9]{1,3})[ -])?([0-9]{1,2})/([1-9][0-9]?) ?(?:in|inch|")', text):
        return int(inches[1] or 0) + int(inches[2]) / int(inches[3]), "in"
    if clock := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)", text):
        return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3]), "s"
    if money := re.fullmatch(r"([$€£₹]) ?([0-9][^/]*?) ?(/.*)?", text):
        text = f"{money[2]} {money[1]}{money[3] or ''}"
    match = NUMBER.match(text)
    if match is None:
        raise InputError("does not start with a number.")
    return number_value(match, decimal), text[match.end() :].strip()


def read_quantity(
    typed: object, si_unit: str, *, difference: bool = False, suggested: str = "", gas: str = ""
) -> float:
    """A typed quantity in SI. The error's text continues a sentence that starts with what was typed."""
    if isinstance(typed, bool) or not isinstance(typed, int | float | str):
        raise InputError("is not a number.")
    if not isinstance(typed, str) and not abs(typed) <= sys.float_info.max:
        raise InputError("is not a finite number.")
    number, unit = split_quantity(typed if isinstance(typed, str) else str(typed))
    if not unit and has_unit(si_unit):
        options = dict.fromkeys(f'"{number:.15g} {name}"' for name in (si_unit, suggested or si_unit))
        raise InputError(f"has no unit. Write {' or '.join(options)}.")
    # A time or a length in parts: 1 h 30 min, 5 ft 6 in.
    parts = re.fullmatch(r"([^\W\d]+) ?([0-9][0-9.,]* ?[^\W\d].*)", unit)
    if parts and si_unit in ("s", "m"):
        first, rest = read_unit(parts[1], si_unit).to_si(number), read_quantity(parts[2], si_unit)
        value = first + math.copysign(rest, number)
    else:
        value = read_unit(unit, si_unit, difference=difference, gas=gas).to_si(number)
    if not math.isfinite(value):
        raise InputError("is too large to be a number.")
    return value
