"""What one unit symbol may mean. pint is asked about single symbols only, never about a user's whole text."""

import functools
import re
from typing import Any

from thermoq.models.errors import InputError
from thermoq.models.units import spellings
from thermoq.models.units.size import Size, product

SHORTEST_WORD = 4
"""From this many letters a spelling is a word, which may be in any letter case, and have a plural."""

# pint puts any prefix on any unit, and knows many rare symbols: to it "ppt" is a picopint, and "hs" a hectosecond.
# So it is believed about words, about these symbols, and about prefixes on the metric units among them.
_METRIC = "g m l L N J W Wh Pa bar K mol Hz A V Ω S F C H T Wb Ah eV Gy Sv Bq lm lx cd sr kat Da"
_RARE = "Å \u212b fm u amu gon nmi kt LMH kip gf dyn erg ozf pdl ozt Ba g_n bit B kB MB GB"
_DOUBTFUL = "ton gallon barrel pint quart cup fluid_ounce hundredweight mil grade force_ton"
_MISLEADING = "dK dC dF Gm Tm Pm"


def _define() -> dict[str, Size]:
    known = {symbol: Size(1.0, {base: 1}) for symbol, base in spellings.BASES.items()}
    known |= {code: Size(1.0, {code: 1}) for code in spellings.CURRENCIES}
    for names, number, units in spellings.DEFINITIONS:
        terms = (term.partition("^") for term in units.split())
        size = product((Size(number, {}), 1), *((known[symbol], int(power or 1)) for symbol, _, power in terms))
        for name in names.split():
            prefixes, _, symbol = name.rpartition("|")
            for prefix in {"", *prefixes.split(",")}:
                factor = size.factor * spellings.PREFIXES.get(prefix, 1)
                known[prefix + symbol] = Size(float(f"{factor:.15g}"), size.powers)
    return known


KNOWN = _define()
# The case of a prefix m matters: milli or mega?
_WORDS = [word for word in KNOWN if len(word) >= SHORTEST_WORD and not (word[0] in "mM" and word[1:] in KNOWN)]
_ANY_CASE = {symbol.casefold(): symbol for symbol in (*_WORDS, *spellings.CURRENCIES, *spellings.ANY_CASE)}
_PLURALS = {f"{word}s": symbol for word, symbol in _ANY_CASE.items() if len(word) >= 3 and word.isascii()}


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


def _believed_of_pint(symbol: str) -> Size | None:
    metric = any(symbol.removeprefix(prefix) in _METRIC.split() for prefix in ("", *spellings.PREFIXES))
    if (metric and symbol not in _MISLEADING.split()) or symbol in _RARE.split():
        return from_pint(symbol)
    if len(symbol) >= SHORTEST_WORD:
        for prefix, name, _ in registry().parse_unit_name(symbol)[:1]:
            plain_prefix = symbol.startswith(prefix) or name in ("gram", "meter", "second", "liter", "joule", "watt")
            if (plain_prefix or prefix == "kilo") and name not in _DOUBTFUL.split():
                return from_pint(symbol)
    return None


def known_as(symbol: str) -> list[str]:
    """The known spellings that this may be: itself, then in another letter case or as a plural."""
    folded = symbol.casefold()
    names = (symbol, _ANY_CASE.get(folded) or _PLURALS.get(folded, ""))
    return [name for name in dict.fromkeys(spellings.TRANSLATIONS.get(n, n) for n in names) if name in KNOWN]


def _refuse_if_ambiguous(symbol: str) -> None:
    doubt = spellings.AMBIGUOUS_AS_TYPED.get(symbol) or spellings.AMBIGUOUS.get(symbol.casefold())
    if doubt and symbol not in KNOWN:
        raise InputError(f"is ambiguous: {symbol} may be {doubt}.")


def readings(symbol: str, side: int, exponent: float, ask_pint: bool) -> list[Size]:
    """What the symbol may mean, likeliest first; `side` is -1 after a slash. The dimension that is wanted picks one."""
    _refuse_if_ambiguous(symbol)
    whole = [KNOWN[name] for name in known_as(symbol)]
    # A speed of rotation is also a plain count in a time.
    whole += [
        product((KNOWN[name], 1), (KNOWN["rev"], -1)) for name in known_as(symbol) if name in ("rpm", "rps", "rev")
    ]
    if ask_pint and (not whole or symbol in ("C", "F", "H", "S", "T", "kt")) and (size := _believed_of_pint(symbol)):
        whole.append(size)
    if symbol == "mK" and side < 0:
        whole = []
    return [product((size, side * exponent)) for size in whole] + _run_together(symbol, side, exponent)


def _run_together(symbol: str, side: int, exponent: float) -> list[Size]:
    """Two symbols with no space, as in W/mK, mPas and Wm-2. The exponent belongs to the second."""
    parts = re.fullmatch("(.+?)([KCFRКС]|[shm]|hr)", symbol)
    if parts is None or (parts[1] in ("k", "c", "d", "a") and parts[2] != "K") or parts[1] in ("d", "M"):
        return []
    heads = [product((KNOWN[name], side)) for name in known_as(parts[1])] or _run_together(parts[1], side, 1)
    return [product((head, 1), (KNOWN[known_as(parts[2])[0]], side * exponent)) for head in heads[:1]]
