"""A number and its unit, read into SI."""

import functools
import itertools
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from thermoq.models.errors import InputError
from thermoq.models.units.numbers import NUMBER, number_value, plain
from thermoq.models.units.symbols import ANY_CASE, CURRENCIES, PHRASES, Size, canonical, product, readings

LONGEST_QUANTITY = 100
MOST_SYMBOLS = 8
ATMOSPHERE = 101325.0

_ZEROS = {
    **dict.fromkeys(("C", "°C", "degC", "oC", "celsius"), 273.15),
    **dict.fromkeys(("F", "°F", "degF", "fahrenheit"), 459.67 * 5 / 9),
}
_GAUGE = re.compile(r"(?i)(bar|psi|[km]?pa|kgf/cm\^?2) ?g|(.+?) ?(?:\((?:g|gauge|изб\.?)\)| gauge| изб\.?)|(ат)и")
_ABSOLUTE = re.compile(r"(?i) ?(?:\((?:a|abs|абс\.?)\)| abs| абс\.?)$")
_TOKEN = re.compile(
    r"(°?[^\W\d]+|[°%$€₽£])(?:\^ ?(-?[0-9](?:\.[0-9]+)?)|(-?[0-9]))?(?![0-9])|([/()])|[ *.]|-(?=[^\W\d])"
)


class Scale(NamedTuple):
    """A unit against SI: the SI value is `factor` times the value in this unit, plus `offset`."""

    factor: float
    offset: float = 0.0

    def to_si(self, value: float) -> float:
        # Rounded, so that "0.3 m" and "300 mm" are one number, and a value typed on a bound is inside it.
        return value if self == (1, 0) else float(f"{value * self.factor + self.offset:.15g}")

    def from_si(self, value: float) -> float:
        return (value - self.offset) / self.factor


def _symbols(unit: str) -> list[tuple[str, float]]:
    """Each symbol with its power. All that follows a slash divides, as engineers mean by W/m K."""
    text = re.sub(r"^1 ?(?=/)", "", unit)
    symbols: list[tuple[str, float]] = []
    outer, sign, at = [1], 1, 0
    while at < len(text):
        token = _TOKEN.match(text, at)
        if token is None or (token[4] == ")" and len(outer) == 1):
            raise InputError(f'has a unit, "{unit}", that cannot be read.')
        at = token.end()
        if token[1]:
            symbols.append((token[1], sign * float(token[2] or token[3] or 1)))
        elif token[4] == "/":
            sign = -outer[-1]
        elif token[4] == "(":
            outer.append(sign)
        elif token[4] == ")":
            sign = outer.pop()
    if len(outer) > 1 or len(symbols) > MOST_SYMBOLS or (unit and not symbols) or text.endswith("/"):
        raise InputError(f'has a unit, "{unit}", that cannot be read.')
    return symbols


def _sizes(unit: str) -> Iterator[Size]:
    """Every reading of a unit, likeliest first; pint is loaded only if the everyday symbols do not serve."""
    symbols = _symbols(unit)
    for ask_pint in (False, True):
        options = [readings(symbol, power, ask_pint)[:3] for symbol, power in symbols]
        for (symbol, _), option in zip(symbols, options, strict=True):
            if ask_pint and not option:
                raise InputError(f'has an unknown unit, "{symbol}".')
        for reading in itertools.islice(itertools.product(*options), 100):
            yield product(*((size, 1) for size in reading))


def _tidy(unit: str) -> str:
    unit = re.sub(
        r"(?i)(?:°|\bdeg(?:rees?)?|\bград\.?) ?(c|f|k|с|celsius|fahrenheit)\b",
        lambda m: f"°{m[1][0].upper()}",
        plain(unit),
    )
    unit = re.sub(r"(?i)^mpa(?=g?$| ?\()", lambda m: m[0] if m[0] == "mPa" else "MPa", unit)
    for phrase, meaning in PHRASES:
        unit = re.sub(phrase, meaning, unit)
    return "" if unit in ("-", "1") else unit


@functools.lru_cache(maxsize=1024)
def si_size(unit: str) -> Size:
    """The size of a unit that a model declares."""
    return next(_sizes(_tidy(unit)))


def has_unit(si_unit: str) -> bool:
    """Whether a value needs its unit written. A plain number does not, nor does a sum of money."""
    return _tidy(si_unit) not in ("", *CURRENCIES) and bool(si_size(si_unit).powers)


@functools.lru_cache(maxsize=1024)
def read_unit(unit: str, si_unit: str, *, difference: bool = False) -> Scale:
    """How a typed unit converts to `si_unit`. A `difference` has no offset: 4 °C is 4 K, 1 barg is 1 bar."""
    typed = _ABSOLUTE.sub("", _tidy(unit))
    wanted = si_size(si_unit)
    if not typed and not has_unit(si_unit):
        return Scale(1.0)
    offset = 0.0
    if wanted.powers == si_size("Pa").powers:
        typed = re.sub(r"(?i)^(kg|кг)(?=/[cс]?[mм]\^?2)", "kgf", typed)
        if gauge := _GAUGE.fullmatch(typed):
            typed, offset = gauge[gauge.lastindex or 0], ATMOSPHERE
    elif wanted.powers == {"kelvin": 1}:
        offset = _zero(typed)
    for size in _sizes(typed):
        if size.powers == wanted.powers:
            return Scale(size.factor, 0.0 if difference else offset)
    expected = f"cannot be converted to {si_unit}" if wanted.powers else "does not fit a plain number"
    raise InputError(f"has the wrong unit: {unit} {expected}.")


def _zero(unit: str) -> float:
    """Where a temperature scale starts, in K."""
    symbols = _symbols(unit)
    name = symbols[0][0] if len(symbols) == 1 else ""
    name = canonical(ANY_CASE.get(name.casefold(), name))
    return _ZEROS.get(name, 0.0)


def split_quantity(text: str, decimal: str | None = None) -> tuple[float, str]:
    """The leading number, and the rest."""
    if len(text) > LONGEST_QUANTITY:
        raise InputError(f"is longer than the limit of {LONGEST_QUANTITY} characters.")
    text = plain(text)
    if inches := re.fullmatch(r'(?:([0-9]{1,3})[ -])?([0-9]{1,2})/([1-9][0-9]?) ?(?:in|inch|")', text):
        return int(inches[1] or 0) + int(inches[2]) / int(inches[3]), "in"
    if clock := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)", text):
        return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3]), "s"
    match = NUMBER.match(text)
    if match is None:
        raise InputError("does not start with a number.")
    return number_value(match, decimal), text[match.end() :].strip()


def read_quantity(typed: object, si_unit: str, *, difference: bool = False, suggested: str = "") -> float:
    """A typed quantity in SI. The error's text continues a sentence that starts with what was typed."""
    if isinstance(typed, bool) or not isinstance(typed, int | float | str):
        raise InputError("is not a number.")
    if isinstance(typed, float) and not math.isfinite(typed):
        raise InputError("is not a finite number.")
    number, unit = split_quantity(typed if isinstance(typed, str) else str(typed))
    if not unit and has_unit(si_unit):
        options = dict.fromkeys(f'"{number:.15g} {name}"' for name in (si_unit, suggested or si_unit))
        raise InputError(f"has no unit. Write {' or '.join(options)}.")
    # A time or a length in parts: 1 h 30 min, 5 ft 6 in.
    parts = re.fullmatch(r"([^\W\d]+) ?([0-9][0-9.,]* ?[^\W\d].*)", unit)
    if parts and si_unit in ("s", "m"):
        first, rest = read_unit(parts[1], si_unit).to_si(number), read_quantity(parts[2], si_unit)
        return first + math.copysign(rest, number)
    value = read_unit(unit, si_unit, difference=difference).to_si(number)
    if not math.isfinite(value):
        raise InputError("is too large to be a number.")
    return value


def require_si(unit: str) -> None:
    """Refuse a declared unit that is not SI: the function would be handed numbers that it does not expect."""
    if read_unit(unit, unit).offset or not math.isclose(si_size(unit).factor, 1):
        raise InputError(
            f'is declared in "{unit}", which is not SI. A model works in SI (K, kg, m, s, Pa, W, rad); '
            f'to display another unit, write {{"unit": …, "shown": "{unit}"}}.'
        )
