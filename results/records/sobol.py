"""Sobol indices of one output."""

from typing import Literal

from thermoq.results.records.record import Estimate, Number, Record, Scope
from thermoq.results.records.surrogate import Surrogate


class Indices(Record):
    """By input or group; a pair is "a,b". Estimates stand as they came out, even below zero."""

    S1: dict[str, Estimate] = {}
    ST: dict[str, Estimate] = {}
    S2: dict[str, Estimate] = {}


class Convergence(Record):
    samples: int
    widest: float
    """The largest half-width of any interval."""
    ST: dict[str, float]


class Sensitivity(Indices):
    """There are indices only when `state` is "varies"."""

    state: Literal["varies", "constant", "undefined"]
    undefined_share: float
    undefined_reasons: dict[str, float] = {}
    """The share of all samples that each reason accounts for."""
    doubt: str | None = None
    """Why the estimates are not to be used, if they break what must hold of true indices."""
    failure: Indices | None = None
    """For an output with holes: which inputs decide whether it is defined."""
    mean: Number = None
    sd: Number = None
    samples: int
    """Base samples."""
    evaluations: int
    varied: Scope | None = None
    groups: dict[str, list[str]] = {}
    convergence: list[Convergence] = []
    findings: list[str] = []
    method: str = "sampling"
    """Or "surrogate"; or "given_data", for a table whose columns depend on each other."""
    surrogate: Surrogate | None = None
    table: str | None = None
    """The file of cases that stood in for a model."""
    dependent: list[str] = []
    """Its columns that depend on others. If there are any, there are only `S1` and `delta`."""
    delta: dict[str, float] = {}
    """Borgonovo's measure of how far each input moves the output's density."""
    delta_by_chance: Number = None
    """What an input with no effect would score."""
