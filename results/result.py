"""Everything that one run found."""

from typing import TYPE_CHECKING, Literal

from thermoq.results.calibrate import Calibration
from thermoq.results.case import Case
from thermoq.results.morris import Screening
from thermoq.results.optimize import Optimum
from thermoq.results.propagate import Propagation
from thermoq.results.record import Display, Number, Record
from thermoq.results.size import Sizing
from thermoq.results.sobol import Sensitivity
from thermoq.results.sweep import Sweep

if TYPE_CHECKING:
    import pandas


class Rank(Record):
    """One model's place in a comparison, best first."""

    model: str
    objective: str
    quantity: str
    is_spread: bool = False
    value: Number
    feasible: bool


class Result(Record):
    format: Literal[1] = 1
    version: str
    title: str
    model: str | list[str]
    seed: int
    units: dict[str, str]
    """The SI unit of every input and output."""
    warnings: list[str] = []
    notes: list[str] = []
    """What the run did that the study did not say, such as rounding up a sample size."""

    calibrate: Calibration | None = None
    optimize: Optimum | None = None
    size: Sizing | None = None
    sobol: dict[str, Sensitivity] | None = None
    morris: dict[str, Screening] | None = None
    propagate: Propagation | None = None
    sweep: Sweep | None = None
    case: Case | None = None
    """None only at the top of a comparison."""

    compare: "dict[str, Result] | None" = None
    ranking: list[Rank] = []

    model_title: str = ""
    source: str = ""
    runs_as: str = ""
    """Whether the model ran compiled, or as Python and why."""
    headline: list[str] = []
    """The few outputs that a summary shows."""
    display: dict[str, Display] = {}
    versions: dict[str, str] = {}

    @property
    def succeeded(self) -> bool:
        """False when a search found nothing feasible, or the case has no solution. A comparison needs one success."""
        if self.compare:
            return any(result.succeeded for result in self.compare.values())
        searches = [search.feasible for search in (self.optimize, self.size) if search]
        if searches or self.case is None or self.case.reason is None:
            return all(searches)
        # A study of many cases has done its job even though the one at its middle has no solution.
        sampled: list[Sensitivity | Screening | Propagation] = [self.propagate] if self.propagate else []
        sampled += [*(self.sobol or {}).values(), *(self.morris or {}).values()]
        swept = self.sweep is not None and any(x is not None for c in self.sweep.outputs.values() for x in c)
        return swept or self.calibrate is not None or any(part.undefined_share < 1 for part in sampled)

    def tables(self) -> "dict[str, pandas.DataFrame]":
        """Every table as a data frame, named as its CSV file is, and in the same engineering units."""
        import pandas

        from thermoq.results.report.contents import chapters
        from thermoq.results.report.sheets import sheets

        return {s.name: pandas.DataFrame(s.rows, columns=s.header) for s in sheets(chapters(self))}

    def __str__(self) -> str:
        from thermoq.results.summary import summary

        return summary(self)

    def _repr_html_(self) -> str:
        from thermoq.results.report.page import framed

        return framed(self)
