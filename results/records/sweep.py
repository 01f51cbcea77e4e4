"""Outputs on a grid over one or two inputs."""

from thermoq.results.records.record import Number, Record, Setting


class Sweep(Record):
    axes: dict[str, list[Setting]]
    outputs: dict[str, list[Number]]
    """One value for each point of the grid; the last axis changes fastest."""
    feasible: list[bool]
    """Whether each point is defined and meets `constraints`."""
    constraints: list[str] = []
    findings: list[str] = []
