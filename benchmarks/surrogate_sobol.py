"""`python -m benchmarks.surrogate_sobol [SEEDS]`: total indices from few evaluations, beside OpenTURNS's chaos."""

import sys
import tomllib
from collections.abc import Callable
from importlib.resources import files
from typing import NamedTuple

import numpy as np
import openturns as ot
from scipy.stats import qmc

import thermoq
from benchmarks.sensitivity_functions import FUNCTIONS, Function
from tests.functions import plain, uniform
from thermoq.studies.statistics.distributions import Listed, Steps
from thermoq.studies.statistics.joint_distribution import Space
from thermoq.studies.study_file import read_study

NORMS = (0.5, 0.75)
"""Of OpenTURNS's hyperbolic truncation. The table shows whichever did better on each problem."""
CANDIDATES = 400
REFERENCE_SAMPLES = 1 << 17


class Problem(NamedTuple):
    name: str
    study: dict
    output: str
    evaluations: int
    totals: np.ndarray
    run: Callable
    """From points of the unit cube, to the points that OpenTURNS should fit and the output there."""


def published(function: Function, evaluations: int) -> Problem:
    def run(unit):
        return unit, function.function(*qmc.scale(unit, function.low, function.high).T)

    return Problem(function.name, function.study, "y", evaluations, function.indices[1], run)


def jump(a, b, c):
    return a + c + 1.5 * (b > 0.7) * (1 + a)


def with_a_jump() -> Problem:
    # With s = (b > 0.7), of mean 0.3 and variance 0.21, the output is a + c + 1.5·s·(1 + a).
    alone, together = np.array([1.45**2 / 12, 2.25**2 * 0.21, 1 / 12]), 1.5**2 * 0.21 / 12
    totals = (alone + together * np.array([1, 1, 0])) / (alone.sum() + together)
    model = thermoq.model(inputs=plain(*"abc"), outputs=plain("y"))(jump)
    study = {"model": model, "uncertain": dict.fromkeys("abc", uniform())}
    return Problem("A jump", study, "y", 128, totals, lambda unit: (unit, jump(*unit.T)))


def recuperative() -> Problem:
    """The ten inputs that the example varies, with a choice and a whole number among them."""
    example = tomllib.loads(files("thermoq.studies.examples").joinpath("nitrogen.toml").read_text("utf-8"))
    study = {key: example[key] for key in ("model", "inputs", "design", "uncertain")} | {"assumptions": "ignore"}
    output = "nitrogen_mass"
    found = thermoq.run(study | {"sobol": {"outputs": output, "samples": REFERENCE_SAMPLES}}, jobs=1).sobol[output]
    checked = read_study(study).studies[0]
    space = Space.of(checked, checked.nominal(), checked.design, checked.uncertain)

    def run(unit):
        values, fitted = space.columns(unit.T), unit.copy()
        for place, (name, distribution, *_) in enumerate(space.dimensions):
            if isinstance(distribution, Listed | Steps):  # the middle of its level, so that there are no steps to fit
                levels = np.unique(values[name])
                fitted[:, place] = (np.searchsorted(levels, values[name]) + 0.5) / levels.size
        return fitted, checked.model.evaluate({**space.held, **values}, [output]).outputs[output]

    return Problem("`recuperative`", study, output, 128, np.array([e.value for e in found.ST.values()]), run)


def by_thermoq(problem: Problem, seed: int):
    """The values, low ends and high ends."""
    keys = {"outputs": problem.output, "max_evaluations": problem.evaluations}
    result = thermoq.run(problem.study | {"sobol": keys}, seed=seed, jobs=1)
    if result.evaluations.computed > problem.evaluations:
        raise RuntimeError(f"{problem.name} took {result.evaluations.computed} evaluations")
    return np.array([(e.value, e.low, e.high) for e in result.sobol[problem.output].ST.values()]).T


def by_openturns(problem: Problem, seed: int, norm: float):
    inputs = len(problem.totals)
    x, y = problem.run(qmc.Sobol(inputs, rng=seed).random(problem.evaluations))
    order = ot.HyperbolicAnisotropicEnumerateFunction(inputs, norm)
    basis = ot.OrthogonalProductPolynomialFactory([ot.LegendreFactory()] * inputs, order)
    selection = ot.LeastSquaresStrategy(ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut()))
    cube = ot.JointDistribution([ot.Uniform(0, 1)] * inputs)
    chaos = ot.FunctionalChaosAlgorithm(x, y[:, None], cube, ot.FixedStrategy(basis, CANDIDATES), selection)
    chaos.run()
    indices = ot.FunctionalChaosSobolIndices(chaos.getResult())
    return [indices.getSobolTotalIndex(place) for place in range(inputs)]


def main(seeds: int = 10) -> None:
    ot.TBB.SetThreadsNumber(1)
    ishigami, sobol_g, borehole, *_ = FUNCTIONS
    problems = (
        published(ishigami, 128),
        published(borehole, 128),
        recuperative(),
        with_a_jump(),
        published(sobol_g, 512),
    )
    print("| Problem | Evaluations | Worst error | OpenTURNS's | Widest interval | Intervals that hold the truth |")
    print("|---" * 6 + "|")
    for problem in problems:
        truth = problem.totals
        value, low, high = np.stack([by_thermoq(problem, seed) for seed in range(seeds)], axis=1)
        theirs = [[by_openturns(problem, seed, norm) for seed in range(seeds)] for norm in NORMS]
        ours, *peers = np.median(np.abs(np.array([value, *theirs]) - truth).max(axis=2), axis=1)
        widest, held = np.median((high - low).max(axis=1)) / 2, ((low <= truth) & (truth <= high)).mean()
        cells = f"{ours:.2g}", f"{min(peers):.2g}", f"±{widest:.2g}", f"{100 * held:.0f} %"
        print(f"| {problem.name} | {problem.evaluations} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
