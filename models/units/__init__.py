"""Quantities as people type them, read into SI."""

from thermoq.models.units.quantity import Scale, has_unit, read_quantity, read_unit, require_si, si_size, split_quantity

__all__ = ["Scale", "has_unit", "read_quantity", "read_unit", "require_si", "si_size", "split_quantity"]
