"""One output as a Gaussian process, on the scales that make its cases most likely.

Engineering outputs are often near a product of powers, which is linear in logarithms. So the inputs may enter by
their logarithms, and the output is warped (Snelson, Rasmussen and Ghahramani, 2003).
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats
from thermoq.optim.surrogates.gaussian_process import GaussianProcess, Hyperparameters, fit

GAPS = (0.03, 0.1, 0.3, 1.0, 3.0)
"""How far a logarithm's origin may lie beyond the cases, in distances from their end to their median."""
KNEE = 1e-3
"""Within this share of that gap the logarithm turns linear, so that no value is out of its reach."""
LARGEST_WARPED = 300.0
"""Its hyperbolic sine is still a number."""
EVIDENCE = 3.0
"""The fall in deviance that a warp, a free origin and the smoother kernel must each earn."""


@dataclass(frozen=True)
class Warp:
    """asinh((y − origin) / width), which is logarithmic far from the origin. With no width, y − origin."""

    origin: float = 0.0
    width: float = 0.0

    def __call__(self, values: Floats) -> Floats:
        return np.arcsinh((values - self.origin) / self.width) if self.width else values - self.origin

    def inverse(self, warped: Floats) -> Floats:
        if not self.width:
            return warped + self.origin
        return np.asarray(self.origin + self.width * np.sinh(warped.clip(-LARGEST_WARPED, LARGEST_WARPED)))

    def slope(self, values: Floats) -> Floats:
        return 1 / np.hypot(values - self.origin, self.width) if self.width else np.ones_like(values)


class Features(NamedTuple):
    """Cases as rows, scaled to about the unit cube."""

    linear: Floats
    logarithmic: Floats
    """The same array, if no input has a logarithm."""

    def rows(self, rows: NDArray[np.bool_]) -> "Features":
        linear = self.linear[rows]
        return Features(linear, linear if self.logarithmic is self.linear else self.logarithmic[rows])


@dataclass(frozen=True)
class Response:
    process: GaussianProcess
    """Of the warped output."""
    warp: Warp
    logarithmic: bool

    def predict(self, features: Features) -> tuple[Floats, Floats]:
        """The warped output's mean and standard deviation."""
        return self.process.predict(features[self.logarithmic])

    def median(self, features: Features) -> Floats:
        return self.warp.inverse(self.process.mean(features[self.logarithmic]))

    def updated(self, features: Features, values: Floats, *, refit: bool) -> "Response":
        points, warped, known = features[self.logarithmic], self.warp(values), self.process.hyperparameters
        process = fit(points, warped, kernel=known.kernel, start=known) if refit else None
        return replace(self, process=process or GaussianProcess(points, warped, known))

    def near(self, features: Features, values: Floats) -> "Response":
        """The same form, fitted to a cluster of cases as if that were the whole space."""
        points, known = features[self.logarithmic], self.process.hyperparameters
        size = float(np.ptp(points, axis=0).max()) or 1.0
        found = fit((points - points[0]) / size, self.warp(values), kernel=known.kernel)
        scaled = replace(found.hyperparameters, lengths=found.hyperparameters.lengths * size)
        return replace(self, process=GaussianProcess(points, found.values, scaled))

    def believing(self, features: Features) -> "Response":
        """As if these cases had come out as predicted (the kriging believer of Ginsbourger and others, 2010)."""
        return replace(self, process=self.process.believing(features[self.logarithmic]))

    def deviance(self, values: Floats) -> float:
        """Of the values themselves, so that all warps compare."""
        stretch = 2 * (len(values) - 1) * np.log(self.warp.slope(values)).mean()
        liberties = bool(self.warp.width) * (1 + bool(self.warp.origin))
        liberties += self.process.hyperparameters.kernel == "gaussian"
        return float(self.process.misfit - stretch + EVIDENCE * liberties)


def select(features: Features, values: Floats, earlier: Response | None = None) -> Response:
    """The most likely of the forms that differ from the earlier one in one respect at a time."""
    plain = Warp(float(np.median(values)))

    def fitted(warp: Warp, logarithmic: bool, like: Hyperparameters | None = None) -> Response:
        process = fit(features[logarithmic], warp(values), kernel=like.kernel if like else "matern", start=like)
        return Response(process, warp, logarithmic)

    def likeliest(*responses: Response) -> Response:
        return min(responses, key=lambda response: response.deviance(values))

    if np.ptp(values) == 0:
        return fitted(plain, False)
    warps, has_logarithms = [plain, *_warps(values)], features.logarithmic is not features.linear
    forms = [fitted(plain, False), fitted(warps[1], has_logarithms)]
    best = likeliest(*forms, *([earlier.updated(features, values, refit=True)] if earlier else []))
    if has_logarithms:
        best = likeliest(best, fitted(best.warp, not best.logarithmic, best.process.hyperparameters))
    known = best.process.hyperparameters
    warp = likeliest(*(Response(best.process.of(each(values)), each, best.logarithmic) for each in warps)).warp
    if warp != best.warp:
        best = likeliest(best, fitted(warp, best.logarithmic, known))
    known = best.process.hyperparameters
    other = replace(known, kernel="gaussian" if known.kernel == "matern" else "matern")
    return likeliest(best, fitted(best.warp, best.logarithmic, other))


def _warps(values: Floats) -> list[Warp]:
    """The plain logarithm comes first; or, for an output that changes sign, what is nearest to it."""
    low, middle, high = np.quantile(values, (0, 0.5, 1))
    one_sign = low > 0 or high < 0
    warps = [Warp(0.0, float(KNEE * abs(values).min() if one_sign else np.quantile(abs(values[values != 0]), 0.25)))]
    for end, reach in ((low, low - middle), (high, high - middle)):
        warps += [Warp(float(end + gap * reach), float(KNEE * gap * abs(reach))) for gap in GAPS if reach]
    return warps
