"""Why some samples have no solution."""

from collections.abc import Mapping

from thermoq.results.report.document import Block, Cell, Column, Table, reading
from thermoq.results.wording import CHANCE


def reasons(name: str, shares: Mapping[str, float], about: Mapping[str, str]) -> list[Block]:
    ranked = sorted(shares, key=lambda reason: -shares[reason])
    rows: list[list[Cell]] = [[reason, reading(shares[reason], CHANCE, 3)] for reason in ranked]
    columns = [Column("reason"), Column("share of all samples", CHANCE.unit)]
    return [Table(name, columns, rows, title="Samples with no solution", about=about)] if rows else []
