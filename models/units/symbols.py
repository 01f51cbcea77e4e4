"""What one unit symbol may mean. pint is asked about single symbols only, never about a user's whole text."""

import functools
import math
import re
from typing import Any, NamedTuple

from thermoq.models.errors import InputError


class Size(NamedTuple):
    """A unit as a multiple of powers of the SI base units."""

    factor: float
    powers: dict[str, float]


def product(*terms: tuple[Size, float]) -> Size:
    factor = 1.0
    powers: dict[str, float] = {}
    for size, exponent in terms:
        factor *= size.factor**exponent
        for base, power in size.powers.items():
            powers[base] = powers.get(base, 0) + power * exponent
    return Size(factor, {base: power for base, power in powers.items() if power})


def _family(powers: dict[str, float], **factors: float) -> dict[str, Size]:
    return {symbol: Size(factor, powers) for symbol, factor in factors.items()}


# The symbols of our own declarations, which spare most commands the second that pint takes to load.
EVERYDAY = {
    **_family({"kilogram": 1}, kg=1, g=1e-3, t=1e3),
    **_family({"meter": 1}, m=1, cm=1e-2, mm=1e-3, um=1e-6, nm=1e-9),
    **_family({"second": 1}, s=1, min=60, h=3600, day=86400, year=31557600),
    **_family({"kelvin": 1}, K=1),
    **_family({"radian": 1}, rad=1, deg=math.pi / 180),
    **_family({"kilogram": 1, "meter": 2, "second": -2}, J=1, kJ=1e3, MJ=1e6, GJ=1e9, kWh=3.6e6, MWh=3.6e9),
    **_family({"kilogram": 1, "meter": 2, "second": -3}, W=1, kW=1e3, MW=1e6),
    **_family({"kilogram": 1, "meter": -1, "second": -2}, Pa=1, mPa=1e-3, kPa=1e3, MPa=1e6, bar=1e5),
    **_family({}, percent=0.01),
}
CURRENCIES = ("USD", "EUR", "GBP", "RUB", "CNY", "JPY", "CHF", "INR")

# Where an engineer's symbol is not pint's. The calorie and the BTU are the steam tables'.
SPELLINGS = {
    **{f"{prefix}cal": f"{prefix}international_calorie" for prefix in ("", "k", "M", "G")},
    **dict.fromkeys(("BTU", "Btu"), "Btu_it"),
    **dict.fromkeys(("C", "°C", "degC", "oC", "celsius", "°K"), "K"),
    **dict.fromkeys(("F", "°F", "degF", "fahrenheit", "°R", "degR"), "degree_Rankine"),
    **{"%": "percent", "°": "deg", "$": "USD", "€": "EUR", "₽": "RUB", "£": "GBP", "µm": "um"},
    **{"hrs": "h", "yr": "year", "years": "year", "y": "year", "kgs": "kg", "lbm": "lb", "bara": "bar"},
    **{"psia": "psi", "ata": "at"},
}

# Units that are written as several words, or with a digit inside.
PHRASES = (
    (r"(?i)^(mm|cm|m|in|ft) ?(?:H\^?[2₂]O|w\.?c\.?)$", r"\1*kgf/l"),
    (r"^(мм|м) вод\.? ?ст\.?$", r"\1*kgf/l"),
    (r"(?i)^mm Hg$|^мм рт\.? ?ст\.?$", "mmHg"),
    (r"(?i)\bsq\.? ?(m|ft|in)\b", r"\1^2"),
    (r"(?i)^tph$", "t/h"),
    (r"(?i)^cfm$", "ft^3/min"),
    (r"(?i)^lpm$", "l/min"),
    (r"(?i)\bMMBtu\b", "MBtu_it"),
    (r"(?i)^h{1,2}:mm:ss$", "s"),
)

_RUSSIAN = """
    кг=kg г=g т=t м=m мм=mm см=cm км=km мкм=um нм=nm л=l с=s сек=s мин=min ч=h час=h часа=h часов=h
    сут=day год=year года=year лет=year К=K °К=K °С=°C С=°C град=deg рад=rad Дж=J кДж=kJ МДж=MJ ГДж=GJ
    Вт=W кВт=kW МВт=MW ГВт=GW кВтч=kWh кал=cal ккал=kcal Мкал=Mcal Гкал=Gcal Па=Pa мПа=mPa кПа=kPa
    МПа=MPa бар=bar атм=atm ат=at ата=at кгс=kgf Н=N кН=kN руб=RUB
"""
RUSSIAN = dict(pair.split("=") for pair in _RUSSIAN.split())

# Symbols that are safe to recognise in any letter case. "mw" and "мвт" are not: milli or mega?
_ANY_CASE = """
    kg t m mm cm s min h hr hour hours K W kW kJ J kWh Pa kPa bar bara psi psia atm kgf kcal Gcal
    BTU lb ft C F °C °F degC degF celsius fahrenheit deg rad year years day days USD
    кг т м мм см мин ч час К °С Дж кДж Вт кВт ккал Гкал Па кПа бар атм кгс
"""
ANY_CASE = {symbol.casefold(): symbol for symbol in _ANY_CASE.split()}

_TONS = "a tonne of 1000 kg (write t) or a US ton of 907 kg (write short_ton)"
AMBIGUOUS = {
    "ton": _TONS,
    "tons": _TONS,
    "mt": "a metric ton of 1000 kg (write t) or a millitonne of 1 kg (write kg)",
    **dict.fromkeys(("gal", "gallon", "gallons"), "3.785 l (write US_liquid_gallon) or 4.546 l (imperial_gallon)"),
    "mbtu": "a thousand BTU (write kBtu) or a million (write MMBtu)",
    "mil": "a thousandth of an inch (write thou) or a millimetre (write mm)",
}


@functools.cache
def registry() -> Any:
    import pint

    return pint.UnitRegistry()


def from_pint(symbol: str) -> Size | None:
    import pint

    try:
        zero, one = (registry().Quantity(n, registry().get_name(symbol)).to_base_units() for n in (0.0, 1.0))
    except (pint.PintError, KeyError):
        return None
    # A scale with an offset or a logarithm is no multiple of anything.
    return None if zero.magnitude else Size(float(one.magnitude), dict(one.unit_items()))


def canonical(symbol: str) -> str:
    """The symbol in Latin letters."""
    return RUSSIAN.get(symbol, symbol)


def _exact(symbol: str, ask_pint: bool) -> Size | None:
    symbol = SPELLINGS.get(canonical(symbol), canonical(symbol))
    if symbol in CURRENCIES:
        return Size(1.0, {symbol: 1})
    return EVERYDAY.get(symbol) or (from_pint(symbol) if ask_pint else None)


def readings(symbol: str, power: float, ask_pint: bool) -> list[Size]:
    """What the symbol to this power may mean, likeliest first. The dimension that is wanted picks one."""
    if symbol.casefold() in AMBIGUOUS and symbol != "Mt":
        raise InputError(f"is ambiguous: {symbol} may be {AMBIGUOUS[symbol.casefold()]}.")
    whole = (_exact(name, ask_pint) for name in (symbol, ANY_CASE.get(symbol.casefold(), symbol)))
    found = [product((size, power)) for size in whole if size]
    if ask_pint and symbol in ("C", "F"):
        found += [product((size, power)) for size in (from_pint(symbol),) if size]
    # Two symbols run together, as in W/mK and mPas; a power belongs to the second.
    if (glued := re.fullmatch("(.+?)(°?[KCFКС]|[shm])", symbol)) and (head := _exact(glued[1], ask_pint)):
        tail = _exact(glued[2], ask_pint)
        found += [product((head, math.copysign(1, power)), (tail, power))] if tail else []
    return found
