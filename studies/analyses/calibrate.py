"""`[calibrate]`: inputs fitted to measurements. Their uncertainty then feeds the analyses that follow."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from scipy import special

from thermoq.models.batch import Floats
from thermoq.models.declaration import Input, Quantity
from thermoq.models.errors import InputError, recognise, suggest
from thermoq.optim.problem import Variable
from thermoq.results.records.calibrate import Calibration, Fit
from thermoq.results.records.record import Estimate
from thermoq.results.wording import listed
from thermoq.studies.display import display_of
from thermoq.studies.execution.progress import Cost
from thermoq.studies.execution.session import Session
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.design import Ranges, read_variable
from thermoq.studies.reading.document import quoted
from thermoq.studies.reading.measurements import TIME, Measurements, read_measurements
from thermoq.studies.reading.section import Shape, Typed
from thermoq.studies.statistics.distributions import Continuous
from thermoq.studies.statistics.joint_distribution import Uncertain, seeded, unit_block
from thermoq.studies.statistics.least_squares import Fitted, LeastSquares, Noise
from thermoq.studies.study import Study

ENTANGLED = 8.0
"""An input is tied to others when not knowing them widens its interval this many times."""
INDEPENDENT = 0.02
"""A correlation below this is dropped, so that a Sobol study can keep the two inputs apart."""
VAGUE = 0.15
"""An interval is vague when it reaches this share of the input's value or of its range."""


class Section(Shape):
    """Fit inputs to a CSV of measurements."""

    data: str | None = None
    """The CSV, relative to the study. Columns are named after inputs and outputs: duration [h]."""
    fit: Ranges = {}
    """The inputs to fit, each with its min and max."""
    noise: dict[str, Typed] = {}
    """A measured column's standard deviation, such as "2 min" or "1 %". By default the residuals give it."""


def read(given: Section, context: Context) -> "Plan | None":
    document = context.document
    variables = {
        name: _fitted_range(name, raw, context) for name, raw in context.entries(given.fit, "calibrate", "fit")
    }
    for key in ("data", "fit"):
        if not getattr(given, key) and key not in context.faulty_keys:
            document.fault(
                ("calibrate", key),
                f'{key} is missing. Give data = "tests.csv" and fit = {{ name = {{ min = …, max = … }} }}.',
            )
    with document.at("calibrate", "data"):
        if not given.data:
            return None
        context.unknown_in.add("calibrate.data")  # until its columns are known, no input is surely missing
        data = read_measurements(given.data, context)
        context.unknown_in.remove("calibrate.data")
        if twice := variables.keys() & data.inputs.keys():
            raise InputError(f"{listed(sorted(twice))} cannot be both fitted and a column of {data.name}.")
        count = sum(int(np.isfinite(column).sum()) for column in data.measured.values())
        if count <= len(variables):
            raise InputError(f"{data.name} has {count} measurements: fitting {len(variables)} inputs needs more.")
        context.fallbacks |= {name: float(np.sort(column)[len(column) // 2]) for name, column in data.inputs.items()}
        noise = _read_noise(given.noise, data, context)
        return Plan(data, [v for v in variables.values() if v], noise) if variables else None
    return None


def _fitted_range(name: str, raw: object, context: Context) -> Variable | None:
    key = ("calibrate", "fit", name)
    variable = read_variable(name, raw, context, key)
    if variable and (variable.step or variable.levels):
        context.document.fault(key, f"{name} must be a continuous input, with a min below its max, to be fitted.")
    if name in context.mentioned["design"]:
        context.document.fault(key, f"{name} cannot be both fitted and in [design].")
    if name in context.mentioned["uncertain"]:
        context.notes.append(f"{name} is fitted, so the fit's uncertainty replaces its entry in [uncertain].")
    context.fallbacks[name] = (variable.low + variable.high) / 2 if variable else 0.0
    return variable


def _read_noise(given: dict[str, Typed], data: Measurements, context: Context) -> dict[str, Noise]:
    noise = {}
    for typed_name, typed in given.items():
        with context.document.at("calibrate", "noise", typed_name, lead=f"noise.{typed_name} = {quoted(typed)}"):
            name = recognise(typed_name, data.measured)
            if name not in data.measured:
                raise InputError(f"is not for a measured column. {suggest(name, data.measured)}")
            proportional = str(typed).strip().endswith("%") and data.quantities[name].unit != ""
            noise[name] = Noise(
                (Quantity("") if proportional else data.quantities[name]).read(typed, spread=True), proportional
            )
            if noise[name].size <= 0:
                raise InputError("must be above zero.")
    return noise


@dataclass(frozen=True)
class Plan:
    data: Measurements
    variables: list[Variable]
    noise: dict[str, Noise]

    def cost(self, study: Study) -> Cost:
        return Cost(None, f"the fit converges: {len(self.data.lines)} cases or more for each trial")

    def run(self, session: Session) -> Calibration:
        held, measured = session.current(), np.array(list(self.data.measured.values()))

        def predict(points: Floats) -> Floats:
            return self.data.predict(session.model, session.evaluator.evaluate, held, self._inputs(points))

        starts = self._starts(session, held)
        holes = (np.isnan(predict(starts)) & ~np.isnan(measured)).any(axis=1)
        if holes.any(axis=1).all():
            raise self._unfit(session, held, starts, holes)
        stated = [self.noise.get(name) for name in self.data.measured]
        found = LeastSquares(predict, measured, stated).fit(starts[~holes.any(axis=1)])
        calibration = self._record(found, session)
        self._feed(found, calibration, session)
        return calibration

    def _inputs(self, points: Floats) -> dict[str, Floats]:
        pairs = zip(self.variables, points.T, strict=True)
        return {v.name: np.clip(v.low + share * (v.high - v.low), v.low, v.high) for v, share in pairs}

    def _starts(self, session: Session, held: dict[str, float]) -> Floats:
        """The study's own values, and points spread over the ranges; half of them crowd towards the low ends."""
        values = session.model.complete(held)
        own = [(float(values[v.name]) - v.low) / (v.high - v.low) for v in self.variables]
        count = 128 if session.model.traits.cheap and len(self.data.lines) < 1000 else 16
        spread = unit_block(len(own), count, seeded(session.study.seed, "calibrate")).T
        return np.vstack([np.clip(own, 0.01, 0.99), spread[: count // 2], spread[count // 2 :] ** 4])

    def _unfit(self, session: Session, held: dict[str, float], starts: Floats, holes: Any) -> InputError:
        best = holes.sum(axis=1).argmin()
        row = holes[best].argmax()
        case = {name: column[row] for name, column in self.data.inputs.items()} | self._inputs(starts[best][None])
        reason = session.evaluator.evaluate(held | case).reason(0) or "the model reaches no state there"
        return InputError(
            f"{self.data.name}:{self.data.lines[row]}  [calibrate] No values in the ranges of fit give every row a "
            f"solution. At this row: {reason}."
        )

    def _record(self, found: Fitted, session: Session) -> Calibration:
        ends = self._inputs(np.clip([found.point, found.point - found.reach, found.point + found.reach], 0, 1))
        parameters = {name: Estimate(value=value, low=low, high=high) for name, (value, low, high) in ends.items()}
        names, sd = list(parameters), np.sqrt(np.diag(found.covariance))
        correlation = found.covariance / np.outer(sd, sd)
        inseparable = self._inseparable(found, parameters, correlation)
        fits = {
            name: self._fit(name, *arrays)
            for name, *arrays in zip(self.data.measured, found.predicted, found.noise, strict=True)
        }
        session.warn(*[f"[calibrate] {text}" for text in self._doubts(found, inseparable, fits)])
        findings = [
            f"{name} scatters by {self.data.quantities[name].show(column.noise, spread=True, digits=2)} about the fit."
            for name, column in fits.items()
        ]
        return Calibration(
            data=self.data.name,
            parameters=parameters,
            correlations={f"{names[j]},{names[k]}": correlation[j, k] for j, k in combinations(range(len(names)), 2)},
            inseparable=inseparable,
            fits=fits,
            evaluations=session.evaluator.cases,
            findings=findings,
        )

    def _inseparable(self, found: Fitted, parameters: dict[str, Estimate], correlation: Floats) -> list[list[str]]:
        from scipy.sparse.csgraph import connected_components

        sizes = [min(abs(parameters[v.name].value) / (v.high - v.low), 1) for v in self.variables]
        vague = found.reach > VAGUE * np.maximum(sizes, 0.05)
        tied = found.inflation > ENTANGLED
        _, sets = connected_components(np.outer(tied, tied) & (np.abs(correlation) > 0.3))
        lost = (tied & vague) | (found.reach > 1)
        return [
            [name for name, own in zip(parameters, sets, strict=True) if own == label]
            for label in np.unique(sets[lost])
        ]

    def _fit(self, name: str, predicted: Floats, noise: Floats) -> Fit:
        seen = ~np.isnan(self.data.measured[name])
        others = {**({} if self.data.times is None else {TIME: self.data.times}), **self.data.inputs}
        against = next((other for other, column in others.items() if np.ptp(column) > 0), None)
        axis = self.data.quantities[against] if against else None
        return Fit(
            display=display_of(self.data.quantities[name]),
            rows=np.array(self.data.lines)[seen].tolist(),
            measured=self.data.measured[name][seen].tolist(),
            predicted=predicted[seen].tolist(),
            noise=float(np.sqrt(np.mean(noise[seen] ** 2))),
            against=against,
            against_display=display_of(axis) if axis else None,
            against_values=list(map(axis.decode if isinstance(axis, Input) else float, others[against][seen]))
            if against
            else [],
        )

    def _doubts(self, found: Fitted, inseparable: list[list[str]], fits: dict[str, Fit]) -> list[str]:
        doubts = [
            f"The data cannot tell {listed(names)} apart: a change in one is made up for by the rest. "
            "Fix one of them, or add tests in which they act differently."
            if len(names) > 1
            else f"The data say next to nothing about {names[0]}: its interval is its whole range."
            for names in inseparable
        ]
        for variable, share in zip(self.variables, found.point, strict=True):
            if min(share, 1 - share) < 1e-7:
                doubts.append(
                    f"{variable.name} ends on its {'min' if share < 0.5 else 'max'}: the data want it further. "
                    "Widen its range."
                )
        if self.noise.keys() == fits.keys() and special.chdtrc(found.freedom, found.misfit) < 0.001:
            times = np.sqrt(found.misfit / found.freedom)
            doubts.append(f"The residuals are {times:.2g} times the stated noise, so the intervals are too narrow.")
        for name, column in fits.items():
            residuals = np.subtract(column.measured, column.predicted)
            # Neighbouring residuals that agree far more than chance allows, and are more than rounding.
            telling = len(residuals) >= 10 and column.noise > 1e-6 * np.abs(column.measured).max()
            if telling and residuals[1:] @ residuals[:-1] > max(0.5, 3 / np.sqrt(len(residuals))) * (
                residuals @ residuals
            ):
                doubts.append(
                    f"The residuals of {name} follow a pattern: the model misses something, "
                    "and the intervals are too narrow."
                )
        return doubts

    def _feed(self, found: Fitted, calibration: Calibration, session: Session) -> None:
        """From here on the fitted inputs are uncertain: jointly normal, inside their ranges."""
        study, fitted = session.study, {}
        for v, variance in zip(self.variables, np.diag(found.covariance), strict=True):
            value = calibration.parameters[v.name].value
            sd = float(np.sqrt(variance)) * (v.high - v.low)
            words = f"fitted to {self.data.name}: sd {study.model.inputs[v.name].show(sd, spread=True, digits=2)}"
            fitted[v.name] = Uncertain(Continuous("normal", value, sd, low=v.low, high=v.high), words)
        names = combinations(fitted, 2)
        pairs = {
            pair: r for pair, r in zip(names, calibration.correlations.values(), strict=True) if abs(r) > INDEPENDENT
        }
        session.adopt_fit({name: calibration.parameters[name].value for name in fitted}, fitted, pairs)
