"""A unit as a multiple of powers of the SI base units."""

from typing import NamedTuple


class Size(NamedTuple):
    factor: float
    powers: dict[str, float]
    """By base unit: "kilogram", "meter", "second", "kelvin", "radian", "mole", "ampere", or a currency's code."""


def product(*terms: tuple[Size, float]) -> Size:
    """The product of sizes, each raised to its exponent."""
    factor = 1.0
    powers: dict[str, float] = {}
    for size, exponent in terms:
        factor *= size.factor**exponent
        for base, power in size.powers.items():
            powers[base] = round(powers.get(base, 0) + power * exponent, 9)
    return Size(factor, {base: power for base, power in powers.items() if power})
