"""Sobol's G function, 8 inputs, on one thread: thermoq beside SALib and OpenTURNS. Imports are not timed."""

from collections.abc import Iterator

import numpy as np
import openturns as ot
from SALib.analyze import sobol as salib_analysis
from SALib.sample import sobol as salib_sampling

import thermoq
from benchmarks.measure import Disagreement, Row, timed
from tests.functions import G_INDICES, G_STUDY, G_WEIGHTS

SAMPLES = 65_536
OPENTURNS_SAMPLES = 1 << 20
WEIGHTS = np.array(G_WEIGHTS)


def in_numpy(x):
    return np.prod((np.abs(4 * np.asarray(x) - 2) + WEIGHTS) / (1 + WEIGHTS), axis=1)


def by_thermoq(**section):
    """Like its peers, it gives the indices and their widest half-width."""
    found = thermoq.run(G_STUDY | {"sobol": section}, jobs=1).sobol["y"]
    estimates = [*found.S1.values(), *found.ST.values()]
    return [e.value for e in estimates], max((e.high - e.low) / 2 for e in estimates)


def by_salib():
    problem = {"num_vars": 8, "names": list(G_STUDY["uncertain"]), "bounds": [[0, 1]] * 8}
    x = salib_sampling.sample(problem, SAMPLES, calc_second_order=False, seed=1)
    found = salib_analysis.analyze(problem, in_numpy(x), calc_second_order=False, seed=1)
    return [*found["S1"], *found["ST"]], max(*found["S1_conf"], *found["ST_conf"])


def by_openturns(samples):
    ot.RandomGenerator.SetSeed(1)
    design = ot.SobolIndicesExperiment(ot.JointDistribution([ot.Uniform(0, 1)] * 8), samples).generate()
    algorithm = ot.SaltelliSensitivityAlgorithm(design, ot.Sample(in_numpy(design)[:, None]), samples)
    algorithm.setUseAsymptoticDistribution(True)
    intervals = algorithm.getFirstOrderIndicesInterval(), algorithm.getTotalOrderIndicesInterval()
    widest = max(np.max(np.subtract(i.getUpperBound(), i.getLowerBound())) / 2 for i in intervals)
    return [*algorithm.getFirstOrderIndices(), *algorithm.getTotalOrderIndices()], widest


def check(name, indices, width):
    if np.abs(np.subtract(indices, np.ravel(G_INDICES))).max() > 2 * width:
        raise Disagreement(f"{name} is further from the closed form than twice its interval")


def rows() -> Iterator[Row]:
    ot.TBB.SetThreadsNumber(1)
    ours, (indices, width) = timed(lambda: by_thermoq(samples=SAMPLES), 5)
    check("thermoq", indices, width)
    theirs, (indices, wide) = timed(by_salib, 2)
    check("SALib", indices, wide)
    work = f"Sobol's G, 8 inputs, 65 536 base samples, to ±{width:.4f}"
    yield Row(work, f"SALib's `sample` and `analyze` around NumPy, to ±{wide:.4f}", ours, theirs)

    theirs, (indices, wide) = timed(lambda: by_openturns(OPENTURNS_SAMPLES), 1)
    check("OpenTURNS", indices, wide)
    ours, (indices, width) = timed(lambda: by_thermoq(tolerance=wide), 5)
    check("thermoq", indices, width)
    if width > wide:
        raise Disagreement(f"thermoq reached ±{width:.4f}, not ±{wide:.4f}")
    work, peer = f"The same study, to ±{wide:.4f}", "OpenTURNS's Saltelli algorithm, 2²⁰ base samples"
    yield Row(work, peer, ours, theirs)
