"""A typed unit, such as W/m²K or barg, against the SI unit that is wanted."""

import functools
import itertools
import math
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from thermoq.models.errors import InputError
from thermoq.models.units.numbers import plain
from thermoq.models.units.size import Size, product
from thermoq.models.units.spellings import AMBIGUOUS_PHRASES, BASES, CURRENCIES, NORMAL_VOLUME, PHRASES, ZEROS
from thermoq.models.units.symbols import KNOWN, known_as, readings

MOST_SYMBOLS = 8
LONGEST_UNIT = 100
ATMOSPHERE = 101325.0
MOLES_IN_NORMAL_VOLUME = ATMOSPHERE / (8.314462618 * 273.15)
NORMAL_DENSITIES = {"nitrogen": 1.2504, "air": 1.2931}
"""kg/m³ at 0 °C and 1 atm."""

_PRESSURE = r"(m?bar|psi|[khm]?pa|kgf/cm\^?2|at|бар)"
_GAUGE = re.compile(
    rf"(?i){_PRESSURE}[ _-]?[gü]|(.+?)(?: ?[(\[](?:g|ü|gauge|изб\.?)[)\]]|,? (?:gauge|gage|изб\.?))|(ат)и|(at)i"
)
_NOT_GAUGE = re.compile(
    rf"(?i){_PRESSURE}[ _-]?[ad]|(.+?)(?: ?[(\[](?:a|abs|d|diff|абс\.?)[)\]]|,? (?:abs\.?|absolute|diff\.?|абс\.?))"
)
_TOKEN = re.compile(
    r"(°?[^\W\d]+|[°%‰$€₽£₹])(?:\^ ?(-?[0-9]{1,2}(?:\.[0-9]+)?)|(-?[0-9]))?(?![0-9])|([/()])|[ *.]|-(?=[^\W\d]|°)"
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


def _symbols(unit: str) -> list[tuple[str, int, float]]:
    """Each symbol with its side and exponent. All that follows a slash divides, as engineers mean by W/m K."""
    text = re.sub(r"^1 ?(?=/)", "", unit)
    symbols: list[tuple[str, int, float]] = []
    outer, side, at = [1], 1, 0
    while at < len(text):
        token = _TOKEN.match(text, at)
        if token is None or (token[4] == ")" and len(outer) == 1):
            raise InputError(f'has a unit, "{unit}", that cannot be read.')
        at = token.end()
        if token[1]:
            symbols.append((token[1], side, float(token[2] or token[3] or 1)))
        elif token[4] == "/":
            side = -outer[-1]
        elif token[4] == "(":
            outer.append(side)
        elif token[4] == ")":
            side = outer.pop()
    if len(outer) > 1 or len(symbols) > MOST_SYMBOLS or (unit and not symbols) or text.endswith("/"):
        raise InputError(f'has a unit, "{unit}", that cannot be read.')
    return symbols


def _sizes(unit: str) -> Iterator[Size]:
    """Every reading of a unit, likeliest first. pint is loaded only if the known spellings do not serve."""
    symbols = _symbols(unit)
    for ask_pint in (False, True):
        try:
            options = [readings(*symbol, ask_pint)[:3] for symbol in symbols]
            sizes = [product(*((s, 1) for s in each)) for each in itertools.islice(itertools.product(*options), 100)]
        except (OverflowError, ZeroDivisionError):
            sizes = [Size(math.inf, {})]
        if not all(0 < size.factor < math.inf for size in sizes):
            raise InputError(f'has a unit, "{unit}", that cannot be read.')
        if ask_pint and not sizes:
            raise InputError(f'has an unknown unit, "{symbols[options.index([])][0]}".')
        yield from sizes


def _tidy(unit: str) -> str:
    if len(unit) > LONGEST_UNIT:
        raise InputError(f"has a unit that is longer than the limit of {LONGEST_UNIT} characters.")
    unit = re.sub(
        r"(?i)(?:°|(?:\b|(?<=[0-9Δ]))deg(?:rees?)?[._]?|\bгр(?:ад)?\.?|\bgrad)"
        r" ?(c|f|k|r|с|celsius|fahrenheit|kelvin|rankine)\b",
        lambda m: f"°{m[1][0].upper()}",
        plain(unit),
    )
    unit = re.sub(r"[Δ∆] ?(?:°?([CF])|°?K)\b", lambda m: f"delta_deg{m[1]}" if m[1] else "K", unit)
    unit = re.sub(r"(?i)^mpa(?=[gad]?$| ?\(| [gad])", lambda m: m[0] if m[0] == "mPa" else "MPa", unit)
    for phrase, doubt in AMBIGUOUS_PHRASES:
        if re.search(phrase, unit):
            raise InputError(f"is ambiguous: {unit} may be {doubt}.")
    for phrase, meaning in PHRASES:
        unit = re.sub(phrase, meaning, unit)
    return "" if unit in ("-", "1") else unit


@functools.lru_cache(maxsize=1024)
def si_size(unit: str) -> Size:
    """The size of a unit that a model declares."""
    return next(_sizes(_tidy(unit)))


def is_known_unit(text: str) -> bool:
    """Whether the text is made of spellings on our list. It never loads pint."""
    try:
        symbols = _symbols(_as_pressure(_tidy(text))[0])
        return bool(symbols) and all(readings(*symbol, ask_pint=False) for symbol in symbols)
    except InputError as error:
        return "ambiguous" in str(error)
    except (OverflowError, ZeroDivisionError):
        return False


def has_unit(si_unit: str) -> bool:
    """Whether a value needs its unit written. A plain number does not, nor does a sum of money."""
    return _tidy(si_unit) not in ("", *CURRENCIES) and bool(si_size(si_unit).powers)


def _as_pressure(unit: str) -> tuple[str, float]:
    """The unit without its mark of gauge, absolute or differential pressure, and the offset that the mark means."""
    unit = re.sub(r"(?i)^(?:kg|кг)(?= ?/ ?[cс]?[mм]\^?2)", "kgf", unit)
    unit = re.sub(r"(?i)^lbs?(?= ?/ ?(?:in|ft)\^?2)", "lbf", unit)
    for mark, offset in ((_GAUGE, ATMOSPHERE), (_NOT_GAUGE, 0.0)):
        if marked := mark.fullmatch(unit):
            return marked[marked.lastindex or 0], offset
    return unit, 0.0


def _zero(unit: str) -> float:
    """Where a temperature scale starts, in K."""
    symbols = _symbols(unit)
    return ZEROS.get(next(iter(known_as(symbols[0][0])), ""), 0.0) if len(symbols) == 1 else 0.0


def _as_amount(size: Size, base: str, in_normal_volume: float) -> Size:
    """With any normal volume of gas turned into moles or kilograms."""
    conversion = Size(in_normal_volume, {base: 1, NORMAL_VOLUME: -1})
    return product((size, 1), (conversion, size.powers.get(NORMAL_VOLUME, 0)))


@functools.lru_cache(maxsize=1024)
def read_unit(unit: str, si_unit: str, *, difference: bool = False, gas: str = "") -> Scale:
    """How a typed unit converts to `si_unit`. A `difference` has no offset: 4 °C is 4 K, 1 barg is 1 bar.

    Where the `gas` is known, a normal or standard volume of it is a mass.
    """
    typed, wanted, offset = _tidy(unit), si_size(si_unit).powers, 0.0
    if not typed and not has_unit(si_unit):
        return Scale(1.0)
    if wanted == KNOWN["Pa"].powers:
        typed, offset = _as_pressure(typed)
    elif wanted == KNOWN["K"].powers:
        offset = _zero(typed := re.sub(r"(?<=K|R) ?\(?abs\)?$", "", typed))
    for size in _sizes(typed):
        amounts = [_as_amount(size, "mole", MOLES_IN_NORMAL_VOLUME)]
        amounts += [_as_amount(size, "kilogram", NORMAL_DENSITIES[gas])] if gas else []
        for amount in amounts:
            if amount.powers == wanted:
                return Scale(amount.factor, 0.0 if difference else offset)
    raise InputError(_why_not(unit, next(_sizes(typed)), si_unit))


def _why_not(unit: str, size: Size, si_unit: str) -> str:
    wanted = si_size(si_unit).powers
    if NORMAL_VOLUME in size.powers and (as_mass := _as_amount(size, "kilogram", 1.0)).powers == wanted:
        return (
            f"is a normal or standard volume, whose mass depends on the gas. Write it in {si_unit}: multiply by "
            f"{as_mass.factor:.5g}, and {'multiply' if size.powers[NORMAL_VOLUME] > 0 else 'divide'} by the gas's "
            f"density at 0 °C and 1 atm ({NORMAL_DENSITIES['air']} kg/m³ for air)."
        )
    if NORMAL_VOLUME in size.powers and "meter" in wanted:
        return (
            f"is a normal or standard volume, and {si_unit} is of the actual volume. Write what the gas fills at its "
            f"own temperature and pressure, in {si_unit}."
        )
    if size.powers == si_size("m^3/s").powers and wanted == si_size("kg/s").powers:
        return "is a flow of volume, and a flow of mass is wanted. Multiply it by the fluid's density."
    theirs, ours = ([code for code in CURRENCIES if code in powers] for powers in (size.powers, wanted))
    if theirs and ours and theirs != ours:
        return (
            f"is in {theirs[0]}, and the study's money is in {ours[0]}. Convert it, or set "
            f'currency = "{theirs[0]}" at the top of the study.'
        )
    expected = f"cannot be converted to {si_unit}" if wanted else "does not fit a plain number"
    return f"has the wrong unit: {unit} {expected}."


def si_unit_of(unit: str) -> str:
    """The SI unit of a typed one, where no dimension is wanted: "Pa" for barg, "W/(m·K)" for W/mK."""
    typed = _tidy(unit)
    if re.search(r"\bmK\b", typed.partition("/")[0]) and typed != "mK":
        raise InputError("is ambiguous: mK may be metres times kelvins (write m·K) or millikelvins (write 1e-3 K).")
    pressure = _as_pressure(typed)[0]
    # kg/m² and lb/ft² are pressures only where one is wanted.
    if pressure != typed and not re.fullmatch(r"(?i)(?:kg|кг|lbs?) ?/ ?(?:m|м|ft)\^?2", typed):
        typed = pressure
    return si_name(_as_amount(next(_sizes(typed)), "mole", MOLES_IN_NORMAL_VOLUME).powers)


def si_name(powers: Mapping[str, float]) -> str:
    """Readable text for these powers of the base units, which `si_size` reads back."""
    symbols = {base: symbol for symbol, base in BASES.items()} | {"candela": "cd"}
    forms = []
    for derived, sign in (("", 0), *itertools.product(("W", "J", "Pa", "N", "V"), (1, -1))):
        rest = product((Size(1.0, dict(powers)), 1), (KNOWN[derived or "m"], -sign)).powers
        terms = {derived: sign} if derived else {}
        ordered = sorted(rest, key=lambda base: list(symbols).index(base) if base in symbols else -1)
        forms.append({**terms, **{symbols.get(base, base): rest[base] for base in ordered}})
    # The shortest is the usual one, except that engineers speak of J/kg and kg/m³, and of nothing per pascal.
    best = min(forms, key=lambda form: len(form) + abs(form.get("s", 0)) / 2 + _unusual(form))
    above, below = (
        "·".join(symbol + _exponent(side * power) for symbol, power in best.items() if side * power > 0)
        for side in (1, -1)
    )
    return f"{above or 1}/{f'({below})' if '·' in below else below}" if below else above


def _unusual(form: Mapping[str, float]) -> float:
    return 0.75 * (form.get("s", 0) > 0 and len(form) > 1 and "Pa" not in form) + 0.75 * ("N" in form and len(form) > 1)


def _exponent(power: float) -> str:
    return {1.0: "", 2.0: "²", 3.0: "³"}.get(power, f"^{power:.9g}")


def require_si(unit: str) -> None:
    """Refuse a declared unit that is not SI: the function would be handed numbers that it does not expect."""
    size = si_size(unit)
    if NORMAL_VOLUME in size.powers or read_unit(unit, unit).offset or not math.isclose(size.factor, 1):
        raise InputError(
            f'is declared in "{unit}", which is not SI. A model works in SI (K, kg, m, s, Pa, W, rad); '
            f'to display another unit, write {{"unit": …, "shown": "{unit}"}}.'
        )


def gas_named(name: str) -> str:
    """The gas that a quantity of this name is an amount, a flow or a price of, if the name says."""
    named = re.fullmatch(
        r"(?:\w+_)?(?<!to_)(?<!per_)(nitrogen|l?n2|air)(?:_mass)?(?:_flow|_demand|_price|_use|_consumption)?(?:_rate)?",
        name.casefold(),
    )
    return "" if named is None else "air" if named[1] == "air" else "nitrogen"
