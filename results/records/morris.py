"""Morris screening of one output."""

from typing import Literal

from thermoq.results.records.record import Estimate, Record, Scope


class Screening(Record):
    """Elementary effects, in the output's unit per whole range of the input. Given only when `state` is "varies"."""

    state: Literal["varies", "constant", "undefined"]
    mu_star: dict[str, Estimate] = {}
    mu: dict[str, float] = {}
    sigma: dict[str, float] = {}
    undefined_share: float
    trajectories: int
    evaluations: int
    varied: Scope | None = None
    findings: list[str] = []
