"""Numbers as people type them: decimal commas, grouped thousands, typographic signs."""

import math
import re

from thermoq.models.errors import InputError

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_PLAIN = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑", "-"),
        **dict.fromkeys("\u00a0\u202f\u2009\u2007\t", " "),
        **dict.fromkeys("·⋅∙•×", "*"),
        **dict.fromkeys("º˚", "°"),
        **dict(zip(SUPERSCRIPTS, "0123456789-", strict=True)),
        **{chr(ord(sign) + 0xFEE0): sign for sign in "0123456789.,+-%/()"},  # the full-width forms of East Asian text
        "’": "'",
        "μ": "µ",
        "℃": "°C",
        "℉": "°F",
        "\u212a": "K",
    }
)

NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[0-9]+(?:[ '_][0-9]{3}(?![0-9]))*(?:[.,][0-9]+)*\.?|[.,][0-9]+)"
    r"(?:(?:[eE]| ?[*x] ?10\^)(?P<exponent>[-+]?[0-9]{1,3})(?![0-9]))?"
)


def plain(text: str) -> str:
    """The text with typographic signs as ASCII ones, and single spaces."""
    text = re.sub(f"[{SUPERSCRIPTS}]+", lambda run: f"^{run[0]}", text)
    return " ".join(text.translate(_PLAIN).replace("**", "^").split())


def number_value(match: re.Match[str], decimal: str | None = None) -> float:
    """The value of a `NUMBER` match. `decimal` is the decimal sign, where the file has made it known."""
    digits = _with_decimal_point(match["digits"], decimal)
    value = float(f"{match['sign']}{digits}e{match['exponent'] or 0}")
    if not math.isfinite(value):
        raise InputError("is too large to be a number.")
    return value


def _with_decimal_point(typed: str, decimal: str | None) -> str:
    digits = re.sub("[ '_]", "", typed).removesuffix(".")
    marks = re.findall("[.,]", digits)
    if not marks:
        return digits
    if len(marks) == 1:
        could_group = re.fullmatch("[1-9][0-9]{0,2}[.,][0-9]{3}", typed)
        if could_group and marks[0] != (decimal or "."):
            whole, rest = re.split("[.,]", digits)
            raise InputError(f"is ambiguous: {typed} may be {whole}.{rest} or {whole}{rest}. Write the one you mean.")
        return digits.replace(",", ".")
    group = marks[0]
    point = "." if group == "," else ","
    if not re.fullmatch(f"[1-9][0-9]{{0,2}}([{group}][0-9]{{3}})+([{point}][0-9]+)?", digits):
        raise InputError(f"has a number, {typed}, that cannot be read.")
    return digits.replace(group, "").replace(",", ".")
