"""Quantities as people type them, read into SI."""

from thermoq.models.units.quantity import read_quantity, split_quantity
from thermoq.models.units.spellings import CURRENCIES
from thermoq.models.units.unit import (
    Scale,
    gas_named,
    has_unit,
    is_known_unit,
    read_unit,
    require_si,
    si_name,
    si_size,
    si_unit_of,
)

__all__ = [
    "CURRENCIES",
    "Scale",
    "gas_named",
    "has_unit",
    "is_known_unit",
    "read_quantity",
    "read_unit",
    "require_si",
    "si_name",
    "si_size",
    "si_unit_of",
    "split_quantity",
]
