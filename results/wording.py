"""Numbers and units as people read them."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from thermoq.results.records.record import Display, Estimate, Setting

UNDEFINED = "undefined"
PLAIN = Display(unit="")
CHANCE = Display(unit="%", factor=0.01, meaning="A probability, or a share of the samples")

_SYMBOLS = {"degC": "°C", "degF": "°F", "deg": "°", "um": "µm", "percent": "%"}
_DIFFERENCES = {"°C": "K", "degC": "K", "barg": "bar", "psig": "psi", "kPag": "kPa", "MPag": "MPa"}
_FINER = {
    "t": ("kg", 1e3),
    "t/h": ("kg/h", 1e3),
    "h": ("min", 60),
    "m": ("mm", 1e3),
    "MW": ("kW", 1e3),
    "kW": ("W", 1e3),
    "GJ": ("MJ", 1e3),
    "MPa": ("kPa", 1e3),
}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_DIGITS = 12
SMALL_CHANCE = 1e-3
"""Below this, a chance reads better as "1 in 2400" than as a percentage."""
NEGLIGIBLE_CHANCE = 1e-12
"""Below this, a chance is only bounded."""
_POWERS = {12: "trillion", 9: "billion", 6: "million"}


def show(value: Setting | None, display: Display, *, spread: bool = False, digits: int = 4) -> str:
    """An SI value with the unit that people read it in. A `spread` is a difference, and takes no offset."""
    display = as_spread(display) if spread else display
    text = bare(value, display, digits)
    return text if isinstance(value, str) or text == UNDEFINED else _with_unit(text, display)


def bare(value: Setting | None, display: Display, digits: int = 4) -> str:
    """As `show`, without the unit."""
    if isinstance(value, str):
        return value
    shown = convert(value, display)
    if shown is None:
        return UNDEFINED
    if display == CHANCE and 0 < shown < 100:
        # Nearly certain must not read as certain.
        digits = max(digits, min(3 - math.floor(math.log10(100 - shown)), _MOST_DIGITS))
    return number(shown, digits)


def convert(value: float | None, display: Display) -> float | None:
    """An SI value in the display's unit, less the noise of the arithmetic: 244.15 K is exactly -29 °C."""
    if value is None or not math.isfinite(value):
        return None
    if display.offset:
        return round((value - display.offset) / display.factor, 12) + 0.0
    return value if display.factor == 1 else float(f"{value / display.factor:.15g}")


def as_spread(display: Display) -> Display:
    """The display of a difference between two such values."""
    if not display.offset:
        return display
    return display.model_copy(update={"offset": 0.0, "unit": _DIFFERENCES.get(display.unit, display.unit)})


def for_change(change: float, display: Display) -> Display:
    """The display of an SI change, in a finer unit if that reads better: 36 kg, not 0.036 t."""
    spread = as_spread(display)
    if spread.unit not in _FINER or not 0 < abs(change) < spread.factor:
        return spread
    unit, parts = _FINER[spread.unit]
    return Display(unit=unit, factor=spread.factor / parts)


def show_change(change: float, display: Display) -> str:
    return show(change, for_change(change, display), digits=3)


def number(value: float, digits: int = 4) -> str:
    """To `digits` significant figures, but with every digit before the point, and no trailing zeros."""
    if isinstance(value, int) or value == 0:
        return str(int(value))
    if not 1e-4 <= abs(value) < 1e7:
        mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
        return f"{_trimmed(mantissa)}e{int(exponent)}"
    return _trimmed(f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}")


def _trimmed(decimal: str) -> str:
    return decimal.rstrip("0").rstrip(".") if "." in decimal else decimal


def unit_text(unit: str) -> str:
    """A unit as it is printed: W/(m^2*K) becomes W/(m²·K)."""
    unit = re.sub(r"(?:\^|\*\*)(-?\d+)(?![.\d])", lambda power: power[1].translate(_SUPERSCRIPTS), unit)
    return re.sub(r"[A-Za-z]+", lambda symbol: _SYMBOLS.get(symbol[0], symbol[0]), unit).replace("*", "·")


def _with_unit(text: str, display: Display) -> str:
    unit = unit_text(display.unit)
    unit += "s" * (unit in ("year", "day") and text != "1")
    return f"{text}{unit}" if unit in ("", "°") else f"{text} {unit}"


def percent(share: float | None) -> str:
    return show(share, CHANCE, digits=3)


def odds(chance: float | None, *, rounded: Literal["up", "down"] | None = None) -> str:
    """A chance: 1 in 2.4 million if it is small, and else a percentage. The end of an interval is rounded outwards."""
    if chance is None or not 1e-300 < chance < SMALL_CHANCE:
        return percent(chance)
    exponent = math.floor(math.log10(1 / chance)) - 1
    figures = round(1 / chance / 10**exponent, 6)
    cases = (
        math.floor(figures) if rounded == "up" else math.ceil(figures) if rounded else round(figures)
    ) * 10**exponent
    if cases >= 10**15:
        return f"1 in {number(float(cases), 2)}"
    power = next((power for power in _POWERS if cases >= 10**power), None)
    if power:
        return f"1 in {cases / 10**power:g} {_POWERS[power]}"
    return f"1 in {cases:,}".replace(",", " " if cases >= 10_000 else "")


def _show_odds(estimate: Estimate) -> str | None:
    """If the chance is small, or its complement is."""
    value, low, high = estimate.value, estimate.low, estimate.high
    if low is None or high is None or not 0 < min(value, 1 - value) < SMALL_CHANCE:
        return None
    if value < 0.5 and not low:
        bound = odds(high, rounded="up")
        return f"below {bound}" if high <= NEGLIGIBLE_CHANCE else f"{odds(value)} (at most {bound})"
    if 1 - low <= 1.01 * NEGLIGIBLE_CHANCE:
        return f"above {percent(low)}"
    if value < 0.5:
        return f"{odds(value)} ({odds(low, rounded='down')} to {odds(high, rounded='up')})"
    return f"{percent(value)}, or all but {_show_odds(Estimate(value=1 - value, low=1 - high, high=1 - low))}"


def roughly(chance: float) -> str:
    """A chance from samples of guessed ranges. They cannot show certainty, and place it only to about a point."""
    if not 0.005 <= chance < 0.995:
        return "over 99 %" if chance > 0.5 else "under 1 %"
    return f"{100 * chance:.0f} %"


def digits_to_part(first: float | None, second: float | None, display: Display, least: int = 4) -> int:
    """How many significant figures make two SI values read as different, if they are."""
    one, other = convert(first, display), convert(second, display)
    if one is None or other is None or math.isclose(one, other, rel_tol=1e-10):
        return least
    return max(least, math.floor(math.log10(max(abs(one), abs(other)) / abs(one - other))) + 2)


def show_estimate(estimate: Estimate, display: Display, *, unit: bool = True) -> str:
    """A value and its interval, with enough figures to tell the ends apart. One of no width is left out."""
    if display == CHANCE and (small := _show_odds(estimate)):
        return small
    digits = digits_to_part(estimate.low, estimate.high, display, least=3 if display == CHANCE else 4)
    value = show(estimate.value, display, digits=digits) if unit else bare(estimate.value, display, digits)
    if estimate.low is None or estimate.high is None:
        return f"{value} (no interval)"
    low, high = bare(estimate.low, display, digits), bare(estimate.high, display, digits)
    return value if low == high else f"{value} ({low} to {high})"


def show_range(low: float | None, high: float | None, display: Display, digits: int = 3) -> str:
    """3.6 to 4.8 t, with enough figures to tell the ends apart. Ends that are the same give one value."""
    digits = digits_to_part(low, high, display, least=digits)
    first, last = bare(low, display, digits), show(high, display, digits=digits)
    return last if first == bare(high, display, digits) else f"{first} to {last}"


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    """a, b and c."""
    *others, last = list(items) or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def sentence(text: str) -> str:
    """With a full stop. The first letter stays as it is, since it may begin a name."""
    text = text.strip()
    return text if text.endswith((".", "!", "?")) else f"{text}."
