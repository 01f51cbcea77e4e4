"""Inputs fitted to measurements."""

from typing import Literal

from thermoq.results.records.record import Display, Estimate, Number, Record, Setting

LOPSIDED = 0.2
"""A linearised interval misleads if an end differs from the posterior's by this share of the posterior's width."""


class Band(Record):
    """The fitted model and its 95 % interval, at some of the rows or between them. It holds no measurement noise."""

    at: list[Setting]
    """Values of the column that the fit is drawn against; or of the fitted output, if no column varies."""
    fitted: list[float]
    low: list[float]
    high: list[float]
    curve: bool
    """No other column varies, so the points may be joined."""


class Fit(Record):
    """One measured column beside the fitted model."""

    display: Display
    rows: list[int]
    """The line of the data file that each measurement is on."""
    measured: list[float]
    predicted: list[float]
    noise: float
    """The standard deviation of a measurement: as the study gives it, or else from the residuals."""
    noise_kind: Literal["constant", "relative"] | None = None
    """None in a result that was stored without it."""
    noise_share: float | None = None
    """Relative noise as a share of the value. `noise` is then its root mean square over the rows."""
    outliers: list[int] = []
    """Their rows. They are part of the fit all the same."""
    against: str | None = None
    """The first other column that varies (the time, on a cooling curve), with its display and its values."""
    against_display: Display | None = None
    against_values: list[Setting] = []
    band: Band | None = None


class FitSearch(Record):
    starts: int
    agreeing: int
    """How many of the starts ended at the best fit."""
    converged: bool
    sure: bool
    rivals: list[dict[str, float]] = []
    """Other values, outside the intervals, that fit about as well."""


class PosteriorSummary(Record):
    method: Literal["mcmc", "linearised"]
    trusted: bool
    """The chains converged, or the linearisation passed its check."""
    r_hat: Number
    effective_draws: int
    intervals: dict[str, Estimate]
    """Each input's median, and its central 95 %."""
    draws: dict[str, list[float]]
    """A thousand of them, row by row."""


class Calibration(Record):
    data: str
    parameters: dict[str, Estimate]
    standard_errors: dict[str, Number] = {}
    correlations: dict[str, float] = {}
    """By pair, "a,b"."""
    inseparable: list[list[str]] = []
    """Sets of inputs that the data cannot tell apart; a set of one is an input that it says nothing of."""
    fits: dict[str, Fit]
    search: FitSearch | None = None
    posterior: PosteriorSummary | None = None
    evaluations: int
    findings: list[str] = []

    def curved(self) -> list[str]:
        """The inputs whose linearised interval would mislead, going by a posterior that can be trusted."""
        if self.posterior is None or not self.posterior.trusted:
            return []
        return [name for name, drawn in self.posterior.intervals.items() if _differ(self.parameters[name], drawn)]


def _differ(linear: Estimate, drawn: Estimate) -> bool:
    if linear.low is None or linear.high is None or drawn.low is None or drawn.high is None:
        return False
    is_exact = linear.high - linear.low <= 1e-6 * abs(linear.value)
    shift = max(abs(drawn.low - linear.low), abs(drawn.high - linear.high))
    return not is_exact and shift > LOPSIDED * (drawn.high - drawn.low)
