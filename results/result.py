"""What a run gives back: its record, and the ways to look at it."""

from typing import TYPE_CHECKING, Any

from thermoq.results.records.run import RunRecord

if TYPE_CHECKING:
    import pandas
    from plotly import graph_objects


class Result(RunRecord):
    """What a run found. Its attributes are the keys of `result.json`, in SI.

    `print(result)` gives the summary. As the last line of a notebook's cell, a result shows its report.
    """

    compare: "dict[str, Result] | None" = None

    def tables(self) -> "dict[str, pandas.DataFrame]":
        """Every table as a data frame, named as its CSV file is, and in the same engineering units."""
        import pandas

        from thermoq.results.report.contents import chapters
        from thermoq.results.report.rendering.sheets import sheets

        return {s.name: pandas.DataFrame(s.rows, columns=s.header) for s in sheets(chapters(self))}

    def figures(self) -> "dict[str, graph_objects.Figure]":
        """Every plot of the report as a Plotly figure, by its title. In a comparison: "bubbling: Cooling curve"."""
        from thermoq.results.report.contents import chapters
        from thermoq.results.report.rendering.figures import figures

        return figures(chapters(self))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython's plain text: the summary, where it would print every field."""
        printer.text(str(self))

    def __str__(self) -> str:
        from thermoq.results.report.rendering.summary import summary

        return summary(self)

    def _repr_html_(self) -> str:
        from thermoq.results.report.rendering.page import framed

        return framed(self)
