"""One printed figure beside ours, and what it takes to pass."""

from dataclasses import dataclass, replace
from typing import Literal

from thermoq.models.batch import Floats
from thermoq.models.catalogue import builtin_model

Verdict = Literal["reproduced", "consistent", "paper is wrong"]
Basis = Literal["printed inputs", "tuned", "assumed inputs", "worked example", "design rule", "measurement"]
Printed = float | tuple[float, float]

ROUNDING = 0.005
"""What a figure may differ by when the paper rounds its intermediate values."""


@dataclass(frozen=True)
class Comparison:
    model: str
    figure: str
    unit: str
    """Of the printed figure, ours and the corrected one."""
    printed_low: float
    printed_high: float
    ours: float
    difference: float
    """Relative to the nearest printed value."""
    tolerance: float
    verdict: Verdict
    reason: str
    passed: bool
    corrected: float | None = None
    """Where the paper is wrong, the figure worked out apart from our models. The tolerance is on this."""
    basis: Basis = "printed inputs"
    """What the agreement rests on, and so how much it shows."""

    def on(self, basis: Basis) -> "Comparison":
        return replace(self, basis=basis)


def _compare(
    model: str,
    figure: str,
    unit: str,
    printed: Printed,
    ours: float,
    tolerance: float,
    verdict: Verdict,
    reason: str,
    corrected: float | None = None,
) -> Comparison:
    low, high = map(float, printed if isinstance(printed, tuple) else (printed, printed))
    ours = float(ours)
    difference = ours / min(max(ours, low), high) - 1
    passed = abs(difference) <= tolerance
    if corrected is not None:
        passed = not passed and abs(ours / corrected - 1) <= tolerance
    return Comparison(model, figure, unit, low, high, ours, difference, tolerance, verdict, reason, passed, corrected)


def reproduced(model: str, figure: str, unit: str, printed: Printed, ours: float, reason: str = "") -> Comparison:
    """Printed inputs give the printed figure."""
    return _compare(model, figure, unit, printed, ours, ROUNDING, "reproduced", reason or "From the printed inputs.")


def consistent(
    model: str, figure: str, unit: str, printed: Printed, ours: float, tolerance: float, reason: str
) -> Comparison:
    """The printed figure is within reach of inputs that we had to assume."""
    return _compare(model, figure, unit, printed, ours, tolerance, "consistent", reason).on("assumed inputs")


def wrong(
    model: str, figure: str, unit: str, printed: Printed, ours: float, corrected: float, reason: str
) -> Comparison:
    """Ours must miss the printed figure and meet the corrected one."""
    return _compare(model, figure, unit, printed, ours, ROUNDING, "paper is wrong", reason, corrected)


def columns(name: str, **typed: str | float | Floats) -> dict[str, Floats]:
    """A model's outputs in SI. Text is read with its unit; numbers are SI."""
    model = builtin_model(name)
    values = {
        key: model.input(key).read_valid(value) if isinstance(value, str) else value for key, value in typed.items()
    }
    return model.evaluate(values, interpret=True).outputs


def one_case(name: str, **typed: str | float) -> dict[str, float]:
    return {key: float(column[0]) for key, column in columns(name, **typed).items()}
