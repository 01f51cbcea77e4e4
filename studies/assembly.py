"""Puts what a run found into a `Result`, with the case that it ends on."""

import datetime
import platform
from collections.abc import Collection, Mapping
from functools import cache
from importlib import metadata
from typing import Any

from thermoq.models.declaration import Input
from thermoq.models.given_cases import GivenCases
from thermoq.optim.problem import Variable
from thermoq.results.records.case import Case, InputRecord
from thermoq.results.result import Result
from thermoq.results.wording import listed, percent
from thermoq.studies.display import chart_record, display_of, drawings
from thermoq.studies.execution.session import Session


@cache
def library_versions() -> dict[str, str]:
    libraries = ("thermoq", "numpy", "scipy", "numba", "optuna", "SALib", "joblib")
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in libraries}


def assemble(session: Session, found: Mapping[str, Any]) -> Result:
    study, model = session.study, session.model
    interpret = not study.plans  # one case is not worth compiling for
    case, cautions = (None, ()) if isinstance(model.engine, GivenCases) else _case(session, interpret)
    quantities = {**model.inputs, **model.outputs}
    why_python = "one case needs no compiling" if interpret else model.engine.prepare()
    here, elsewhere = _cautions(cautions, session)
    elsewhere += session.undefined
    if (best := found.get("optimize")) and best.start:
        defaults = [name for name in best.start.design if name not in study.fixed]
        found = {**found, "optimize": best.model_copy(update={"start_defaults": defaults})}
    return Result(
        version=library_versions()["thermoq"],
        title=study.title,
        project=study.project,
        author=study.author,
        date=datetime.date.today().isoformat(),
        model=model.name,
        seed=study.seed,
        units={name: quantity.unit for name, quantity in quantities.items()},
        warnings=list(
            dict.fromkeys(
                [*model.notes, *here, *study.warnings, *session.evaluator.warnings, *session.warnings, *elsewhere]
            )
        ),
        warnings_elsewhere=list(dict.fromkeys(elsewhere)),
        notes=list(dict.fromkeys([*study.notes, *session.notes])),
        case=case,
        evaluations=session.evaluator.evaluations,
        model_title=model.title,
        source=model.source,
        runs_as=model.runs_as or (f"Python ({why_python})" if why_python else "compiled"),
        headline=list(model.headline),
        display={name: display_of(quantity) for name, quantity in quantities.items()},
        versions=library_versions(),
        **found,
    )


def _case(session: Session, interpret: bool) -> tuple[Case, Collection[str]]:
    """With the cautions that apply to it."""
    model, values = session.model, session.current()
    batch = session.evaluator.evaluate(values, interpret=interpret)
    reason = batch.reason(0)
    case = Case(
        inputs={name: _input_record(name, float(value), session) for name, value in model.complete(values).items()},
        outputs={name: column[0] for name, column in batch.outputs.items()},
        reason=reason,
        charts=[] if reason else [chart_record(chart) for chart in model.draw(values, interpret=interpret)],
        **drawings(model, values, batch),
    )
    return case, batch.warnings()


def _cautions(own: Collection[str], session: Session) -> tuple[list[str], list[str]]:
    """Each once: those of the case itself, and those that only other cases met."""
    here, elsewhere = [], []
    for text in dict.fromkeys([*own, *session.cautions]):
        shares = session.cautions.get(text, {})
        where = listed(f"{percent(share)} of the cases of [{section}]" for section, share in shares.items())
        if text not in own:
            elsewhere.append(f"In {where}: {text}")
        else:
            here.append(text if min(shares.values(), default=1) == 1 else f"{text} (Also in {where}.)")
    return here, elsewhere


def _input_record(name: str, value: float, session: Session) -> InputRecord:
    study, declared = session.study, session.model.inputs[name]
    origin: Any = declared.origin
    own = name in study.uncertain and not study.uncertain[name].assumed
    if name in session.held:
        origin = "fitted" if name in session.fitted else "searched"
    elif name in study.fixed or (own and name not in study.design) or declared.default is None:
        origin = "user"
    varied = [_range_words(study.design[name], declared)] if name in study.design else []
    varied += [study.uncertain[name].description] if name in study.uncertain else []
    return InputRecord(value=declared.decode(value), origin=origin, varied="; ".join(varied))


def _range_words(variable: Variable, declared: Input) -> str:
    if variable.levels:
        return f"one of {', '.join(map(declared.show, variable.levels))}"
    stepped = variable.step and not (declared.whole and variable.step == 1)
    steps = f" in steps of {declared.show(variable.step, spread=True)}" if variable.step and stepped else ""
    return f"{declared.show(variable.low)} to {declared.show(variable.high)}{steps}"
