"""Inputs fitted to measurements."""

from thermoq.results.records.record import Display, Estimate, Record, Setting


class Fit(Record):
    """One measured column beside the fitted model."""

    display: Display
    rows: list[int]
    """The line of the data file that each measurement is on."""
    measured: list[float]
    predicted: list[float]
    noise: float
    """The standard deviation of a measurement: as the study gives it, or else from the residuals."""
    against: str | None = None
    """The first other column that varies (the time, on a cooling curve), with its display and its values."""
    against_display: Display | None = None
    against_values: list[Setting] = []


class Calibration(Record):
    data: str
    parameters: dict[str, Estimate]
    correlations: dict[str, float] = {}
    """By pair, "a,b"."""
    inseparable: list[list[str]] = []
    """Sets of inputs that the data cannot tell apart; a set of one is an input that it says nothing of."""
    fits: dict[str, Fit]
    evaluations: int
    findings: list[str] = []
