"""`[calibrate]`: inputs fitted to measurements. Their posterior then feeds the analyses that follow."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.declaration import Input, Quantity
from thermoq.models.errors import InputError, recognise, suggest
from thermoq.optim.problem import Variable
from thermoq.results.records.calibrate import Band, Calibration, Fit, FitSearch, PosteriorSummary
from thermoq.results.records.record import Estimate, Setting
from thermoq.results.wording import counted, listed
from thermoq.studies.analyses.calibration_findings import Findings
from thermoq.studies.display import display_of
from thermoq.studies.execution.session import Session
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.design import Ranges, read_variable
from thermoq.studies.reading.document import quoted
from thermoq.studies.reading.measurements import Measurements, read_measurements
from thermoq.studies.reading.section import Shape, Typed
from thermoq.studies.statistics.distributions import by_rows
from thermoq.studies.statistics.fitted_ranges import FittedRanges
from thermoq.studies.statistics.joint_distribution import Uncertain, seeded
from thermoq.studies.statistics.least_squares import Fitted, Noise, Regression, fit
from thermoq.studies.statistics.multistart_fit import FRUGAL, THOROUGH, Effort, scatter
from thermoq.studies.statistics.posterior import FULL_RUN, LONGEST_RUN, Allowance, Posterior, draw_posterior
from thermoq.studies.study import Cost, Study

NOISE_KINDS = ("constant", "relative")
SEARCHED_ROWS = {THOROUGH: 512, FRUGAL: 256}
"""The global search needs only the shape of the data. Its best ends are then polished on every row."""
# The cases that MCMC may take: outright, and where the linearisation fails. They are counts and never times, so that
# a seed gives one answer on any machine. A built-in model's case takes about a hundred times as long as a formula's.
FORMULA_CASES, BUILT_IN_CASES, SLOW_CASES = (4e6, 1e8), (1e6, 1e7), (0, 3e4)
THOROUGH_BUILT_IN = 100
"""A built-in model is searched thoroughly if a trial takes at most this many cases."""
BAND_POINTS = 60, 400
"""A curve is filled in if it has fewer rows than the first, and thinned to the second."""
DRAWS_KEPT = 1000


class Section(Shape):
    """Fit inputs to a table of measurements."""

    data: str | None = None
    """The CSV or workbook, relative to the study. Columns are named after inputs and outputs: duration [h]."""
    sheet: str | None = None
    """The workbook's sheet, if it has several."""
    fit: Ranges = {}
    """The inputs to fit, each with its min and max."""
    noise: dict[str, Typed] = {}
    """A measured column's noise: "constant" (the default) or "relative", of unknown size; or "2 min", or "1 %"."""
    posterior: Literal["auto", "mcmc", "linearised"] = "auto"
    """How the fit's uncertainty is drawn. By default by MCMC, unless that is too dear."""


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
        data = read_measurements(given.data, given.sheet, context)
        context.unknown_in.remove("calibrate.data")
        if twice := variables.keys() & data.inputs.keys():
            raise InputError(f"{listed(sorted(twice))} cannot be both fitted and a column of {data.name}.")
        count = sum(int(np.isfinite(column).sum()) for column in data.measured.values())
        if count <= len(variables):
            raise InputError(f"{data.name} has {count} measurements: fitting {len(variables)} inputs needs more.")
        context.fallbacks |= {name: float(np.sort(column)[len(column) // 2]) for name, column in data.inputs.items()}
        noise = _read_noise(given.noise, data, context)
        return Plan(data, [v for v in variables.values() if v], noise, given.posterior) if variables else None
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
            noise[name] = _noise(typed, data.quantities[name], data.measured[name])
    return noise


def _noise(typed: Typed, quantity: Quantity, measured: Floats) -> Noise:
    text = str(typed).strip()
    if text[:1].isalpha():
        kind = recognise(text, NOISE_KINDS)
        if kind not in NOISE_KINDS:
            raise InputError('must be "constant", "relative", or a size such as "2 min" or "1 %".')
        if kind == "relative" and np.nanmin(measured) < 0 < np.nanmax(measured):
            raise InputError("cannot be, since the measurements pass through zero, where they would have no noise.")
        return Noise(None, kind == "relative")
    relative = text.endswith("%") and quantity.unit != ""
    size = (Quantity("") if relative else quantity).read(typed, spread=True)
    if size <= 0:
        raise InputError("must be above zero.")
    return Noise(size, relative)


@dataclass(frozen=True)
class Plan:
    data: Measurements
    variables: list[Variable]
    noise: dict[str, Noise]
    posterior: str = "auto"

    def cost(self, study: Study) -> Cost:
        return Cost(None, f"the fit converges: {counted(self.data.cases_a_trial, 'case')} for each trial")

    def run(self, session: Session) -> Calibration:
        return _Calibrator(self, session, session.current(), seeded(session.study.seed, "calibrate")).run()


@dataclass(frozen=True)
class _Calibrator:
    plan: Plan
    session: Session
    held: Mapping[str, float]
    rng: np.random.Generator

    @property
    def inputs(self) -> dict[str, Input]:
        return {variable.name: self.session.model.inputs[variable.name] for variable in self.plan.variables}

    def run(self) -> Calibration:
        data, model = self.plan.data, self.session.model
        quick = model.traits.cheap and not (model.is_builtin and data.cases_a_trial > THOROUGH_BUILT_IN)
        effort = THOROUGH if quick else FRUGAL
        sample = self._sample(SEARCHED_ROWS[effort])
        whole, searched = self._regression(data), self._regression(sample)
        fitted = fit(whole, searched, self._first_points(sample, searched.ranges, effort), effort, self.rng)
        if fitted is None:
            raise self._unfit(data, self._first_points(sample, searched.ranges, FRUGAL), whole.ranges)
        posterior = draw_posterior(fitted, self._allowance(), self.rng)
        findings = Findings(fitted, data, self.inputs)
        record = self._record(fitted, posterior, findings)
        self.session.warn(*(f"[calibrate] {text}" for text in findings.warnings(record)))
        self._adopt(fitted, posterior)
        counted = {"findings": list(findings.sentences(record)), "evaluations": self.session.evaluator.cases}
        return record.model_copy(update=counted)

    def _predict(self, data: Measurements, values: Floats) -> Floats:
        trials = dict(zip(self.inputs, values.T, strict=True))
        return data.predict(self.session.model, self.session.evaluator.evaluate, self.held, trials)

    def _regression(self, data: Measurements) -> Regression:
        def predict(values: Floats) -> Floats:
            found = self._predict(data, values)
            return found.reshape(len(values), -1) if data.seen.all() else found[:, data.seen]

        return Regression(
            predict,
            measured=np.array(list(data.measured.values()))[data.seen],
            columns=np.nonzero(data.seen)[0],
            noise=[self.plan.noise.get(name, Noise()) for name in data.measured],
            ranges=FittedRanges.spanning(*np.array([(v.low, v.high) for v in self.plan.variables], float).T),
        )

    def _sample(self, size: int) -> Measurements:
        """Some rows of every measured column, in order, so that a pattern shows. At random, lest a period alias."""
        data = self.plan.data
        share = max(size // len(data.measured), 4 * len(self.inputs))
        rows = np.unique(np.concatenate([self.rng.permutation(np.flatnonzero(seen))[:share] for seen in data.seen]))
        return data.take(rows[np.argsort(data.abscissa[rows], kind="stable")])

    def _first_points(self, data: Measurements, ranges: FittedRanges, effort: Effort) -> Floats:
        """The study's own values and points spread over the ranges: more and more, until one has a solution."""
        own = self.session.model.complete(self.held)
        guess = ranges.shares(np.array([own[name] for name in self.inputs], float).clip(ranges.low, ranges.high))
        for starts in (effort.rounds[0], effort.rounds[-1]):
            points = np.vstack([guess, scatter(ranges, starts, self.rng)])
            if np.isfinite(self._regression(data).squares().residuals(points)).all(axis=1).any():
                return points
        raise self._unfit(data, points, ranges)

    def _unfit(self, data: Measurements, points: Floats, ranges: FittedRanges) -> InputError:
        values = ranges.values(points)
        holes = (np.isnan(self._predict(data, values)) & data.seen).max(axis=1)
        best = holes.sum(axis=1).argmin()
        row = holes[best].argmax()
        case = {name: c[row] for name, c in data.inputs.items()} | dict(zip(self.inputs, values[best], strict=True))
        reason = self.session.evaluator.evaluate({**self.held, **case}).reason(0) or "the model reaches no state there"
        return InputError(
            f"{data.name}:{data.lines[row]}  [calibrate] No values in the ranges of fit give every row a "
            f"solution. At this row: {reason}."
        )

    def _allowance(self) -> Allowance:
        model, method = self.session.model, self.plan.posterior
        if method == "linearised":
            return Allowance(0, 0)
        if method == "mcmc":
            return Allowance(FULL_RUN, LONGEST_RUN if model.traits.cheap else FULL_RUN)
        cases = (BUILT_IN_CASES if model.is_builtin else FORMULA_CASES) if model.traits.cheap else SLOW_CASES
        used = model.traits.cheap or len(self.session.study.plans) > 1
        return Allowance(*(int(used * count / self.plan.data.cases_a_trial) for count in cases))

    def _record(self, fitted: Fitted, posterior: Posterior, findings: Findings) -> Calibration:
        names, ranges = list(self.inputs), fitted.regression.ranges
        ends = np.clip(
            fitted.values + np.outer([0, -1, 1], fitted.half_widths.clip(max=1e300)), ranges.low, ranges.high
        )
        kept = posterior.draws[self.rng.permutation(len(posterior.draws))[:DRAWS_KEPT]]

        def estimates(table: Floats) -> dict[str, Estimate]:
            return {n: Estimate(value=v, low=low, high=high) for n, (v, low, high) in zip(names, table.T, strict=True)}

        return Calibration(
            data=self.plan.data.name,
            parameters=estimates(ends),
            standard_errors=dict(zip(names, fitted.standard_errors, strict=True)),
            correlations={
                f"{names[j]},{names[k]}": fitted.correlation[j, k] for j, k in combinations(range(len(names)), 2)
            },
            inseparable=findings.inseparable(),
            fits=dict(zip(self.plan.data.measured, self._fits(fitted, posterior, findings), strict=True)),
            search=FitSearch(
                starts=fitted.starts,
                agreeing=fitted.agreeing,
                converged=fitted.converged,
                sure=fitted.sure,
                rivals=[dict(zip(names, values, strict=True)) for values, _ in fitted.rivals],
            ),
            posterior=PosteriorSummary(
                method=posterior.method,
                trusted=posterior.trusted,
                r_hat=posterior.r_hat,
                effective_draws=posterior.effective,
                intervals=estimates(np.quantile(posterior.draws, [0.5, 0.025, 0.975], axis=0)),
                draws=dict(zip(names, kept.T.tolist(), strict=True)),
            ),
            evaluations=0,
        )

    def _fits(self, fitted: Fitted, posterior: Posterior, findings: Findings) -> Iterator[Fit]:
        data, regression = self.plan.data, fitted.regression
        against, lines = next(iter(data.varying), None), np.array(data.lines)
        for column, (name, band) in enumerate(zip(data.measured, self._bands(fitted, posterior), strict=True)):
            own, seen, relative = regression.columns == column, data.seen[column], regression.noise[column].relative
            noise = float(np.sqrt(np.mean(fitted.deviations[own] ** 2)))
            yield Fit(
                display=display_of(data.quantities[name]),
                rows=lines[seen].tolist(),
                measured=regression.measured[own].tolist(),
                predicted=fitted.predicted[own].tolist(),
                noise=noise,
                noise_kind="relative" if relative else "constant",
                noise_share=noise / (np.sqrt(np.mean(fitted.predicted[own] ** 2)) or 1) if relative else None,
                outliers=sorted(lines[data.measurement_rows[findings.verdicts[name].outliers]].tolist()),
                against=against,
                against_display=display_of(data.quantities[against]) if against else None,
                against_values=self._settings(data.abscissa[seen]) if against else [],
                band=band,
            )

    def _settings(self, abscissa: Floats) -> list[Setting]:
        axis = self.plan.data.quantities[next(iter(self.plan.data.varying))]
        return list(map(axis.decode if isinstance(axis, Input) else float, abscissa.tolist()))

    def _bands(self, fitted: Fitted, posterior: Posterior) -> Iterator[Band]:
        data, (fewest, most) = self.plan.data, BAND_POINTS
        order = np.argsort(data.abscissa, kind="stable")
        rows = data.take(order[np.linspace(0, len(order) - 1, min(len(order), most)).round().astype(int)])
        curve = len(data.varying) == 1 and isinstance(self._settings(data.abscissa[:1])[0], float)
        if curve and len(order) < fewest and self.session.model.traits.cheap:
            rows = data.along(np.union1d(data.abscissa, np.linspace(data.abscissa.min(), data.abscissa.max(), fewest)))
        drawn = posterior.predictions(lambda values: self._predict(rows, values).reshape(len(values), -1), self.rng)
        best = self._predict(rows, fitted.values[None])[0]
        for middle, draws in zip(best, np.split(drawn, len(best), axis=1), strict=True):
            defined = np.isfinite(middle) & np.isfinite(draws).all(axis=0)
            low, high = np.quantile(draws[:, defined], [0.025, 0.975], axis=0)
            at = self._settings(rows.abscissa[defined]) if data.varying else middle[defined].tolist()
            yield Band(at=at, fitted=middle[defined].tolist(), low=low.tolist(), high=high.tolist(), curve=curve)

    def _adopt(self, fitted: Fitted, posterior: Posterior) -> None:
        """From here on the fitted inputs are uncertain, and are drawn together as rows of the posterior."""
        names, uncertain = list(self.inputs), {}
        for places in posterior.dependent_sets():
            draws = {names[place]: posterior.draws[:, place] for place in places}
            for name, column in by_rows(f"the fit of {listed(draws)}", draws).items():
                sd = self.inputs[name].show(float(draws[name].std()), spread=True, digits=2)
                uncertain[name] = Uncertain(column, f"fitted to {self.plan.data.name}: sd {sd}")
        values = dict(zip(names, fitted.values.tolist(), strict=True))
        self.session.adopt_fit(values, {name: uncertain[name] for name in names})
