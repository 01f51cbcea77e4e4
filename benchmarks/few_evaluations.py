"""`python -m benchmarks.few_evaluations [SEARCH …]`: how near each search comes to the optimum in few true cases.

`python -m benchmarks.few_evaluations time` gives our own CPU time for a proposal instead.
"""

import sys
import time
import tomllib
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np

import thermoq
from benchmarks.search.examples import search_alone
from benchmarks.search.peers import PeerProblem

STUDIES = Path(__file__).parent / "search" / "studies"
BUDGETS, SEEDS = (30, 60, 150), range(1, 11)
EGO_BUDGET, EGO_OPENING = 60, 10
"""OpenTURNS takes minutes for each run of 150."""


def _landscape(name: str, ranges: dict) -> dict:
    design = {key: {"min": low, "max": high} for key, (low, high) in ranges.items()}
    return {"model": f"{STUDIES}/landscapes.py:{name}", "design": design, "optimize": {"minimize": "value"}}


def _published(name: str) -> dict:
    table = tomllib.loads((STUDIES / f"{name}.toml").read_text("utf-8"))
    return table | {"model": f"{STUDIES}/{table['model']}"}


def problems() -> dict[str, tuple[dict, float]]:
    """Each study, with its optimum."""
    nitrogen = search_alone("nitrogen")
    return {
        "Branin": (_landscape("branin", {"x": (-5, 10), "y": (0, 15)}), 0.39788736),
        "Hartmann-6": (_landscape("hartmann", dict.fromkeys("abcdef", (0, 1))), -3.32236801),
        "Welded beam": (_published("welded-beam"), 1.72485231),
        "Pressure vessel": (_published("pressure-vessel"), 6059.714335),
        "`recuperative`": (nitrogen, thermoq.run(nitrogen, jobs=1).optimize.objectives["nitrogen_mass"]),
    }


def ours(table: dict, seed: int) -> list[float]:
    """One run gives every column, since a smaller budget's cases are the first of a larger one's."""
    table = table | {"optimize": table["optimize"] | {"max_evaluations": BUDGETS[-1]}}
    history = thermoq.run(table, seed=seed, jobs=1).optimize.history
    # A run keeps one case of its budget, to see that the model repeats itself.
    return [min((step.best for step in history if step.evaluations < most), default=np.inf) for most in BUDGETS]


class _Watched:
    """A peer's problem, which remembers the cost of each case, or infinity for one that is infeasible."""

    def __init__(self, table: dict) -> None:
        self.problem, self.costs = PeerProblem(table), []

    def __call__(self, design) -> tuple[float, np.ndarray]:
        costs, constraints = self.problem.judge(np.array(design, dtype=float))
        self.costs.append(costs[0, 0] if (constraints <= 0).all() else np.inf)
        return costs[0, 0], constraints[:, 0]

    def bests(self, budget: int) -> list[float]:
        return [min(self.costs[:most]) if most <= budget else np.nan for most in BUDGETS]


def tpe(table: dict, seed: int) -> list[float]:
    import optuna

    watched = _Watched(table)

    def objective(trial: optuna.Trial) -> float:
        axes = enumerate(zip(watched.problem.whole, watched.problem.bounds, strict=True))
        cost, constraints = watched(
            [
                trial.suggest_int(str(n), *map(int, ends)) if whole else trial.suggest_float(str(n), *ends)
                for n, (whole, ends) in axes
            ]
        )
        for index, value in enumerate(constraints):
            trial.set_constraint(str(index), value)
        return cost

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed)).optimize(objective, n_trials=BUDGETS[-1])
    return watched.bests(BUDGETS[-1])


def ego(table: dict, seed: int) -> list[float]:
    """It takes no constraints or steps. So it sees log(cost) plus log(1 + violations), and designs are rounded."""
    import openturns as ot
    from openturns.experimental import EfficientGlobalOptimization

    ot.Log.Show(ot.Log.NONE)
    ot.RandomGenerator.SetSeed(seed)
    watched = _Watched(table)
    (low, high), size = watched.problem.bounds.T, len(watched.problem.bounds)

    def penalised(place) -> list[float]:
        cost, constraints = watched(low + np.clip(place, 0, 1) * (high - low))
        return [np.log(min(cost, 1e6)) + 3 * np.log1p(constraints.clip(0, 1e3).sum()) if constraints.size else cost]

    function = ot.PythonFunction(size, 1, penalised)
    places = ot.LHSExperiment(ot.JointDistribution([ot.Uniform(0, 1)] * size), EGO_OPENING).generate()
    kernel, basis = ot.MaternModel([0.5] * size, 2.5), ot.ConstantBasisFactory(size).build()
    fitter = ot.GaussianProcessFitter(places, function(places), kernel, basis)
    fitter.run()
    regression = ot.GaussianProcessRegression(fitter.getResult())
    regression.run()
    problem = ot.OptimizationProblem(function)
    problem.setBounds(ot.Interval(size))
    search = EfficientGlobalOptimization(problem, regression.getResult())
    search.setMaximumCallsNumber(EGO_BUDGET - EGO_OPENING)
    with suppress(TypeError, RuntimeError):  # It gives up when its cases come too close to factorise.
        search.run()
    return watched.bests(EGO_BUDGET)


SEARCHES = {"thermoq": ours, "ego": ego, "tpe": tpe}


def seconds_a_proposal() -> float:
    """Over cases 161 to 200 of 10 inputs, with an objective and a constraint. The model's own time is negligible."""
    names = [f"x{n}" for n in range(10)]
    study = {
        "parameters": dict.fromkeys(names, 1),
        "formulas": {
            "cost": " + ".join(f"({a} - {b}^2)^2 + (1 - {a})^2" for a, b in pairwise(names)),
            "load": " + ".join(f"{name}^2" for name in names),
        },
        "design": {name: {"min": -2, "max": 2} for name in names},
    }
    times = []
    for most in (20, 161, 201):  # The first run pays for the imports.
        search = {"minimize": "cost", "subject_to": "load <= 5", "max_evaluations": most}
        started = time.process_time()
        cases = thermoq.run(study | {"optimize": search}, jobs=1).optimize.evaluations
        times.append((time.process_time() - started, cases))
    return (times[2][0] - times[1][0]) / (times[2][1] - times[1][1])


def main() -> None:
    if sys.argv[1:] == ["time"]:
        print(f"{seconds_a_proposal():.3f} CPU-seconds a proposal, at 200 cases of 10 inputs")
        return
    studies = problems()
    print(f"| Median gap in %, after {' / '.join(map(str, BUDGETS))} cases | {' | '.join(studies)} |")
    print("|---" * (len(studies) + 1) + "|")
    for name in sys.argv[1:] or SEARCHES:
        print(f"| {name} |", end="")
        for table, optimum in studies.values():
            gaps = 100 * (np.array([SEARCHES[name](table, seed) for seed in SEEDS]) - optimum) / abs(optimum)
            medians = [f"{max(round(gap, 4), 0):.2g}" if gap == gap else "–" for gap in np.median(gaps, axis=0)]
            print(f" {' / '.join(medians)} ({(gaps[:, 1] <= 1).sum()}) |", end="", flush=True)
        print()


if __name__ == "__main__":
    main()
