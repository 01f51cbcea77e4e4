"""The first release's study `nitrogen`, as a user would script it from NumPy, SciPy and SALib.

Its model is our own physics, uncompiled, on NumPy arrays: far faster than the loop over `solve_ivp` that most would
write. It draws no report, and says nothing of the assumptions.
"""

import json

import numpy as np
from SALib.analyze import sobol as analysis
from SALib.sample import sobol as sampling
from scipy import optimize, stats

from thermoq.models.catalogue import builtin_model

MODEL = builtin_model("recuperative")
DUTY = {"fuel": "RG-1", "fuel_mass": "10.5 t", "fuel_start_temperature": "34 °C", "fuel_target_temperature": "-29 °C"}
HELD = {name: MODEL.inputs[name].read(text) for name, text in DUTY.items()}
INSULATIONS = np.array([MODEL.inputs["insulation"].read(name) for name in ("polyurethane", "mineral-wool")])
DESIGN = {"insulation": (0, 1), "insulation_thickness": (0.01, 0.2), "sections": (3, 10), "nitrogen_flow": (0.15, 0.6)}
WEATHER = {
    "air_temperature": stats.norm(303.15, 4),
    "solar_flux": stats.uniform(0, 600),
    "wind_speed": stats.weibull_min(2.1013, scale=3.3872),
    "relative_humidity": stats.triang(3 / 7, 0.2, 0.7),
}
USUAL_WEATHER = {name: distribution.median() for name, distribution in WEATHER.items()}
SAMPLES, CHUNK = 16_384, 4096


def simulate(columns):
    columns = columns | {"insulation": INSULATIONS[columns["insulation"].astype(int)]}
    return MODEL.evaluate(HELD | USUAL_WEATHER | columns, interpret=True).outputs


def least_nitrogen():
    def penalised(designs):
        found = simulate(dict(zip(DESIGN, designs, strict=True)))
        missed = np.maximum(found["duration"] / 21_600 - 1, 0) + np.maximum(2 - found["freezing_margin"], 0)
        return np.nan_to_num(found["nitrogen_mass"] + 1e5 * missed, nan=1e9)

    settings = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 1e-3, "rng": 1}
    return optimize.differential_evolution(penalised, [*DESIGN.values()], integrality=[1, 0, 1, 0], **settings).fun


def total_indices():
    inputs = {
        "insulation": stats.randint(0, 2),
        "insulation_thickness": stats.uniform(0.01, 0.19),
        "sections": stats.randint(3, 11),
        "nitrogen_flow": stats.uniform(0.15, 0.45),
    } | WEATHER
    problem = {"num_vars": len(inputs), "names": list(inputs), "bounds": [[0, 1]] * len(inputs)}
    unit = sampling.sample(problem, SAMPLES, seed=1)
    cases = np.array([distribution.ppf(column) for distribution, column in zip(inputs.values(), unit.T, strict=True)])
    parts = [simulate(dict(zip(inputs, part, strict=True))) for part in np.split(cases, len(unit) // CHUNK, axis=1)]
    found = {
        output: analysis.analyze(problem, np.concatenate([part[output] for part in parts]), seed=1)
        for output in ("nitrogen_mass", "duration")
    }
    return dict(zip(inputs, found["nitrogen_mass"]["ST"].tolist(), strict=True))


if __name__ == "__main__":
    print(json.dumps([least_nitrogen(), total_indices()]))
