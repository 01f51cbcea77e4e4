"""A study that has been checked: one model, numbers in SI, and a plan for each analysis."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from thermoq.models.model import Model
from thermoq.optim.numerics.grid import Grid
from thermoq.optim.problem import Constraint, Goal, Variable
from thermoq.results.wording import counted
from thermoq.studies.statistics.distributions import median
from thermoq.studies.statistics.joint_distribution import Uncertain


@dataclass(frozen=True)
class Cost:
    """The cases that an analysis asks for."""

    cases: int | None
    """None if it cannot be told beforehand."""
    until: str = ""
    """What may end it sooner, such as "the search converges". Then `cases` is a limit."""
    guess: str = ""
    """What to expect where there is no limit, such as "some hundreds of cases"."""
    besides: str = ""
    """What it may take beyond `cases`."""

    def __str__(self) -> str:
        if not self.until:
            return counted(self.cases or 0, "case") + f", and {self.besides}" * bool(self.besides)
        amount = f"at most {self.cases} cases" if self.cases is not None else self.guess or "no set number of cases"
        return f"{amount}, until {self.until}"


class Plan(Protocol):
    """One analysis, ready to run."""

    def cost(self, study: "Study") -> Cost:
        """How many cases it will ask for."""

    def run(self, session: Any) -> Any:
        """Its part of the result. `session` is the `Session` that runs this study."""


@dataclass(frozen=True)
class Study:
    title: str
    model: Model
    seed: int
    fixed: Mapping[str, float]
    """`[inputs]`. For an input that is in `[design]` too, this is the starting design."""
    design: Mapping[str, Variable]
    uncertain: Mapping[str, Uncertain]
    correlations: Mapping[tuple[str, str], float]
    """Of normal scores."""
    plans: Mapping[str, Plan] = field(default_factory=dict)
    """By section, in the order that they run."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    case_timeout: float | None = None
    """Seconds."""
    project: str = ""
    author: str = ""
    assumptions: Literal["report", "include", "ignore"] = "report"
    goals: tuple[Goal, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    """Of [optimize] and [size] together."""
    compared: bool = False
    """It is one of several that differ only in their model."""

    def nominal(self) -> dict[str, float]:
        """The inputs that the study sets: the starting design, with uncertain inputs at their medians."""
        values = dict(self.fixed)
        stated = {name: u for name, u in self.uncertain.items() if not (u.tolerance or u.assumed)}
        values |= {name: median(u.distribution) for name, u in stated.items()}
        for name, variable in self.design.items():
            if name not in values and self.model.inputs[name].default is None:
                values[name] = _middle(variable)
        return values


def _middle(variable: Variable) -> float:
    if variable.levels:
        return variable.levels[(len(variable.levels) - 1) // 2]
    if variable.step:
        grid = Grid(variable.low, variable.high, variable.step)
        return float(grid.at((grid.count - 1) // 2))
    return variable.low + (variable.high - variable.low) / 2
