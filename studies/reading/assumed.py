"""The inputs that a study leaves at our defaults, as distributions over their plausible ranges."""

from collections.abc import Collection

from thermoq.models.declaration import Input, Preset
from thermoq.models.model import Model
from thermoq.models.plausible import plausible_range
from thermoq.studies.statistics.distributions import Distribution, TwoPiece, uniform
from thermoq.studies.statistics.joint_distribution import Uncertain


def assumed_inputs(model: Model, stated: Collection[str]) -> dict[str, Uncertain]:
    """Every input that declares a plausible range, less those that the study has `stated`."""
    ranged = {name: declared for name, declared in model.inputs.items() if declared.plausible}
    return {name: _assumed(declared) for name, declared in ranged.items() if name not in stated}


def _assumed(declared: Input) -> Uncertain:
    assert declared.plausible
    if isinstance(declared.default, Preset):
        low, high = float(declared.plausible.low), float(declared.plausible.high)
        words = f"plausibly {low:g} to {high:g} times the default for its {declared.default.choice}"
        return Uncertain(_about(1.0, low, high), words, assumed=True, factor=True)
    default = declared.defaults[""]
    low, high = plausible_range(declared, default)
    words = f"plausibly {declared.show(low, digits=4)} to {declared.show(high, digits=4)}"
    return Uncertain(_about(default, low, high), words, assumed=True)


def _about(default: float, low: float, high: float) -> Distribution:
    """The default is our best guess, so the truth is as likely below it as above, unless it is at an end."""
    return TwoPiece(low, default, high) if low < default < high else uniform(low, high)
