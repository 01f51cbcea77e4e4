"""What a run gives back: its record, and the ways to look at it."""

from typing import TYPE_CHECKING

from thermoq.results.records.run import RunRecord

if TYPE_CHECKING:
    import pandas


class Result(RunRecord):
    compare: "dict[str, Result] | None" = None

    def tables(self) -> "dict[str, pandas.DataFrame]":
        """Every table as a data frame, named as its CSV file is, and in the same engineering units."""
        import pandas

        from thermoq.results.report.contents import chapters
        from thermoq.results.report.rendering.sheets import sheets

        return {s.name: pandas.DataFrame(s.rows, columns=s.header) for s in sheets(chapters(self))}

    def __str__(self) -> str:
        from thermoq.results.report.rendering.summary import summary

        return summary(self)

    def _repr_html_(self) -> str:
        from thermoq.results.report.rendering.page import framed

        return framed(self)
