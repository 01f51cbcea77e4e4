"""The papers' printed figures beside ours."""

from thermoq.models.validation import aeration, exchanger, fuel, heater
from thermoq.models.validation.comparison import Comparison
from thermoq.models.validation.page import counts, markdown

__all__ = ["Comparison", "counts", "markdown", "validate"]


def validate() -> list[Comparison]:
    """Every comparison, computed now. Nothing is compiled."""
    return [*fuel.comparisons(), *heater.comparisons(), *aeration.comparisons(), *exchanger.comparisons()]
