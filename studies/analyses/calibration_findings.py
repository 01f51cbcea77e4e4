"""What there is to say of a fit: its noise, and every reason to doubt it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from thermoq.models.batch import Floats
from thermoq.models.declaration import Input
from thermoq.results.records.calibrate import Calibration
from thermoq.results.wording import listed, percent
from thermoq.studies.reading.measurements import Measurements
from thermoq.studies.statistics.least_squares import Fitted
from thermoq.studies.statistics.levenberg_marquardt import descend
from thermoq.studies.statistics.residual_analysis import evidence_for, follows_pattern, outliers, refit

ENTANGLED = 8.0
"""An input is tied to others when not knowing them widens its interval this many times."""
VAGUE = 0.15
"""An interval is vague when it reaches this share of the input's value or of its range."""
CLEAR_EVIDENCE = 3.0
"""The gain in log-likelihood for which the other kind of noise is suggested: odds of 20 to 1."""
NAMED_ROWS = 8


class ColumnVerdict(NamedTuple):
    outliers: NDArray[np.intp]
    """Places among all the measurements."""
    other_noise: bool
    patterned: bool


@dataclass(frozen=True)
class Findings:
    fitted: Fitted
    data: Measurements
    inputs: Mapping[str, Input]
    """The fitted ones, in order."""

    @cached_property
    def verdicts(self) -> dict[str, ColumnVerdict]:
        return {name: self._verdict(column) for column, name in enumerate(self.data.measured)}

    def _verdict(self, column: int) -> ColumnVerdict:
        fitted, noise = self.fitted, self.fitted.regression.noise[column]
        own = np.flatnonzero(fitted.regression.columns == column)
        residuals, slopes, sizes = fitted.residuals[own], fitted.slopes[own], np.abs(fitted.predicted[own])
        rounding = max(3 * fitted.squares.rounding, 1e-6 * fitted.squares.spread)
        least = max(rounding, float(noise.size is not None))
        odd, other_noise = outliers(residuals, slopes, least), False
        left = residuals
        if odd.size:
            kept = np.delete(np.arange(len(own)), odd)
            left = np.zeros(len(own))
            left[kept] = refit(residuals[kept], slopes[kept])[1]
        orders = slice(None), np.argsort(self.data.abscissa[self.data.measurement_rows[own]], kind="stable")
        patterned = any(follows_pattern(left[order], rounding) for order in orders)
        measured = fitted.regression.measured[own]
        comparable = measured.min() * measured.max() > 0 and sizes.min() > 0 and len(own) >= slopes.shape[1] + 4
        if comparable and not patterned and np.abs(residuals).max() > rounding:
            factors = 1 / sizes if noise.relative else sizes
            factors /= np.sqrt(np.mean(factors**2))
            # What is an outlier under one kind of noise may be none under the other, and then speaks for it.
            odd_anyway = np.intersect1d(odd, outliers(residuals / factors, slopes / factors[:, None], least))
            kept = np.delete(np.arange(len(own)), odd_anyway)
            other_noise = evidence_for(factors[kept], residuals[kept], slopes[kept]) > CLEAR_EVIDENCE
            odd = odd[np.isin(odd, odd_anyway)] if other_noise else odd
        # At a false minimum the residuals are the search's doing, and say nothing of the data.
        return ColumnVerdict(own[odd] if fitted.sure else own[:0], other_noise, patterned)

    def inseparable(self) -> list[list[str]]:
        from scipy.sparse.csgraph import connected_components

        fitted, ranges = self.fitted, self.fitted.regression.ranges
        # On a logarithmic scale, to know an input within a factor is to know something.
        reach = fitted.half_widths / ranges.stretch(fitted.values)
        own_size = np.where(ranges.logarithmic, 1, np.abs(fitted.values) / (ranges.high - ranges.low))
        vague = reach > VAGUE * own_size.clip(0.05, 1)
        tied = fitted.inflation > ENTANGLED
        _, sets = connected_components(np.outer(tied, tied) & (np.abs(fitted.correlation) > 0.3))
        lost = ((tied & vague) | (reach > 1)) & fitted.sure
        return [
            [name for name, own in zip(self.inputs, sets, strict=True) if own == label]
            for label in np.unique(sets[lost])
        ]

    def sentences(self, record: Calibration) -> Iterator[str]:
        for (name, fit), noise in zip(record.fits.items(), self.fitted.regression.noise, strict=True):
            quantity = self.data.quantities[name]
            size = quantity.show(fit.noise, spread=True, digits=2)
            if fit.noise_share is not None:
                size = f"{percent(float(f'{fit.noise_share:.2g}'))} of its value{' in kelvin' * (quantity.unit == 'K')}"
            if noise.size is None:
                yield f"{name} scatters by {size} about the fit. Its noise is taken as {fit.noise_kind}."
            else:
                yield f"The noise of {name} is {fit.noise_kind}, as the study gives it: {size}."
        if curved := record.curved():
            whose = f"interval of {curved[0]} is" if len(curved) == 1 else f"intervals of {listed(curved)} are"
            yield f"The fit is curved or bounded, so the {whose} quoted from the posterior."

    def warnings(self, record: Calibration) -> Iterator[str]:
        if self.fitted.sure:
            yield from self._outliers()
            yield from self._of_the_inputs(record)
            yield from self._of_the_residuals()
        else:
            yield self._of_the_search()
        for values, excess in self.fitted.rivals[:2]:
            yield (
                f"Other values fit {'just' if excess == 0 else 'nearly'} as well: {self._case(values)}. "
                "The intervals and later analyses may leave them out. Narrow the ranges to the fit that you mean."
            )
        yield from self._of_the_posterior(record)

    def _case(self, values: Floats) -> str:
        return ", ".join(f"{name} = {own.show(x)}" for (name, own), x in zip(self.inputs.items(), values, strict=True))

    def _of_the_search(self) -> str:
        fitted = self.fitted
        if not fitted.converged:
            return (
                "The search did not converge, so it is not sure of the minimum, and the values and intervals may be "
                "wrong. It is stopped by a step or a kink in the model, by cases with no solution, or by a long "
                "valley. Narrow the ranges, or fit fewer inputs."
            )
        return (
            f"The search is not sure that this is the best fit: only {max(fitted.agreeing, 1)} of its "
            f"{fitted.starts} starts ended here, and the rest in other local minima. Narrow the ranges, give a "
            "first guess in [inputs], or try another seed."
        )

    def _of_the_inputs(self, record: Calibration) -> Iterator[str]:
        for names in record.inseparable:
            if len(names) > 1:
                yield (
                    f"The data cannot tell {listed(names)} apart: a change in one is made up for by the rest. "
                    "Fix one of them, or add tests in which they act differently."
                )
            else:
                yield f"The data say next to nothing about {names[0]}: its interval is its whole range."
        fitted, ranges = self.fitted, self.fitted.regression.ranges
        for place, name in enumerate(self.inputs):
            value, felt = fitted.values[place], np.isfinite(fitted.standard_errors[place])
            if felt and value in (ranges.low[place], ranges.high[place]):
                end = "min" if value == ranges.low[place] else "max"
                yield f"{name} ends on its {end}: the data want it further. Widen its range, if it can be wider."

    def _of_the_residuals(self) -> Iterator[str]:
        fitted, regression = self.fitted, self.fitted.regression
        for column, (name, verdict) in enumerate(self.verdicts.items()):
            noise, residuals = regression.noise[column], fitted.residuals[regression.columns == column]
            freedom = len(residuals) * fitted.freedom / len(fitted.residuals)
            if noise.size is not None and special.chdtrc(freedom, residuals @ residuals) < 0.001:
                times = np.sqrt(residuals @ residuals / freedom)
                yield f"The residuals of {name} are {times:.3g} times the stated noise: the intervals are too narrow."
            if noise.size is None and len(self.verdicts) > 1 and len(residuals) <= len(self.inputs):
                yield f"{name} has too few measurements to show its noise, and may be weighed wrongly. Give its noise."
            if verdict.patterned:
                yield (
                    f"The residuals of {name} follow a pattern, so the intervals are too narrow. The model may miss "
                    "something, the errors may drift, or a better fit may lie outside the ranges."
                )
            if verdict.other_noise:
                seen, kind = ("do not grow", "constant") if noise.relative else ("grow", "relative")
                yield (
                    f"The residuals of {name} {seen} with its value, unlike the noise that the fit assumes. "
                    f'If your measurements are like that, write noise = {{ {name} = "{kind}" }}.'
                )

    def _outliers(self) -> Iterator[str]:
        fitted, regression = self.fitted, self.fitted.regression
        for name, verdict in self.verdicts.items():
            if not (places := verdict.outliers).size:
                continue
            deviations = fitted.deviations.copy()
            deviations[places] = np.inf
            squares = replace(regression.squares(deviations), rounding=fitted.squares.rounding)
            start = regression.ranges.shares(fitted.values[None])
            without = descend(squares, start, tolerance=1e-6, iterations=30, central=False).points[0]
            rows = [str(self.data.lines[row]) for row in self.data.measurement_rows[places]]
            worst = self.data.quantities[name].show(regression.measured[places[0]])
            if len(rows) == 1:
                opening, them = f"{name} = {worst} in row {rows[0]} of {self.data.name} is an outlier. It is", "it"
            else:
                named = listed([*sorted(rows[:NAMED_ROWS], key=int), *["others"] * (len(rows) > NAMED_ROWS)])
                opening, them = f"{name} has outliers in rows {named} of {self.data.name}. They are", "them"
            yield (
                f"{opening} still in the fit; without {them}, {self._case(regression.ranges.values(without))}. "
                f"Check {them}, and empty any cell that is wrong."
            )

    def _of_the_posterior(self, record: Calibration) -> Iterator[str]:
        if record.posterior is None or record.posterior.trusted:
            return
        if record.posterior.method == "mcmc":
            yield (
                "The MCMC chains did not converge, so the band and the spread in later analyses may be wrong, and "
                "are most likely too narrow. Fit fewer inputs, or narrow their ranges."
            )
        else:
            yield (
                "The fit is too curved for its linearisation, so the intervals, the band and the spread in later "
                'analyses are only rough. posterior = "mcmc" draws from the model itself, at some thousands of '
                "cases for each row."
            )
