"""A stand-in for the model: a response for each output that the problem reads, and one for where cases fail."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import linalg, optimize

from thermoq.models.batch import Batch, Floats, Values, count_cases
from thermoq.models.model import Model
from thermoq.optim.surrogates.gaussian_process import GaussianProcess, Hyperparameters
from thermoq.optim.surrogates.response import Features, Response, Warp, select

LOGARITHMIC_RATIO = 1.5
"""A positive input has a logarithm worth trying if its ends are this many times apart."""
REFIT_GROWTH, SELECTION_GROWTH = 1.1, 1.35
"""The lengths are fitted again, and the forms chosen again, when the cases have grown by these factors."""
LEAST_DEFINED = 3
EDGE_NUGGET = 1e-7
LIKELY_TO_FAIL = "cases near this one have no solution"


class Encoding:
    """From the inputs that vary to the features of a Gaussian process. Each choice gets a feature of its own."""

    def __init__(self, model: Model, fixed: Values, reach: Mapping[str, Floats]) -> None:
        """`reach` holds cases that span what each input will take."""
        varied = {name: column for name, column in reach.items() if np.ptp(column) > 0}
        self._choices = {name: np.unique(varied[name]) for name in varied if model.inputs[name].choices is not None}
        self._ordered = [name for name in varied if name not in self._choices]
        self._low = np.array([varied[name].min() for name in self._ordered])
        self._high = np.array([varied[name].max() for name in self._ordered])
        self._positive = np.flatnonzero((self._low > 0) & (self._high >= LOGARITHMIC_RATIO * self._low))
        self._logarithms = self._logarithm(self._low), self._logarithm(self._high)
        self._model, self._fixed, self._names = model, fixed, set(varied)
        self.inputs = len(varied)

    def _logarithm(self, values: Floats) -> Floats:
        # Unlike a true logarithm, it takes a sample that strays below zero.
        return np.asarray(np.arcsinh(50 * values[..., self._positive] / self._low[self._positive]))

    def __call__(self, values: Values) -> Features:
        if not self._names <= values.keys():
            values = self._model.complete({**self._fixed, **values})
        table = np.empty((count_cases(values), len(self._ordered)))
        for column, name in enumerate(self._ordered):
            table[:, column] = values[name]
        linear = (table - self._low) / (self._high - self._low)
        for name, levels in self._choices.items():
            chosen = np.broadcast_to(values[name], len(table))[:, None] == levels[int(len(levels) == 2) :]
            linear = np.hstack([linear, chosen])
        if not self._positive.size:
            return Features(linear, linear)
        logarithmic, (low, high) = linear.copy(), self._logarithms
        logarithmic[:, self._positive] = (self._logarithm(table) - low) / (high - low)
        return Features(linear, logarithmic)


@dataclass(frozen=True)
class Emulator:
    encoding: Encoding
    responses: Mapping[str, Response] = field(default_factory=dict)
    failure: Response | None = None
    """Above zero where a case should fail. None while no case has failed."""
    refitted_at: int = 0
    selected_at: int = 0

    def learning(self, cases: Values, outputs: Mapping[str, Floats]) -> "Emulator":
        """The emulator of all the cases so far. One that failed is NaN in some output."""
        features, defined = self.encoding(cases), np.asarray(np.isfinite(list(outputs.values())).all(axis=0))
        count, known = int(defined.sum()), features.rows(defined)
        if count < LEAST_DEFINED:
            return self
        choose = count >= SELECTION_GROWTH * self.selected_at
        refit = choose or count >= REFIT_GROWTH * self.refitted_at
        responses = {
            name: select(known, column[defined], self.responses.get(name))
            if choose or not np.ptp(self.responses[name].process.values)
            else self.responses[name].updated(known, column[defined], refit=refit)
            for name, column in outputs.items()
        }
        failure = None if defined.all() else _edge(features.linear, np.where(defined, -1.0, 1.0))
        stages = count if refit else self.refitted_at, count if choose else self.selected_at
        return Emulator(self.encoding, responses, failure, *stages)

    def near(self, cases: Values, outputs: Mapping[str, Floats]) -> "Emulator":
        """One of these few cases alone. It sees detail that a fit to all of them smooths over."""
        features = self.encoding(cases)
        return replace(self, responses={n: each.near(features, outputs[n]) for n, each in self.responses.items()})

    def believing(self, cases: Values) -> "Emulator":
        features = self.encoding(cases)
        return replace(self, responses={name: each.believing(features) for name, each in self.responses.items()})

    def evaluate(self, values: Values, outputs: Sequence[str] | None) -> Batch:
        """As the evaluator would, from the responses' medians."""
        features = self.encoding(values)
        zeros = np.zeros(len(features.linear), np.int64)
        found = {name: self.responses[name].median(features) for name in outputs or self.responses}
        batch = Batch(found, zeros, (), zeros.copy())
        return batch.undefined_where(self.failure.median(features) > 0, LIKELY_TO_FAIL) if self.failure else batch


def _edge(points: Floats, labels: Floats) -> Response:
    """The smoothest surface that is at least 1 at the failed cases, and at most −1 at the others.

    It is a support vector machine, whose zero runs midway between them. A fit to the labels themselves would ring.
    """
    shape = Hyperparameters(np.full(points.shape[1], np.sqrt(points.shape[1])), EDGE_NUGGET)
    products = (shape.correlation(points, points) + 1) * np.outer(labels, labels) + EDGE_NUGGET * np.eye(len(labels))
    factor = linalg.cholesky(products)
    target = linalg.solve_triangular(factor, np.ones(len(labels)), trans="T")
    support = optimize.nnls(factor, target, maxiter=100 * len(labels))[0] > 0
    return Response(GaussianProcess(points[support], labels[support], shape), Warp(), False)
